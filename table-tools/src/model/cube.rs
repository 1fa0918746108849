//! The set of words that one row of a table names.

use super::{Alphabet, Value, ValueSet};

/// Words given by a set of values for each signal. Only one that tests a predicate can be empty.
///
/// Only restricted signals are stored, so a row of a wide table costs what it says.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cube(Vec<Span>);

/// Spans are sorted; those of one signal neither touch nor fill its domain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Span {
    signal: u32,
    low: Value,
    high: Value,
}

/// The values that a cube allows one signal, where those are not all of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Literal<'a>(&'a [Span]);

impl<'a> Literal<'a> {
    pub(crate) fn signal(self) -> usize {
        self.0[0].signal as usize
    }

    pub(crate) fn intervals(self) -> impl Iterator<Item = (Value, Value)> + 'a {
        self.0.iter().map(|span| (span.low, span.high))
    }

    pub(crate) fn values(self) -> ValueSet {
        self.intervals().collect()
    }

    pub(crate) fn contains(self, value: Value) -> bool {
        self.0.iter().any(|span| span.low <= value && value <= span.high)
    }

    /// The spans that two literals of one signal share.
    fn common(self, other: Self) -> impl Iterator<Item = Span> + 'a {
        let (mut ours, mut theirs) = (self.0, other.0);
        std::iter::from_fn(move || {
            loop {
                let (a, b) = (*ours.first()?, *theirs.first()?);
                if a.high < b.high {
                    ours = &ours[1..];
                } else {
                    theirs = &theirs[1..];
                }
                let (low, high) = (a.low.max(b.low), a.high.min(b.high));
                if low <= high {
                    return Some(Span { low, high, ..a });
                }
            }
        })
    }
}

impl Cube {
    /// Every word.
    pub(crate) fn all() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn is_all(&self) -> bool {
        self.0.is_empty()
    }

    /// The words in which `signal` has one of `values`; `None` if there are none.
    pub(crate) fn of(signal: usize, values: &ValueSet, alphabet: &Alphabet) -> Option<Self> {
        Self::all().with(signal, values, alphabet)
    }

    /// The cube with other values for one signal; `None` if there are none.
    pub(crate) fn with(
        mut self,
        signal: usize,
        values: &ValueSet,
        alphabet: &Alphabet,
    ) -> Option<Self> {
        let spans = match values.intervals() {
            [] => return None,
            &[(0, high)] if high >= alphabet.last_value(signal) => &[],
            intervals => intervals,
        };
        let spans = spans.iter().map(|&(low, high)| Span { signal: signal as u32, low, high });
        self.0.splice(self.range_of(signal), spans);
        Some(self)
    }

    /// The cube with one signal set free.
    pub(crate) fn without(&self, signal: usize) -> Self {
        Self(self.0.iter().filter(|span| span.signal as usize != signal).copied().collect())
    }

    fn range_of(&self, signal: usize) -> std::ops::Range<usize> {
        let start = self.0.partition_point(|span| (span.signal as usize) < signal);
        start..start + self.0[start..].partition_point(|span| span.signal as usize == signal)
    }

    /// The restricted signals, in column order.
    pub(crate) fn literals(&self) -> impl Iterator<Item = Literal<'_>> {
        self.0.chunk_by(|a, b| a.signal == b.signal).map(Literal)
    }

    /// `None` where the signal is free.
    pub(crate) fn literal(&self, signal: usize) -> Option<Literal<'_>> {
        Some(Literal(&self.0[self.range_of(signal)])).filter(|literal| !literal.0.is_empty())
    }

    pub(crate) fn values(&self, signal: usize, alphabet: &Alphabet) -> ValueSet {
        let all = || ValueSet::between(0, alphabet.last_value(signal));
        self.literal(signal).map_or_else(all, Literal::values)
    }

    /// What handling this cube once costs, in steps of a [`Budget`](super::Budget).
    pub(crate) fn size(&self) -> usize {
        self.0.len() + 1
    }

    /// The word must be [`Alphabet::completed`].
    pub(crate) fn contains(&self, word: &[Value]) -> bool {
        self.literals().all(|literal| literal.contains(word[literal.signal()]))
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.0[..], &other.0[..]);
        let (mut i, mut j) = (0, 0);
        while i < ours.len() && j < theirs.len() {
            let (a, b) = (ours[i], theirs[j]);
            if a.signal < b.signal {
                i += 1;
            } else if b.signal < a.signal {
                j += 1;
            } else if a.low <= b.high && b.low <= a.high {
                while i < ours.len() && ours[i].signal == a.signal {
                    i += 1;
                }
            } else {
                // The lower span is done with; the cubes are apart if it was its signal's last.
                let (spans, at) = if a.high < b.high { (ours, &mut i) } else { (theirs, &mut j) };
                *at += 1;
                if spans.get(*at).is_none_or(|span| span.signal != a.signal) {
                    return false;
                }
            }
        }
        true
    }

    pub(crate) fn intersection(&self, other: &Self) -> Option<Self> {
        if !self.intersects(other) {
            return None;
        }
        let mut spans = Vec::with_capacity(self.0.len().max(other.0.len()));
        let mut theirs = other.literals().peekable();
        for ours in self.literals() {
            while let Some(earlier) = theirs.next_if(|next| next.signal() < ours.signal()) {
                spans.extend(earlier.0);
            }
            match theirs.next_if(|next| next.signal() == ours.signal()) {
                Some(same) => spans.extend(ours.common(same)),
                None => spans.extend(ours.0),
            }
        }
        spans.extend(theirs.flat_map(|literal| literal.0));
        Some(Self(spans))
    }

    pub(crate) fn is_within(&self, other: &Self) -> bool {
        other.literals().all(|theirs| {
            self.literal(theirs.signal())
                .is_some_and(|ours| ours.common(theirs).eq(ours.0.iter().copied()))
        })
    }
}
