//! A machine as Rust, tables, diagrams and other tools' input.

#[cfg(feature = "cli")]
pub(crate) mod aiger;
#[cfg(feature = "cli")]
pub(crate) mod c;
#[cfg(feature = "cli")]
pub(crate) mod certificate;
#[cfg(feature = "cli")]
pub(crate) mod diagram;
#[cfg(feature = "cli")]
pub(crate) mod equations;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod lustre;
#[cfg(feature = "cli")]
pub(crate) mod plc;
#[cfg(feature = "cli")]
mod printer;
pub(crate) mod rust;
#[cfg(feature = "cli")]
pub(crate) mod smv;
#[cfg(feature = "cli")]
pub(crate) mod table;
#[cfg(feature = "cli")]
pub(crate) mod uppaal;
