//! From a condition as written to its set of words, and from an assignment to its arithmetic.

use super::actions::WrittenAssignment;
use super::history::History;
use super::scope::GuardScope;
use super::when::{Conjunct, When};
use super::{Reader, Scale, SignalNo};
use crate::model::{
    self, Alphabet, Assignment, Budget, Code, Cube, EVENT, Exhausted, Finding, Place, ValueSet,
    WordSet, Wording,
};
use crate::read::cell::Text;
use crate::read::expression::{Atom, NewValue, Resolver, Syntax, SyntaxKind};
use crate::read::spec::{Activation, StateNo};

/// Evaluates conditions once every domain is known.
pub(super) struct Evaluator<'e, 'a> {
    pub(super) reader: &'e mut Reader<'a>,
    /// It gains the predicates.
    pub(super) alphabet: &'e mut Alphabet,
    /// For each signal that a guard can read, its place in the alphabet and its values.
    pub(super) inputs: &'e [Option<(usize, Scale)>],
    pub(super) timers: &'e [Option<StateNo>],
    pub(super) history: &'e mut History,
    pub(super) budget: Budget,
}

/// A cell has had its error.
struct Reported;

impl Evaluator<'_, '_> {
    pub(super) fn condition(&mut self, when: &When) -> Result<Activation, Exhausted> {
        let mut doubtful = when.doubtful;
        let mut columns = Some(Cube::all());
        for part in &when.parts {
            let &Conjunct::Values((signal, cell)) = part else { continue };
            match self.values(signal, cell) {
                Ok(Some((input, values))) => {
                    columns = columns.and_then(|cube| cube.with(input, &values, self.alphabet))
                }
                Ok(None) => {}
                Err(Reported) => doubtful = true,
            }
        }
        let mut words: WordSet = columns.iter().cloned().collect();
        for (guard, cell) in when.guards() {
            let Some(guard) = self.resolved(cell, when.state, |it| it.condition(guard)) else {
                doubtful = true;
                continue;
            };
            let own = self.words(&guard, true, cell.place);
            match own.and_then(|own| words.intersection(&own, self.alphabet, &mut self.budget)) {
                Ok(both) => words = both,
                Err(exhausted) => {
                    self.reader.findings.push(exhausted.finding().ok_or(exhausted)?);
                    doubtful = true;
                }
            }
        }
        if let Some(wording) = columns.and_then(|columns| self.wording(when, columns)) {
            words = words.worded(wording);
        }
        let excepted = when.excepted.iter().flat_map(|list| list.entries());
        let excepted = excepted
            .map(|name| {
                self.reader
                    .state_names
                    .find(name)
                    .unwrap_or_else(|| self.reader.unknown_state(name))
            })
            .collect();
        let (rank, priority, varies) = (when.rank, when.priority, self.names_a_parameter(when));
        Ok(Activation { excepted, words, rank, priority, doubtful, varies })
    }

    fn names_a_parameter(&self, when: &When) -> bool {
        let is_in = |text: &str| {
            let is_letter = |c: char| c.is_alphanumeric() || c == '_';
            self.reader.parameters.iter().any(|parameter| {
                let (text, name) = (text.to_lowercase(), parameter.name.to_lowercase());
                let mut found = text.match_indices(&name);
                found.any(|(at, _)| {
                    !text[..at].ends_with(is_letter)
                        && !text[at + name.len()..].starts_with(is_letter)
                })
            })
        };
        when.parts.iter().any(|part| match part {
            Conjunct::Values((_, cell)) => is_in(cell.text),
            Conjunct::Guard(guard, _) => guard.nodes().any(|node| match node {
                SyntaxKind::Atom(Atom { text, .. })
                | SyntaxKind::After { amount: text, .. }
                | SyntaxKind::For(_, text) => is_in(text),
                _ => false,
            }),
        })
    }

    /// The guards as written, where their cubes would lose a term's name or the form of arithmetic.
    fn wording(&self, when: &When, columns: Cube) -> Option<Wording> {
        let says_more = |node: &SyntaxKind| {
            matches!(
                node,
                SyntaxKind::Term(..)
                    | SyntaxKind::Abs(_)
                    | SyntaxKind::Binary(..)
                    | SyntaxKind::Bit(..)
                    | SyntaxKind::Previous(_)
                    | SyntaxKind::For(..)
            )
        };
        when.guards().flat_map(|(guard, _)| guard.nodes()).find(|node| says_more(node))?;
        let several = when.guards().count() > 1;
        let text = |(guard, cell): (&Syntax, Text)| {
            let text = cell.text.split_whitespace().collect::<Vec<_>>().join(" ");
            match guard.atoms().next() {
                Some(signal) if let Some(is_rising) = super::edges::arrow(&text) => {
                    format!(
                        "{}({})",
                        if is_rising { "rising" } else { "falling" },
                        model::name::in_condition(&signal.text)
                    )
                }
                // An input cell, which leaves out its signal.
                Some(signal) if signal.is_quoted && !text.contains(&signal.text) => {
                    let is = if text.starts_with(char::is_alphanumeric) { "= " } else { "" };
                    format!("{} {is}{text}", signal.text)
                }
                _ if several && matches!(*guard.node, SyntaxKind::Any(_)) => format!("({text})"),
                _ => text,
            }
        };
        Some(Wording { columns, guard: when.guards().map(text).collect::<Vec<_>>().join(" && ") })
    }

    /// `None` where the cell allows every value.
    fn values(
        &mut self,
        signal: SignalNo,
        cell: Text,
    ) -> Result<Option<(usize, ValueSet)>, Reported> {
        if cell.is_blank() {
            return if self.reader.accepts_blank(signal, cell) { Ok(None) } else { Err(Reported) };
        }
        if cell.is_spoilt() {
            return Err(Reported);
        }
        let Some((input, scale)) =
            self.inputs[signal.index()].as_ref().filter(|(_, scale)| !scale.is_free(cell))
        else {
            return Ok(None);
        };
        let Reader { signals, parameters, findings, .. } = &mut *self.reader;
        let values =
            scale.set(&signals[signal].name, cell, parameters, findings).ok_or(Reported)?;
        Ok(Some((*input, values)))
    }

    /// Resolves a cell only to learn what it asks of earlier steps.
    pub(super) fn note_history(
        &mut self,
        conditions: &[When],
        assignments: &[Vec<WrittenAssignment>],
    ) {
        let recalls = |it: &Syntax| {
            it.nodes().any(|it| matches!(it, SyntaxKind::Previous(_) | SyntaxKind::For(..)))
        };
        for (guard, cell) in
            conditions.iter().flat_map(When::guards).filter(|(guard, _)| recalls(guard))
        {
            self.resolved(cell, None, |it| it.condition(guard));
        }
        for assignment in assignments.iter().flatten().filter(|it| recalls(&it.value)) {
            self.new_value(assignment);
        }
    }

    /// The signal's place in the alphabet, and its value.
    fn new_value(&mut self, written: &WrittenAssignment) -> Option<(usize, NewValue<usize>)> {
        let (target, _) = *self.inputs[written.signal.index()].as_ref()?;
        let signal = self.alphabet[target].clone();
        let value = self.resolved(written.cell, None, |it| {
            it.new_value((target, &signal.name, &signal.domain), &written.value)
        })?;
        Some((target, value))
    }

    /// `first` is the place of the first variable in the alphabet. `None` after an error.
    pub(super) fn assignment(
        &mut self,
        written: &WrittenAssignment,
        first: usize,
    ) -> Option<Assignment> {
        let (target, value) = self.new_value(written)?;
        let (value, text) = match value {
            NewValue::Number(value, text) => (value, text),
            NewValue::Truth(it) => {
                (it.as_number(&|signal| self.alphabet.variable(signal)), self.alphabet.text(&it))
            }
        };
        let text = format!("{} := {text}", self.alphabet[target].operand());
        Some(Assignment { variable: target - first, value, text, place: written.cell.place })
    }

    /// `None` after an error.
    fn resolved<T>(
        &mut self,
        cell: Text,
        state: Option<StateNo>,
        resolve: impl FnOnce(&mut Resolver<GuardScope>) -> Option<T>,
    ) -> Option<T> {
        let Self { reader, alphabet, inputs, timers, history, .. } = self;
        let mut scope = GuardScope { reader, alphabet, inputs, timers, history, cell, state };
        let mut resolver = Resolver::new(&mut scope);
        let resolved = resolve(&mut resolver);
        for error in resolver.errors.into_iter().filter(|error| !error.message.is_empty()) {
            let finding = Finding::new(Code::BadValue, error.message, error.help);
            self.reader.findings.gather(finding, error.term.unwrap_or(cell.place));
        }
        resolved
    }

    /// The words on which a guard is `wanted`. Negations sink to the atoms, where they are cheap.
    fn words(
        &mut self,
        guard: &model::Condition<usize>,
        wanted: bool,
        place: Place,
    ) -> Result<WordSet, Exhausted> {
        use model::Condition::{All, Among, Any, Constant, Holds, Not};
        let (signal, values) = match guard {
            Constant(truth) => return Ok((*truth == wanted).then(Cube::all).into_iter().collect()),
            Not(inner) => return self.words(inner, !wanted, place),
            All(parts) | Any(parts) => {
                let parts = parts.iter().map(|part| self.words(part, wanted, place));
                let parts: Vec<WordSet> = parts.collect::<Result<_, _>>()?;
                if matches!(guard, Any(_)) == wanted {
                    return Ok(WordSet::union(&parts).joined(self.alphabet));
                }
                return parts.iter().try_fold(WordSet::all(), |all, part| {
                    all.intersection(part, self.alphabet, &mut self.budget)
                });
            }
            Among(signal, values) => (
                *signal,
                values.intersection(&ValueSet::between(0, self.alphabet.last_value(*signal))),
            ),
            Holds(predicate) => {
                let (bit, value) = self.alphabet.bit_for(predicate, place);
                (bit, ValueSet::one(value))
            }
        };
        let values =
            if wanted { values } else { values.complement(self.alphabet.last_value(signal)) };
        Ok(Cube::of(signal, &values, self.alphabet).into_iter().collect())
    }
}

impl Reader<'_> {
    /// Whether a blank cell under a signal reads as `-`. If not, it is reported.
    pub(super) fn accepts_blank(&mut self, signal: SignalNo, cell: Text) -> bool {
        let accepted = self.settings.blank_is_any == Some(true);
        if !accepted {
            let name = &self.signals[signal].name;
            let what = if name == EVENT { "the event" } else { "its value" };
            let help = format!(
                "write {what}, or `-` if it does not matter; set `blank` to `any` if no blank cell does"
            );
            self.findings.error(Code::BlankCell, cell, format!("\"{name}\" is left blank"), help);
        }
        accepted
    }
}
