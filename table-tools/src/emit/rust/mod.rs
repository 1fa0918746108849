//! A machine as a Rust module: `no_std`, with no other crate, no `unsafe` and no panic.
//!
//! `names` and `system_names` choose the identifiers, and `module` puts the items together with
//! `quote!`. `expansion` hands those tokens to the macro, and `export` prints them as a file.

mod arithmetic;
mod clashes;
mod docs;
pub(crate) mod expansion;
#[cfg(feature = "cli")]
mod export;
mod fingerprint;
mod identifier;
mod lookup;
mod machine;
mod memory;
mod module;
mod names;
mod options;
mod patterns;
mod rules;
mod signal_type;
mod states;
mod stored;
mod system;
mod system_names;
mod table;
mod types;
mod wiring;
mod words;

pub(crate) use clashes::name_clashes_in;
#[cfg(feature = "cli")]
pub(crate) use export::export;
pub(crate) use options::{CodegenOptions, StepStrategy};
// Other targets have the same words in their names and comments, and C the same fingerprint.
#[cfg(feature = "cli")]
pub(crate) use {
    docs::{file_name, one_line},
    fingerprint::fingerprint_of,
    identifier::snake_case,
    rules::describe,
};
