//! Puts to the SAT prover the claims that one finite run decides: safety requirements, bounded
//! responses, ranges, `possibly`, and whether their premises occur.

use std::rc::Rc;

use super::cone::World;
use super::goal::{Goal, not};
use super::meter::{Meter, Stop};
use super::observer::Observer;
use super::sat::{Answer, Encoder, Likely, Methods, Replay, Search, Target};
use super::{Claim, Form, Outcome, Prover, Vacuity, Verdict, premises, workers};

/// Indices into [`Safety::searches`].
const VIOLATIONS: usize = 0;
const WITNESSES: usize = 1;

pub(super) struct Safety<'a> {
    world: &'a World<'a>,
    /// They share nothing, so that they can run side by side with the same result everywhere.
    searches: [Search; 2],
    /// For each claim; `None` for one that needs decision diagrams.
    questions: Vec<Option<Question>>,
}

/// A claim as targets.
struct Question {
    /// What breaks the claim, or for `possibly` what bears it out.
    goal: Rc<Goal>,
    search: usize,
    target: usize,
    /// Each premise with its target among the witnesses. `None` if one cannot be a target.
    premises: Option<Vec<(String, usize)>>,
}

impl<'a> Safety<'a> {
    /// `None` if no claim is of this kind.
    pub(super) fn new(world: &'a World<'a>, claims: &[Claim]) -> Option<Self> {
        let observed = |claim: &Claim| {
            let goal = Goal::new(&claim.formula);
            let ways = [(VIOLATIONS, not(&goal)), (WITNESSES, goal)];
            let mut ways = ways.into_iter().filter(|_| !claim.starts_anywhere());
            ways.find_map(|(search, goal)| Some((search, Observer::of(&goal)?, goal)))
        };
        let observers: Vec<_> = claims.iter().map(observed).collect();
        observers.iter().flatten().next()?;

        let mut encoder = Encoder::new(world.system, &world.assumptions);
        let (mut targets, mut questions) = ([Vec::new(), Vec::new()], Vec::new());
        let mut add = |search: usize, observer: &Observer, wants_shortest| {
            targets[search].push(Target::new(encoder.observe(observer), wants_shortest));
            targets[search].len() - 1
        };
        for (claim, observer) in claims.iter().zip(observers) {
            questions.push(observer.map(|(search, observer, goal)| {
                let target = add(search, &observer, true);
                let premise = |(premise, occasion): (&super::Formula, _)| {
                    let observer = Observer::of(&Goal::new(&occasion))?;
                    Some((premise.to_string(), add(WITNESSES, &observer, false)))
                };
                let premises =
                    premises::occasions(&claim.formula).into_iter().map(premise).collect();
                Question { goal, search, target, premises }
            }));
        }
        let [violations, witnesses] = targets;
        let searches = [
            Search::new(encoder.netlist.clone(), violations, Likely::Unreachable),
            Search::new(encoder.netlist, witnesses, Likely::Reachable),
        ];
        Some(Self { world, searches, questions })
    }

    pub(super) fn gates(&self) -> u64 {
        self.searches[VIOLATIONS].netlist.aig.nodes.len() as u64
    }

    pub(super) fn has_proved_most(&self) -> bool {
        let targets = &self.searches[VIOLATIONS].targets;
        2 * targets.iter().filter(|it| matches!(it.answer, Answer::Never)).count() > targets.len()
    }

    /// Searches on for the claims that still need it, and says whether there were any.
    pub(super) fn run(
        &mut self,
        prover: &Prover<'_>,
        outcomes: &[Outcome],
        work: u64,
        methods: Methods,
    ) -> bool {
        for (question, outcome) in self.questions.iter().zip(outcomes) {
            let Some(question) = question else { continue };
            let is_open = !outcome.verdict.is_decided();
            let lacks_run = outcome.verdict == Verdict::Fails
                && outcome.run.is_none()
                && outcome.unfinished != Some(Stop::Length);
            let lacks_proof = prover.certifies && outcome.verdict == Verdict::Holds;
            self.searches[question.search].targets[question.target].is_wanted =
                is_open || lacks_run || lacks_proof && question.search == VIOLATIONS;
            for &(_, premise) in question.premises.iter().flatten() {
                self.searches[WITNESSES].targets[premise].is_wanted =
                    is_open || matches!(outcome.vacuity, Some(Vacuity::Undecided(_)));
            }
        }
        let busy: Vec<_> = self.searches.iter_mut().filter(|it| it.wants_work()).collect();
        let is_busy = !busy.is_empty();
        workers::for_each(busy.into_iter(), prover.threads, |search| {
            search.run(&Meter::new(prover.deadline, prover.bytes), work, methods);
        });
        is_busy
    }

    fn answer(&self, question: &Question) -> &Answer {
        &self.searches[question.search].targets[question.target].answer
    }

    /// Whether a claim has a run to show for its verdict.
    pub(super) fn has_run(&self, index: usize) -> bool {
        self.questions[index].as_ref().is_some_and(|question| match self.answer(question) {
            Answer::Reached(_) => true,
            Answer::Never => question.search == WITNESSES,
            Answer::Open(_) => false,
        })
    }

    /// Fills in what is known of a claim. Without `shows_runs`, a verdict that comes with a run is held back.
    pub(super) fn tell(
        &mut self,
        prover: &Prover<'_>,
        index: usize,
        (claim, outcome): (&Claim, &mut Outcome),
        shows_runs: bool,
    ) {
        let Some(question) = &self.questions[index] else { return };
        let verdict = match (self.answer(question), question.search) {
            (&Answer::Open(stop), _) => {
                if stop == Stop::Mismatch {
                    outcome.stop(stop);
                }
                return self.tell_vacuity(question, outcome);
            }
            (Answer::Never, VIOLATIONS) | (Answer::Reached(_), WITNESSES) => Verdict::Holds,
            _ => Verdict::Fails,
        };
        let shows = verdict == Verdict::Fails || question.search == WITNESSES && prover.explains;
        if outcome.verdict.is_decided() && outcome.verdict != verdict {
            outcome.stop(Stop::Mismatch);
        }
        if shows && !shows_runs || outcome.verdict == Verdict::Undecided(Stop::Mismatch) {
            return;
        }
        let is_new = !outcome.verdict.is_decided();
        if is_new && verdict == Verdict::Holds {
            outcome.vacuity = Some(Vacuity::Undecided(Stop::Work));
            let is_explained =
                matches!(claim.form, Form::Invariant(_)) || premises::response(claim).is_some();
            outcome.unfinished = (prover.explains && is_explained).then_some(Stop::Work);
        }
        outcome.verdict = verdict;
        self.tell_vacuity(question, outcome);
        if shows && outcome.run.is_none() || is_new && question.search == WITNESSES {
            self.show(prover, index, (claim, outcome), shows);
        }
    }

    fn tell_vacuity(&self, question: &Question, outcome: &mut Outcome) {
        let (Some(premises), Some(Vacuity::Undecided(_))) = (&question.premises, &outcome.vacuity)
        else {
            return;
        };
        for (premise, target) in premises {
            match self.searches[WITNESSES].targets[*target].answer {
                Answer::Open(_) => return,
                Answer::Never => return outcome.vacuity = Some(Vacuity::Never(premise.clone())),
                Answer::Reached(_) => {}
            }
        }
        outcome.vacuity = None;
    }

    /// Replays a claim's run, and with `keeps` makes it the outcome's.
    fn show(
        &mut self,
        prover: &Prover<'_>,
        index: usize,
        (claim, outcome): (&Claim, &mut Outcome),
        keeps: bool,
    ) {
        let Some(question) = &self.questions[index] else { return };
        let (search, system) = (&mut self.searches[question.search], self.world.system);
        if keeps {
            search.tidy(question.target, &Meter::new(None, prover.bytes));
        }
        let Target { bit, answer, .. } = &search.targets[question.target];
        let (replay, is_shortest) = match answer {
            Answer::Reached(way) => {
                let restrictions = self.world.assumptions.iter().flat_map(|it| it.restrictions());
                let restrictions: Vec<_> = restrictions.collect();
                (Replay::new(system, &restrictions, way, &question.goal), way.is_shortest)
            }
            _ => (Ok(Replay::at_start(system, &question.goal)), true),
        };
        match replay {
            Err(Stop::Mismatch) => outcome.stop(Stop::Mismatch),
            _ if !keeps => {}
            Err(stop) => outcome.unfinished = Some(stop),
            Ok(replay) => {
                let cone = self.world.with_assumptions(&self.world.cone(claim.formula.probes()));
                outcome.run = Some(replay.into_evidence(&search.netlist, *bit, &cone, is_shortest));
                outcome.unfinished = None;
            }
        }
    }

    /// The invariant that proves claims. Each of those is given the alarm that it rules out.
    #[cfg(feature = "cli")]
    pub(super) fn into_certificate(self, outcomes: &mut [Outcome]) -> super::Certificate {
        let [Search { netlist, lemmas, targets, .. }, _] = self.searches;
        for (question, outcome) in self.questions.iter().zip(outcomes) {
            let target =
                question.iter().find(|it| it.search == VIOLATIONS).map(|it| &targets[it.target]);
            outcome.alarm = target.filter(|it| matches!(it.answer, Answer::Never)).map(|it| it.bit);
        }
        super::Certificate { system: self.world.system.clone(), netlist, lemmas }
    }
}
