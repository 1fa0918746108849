//! `Variables` and `Timers`: what a machine keeps besides its state.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::arithmetic;
use super::docs::{code_span, doc};
use super::names::{Field, TableNames};
use super::options::CodegenOptions;
use super::rules::reenter_function;
use super::signal_type::{SignalType, number};
use super::words::{declaration, struct_literal};
use crate::model::{Program, Storage, Timer, Value};

/// `Variables`, if the table has any.
pub(super) fn variables(options: &CodegenOptions, names: &TableNames) -> TokenStream {
    let (table, fields) = (names.table, &names.variables);
    if fields.is_empty() {
        return quote!();
    }
    let (derive, declarations) = (options.derive(quote!(Debug,)), fields.iter().map(declaration));
    let (serde, check) = checked_counts(options, "Variables", fields);
    let program = Program::of(table);
    let literal = |values: &[Value]| {
        struct_literal(
            quote!(Self),
            fields,
            fields.iter().zip(values).map(|(field, &value)| field.ty.literal(value)),
        )
    };
    let initial = program.variables_at(table.initial).0;
    let others = table.state_ids().filter_map(|id| {
        let (state, values) = (&names.states[id.index()], program.variables_at(id).0);
        (values != initial)
            .then(|| literal(&values))
            .map(|values| quote!(State::#state => #values,))
    });
    let (others, initial): (TokenStream, _) = (others.collect(), literal(&initial));
    let at =
        if others.is_empty() { initial } else { quote!(match state { #others _ => #initial, }) };
    let history = table.variables.iter().enumerate().filter_map(|(variable, storage)| {
        let Storage::History(next) = storage else { return None };
        let (field, value) =
            (&fields[variable].name, arithmetic::value(names, variable, next, false));
        Some(quote!(self.#field = #value;))
    });
    let remembering = (table.assignable() < fields.len()).then(|| {
        quote! {
            /// Notes what the guards saw in this step, for `previous`, edges and `for`.
            const fn remembering(mut self, input: Input, variables: Self) -> Self {
                #(#history)*
                self
            }
        }
    });
    quote! {
        /// What actions have assigned, and what the guards need to know of earlier steps.
        #derive
        #serde
        pub struct Variables { #(#declarations)* }

        impl Variables {
            /// The defaults, after the entry actions of a start in `state`.
            const fn at(state: State) -> Self {
                #at
            }

            #remembering
        }

        #check
    }
}

/// `Timers`, if the table has any: counters that stop at the last count that a rule asks about.
pub(super) fn timers(options: &CodegenOptions, names: &TableNames) -> TokenStream {
    if names.timers.is_empty() {
        return quote!();
    }
    let derive = options.derive(quote!(Debug, Default,));
    let (serde, check) = checked_counts(options, "Timers", &names.timers);
    let docs = names.timers.iter().zip(&names.table.timers).map(|(field, timer)| {
        let inside = match timer {
            Timer::State => "the current state".to_owned(),
            Timer::Parent(parent) => code_span(&names.table.parents[parent.index()].name),
        };
        doc(&format!("Steps in {inside}. The count stops at {}.", field.signal.domain.last()))
    });
    let (fields, types): (Vec<_>, Vec<_>) =
        names.timers.iter().map(|it| (&it.name, &it.ty)).unzip();
    let counts = (0..fields.len()).map(|timer| next_count(names, timer));
    let variables = names.if_variables(quote!(variables: Variables,));
    quote! {
        /// The steps taken since a state was entered. `after N` holds once the count is N - 1.
        #derive
        #serde
        pub struct Timers {
            #(#docs pub #fields: #types,)*
        }

        impl Timers {
            /// The counts at the start.
            pub const ZERO: Self = Self { #(#fields: 0),* };

            const fn counted(self, state: State, input: Input, #variables next: State) -> Self {
                Self { #(#fields: #counts),* }
            }
        }

        #check
    }
}

/// A timer's count after the step from `state` to `next`.
fn next_count(names: &TableNames, timer: usize) -> TokenStream {
    let (name, last) = (&names.timers[timer].name, names.timers[timer].signal.domain.last());
    if last == 0 {
        return quote!(0);
    }
    let leaves = match names.table.timers[timer] {
        Timer::State => quote!(next.index() != state.index()),
        Timer::Parent(parent) => {
            let parent = &names.parents[parent.index()];
            quote!(!state.is_in(Parent::#parent) || !next.is_in(Parent::#parent))
        }
    };
    let variables = names.if_variables(quote!(variables,));
    let or_reenters =
        reenter_function(names, timer).map(|it| quote!(|| #it(state, input, #variables self)));
    let last = number(last);
    quote! {
        if #leaves #or_reenters { 0 } else if self.#name < #last { self.#name + 1 } else { #last }
    }
}

/// An attribute for a struct, and the items behind it, by which serde refuses a count past its end.
/// All other fields have types that check themselves.
fn checked_counts(
    options: &CodegenOptions,
    name: &str,
    fields: &[Field],
) -> (TokenStream, TokenStream) {
    let excesses = fields.iter().filter_map(|Field { name, ty, .. }| match ty {
        SignalType::Integer(it) if it.wrapper.is_none() && it.limits().1 > it.high.into() => {
            let last = number(it.high);
            Some(quote!(stored.#name > #last))
        }
        _ => None,
    });
    let excesses: Vec<TokenStream> = excesses.collect();
    if excesses.is_empty() || !options.derives_serde() {
        return Default::default();
    }
    let (checked, unchecked) = (format_ident!("{name}"), format_ident!("Unchecked{name}"));
    let (derive, source) = (options.derive(quote!(Debug,)), unchecked.to_string());
    let (fields, types): (Vec<_>, Vec<_>) = fields.iter().map(|it| (&it.name, &it.ty)).unzip();
    let items = quote! {
        #derive
        #[serde(rename = #name)]
        struct #unchecked { #(#fields: #types,)* }

        impl TryFrom<#unchecked> for #checked {
            type Error = InvalidValue;

            fn try_from(stored: #unchecked) -> Result<Self, InvalidValue> {
                if #(#excesses)||* {
                    return Err(InvalidValue);
                }
                Ok(Self { #(#fields: stored.#fields),* })
            }
        }
    };
    (quote!(#[serde(try_from = #source)]), items)
}
