//! Finds the signals, values and times that guards speak of.

use super::actions::WrittenAssignment;
use super::guards::subjects;
use super::infer::Usage;
use super::when::When;
use super::{Direction, Reader, SignalNo};
use crate::model::{Comparison, Domain, Value, name};
use crate::read::cell::entry::{number, parameter};
use crate::read::cell::{Text, bit};
use crate::read::expression::{Atom, Syntax, SyntaxKind, quantity, steps};
use crate::read::spec::StateNo;

impl Reader<'_> {
    /// Takes note of the signals, values and times that a guard speaks of.
    pub(super) fn observe_guard<'a>(
        &mut self,
        guard: &'a Syntax,
        cell: Text<'a>,
        state: Option<StateNo>,
        seen: &mut Observed<'a>,
    ) {
        match &*guard.node {
            SyntaxKind::Atom(atom) if atom.truth().is_some() => {}
            SyntaxKind::Atom(atom) => {
                if let Some(signal) = self.guard_signal(atom, cell) {
                    seen.of(signal).guard(None);
                    seen.of(signal).is_bit = true;
                }
            }
            SyntaxKind::Compare(left, comparison, right) => match (left.subject(), right.subject())
            {
                (Some(left), Some(right)) => {
                    self.observe_pair(left, *comparison, right, cell, seen)
                }
                _ => self.observe_arithmetic(guard, cell, seen),
            },
            SyntaxKind::Abs(_) | SyntaxKind::Binary(..) | SyntaxKind::Bit(..) => {
                self.observe_arithmetic(guard, cell, seen)
            }
            SyntaxKind::After { amount, parent } => {
                if let Some((timer, first)) = self.timer(amount, parent.as_deref(), cell, state) {
                    let last = seen.timers.entry(timer).or_insert((1, cell.place));
                    last.0 = last.0.max(first);
                }
            }
            SyntaxKind::Term(place, definition) => {
                self.observe_guard(definition, Text { place: *place, ..cell }, state, seen)
            }
            _ => guard
                .operands()
                .into_iter()
                .for_each(|it| self.observe_guard(it, cell, state, seen)),
        }
    }

    /// One name or number compared with another.
    fn observe_pair<'a>(
        &mut self,
        left: &'a Atom,
        comparison: Comparison,
        right: &'a Atom,
        cell: Text<'a>,
        seen: &mut Observed<'a>,
    ) {
        let (subject, other) = if self.is_constant(left) { (right, left) } else { (left, right) };
        let Some(signal) = self.guard_signal(subject, cell) else { return };
        let evidence = seen.of(signal);
        evidence.guard(None);
        evidence.notice(&other.text);
        let entry = &self.signals[signal];
        let number = number(&other.text, self.parameters).filter(|_| self.is_constant(other));
        match number {
            _ if entry.scale.as_ref().is_some_and(|scale| scale.has_name(&other.text)) => {}
            Some(number) => {
                let is_known = entry.column.is_some() || (0..=1).contains(&number);
                evidence.number(number, comparison.is_ordering() || !is_known);
                let is_name = entry.column.is_some() && other.text.parse::<i64>().is_ok();
                evidence.guard(is_name.then(|| cell.part(&other.text)));
            }
            None if comparison.is_ordering() => {
                evidence.is_number = true;
                if let Some(second) = self.guard_signal(other, cell) {
                    seen.of(second).guard(None);
                    seen.of(second).is_number = true;
                }
            }
            None => match self.signals.find(&other.text) {
                // In `aspect == red` beside `aspect == green`, a bit `red` is not what is meant.
                Some(second) if !evidence.has_named_values || seen.of(second).has_named_values => {
                    seen.of(second).guard(None);
                    seen.equalities.push([signal, second]);
                }
                _ => seen.of(signal).guard(Some(cell.part(&other.text))),
            },
        }
    }

    /// All signals in arithmetic are numbers.
    fn observe_arithmetic<'a>(
        &mut self,
        guard: &'a Syntax,
        cell: Text<'a>,
        seen: &mut Observed<'a>,
    ) {
        let signals: Vec<SignalNo> =
            guard.atoms().filter_map(|it| self.guard_signal(it, cell)).collect();
        for &signal in &signals {
            let evidence = seen.of(signal);
            evidence.guard(None);
            evidence.is_number = true;
            // As with `n < 4`, a threshold speaks of values that no cell names.
            evidence.is_open |= signals.iter().all(|&other| other == signal);
            guard.atoms().for_each(|atom| evidence.notice(&atom.text));
        }
    }

    /// Whether an atom is a number or a parameter. A signal's name comes before a parameter's.
    pub(super) fn is_constant(&self, atom: &Atom) -> bool {
        let is_number = !atom.is_quoted
            && quantity(&atom.text).is_some_and(|(_, unit)| {
                // `2nd` and `5 coins` are names, unless some signal has that unit.
                unit.is_none_or(|unit| {
                    self.signals.has_block || !unit.starts_with(char::is_alphabetic)
                })
            });
        (is_number || parameter(&atom.text, self.parameters).is_some())
            && self.signals.exact(&atom.text).is_none()
    }

    /// The input that an atom names. Without a Signals block, a new name makes one.
    fn guard_signal(&mut self, atom: &Atom, cell: Text) -> Option<SignalNo> {
        match self.signals.find(&atom.text) {
            _ if self.is_constant(atom) => None,
            Some(signal) if self.signals[signal].is_readable() => {
                self.findings
                    .spelling(Text::plain(&atom.text, cell.place), &self.signals[signal].name);
                Some(signal)
            }
            None if !self.signals.has_block => {
                Some(self.signals.add(&atom.text, Direction::In, cell.place))
            }
            _ => None,
        }
    }

    /// Adds the signals that guards name, so that `a == b` can tell a signal `b` from a value
    /// whichever row names it first.
    pub(super) fn add_guard_signals(&mut self, conditions: &[When], seen: &mut Observed) {
        for (guard, cell) in conditions.iter().flat_map(When::guards) {
            for (atom, is_bit) in subjects(guard) {
                if !is_bit || atom.truth().is_none() {
                    self.guard_signal(atom, cell);
                }
            }
        }
        for node in conditions.iter().flat_map(When::guards).flat_map(|(guard, _)| guard.nodes()) {
            if let SyntaxKind::Compare(left, _, right) = node
                && let Some(signal) = left.subject().and_then(|it| self.signals.find(&it.text))
                && let Some(value) = right.atom().filter(|it| !self.is_constant(it))
            {
                seen.of(signal).has_named_values |=
                    self.signals.find(&value.text).is_none() && bit(&value.text).is_none();
            }
        }
    }

    /// What equals a number is one.
    pub(super) fn spread_numbers(&self, seen: &mut Observed) {
        let mut pairs = std::mem::take(&mut seen.equalities);
        let is_number = |seen: &mut Observed, signal: SignalNo| match &self.signals[signal].scale {
            Some(scale) => matches!(scale.domain, Domain::Range { .. }),
            None => seen.of(signal).has_numbers(),
        };
        while let Some(at) =
            pairs.iter().position(|pair| pair.iter().any(|&it| is_number(seen, it)))
        {
            pairs.swap_remove(at).into_iter().for_each(|signal| seen.of(signal).is_number = true);
        }
    }

    /// The parent whose timer `after` reads (`None` for a leaf's), and the value from which it holds.
    pub(super) fn timer(
        &mut self,
        amount: &str,
        parent: Option<&str>,
        cell: Text,
        state: Option<StateNo>,
    ) -> Option<(Option<StateNo>, Value)> {
        let own =
            state.filter(|state| self.state_names.states[state.index()].first_child.is_some());
        let quoted = parent.map(name::quoted);
        let timer = match &quoted {
            Some(parent) => self.enclosing(Text::plain(parent, cell.place), state)?.or(own),
            None => own,
        };
        let steps = steps("after", amount, self.parameters, self.settings.cycle);
        let steps = steps.map_err(|(message, help)| self.findings.bad(cell, message, help)).ok()?;
        Some((timer, steps.saturating_sub(1)))
    }

    /// Takes note of the signals that an assignment writes and reads.
    pub(super) fn observe_assignment(&self, assignment: &WrittenAssignment, seen: &mut Observed) {
        let read = assignment.value.atoms().filter_map(|atom| self.signals.find(&atom.text));
        for signal in read.chain([assignment.signal]) {
            seen.of(signal).is_used = true;
            seen.of(signal).notice(assignment.cell.text);
        }
    }
}

/// What all conditions and outputs say about signals and timers.
#[derive(Default)]
pub(super) struct Observed<'a> {
    evidence: Vec<Usage<'a>>,
    /// The signals that are compared with each other by `==` or `!=`.
    equalities: Vec<[SignalNo; 2]>,
    /// The highest value that each timer is compared with, and the first cell that uses it.
    pub(super) timers: std::collections::BTreeMap<Option<StateNo>, (Value, crate::model::Place)>,
}

impl<'a> Observed<'a> {
    pub(super) fn of(&mut self, signal: SignalNo) -> &mut Usage<'a> {
        if self.evidence.len() <= signal.index() {
            self.evidence.resize_with(signal.index() + 1, Usage::default);
        }
        &mut self.evidence[signal.index()]
    }
}
