//! Symbolic sets of input words.

use std::sync::Arc;

use super::{Alphabet, Budget, Cube, Exhausted, Value, split};

/// A union of cubes, which may overlap and of which each holds a word. Cheap to clone.
///
/// `==` compares how two sets are written, not which words they hold.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WordSet(Arc<(Vec<Cube>, Option<Box<Wording>>)>);

/// How its author wrote a set that has terms or arithmetic, for diagrams and comments.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Wording {
    /// What the cells of the event and of the input columns allow.
    pub(crate) columns: Cube,
    /// The rest, as one condition.
    pub(crate) guard: String,
}

impl WordSet {
    pub(crate) fn all() -> Self {
        Cube::all().into()
    }

    pub(crate) fn cubes(&self) -> &[Cube] {
        &self.0.0
    }

    /// Only a set that is still as its cells gave it has one.
    pub(crate) fn wording(&self) -> Option<&Wording> {
        self.0.1.as_deref()
    }

    pub(crate) fn worded(&self, wording: Wording) -> Self {
        Self(Arc::new((self.cubes().to_vec(), Some(wording.into()))))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cubes().is_empty()
    }

    /// The same for clones of one set: a key for caches. Cells with one text share their set.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// The word must be [`Alphabet::completed`].
    pub(crate) fn contains(&self, word: &[Value]) -> bool {
        self.cubes().iter().any(|cube| cube.contains(word))
    }

    /// Some words that are in both sets, if there are any and the work suffices to show it.
    pub(crate) fn example_shared(&self, other: &Self, alphabet: &Alphabet) -> Option<Cube> {
        let mut budget = Budget::for_rules(0);
        let pairs =
            self.cubes().iter().flat_map(|ours| other.cubes().iter().map(move |it| (ours, it)));
        let mut shared = pairs.filter_map(|(ours, theirs)| ours.intersection(theirs));
        shared.find(|cube| alphabet.is_possible(cube, &mut budget) == Ok(true))
    }

    pub(crate) fn intersection(
        &self,
        other: &Self,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut cubes = Vec::new();
        for ours in self.cubes() {
            for theirs in other.cubes() {
                budget.spend(ours.size() + theirs.size())?;
                match ours.intersection(theirs) {
                    Some(both) if alphabet.is_possible(&both, budget)? => cubes.push(both),
                    _ => {}
                }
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
        Self::from_iter([cube])
    }
}

impl FromIterator<Cube> for WordSet {
    fn from_iter<I: IntoIterator<Item = Cube>>(cubes: I) -> Self {
        Self(Arc::new((cubes.into_iter().collect(), None)))
    }
}
