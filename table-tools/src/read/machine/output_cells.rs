//! A rule's or a state's output cells, as written.

use super::actions::AssignmentForm;
use super::{Direction, OutputCellsNo, Reader, SignalCell, SignalNo};
use crate::model::{ACTION, Timing};
use crate::read::cell::{Text, is_any_value};
use crate::read::spec::Next;
use crate::sheet::CellKind;

/// A rule's Mealy outputs as written.
#[derive(Debug, Clone, Default)]
pub(in crate::read) struct OutputCells<'a> {
    pub(in crate::read) cells: Vec<SignalCell<'a>>,
    /// Outputs that no cell gives are don't-cares, not defaults.
    pub(in crate::read) rest_is_free: bool,
}

impl<'a> Reader<'a> {
    /// The outputs of a rule that goes to `next`. Where nothing is to happen, they may be blank.
    pub(in crate::read) fn outputs_with(
        &mut self,
        next: Next,
        mut cells: Vec<SignalCell<'a>>,
    ) -> OutputCellsNo {
        let signals = &self.signals;
        match next {
            Next::Forbidden => {
                cells.retain(|(_, cell)| !cell.is_blank() && !is_any_value(cell.text))
            }
            Next::Any => {
                cells.retain(|&(signal, cell)| !cell.is_blank() || signals[signal].name == ACTION)
            }
            Next::Blank => cells.retain(|(_, cell)| !cell.is_blank()),
            _ => {}
        }
        match (cells.is_empty(), next == Next::Any) {
            (true, true) => OutputCellsNo::FREE,
            (true, false) => OutputCellsNo::DEFAULTS,
            (false, rest_is_free) => self.output_cells(OutputCells { cells, rest_is_free }),
        }
    }

    /// Adds the outputs of another cell to those of a rule.
    pub(in crate::read) fn join_outputs(
        &mut self,
        outputs: &mut Vec<SignalCell<'a>>,
        more: Vec<SignalCell<'a>>,
    ) {
        for (signal, cell) in more {
            match outputs.iter_mut().find(|(other, _)| *other == signal) {
                Some((_, own)) if own.is_blank() => *own = cell,
                Some(_) if cell.is_blank() => {}
                Some((_, own)) if self.signals[signal].name == ACTION && !cell.is_spoilt() => {
                    *own = self.kept(*own, format!("{}\n{}", own.text, cell.text))
                }
                Some(_) => self.findings.bad(
                    cell,
                    "two cells give one output of this rule",
                    "keep only the state in the `Next` cell",
                ),
                None => outputs.push((signal, cell)),
            }
        }
    }

    /// Whether a text is a list of actions with no fault, so that many cells can share its reading.
    pub(in crate::read) fn is_sound_actions(&self, actions: Text) -> bool {
        let mut outputs =
            self.signals.entries.iter().filter(|entry| entry.direction == Direction::Out);
        // An assignment keeps its own cell, which a message about it names.
        !self.has_assignment(actions, true)
            && outputs.all(|entry| match &entry.scale {
                _ if entry.name != ACTION => matches!(entry.timing, Some((Timing::Moore, _))),
                Some(scale) => actions.entries().all(|action| scale.has_name(&action.name())),
                None => true,
            })
    }

    /// Whether some action in the list assigns. `lamp = 1` may as well give an output for one step.
    fn has_assignment(&self, actions: Text, counts_equations: bool) -> bool {
        let assigns = |form: AssignmentForm| {
            let is_variable = |it: SignalNo| self.signals[it].direction == Direction::Var;
            self.assigned_by(&form)
                .is_some_and(|it| counts_equations || !form.is_equation || is_variable(it))
        };
        self.signals.has_block && actions.entries().filter_map(AssignmentForm::of).any(assigns)
    }

    /// The signal of an output column.
    pub(in crate::read) fn output(
        &mut self,
        name: &str,
        timing: Timing,
        title: Text,
    ) -> Option<SignalNo> {
        let signal = self.signals.column(name, Direction::Out, title, &mut self.findings)?;
        self.signals.time(signal, timing, title, &mut self.findings).then_some(signal)
    }

    /// Reads a text that gives all outputs at once: a named word, values of the declared outputs,
    /// or else the value of the one signal `fallback`.
    pub(in crate::read) fn packed(
        &mut self,
        cell: Text<'a>,
        timing: Timing,
        fallback: &str,
        title: Text,
    ) -> Vec<SignalCell<'a>> {
        let is_open = |signal: &SignalNo| {
            let entry = &self.signals[*signal];
            entry.direction == Direction::Out
                && entry.name != ACTION
                && entry.name != fallback
                && entry.timing.is_none_or(|(known, _)| known == timing)
        };
        let in_words = |signal: &SignalNo| {
            self.output_words
                .words
                .first()
                .is_some_and(|word| word.iter().any(|(other, _)| other == signal))
        };
        let open: Vec<SignalNo> = self
            .signals
            .all()
            .filter(is_open)
            .filter(|signal| self.signals[*signal].is_declared || in_words(signal))
            .collect();
        let assigns = fallback == ACTION && self.has_assignment(cell, false);
        let has_variables = || self.signals.entries.iter().any(|it| it.direction == Direction::Var);
        let has_fallback = open.is_empty()
            || self.signals.declared(fallback).is_some()
            || assigns
            || (fallback == ACTION
                && has_variables()
                && !cell.entries().any(|it| self.signals.find(&it.name()).is_some()));
        let cells = match self.output_words.names.find(&cell.name()) {
            Some(word) => Some(self.output_words.words[word].clone()),
            None if open.is_empty() || assigns || (has_fallback && !cell.text.contains('=')) => {
                None
            }
            None => self.spread(cell, &open),
        };
        match cells {
            Some(mut cells) => {
                cells.retain(|&(signal, _)| {
                    self.signals.time(signal, timing, cell, &mut self.findings)
                });
                cells
            }
            None if has_fallback => self
                .output(fallback, timing, title)
                .map(|signal| (signal, cell))
                .into_iter()
                .collect(),
            None => {
                let names: Vec<&str> =
                    open.iter().map(|&signal| self.signals[signal].name.as_str()).collect();
                let help = self.findings.suggestion(&self.output_words.names, &cell.name());
                let help = help.unwrap_or_else(|| {
                    format!("name an output word, or give a value for each of {}", names.join(", "))
                });
                self.findings.bad(
                    cell,
                    format!("\"{}\" does not give the outputs", cell.name()),
                    help,
                );
                open.into_iter()
                    .map(|signal| (signal, Text { kind: CellKind::Error, ..cell }))
                    .collect()
            }
        }
    }

    /// `-`, `010`, `red, 1`, `lamp=1`, or the names of the bits that are on.
    fn spread(&self, cell: Text<'a>, outputs: &[SignalNo]) -> Option<Vec<SignalCell<'a>>> {
        let each = |text: &dyn Fn(usize) -> Text<'a>| {
            Some(outputs.iter().enumerate().map(|(at, &signal)| (signal, text(at))).collect())
        };
        let named =
            |name: &str| self.signals.find(name.trim()).filter(|signal| outputs.contains(signal));
        let entries: Vec<Text> = cell.entries().collect();
        let set = |entry: &Text<'a>| match entry.text.split_once('=') {
            Some((name, value)) => Some((named(name)?, entry.part(value))),
            None => Some((named(&entry.name())?, entry.part("1"))),
        };
        if cell.is_blank()
            || cell.is_spoilt()
            || (is_any_value(cell.text) && cell.text.chars().count() == 1)
        {
            each(&|_| cell)
        } else if let Some(mut given) = entries.iter().map(set).collect::<Option<Vec<_>>>() {
            let only_names = !cell.text.contains('=');
            let off: Vec<_> = outputs
                .iter()
                .filter(|&&signal| only_names && given.iter().all(|(on, _)| *on != signal))
                .map(|&signal| (signal, cell.part("0")))
                .collect();
            given.extend(off);
            Some(given)
        } else if let Some(bits) = bit_by_bit(cell, outputs).filter(|_| outputs.len() > 1) {
            Some(bits)
        } else {
            (entries.len() == outputs.len() && self.output_words.words.is_empty())
                .then(|| each(&|at| entries[at]))?
        }
    }
}

/// Reads `01-` as a value for each signal. A number gets back its leading zeros.
pub(in crate::read) fn bit_by_bit<'a>(
    cell: Text<'a>,
    signals: &[SignalNo],
) -> Option<Vec<SignalCell<'a>>> {
    let lost = signals
        .len()
        .checked_sub(cell.text.len())
        .filter(|&lost| lost == 0 || cell.kind == CellKind::Number)?;
    let bit = |at: usize| cell.part(at.checked_sub(lost).map_or("0", |at| &cell.text[at..=at]));
    cell.text
        .bytes()
        .all(|bit| b"01-xX".contains(&bit))
        .then(|| signals.iter().enumerate().map(|(at, &signal)| (signal, bit(at))).collect())
}
