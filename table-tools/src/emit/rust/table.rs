//! The items of one table's module.

use proc_macro2::TokenStream;
use quote::quote;

use super::lookup::LookupTables;
use super::names::{Field, TableNames};
use super::options::CodegenOptions;
use super::signal_type::SignalType;
use super::system_names::TableModule;
use super::{fingerprint, machine, memory, rules, states, types, words};
use crate::read::Sources;

/// `sibling` is an earlier module of the same table with other parameter values.
pub(super) fn items(
    options: &CodegenOptions,
    sources: &Sources,
    names: &TableNames,
    fingerprint: u64,
    sibling: Option<&TableModule>,
) -> TokenStream {
    let items = [
        options.derive_imports(),
        fingerprint::constant(fingerprint),
        rules::functions(names, options.comments.then_some(sources)),
        value_types(options, names, sibling),
        words::input(options, &names.inputs, names.sole_event()),
        words::output(options, &names.outputs),
        memory::variables(options, names),
        memory::timers(options, names),
        match LookupTables::choose(names, options) {
            Some(tables) => tables.machine(options, fingerprint),
            None => machine::without_tables(options, names, fingerprint),
        },
        machine::forbidden_error(names),
    ];
    items.into_iter().collect()
}

/// The types of the states and of the signals' values. An enum that would be the same as the
/// sibling module's is imported from there, so that callers can mix instances.
pub(super) fn value_types(
    options: &CodegenOptions,
    names: &TableNames,
    sibling: Option<&TableModule>,
) -> TokenStream {
    let same = |one: &TokenStream, other: TokenStream| one.to_string() == other.to_string();
    let states = states::enums(options, names);
    let states = match sibling.filter(|it| same(&states, states::enums(options, &it.names))) {
        Some(TableModule { name, .. }) if names.parents.is_empty() => {
            quote!(pub use super::#name::State;)
        }
        Some(TableModule { name, .. }) => quote!(pub use super::#name::{Parent, State};),
        None => states,
    };
    let signals = names.signals().filter_map(|field| {
        let (name, definition) = (field.ty.generated()?, types::signal_type(options, field));
        let is_same = |other: &Field| {
            other.name == field.name && same(&definition, types::signal_type(options, other))
        };
        // Patterns look inside a range's type, which only its own module may do.
        let is_enum = !matches!(field.ty, SignalType::Integer(_));
        Some(match sibling.filter(|it| is_enum && it.names.signals().any(is_same)) {
            Some(TableModule { name: module, .. }) => quote!(pub use super::#module::#name;),
            None => definition,
        })
    });
    let invalid_value = types::invalid_value_error();
    quote!(#states #(#signals)* #invalid_value)
}
