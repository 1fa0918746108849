//! From a condition as written to its set of words.

use super::when::{Conjunct, When};
use super::{Direction, Reader, Scale, SignalNo};
use crate::model::{
    self, Alphabet, Budget, Code, Cube, Domain, EVENT, Exhausted, Finding, Place, ValueSet,
    WordSet, Wording, name,
};
use crate::read::cell::entry::parameter;
use crate::read::cell::{Text, bit};
use crate::read::expression::{Atom, Meaning, Resolver, Scope, Syntax, SyntaxKind};
use crate::read::spec::{Activation, StateNo};

/// Evaluates conditions once every domain is known.
pub(super) struct Evaluator<'e, 'a> {
    pub(super) reader: &'e mut Reader<'a>,
    /// It gains the predicates.
    pub(super) alphabet: &'e mut Alphabet,
    /// For each signal that is an input, its place in the alphabet and its values.
    pub(super) inputs: &'e [Option<(usize, Scale)>],
    pub(super) timers: &'e [Option<StateNo>],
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
            let Some(guard) = self.resolved(guard, cell, when.state) else {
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
                SyntaxKind::Atom(Atom { text, .. }) | SyntaxKind::After { amount: text, .. } => {
                    is_in(text)
                }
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
            )
        };
        when.guards().flat_map(|(guard, _)| guard.nodes()).find(|node| says_more(node))?;
        let several = when.guards().count() > 1;
        let text = |(guard, cell): (&Syntax, Text)| {
            let text = cell.text.split_whitespace().collect::<Vec<_>>().join(" ");
            match guard.atoms().next() {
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

    /// `None` after an error.
    fn resolved(
        &mut self,
        guard: &Syntax,
        cell: Text,
        state: Option<StateNo>,
    ) -> Option<model::Condition<usize>> {
        let Self { reader, alphabet, inputs, timers, .. } = self;
        let mut scope = GuardScope { reader, alphabet, inputs, timers, cell, state };
        let mut resolver = Resolver::new(&mut scope);
        let resolved = resolver.condition(guard);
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
            Among(signal, values) => (*signal, values.clone()),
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

/// The names that one cell's guard can use. A signal is known by its place in the alphabet.
struct GuardScope<'s, 'a> {
    reader: &'s mut Reader<'a>,
    alphabet: &'s Alphabet,
    inputs: &'s [Option<(usize, Scale)>],
    timers: &'s [Option<StateNo>],
    cell: Text<'s>,
    state: Option<StateNo>,
}

impl<'s> GuardScope<'s, '_> {
    fn scale(&self, signal: usize) -> Option<&'s Scale> {
        self.inputs.iter().flatten().find(|(input, _)| *input == signal).map(|(_, scale)| scale)
    }
}

impl<'s> Scope<'s> for GuardScope<'s, '_> {
    type Signal = usize;

    fn meaning(&self, atom: &Atom) -> Option<Meaning<'s, usize>> {
        if self.reader.is_constant(atom) {
            return parameter(&atom.text, self.reader.parameters).map(Meaning::Parameter);
        }
        let (input, _) = self.inputs[self.reader.signals.find(&atom.text)?.index()].as_ref()?;
        let signal = &self.alphabet[*input];
        Some(Meaning::Signal(*input, &signal.name, &signal.domain))
    }

    fn values(&mut self, signal: usize, atom: &Atom) -> Option<ValueSet> {
        let (scale, quoted) = (self.scale(signal)?, name::quoted(&atom.text));
        let as_bit = || bit(&atom.text).filter(|_| scale.domain == Domain::Bit).map(Into::into);
        let named = scale.named(Text::plain(&quoted, self.cell.place), &mut self.reader.findings);
        let numbered = || {
            let number = i128::from(crate::read::cell::integer(&atom.text)?);
            scale
                .numbered(&[(number, number)])
                .filter(|it| it.len() == 1 && !scale.names.is_empty())
        };
        named.or_else(as_bit).map(ValueSet::one).or_else(numbered)
    }

    fn unknown(&self, atom: &Atom, beside: Option<usize>) -> (String, String) {
        let (name, Reader { signals, findings, .. }) = (&atom.text, &*self.reader);
        let near_signal = || findings.suggestion(&signals.names, name);
        match beside.and_then(|signal| Some((signal, self.scale(signal)?))) {
            _ if signals.find(name).is_some_and(|it| signals[it].direction == Direction::Out) => (
                format!("\"{name}\" is an output, which a guard cannot read"),
                "use an input, or a state, to remember it".to_owned(),
            ),
            Some((signal, scale)) => (
                format!("\"{name}\" is no value of \"{}\"", self.alphabet[signal].name),
                (findings.suggestion(&scale.names, name))
                    .or_else(|| near_signal().filter(|_| scale.names.is_empty() && name.len() > 3))
                    .unwrap_or_else(|| scale.choices()),
            ),
            None => (
                format!("there is no signal \"{name}\""),
                near_signal().unwrap_or_else(|| "add it to the Signals block".to_owned()),
            ),
        }
    }

    /// The error is empty, as `Reader::timer` gives its own.
    fn after(
        &mut self,
        amount: &str,
        parent: Option<&str>,
    ) -> Result<model::Condition<usize>, (String, String)> {
        let found = self.reader.timer(amount, parent, self.cell, self.state);
        let found =
            found.and_then(|(timer, first)| Some((self.timers.binary_search(&timer).ok()?, first)));
        let (index, first) = found.ok_or_else(<(String, String)>::default)?;
        let signal = self.alphabet.len() - self.timers.len() + index;
        Ok(model::Condition::Among(
            signal,
            ValueSet::between(first, self.alphabet.last_value(signal)),
        ))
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
