//! Decides the claims that share a cone, on one model.

use std::rc::Rc;

use super::check::Checker;
use super::cone::World;
use super::goal::{Goal, not};
use super::meter::{Allowance, Limited, Meter};
use super::model::Model;
use super::{
    Claim, Cone, Evidence, Formula, Outcome, Probe, Reaction, Stop, Vacuity, Verdict, premises,
};
use crate::model::ValueSet;
use crate::system::Source;

/// The work on one cone.
pub(super) struct Bench<'a> {
    pub(super) world: &'a World<'a>,
    pub(super) cone: &'a Cone,
    pub(super) meter: Rc<Meter>,
    /// What the model, and each claim, may take.
    pub(super) work: u64,
    /// Whether to find witnesses, reaction times and stronger invariants.
    pub(super) explains: bool,
    /// Whether outputs that no claim can see are left out.
    pub(super) projects: bool,
}

/// A claim, and what is known of it so far.
pub(super) struct Task<'a> {
    pub(super) claim: &'a Claim,
    pub(super) outcome: &'a mut Outcome,
    /// It gets this part of the work: 1 for all of it.
    pub(super) divisor: u64,
}

impl Bench<'_> {
    /// Fills in what each outcome lacks, and calls `done` after it.
    pub(super) fn decide(&self, tasks: &mut [Task<'_>], done: &dyn Fn(&Outcome)) {
        self.meter.allow(self.work / tasks.iter().map(|task| task.divisor).min().unwrap_or(1));
        let unseen = self.unseen_outputs();
        let observed: Vec<&Formula> =
            tasks.iter().map(|task| &task.claim.formula).chain([&unseen]).collect();
        let model = Model::new(self.world, self.cone, &observed, self.meter.clone());
        // The search for reachable moments is shared: one from the start, one from anywhere.
        let mut checkers = [None, None];
        let mut allowance = Allowance::new(self.work);
        for Task { claim, outcome, divisor } in tasks {
            self.meter.allow(allowance.next() / *divisor);
            let decided = model.as_ref().map_err(|&stop| stop).and_then(|model| {
                let checker = match &mut checkers[usize::from(claim.starts_anywhere())] {
                    Some(checker) => checker,
                    none => none.insert(Checker::new(model, claim.starts_anywhere())?),
                };
                checker.forget();
                self.judge(checker, claim, outcome)
            });
            if let Err(stop) = decided {
                outcome.stop(stop);
            }
            allowance.note(outcome.wants_work());
            done(outcome);
        }
    }

    /// Without projection, a formula that names every output.
    fn unseen_outputs(&self) -> Formula {
        let parts = self.world.system.parts.iter().enumerate().filter(|_| !self.projects);
        let outputs = parts.flat_map(|(index, part)| {
            (0..part.automaton.outputs.len()).map(move |output| {
                Probe::of(Source::Output { part: index, output, delayed: false }, self.world.system)
            })
        });
        Formula::And(outputs.map(|probe| Formula::among(probe, ValueSet::default())).collect())
    }

    fn judge(
        &self,
        checker: &mut Checker<'_>,
        claim: &Claim,
        outcome: &mut Outcome,
    ) -> Limited<()> {
        let goal = Goal::new(&claim.formula);
        let violation = not(&goal);
        let is_proved = outcome.verdict == Verdict::Holds;
        let rest = if !is_proved && checker.is_met(&violation)? {
            outcome.verdict = Verdict::Fails;
            self.run(checker, claim, &violation).map(|run| outcome.run = Some(run))
        } else {
            outcome.verdict = Verdict::Holds;
            if !is_proved || matches!(outcome.vacuity, Some(Vacuity::Undecided(_))) {
                outcome.vacuity =
                    vacuity(checker, claim).unwrap_or_else(|stop| Some(Vacuity::Undecided(stop)));
            }
            let explains = self.explains && (!is_proved || outcome.unfinished.is_some());
            if explains { self.explain(checker, claim, &goal, outcome) } else { Ok(()) }
        };
        outcome.unfinished = rest.err();
        // A verdict whose run does not replay is not to be trusted.
        rest.or_else(|stop| if stop == Stop::Mismatch { Err(stop) } else { Ok(()) })
    }

    fn explain(
        &self,
        checker: &mut Checker<'_>,
        claim: &Claim,
        goal: &Rc<Goal>,
        outcome: &mut Outcome,
    ) -> Limited<()> {
        #[cfg(feature = "cli")]
        if let super::Form::Invariant(invariant) = &claim.form {
            outcome.induction = Some(checker.induction(invariant)?);
        }
        if let Some((premise, response)) = premises::response(claim) {
            let steps = checker.reaction(&premise, response)?;
            outcome.reaction = Some(steps.map_or(Reaction::Unbounded, Reaction::Steps));
        }
        if goal.has_run(true) {
            outcome.run = Some(self.run(checker, claim, goal)?);
        }
        Ok(())
    }

    /// A run that meets the goal, and also the assumptions that projection left out.
    fn run(&self, checker: &mut Checker<'_>, claim: &Claim, goal: &Rc<Goal>) -> Limited<Evidence> {
        let cone = self.world.with_assumptions(self.cone);
        if cone == *self.cone {
            return checker.show(goal);
        }
        let model = Model::new(self.world, &cone, &[&claim.formula], self.meter.clone())?;
        let mut checker = Checker::new(&model, claim.starts_anywhere())?;
        if checker.is_met(goal)? { checker.show(goal) } else { Err(Stop::Mismatch) }
    }
}

fn vacuity(checker: &mut Checker<'_>, claim: &Claim) -> Limited<Option<Vacuity>> {
    for (premise, occasion) in premises::occasions(&claim.formula) {
        if !checker.is_met(&Goal::new(&occasion))? {
            return Ok(Some(Vacuity::Never(premise.to_string())));
        }
    }
    Ok(None)
}
