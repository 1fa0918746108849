//! Sets of words as Rust patterns.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

use super::names::TableNames;
use crate::model::{Cube, WordSet};

/// What a state's `match` looks at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scrutinee {
    Signal(usize),
    Input,
    Timers,
    Both,
}

impl Scrutinee {
    /// The smallest that holds the tested signals, which are in ascending order.
    pub(super) fn holding(names: &TableNames, tested: &[usize]) -> Option<Self> {
        let inputs = names.inputs.len();
        Some(match *tested {
            [] => return None,
            [signal] => Self::Signal(signal),
            [.., last] if last < inputs => Self::Input,
            [first, ..] if first >= inputs => Self::Timers,
            _ => Self::Both,
        })
    }

    pub(super) fn expression(self, names: &TableNames) -> TokenStream {
        match self {
            Self::Signal(signal) => {
                let field = &names.field(signal).name;
                if signal < names.inputs.len() {
                    quote!(input.#field)
                } else {
                    quote!(timers.#field)
                }
            }
            Self::Input => quote!(input),
            Self::Timers => quote!(timers),
            Self::Both => quote!((input, timers)),
        }
    }
}

/// Makes a stream cheap to use many times, which matters because macros run unoptimized.
///
/// Inside a macro, proc-macro2 buffers the tokens that `quote!` appends, and every clone would send
/// them to the compiler again. Collecting sends them once, and leaves only a handle to clone.
pub(super) fn shared(tokens: TokenStream) -> TokenStream {
    TokenStream::from_iter([tokens])
}

/// The patterns of one table. Cells with the same text share one token stream, found by the
/// identity of their words.
#[derive(Default)]
pub(super) struct PatternCache(FxHashMap<(usize, Scrutinee), Option<TokenStream>>);

impl PatternCache {
    /// The pattern for these words; `None` if a wildcard serves.
    pub(super) fn get(
        &mut self,
        names: &TableNames,
        words: &WordSet,
        scrutinee: Scrutinee,
    ) -> Option<&TokenStream> {
        let pattern = self.0.entry((words.identity(), scrutinee)).or_insert_with(|| {
            let cubes = words.cubes().iter().map(|cube| cube_pattern(names, cube, scrutinee));
            (!words.cubes().iter().any(Cube::is_all)).then(|| shared(quote!(#(#cubes)|*)))
        });
        pattern.as_ref()
    }
}

pub(super) fn cube_pattern(names: &TableNames, cube: &Cube, scrutinee: Scrutinee) -> TokenStream {
    let of_struct = |name: TokenStream, signals: Range<usize>| {
        let literals = cube.literals().filter(|literal| signals.contains(&literal.signal()));
        let fields = literals.map(|literal| {
            let field = names.field(literal.signal());
            let (name, pattern) = (&field.name, field.ty.pattern(literal.intervals()));
            quote!(#name: #pattern)
        });
        let fields: Vec<TokenStream> = fields.collect();
        let rest = (fields.len() < signals.len()).then(|| quote!(, ..));
        if fields.is_empty() { quote!(_) } else { quote!(#name { #(#fields),* #rest }) }
    };
    let inputs = names.inputs.len();
    let input = || of_struct(quote!(Input), 0..inputs);
    let timers = || of_struct(quote!(Timers), inputs..inputs + names.timers.len());
    match scrutinee {
        Scrutinee::Signal(signal) => {
            names.field(signal).ty.pattern(cube.literals().flat_map(|literal| literal.intervals()))
        }
        Scrutinee::Input => input(),
        Scrutinee::Timers => timers(),
        Scrutinee::Both => {
            let (input, timers) = (input(), timers());
            quote!((#input, #timers))
        }
    }
}
