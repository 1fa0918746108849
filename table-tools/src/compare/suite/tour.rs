//! Transition tours: every word in every state where the system can be unrolled, else every rule once.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Lettered;
use super::numbering::Numbering;
use super::plan::{Plan, START};
use crate::compare::explore::{Manner, Proceed, Product, explore};
use crate::model::{Exhausted, Kind, Value};

/// Takes an untried letter wherever there is one, walks to the nearest when there is none, and
/// starts a new case when none can be reached. Short, but not the shortest.
pub(super) fn of_graph(graph: &Lettered, most_steps: usize) -> Result<Plan, Exhausted> {
    let mut untried: Vec<VecDeque<_>> =
        (0..graph.nodes()).map(|node| graph.tried(node).collect()).collect();
    let exits: Vec<Vec<(usize, usize)>> = (0..graph.nodes())
        .map(|node| {
            let mut seen = FxHashSet::from_iter([node]);
            graph.tried(node).filter(|&(_, next)| seen.insert(next)).collect()
        })
        .collect();
    // Loops first, as they cost no way back.
    for (node, untried) in untried.iter_mut().enumerate() {
        untried.make_contiguous().sort_by_key(|&(_, next)| next != node);
    }
    let mut plan = Plan::new(most_steps);
    let (mut node, mut sequence) = (0, START);
    loop {
        while let Some((letter, next)) = untried[node].pop_front() {
            (node, sequence) = (next, plan.then(sequence, letter)?);
        }
        match way(&exits, node, |goal| !untried[goal].is_empty()) {
            Some((goal, letters)) => (node, sequence) = (goal, plan.extend(sequence, letters)?),
            None if sequence == START => return Ok(plan),
            None => (node, sequence) = (0, START),
        }
    }
}

/// The nearest goal, and the letters that lead there.
fn way(
    exits: &[Vec<(usize, usize)>],
    from: usize,
    is_goal: impl Fn(usize) -> bool,
) -> Option<(usize, Vec<usize>)> {
    let mut came_by = FxHashMap::from_iter([(from, None)]);
    let mut open = VecDeque::from([from]);
    while let Some(node) = open.pop_front() {
        for &(letter, next) in &exits[node] {
            if came_by.contains_key(&next) {
                continue;
            }
            came_by.insert(next, Some((node, letter)));
            if is_goal(next) {
                let back = std::iter::successors(came_by[&next], |(before, _)| came_by[before]);
                let mut letters: Vec<usize> = back.map(|(_, letter)| letter).collect();
                letters.reverse();
                return Some((next, letters));
            }
            open.push_back(next);
        }
    }
    None
}

/// A way to each transition of each part that a hasty search finds and that there is room for, and
/// the words that its letters stand for.
pub(super) fn of_rules(mut product: Product, most_steps: usize) -> (Plan, Vec<Vec<Value>>) {
    let states = product.units.iter().flat_map(|unit| &unit.table().states);
    let transitions = states.flat_map(|state| &state.transitions);
    let testable =
        transitions.filter(|it| matches!(it.kind, Kind::Goto | Kind::Reenter(_))).count();
    let (mut plan, mut words) = (Plan::new(most_steps), Numbering::default());
    let mut seen = FxHashSet::default();
    // Running out of work only leaves transitions out, and the prover looks for those.
    let _ = explore(&mut product, Manner::Testing, |sight| {
        let known = seen.len();
        let units = sight.product.units.iter().zip(&sight.branch.fired);
        seen.extend(units.map(|(unit, &fired)| (unit.index, unit.state(sight.position), fired)));
        if seen.len() == known {
            return Ok(Proceed::Follow);
        }
        let path = sight.path();
        if path.iter().map(|leg| leg.steps as usize).sum::<usize>() <= plan.room() {
            let letters = path.iter().flat_map(|leg| {
                let letter = words.number(sight.product.decisions.first_word(leg.words));
                std::iter::repeat_n(letter, leg.steps as usize)
            });
            plan.extend(START, letters)?;
        }
        Ok(if seen.len() == testable { Proceed::Stop } else { Proceed::Pursue })
    });
    (plan, words.items)
}
