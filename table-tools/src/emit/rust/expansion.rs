//! What `table!` puts around a module: findings as the compiler's diagnostics, and ties to the files.

use std::collections::BTreeSet;

use super::code::{Code, emit};
use super::names::Named;
use super::{Style, module_name, write_enums, write_module};
use crate::load::Design;
use crate::model::StateTable;
use crate::read::Sources;
use crate::system::System;

/// The items that a module can have whatever its table names.
const ITEMS: [&str; 14] = [
    "FINGERPRINT",
    "Forbidden",
    "Input",
    "InvalidValue",
    "Machine",
    "Output",
    "Parent",
    "State",
    "Timers",
    "forbidden",
    "initial_output",
    "output",
    "reenter",
    "transition",
];

/// The module for a sound table.
pub(crate) fn module(
    system: &System,
    sources: &Sources,
    style: &Style,
    warnings: &[String],
) -> String {
    let mut code = Code::default();
    write_module(&mut code, system, sources, style, |_| {});
    write_warnings(&mut code, warnings);
    write_tracking(&mut code, sources);
    code.close();
    code.finish()
}

/// What stands in for the module of a faulty table, so that the caller gets no errors of its own.
pub(crate) struct StandIn<'a> {
    pub(crate) name: &'a str,
    /// What could be read.
    pub(crate) design: Option<&'a Design>,
    /// The table, if its faults have cost it no state, event or action.
    pub(crate) whole: Option<&'a StateTable>,
}

impl StandIn<'_> {
    /// The compiler reports no unresolved path into a module that has a `compile_error!`. Glob
    /// imports still need something to find: imports that fail in silence, and for `use Event::*`
    /// the enum itself.
    pub(crate) fn with(&self, style: &Style, errors: &[String], warnings: &[String]) -> String {
        let mut code = Code::default();
        emit!(code, "/// A faulty table.\npub mod {} {{", module_name(self.name));
        for error in errors {
            emit!(code, "::core::compile_error!({error:?});");
        }
        write_warnings(&mut code, warnings);
        let mut missing: BTreeSet<String> =
            ITEMS.into_iter().chain(["Action", "Event"]).map(str::to_owned).collect();
        if let Some(design) = self.design {
            missing.extend(design.included.iter().map(|part| module_name(&part.name)));
            missing.extend(design.draft.iter().flat_map(|draft| signal_types(&Named::new(draft))));
        }
        if let Some(named) = self.whole.map(Named::new) {
            style.import_derives(&mut code);
            write_enums(&mut code, style, &named, None);
            let parent = (!named.parents.is_empty()).then_some("Parent");
            let own = signal_types(&named);
            for name in
                own.iter().map(String::as_str).chain(["State", "InvalidValue"]).chain(parent)
            {
                missing.remove(name);
            }
        }
        emit!(code, "pub use self::FAULTY_TABLE::{{{}}};", Vec::from_iter(missing).join(", "));
        code.close();
        code.finish()
    }
}

fn signal_types(named: &Named) -> Vec<String> {
    named.signals().filter_map(|field| field.rust.generated()).map(str::to_owned).collect()
}

/// Using a deprecated constant is the only warning that a macro can raise on stable Rust. It stays
/// a warning under `-D warnings`, since a table that passes `check` must compile.
fn write_warnings(code: &mut Code, warnings: &[String]) {
    for warning in warnings {
        emit!(
            code,
            "#[warn(warnings)]
            const _: () = {{
                #[deprecated(note = {warning:?})]
                const TABLE_WARNING: () = ();
                TABLE_WARNING
            }};"
        );
    }
}

/// `include_bytes!` makes Cargo watch a file, but only by its date. The test catches a file that
/// was replaced by an older one.
fn write_tracking(code: &mut Code, sources: &Sources) {
    let paths = sources.files().iter().filter_map(|file| file.path.as_ref()?.to_str());
    code.line("const FILES_READ: &[(&str, &[u8])] = &[");
    for path in paths {
        emit!(code, "({path:?}, ::core::include_bytes!({path:?})),");
    }
    code.lines(
        r#"];

        #[cfg(all(test, not(miri)))]
        #[test]
        fn is_compiled_from_the_current_table() {
            extern crate std;
            for (path, compiled) in FILES_READ {
                match std::fs::read(path) {
                    Ok(current) => ::core::assert!(
                        current == *compiled,
                        "{path} is not the file that was compiled, but its date is older, \
                         so Cargo did not notice; save or touch it, and build again"
                    ),
                    Err(error) => std::eprintln!("{path} cannot be compared here: {error}"),
                }
            }
        }"#,
    );
}
