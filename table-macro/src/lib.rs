//! Compiles a state table, kept in a spreadsheet, into an exhaustive `no_std` automaton.
//!
//! See [`table!`]. The command `tabletool check` finds the same faults without a compiler.

mod arguments;
mod literal;

use std::path::PathBuf;

use proc_macro::{Group, Literal, Span, TokenStream, TokenTree};

use crate::arguments::{Arguments, Mistake};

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
    let Arguments { path, call, mistakes } = match arguments::parse(input) {
        Ok(arguments) => arguments,
        Err(mistake) => return reported(&mistake),
    };
    if !mistakes.is_empty() {
        return with_mistakes(tokens(&call.refuse(&path, &[])), &mistakes);
    }
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let folder = folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
    tokens(&call.expand(&folder, &path))
}

fn tokens(source: &str) -> TokenStream {
    source.parse().unwrap_or_else(|error| {
        let message = format!("internal error: {error}; please report this with the table");
        reported(&Mistake { span: Span::call_site(), message })
    })
}

/// Puts the errors inside the stand-in module, where they silence those of its users.
fn with_mistakes(module: TokenStream, mistakes: &[Mistake]) -> TokenStream {
    let mut tokens: Vec<TokenTree> = module.into_iter().collect();
    if let Some(TokenTree::Group(body)) = tokens.last_mut() {
        let items = mistakes.iter().map(reported).chain([body.stream()]);
        *body = Group::new(body.delimiter(), items.collect());
    }
    tokens.into_iter().collect()
}

/// A `compile_error!` that points at the mistake.
fn reported(mistake: &Mistake) -> TokenStream {
    let source = format!("::core::compile_error! {{ {} }}", Literal::string(&mistake.message));
    let placed = |mut token: TokenTree| {
        token.set_span(mistake.span);
        token
    };
    source.parse::<TokenStream>().into_iter().flatten().map(placed).collect()
}
