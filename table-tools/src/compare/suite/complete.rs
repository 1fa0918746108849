//! The HSI method: reach each state, go on by every few words, and identify each state on the way.
//!
//! How far to go on is settled by counting states, so the method also suits a table whose don't-cares
//! leave some states impossible to tell apart. A run ends once it has been in more states that are
//! all told apart than the implementation can have. With n such states and a bound of m that is after
//! m - n + 1 words, so the suite grows by a factor of the alphabet for each extra state.

use super::graph::Lettered;
use super::identify::Identifiers;
use super::plan::{Plan, START, Sequence};
use crate::model::{Budget, Exhausted};

/// Cases share their beginnings, so making a suite may take this many steps for each of its own.
const WORK_PER_STEP: u64 = 40;

/// How far the runs from each state go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Far enough for every implementation with at most this many states.
    Bound(usize),
    OneWord,
}

pub(super) fn plan(
    graph: &Lettered,
    identifiers: &Identifiers,
    reach: Reach,
    most_steps: usize,
) -> Result<Plan, Exhausted> {
    let budget = Budget::new(WORK_PER_STEP * most_steps as u64);
    let mut maker = Maker { graph, identifiers, plan: Plan::new(most_steps), budget };
    let mut is_reached = vec![false; graph.nodes()];
    is_reached[0] = true;
    let mut is_done = vec![false; identifiers.classes()];
    let mut open = std::collections::VecDeque::from([(0, START)]);
    while let Some((node, sequence)) = open.pop_front() {
        for (letter, next) in graph.tried(node) {
            if !std::mem::replace(&mut is_reached[next], true) {
                open.push_back((next, maker.plan.then(sequence, letter)?));
            }
        }
        // One node of each class gives the guarantee. The others still have cells to be covered.
        let is_first = !std::mem::replace(&mut is_done[identifiers.class_of[node]], true);
        maker.explore(node, sequence, if is_first { reach } else { Reach::OneWord })?;
    }
    Ok(maker.plan)
}

struct Maker<'a> {
    graph: &'a Lettered<'a>,
    identifiers: &'a Identifiers,
    plan: Plan,
    budget: Budget,
}

impl Maker<'_> {
    fn identify(&mut self, node: usize, sequence: Sequence) -> Result<(), Exhausted> {
        for letters in &self.identifiers.sequences[self.identifiers.class_of[node]] {
            self.budget.spend(letters.len())?;
            self.plan.extend(sequence, letters.iter().copied())?;
        }
        Ok(())
    }

    fn explore(&mut self, node: usize, sequence: Sequence, reach: Reach) -> Result<(), Exhausted> {
        let cliques = &self.identifiers.cliques;
        // For each clique, the visits to it that end a run. Its own states count from the start.
        let visits = |bound: usize| {
            let size = |clique: &Vec<bool>| clique.iter().filter(|&&is_in| is_in).count();
            cliques.iter().map(|clique| (bound - size(clique)).saturating_add(1)).collect()
        };
        self.identify(node, sequence)?;
        let first: Vec<usize> =
            if let Reach::Bound(bound) = reach { visits(bound) } else { Vec::new() };
        let mut open = vec![(node, sequence, first)];
        while let Some((node, sequence, visits)) = open.pop() {
            for (letter, next) in self.graph.tried(node) {
                self.budget.spend(1 + visits.len())?;
                let sequence = self.plan.then(sequence, letter)?;
                self.identify(next, sequence)?;
                let class = self.identifiers.class_of[next];
                let left = visits
                    .iter()
                    .zip(cliques)
                    .map(|(left, clique)| left - usize::from(clique[class]));
                let left: Vec<usize> = left.collect();
                if reach != Reach::OneWord && !left.contains(&0) {
                    open.push((next, sequence, left));
                }
            }
        }
        Ok(())
    }
}
