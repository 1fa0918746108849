//! Compiles a state table, kept in a spreadsheet, into an exhaustive `no_std` automaton.
//!
//! See [`table!`]. The command `tabletool check` finds the same faults without a compiler.

mod arguments;

use std::path::PathBuf;

use proc_macro::TokenStream;
use syn::Error;

use crate::arguments::Arguments;

/// Makes a module from a table: an enum of its states, structs of its signals, and a `Machine`.
///
/// With this in `examples/door.csv`, a path that starts at the calling crate's `Cargo.toml`:
///
/// ```text
#[doc = include_str!("../examples/door.csv")]
/// ```
///
/// ```
/// table_macro::table!("examples/door.csv");
///
/// let mut machine = door::Machine::new();
/// let output = machine.step(door::Input { push: true, ..Default::default() });
/// assert!(output.bell);
/// assert_eq!(machine.state(), door::State::Open);
/// ```
///
/// The code is `no_std`, needs no other crate, and has no `unsafe`, allocation or panic. Every error
/// that `tabletool check` finds is a compile error that names sheet and cell, and every warning is
/// a warning. Saving any file that was read rebuilds the crate.
///
/// # Arguments
///
/// ```
/// table_macro::table!("examples/door.csv", name = gate, initial = Locked, step = match);
///
/// assert_eq!(gate::State::INITIAL.name(), "Locked");
/// ```
///
/// | Argument | Means |
/// |---|---|
/// | `otherwise = stay`, `cycle = "100 ms"`, … | A setting, with `_` for `-`. It overrides the file's. |
/// | `hold = 5`, `param(hold = 5)` | A parameter's value. |
/// | `derive(serde::Serialize)` | Further derives, for the states, the signals and the machine. |
/// | `allow(dead_end)`, `deny(warnings)` | Silences one kind of warning; makes the rest errors. |
/// | `step = lookup`, `step = match` | Keeps `step` to tables of bytes, or to no tables. |
///
/// # The module
///
/// | Item | Is |
/// |---|---|
/// | `State` | An enum with `ALL`, `INITIAL`, `name()`, `index()`, `from_index()`, `Display` and `FromStr`. |
/// | `Input`, `Output` | A field for each signal; `word()` and `from_word()` where the words fit a `u64`. |
/// | `transition`, `output`, `forbidden` | The table as exhaustive `match`es in `const fn`s. |
/// | `Machine` | `new()`, `at(state)`, `state()`, `step(input)`, `try_step(input)` and `reset()`. |
/// | `FINGERPRINT` | A hash of behaviour and state numbering, to keep beside a stored state. |
///
/// `cargo doc` shows the module with the table's own notes. `docs/rust.md` in the repository covers
/// events, timers, nested states, systems and the rules for names.
///
/// # Features
///
/// `workbook` reads xlsx, xls and ods, `code-pages` reads text that is not Unicode, and `verify`
/// proves requirements. All are on by default; a table that needs one that is off gets an error.
#[proc_macro]
pub fn table(input: TokenStream) -> TokenStream {
    let Arguments { path, call, errors } = match arguments::parse(input.into()) {
        Ok(arguments) => arguments,
        Err(error) => return error.into_compile_error().into(),
    };
    if !errors.is_empty() {
        return call.stand_in(&path, errors.iter().map(Error::to_compile_error).collect()).into();
    }
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let folder = folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
    call.expand(&folder, &path).into()
}
