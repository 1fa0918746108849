//! Sets of words in the table's own names.

use super::{Alphabet, Condition, Cube, Domain, EVENT, Signal, Value, ValueSet, WordSet, name};

impl Alphabet {
    /// The set as a condition that a `Guard` cell reads back: `push && !key || speed > 3`.
    /// Call [`WordSet::reduced`] first where people will read it.
    pub(crate) fn condition(&self, words: &WordSet) -> String {
        let cubes: Vec<String> =
            words.cubes().iter().map(|cube| self.cube_condition(cube)).collect();
        if cubes.is_empty() { "false".to_owned() } else { cubes.join(" || ") }
    }

    /// One cube as a condition; `true` for every word.
    pub(crate) fn cube_condition(&self, cube: &Cube) -> String {
        let literals = cube.literals().map(|literal| match self.predicate(literal.signal()) {
            Some(predicate) => predicate.text(literal.contains(1)),
            None => self[literal.signal()].condition(&literal.values()),
        });
        if cube.is_all() { "true".to_owned() } else { literals.collect::<Vec<_>>().join(" && ") }
    }

    /// A resolved condition as a text that reads back.
    pub(crate) fn text(&self, condition: &Condition<usize>) -> String {
        let joined = |parts: &[Condition<usize>], sign: &str, of_none: bool| match parts {
            [] => of_none.to_string(),
            [only] => self.text(only),
            _ => format!("({})", Vec::from_iter(parts.iter().map(|it| self.text(it))).join(sign)),
        };
        match condition {
            Condition::Constant(truth) => truth.to_string(),
            Condition::Among(signal, values) => {
                let values = values.intersection(&ValueSet::between(0, self.last_value(*signal)));
                Cube::of(*signal, &values, self)
                    .map_or("false".to_owned(), |it| self.cube_condition(&it))
            }
            Condition::Holds(predicate) => predicate.text(true),
            Condition::Not(operand) => match self.text(operand) {
                bit if !bit.contains(['=', '<', '>', ' ']) => format!("!{bit}"),
                other => format!("!({other})"),
            },
            Condition::All(parts) => joined(parts, " && ", true),
            Condition::Any(parts) => joined(parts, " || ", false),
        }
    }

    /// One cube as messages show it, close to its cells: `push=1 key=0`, or an event by itself.
    pub(crate) fn phrase(&self, cube: &Cube) -> String {
        let literals = cube.literals().map(|literal| {
            if let Some(predicate) = self.predicate(literal.signal()) {
                return format!("[{}]", predicate.text(literal.contains(1)));
            }
            let (signal, values) = (&self[literal.signal()], literal.values());
            let listed = || name::abridged(signal.domain.runs(&values, Domain::shown), ",");
            match signal.domain {
                Domain::Timer { .. } => format!("[{}]", signal.condition(&values)),
                Domain::Names(_) if signal.name == EVENT => listed(),
                _ => format!("{}={}", signal.name, listed()),
            }
        });
        if cube.is_all() { "any input".to_owned() } else { literals.collect::<Vec<_>>().join(" ") }
    }

    /// The cube's [`Self::phrase`], and values that meet its predicates if it has any.
    pub(crate) fn phrase_with_witness(&self, cube: &Cube) -> String {
        match self.witness(cube).filter(|witness| witness != cube) {
            Some(witness) => format!("{}, such as {}", self.phrase(cube), self.phrase(&witness)),
            None => self.phrase(cube),
        }
    }
}

impl Domain {
    /// Each value by name, or each run of integers as `3..7`. A timer is in the steps of `after`.
    pub(crate) fn listed(&self, values: &ValueSet) -> Vec<String> {
        self.runs(values, Self::text)
    }

    fn runs(&self, values: &ValueSet, text: fn(&Self, Value) -> String) -> Vec<String> {
        let end = |value: Value| match self {
            Self::Timer { .. } => (u64::from(value) + 1).to_string(),
            _ => text(self, value),
        };
        let run = |&(low, high): &(Value, Value)| {
            if low == high { end(low) } else { format!("{}..{}", end(low), end(high)) }
        };
        match self {
            Self::Range { .. } | Self::Timer { .. } => values.intervals().iter().map(run).collect(),
            _ => values.iter().map(end).collect(),
        }
    }
}

impl Signal {
    /// The signal as a condition names it.
    pub(crate) fn operand(&self) -> std::borrow::Cow<'_, str> {
        if self.is_history { self.name.as_str().into() } else { name::in_condition(&self.name) }
    }

    /// "This signal has one of `values`" as an operand of `&&`. The values are neither none nor all.
    pub(crate) fn condition(&self, values: &ValueSet) -> String {
        let signal = self.operand();
        let last = self.domain.last();
        let rest = values.complement(last);
        let text = |value: Value| self.domain.shown(value);
        let any_of = |parts: Vec<String>| match &parts[..] {
            [only] => only.clone(),
            _ => format!("({})", parts.join(" || ")),
        };
        match &self.domain {
            Domain::Bit if values.intervals() == [(1, 1)] => signal.into_owned(),
            Domain::Bit => format!("!{signal}"),
            Domain::Timer { parent, .. } => {
                let of = parent
                    .as_ref()
                    .map(|parent| format!(" in {}", name::in_condition(parent)))
                    .unwrap_or_default();
                // The count belongs inside the brackets of `previous(x for)`.
                let (subject, closing) = signal.split_at(signal.trim_end_matches(')').len());
                let after = |value: Value| match self.is_history {
                    true => format!("({subject} {value}{closing})"),
                    false => format!("after {}{of}", u64::from(value) + 1),
                };
                let interval = |&(low, high): &(Value, Value)| match (low > 0, high < last) {
                    (true, true) => format!("{} && !{}", after(low), after(high + 1)),
                    (false, true) => format!("!{}", after(high + 1)),
                    _ => after(low),
                };
                any_of(values.intervals().iter().map(interval).collect())
            }
            Domain::Range { .. } if rest.len() == 1 && values.len() > 1 => {
                format!("{signal} != {}", text(rest.intervals()[0].0))
            }
            Domain::Range { .. } => {
                let interval = |&(low, high): &(Value, Value)| match (low, high) {
                    _ if low == high => format!("{signal} == {}", text(low)),
                    (0, _) => format!("{signal} <= {}", text(high)),
                    _ if high == last => format!("{signal} >= {}", text(low)),
                    _ => format!("{signal} in {}..{}", text(low), text(high)),
                };
                any_of(values.intervals().iter().map(interval).collect())
            }
            Domain::Names(_) | Domain::Actions { .. } => {
                let names = |values: &ValueSet| {
                    let names =
                        values.iter().map(|value| name::in_condition(&text(value)).into_owned());
                    names.collect::<Vec<_>>().join(", ")
                };
                match (values.len(), rest.len()) {
                    (1, _) => format!("{signal} == {}", names(values)),
                    (_, 1) => format!("{signal} != {}", names(&rest)),
                    _ => format!("{signal} in ({})", names(values)),
                }
            }
        }
    }
}
