//! The library's public face: a [`Table`], and a file for each thing that can be asked of it.

#[cfg(feature = "cli")]
mod annotate;
mod check;
#[cfg(feature = "cli")]
mod derive;
#[cfg(feature = "cli")]
mod diagram;
#[cfg(feature = "cli")]
mod diff;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod export;
mod generate;
#[cfg(feature = "cli")]
mod minimize;
#[cfg(feature = "cli")]
mod models;
mod proofs;
#[cfg(feature = "cli")]
mod run;
#[cfg(feature = "cli")]
mod starter;
#[cfg(feature = "cli")]
mod suite;
mod table;
#[cfg(feature = "cli")]
mod verify;

#[cfg(feature = "cli")]
use self::check::Built;
pub use self::{
    check::{Failure, Report},
    generate::MacroCall,
    table::{Options, Table},
};
#[cfg(feature = "cli")]
pub use self::{
    derive::Stages,
    diff::Diff,
    explain::Explanation,
    export::{Export, ExportFormat},
    minimize::Minimized,
    run::{Run, Simulator},
    suite::{Suite, TestMethod},
    verify::{Verification, VerifyOptions},
};
