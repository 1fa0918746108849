//! The nouns that every stage shares: signals, sets of words, state tables, places and findings.
//!
//! Nothing here imports another stage.

mod budget;
mod comparison;
mod cube;
mod describe;
mod duration;
mod error;
mod finding;
pub(crate) mod limits;
pub(crate) mod name;
mod overlap;
mod place;
mod reduce;
mod signal;
mod split;
mod state_table;
mod values;
mod words;

pub(crate) use budget::{Budget, Exhausted};
pub(crate) use comparison::Comparison;
pub(crate) use cube::Cube;
pub(crate) use duration::Duration;
pub use error::Error;
pub(crate) use finding::{Code, Gap};
pub use finding::{Finding, Severity};
pub(crate) use overlap::overlaps;
pub(crate) use place::{Place, Places, SheetId, column_letters, column_number};
pub(crate) use signal::{
    ACTION, Alphabet, Domain, EVENT, OutputSignal, OutputWord, Signal, Timing,
};
pub(crate) use split::{Branch, branches};
pub(crate) use state_table::{
    Kind, Parent, ParentId, State, StateId, StateTable, Timer, Transition,
};
pub(crate) use values::{Value, ValueSet};
pub(crate) use words::WordSet;

#[cfg(test)]
mod tests;
