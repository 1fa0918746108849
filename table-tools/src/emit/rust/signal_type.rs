//! The Rust type of a signal, and how its values are written.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::identifier::{Identifier, IdentifierCase, identifiers};
use crate::model::{Domain, Value};

/// A number without a suffix, so that it takes the type that its place needs.
pub(super) fn number(value: impl Into<i128>) -> Literal {
    Literal::i128_unsuffixed(value.into())
}

/// A generated type, in this module or in an inner one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct TypePath {
    pub(super) module: Option<Identifier>,
    pub(super) name: Identifier,
}

impl ToTokens for TypePath {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { module, name } = self;
        match module {
            Some(module) => tokens.extend(quote!(#module::#name)),
            None => name.to_tokens(tokens),
        }
    }
}

/// The type of a signal's field.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum SignalType {
    Bool,
    Enum {
        name: TypePath,
        variants: Vec<Identifier>,
    },
    Integer(IntegerType),
    /// A slice of the enum; `lists` are the values.
    Actions {
        name: TypePath,
        variants: Vec<Identifier>,
        lists: Vec<Vec<u32>>,
    },
}

/// A range in the smallest integer that holds it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct IntegerType {
    pub(super) low: i64,
    pub(super) high: i64,
    pub(super) signed: bool,
    pub(super) bits: u32,
    /// The type with a checked constructor, for a range that does not fill the integer.
    pub(super) wrapper: Option<TypePath>,
}

impl IntegerType {
    fn holding(low: i64, high: i64) -> Self {
        let mut integer = Self { low, high, signed: low < 0, bits: 8, wrapper: None };
        while integer.limits().0 > low.into() || integer.limits().1 < high.into() {
            integer.bits *= 2;
        }
        integer
    }

    /// The lowest and highest values of the Rust integer.
    pub(super) fn limits(&self) -> (i128, i128) {
        let lowest = if self.signed { -(1 << (self.bits - 1)) } else { 0 };
        (lowest, lowest + (1 << self.bits) - 1)
    }

    pub(super) fn primitive(&self) -> Ident {
        format_ident!("{}{}", if self.signed { 'i' } else { 'u' }, self.bits)
    }

    /// The Rust integer inside a value of this type.
    pub(super) fn unwrapped(&self, value: TokenStream) -> TokenStream {
        if self.wrapper.is_some() { quote!(#value.get()) } else { value }
    }

    /// A value of this type from a Rust integer that is in range.
    pub(super) fn wrapped(&self, number: TokenStream) -> TokenStream {
        match &self.wrapper {
            Some(name) => quote!(#name::saturating(#number)),
            None => number,
        }
    }

    /// The ends of the range are left open, so that rules cover the whole Rust integer.
    fn pattern(&self, (from, to): (Value, Value)) -> TokenStream {
        let (from, to) = (self.low + i64::from(from), self.low + i64::from(to));
        let (lowest, highest) = self.limits();
        let open_below = from == self.low && lowest < from.into();
        let open_above = to == self.high && (highest > to.into() || from < to);
        let (first, last) = (number(from), number(to));
        match (open_below, open_above) {
            (true, true) => quote!(_),
            (true, false) => quote!(..=#last),
            (false, true) => quote!(#first..),
            (false, false) if from == to => quote!(#first),
            (false, false) => quote!(#first..=#last),
        }
    }
}

impl SignalType {
    /// `name` is called only if the type is one that must be generated.
    pub(super) fn of(domain: &Domain, name: impl FnOnce() -> Identifier) -> Self {
        let name = || TypePath { module: None, name: name() };
        let variants = |names: &[String]| {
            identifiers(
                &names.iter().map(String::as_str).collect::<Vec<_>>(),
                IdentifierCase::Camel,
            )
        };
        match domain {
            Domain::Bit => Self::Bool,
            Domain::Names(names) => Self::Enum { name: name(), variants: variants(names) },
            Domain::Actions { names, lists } => {
                Self::Actions { name: name(), variants: variants(names), lists: lists.clone() }
            }
            Domain::Timer { last, .. } => Self::Integer(IntegerType::holding(0, i64::from(*last))),
            &Domain::Range { low, high, .. } => {
                let integer = IntegerType::holding(low, high);
                let fills = integer.limits() == (low.into(), high.into());
                Self::Integer(IntegerType { wrapper: (!fills).then(name), ..integer })
            }
        }
    }

    /// The name of the generated type, if there is one.
    pub(super) fn generated(&self) -> Option<&TypePath> {
        match self {
            Self::Bool => None,
            Self::Enum { name, .. } | Self::Actions { name, .. } => Some(name),
            Self::Integer(integer) => integer.wrapper.as_ref(),
        }
    }

    /// The same type, as seen from the parent of the module that defines it.
    pub(super) fn inside(&self, module: &Identifier) -> Self {
        let mut seen = self.clone();
        if let Self::Enum { name, .. }
        | Self::Actions { name, .. }
        | Self::Integer(IntegerType { wrapper: Some(name), .. }) = &mut seen
        {
            name.module = Some(module.clone());
        }
        seen
    }

    /// At most this many bytes, on a 64-bit target.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Bool => 1,
            Self::Enum { variants, .. } => {
                if variants.len() <= 256 {
                    1
                } else {
                    4
                }
            }
            Self::Integer(integer) => integer.bits as usize / 8,
            Self::Actions { .. } => 16,
        }
    }

    /// The value as a constant expression.
    pub(super) fn literal(&self, value: Value) -> TokenStream {
        match self {
            Self::Bool => (value == 1).to_token_stream(),
            Self::Enum { name, variants } => {
                let variant = &variants[value as usize];
                quote!(#name::#variant)
            }
            Self::Integer(integer) => {
                let value = number(integer.low + i64::from(value));
                match &integer.wrapper {
                    // The wrapper's field is private to its module.
                    Some(name) if name.module.is_none() => quote!(#name(#value)),
                    _ => integer.wrapped(quote!(#value)),
                }
            }
            Self::Actions { name, variants, lists } => {
                let actions =
                    lists[value as usize].iter().map(|&action| &variants[action as usize]);
                quote!(&[#(#name::#actions),*])
            }
        }
    }

    /// A pattern for these values, inside the module that defines the type.
    pub(super) fn pattern(&self, intervals: impl Iterator<Item = (Value, Value)>) -> TokenStream {
        let Self::Integer(integer) = self else {
            let values = intervals.flat_map(|(from, to)| from..=to).map(|it| self.literal(it));
            return quote!(#(#values)|*);
        };
        let ranges = intervals.map(|range| integer.pattern(range));
        match &integer.wrapper {
            Some(name) => quote!(#name(#(#ranges)|*)),
            None => quote!(#(#ranges)|*),
        }
    }

    /// The value for a number that is known to be in range, inside the module that defines the type.
    pub(super) fn of_number(&self, number: TokenStream) -> TokenStream {
        match self {
            Self::Bool => quote!(#number == 1),
            Self::Integer(integer) => {
                let primitive = integer.primitive();
                let cast = quote!(#number as #primitive);
                integer.wrapper.as_ref().map_or(cast.clone(), |name| quote!(#name(#cast)))
            }
            _ => quote!(#self::ALL[#number as usize]),
        }
    }

    /// The index of `value` in its domain, as a `u64`.
    pub(super) fn index_of(&self, value: TokenStream) -> TokenStream {
        let Self::Integer(integer) = self else { return quote!(#value as u64) };
        let (value, low) = (integer.unwrapped(value), number(integer.low));
        if integer.low == 0 {
            quote!(#value as u64)
        } else {
            quote!((#value as i64).abs_diff(#low))
        }
    }

    /// The value at an index in the domain, which is given as a `u64`. Not for actions.
    pub(super) fn value_at(&self, index: TokenStream) -> TokenStream {
        match self {
            Self::Bool => quote!(#index == 1),
            Self::Integer(integer) => {
                let (low, primitive) = (number(integer.low), integer.primitive());
                integer.wrapped(match integer.low {
                    0 => quote!((#index) as #primitive),
                    _ => quote!((#low + (#index) as i64) as #primitive),
                })
            }
            _ => quote!(#self::ALL[(#index) as usize]),
        }
    }
}

impl ToTokens for SignalType {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Bool => tokens.extend(quote!(bool)),
            Self::Enum { name, .. } | Self::Integer(IntegerType { wrapper: Some(name), .. }) => {
                name.to_tokens(tokens);
            }
            Self::Integer(integer) => integer.primitive().to_tokens(tokens),
            Self::Actions { name, .. } => tokens.extend(quote!(&'static [#name])),
        }
    }
}
