//! A system's module: a module for each automaton, and types that gather those of the instances.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{code_span, doc, file_name};
use super::options::CodegenOptions;
use super::system_names::{SystemNames, TableModule};
use super::types::{error_impls, formatting_impl, invalid_value_error, signal_type};
use super::wiring::{self, instance_fields};
use super::{fingerprint, table, words};
use crate::read::Sources;

pub(super) fn items(
    options: &CodegenOptions,
    sources: &Sources,
    names: &SystemNames,
) -> TokenStream {
    let of_module: Vec<u64> =
        names.modules.iter().map(|module| fingerprint::of_table(module.names.table)).collect();
    let of_part: Vec<u64> = names.module_of.iter().map(|&module| of_module[module]).collect();
    let modules = names.modules.iter().enumerate().map(|(index, module)| {
        let TableModule { name, names: inner } = module;
        let sibling =
            names.modules[..index].iter().find(|it| it.names.table.name == inner.table.name);
        let cell = inner.table.states.iter().find_map(|state| state.places.first());
        let file = cell.map(|cell| code_span(file_name(sources.file_of(cell.sheet))));
        let from = file.map(|file| format!(", from {file}")).unwrap_or_default();
        let doc = doc(&format!("The table {}{from}.", code_span(&inner.table.name)));
        let items = table::items(options, sources, inner, of_module[index], sibling);
        quote!(#doc pub mod #name { #items })
    });
    // The other inputs have the types of the instances that they feed.
    let inputs = names.inputs.iter();
    let own = inputs.filter(|input| input.ty.generated().is_some_and(|ty| ty.module.is_none()));
    let input_types: TokenStream = own.map(|input| signal_type(options, input)).collect();
    let fingerprint = fingerprint::of_system(names.system, &of_part);
    let items = [
        modules.collect(),
        options.derive_imports(),
        fingerprint::constant(fingerprint),
        state_struct(options, names),
        input_types,
        words::input(options, &names.inputs, names.sole_event()),
        words::output(options, &names.outputs),
        wiring::machine(options, names, fingerprint),
        forbidden_error(names),
        invalid_value_error(),
    ];
    items.into_iter().collect()
}

fn state_struct(options: &CodegenOptions, names: &SystemNames) -> TokenStream {
    let derive = options.derive(quote!(Debug, Default,));
    let fields = instance_fields(names, quote!(State));
    let (instances, modules) = (&names.instances, names.instance_modules());
    let parts = names.system.parts.iter().enumerate();
    let labels =
        parts.map(|(at, part)| format!("{}{}=", if at == 0 { "" } else { ", " }, part.name));
    let body = quote! {
        #(
            f.write_str(#labels)?;
            f.write_str(self.#instances.name())?;
        )*
        Ok(())
    };
    let display = formatting_impl(quote!(Display), quote!(State), body);
    quote! {
        /// The state of each instance.
        #derive
        pub struct State { #fields }

        impl State {
            /// Where the machine starts.
            pub const INITIAL: Self = Self { #(#instances: #modules::State::INITIAL),* };
        }

        #display
    }
}

fn forbidden_error(names: &SystemNames) -> TokenStream {
    let (variants, modules) = (&names.variants, names.instance_modules());
    let labels = names.system.parts.iter().map(|part| &part.name);
    let docs = labels.clone().map(|name| doc(&format!("In the instance {}.", code_span(name))));
    let display = quote! {
        let (instance, step): (&str, &dyn ::core::fmt::Display) = match self {
            #(Self::#variants(step) => (#labels, step),)*
        };
        ::core::write!(f, "{instance}: {step}")
    };
    let impls = error_impls(quote!(Forbidden), display);
    quote! {
        /// A step that one instance's table forbids: the first such, in the order of stepping.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Forbidden {
            #(#docs #variants(#modules::Forbidden),)*
        }

        #impls
    }
}
