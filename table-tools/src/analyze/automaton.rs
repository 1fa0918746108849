//! A state table that is known to be complete.

use std::sync::Arc;

use crate::model::{Error, Kind, StateTable, Transition, WordSet};

/// A table in which every state has a transition for every word, so no generator can be handed an
/// unchecked one. Cheap to clone.
#[derive(Debug, Clone)]
pub(crate) struct Automaton(pub(super) Arc<StateTable>);

impl Automaton {
    /// Checks a table that the tool itself has made, such as a minimized one.
    pub(crate) fn checked(table: StateTable) -> Result<Self, Error> {
        let mut budget = table.budget();
        for (id, state) in table.state_ids().zip(&table.states) {
            let written: Vec<&WordSet> =
                state.transitions.iter().map(|transition| &transition.words).collect();
            let sound = |transition: &Transition| {
                transition.next.index() < table.states.len()
                    && (transition.kind == Kind::Goto || transition.next == id)
            };
            let gap = WordSet::all().example_outside(&written, &table.alphabet, &mut budget)?;
            if gap.is_some() || !state.transitions.iter().all(sound) {
                return Err(Error::new(format!(
                    "internal error: the derived state \"{}\" is incomplete; please report this with the table",
                    state.name
                )));
            }
        }
        Ok(Self(Arc::new(table)))
    }

    /// A wrong copy, for a test suite to expose. It stays complete, as a state's last rule takes
    /// whatever the others leave.
    #[cfg(feature = "cli")]
    pub(crate) fn mutated(&self, change: impl FnOnce(&mut StateTable)) -> Self {
        let mut table = StateTable::clone(self);
        change(&mut table);
        Self(Arc::new(table))
    }

    /// Whether both are clones of one automaton, as the instances of one table are.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::ops::Deref for Automaton {
    type Target = StateTable;

    fn deref(&self) -> &StateTable {
        &self.0
    }
}
