//! Sets of words as Rust patterns.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use rustc_hash::FxHashMap;

use super::names::TableNames;
use crate::model::{Cube, WordSet};

/// What a state's `match` looks at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scrutinee {
    Signal(usize),
    /// Which of [`TableNames::structs`]. Several make a tuple.
    Structs([bool; 3]),
}

impl Scrutinee {
    /// The smallest that holds the tested signals.
    pub(super) fn holding(names: &TableNames, tested: &[usize]) -> Option<Self> {
        Some(match *tested {
            [] => return None,
            [signal] => Self::Signal(signal),
            _ => Self::Structs(
                names.structs().map(|(_, own)| tested.iter().any(|it| own.contains(it))),
            ),
        })
    }

    pub(super) fn expression(self, names: &TableNames) -> TokenStream {
        match self {
            Self::Signal(signal) => names.read(signal),
            Self::Structs(chosen) => tuple(names, chosen, |name, _| {
                format_ident!("{}", name.to_lowercase()).into_token_stream()
            }),
        }
    }
}

fn tuple(
    names: &TableNames,
    chosen: [bool; 3],
    each: impl Fn(&str, Range<usize>) -> TokenStream,
) -> TokenStream {
    let structs = names.structs().into_iter().zip(chosen).filter(|&(_, is_chosen)| is_chosen);
    let mut members: Vec<_> = structs.map(|((name, signals), _)| each(name, signals)).collect();
    if members.len() == 1 { members.remove(0) } else { quote!((#(#members),*)) }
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
    let of_struct = |name: &str, signals: Range<usize>| {
        let name = format_ident!("{name}");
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
    match scrutinee {
        Scrutinee::Signal(signal) => {
            names.field(signal).ty.pattern(cube.literals().flat_map(|literal| literal.intervals()))
        }
        Scrutinee::Structs(chosen) => tuple(names, chosen, of_struct),
    }
}
