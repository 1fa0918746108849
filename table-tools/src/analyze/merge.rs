//! Merges the states that share a cell of the primitive table, until none do.
//!
//! Union-find in rounds; a round looks only at the classes that the round before has grown. States
//! that cannot be merged are left in their cell, where `flatten` finds them as a conflict.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::model::{Budget, Exhausted, OutputWord, WordSet, overlaps};
use crate::read::{Machine, Next, Overlap, Rule, StateNo};

/// Which written states are one.
pub(super) struct Classes {
    /// For each state, an earlier one of its class, or itself for the first.
    earlier: Vec<StateNo>,
    /// For the first state of each class, the outputs that meet all members'.
    outputs: Vec<OutputWord>,
    named: Vec<bool>,
}

impl Classes {
    /// Every state by itself.
    pub(super) fn apart(machine: &Machine) -> Self {
        Self {
            earlier: machine.state_numbers().collect(),
            outputs: machine.states.iter().map(|state| state.output.clone()).collect(),
            named: machine.states.iter().map(|state| state.name.is_some()).collect(),
        }
    }

    pub(super) fn merged(
        machine: &Machine,
        overlap: Overlap,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut classes = Self::apart(machine);
        if overlap != Overlap::Merge && classes.named.iter().all(|&named| named) {
            return Ok(classes);
        }
        // The any-state rows have the last list.
        let any = machine.states.len();
        let mut rules: Vec<Vec<&Rule>> = vec![Vec::new(); any + 1];
        for rule in machine.rules.iter().filter(|rule| !machine.condition(rule).doubtful) {
            rules[rule.state.map_or(any, StateNo::index)].push(rule);
        }
        let mut grown: BTreeSet<usize> = (0..=any).collect();
        while !grown.is_empty() {
            for owner in std::mem::take(&mut grown) {
                for (a, b) in classes.sharing(machine, &mut rules[owner], budget)? {
                    if let Some((kept, gone)) = classes.join(machine, a, b, overlap) {
                        let moved = std::mem::take(&mut rules[gone.index()]);
                        rules[kept.index()].extend(moved);
                        grown.insert(kept.index());
                    }
                }
            }
        }
        for index in 0..any {
            classes.earlier[index] = classes.first(classes.earlier[index]);
        }
        Ok(classes)
    }

    /// The first state of a class, which stands for it.
    pub(super) fn first(&self, mut state: StateNo) -> StateNo {
        while self.earlier[state.index()] != state {
            state = self.earlier[state.index()];
        }
        state
    }

    pub(super) fn output(&self, first: StateNo) -> &OutputWord {
        &self.outputs[first.index()]
    }

    pub(super) fn has_merged(&self) -> bool {
        self.earlier.iter().enumerate().any(|(index, earlier)| earlier.index() != index)
    }

    /// The class that a rule leads to, where that does not depend on the leaf that it fires in.
    fn target(&self, machine: &Machine, rule: &Rule) -> Option<StateNo> {
        match rule.next {
            Next::State(state) => Some(self.first(machine.leaf(state))),
            Next::Stay => rule
                .state
                .filter(|&state| machine.leaf(state) == state)
                .map(|state| self.first(state)),
            _ => None,
        }
    }

    /// The pairs of classes that some of these rules put in one cell. Rules that have become
    /// copies of one another are dropped, which keeps many like scenarios linear.
    fn sharing(
        &self,
        machine: &Machine,
        rules: &mut Vec<&Rule>,
        budget: &mut Budget,
    ) -> Result<Vec<(StateNo, StateNo)>, Exhausted> {
        let key = |rule: &Rule| {
            let condition = machine.condition(rule);
            (condition.words.identity(), condition.rank, condition.priority)
        };
        let mut seen = FxHashSet::default();
        rules.retain(|rule| {
            self.target(machine, rule).is_some_and(|target| seen.insert((key(rule), target)))
        });
        rules.sort_by_key(|rule| rule.place);
        budget.spend(rules.len())?;

        // Rules with the very same words form one cell, and cells are compared instead of rules.
        let mut cells: Vec<(&Rule, Vec<StateNo>)> = Vec::new();
        let mut cell_of = rustc_hash::FxHashMap::default();
        for &rule in rules.iter().filter(|rule| !machine.condition(rule).words.is_empty()) {
            let cell = *cell_of.entry(key(rule)).or_insert_with(|| {
                cells.push((rule, Vec::new()));
                cells.len() - 1
            });
            cells[cell].1.extend(self.target(machine, rule));
        }
        let mut pairs = Vec::new();
        for (_, targets) in &cells {
            pairs.extend(self.within(targets));
        }
        let words: Vec<&WordSet> =
            cells.iter().map(|(rule, _)| &machine.condition(rule).words).collect();
        for (a, b) in overlaps(&words, &machine.alphabet, budget)? {
            if key(cells[a].0).1 == key(cells[b].0).1 {
                pairs.extend(self.within(&[&cells[a].1[..], &cells[b].1].concat()));
            }
        }
        Ok(pairs)
    }

    /// Pairs that would join all the states of one cell, or at least those with equal outputs.
    fn within(&self, targets: &[StateNo]) -> Vec<(StateNo, StateNo)> {
        let mut first_with = rustc_hash::FxHashMap::default();
        let pairs = targets.iter().flat_map(|&target| {
            [
                (*first_with.entry(self.output(target)).or_insert(target), target),
                (targets[0], target),
            ]
        });
        pairs.filter(|(a, b)| a != b).collect()
    }

    /// Joins two classes if they may be one, and returns the first states of the kept and the gone.
    fn join(
        &mut self,
        machine: &Machine,
        a: StateNo,
        b: StateNo,
        overlap: Overlap,
    ) -> Option<(StateNo, StateNo)> {
        let (a, b) = (self.first(a), self.first(b));
        let (kept, gone) = (a.min(b), a.max(b));
        let (first, second) = (&machine.states[kept.index()], &machine.states[gone.index()]);
        let is_allowed =
            overlap == Overlap::Merge || !(self.named[kept.index()] && self.named[gone.index()]);
        if kept == gone
            || !is_allowed
            || first.parent != second.parent
            || [first.entry, first.exit, second.entry, second.exit] != [None; 4]
            || first.unknown
            || second.unknown
        {
            return None;
        }
        self.outputs[kept.index()] = self.output(kept).meet(self.output(gone))?;
        self.named[kept.index()] |= self.named[gone.index()];
        self.earlier[gone.index()] = kept;
        Some((kept, gone))
    }
}
