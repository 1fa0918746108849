//! Which states the machine can reach, and by which shortest way.

use std::collections::{HashSet, VecDeque};

use crate::model::{Budget, Code, Cube, Finding, StateId, StateTable, WordSet};

/// A way is shown with at most this many of its last steps.
const SHOWN: usize = 12;

/// A breadth-first search from the initial state.
pub(super) struct Ways<'t> {
    table: &'t StateTable,
    /// For each state that is reached but the initial one, the state and transition that lead there.
    before: Vec<Option<(StateId, usize)>>,
}

impl<'t> Ways<'t> {
    pub(super) fn new(table: &'t StateTable) -> Self {
        let mut before = vec![None; table.states.len()];
        let mut queue = VecDeque::from([table.initial]);
        while let Some(state) = queue.pop_front() {
            for (index, transition) in table.state(state).transitions.iter().enumerate() {
                if transition.next != table.initial && before[transition.next.index()].is_none() {
                    before[transition.next.index()] = Some((state, index));
                    queue.push_back(transition.next);
                }
            }
        }
        Self { table, before }
    }

    fn is_reached(&self, state: StateId) -> bool {
        state == self.table.initial || self.before[state.index()].is_some()
    }

    /// Words on which a transition fires.
    fn example(&self, state: StateId, index: usize) -> Cube {
        let transitions = &self.table.state(state).transitions;
        let earlier: Vec<&WordSet> =
            transitions[..index].iter().map(|transition| &transition.words).collect();
        let words = &transitions[index].words;
        let own = words
            .example_outside(&earlier, &self.table.alphabet, &mut Budget::new(100_000))
            .ok()
            .flatten();
        own.or_else(|| words.cubes().first().cloned()).unwrap_or_default()
    }

    /// A shortest way to a state, in words. `None` for the initial state and one that is not reached.
    pub(super) fn to(&self, state: StateId) -> Option<String> {
        let step = |&(from, _): &(StateId, usize)| self.before[from.index()];
        let mut steps: Vec<(StateId, usize)> =
            std::iter::successors(Some(self.before[state.index()]?), step).take(SHOWN).collect();
        steps.reverse();
        let start = self.table.state(steps[0].0);
        let mut way = format!(
            "a shortest way there: {}\"{}\"",
            if steps[0].0 == self.table.initial { "" } else { "… " },
            start.name
        );
        for (from, index) in steps {
            let next = self.table.state(self.table.state(from).transitions[index].next);
            way += &format!(
                ", on {} to \"{}\"",
                self.table.alphabet.phrase(&self.example(from, index)),
                next.name
            );
        }
        Some(way)
    }

    /// The states that are never entered, and those that are never left. A gap may yet be a way out.
    pub(super) fn findings(&self, with_gaps: &HashSet<StateId>) -> Vec<Finding> {
        let table = self.table;
        let finding = |id: StateId| {
            let state = table.state(id);
            let is_trap = state.transitions.iter().all(|transition| transition.next == id)
                && !with_gaps.contains(&id);
            let finding = if !self.is_reached(id) {
                let message = format!(
                    "no way leads from the initial state \"{}\" to state \"{}\"",
                    table.state(table.initial).name,
                    state.name
                );
                Finding::new(
                    Code::Unreachable,
                    message,
                    "add a transition to it, or remove it; if the machine starts elsewhere, set `initial`",
                )
            } else if is_trap && table.states.len() > 1 {
                Finding::new(
                    Code::DeadEnd,
                    format!("state \"{}\" is never left", state.name),
                    "add a way out, unless only a restart should end it",
                )
            } else {
                return None;
            };
            Some(finding.at_all(state.places.iter().copied()))
        };
        table.state_ids().filter_map(finding).collect()
    }
}
