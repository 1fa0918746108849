//! Variables, and the actions that assign to them.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Expr, ParentId, Place};

/// What one of a table's variables keeps.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Storage {
    /// What actions assign to a signal that is declared `var`.
    Declared,
    /// What actions assign to the output with this index.
    Held(usize),
    /// What `previous` or `for` needs to know of earlier steps: this, of the word that a step reads.
    History(Expr<usize>),
}

/// `count := count + 1`. Two are equal if they do the same, wherever they stand.
#[derive(Debug, Clone)]
pub(crate) struct Assignment {
    /// An index into the table's variables.
    pub(crate) variable: usize,
    /// Over the alphabet. It may lie outside the variable's range.
    pub(crate) value: Expr<usize>,
    /// As a cell would have it, with the values of parameters and terms filled in.
    pub(crate) text: String,
    pub(crate) place: Place,
}

impl Assignment {
    fn key(&self) -> (usize, &Expr<usize>) {
        (self.variable, &self.value)
    }
}

impl PartialEq for Assignment {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Assignment {}

impl Hash for Assignment {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// Assignments in the order in which they run. Cheap to clone, and one word when empty.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Assignments(Option<Arc<Vec<Assignment>>>);

impl std::ops::Deref for Assignments {
    type Target = [Assignment];

    fn deref(&self) -> &[Assignment] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }
}

impl FromIterator<Assignment> for Assignments {
    fn from_iter<I: IntoIterator<Item = Assignment>>(assignments: I) -> Self {
        Self(Some(Vec::from_iter(assignments)).filter(|it| !it.is_empty()).map(Arc::new))
    }
}

/// What entering or leaving a state does.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Actions {
    /// Indices into the names of the output `Action`.
    pub(crate) named: Vec<u32>,
    pub(crate) assignments: Assignments,
}

/// A state's entry and exit actions.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Boundary {
    pub(crate) entry: Actions,
    pub(crate) exit: Actions,
}

impl Boundary {
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// The outermost state that `reenter` leaves and enters again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Reentry {
    State,
    Parent(ParentId),
}

/// What a rule does besides moving and giving outputs.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Update {
    /// Its own, without those of the states that it leaves and enters.
    pub(crate) assignments: Assignments,
    /// Only where that runs an entry or exit action.
    pub(crate) reentry: Option<Reentry>,
}
