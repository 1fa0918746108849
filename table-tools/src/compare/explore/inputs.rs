//! The signals that the systems of one search read in common.

use crate::model::name::Names;
use crate::model::{Domain, Signal, Value, ValueSet};
use crate::system::Conversion;

/// Where one input of a system takes its value from.
#[derive(Debug, Clone)]
pub(crate) struct Tap {
    /// An index into [`SharedInputs::lasts`].
    pub(crate) signal: usize,
    pub(crate) conversion: Conversion,
}

/// Common signals, and how each system reads them.
#[derive(Debug, Clone)]
pub(crate) struct SharedInputs {
    /// The last value of each.
    pub(crate) lasts: Vec<Value>,
    /// For each system and each of its inputs.
    pub(crate) taps: Vec<Vec<Tap>>,
}

impl SharedInputs {
    /// The inputs of one system, as they are.
    pub(crate) fn of(signals: &[Signal]) -> Self {
        let mut inputs = Self { lasts: Vec::new(), taps: Vec::new() };
        let taps = signals.iter().map(|signal| inputs.add(signal.domain.last())).collect();
        inputs.taps.push(taps);
        inputs
    }

    /// The inputs of two systems. Those of one name are one signal with the values that both have,
    /// and the others are signals that only one reads. `None` if two have no value in common.
    pub(crate) fn matched(old: &[Signal], new: &[Signal]) -> Option<Self> {
        let mut inputs = Self::of(old);
        let partners = partners(&names(new), &names(old));
        let mut taps = Vec::new();
        for (signal, partner) in new.iter().zip(partners) {
            let Some(partner) = partner else {
                taps.push(inputs.add(signal.domain.last()));
                continue;
            };
            let (last, [ours, theirs]) = common_values(&old[partner].domain, &signal.domain)?;
            (inputs.lasts[partner], inputs.taps[0][partner].conversion) = (last, ours);
            taps.push(Tap { signal: partner, conversion: theirs });
        }
        inputs.taps.push(taps);
        Some(inputs)
    }

    /// A further signal.
    pub(crate) fn add(&mut self, last: Value) -> Tap {
        self.lasts.push(last);
        Tap { signal: self.lasts.len() - 1, conversion: Conversion::Offset(0) }
    }

    /// What one system reads of a common word.
    pub(crate) fn word_of(&self, side: usize, word: &[Value]) -> Vec<Value> {
        self.taps[side].iter().map(|tap| tap.conversion.apply(word[tap.signal])).collect()
    }
}

pub(crate) fn names(signals: &[Signal]) -> Vec<String> {
    signals.iter().map(|signal| signal.name.clone()).collect()
}

/// For each of `ours`, the one of `theirs` that has its name: exactly, or in any case where only one
/// fits on either side.
pub(crate) fn partners(ours: &[String], theirs: &[String]) -> Vec<Option<usize>> {
    let (our_names, their_names) = (Names::from_iter(ours), Names::from_iter(theirs));
    let partner = |name: &String| {
        let found = &their_names[their_names.find(name)?];
        let is_mutual = our_names.find(found) == our_names.exact(name);
        theirs.iter().position(|other| is_mutual && other == found)
    };
    ours.iter().map(partner).collect()
}

/// The last of the values that two domains share, and the way from those to each domain's own.
pub(crate) fn common_values(a: &Domain, b: &Domain) -> Option<(Value, [Conversion; 2])> {
    if !a.notation().agrees_with(b.notation()) {
        return None;
    }
    if let (Some(ours), Some(theirs)) = (numbers(a), numbers(b)) {
        let (low, high) = (ours.0.max(theirs.0), ours.1.min(theirs.1));
        let offsets = [ours, theirs].map(|(own, _)| Conversion::Offset(low.abs_diff(own) as Value));
        return (low <= high).then(|| (high.abs_diff(low) as Value, offsets));
    }
    let listed = if numbers(a).is_none() { a } else { b };
    let finders = [a, b].map(finder);
    let texts = (0..=listed.last()).map(|value| listed.text(value));
    let (ours, theirs): (Vec<Value>, Vec<Value>) =
        texts.filter_map(|text| finders[0](&text).zip(finders[1](&text))).unzip();
    Some((ours.len().checked_sub(1)? as Value, [ours, theirs].map(Conversion::Names)))
}

fn numbers(domain: &Domain) -> Option<(i64, i64)> {
    match *domain {
        Domain::Bit => Some((0, 1)),
        Domain::Range { low, high, .. } => Some((low, high)),
        _ => None,
    }
}

/// Finds the value that is written as some text.
fn finder(domain: &Domain) -> impl Fn(&str) -> Option<Value> + use<> {
    let range = numbers(domain);
    let listed = (0..=domain.last()).take_while(|_| range.is_none());
    let names = Names::from_iter(listed.map(|value| domain.text(value)));
    move |text| match range {
        Some((low, high)) => {
            let number = text.parse().ok().filter(|it: &i64| it.to_string() == text)?;
            (low..=high).contains(&number).then(|| number.abs_diff(low) as Value)
        }
        None => names.exact(text).map(|index| index as Value),
    }
}

/// The values that a conversion turns into one of `values`.
pub(crate) fn sources(conversion: &Conversion, values: &ValueSet) -> ValueSet {
    let intervals = values.intervals().iter();
    match conversion {
        Conversion::Offset(offset) => intervals
            .filter_map(|&(low, high)| {
                Some((low.saturating_sub(*offset), high.checked_sub(*offset)?))
            })
            .collect(),
        Conversion::Names(targets) => {
            let is_in =
                |target| intervals.clone().any(|&(low, high)| (low..=high).contains(target));
            (0..)
                .zip(targets)
                .filter(|&(_, it)| is_in(it))
                .map(|(value, _)| (value, value))
                .collect()
        }
    }
}
