//! Traces as tables: the one format of simulations, counterexamples, differences and test suites.

mod column;
mod write;

pub(crate) use write::{Layout, csv, csv_row, rows};
