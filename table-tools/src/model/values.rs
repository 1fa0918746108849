//! Values of one signal, and sets of them.

/// A value's place in its signal's domain, from 0: a bit itself, a name's index, or an integer's
/// distance from the lowest one.
pub(crate) type Value = u32;

/// A set of values, as sorted intervals that neither touch nor overlap. Both ends are in.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ValueSet(Vec<(Value, Value)>);

impl ValueSet {
    pub(crate) fn one(value: Value) -> Self {
        Self::between(value, value)
    }

    pub(crate) fn between(low: Value, high: Value) -> Self {
        Self(if low <= high { vec![(low, high)] } else { Vec::new() })
    }

    pub(crate) fn intervals(&self) -> &[(Value, Value)] {
        &self.0
    }

    /// Every value in turn: only for domains that are known to be small.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Value> + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> u64 {
        self.0.iter().map(|&(low, high)| u64::from(high - low) + 1).sum()
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let outside = [self, other].map(|set| set.complement(Value::MAX).0).concat();
        Self::from_iter(outside).complement(Value::MAX)
    }

    /// The values from 0 to `last` that are not in the set.
    pub(crate) fn complement(&self, last: Value) -> Self {
        let mut rest = Vec::new();
        let mut next = Some(0);
        for &(low, high) in &self.0 {
            if let Some(from) = next.filter(|&from| from < low) {
                rest.push((from, low - 1));
            }
            next = high.checked_add(1);
        }
        rest.extend(next.filter(|&from| from <= last).map(|from| (from, last)));
        Self(rest)
    }
}

impl FromIterator<(Value, Value)> for ValueSet {
    fn from_iter<I: IntoIterator<Item = (Value, Value)>>(intervals: I) -> Self {
        let mut sorted: Vec<_> = intervals.into_iter().filter(|(low, high)| low <= high).collect();
        sorted.sort_unstable();
        sorted.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(sorted)
    }
}
