//! Gives each leaf one list of transitions, of which the first that holds a word fires, and finds
//! the rules that contradict each other on the way.

use rustc_hash::FxHashMap;

use super::candidates::{LeafRule, candidates, rules_by_state, without_repeats};
use super::faults::{Clash, Faults, Hole};
use super::hierarchy::Hierarchy;
use super::shape::{Shape, Shapes};
use crate::model::{
    Budget, Cube, Error, Exhausted, Finding, Kind, OutputWord, Places, StateId, StateTable, Timing,
    Transition, Update, WordSet, limits,
};
use crate::read::{Machine, Next, Overlap};

/// Fills in the transitions of all states.
pub(super) fn fill(
    table: &mut StateTable,
    hierarchy: &Hierarchy,
    overlap: Overlap,
    budget: &mut Budget,
) -> Result<Faults, Error> {
    let machine = hierarchy.machine;
    let lists = rules_by_state(machine);
    let mut flattener = Flattener {
        hierarchy,
        overlap,
        budget,
        faults: Faults::new(machine),
        otherwise: otherwise(machine),
    };
    let mut shapes = Shapes::default();
    let mut total = 0;
    for leaf in table
        .state_ids()
        .filter(|&leaf| !machine.states[hierarchy.members(leaf)[0].index()].unknown)
    {
        let (candidates, blanks) = candidates(hierarchy, &lists, leaf);
        total += candidates.len() + blanks.len();
        if total > limits::RULES {
            return Err(Error::new(format!(
                "the table is past the limit of {} rules, counting an any-state row once for each state",
                limits::RULES
            )));
        }
        let candidates = without_repeats(candidates, machine);
        flattener.budget.allow(candidates.len());
        let sets: Vec<&WordSet> =
            candidates.iter().map(|candidate| &candidate.transition.words).collect();
        let shape = match shapes.of(&sets, &table.alphabet, flattener.budget) {
            Ok(shape) => shape,
            Err(exhausted) => {
                flattener.faults.undecided = Some(exhausted.finding().ok_or(exhausted)?);
                flattener.faults.has_doubt = true;
                break;
            }
        };
        if let Some(example) = shape.uncovered.clone().filter(|_| flattener.otherwise.is_none()) {
            let covered = sets.iter().map(|&set| set.clone()).collect();
            flattener.faults.holes.push(Hole { state: leaf, covered, blanks, example });
        }
        table.states[leaf.index()].transitions = flattener.transitions(leaf, candidates, &shape)?;
    }
    Ok(flattener.faults)
}

/// Gives the undeclared outputs of names a value for the words that `otherwise` takes.
pub(super) fn settle_defaults(table: &mut StateTable) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (index, output) in table.outputs.iter_mut().enumerate() {
        if output.timing != Timing::Mealy || output.signal.is_declared || !output.lacks_default() {
            continue;
        }
        findings.extend(
            output.settle_default().map(|it| it.at_all(output.signal.places.iter().copied())),
        );
        let settled = |(at, &value): (usize, &Option<_>)| {
            value.map(|it| if at == index { output.signal.default() } else { it })
        };
        for rule in table
            .states
            .iter_mut()
            .flat_map(|state| &mut state.transitions)
            .filter(|it| it.otherwise)
        {
            rule.output = rule.output.iter().enumerate().map(settled).collect();
        }
    }
    findings
}

/// The `otherwise` rule, for any state.
fn otherwise(machine: &Machine) -> Option<(Next, Transition)> {
    let (next, place) = machine.otherwise?;
    let is_given = |timing| timing == Timing::Mealy && next != Next::Any;
    let output: OutputWord = machine
        .outputs
        .iter()
        .map(|output| is_given(output.timing).then(|| output.signal.default()))
        .collect();
    let places: Places = place.into_iter().collect();
    Some((
        next,
        Transition {
            words: WordSet::all(),
            next: StateId::new(0),
            kind: Kind::Goto,
            output,
            update: Update::default(),
            otherwise: true,
            note: None,
            places,
        },
    ))
}

/// What two transitions do where both hold, if they agree. `any` agrees with every target.
fn agreement<'t>(a: &'t Transition, b: &'t Transition) -> Option<Effect<'t>> {
    let decided = if a.kind == Kind::Any && b.kind != Kind::Forbidden { b } else { a };
    let agrees = |other: &Transition| {
        (other.next, other.kind, &other.update) == (decided.next, decided.kind, &decided.update)
            || (other.kind == Kind::Any && decided.kind != Kind::Forbidden)
    };
    (agrees(a) && agrees(b)).then_some((
        decided.next,
        decided.kind,
        a.output.meet(&b.output)?,
        &decided.update,
    ))
}

/// All that a transition does.
type Effect<'t> = (StateId, Kind, OutputWord, &'t Update);

fn effect(transition: &Transition) -> Effect<'_> {
    (transition.next, transition.kind, transition.output.clone(), &transition.update)
}

struct Flattener<'f> {
    hierarchy: &'f Hierarchy<'f>,
    overlap: Overlap,
    budget: &'f mut Budget,
    faults: Faults,
    otherwise: Option<(Next, Transition)>,
}

impl Flattener<'_> {
    fn transitions(
        &mut self,
        leaf: StateId,
        candidates: Vec<LeafRule>,
        shape: &Shape,
    ) -> Result<Vec<Transition>, Exhausted> {
        let mut keeps = shape.fires.clone();
        // For each candidate, the later ones that decide some of its don't-cares.
        let mut adding: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        let mut clashes = Vec::new();
        self.budget.spend(shape.overlaps.len())?;
        for &(first, second) in
            shape.overlaps.iter().filter(|&&(_, second)| !candidates[second].doubtful)
        {
            let (a, b) = (&candidates[first], &candidates[second]);
            self.faults.uses_priorities |= a.precedence.priority != b.precedence.priority;
            let are_peers = a.precedence == b.precedence && self.overlap != Overlap::First;
            match agreement(&a.transition, &b.transition) {
                Some(both)
                    if are_peers
                        || self.hierarchy.machine.is_kiss2 && a.precedence != b.precedence =>
                {
                    adding
                        .entry(first)
                        .or_default()
                        .extend((both != effect(&a.transition)).then_some(second));
                    self.faults.fired[b.rule] |= both != effect(&a.transition);
                }
                None if are_peers && !self.is_masked(a, b, &candidates)? => {
                    clashes.push((first, second));
                    keeps[second] = true;
                    self.faults.fired[a.rule] = true;
                }
                _ if self.overrides(a, b) => {
                    self.faults.overridden.entry(b.rule).or_default().push(a.rule)
                }
                _ => {}
            }
        }
        self.faults.clashes.extend(Clash::groups(leaf, &clashes, |index| {
            (candidates[index].rule, candidates[index].transition.clone())
        }));
        for (candidate, keeps) in candidates.iter().zip(&mut keeps) {
            self.faults.has_doubt |= candidate.doubtful;
            self.faults.fired[candidate.rule] |= *keeps || candidate.doubtful;
        }
        let mut refined = FxHashMap::default();
        for (first, seconds) in adding.into_iter().filter(|(first, _)| keeps[*first]) {
            refined.insert(
                first,
                self.refinements(
                    &candidates[first].transition,
                    seconds.iter().map(|&second| &candidates[second].transition),
                )?,
            );
        }
        let otherwise = self.otherwise.as_ref().filter(|_| shape.uncovered.is_some());
        let mut transitions =
            Vec::with_capacity(candidates.len() + usize::from(otherwise.is_some()));
        for (index, candidate) in
            candidates.into_iter().enumerate().filter(|&(index, _)| keeps[index])
        {
            if !refined.is_empty() {
                transitions.extend(refined.remove(&index).into_iter().flatten());
            }
            transitions.push(candidate.transition);
        }
        if let Some((next, otherwise)) = otherwise {
            let (next, kind) = self.hierarchy.destination(*next, None, leaf);
            transitions.push(Transition { next, kind, ..otherwise.clone() });
            self.faults.completed.get_or_insert(leaf);
        }
        Ok(transitions)
    }

    /// Whether rules that come before two peers take every word that the two share.
    fn is_masked(
        &mut self,
        a: &LeafRule,
        b: &LeafRule,
        all: &[LeafRule],
    ) -> Result<bool, Exhausted> {
        let before = all.iter().take_while(|other| other.precedence < a.precedence);
        let before: Vec<&WordSet> = before.map(|other| &other.transition.words).collect();
        if before.is_empty() {
            return Ok(false);
        }
        let alphabet = &self.hierarchy.machine.alphabet;
        let shared = a.transition.words.intersection(&b.transition.words, alphabet, self.budget)?;
        Ok(shared.example_outside(&before, alphabet, self.budget)?.is_none())
    }

    /// Transitions to put before `wide`, for the words on which others decide its don't-cares.
    fn refinements<'t>(
        &mut self,
        wide: &Transition,
        others: impl Iterator<Item = &'t Transition>,
    ) -> Result<Vec<Transition>, Exhausted> {
        let (mut parts, alphabet) = (vec![wide.clone()], &self.hierarchy.machine.alphabet);
        for other in others {
            for part in std::mem::take(&mut parts) {
                self.budget.spend(16)?;
                if let Some((next, kind, output, update)) = agreement(&part, other).filter(|both| {
                    *both != effect(&part)
                        && part.words.example_shared(&other.words, alphabet).is_some()
                }) {
                    let words = part.words.intersection(&other.words, alphabet, self.budget)?;
                    parts.push(Transition {
                        words,
                        next,
                        kind,
                        output,
                        update: update.clone(),
                        places: part.places.joined(&other.places),
                        ..part.clone()
                    });
                }
                parts.push(part);
            }
        }
        parts.pop();
        Ok(parts)
    }

    /// Whether an inner rule takes words from an outer one without naming a signal that it names.
    fn overrides(&self, inner: &LeafRule, outer: &LeafRule) -> bool {
        let machine = self.hierarchy.machine;
        let (ours, theirs) = (&inner.transition.words, &outer.transition.words);
        let read = |cube: &Cube| -> Vec<usize> {
            cube.literals().flat_map(|literal| machine.alphabet.behind(literal.signal())).collect()
        };
        let is_blind = || {
            let named: Vec<usize> = ours.cubes().iter().flat_map(read).collect();
            let is_taken = |cube: &Cube| {
                ours.example_shared(&cube.clone().into(), &machine.alphabet).is_some()
            };
            theirs
                .cubes()
                .iter()
                .any(|cube| read(cube).iter().any(|it| !named.contains(it)) && is_taken(cube))
        };
        // An outer `else` is meant to yield.
        let (own, other) = (inner.precedence, outer.precedence);
        let is_inner = other.rank == 0 && own.priority == other.priority && own.level < other.level;
        is_inner
            && self.hierarchy.settings.outer_wins.is_none()
            && effect(&inner.transition) != effect(&outer.transition)
            && (machine.is_kiss2 || is_blind())
    }
}
