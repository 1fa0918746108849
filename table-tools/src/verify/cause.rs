//! Follows a moment back to its causes, on the values of one run.

use super::outcome::Relevant;
use super::{Cone, Ending, Evidence, Formula, Probe};
use crate::model::{Cube, Program};
use crate::system::{Moment, PartMoment, Source, System, Trace};

/// How a run makes its point.
#[derive(Debug)]
pub(super) struct Point {
    /// What decides the last condition.
    pub(super) subject: Vec<Probe>,
    /// What decides that condition's premise.
    pub(super) premise: Vec<Probe>,
    pub(super) ending: Ending,
}

impl Point {
    pub(super) fn open(subject: Vec<Probe>) -> Self {
        Self { subject, premise: Vec::new(), ending: Ending::Open }
    }

    /// The point that a condition holds at this moment. A conclusion outranks its premise.
    pub(super) fn of(condition: &Formula, system: &System, moment: &Moment) -> Self {
        let support = support(condition, system, moment);
        let [subject, premise] = [false, true].map(|is_premise| -> Vec<Probe> {
            let atoms = support.iter().filter(|each| each.is_premise == is_premise);
            atoms.flat_map(|each| each.atom.probes()).collect()
        });
        Self { subject, premise: premise.clone(), ending: Ending::Moment }.or_about(premise)
    }

    /// The same, but about `other` if its own subject is only inputs.
    pub(super) fn or_about(self, other: Vec<Probe>) -> Self {
        let names_part = self.subject.iter().any(|probe| probe.part().is_some());
        if names_part { self } else { Self { subject: other, ..self } }
    }

    pub(super) fn probes(&self) -> impl Iterator<Item = Probe> {
        self.subject.iter().chain(&self.premise).copied()
    }

    /// The run of these moments. Without `matters` for each step, all of the cone is said to matter.
    pub(super) fn evidence(
        &self,
        system: &System,
        mut moments: Vec<Moment>,
        matters: Option<Vec<Relevant>>,
        cone: &Cone,
    ) -> Evidence {
        let last = moments.len() - 1;
        let culprit = self.culprit(system, &moments[last.saturating_sub(1)], &moments[last]);
        let mut overall = Relevant::default();
        match &matters {
            Some(steps) => steps.iter().for_each(|step| overall.add(step)),
            None => {
                overall = Relevant {
                    inputs: cone.inputs.clone(),
                    parts: Vec::from_iter(cone.parts.clone()),
                }
            }
        }
        overall.parts.extend(self.subject.iter().chain(&culprit).filter_map(|probe| probe.part()));
        overall.parts.sort_unstable();
        overall.parts.dedup();
        let steps = moments.split_off(1);
        Evidence {
            system: system.clone(),
            trace: Trace { start: moments.remove(0), steps, returns_to: None },
            matters: matters.unwrap_or_default(),
            overall,
            culprit,
            ending: self.ending,
            is_shortest: true,
        }
    }

    /// Of what decides the outcome, the last that the last step changed. If it changed only the
    /// premise, the conclusion's instance is to blame for not following, unless it could not see
    /// that change in time: then the premise's instance is, for making it.
    fn culprit(&self, system: &System, before: &Moment, after: &Moment) -> Option<Probe> {
        let is_answer = |probe: &&Probe| probe.part().is_some();
        let changed = |probes: &[Probe]| {
            let mut answers = probes.iter().rev().filter(is_answer).copied();
            answers.find(|probe| probe.read(system, before) != probe.read(system, after))
        };
        let unchanged = self.subject.iter().rfind(is_answer).copied();
        let unseen = changed(&self.premise).filter(|change| {
            !self
                .subject
                .iter()
                .filter_map(|it| it.part())
                .any(|it| sees(system, it, change.part()))
        });
        changed(&self.subject).or(unseen).or(unchanged).or(system.single().map(|_| Probe::State(0)))
    }
}

/// Whether a part can react to another in the same step, or is that part.
fn sees(system: &System, part: usize, other: Option<usize>) -> bool {
    let mut is_seen = vec![false; system.parts.len()];
    is_seen[part] = true;
    for &reader in system.order.iter().rev() {
        for feed in system.parts[reader].feeds.iter() {
            if let Source::Output { part: source, delayed: false, .. } = feed.source {
                is_seen[source] |= is_seen[reader];
            }
        }
    }
    other.is_some_and(|other| is_seen[other])
}

/// An atom that a condition's truth rests on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Support<'a> {
    pub(super) atom: &'a Formula,
    pub(super) is_premise: bool,
}

/// Atoms whose truth at this moment is enough to give the condition its own, in reading order.
pub(super) fn support<'a>(
    condition: &'a Formula,
    system: &System,
    moment: &Moment,
) -> Vec<Support<'a>> {
    let truth = |formula: &Formula| formula.at(system, moment) == Some(true);
    let of = |operand: &'a Formula| support(operand, system, moment);
    let premise_of =
        |premise| of(premise).into_iter().map(|each| Support { is_premise: true, ..each });
    let is_true = truth(condition);
    match condition {
        Formula::Atom(_) => vec![Support { atom: condition, is_premise: false }],
        Formula::Implies(_, then) if truth(then) => of(then),
        Formula::Implies(premise, _) if is_true => premise_of(premise).collect(),
        Formula::Implies(premise, then) => premise_of(premise).chain(of(then)).collect(),
        Formula::And(operands) | Formula::Or(operands)
            if is_true == matches!(condition, Formula::Or(_)) =>
        {
            operands.iter().find(|operand| truth(operand) == is_true).map(of).unwrap_or_default()
        }
        _ => condition.operands().flat_map(of).collect(),
    }
}

/// The parts that gave these probes their values in a step, and those that drove them, nearest first.
pub(super) fn actors(
    system: &System,
    before: &Moment,
    after: &Moment,
    probes: impl Iterator<Item = Probe>,
) -> Vec<usize> {
    let driver = |part: usize, input: usize| match system.parts[part].feeds[input].source {
        Source::Output { part, delayed: false, .. } => Some(part),
        _ => None,
    };
    let giver = |probe: Probe| match probe {
        Probe::Fed(part, input) => driver(part, input),
        _ => probe.part(),
    };
    let mut pending: std::collections::VecDeque<usize> = probes.filter_map(giver).collect();
    let mut actors = Vec::new();
    while let Some(part) = pending.pop_front() {
        if !actors.contains(&part) {
            actors.push(part);
            let inputs = deciding_inputs(system, part, &before.parts[part], &after.parts[part]);
            pending.extend(inputs.into_iter().filter_map(|input| driver(part, input)));
        }
    }
    actors
}

/// The inputs that the fired rule names, and one for each rule above it that kept that from firing.
fn deciding_inputs(
    system: &System,
    part: usize,
    before: &PartMoment,
    after: &PartMoment,
) -> Vec<usize> {
    let Some((from, fired)) = after.fired else { return Vec::new() };
    let rules = &system.parts[part].automaton.state(from).transitions;
    let alphabet = &system.parts[part].automaton.alphabet;
    let word = alphabet.completed([&after.inputs[..], &before.variables, &before.timers].concat());
    let matching = rules[fired].words.cubes().iter().find(|cube| cube.contains(&word));
    let mut signals: Vec<usize> =
        matching.into_iter().flat_map(Cube::literals).map(|literal| literal.signal()).collect();
    for cube in rules[..fired].iter().flat_map(|rule| rule.words.cubes()) {
        let unmet = cube.literals().filter(|literal| !literal.contains(word[literal.signal()]));
        let unmet: Vec<usize> = unmet.map(|literal| literal.signal()).collect();
        if !unmet.iter().any(|signal| signals.contains(signal)) {
            signals.extend(unmet.first());
        }
    }
    let program = Program::of(&system.parts[part].automaton);
    signals
        .extend(program.rule(from, fired).assignments().iter().flat_map(|it| it.value.signals()));
    let read = signals.into_iter().flat_map(|signal| alphabet.behind(signal));
    read.filter(|&signal| signal < after.inputs.len()).collect()
}
