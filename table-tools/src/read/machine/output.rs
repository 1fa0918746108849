//! From output cells to output words.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::{OutputCells, Reader, Scale, SignalCell};
use crate::model::{Code, Domain, Finding, OutputSignal, OutputWord, Place, Timing, Value};
use crate::read::spec::{Next, Rule, StateNo};

/// Evaluates output cells once every domain is known.
pub(super) struct Outputs<'e, 'a> {
    pub(super) reader: &'e mut Reader<'a>,
    pub(super) outputs: &'e mut [OutputSignal],
    /// For each signal that is an output, its place among `outputs` and its values.
    pub(super) scales: &'e mut [Option<(usize, Scale)>],
}

/// What the cells say of one output of a state: a value or a don't-care, and the cell.
type Given = Option<(Option<Value>, Place)>;

impl Outputs<'_, '_> {
    /// The output's place, and its value; `None` for a don't-care, and after an error.
    fn value(&mut self, (signal, cell): SignalCell) -> Option<(usize, Option<Value>)> {
        let (output, scale) = self.scales[signal.index()].as_mut()?;
        let output = *output;
        let is_free = match scale.domain {
            _ if cell.is_spoilt() => return Some((output, None)),
            Domain::Actions { .. } => cell.text == "*",
            _ if cell.is_blank() && !self.reader.accepts_blank(signal, cell) => {
                return Some((output, None));
            }
            _ => cell.is_blank() || scale.is_free(cell),
        };
        if is_free {
            self.needs_default(output, cell.place);
            return Some((output, None));
        }
        let Reader { parameters, findings, .. } = &mut *self.reader;
        Some((output, scale.one(&self.outputs[output].signal.name, cell, parameters, findings)))
    }

    fn needs_default(&mut self, output: usize, place: Place) {
        if let Some(finding) = self.outputs[output].settle_default() {
            self.reader.findings.gather(finding, place);
        }
    }

    /// A word for each of `written`.
    pub(super) fn mealy(&mut self, written: &[OutputCells], rules: &[Rule]) -> Vec<OutputWord> {
        let mut given = Vec::with_capacity(written.len());
        for output_cells in written {
            let mut word = vec![None; self.outputs.len()];
            for (output, value) in output_cells.cells.iter().filter_map(|&cell| self.value(cell)) {
                word[output] = Some(value);
            }
            given.push(word);
        }
        let lacks = |rule: &Rule, output: usize| given[rule.output as usize][output].is_none();
        for output in 0..self.outputs.len() {
            if self.outputs[output].timing == Timing::Mealy && self.outputs[output].lacks_default()
            {
                let fires = |rule: &&Rule| !matches!(rule.next, Next::Blank | Next::Unreadable);
                let lacking = rules.iter().filter(fires).filter(|rule| lacks(rule, output));
                lacking.for_each(|rule| self.needs_default(output, rule.place));
            }
        }
        let mut known = FxHashSet::default();
        let word = |(given, output_cells): (Vec<Option<Option<Value>>>, &OutputCells)| {
            let value = |(given, output): (Option<_>, &OutputSignal)| {
                let takes_default = output.timing == Timing::Mealy && !output_cells.rest_is_free;
                given.unwrap_or(takes_default.then(|| output.signal.default()))
            };
            shared(given.into_iter().zip(&*self.outputs).map(value).collect(), &mut known)
        };
        given.into_iter().zip(written).map(word).collect()
    }

    /// Gives each state its outputs. A child inherits those that it leaves blank.
    pub(super) fn moore(&mut self, written: &[(StateNo, Vec<SignalCell>)]) {
        let mut given: Vec<Vec<Given>> =
            vec![vec![None; self.outputs.len()]; self.reader.state_names.states.len()];
        let mut blanks = Vec::new();
        for (state, cells) in written {
            let is_nested = {
                let state = &self.reader.state_names.states[state.index()];
                state.parent.is_some() || state.first_child.is_some()
            };
            for &(signal, cell) in cells {
                if is_nested && cell.is_blank() {
                    blanks.push((*state, signal, cell));
                } else if let Some((output, value)) = self.value((signal, cell)) {
                    self.agree(
                        *state,
                        output,
                        &mut given[state.index()][output],
                        value,
                        cell.place,
                    );
                }
            }
        }
        for (state, signal, cell) in blanks {
            let Some((output, _)) = self.scales[signal.index()] else { continue };
            if self.reader.state_names.states[state.index()].first_child.is_none()
                && self.inherited(&given, state, output).is_none()
            {
                given[state.index()][output] =
                    self.value((signal, cell)).map(|(_, value)| (value, cell.place));
            }
        }
        for state in (0..given.len() as u32).map(StateNo) {
            let word =
                (0..self.outputs.len()).map(|output| match self.inherited(&given, state, output) {
                    Some((value, _)) => value,
                    None => self.ungiven(state, output),
                });
            self.reader.state_names.states[state.index()].output = word.collect();
        }
    }

    fn inherited(&self, given: &[Vec<Given>], state: StateNo, output: usize) -> Given {
        let mut around = std::iter::successors(Some(state), |state| {
            self.reader.state_names.states[state.index()].parent
        });
        around.find_map(|state| given[state.index()][output])
    }

    fn agree(
        &mut self,
        state: StateNo,
        output: usize,
        known: &mut Given,
        value: Option<Value>,
        place: Place,
    ) {
        match (*known, value) {
            (Some((Some(first), at)), Some(value)) if first != value => {
                let (signal, name) =
                    (&self.outputs[output].signal, self.reader.state_names.name_of(state));
                let scale = self
                    .scales
                    .iter()
                    .flatten()
                    .find(|(other, _)| *other == output)
                    .map_or(&signal.domain, |(_, scale)| &scale.domain);
                let message = format!(
                    "state \"{name}\" has {0}={1} in one row and {0}={2} in another",
                    signal.name,
                    scale.text(first),
                    scale.text(value)
                );
                let rows =
                    self.reader.state_names.states[state.index()].places.iter().filter(|own| {
                        [at, place]
                            .iter()
                            .any(|cell| (cell.sheet, cell.row) == (own.sheet, own.row))
                    });
                let finding = Finding::new(
                    Code::Conflict,
                    message,
                    "correct one of the rows, or give them different state names",
                );
                self.reader.findings.push(finding.at(at).at(place).at_all(rows.copied()));
            }
            (Some((Some(_), _)), _) => {}
            _ => *known = Some((value, place)),
        }
    }

    /// A Moore output that no cell gives a state.
    fn ungiven(&mut self, state: StateNo, output: usize) -> Option<Value> {
        let (written, OutputSignal { signal, timing }) =
            (&self.reader.state_names.states[state.index()], &self.outputs[output]);
        if *timing != Timing::Moore || written.first_child.is_some() || written.unknown {
            return None;
        }
        let is_unused = self
            .reader
            .signals
            .exact(&signal.name)
            .is_some_and(|no| self.reader.signals[no].timing.is_none());
        let has_default =
            signal.declared_default.is_some() || matches!(signal.domain, Domain::Actions { .. });
        if let Some(&place) = written.places.first() {
            if !(is_unused || has_default || self.reader.settings.blank_is_any == Some(true)) {
                let help = "give it in a States block, or declare a default for it";
                let message = format!("no cell gives the output \"{}\" of this state", signal.name);
                self.reader.findings.gather(Finding::new(Code::BlankCell, message, help), place);
            } else {
                self.needs_default(output, place);
            }
        }
        Some(self.outputs[output].signal.default())
    }
}

/// The equal value that is already known, so that equal sets and words share their memory.
pub(super) fn shared<T: Hash + Eq + Clone>(value: T, known: &mut FxHashSet<T>) -> T {
    known.get(&value).cloned().unwrap_or_else(|| {
        known.insert(value.clone());
        value
    })
}
