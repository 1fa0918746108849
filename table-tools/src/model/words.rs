//! Symbolic sets of input words.

use std::sync::Arc;

use super::{Alphabet, Budget, Cube, Exhausted, Value, split};

/// A union of cubes, which may overlap. Cheap to clone.
///
/// `==` compares how two sets are written, not which words they hold.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WordSet(Arc<Vec<Cube>>);

impl WordSet {
    pub(crate) fn all() -> Self {
        Cube::all().into()
    }

    pub(crate) fn cubes(&self) -> &[Cube] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The same for clones of one set: a key for caches. Cells with one text share their set.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub(crate) fn contains(&self, word: &[Value]) -> bool {
        self.0.iter().any(|cube| cube.contains(word))
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        self.0.iter().any(|ours| other.0.iter().any(|theirs| ours.intersects(theirs)))
    }

    pub(crate) fn intersection(
        &self,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut cubes = Vec::new();
        for ours in self.cubes() {
            for theirs in other.cubes() {
                budget.spend(ours.size() + theirs.size())?;
                cubes.extend(ours.intersection(theirs));
            }
        }
        Ok(cubes.into_iter().collect())
    }

    pub(crate) fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        sets.into_iter().flat_map(Self::cubes).cloned().collect()
    }

    /// The words that are in none of `others`. What is left of one cube comes as disjoint cubes.
    pub(crate) fn minus(
        &self,
        others: &[&Self],
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let others: Vec<&Cube> = others.iter().flat_map(|set| set.cubes()).collect();
        let mut rest = Vec::new();
        for cube in self.cubes() {
            rest.append(&mut split::uncovered(cube, &others, alphabet, budget)?);
        }
        Ok(rest.into_iter().collect())
    }

    /// Some words that are in none of `others`, if there are any. Far cheaper than [`Self::minus`].
    pub(crate) fn example_outside(
        &self,
        others: &[&Self],
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Option<Cube>, Exhausted> {
        let others: Vec<&Cube> = others.iter().flat_map(|set| set.cubes()).collect();
        for cube in self.cubes() {
            if let Some(example) = split::first_uncovered(cube, &others, alphabet, budget)? {
                return Ok(Some(example));
            }
        }
        Ok(None)
    }
}

impl From<Cube> for WordSet {
    fn from(cube: Cube) -> Self {
        Self(Arc::new(vec![cube]))
    }
}

impl FromIterator<Cube> for WordSet {
    fn from_iter<I: IntoIterator<Item = Cube>>(cubes: I) -> Self {
        Self(Arc::new(cubes.into_iter().collect()))
    }
}
