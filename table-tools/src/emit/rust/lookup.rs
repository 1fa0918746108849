//! The fast `step`: tables that the compiler fills from `transition` and `output`.
//!
//! A step then takes the same time for every input. Tables are indexed by word first, so that only
//! the last load waits for the previous state. With up to 16 states a word's whole column is one
//! `u64`, and the state is a rotation of it: no load waits at all.

use std::collections::BTreeSet;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::machine::{self, MachineMethods};
use super::names::TableNames;
use super::options::{CodegenOptions, StepStrategy};
use super::types::formatting_impl;
use super::words::{self, output_literal};
use crate::model::Value;

/// The most that one machine's tables may take, so that they fit a microcontroller's flash.
const MOST_BYTES: usize = 16 * 1024;
const MOST_WORDS: u128 = 1024;
/// Outputs are told apart by one byte.
const MOST_OUTPUT_WORDS: usize = 256;
/// The fields of four bits in a `u64`.
const PACKED_STATES: usize = 16;

/// The shape of the lookup tables, for a state table that is small enough to have them.
pub(super) struct LookupTables<'a> {
    names: &'a TableNames<'a>,
    words: usize,
    packed: bool,
    /// The words that rules return; none for a Moore table.
    mealy_words: Vec<Vec<Value>>,
}

impl<'a> LookupTables<'a> {
    /// The fastest kind that the options allow and that fits.
    pub(super) fn choose(names: &'a TableNames<'a>, options: &CodegenOptions) -> Option<Self> {
        let table = names.table;
        let words = words::count(&names.inputs).filter(|&words| words <= MOST_WORDS)? as usize;
        let too_large = words * table.states.len() / 2 > MOST_BYTES;
        if options.step == StepStrategy::Match
            || table.alphabet.len() > names.inputs.len()
            || too_large
        {
            return None;
        }
        let rules = table.states.iter().flat_map(|state| &state.transitions);
        let returned = rules.filter(|_| table.is_mealy()).map(|rule| table.output_of(rule));
        let mealy_words: Vec<_> = returned.collect::<BTreeSet<_>>().into_iter().collect();
        // What a caller's derive makes of a machine must not depend on how it steps.
        let packed = options.step == StepStrategy::Fastest
            && options.derives.is_empty()
            && table.states.len() <= PACKED_STATES;
        let mut lookup = Self { names, words, packed, mealy_words };
        lookup.packed &= lookup.bytes() <= MOST_BYTES;
        (lookup.bytes() <= MOST_BYTES && lookup.mealy_words.len() <= MOST_OUTPUT_WORDS)
            .then_some(lookup)
    }

    /// Packed states are padded to 16, so that indexing needs no check.
    fn columns(&self) -> usize {
        if self.packed { PACKED_STATES } else { self.names.states.len() }
    }

    /// At least what the tables take on any target.
    fn bytes(&self) -> usize {
        let sizes = || self.names.outputs.iter().map(|output| output.ty.size());
        let output = sizes().sum::<usize>().next_multiple_of(sizes().max().unwrap_or(1).min(8));
        let (words, columns) = (self.words, self.columns());
        let next = if self.packed { 8 } else { columns * if columns <= 256 { 1 } else { 2 } };
        match self.mealy_words.len() {
            0 => words * next + columns * output,
            distinct => words * (next + columns) + distinct * output,
        }
    }

    /// `Machine`, and the tables that its `step` reads.
    pub(super) fn machine(&self, options: &CodegenOptions, fingerprint: u64) -> TokenStream {
        let (column, advance) = if self.packed {
            (
                quote!(self.shift as usize / 4 % 16),
                quote!(self.shift = (NEXT[row].rotate_right(self.shift as u32) & 0b11_1100) as u8;),
            )
        } else {
            (quote!(self.state.index()), quote!(self.state = NEXT[row][self.state.index()];))
        };
        let (step, table_bytes, outputs) = if self.names.table.is_mealy() {
            let step = quote! {
                let row = row(input);
                let returned = RETURNED[row][#column];
                #advance
                OUTPUTS[returned as usize]
            };
            let bytes = quote!(size_of_val(&NEXT) + size_of_val(&RETURNED) + size_of_val(&OUTPUTS));
            (step, bytes, self.mealy_outputs())
        } else {
            let step = quote! {
                let row = row(input);
                #advance
                OUTPUTS[#column]
            };
            (step, quote!(size_of_val(&NEXT) + size_of_val(&OUTPUTS)), self.moore_outputs())
        };
        let mut methods = MachineMethods {
            table_bytes,
            ..MachineMethods::of_table(self.names, fingerprint, step)
        };
        let definition = if self.packed {
            methods.at = quote!(Self { shift: state as u8 * 4 });
            methods.state = quote! {
                match State::from_index(self.shift as usize / 4) {
                    Some(state) => state,
                    None => State::INITIAL,
                }
            };
            packed_struct(options)
        } else {
            machine::plain_struct(options, self.names)
        };
        let (methods, next) = (methods.impls(), self.next_states());
        let words = Literal::usize_unsuffixed(self.words);
        quote! {
            #definition
            #methods

            /// The word's number, in a form that shows the compiler that it is in bounds.
            #[inline]
            const fn row(input: Input) -> usize {
                let word = input.word() as usize;
                if word < #words { word } else { 0 }
            }

            #next
            #outputs
        }
    }

    fn next_states(&self) -> TokenStream {
        let [words, columns] = [self.words, self.columns()].map(Literal::usize_unsuffixed);
        if self.packed {
            let cell = quote! {
                table[row] |= (transition(states[column], input) as u64 * 4).rotate_left(column as u32 * 4);
            };
            let table = self.filled_table(quote!(0_u64), cell);
            quote! {
                /// For each word, four bits for each state: the next state.
                static NEXT: [u64; #words] = #table;
            }
        } else {
            let cell = quote!(table[row][column] = transition(states[column], input););
            let table = self.filled_table(quote!([State::INITIAL; #columns]), cell);
            quote! {
                /// For each word and state, the next state.
                static NEXT: [[State; #columns]; #words] = #table;
            }
        }
    }

    /// An array with a row for each word, filled by running `cell` for each word and state.
    fn filled_table(&self, empty_row: TokenStream, cell: TokenStream) -> TokenStream {
        let [words, states] = [self.words, self.names.states.len()].map(Literal::usize_unsuffixed);
        quote! {{
            let states = State::ALL;
            let mut table = [#empty_row; #words];
            let mut row = 0;
            while let Some(input) = Input::from_word(row as u64) {
                let mut column = 0;
                while column < #states {
                    #cell
                    column += 1;
                }
                row += 1;
            }
            table
        }}
    }

    fn moore_outputs(&self) -> TokenStream {
        let columns = Literal::usize_unsuffixed(self.columns());
        quote! {
            /// For each state, its outputs.
            static OUTPUTS: [Output; #columns] = {
                let mut table = [Output::DEFAULT; #columns];
                let mut column = 0;
                while let Some(state) = State::from_index(column) {
                    table[column] = output(state);
                    column += 1;
                }
                table
            };
        }
    }

    fn mealy_outputs(&self) -> TokenStream {
        let [words, columns, count] =
            [self.words, self.columns(), self.mealy_words.len()].map(Literal::usize_unsuffixed);
        let fields = &self.names.outputs;
        let variants: Vec<_> =
            (0..self.mealy_words.len()).map(|at| format_ident!("Y{at}")).collect();
        let outputs = self.mealy_words.iter().map(|word| output_literal(self.names, word));
        let arms = self.mealy_words.iter().zip(&variants).skip(1).map(|(word, variant)| {
            let names = fields.iter().map(|field| &field.name);
            let values = fields.iter().zip(word);
            let patterns =
                values.map(|(field, &value)| field.ty.pattern([(value, value)].into_iter()));
            quote!(Output { #(#names: #patterns),* } => Returned::#variant,)
        });
        let cell = quote!(table[row][column] = place_of(output(states[column], input)););
        let table = self.filled_table(quote!([Returned::Y0; #columns]), cell);
        quote! {
            /// A place in `OUTPUTS`.
            #[derive(Clone, Copy)]
            enum Returned { #(#variants),* }

            /// Every word that a step can return.
            static OUTPUTS: [Output; #count] = [#(#outputs),*];

            const fn place_of(output: Output) -> Returned {
                match output {
                    #(#arms)*
                    _ => Returned::Y0,
                }
            }

            /// For each word and state, what the step returns.
            static RETURNED: [[Returned; #columns]; #words] = #table;
        }
    }
}

fn packed_struct(options: &CodegenOptions) -> TokenStream {
    let derive = options.derive(quote!());
    let body = quote!(f.debug_struct("Machine").field("state", &self.state()).finish());
    let debug = formatting_impl(quote!(Debug), quote!(Machine), body);
    quote! {
        /// The running automaton.
        #derive
        pub struct Machine {
            /// Four times the state's index.
            shift: u8,
        }

        #debug
    }
}
