//! The enums and checked integers that states and signals become.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::docs::{code_span, doc, doc_with_note};
use super::identifier::Identifier;
use super::names::Field;
use super::options::CodegenOptions;
use super::signal_type::{IntegerType, SignalType, TypePath, number};
use crate::model::Domain;

/// Above this many variants a derived `Debug` costs the compiler gigabytes.
const MOST_FOR_DERIVED_DEBUG: usize = 500;

/// An enum whose variants have names in the table.
pub(super) struct EnumDefinition<'a> {
    pub(super) name: TokenStream,
    pub(super) summary: String,
    pub(super) variants: Vec<EnumVariant<'a>>,
    pub(super) default: Option<usize>,
    /// Further items of its `impl` block.
    pub(super) extra_items: TokenStream,
}

pub(super) struct EnumVariant<'a> {
    pub(super) identifier: &'a Identifier,
    pub(super) name: &'a str,
    /// Further names that parse as this variant.
    pub(super) aliases: &'a [String],
    pub(super) note: Option<&'a str>,
}

impl EnumDefinition<'_> {
    pub(super) fn items(&self, options: &CodegenOptions) -> TokenStream {
        [self.declaration(options), self.methods(), self.traits()].into_iter().collect()
    }

    fn declaration(&self, options: &CodegenOptions) -> TokenStream {
        let (name, summary) = (&self.name, doc(&self.summary));
        let derives_debug = self.variants.len() <= MOST_FOR_DERIVED_DEBUG;
        let debug = derives_debug.then(|| quote!(Debug,));
        let default = self.default.map(|_| quote!(Default,));
        let derive = options.derive(quote!(#debug #default));
        let variants = self.variants.iter().enumerate().map(|(index, variant)| {
            let mut summary = code_span(variant.name);
            summary.extend(variant.aliases.iter().map(|it| format!(", also {}", code_span(it))));
            let (doc, identifier) = (doc_with_note(&summary, variant.note), variant.identifier);
            let default = (self.default == Some(index)).then(|| quote!(#[default]));
            quote!(#doc #default #identifier,)
        });
        let debug_impl = (!derives_debug).then(|| {
            let identifiers = self.variants.iter().map(|variant| &variant.identifier.0);
            let body = quote! {
                const IDENTIFIERS: &[&str] = &[#(#identifiers),*];
                f.write_str(IDENTIFIERS[self.index()])
            };
            formatting_impl(quote!(Debug), name, body)
        });
        quote! {
            #summary
            #derive
            pub enum #name { #(#variants)* }

            #debug_impl
        }
    }

    fn methods(&self) -> TokenStream {
        let Self { name, variants, extra_items, .. } = self;
        let count = Literal::usize_unsuffixed(variants.len());
        let identifiers = variants.iter().map(|variant| variant.identifier);
        let names = variants.iter().map(|variant| variant.name);
        let index = if variants.is_empty() { quote!(match self {}) } else { quote!(self as usize) };
        quote! {
            impl #name {
                /// Every value, in the order of the table.
                pub const ALL: [Self; #count] = [#(Self::#identifiers),*];

                /// The name as the table has it.
                #[must_use]
                pub const fn name(self) -> &'static str {
                    const NAMES: &[&str] = &[#(#names),*];
                    NAMES[self.index()]
                }

                /// The place in [`Self::ALL`].
                #[must_use]
                pub const fn index(self) -> usize {
                    #index
                }

                /// The value at this place in [`Self::ALL`], if there is one.
                #[must_use]
                pub const fn from_index(index: usize) -> Option<Self> {
                    let all: &[Self] = &Self::ALL;
                    if index < all.len() { Some(all[index]) } else { None }
                }

                #extra_items
            }
        }
    }

    fn traits(&self) -> TokenStream {
        let name = &self.name;
        let display = formatting_impl(quote!(Display), name, quote!(f.pad(self.name())));
        let aliased = self.variants.iter().filter(|variant| !variant.aliases.is_empty());
        let aliases = aliased.map(|EnumVariant { aliases, identifier, .. }| {
            quote! {
                if [#(#aliases),*].contains(&name) {
                    return Ok(Self::#identifier);
                }
            }
        });
        let conversions = conversions(name, quote!(usize), quote!(from_index), quote!(index));
        quote! {
            #display

            impl ::core::str::FromStr for #name {
                type Err = InvalidValue;

                fn from_str(name: &str) -> Result<Self, InvalidValue> {
                    #(#aliases)*
                    Self::ALL.into_iter().find(|value| value.name() == name).ok_or(InvalidValue)
                }
            }

            #conversions
        }
    }
}

/// The type of a signal, if it needs one generated.
pub(super) fn signal_type(options: &CodegenOptions, field: &Field) -> TokenStream {
    let (signal, default) = (code_span(&field.signal.name), field.signal.default());
    let (name, variants, names, summary, default) = match (&field.ty, &field.signal.domain) {
        (SignalType::Enum { name, variants }, Domain::Names(names)) => {
            (name, variants, names, format!("A value of {signal}."), Some(default as usize))
        }
        (SignalType::Actions { name, variants, .. }, Domain::Actions { names, .. }) => {
            (name, variants, names, format!("One entry of the list {signal}."), None)
        }
        (SignalType::Integer(integer @ IntegerType { wrapper: Some(name), low, high, .. }), _) => {
            let doc = doc(&format!("A value of {signal}: {low} to {high}."));
            let items = range_type(options, name, integer, low + i64::from(default));
            return quote!(#doc #items);
        }
        _ => return quote!(),
    };
    let variants = variants.iter().zip(names);
    let variants = variants.map(|(identifier, name)| EnumVariant {
        identifier,
        name,
        aliases: &[],
        note: None,
    });
    let (name, variants) = (quote!(#name), variants.collect());
    EnumDefinition { name, summary, variants, default, extra_items: quote!() }.items(options)
}

fn range_type(
    options: &CodegenOptions,
    name: &TypePath,
    integer: &IntegerType,
    default: i64,
) -> TokenStream {
    let (primitive, derive) = (integer.primitive(), options.derive(quote!(Debug,)));
    // Without this attribute a stored number would get around the constructor.
    let serde = options.derives_serde().then(|| {
        let primitive = primitive.to_string();
        quote!(#[serde(try_from = #primitive, into = #primitive)])
    });
    let [low, high, default] = [integer.low, integer.high, default].map(number);
    let (lowest, highest) = integer.limits();
    let past_high = number(i128::from(integer.high) + 1);
    let below = (lowest < integer.low.into()).then(|| quote!(..#low => Self::MIN,));
    let above = (highest > integer.high.into()).then(|| quote!(#past_high.. => Self::MAX,));
    let display =
        formatting_impl(quote!(Display), name, quote!(::core::fmt::Display::fmt(&self.0, f)));
    let conversions = conversions(name, &primitive, quote!(new), quote!(get));
    quote! {
        #derive
        #serde
        pub struct #name(#primitive);

        impl #name {
            /// The lowest value.
            pub const MIN: Self = Self(#low);
            /// The highest value.
            pub const MAX: Self = Self(#high);

            /// The value, if it is in range.
            #[must_use]
            pub const fn new(value: #primitive) -> Option<Self> {
                if Self::saturating(value).0 == value { Some(Self(value)) } else { None }
            }

            /// The nearest value that is in range.
            #[must_use]
            pub const fn saturating(value: #primitive) -> Self {
                match value {
                    #low..=#high => Self(value),
                    #below
                    #above
                }
            }

            /// The number.
            #[must_use]
            pub const fn get(self) -> #primitive {
                self.0
            }
        }

        impl Default for #name {
            fn default() -> Self {
                Self(#default)
            }
        }

        #display
        #conversions
    }
}

/// `TryFrom` and `From` between a type and an integer, through two methods of the type.
fn conversions(
    name: impl ToTokens,
    integer: impl ToTokens,
    constructor: TokenStream,
    getter: TokenStream,
) -> TokenStream {
    quote! {
        impl TryFrom<#integer> for #name {
            type Error = InvalidValue;

            fn try_from(number: #integer) -> Result<Self, InvalidValue> {
                Self::#constructor(number).ok_or(InvalidValue)
            }
        }

        impl From<#name> for #integer {
            fn from(value: #name) -> Self {
                value.#getter()
            }
        }
    }
}

/// The error of the conversions above.
pub(super) fn invalid_value_error() -> TokenStream {
    let impls =
        error_impls(quote!(InvalidValue), quote!(f.write_str("the table has no such value")));
    quote! {
        /// A name or a number that the table does not have.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct InvalidValue;

        #impls
    }
}

/// `Display` with this body, and `Error`.
pub(super) fn error_impls(name: TokenStream, body: TokenStream) -> TokenStream {
    let display = formatting_impl(quote!(Display), &name, body);
    quote! {
        #display

        impl ::core::error::Error for #name {}
    }
}

/// An `impl` of `Debug` or `Display`, whose `body` writes to `f`.
pub(super) fn formatting_impl(
    format: TokenStream,
    name: impl ToTokens,
    body: TokenStream,
) -> TokenStream {
    quote! {
        impl ::core::fmt::#format for #name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #body
            }
        }
    }
}
