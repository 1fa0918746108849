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
mod export;
mod generate;
#[cfg(feature = "cli")]
mod minimize;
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
pub use annotate::*;
pub use check::*;
#[cfg(feature = "cli")]
pub use derive::*;
#[cfg(feature = "cli")]
pub use diff::*;
#[cfg(feature = "cli")]
pub use export::*;
pub use generate::*;
#[cfg(feature = "cli")]
pub use minimize::*;
#[cfg(feature = "cli")]
pub use run::*;
#[cfg(feature = "cli")]
pub use starter::*;
#[cfg(feature = "cli")]
pub use suite::*;
pub use table::*;
#[cfg(feature = "cli")]
pub use verify::*;
