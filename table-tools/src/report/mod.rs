//! Findings and traces for people and for programs.

mod columns;
mod excerpt;
#[cfg(feature = "cli")]
pub(crate) mod github;
#[cfg(feature = "cli")]
pub(crate) mod json;
mod places;
mod text;
#[cfg(feature = "verify")]
mod trace;

#[cfg(feature = "verify")]
pub(crate) use columns::aligned;
#[cfg(feature = "cli")]
pub(crate) use columns::clipped;
pub(crate) use columns::{counted, harmless};
pub(crate) use places::places_text;
#[cfg(feature = "cli")]
pub(crate) use text::Message;
pub(crate) use text::{Style, finding_text, findings_text};
#[cfg(feature = "verify")]
pub(crate) use trace::TraceText;
#[cfg(feature = "cli")]
pub(crate) use trace::fired_text;
#[cfg(feature = "verify")]
pub(crate) use {excerpt::is_clipped, places::cells_text};
