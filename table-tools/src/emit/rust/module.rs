//! The outermost module, which the macro and `export` share.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{code_span, doc, file_name};
use super::identifier::{Identifier, IdentifierCase, identifier};
use super::names::TableNames;
use super::options::CodegenOptions;
use super::system_names::SystemNames;
use super::{fingerprint, system, table};
use crate::read::Sources;
use crate::system::System;

/// The module that a machine of this name gets.
pub(super) fn module_name(name: &str) -> Identifier {
    identifier(name, IdentifierCase::Snake)
}

/// The module for a system or a single table, with the caller's own attributes and further items.
pub(super) fn module(
    system: &System,
    sources: &Sources,
    options: &CodegenOptions,
    attributes: TokenStream,
    extra_items: TokenStream,
) -> TokenStream {
    let name = module_name(&system.name);
    let file = code_span(file_name(&sources.files()[0]));
    let summary = doc(&format!("The automaton of {file}. `Machine` runs it."));
    let cycle = system.cycle.map(|cycle| {
        let line = doc(&format!("Its times hold if it takes one step every {cycle}."));
        quote!(#[doc = ""] #line)
    });
    let items = match system.single() {
        Some(single) => {
            let fingerprint = fingerprint::of_table(single);
            table::items(options, sources, &TableNames::new(single), fingerprint, None)
        }
        None => system::items(options, sources, &SystemNames::new(system)),
    };
    // A table's shape, names and arithmetic can set off these lints, through no fault of the code.
    quote! {
        #summary
        #cycle
        #attributes
        #[allow(
            clippy::cast_lossless, clippy::cast_possible_truncation, clippy::cast_possible_wrap,
            clippy::cast_sign_loss, clippy::derivable_impls, clippy::doc_markdown,
            clippy::enum_variant_names, clippy::eq_op, clippy::erasing_op, clippy::identity_op,
            clippy::large_const_arrays, clippy::large_enum_variant,
            clippy::large_stack_arrays, clippy::large_types_passed_by_value, clippy::match_bool,
            clippy::match_like_matches_macro, clippy::match_overlapping_arm,
            clippy::match_same_arms, clippy::match_single_binding,
            clippy::match_wildcard_for_single_variants, clippy::module_inception,
            clippy::modulo_one, clippy::needless_match, clippy::neg_multiply,
            clippy::result_large_err, clippy::similar_names, clippy::single_match_else,
            clippy::struct_excessive_bools, clippy::struct_field_names, clippy::too_many_lines,
            clippy::trivially_copy_pass_by_ref, clippy::unnecessary_cast, clippy::unnecessary_wraps,
            clippy::unnested_or_patterns, clippy::unreadable_literal, clippy::unused_self,
            clippy::upper_case_acronyms, rustdoc::bare_urls
        )]
        pub mod #name {
            #items
            #extra_items
        }
    }
}
