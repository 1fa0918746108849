//! What the fingerprint makes of arithmetic.
//!
//! A predicate over few values is spelt out, so it hashes like the ranges that mean the same. Any
//! other counts as one more bit, known by its normal form: `a > b` and `b - a < 0` hash alike.

use super::hash::{StableHash, set_hash};
use crate::model::{Alphabet, Cube, Expr, Predicate, ValueSet, Variable, WordSet};

/// "Few" is this many words, or this many values in one of two signals that are compared directly.
const FEW: u64 = 1024;
/// Enough to halve a `u32` down to one value, on both sides, for each of those.
const STEPS: usize = 200 * FEW as usize;
/// A cube that would become more than this many keeps its further predicates as bits.
const MOST_CUBES: usize = 1 << 21;

pub(super) struct Predicates<'a> {
    alphabet: &'a Alphabet,
    /// For each predicate, the cubes that stand for its being false, and true.
    meanings: Vec<[Vec<Cube>; 2]>,
    pub(super) keys: Vec<StableHash>,
}

impl<'a> Predicates<'a> {
    pub(super) fn of(alphabet: &'a Alphabet) -> Self {
        let (mut meanings, mut keys) = (Vec::new(), Vec::new());
        for (bit, (predicate, _)) in (alphabet.len()..).zip(alphabet.predicates()) {
            // Names, unlike places in the alphabet, do not depend on the order of the columns.
            let named = predicate.substituted(&|&Variable { signal, low, last }| {
                Expr::Variable(Variable { signal: alphabet[signal].name.as_str(), low, last })
            });
            let (form, is_same) = named.normal_form();
            let summands = form
                .sum
                .iter()
                .map(|(it, &factor)| expr(number(StableHash::new(), factor), it).finish());
            keys.push(StableHash::new().number(set_hash(summands)).number(form.is_equation.into()));
            meanings.push([false, true].map(|truth| {
                let as_bit = || vec![vec![(bit, ValueSet::one((truth == is_same).into()))]];
                let boxes = has_few_values(predicate).then(|| predicate.boxes(truth, STEPS));
                let cube = |each: Vec<(usize, ValueSet)>| {
                    each.iter().try_fold(Cube::all(), |cube, (signal, values)| {
                        cube.with(*signal, values, alphabet)
                    })
                };
                boxes.flatten().unwrap_or_else(as_bit).into_iter().filter_map(cube).collect()
            }));
        }
        Self { alphabet, meanings, keys }
    }

    /// The set with each predicate replaced by what stands for it.
    pub(super) fn cubes(&self, words: &WordSet) -> Vec<Cube> {
        let mut cubes = words.cubes().to_vec();
        for (bit, meaning) in (self.alphabet.len()..).zip(&self.meanings) {
            let replaced = |cube: &Cube| match cube.literal(bit) {
                Some(literal) => {
                    let (rest, parts) =
                        (cube.without(bit), &meaning[usize::from(literal.contains(1))]);
                    parts.iter().filter_map(|part| part.intersection(&rest)).collect()
                }
                None => vec![cube.clone()],
            };
            if cubes.len() * meaning[0].len().max(meaning[1].len()) <= MOST_CUBES {
                cubes = cubes.iter().flat_map(replaced).collect();
            }
        }
        cubes
    }
}

fn has_few_values(predicate: &Predicate<usize>) -> bool {
    let sizes = || predicate.variables().into_iter().map(|variable| u64::from(variable.last) + 1);
    let is_direct = predicate.parts().all(|part| matches!(part, Expr::Variable(_)));
    sizes().fold(1, u64::saturating_mul) <= FEW || (is_direct && sizes().any(|size| size <= FEW))
}

fn number(hash: StableHash, number: i128) -> StableHash {
    hash.number((number >> 64) as u64).number(number as u64)
}

pub(super) fn expr(hash: StableHash, whole: &Expr<&str>) -> StableHash {
    whole.parts().into_iter().fold(hash, |hash, part| match part {
        &Expr::Number(value) => number(hash.text(""), value),
        Expr::Variable(variable) => hash.text("$").text(variable.signal),
        Expr::Abs(_) => hash.text("abs"),
        Expr::Binary(operator, ..) => hash.text(operator.sign()),
    })
}
