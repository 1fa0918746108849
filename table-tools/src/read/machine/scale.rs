//! From a cell's text to values of one signal.

use rustc_hash::FxHashMap;

use super::Findings;
use super::findings::Cause;
use crate::model::name::{self, Names};
use crate::model::{Code, Domain, Finding, Place, SheetId, Value, ValueSet};
use crate::read::cell::entry::Entry;
use crate::read::cell::{Text, bit, integer, is_any_value, is_dash};
use crate::read::spec::Parameter;
use crate::sheet::CellKind;

/// A domain, with what it takes to look its values up quickly.
#[derive(Debug, Clone)]
pub(in crate::read) struct Scale {
    pub(in crate::read) domain: Domain,
    pub(super) names: Names,
    lists: FxHashMap<Vec<u32>, Value>,
}

impl From<Domain> for Scale {
    fn from(domain: Domain) -> Self {
        let (names, lists) = match &domain {
            Domain::Names(names) => (names.iter().collect(), FxHashMap::default()),
            Domain::Actions { names, lists } => {
                (names.iter().collect(), lists.iter().cloned().zip(0..).collect())
            }
            _ => Default::default(),
        };
        Self { domain, names, lists }
    }
}

/// The value that a cell names: a bit in any spelling, a name, an integer or a list of actions.
pub(crate) fn value(domain: &Domain, text: &str) -> Option<Value> {
    let cell = Text {
        text: text.trim(),
        place: Place { sheet: SheetId(0), row: 0, column: 0 },
        kind: CellKind::Number,
    };
    // Traces print names bare, even one that has quotes of its own.
    if let Domain::Names(names) = domain
        && let Some(index) = names.iter().position(|name| name == text)
    {
        return Some(index as Value);
    }
    let mut scale = Scale::from(domain.clone());
    let value = scale.one("", cell, &[], &mut Findings::default())?;
    (value <= domain.last()).then_some(value)
}

impl Scale {
    /// The value that the whole text is the name of.
    pub(super) fn named(&self, cell: Text, findings: &mut Findings) -> Option<Value> {
        let padded = || {
            let width = self.names.first().filter(|_| cell.kind == CellKind::Number)?.len();
            self.names
                .iter()
                .all(|name| name.len() == width)
                .then(|| self.names.exact(&format!("{:0>width$}", cell.text)))?
        };
        let index = self.names.find(&cell.name()).or_else(padded)?;
        if !is_dash(cell.text) {
            findings.spelling(cell, &self.names[index]);
        }
        Some(index as Value)
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.names.find(name).is_some()
    }

    /// Whether the cell is `-`, `x` or `*`, and that is no declared value.
    pub(super) fn is_free(&self, cell: Text) -> bool {
        is_any_value(cell.text) && !self.has_name(cell.text)
    }

    /// The values whose numbers lie in some intervals.
    pub(super) fn numbered(&self, intervals: &[(i128, i128)]) -> Option<ValueSet> {
        let low = match &self.domain {
            Domain::Bit => 0,
            Domain::Range { low, .. } => i128::from(*low),
            _ => {
                let numbers: Vec<i64> =
                    self.names.iter().map(|name| integer(name)).collect::<Option<_>>()?;
                let fits = |number: i64| {
                    intervals.iter().any(|&(from, to)| (from..=to).contains(&number.into()))
                };
                return Some(
                    (0..)
                        .zip(numbers)
                        .filter(|&(_, number)| fits(number))
                        .map(|(value, _)| (value, value))
                        .collect(),
                );
            }
        };
        let high = low + i128::from(self.domain.last());
        let inside = intervals
            .iter()
            .map(|&(from, to)| (from.max(low), to.min(high)))
            .filter(|(from, to)| from <= to);
        Some(inside.map(|(from, to)| ((from - low) as Value, (to - low) as Value)).collect())
    }

    /// The values of an input cell; `None` after an error.
    pub(super) fn set(
        &self,
        signal: &str,
        cell: Text,
        parameters: &[Parameter],
        findings: &mut Findings,
    ) -> Option<ValueSet> {
        if let Some(values) = self.entry(cell, parameters, findings) {
            return Some(values);
        }
        let has_decimals = self.domain.notation().decimals > 0;
        if findings.doubts_comma(cell) || (has_decimals && findings.doubts_decimal_comma(cell)) {
            return None;
        }
        let mut values = Vec::new();
        for entry in cell.entries() {
            let Some(more) = self.entry(entry, parameters, findings) else {
                self.refuse(signal, entry, findings);
                return None;
            };
            values.extend_from_slice(more.intervals());
        }
        if values.is_empty() {
            self.refuse(signal, cell, findings);
        }
        (!values.is_empty()).then(|| values.into_iter().collect())
    }

    pub(super) fn entry(
        &self,
        entry: Text,
        parameters: &[Parameter],
        findings: &mut Findings,
    ) -> Option<ValueSet> {
        if self.is_free(entry) {
            return Some(ValueSet::between(0, self.domain.last()));
        }
        let as_bit = || bit(entry.text).filter(|_| self.domain == Domain::Bit).map(Value::from);
        if let Some(value) = self.named(entry, findings).or_else(as_bit) {
            return Some(ValueSet::one(value));
        }
        if let Some(values) = self.pattern(entry.text) {
            return Some(values);
        }
        match Entry::in_notation(entry, parameters, self.domain.notation()) {
            Entry::Between(low, high) => {
                let values = self.numbered(&[(low.into(), high.into())])?;
                let is_whole = matches!(self.domain, Domain::Names(_))
                    || values.len() - values.len().min(1) == high.abs_diff(low);
                (is_whole && !values.is_empty()).then_some(values)
            }
            Entry::Compared(comparison, bound) => self.numbered(&comparison.intervals(bound)),
            Entry::Except(other) => self.except(other, parameters, findings),
            Entry::Name(name) => {
                self.except(name.part(name.text.strip_prefix("not ")?), parameters, findings)
            }
        }
    }

    fn except(
        &self,
        entry: Text,
        parameters: &[Parameter],
        findings: &mut Findings,
    ) -> Option<ValueSet> {
        // One negation is enough, and a long run of them would be a deep recursion.
        let is_simple = !is_any_value(entry.text)
            && !entry.text.starts_with(['!', '¬', '≠', '<'])
            && !entry.text.starts_with("not ");
        let values = match self.named(entry, findings) {
            Some(value) => ValueSet::one(value),
            None if is_simple => self.entry(entry, parameters, findings)?,
            None => return None,
        };
        Some(values.complement(self.domain.last()))
    }

    /// `1-0`, where the values are strings of bits.
    fn pattern(&self, text: &str) -> Option<ValueSet> {
        if !is_pattern(text)
            || !self.names.iter().all(|name| {
                name.len() == text.len() && name.bytes().all(|bit| b"01".contains(&bit))
            })
        {
            return None;
        }
        let fits = |name: &str| {
            name.bytes()
                .zip(text.bytes())
                .all(|(bit, wanted)| bit == wanted || !b"01".contains(&wanted))
        };
        let values: ValueSet = (0..)
            .zip(self.names.iter())
            .filter(|(_, name)| fits(name))
            .map(|(value, _)| (value, value))
            .collect();
        (!values.is_empty()).then_some(values)
    }

    /// The one value of an output cell or a default; `None` after an error. A new list of actions
    /// is added to the domain.
    pub(in crate::read) fn one(
        &mut self,
        signal: &str,
        cell: Text,
        parameters: &[Parameter],
        findings: &mut Findings,
    ) -> Option<Value> {
        if matches!(self.domain, Domain::Actions { .. }) {
            return self.actions(signal, cell, findings);
        }
        match self.set(signal, cell, parameters, findings)?.intervals() {
            &[(value, last)] if value == last => Some(value),
            _ => {
                let message =
                    format!("\"{}\" is not one value, as \"{signal}\" needs here", cell.name());
                let finding = Finding::new(Code::BadValue, message, "");
                findings.caused(Cause::Lists(cell.place.column), finding, cell.place);
                None
            }
        }
    }

    fn actions(&mut self, signal: &str, cell: Text, findings: &mut Findings) -> Option<Value> {
        let mut list = Vec::new();
        for entry in cell.entries().filter(|entry| !is_dash(entry.text)) {
            let action = self.named(entry, findings);
            if action.is_none() {
                self.refuse(signal, entry, findings);
            }
            list.push(action?);
        }
        let Domain::Actions { lists, .. } = &mut self.domain else { return None };
        Some(*self.lists.entry(list).or_insert_with_key(|list| {
            lists.push(list.clone());
            lists.len() as Value - 1
        }))
    }

    pub(super) fn refuse(&self, signal: &str, entry: Text, findings: &mut Findings) {
        let message = format!("\"{}\" is no value of \"{signal}\"", entry.name());
        if !entry.is_spoilt() && !findings.repeats(Code::BadValue, &message, entry.place) {
            let help =
                findings.suggestion(&self.names, &entry.name()).unwrap_or_else(|| self.choices());
            findings.bad(entry, message, help);
        }
    }

    /// What to write instead of a text that is no value.
    pub(super) fn choices(&self) -> String {
        match &self.domain {
            Domain::Range { .. } => format!("its values are {}", self.domain.range_text()),
            Domain::Bit => {
                "it is a bit: write 0 or 1, or declare its values in a Signals block".to_owned()
            }
            _ => format!("its values are {}", name::abridged(self.names.iter().cloned(), ", ")),
        }
    }
}

/// Two or more of `0`, `1` and marks for either.
pub(super) fn is_pattern(text: &str) -> bool {
    text.len() > 1 && text.bytes().all(|byte| b"01-xX".contains(&byte))
}
