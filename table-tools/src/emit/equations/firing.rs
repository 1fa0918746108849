//! The words on which some transitions of a state fire, in the shortest form that is at hand.
//!
//! What earlier transitions leave can have exponentially many parts. Each subtraction gets a small
//! budget, and where that runs out the transition is kept as "these words, but for those".

use crate::model::{Alphabet, Budget, Exhausted, StateId, StateTable, WordSet, earlier_overlaps};

/// Steps of work for one subtraction, and further steps for each cube that it takes away.
const EFFORT: u64 = 10_000;
const EFFORT_PER_CUBE: u64 = 300;

/// Which transitions of one state take words from which later ones.
pub(crate) struct Priorities<'a> {
    alphabet: &'a Alphabet,
    written: Vec<&'a WordSet>,
    /// For each transition, the earlier ones that share a word with it.
    earlier: Vec<Vec<usize>>,
}

/// A set of words: those of `exact`, and those of each of `rests`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Firing {
    pub(crate) exact: WordSet,
    pub(crate) rests: Vec<Rest>,
}

/// The words as written, but for those that earlier transitions have taken.
#[derive(Debug, Clone)]
pub(crate) struct Rest {
    pub(crate) written: WordSet,
    pub(crate) taken: WordSet,
}

impl<'a> Priorities<'a> {
    pub(crate) fn of(
        table: &'a StateTable,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let written: Vec<&WordSet> =
            table.state(state).transitions.iter().map(|it| &it.words).collect();
        let earlier = earlier_overlaps(&written, &table.alphabet, budget)?;
        Ok(Self { alphabet: &table.alphabet, written, earlier })
    }

    /// Lets a transition keep its words as written.
    pub(crate) fn exempt(&mut self, transition: usize) {
        self.earlier[transition].clear();
    }

    /// The earlier transitions outside a sorted group that take words from it.
    pub(crate) fn rivals(&self, group: &[usize]) -> impl Iterator<Item = usize> {
        let earlier = group.iter().flat_map(|&index| &self.earlier[index]).copied();
        earlier.filter(|index| group.binary_search(index).is_err())
    }

    /// The words on which one of these transitions fires. `group` is sorted. Its members take
    /// nothing from each other, as it does not matter which of them fires.
    pub(crate) fn firing(&self, group: &[usize]) -> Firing {
        let (mut exact, mut rests) = (Vec::new(), Vec::new());
        for &index in group {
            let others = self.earlier[index].iter().filter(|it| group.binary_search(it).is_err());
            let written = self.written[index].clone();
            let rest = Rest { written, taken: WordSet::union(others.map(|&it| self.written[it])) };
            match self.spelt_out(&rest) {
                Some(words) => exact.push(words),
                None => rests.push(rest),
            }
        }
        Firing { exact: WordSet::union(&exact).reduced(self.alphabet), rests }
    }

    /// `None` where that is longer than the rest itself.
    fn spelt_out(&self, Rest { written, taken }: &Rest) -> Option<WordSet> {
        if taken.is_empty() {
            return Some(written.clone());
        }
        let mut budget = Budget::new(EFFORT + EFFORT_PER_CUBE * taken.cubes().len() as u64);
        let words =
            written.minus(&[taken], self.alphabet, &mut budget).ok()?.reduced(self.alphabet);
        (words.cubes().len() <= written.cubes().len() + taken.cubes().len()).then_some(words)
    }
}
