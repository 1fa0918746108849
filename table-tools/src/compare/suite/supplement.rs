//! Adds the cases that a method leaves out: a way to each rule, and both sides of each threshold.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expected::Expected;
use super::mutants::{Mutant, mutants};
use super::numbering::Numbering;
use super::ways::{Ways, rules};
use super::{Cases, Strength};
use crate::model::{Budget, Kind, Value};
use crate::system::{Moment, PartMoment, System};
use crate::trace::Column;
use crate::verify::{Answer, Way};

/// The steps of mutants, and rules copied for them, that may go into seeing which a case exposes.
const REPLAY_WORK: u64 = 10_000_000;

struct Supplement<'a> {
    system: &'a System,
    expected: &'a Expected<'a>,
    cases: &'a mut Cases,
    words: Numbering<Vec<Value>>,
    room: usize,
    /// For each part and state, whether each rule has fired.
    fired: Vec<Vec<Vec<bool>>>,
    /// For each part and state, a case that enters it, and after how many steps.
    entries: FxHashMap<(usize, usize), (usize, usize)>,
    /// Those that no case has exposed yet.
    mutants: Vec<Mutant>,
    budget: Budget,
}

pub(super) fn supplement(system: &System, expected: &Expected, cases: &mut Cases) {
    let mutants = mutants(system);
    // Every other method has listed all positions, and so has fired each rule that can fire.
    let seeks_rules = cases.strength == Strength::Sample;
    cases.has_thresholds = !mutants.is_empty();
    if mutants.is_empty() && !seeks_rules {
        return;
    }
    let tables = system.parts.iter().map(|part| &part.automaton.states);
    let fired = tables.map(|it| it.iter().map(|it| vec![false; it.transitions.len()]).collect());
    let mut words = Numbering::default();
    cases.words.drain(..).for_each(|word| _ = words.number(word));
    let room = cases.most_steps - cases.cases.iter().map(Vec::len).sum::<usize>();
    let (fired, budget) = (fired.collect(), Budget::new(REPLAY_WORK));
    let mut work = Supplement {
        system,
        expected,
        cases,
        words,
        room,
        fired,
        entries: FxHashMap::default(),
        mutants,
        budget,
    };
    for case in 0..work.cases.cases.len() {
        if seeks_rules || !work.mutants.is_empty() {
            work.replay(case);
        }
    }
    let ways = Ways::new(system);
    if seeks_rules {
        work.add_rules(&ways);
    }
    work.mutants.reverse();
    while let Some(mutant) = work.mutants.pop() {
        let is_settled = work.settle(&mutant, &ways);
        work.cases.missed_thresholds.extend(mutant.places(system).iter().filter(|_| !is_settled));
    }
    cases.words = work.words.items;
}

impl Supplement<'_> {
    fn add_rules(&mut self, ways: &Ways) {
        let mut wanted = Vec::new();
        for (part, states) in self.fired.iter().enumerate() {
            let places = states
                .iter()
                .enumerate()
                .flat_map(|(state, it)| (0..it.len()).map(move |at| (state, at)));
            let all = rules(&self.system.parts[part]).zip(places).enumerate();
            let all =
                all.filter(|(_, (rule, _))| matches!(rule.kind, Kind::Goto | Kind::Reenter(_)));
            let unfired = all.filter(|&(_, (_, (state, at)))| !states[state][at]);
            wanted.extend(unfired.map(|(index, (rule, place))| ((part, index), rule, place)));
        }
        let answers = ways.to_rules(&wanted.iter().map(|it| it.0).collect::<Vec<_>>());
        let mut found: Vec<_> = wanted.into_iter().zip(answers).collect();
        // A long way fires the rules of many short ones, but the short ones must not lack room.
        let steps =
            |answer: &Answer| if let Answer::Reached(way) = answer { way.steps() } else { 0 };
        let fits = found.iter().map(|it| steps(&it.1)).sum::<u64>() <= self.room as u64;
        found.sort_by_key(|it| if fits { u64::MAX - steps(&it.1) } else { steps(&it.1) });
        for (((part, _), rule, (state, at)), answer) in found {
            match answer {
                Answer::Never => continue,
                Answer::Reached(way) if !self.fired[part][state][at] => {
                    drop(self.add(Vec::new(), &way))
                }
                _ => {}
            }
            if !self.fired[part][state][at] && !rule.otherwise {
                self.cases.missed_rules.extend(rule.places.iter());
            }
        }
    }

    /// Adds a case that exposes the mutant, or shows that none can. False if it does neither.
    fn settle(&mut self, mutant: &Mutant, ways: &Ways) -> bool {
        let (mut before, start) = (Vec::new(), self.system.start());
        let mut answer = ways.to_expose(mutant, start, self.expected);
        if let (Answer::Open(_), Some(&(case, steps))) =
            (&answer, self.entries.get(&(mutant.part, mutant.state)))
        {
            // The way to the state may be the hard part, and a case has already found it.
            before = self.cases.cases[case][..steps].to_vec();
            answer =
                ways.to_expose(mutant, self.run(&before).swap_remove(steps - 1), self.expected);
        }
        match answer {
            Answer::Reached(way) => {
                self.add(before, &way).is_some_and(|run| self.exposes(mutant, &run))
            }
            Answer::Never => before.is_empty(),
            Answer::Open(_) => false,
        }
    }

    fn run(&self, letters: &[usize]) -> Vec<Moment> {
        let words = letters.iter().map(|&letter| self.words.items[letter].clone());
        self.system.run(self.system.start(), words).steps
    }

    /// Adds a case of these letters and then the way, if there is room, and gives its moments.
    fn add(&mut self, mut letters: Vec<usize>, way: &Way) -> Option<Vec<Moment>> {
        self.room =
            self.room.checked_sub(letters.len())?.checked_sub(way.steps().try_into().ok()?)?;
        letters.extend(way.words().map(|word| self.words.number(word.clone())));
        self.cases.cases.push(letters);
        Some(self.replay(self.cases.cases.len() - 1))
    }

    /// Notes the rules that a case fires and the mutants that it exposes, and gives its moments.
    fn replay(&mut self, case: usize) -> Vec<Moment> {
        let (run, mut left) = (self.run(&self.cases.cases[case]), FxHashSet::default());
        for (steps, moment) in (1..).zip(&run) {
            for (part, moment) in moment.parts.iter().enumerate() {
                let Some((state, rule)) = moment.fired else { continue };
                self.fired[part][state.index()][rule] = true;
                left.insert((part, state.index()));
                if state != moment.state {
                    self.entries.entry((part, moment.state.index())).or_insert((case, steps));
                }
            }
        }
        let mut mutants = std::mem::take(&mut self.mutants);
        mutants.retain(|mutant| {
            let states = self.fired[mutant.part].len();
            !(left.contains(&(mutant.part, mutant.state))
                && self
                    .budget
                    .spend(run.len() + states + self.fired[mutant.part][mutant.state].len())
                    .is_ok()
                && self.exposes(mutant, &run))
        });
        self.mutants = mutants;
        run
    }

    /// Whether the mutant, on its part's inputs in this run, gives an answer that a test refuses.
    fn exposes(&self, mutant: &Mutant, run: &[Moment]) -> bool {
        let (part, twin) = (&self.system.parts[mutant.part], mutant.of(self.system));
        let mut theirs = twin.at(twin.automaton.initial);
        run.iter().map(|moment| &moment.parts[mutant.part]).any(|ours| {
            theirs = twin.step(&theirs, ours.inputs.clone());
            self.expected.of_part(mutant.part).any(|(index, column)| {
                shown(column, ours) != shown(column, &theirs)
                    && part.fired(ours).is_some_and(|rule| self.expected.is_checked(index, rule))
            })
        })
    }
}

fn shown(column: Column, moment: &PartMoment) -> Value {
    match column {
        Column::Output { output, .. } => moment.outputs[output],
        Column::Variable { variable, .. } => moment.variables[variable],
        _ => moment.state.index() as Value,
    }
}
