//! A `Spec` to an [`Automaton`]: merging, conflicts, gaps and completion.

mod automaton;

pub(crate) use automaton::Automaton;

use crate::model::{StateId, StateTable};

/// The method's stages before merging.
#[derive(Debug, Clone)]
pub(crate) struct Derivation {
    /// A state for each name and each unnamed row. Overlapping transitions are cells that hold
    /// several states; `otherwise` is not applied.
    pub(crate) primitive: StateTable,
    /// For each primitive state, the state of the merged table that it became.
    pub(crate) merged_into: Vec<StateId>,
}
