//! `State`, and `Parent` for nested states.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::TableNames;
use super::options::CodegenOptions;
use super::types::{EnumDefinition, EnumVariant};
use crate::model::ParentId;

pub(super) fn enums(options: &CodegenOptions, names: &TableNames) -> TokenStream {
    let table = names.table;
    let variants = table.states.iter().zip(&names.states).map(|(state, identifier)| EnumVariant {
        identifier,
        name: &state.name,
        aliases: &state.aliases,
        note: state.note.as_deref(),
    });
    let initial = &names.states[table.initial.index()];
    let is_nested = !table.parents.is_empty();
    let nesting =
        is_nested.then(|| nesting_methods(names, table.states.iter().map(|it| it.parent)));
    let states = EnumDefinition {
        name: quote!(State),
        summary: "A state that the machine can be in.".to_owned(),
        variants: variants.collect(),
        default: Some(table.initial.index()),
        extra_items: quote! {
            /// Where the machine starts.
            pub const INITIAL: Self = Self::#initial;

            #nesting
        },
    };
    let (states, parents) = (states.items(options), is_nested.then(|| parent_enum(options, names)));
    quote!(#states #parents)
}

fn parent_enum(options: &CodegenOptions, names: &TableNames) -> TokenStream {
    let parents = &names.table.parents;
    let variants = parents.iter().zip(&names.parents).map(|(parent, identifier)| EnumVariant {
        identifier,
        name: &parent.name,
        aliases: &[],
        note: parent.note.as_deref(),
    });
    let definition = EnumDefinition {
        name: quote!(Parent),
        summary: "A state that holds others; see [`State::is_in`].".to_owned(),
        variants: variants.collect(),
        default: None,
        extra_items: nesting_methods(names, parents.iter().map(|parent| parent.parent)),
    };
    definition.items(options)
}

/// The same two methods serve states and parents.
fn nesting_methods(
    names: &TableNames,
    parents: impl Iterator<Item = Option<ParentId>>,
) -> TokenStream {
    let parents = parents.map(|parent| match parent.map(|id| &names.parents[id.index()]) {
        Some(parent) => quote!(Some(Parent::#parent)),
        None => quote!(None),
    });
    quote! {
        /// The parent that holds this one directly.
        #[must_use]
        pub const fn parent(self) -> Option<Parent> {
            const PARENTS: &[Option<Parent>] = &[#(#parents),*];
            PARENTS[self.index()]
        }

        /// Whether `parent` holds this one, directly or not.
        #[must_use]
        pub const fn is_in(self, parent: Parent) -> bool {
            let mut above = self.parent();
            while let Some(holder) = above {
                if holder.index() == parent.index() {
                    return true;
                }
                above = holder.parent();
            }
            false
        }
    }
}
