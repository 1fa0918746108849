//! What the names in a guard or an assignment stand for.

use super::history::History;
use super::{Direction, Reader, Scale};
use crate::model::{Alphabet, Condition, Domain, ValueSet, name};
use crate::read::cell::entry::parameter;
use crate::read::cell::{Text, bit};
use crate::read::expression::{Atom, Meaning, Scope, steps};
use crate::read::spec::StateNo;

/// The names that one cell's guard can use. A signal is known by its place in the alphabet.
pub(super) struct GuardScope<'s, 'a> {
    pub(super) reader: &'s mut Reader<'a>,
    pub(super) alphabet: &'s Alphabet,
    pub(super) inputs: &'s [Option<(usize, Scale)>],
    /// Empty until the timers have their places.
    pub(super) timers: &'s [Option<StateNo>],
    pub(super) history: &'s mut History,
    pub(super) cell: Text<'s>,
    pub(super) state: Option<StateNo>,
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
                "use an input, or remember it in a state or a variable".to_owned(),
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
    ) -> Result<Condition<usize>, (String, String)> {
        if self.timers.is_empty() {
            return Ok(Condition::Constant(true));
        }
        let found = self.reader.timer(amount, parent, self.cell, self.state);
        let found =
            found.and_then(|(timer, first)| Some((self.timers.binary_search(&timer).ok()?, first)));
        let (index, first) = found.ok_or_else(<(String, String)>::default)?;
        let signal = self.alphabet.len() - self.timers.len() + index;
        Ok(Condition::Among(signal, ValueSet::between(first, self.alphabet.last_value(signal))))
    }

    fn previous(&mut self, signal: usize) -> usize {
        self.history.previous(signal, self.cell.place)
    }

    fn has_lasted(
        &mut self,
        condition: &Condition<usize>,
        amount: &str,
    ) -> Result<Condition<usize>, (String, String)> {
        let steps = steps("for", amount, self.reader.parameters, self.reader.settings.cycle)?;
        Ok(self.history.has_lasted(condition, steps, self.cell.place))
    }
}
