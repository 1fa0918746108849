//! `store` and `restore`: a whole machine as bytes. `docs/rust.md` defines them, and no release may
//! change them.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::fingerprint::StableHash;
use super::names::{Field, TableNames};
use super::signal_type::number;
use super::words::struct_literal;
use crate::model::{Domain, Value};

/// The bytes of the tag, which comes first.
const TAG: usize = 4;

/// The layout of one machine's bytes, built up value by value.
pub(super) struct Stored {
    /// Of the fingerprint, and of all else that gives the bytes their meaning.
    tag: StableHash,
    length: usize,
    writes: Vec<TokenStream>,
    /// An expression for the machine that `bytes` hold.
    pub(super) restored: TokenStream,
}

impl Stored {
    pub(super) fn new(fingerprint: u64) -> Self {
        Self {
            tag: StableHash::new().number(fingerprint),
            length: TAG,
            writes: Vec::new(),
            restored: quote!(),
        }
    }

    pub(super) fn of_table(names: &TableNames, fingerprint: u64) -> Self {
        let mut stored = Self::new(fingerprint);
        let state = stored.index(quote!(self.state() as u64), names.states.len() as Value - 1);
        let state = quote!(State::from_index(#state as usize).ok_or(InvalidValue)?);
        let mut kept = |field: TokenStream, name: TokenStream, fields: &[Field]| {
            (!fields.is_empty())
                .then(|| stored.fields(&field, name, fields))
                .map(|value| quote!(, #field: #value))
        };
        let variables = kept(quote!(variables), quote!(Variables), &names.variables);
        let timers = kept(quote!(timers), quote!(Timers), &names.timers);
        stored.restored = match (&variables, &timers) {
            (None, None) => quote!(Self::at(#state)),
            _ => quote!(Self { state: #state #variables #timers }),
        };
        stored
    }

    pub(super) fn length(&self) -> usize {
        self.length
    }

    /// Adds the struct in the machine's field `owner`, and returns the expression that restores it.
    pub(super) fn fields<'f>(
        &mut self,
        owner: impl ToTokens,
        name: TokenStream,
        fields: impl IntoIterator<Item = &'f Field> + Clone,
    ) -> TokenStream {
        let values = fields.clone().into_iter().map(|Field { signal, name, ty }| {
            self.tag = self.tag.text(&signal.name).number(signal.domain.last().into());
            if let Domain::Names(values) = &signal.domain {
                self.tag = values.iter().fold(self.tag, |tag, value| tag.text(value));
            }
            ty.value_at(self.index(ty.index_of(quote!(self.#owner.#name)), signal.domain.last()))
        });
        struct_literal(name, fields, values)
    }

    /// Adds an instance whose own machine takes this many bytes, and returns the expression for them.
    pub(super) fn instance(
        &mut self,
        field: impl ToTokens,
        name: &str,
        length: usize,
    ) -> TokenStream {
        self.tag = self.tag.text(name);
        let range = self.take(length);
        self.writes.push(quote!(bytes[#range].copy_from_slice(&self.#field.store());));
        quote!(&bytes[#range])
    }

    /// Adds a `u64` of at most `last` in as few bytes as hold that, the lowest first.
    fn index(&mut self, index: TokenStream, last: Value) -> TokenStream {
        let length = last.max(1).ilog(256) as usize + 1;
        let (range, length, last) =
            (self.take(length), Literal::usize_unsuffixed(length), number(last));
        self.writes
            .push(quote!(bytes[#range].copy_from_slice(&(#index).to_le_bytes()[..#length]);));
        quote!(at_most(#last, &bytes[#range])?)
    }

    fn take(&mut self, length: usize) -> TokenStream {
        self.length += length;
        let [start, end] = [self.length - length, self.length].map(Literal::usize_unsuffixed);
        quote!(#start..#end)
    }

    pub(super) fn methods(&self) -> TokenStream {
        let Self { writes, restored, .. } = self;
        let (length, tag_length) =
            (Literal::usize_unsuffixed(self.length), Literal::usize_unsuffixed(TAG));
        let tag = self.tag.finish().to_le_bytes().map(Literal::u8_unsuffixed);
        let tag = &tag[..TAG];
        quote! {
            /// The length of what [`Self::store`] returns.
            pub const STORED_BYTES: usize = #length;

            /// All that the machine remembers, behind a tag that stands for its table.
            #[must_use]
            pub fn store(&self) -> [u8; #length] {
                let mut bytes = [0; #length];
                bytes[..#tag_length].copy_from_slice(&[#(#tag),*]);
                #(#writes)*
                bytes
            }

            /// The machine that [`Self::store`] made these bytes of.
            ///
            /// # Errors
            ///
            /// If another table's machine stored them, or a value is outside its range.
            pub fn restore(bytes: &[u8]) -> Result<Self, InvalidValue> {
                let at_most = |last: u64, bytes: &[u8]| {
                    let index = bytes.iter().rfold(0, |high, &low| high * 256 + u64::from(low));
                    if index <= last { Ok(index) } else { Err(InvalidValue) }
                };
                if bytes.len() != #length || bytes[..#tag_length] != [#(#tag),*] {
                    return Err(InvalidValue);
                }
                Ok(#restored)
            }
        }
    }
}
