//! Follows a moment back to its causes, on the values of one run.

use crate::model::{Cube, Program};
use crate::system::{Moment, PartMoment, Source, System};
use crate::verify::{Formula, Probe};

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
        _ => condition.operands().into_iter().flat_map(of).collect(),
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
