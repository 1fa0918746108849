//! Finds the signals, values and times that guards speak of.

use super::infer::Evidence;
use super::when::{Term, When};
use super::{Direction, Reader, SignalNo};
use crate::model::{Code, Duration, EVENT, Value, name};
use crate::read::cell::Text;
use crate::read::cell::entry::{number, parameter};
use crate::read::cell::guard::{Guard, Operand};
use crate::read::spec::{Quantity, StateNo};

impl Reader<'_> {
    /// Takes note of the signals, values and times that a guard speaks of.
    pub(super) fn observe_guard<'a>(
        &mut self,
        guard: &'a Guard,
        cell: Text<'a>,
        state: Option<StateNo>,
        seen: &mut Observed<'a>,
    ) {
        guard.atoms(&mut |atom| match atom {
            Guard::Phrase(name) => {
                if let Some(signal) = self.guard_signal(name, cell) {
                    seen.of(signal).guard(None);
                }
            }
            Guard::Compare(left, comparison, right) => {
                let (subject, other) =
                    if self.constant(left).is_some() { (right, left) } else { (left, right) };
                if self.constant(subject).is_some() {
                    return;
                }
                let Some(signal) = self.guard_signal(&subject.text, cell) else { return };
                let is_value = self.signals[signal]
                    .scale
                    .as_ref()
                    .is_some_and(|scale| scale.has_name(&other.text));
                match (self.constant(other), self.signals.find(&other.text).filter(|_| !is_value)) {
                    (Some(number), _) => {
                        let in_column = self.signals[signal].column.is_some();
                        seen.of(signal).number(
                            number,
                            comparison.is_ordering() || !(in_column || (0..=1).contains(&number)),
                        );
                        seen.of(signal).guard(
                            in_column
                                .then(|| cell.part(&other.text))
                                .filter(|name| name.text.parse::<i64>().is_ok()),
                        );
                    }
                    (None, Some(second)) => {
                        [signal, second].into_iter().for_each(|signal| seen.of(signal).guard(None))
                    }
                    (None, None) => seen
                        .of(signal)
                        .guard(Some(cell.part(&other.text)).filter(|_| !comparison.is_ordering())),
                }
            }
            Guard::After { amount, parent } => {
                if let Some((timer, first)) = self.timer(amount, parent.as_deref(), cell, state) {
                    let last = seen.timers.entry(timer).or_insert((1, cell.place));
                    last.0 = last.0.max(first);
                }
            }
            _ => {}
        });
    }

    /// A guard that is just `x` may be a mark, unless something else shows that `x` is a signal.
    pub(super) fn doubt_lone_x(&mut self, conditions: &[When]) {
        let Some(x) = self
            .signals
            .find("x")
            .filter(|&x| !self.signals[x].is_declared && self.signals[x].column.is_none())
        else {
            return;
        };
        let (mut lone, mut is_used) = (Vec::new(), false);
        for term in conditions.iter().flat_map(|when| &when.terms) {
            match term {
                Term::Guard(_, cell) if cell.text.eq_ignore_ascii_case("x") => lone.push(*cell),
                Term::Guard(guard, _) => guard.atoms(&mut |atom| is_used |= matches!(atom, Guard::Phrase(name) if self.signals.find(name) == Some(x))),
                Term::Values(_) => {}
            }
        }
        for cell in lone.into_iter().filter(|_| !is_used) {
            let help = "write `-` for no guard, or declare the signal in a Signals block";
            self.remarks.error(
                Code::Ambiguous,
                cell,
                "`x` may be a signal, or mean that there is no guard",
                help,
            );
        }
    }

    /// A guard makes a bit of any phrase; but one that is an event's name was hardly meant so.
    pub(super) fn doubt_events_as_bits(&mut self, seen: &mut Observed) {
        let Some(event) = self.signals.exact(EVENT) else { return };
        for entry in self.signals.entries.iter().filter(|entry| {
            !entry.is_declared && entry.column.is_none() && entry.direction == Direction::In
        }) {
            if seen.of(event).has_name(&entry.name) {
                let message = format!(
                    "\"{}\" is an event, but this condition would make it a bit as well",
                    entry.name
                );
                let help = "list events with commas, or compare them as in `Event == go`; if it is a bit, declare it in a Signals block";
                self.remarks.error(Code::Ambiguous, Text::plain("", entry.place), message, help);
            }
        }
    }

    /// The number that an operand is. A signal's name comes before a parameter's.
    pub(super) fn constant(&self, operand: &Operand) -> Option<i64> {
        number(&operand.text, self.parameters).filter(|_| {
            self.signals.exact(&operand.text).is_none()
                && (!operand.quoted || operand.text.parse::<i64>().is_err())
        })
    }

    fn guard_signal(&mut self, name: &str, cell: Text) -> Option<SignalNo> {
        match self.signals.find(name) {
            Some(signal) if self.signals[signal].direction == Direction::In => {
                self.remarks.spelling(Text::plain(name, cell.place), &self.signals[signal].name);
                return Some(signal);
            }
            Some(_) => self.remarks.bad(
                cell,
                format!("\"{name}\" is an output, which a guard cannot read"),
                "use an input, or a state, to remember it",
            ),
            None if self.constant(&Operand { text: name.to_owned(), quoted: false }).is_some() => {
                self.remarks.bad(
                    cell,
                    format!("the number \"{name}\" is no condition"),
                    format!("compare it with something, or write `after {name}`"),
                );
            }
            None if self.signals.has_block => {
                let help = self
                    .remarks
                    .suggestion(&self.signals.names, name)
                    .unwrap_or_else(|| "add it to the Signals block".to_owned());
                self.remarks.bad(cell, format!("there is no signal \"{name}\""), help);
            }
            None => return Some(self.signals.add(name, Direction::In, cell.place)),
        }
        None
    }

    /// The parent whose timer `after` reads (`None` for a leaf's), and the value from which it holds.
    pub(super) fn timer(
        &mut self,
        amount: &str,
        parent: Option<&str>,
        cell: Text,
        state: Option<StateNo>,
    ) -> Option<(Option<StateNo>, Value)> {
        let own = state.filter(|state| self.roster.states[state.index()].first_child.is_some());
        let quoted = parent.map(name::quoted);
        let timer = match &quoted {
            Some(parent) => self.enclosing(Text::plain(parent, cell.place), state)?.or(own),
            None => own,
        };
        let steps = match (self.quantity(amount), self.settings.cycle) {
            (Some(Quantity::Number(steps)), _) => u64::try_from(steps).ok(),
            (Some(Quantity::Time(time)), Some(cycle)) => Some(time.cycles_up(cycle)),
            (Some(Quantity::Time(_)), None) => {
                self.remarks.bad(
                    cell,
                    "a time needs the length of a step",
                    "set `cycle`, for instance to `100 ms`",
                );
                return None;
            }
            (None, _) => None,
        };
        let first = steps
            .and_then(|steps| Value::try_from(steps).ok())
            .map(|steps| steps.saturating_sub(1));
        if first.is_none() {
            let help = format!(
                "write a number of steps up to {}, a time such as `1.5 s`, or a parameter",
                Value::MAX
            );
            self.remarks.bad(cell, format!("`after {amount}` cannot be read"), help);
        }
        Some((timer, first?))
    }

    /// `5`, `2 s`, `hold`, `hold ms` or `5 steps`.
    fn quantity(&self, amount: &str) -> Option<Quantity> {
        let plain = |text: &str| {
            number(text, self.parameters)
                .map(Quantity::Number)
                .or_else(|| parameter(text, self.parameters))
        };
        plain(amount).or_else(|| Duration::parse(amount).map(Quantity::Time)).or_else(|| {
            let (count, unit) = amount.rsplit_once(' ')?;
            let count = number(count, self.parameters)?;
            match unit.to_lowercase().trim_end_matches('s') {
                "step" | "cycle" | "tick" => Some(Quantity::Number(count)),
                _ => Duration::parse(&format!("{count} {unit}")).map(Quantity::Time),
            }
        })
    }
}

/// What all conditions and outputs say about signals and timers.
#[derive(Default)]
pub(super) struct Observed<'a> {
    evidence: Vec<Evidence<'a>>,
    /// The highest value that each timer is compared with, and the first cell that uses it.
    pub(super) timers: std::collections::BTreeMap<Option<StateNo>, (Value, crate::model::Place)>,
}

impl<'a> Observed<'a> {
    pub(super) fn of(&mut self, signal: SignalNo) -> &mut Evidence<'a> {
        if self.evidence.len() <= signal.index() {
            self.evidence.resize_with(signal.index() + 1, Evidence::default);
        }
        &mut self.evidence[signal.index()]
    }
}
