//! The nouns that every stage shares: signals, sets of words, state tables, places and findings.
//!
//! Nothing here imports another stage.

mod action;
mod alphabet;
mod boxes;
mod budget;
mod circuit;
mod comparison;
mod cube;
mod describe;
mod duration;
mod error;
mod expr;
mod finding;
pub(crate) mod limits;
pub(crate) mod name;
mod notation;
mod overlap;
mod place;
mod program;
mod reduce;
mod signal;
mod solver;
mod split;
mod state_table;
mod values;
mod words;

pub(crate) use action::{Actions, Assignment, Assignments, Boundary, Reentry, Storage, Update};
pub(crate) use alphabet::Alphabet;
pub(crate) use budget::{Budget, Exhausted};
pub(crate) use circuit::Circuit;
pub(crate) use comparison::Comparison;
pub(crate) use cube::{Cube, Literal};
pub(crate) use duration::Duration;
pub use error::Error;
pub(crate) use expr::{Condition, Expr, NormalForm, Operator, Predicate, Variable, signed_bits};
pub(crate) use finding::{Code, Gap};
pub use finding::{Finding, Severity};
pub(crate) use notation::{Decimal, Notation};
pub(crate) use overlap::{earlier_overlaps, overlaps};
pub(crate) use place::{Place, Places, SheetId, column_letters, column_number};
pub(crate) use program::{Assigned, Command, Overflow, Program, Register};
pub(crate) use signal::{ACTION, Domain, EVENT, OutputSignal, OutputWord, Signal, Timing};
pub(crate) use solver::Solver;
pub(crate) use split::{Branch, branches};
pub(crate) use state_table::{
    Kind, Parent, ParentId, State, StateId, StateTable, Timer, Transition,
};
pub(crate) use values::{Value, ValueSet};
pub(crate) use words::{WordSet, Wording};

#[cfg(test)]
mod tests;
