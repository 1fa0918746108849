//! Sequences of input words as a tree. A sequence that another begins with needs no case of its own.

use rustc_hash::FxHashMap;

use crate::model::Exhausted;

/// A sequence in a [`Plan`].
pub(super) type Sequence = usize;

/// The empty sequence.
pub(super) const START: Sequence = 0;

/// Sequences of letters, which are indices into some list of words.
#[derive(Debug, Clone)]
pub(super) struct Plan {
    ends: Vec<LastLetter>,
    longer: FxHashMap<(Sequence, usize), Sequence>,
    /// In all cases together.
    steps: usize,
    most_steps: usize,
}

/// The last letter of a sequence.
#[derive(Debug, Clone, Copy)]
struct LastLetter {
    before: Sequence,
    letter: usize,
    length: usize,
    is_leaf: bool,
}

impl Plan {
    pub(super) fn new(most_steps: usize) -> Self {
        let start = LastLetter { before: START, letter: 0, length: 0, is_leaf: true };
        Self { ends: vec![start], longer: FxHashMap::default(), steps: 0, most_steps }
    }

    /// The steps that can still be added.
    pub(super) fn room(&self) -> usize {
        self.most_steps - self.steps
    }

    /// Adds a sequence one letter longer, unless the cases would then have too many steps.
    pub(super) fn then(&mut self, before: Sequence, letter: usize) -> Result<Sequence, Exhausted> {
        if let Some(&known) = self.longer.get(&(before, letter)) {
            return Ok(known);
        }
        let length = self.ends[before].length + 1;
        let added = if self.ends[before].is_leaf { 1 } else { length };
        if added > self.room() {
            return Err(Exhausted::default());
        }
        self.steps += added;
        self.ends[before].is_leaf = false;
        self.longer.insert((before, letter), self.ends.len());
        self.ends.push(LastLetter { before, letter, length, is_leaf: true });
        Ok(self.ends.len() - 1)
    }

    pub(super) fn extend(
        &mut self,
        before: Sequence,
        letters: impl IntoIterator<Item = usize>,
    ) -> Result<Sequence, Exhausted> {
        letters.into_iter().try_fold(before, |sequence, letter| self.then(sequence, letter))
    }

    /// The sequences that no other begins with, in the order in which they were made.
    pub(super) fn cases(&self) -> Vec<Vec<usize>> {
        let case = |mut end: LastLetter| {
            let mut letters = vec![0; end.length];
            while end.length > 0 {
                letters[end.length - 1] = end.letter;
                end = self.ends[end.before];
            }
            letters
        };
        self.ends[1..].iter().copied().filter(|end| end.is_leaf).map(case).collect()
    }
}
