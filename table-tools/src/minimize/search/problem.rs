//! A machine with don't-cares, reduced to what the search for a closed cover needs.

use super::BitSet;

/// Sets of states, each of which becomes one state. Sets may overlap.
pub(crate) type Cover = Vec<Vec<usize>>;

/// What one state does on one word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// Don't care.
    Free,
    To(u32),
    /// It stays, and so must whatever it is joined into.
    Hold,
}

/// One input word, as a step for each state.
pub(crate) type Letter = Vec<Step>;

/// States are numbered from 0, the initial one, and all are reachable.
#[derive(Debug, Clone)]
pub(crate) struct CoverProblem {
    /// For each state, those that some input sequence tells from it.
    pub(crate) apart: Vec<BitSet>,
    /// For each state, a number that it shares with the states that give the same outputs.
    pub(crate) looks: Vec<usize>,
    /// For each look, those that give another output on some word.
    pub(crate) clashes: Vec<BitSet>,
    /// Only some words. A bound found for these holds for all, but a cover may not be closed.
    pub(crate) letters: Vec<Letter>,
}

/// Nodes with a successor or none for each letter, each standing for a state.
#[derive(Debug, Clone)]
pub(super) struct Successors {
    pub(super) states: Vec<usize>,
    pub(super) successors: Vec<Vec<Option<usize>>>,
}

impl Step {
    pub(crate) fn target(self, from: usize) -> Option<usize> {
        match self {
            Self::Free => None,
            Self::To(next) => Some(next as usize),
            Self::Hold => Some(from),
        }
    }
}

impl CoverProblem {
    pub(crate) fn len(&self) -> usize {
        self.apart.len()
    }

    fn successors(&self, state: usize) -> impl Iterator<Item = Option<usize>> + '_ {
        self.letters.iter().map(move |letter| letter[state].target(state))
    }

    /// A node for each state.
    pub(super) fn graph(&self) -> Successors {
        let successors = (0..self.len()).map(|state| self.successors(state).collect());
        Successors { states: (0..self.len()).collect(), successors: successors.collect() }
    }

    /// A node for each path, if there are few. In such a forest a run reaches each node in one way,
    /// so classes gain nothing by overlapping and the best partition is the best cover.
    pub(super) fn forest(&self) -> Option<Successors> {
        let mut forest = Successors { states: Vec::new(), successors: Vec::new() };
        let mut seen = vec![false; self.len()];
        while let Some(root) = seen.iter().position(|&seen| !seen) {
            forest.states.push(root);
            while let Some(&state) = forest.states.get(forest.successors.len()) {
                seen[state] = true;
                let mut grow = |next: usize| {
                    forest.states.push(next);
                    forest.states.len() - 1
                };
                let children = self.successors(state).map(|next| next.map(&mut grow)).collect();
                forest.successors.push(children);
                if forest.states.len() > 4 * self.len() {
                    return None;
                }
            }
        }
        Some(forest)
    }
}
