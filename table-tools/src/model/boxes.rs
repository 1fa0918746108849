//! A predicate as ranges of its signals, where a few ranges are enough: `count - 1 < 3` is `count <= 3`.
//!
//! Halves a signal's range until the bounds of the arithmetic decide the comparison. One threshold
//! costs a step for each bit, but `a < b` needs a box for each value of the narrower signal.

use super::{Predicate, Value, ValueSet, Variable};

/// For each signal that a predicate reads, some of its values.
pub(crate) type ValueBox<S> = Vec<(S, ValueSet)>;

impl<S: Copy + Ord> Predicate<S> {
    /// Disjoint boxes that hold exactly the values on which it has this truth; `None` if finding
    /// them takes more than `most_steps`.
    pub(crate) fn boxes(&self, truth: bool, most_steps: usize) -> Option<Vec<ValueBox<S>>> {
        let mut variables = self.variables();
        // The widest is halved last, and its pieces are joined again.
        variables.sort_by_key(|variable| variable.last);
        let mut open =
            vec![variables.iter().map(|it| (0, it.last)).collect::<Vec<(Value, Value)>>()];
        let mut found: Vec<Vec<(Value, Value)>> = Vec::new();
        for _ in 0..most_steps {
            let Some(ranges) = open.pop() else { return Some(joined(&variables, &found)) };
            let range = |variable: &Variable<S>| {
                ranges[variables.iter().position(|it| it == variable).unwrap_or(0)]
            };
            match self.truth_where(&range) {
                Some(decided) => found.extend((decided == truth).then_some(ranges)),
                None => {
                    let at = ranges.iter().position(|(low, high)| low < high)?;
                    let (low, high) = ranges[at];
                    for half in [(low.midpoint(high) + 1, high), (low, low.midpoint(high))] {
                        open.push([&ranges[..at], &[half], &ranges[at + 1..]].concat());
                    }
                }
            }
        }
        None
    }
}

/// Joins neighbours that differ only in the last signal.
fn joined<S: Copy>(variables: &[Variable<S>], found: &[Vec<(Value, Value)>]) -> Vec<ValueBox<S>> {
    let last = variables.len().saturating_sub(1);
    let join = |group: &[Vec<(Value, Value)>]| {
        let values = |at: usize| group.iter().map(|ranges| ranges[at]).collect();
        variables.iter().enumerate().map(|(at, it)| (it.signal, values(at))).collect()
    };
    found.chunk_by(|a, b| a[..last] == b[..last]).map(join).collect()
}
