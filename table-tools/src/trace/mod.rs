//! Traces as tables: the one format of simulations, counterexamples, differences and test suites.

mod cell;
mod column;
mod coverage;
mod header;
mod script;
mod typed;
mod words;
mod write;

pub(crate) use column::Column;
pub(crate) use coverage::Coverage;
pub(crate) use script::{Case, Mismatch, Script, TraceError};
pub(crate) use typed::typed_word;
pub(crate) use words::WordNames;
pub(crate) use write::{TraceColumns, cell_text, csv, csv_row, rows};
