//! What `table!` puts around a module: findings as the compiler's diagnostics, and ties to the files.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::identifier::Identifier;
use super::module::{module, module_name};
use super::names::TableNames;
use super::options::CodegenOptions;
use super::table::value_types;
use crate::load::Design;
use crate::model::StateTable;
use crate::read::Sources;
use crate::system::System;

/// The items that a module can have whatever its table names.
const ITEMS: &str = "\
    Action Event FINGERPRINT Forbidden Input InvalidValue Machine Output Parent State Timers Variables \
    forbidden initial_output output reenter transition";

/// The module for a table without errors.
pub(crate) fn expand(
    system: &System,
    sources: &Sources,
    options: &CodegenOptions,
    warnings: &[String],
) -> TokenStream {
    let (warnings, tracking) = (diagnostics(&[], warnings), file_tracking(sources));
    module(system, sources, options, quote!(), quote!(#warnings #tracking))
}

/// What stands in for the module of a faulty table, so that the caller gets no errors of its own.
pub(crate) struct StandIn<'a> {
    pub(crate) name: &'a str,
    /// What could be read.
    pub(crate) design: Option<&'a Design>,
    /// The table, if its faults have cost it no state, event or action.
    pub(crate) complete: Option<&'a StateTable>,
}

impl StandIn<'_> {
    /// The compiler reports no unresolved path into a module that has a `compile_error!`, so
    /// `diagnostics` go inside. Glob imports still need something to find: imports that fail in
    /// silence, and for `use Event::*` the enum itself.
    pub(crate) fn module(&self, options: &CodegenOptions, diagnostics: TokenStream) -> TokenStream {
        let identifier = |name: &str| Identifier(name.to_owned());
        let mut missing: BTreeSet<Identifier> = ITEMS.split(' ').map(identifier).collect();
        if let Some(design) = self.design {
            missing.extend(design.included.iter().map(|part| module_name(&part.name)));
            missing.extend(design.draft.iter().flat_map(|it| signal_types(&TableNames::new(it))));
        }
        let types = self.complete.map(TableNames::new).map(|names| {
            let parent = (!names.parents.is_empty()).then_some("Parent");
            let fixed = ["State", "InvalidValue"].into_iter().chain(parent).map(identifier);
            for defined in fixed.chain(signal_types(&names)) {
                missing.remove(&defined);
            }
            let (imports, types) = (options.derive_imports(), value_types(options, &names, None));
            quote!(#imports #types)
        });
        let name = module_name(self.name);
        quote! {
            /// A faulty table.
            pub mod #name {
                #diagnostics
                #types
                pub use self::FAULTY_TABLE::{#(#missing),*};
            }
        }
    }
}

fn signal_types(names: &TableNames) -> Vec<Identifier> {
    names.signals().filter_map(|field| Some(field.ty.generated()?.name.clone())).collect()
}

/// Items that make the compiler print these messages.
///
/// Using a deprecated constant is the only warning that a macro can raise on stable Rust. It stays
/// a warning under `-D warnings`, since a table that passes `check` must compile.
pub(crate) fn diagnostics(errors: &[String], warnings: &[String]) -> TokenStream {
    quote! {
        #(::core::compile_error!(#errors);)*
        #(
            #[warn(warnings)]
            const _: () = {
                #[deprecated(note = #warnings)]
                const TABLE_WARNING: () = ();
                TABLE_WARNING
            };
        )*
    }
}

/// `include_bytes!` makes Cargo watch a file, but only by its date. The test catches a file that
/// was replaced by an older one.
fn file_tracking(sources: &Sources) -> TokenStream {
    let paths = sources.files().iter().filter_map(|file| file.path.as_ref()?.to_str());
    quote! {
        const FILES_READ: &[(&str, &[u8])] = &[#((#paths, ::core::include_bytes!(#paths))),*];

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
        }
    }
}
