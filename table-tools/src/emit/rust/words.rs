//! `Input` and `Output`: a field for each signal, and the word's number.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::docs::{code_span, doc_with_note};
use super::names::{Field, TableNames};
use super::options::CodegenOptions;
use super::signal_type::{SignalType, number};
use crate::model::{Signal, Value};

/// An `Output` with more fields than this names only those that differ from their defaults.
const MOST_FIELDS_IN_FULL: usize = 4;

/// How many words these signals have, if each has a `u64` for its number. Lists of actions have none.
pub(super) fn count(fields: &[Field]) -> Option<u128> {
    fields.iter().try_fold(1, |words: u128, field| {
        let numbered = !matches!(field.ty, SignalType::Actions { .. });
        Some(words * u128::from(radix(field))).filter(|&words| numbered && words <= 1 << 64)
    })
}

fn radix(field: &Field) -> u64 {
    u64::from(field.signal.domain.last()) + 1
}

/// An `Output` as an expression. The outputs that hold their values take them from `held`.
pub(super) fn output_literal(table: &TableNames, values: &[Value]) -> TokenStream {
    let fields = &table.outputs;
    let shown = fields.iter().zip(values).enumerate().filter_map(|(index, (field, &value))| {
        let held = table
            .held()
            .find(|&(output, _)| output == index)
            .map(|(_, it)| &table.variables[it].name);
        let is_shown = || fields.len() <= MOST_FIELDS_IN_FULL || value != field.signal.default();
        let value =
            held.map(|it| quote!(held.#it)).or_else(|| is_shown().then(|| field.ty.literal(value)));
        Some((&field.name, value?))
    });
    let (names, values): (Vec<_>, Vec<_>) = shown.unzip();
    if names.is_empty() {
        return quote!(Output::DEFAULT);
    }
    let rest = (names.len() < fields.len()).then(|| quote!(..Output::DEFAULT));
    quote!(Output { #(#names: #values,)* #rest })
}

/// A struct expression with a value for each field; a unit struct if there are none.
pub(super) fn struct_literal<'a>(
    name: TokenStream,
    fields: impl IntoIterator<Item = &'a Field>,
    values: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let fields: Vec<_> = fields.into_iter().map(|field| &field.name).collect();
    if fields.is_empty() { name } else { quote!(#name { #(#fields: #values),* }) }
}

/// `Input`, with a conversion from `event` if that field is its only one.
pub(super) fn input(
    options: &CodegenOptions,
    fields: &[Field],
    event: Option<&Field>,
) -> TokenStream {
    let items = word_struct(options, quote!(Input), fields);
    let from_event = event.map(|Field { name, ty, .. }| {
        let field = if name.0 == "event" { quote!(event) } else { quote!(#name: event) };
        quote! {
            impl From<#ty> for Input {
                fn from(event: #ty) -> Self {
                    Self { #field }
                }
            }
        }
    });
    quote! {
        /// What one step reads.
        #items
        #from_event
    }
}

pub(super) fn output(options: &CodegenOptions, fields: &[Field]) -> TokenStream {
    let items = word_struct(options, quote!(Output), fields);
    quote! {
        /// What one step returns.
        #items
    }
}

fn word_struct(options: &CodegenOptions, name: TokenStream, fields: &[Field]) -> TokenStream {
    let derive = if fields.iter().any(|field| matches!(field.ty, SignalType::Actions { .. })) {
        options.derive_for_borrowed(quote!(Debug,))
    } else {
        options.derive(quote!(Debug,))
    };
    let declarations = fields.iter().map(declaration);
    let body = if fields.is_empty() { quote!(;) } else { quote!({ #(#declarations)* }) };
    let defaults = fields.iter().map(|field| field.ty.literal(field.signal.default()));
    let default = struct_literal(quote!(Self), fields, defaults);
    let numbering = count(fields).map(|words| numbering_methods(fields, words));
    quote! {
        #derive
        pub struct #name #body

        impl #name {
            /// Every signal at its default.
            pub const DEFAULT: Self = #default;

            #numbering
        }

        impl Default for #name {
            fn default() -> Self {
                Self::DEFAULT
            }
        }
    }
}

/// A field with its documentation. What only remembers earlier steps is private.
pub(super) fn declaration(Field { signal, name, ty }: &Field) -> TokenStream {
    let summary = format!("{}{}", code_span(&signal.name), measure(signal));
    let doc = doc_with_note(&summary, signal.note.as_deref());
    let visibility = (!signal.is_history).then(|| quote!(pub));
    quote!(#doc #visibility #name: #ty,)
}

/// What a number counts, where the table says: ", in steps of 0.1 °C".
fn measure(signal: &Signal) -> String {
    let notation = signal.domain.notation();
    let unit = notation.unit.as_deref().map(|unit| format!(" {}", code_span(unit)));
    match (notation.decimals, unit) {
        (0, unit) => unit.map(|unit| format!(", in{unit}")).unwrap_or_default(),
        (_, unit) => format!(", in steps of {}{}", notation.text(1), unit.unwrap_or_default()),
    }
}

/// The signals are the digits of a mixed-radix number, the first highest.
fn numbering_methods(fields: &[Field], words: u128) -> TokenStream {
    let mut stride = words;
    let mut terms = Vec::new();
    let mut digits = Vec::new();
    for field @ Field { name, ty, .. } in fields {
        let radix = radix(field);
        stride /= u128::from(radix);
        if radix == 1 {
            digits.push(ty.literal(0));
            continue;
        }
        let (index, radix) = (ty.index_of(quote!(self.#name)), number(radix));
        let (term, digit) = match (stride > 1).then(|| Literal::u128_unsuffixed(stride)) {
            Some(stride) => (quote!(#index * #stride), quote!(word / #stride % #radix)),
            None => (index, quote!(word % #radix)),
        };
        terms.push(term);
        digits.push(ty.value_at(digit));
    }
    let sum = if terms.is_empty() { quote!(0) } else { quote!(#(#terms)+*) };
    let last = Literal::u128_unsuffixed(words - 1);
    let range_check = (words < 1 << 64).then(|| quote!(if word > #last { return None; }));
    let value = struct_literal(quote!(Self), fields, digits.into_iter());
    quote! {
        /// The word's number: the signals as digits, the first highest.
        #[must_use]
        pub const fn word(self) -> u64 {
            #sum
        }

        /// The word with this number, if there is one.
        #[must_use]
        pub const fn from_word(word: u64) -> Option<Self> {
            #range_check
            Some(#value)
        }
    }
}
