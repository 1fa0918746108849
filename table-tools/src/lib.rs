//! Check, minimize, prove, draw and compile state tables kept in spreadsheets.
//!
//! [`Table`] is the way in: open a file, then ask it what `tabletool` would be asked.
//!
//! ```
//! use table_tools::{Options, Table};
//!
//! let text = "State,Event,Next\nShut,coin,Free\nFree,push,Shut\n";
//! let report = Table::from_bytes("gate.csv", text, &Options::new())?.check()?;
//! assert_eq!(report.findings()[0].code(), "gap");
//!
//! let completed = Table::from_bytes("gate.csv", text, &Options::new().set("otherwise", "stay"))?;
//! assert_eq!(completed.check()?.states(), Some(2));
//! # Ok::<(), table_tools::Error>(())
//! ```
//!
//! Without the default feature `cli`, only opening and checking remain. `workbook`, `code-pages` and
//! `verify` add spreadsheets, legacy encodings and proofs to that.

// The model carries more than the macro reads. With `cli`, all of it must be in use.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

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
