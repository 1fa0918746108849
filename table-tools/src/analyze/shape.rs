//! How a state's sets of words lie to one another. The states of a matrix all have one shape, so it
//! is worked out once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::model::{Alphabet, Budget, Cube, Exhausted, WordSet, earlier_overlaps};

/// How many sets the remembered shapes may have in all.
const REMEMBERED: usize = 200_000;

/// Facts about sets of words in order of precedence.
pub(super) struct Shape {
    /// The pairs that share a word, the earlier first.
    pub(super) overlaps: Vec<(usize, usize)>,
    /// For each set, whether the earlier ones leave it any word.
    pub(super) fires: Vec<bool>,
    /// Some words that are in no set.
    pub(super) uncovered: Option<Cube>,
}

/// The shapes so far. The sets must outlive this, since they are known by their addresses.
#[derive(Default)]
pub(super) struct Shapes {
    known: FxHashMap<Vec<usize>, Rc<Shape>>,
    size: usize,
}

impl Shapes {
    pub(super) fn of(
        &mut self,
        sets: &[&WordSet],
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Rc<Shape>, Exhausted> {
        let key: Vec<usize> = sets.iter().map(|set| set.identity()).collect();
        if let Some(shape) = self.known.get(&key) {
            return Ok(Rc::clone(shape));
        }
        let (mut overlaps, mut fires) = (Vec::new(), Vec::with_capacity(sets.len()));
        for (index, earlier) in earlier_overlaps(sets, alphabet, budget)?.into_iter().enumerate() {
            overlaps.extend(earlier.iter().map(|&first| (first, index)));
            let earlier: Vec<&WordSet> = earlier.into_iter().map(|first| sets[first]).collect();
            fires.push(if earlier.is_empty() {
                !sets[index].is_empty()
            } else {
                sets[index].example_outside(&earlier, alphabet, budget)?.is_some()
            });
        }
        overlaps.sort_unstable();
        let uncovered = WordSet::all().example_outside(sets, alphabet, budget)?;
        let shape = Rc::new(Shape { overlaps, fires, uncovered });
        self.size += key.len();
        if self.size <= REMEMBERED {
            self.known.insert(key, Rc::clone(&shape));
        }
        Ok(shape)
    }
}
