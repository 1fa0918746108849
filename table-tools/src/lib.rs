//! Check, minimize, prove, draw and compile state tables kept in spreadsheets.
//!
//! [`Table`] is the way in: open a file, then ask it what `tabletool` would be asked.

mod analyze;
mod command;
#[cfg(feature = "cli")]
mod compare;
mod decision;
mod emit;
mod load;
mod minimize;
mod model;
mod read;
mod report;
mod sheet;
mod system;
#[cfg(feature = "cli")]
mod trace;
#[cfg(feature = "verify")]
mod verify;

pub use command::*;
pub use model::{Error, Finding, Severity};
