//! Signals that guards made by naming them, where the author may have meant something else.

use std::collections::BTreeSet;

use super::guards::subjects;
use super::observe::Observed;
use super::when::When;
use super::{Direction, Reader};
use crate::model::{Code, EVENT, Finding, name};
use crate::read::Term;
use crate::read::cell::Text;
use crate::read::expression::ends_in_for;

/// Whether a phrase has all the words of a shorter one, in a row.
fn has_words(phrase: &str, part: &str) -> bool {
    phrase.len() > part.len()
        && format!(" {} ", phrase.replace('-', " "))
            .contains(&format!(" {} ", part.replace('-', " ")))
}

impl Reader<'_> {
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
        for (guard, cell) in conditions.iter().flat_map(When::guards) {
            if cell.text.eq_ignore_ascii_case("x") {
                lone.push(cell);
            } else {
                is_used |= guard.atoms().any(|atom| self.signals.find(&atom.text) == Some(x));
            }
        }
        for cell in lone.into_iter().filter(|_| !is_used) {
            let help = "write `-` for no guard, or declare the signal in a Signals block";
            self.findings.error(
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
                self.findings.error(Code::Ambiguous, Text::plain("", entry.place), message, help);
            }
        }
    }

    /// Warns of each new signal whose name speaks of another signal, a state, a parameter or a term.
    pub(super) fn doubt_phrases(&mut self, conditions: &[When], seen: &mut Observed) {
        let mut judged = BTreeSet::new();
        for (guard, cell) in conditions.iter().flat_map(When::guards) {
            for (atom, is_bit) in subjects(guard).into_iter().filter(|(atom, _)| !atom.is_quoted) {
                let Some(signal) = self.signals.find(&atom.text).filter(|&it| judged.insert(it))
                else {
                    continue;
                };
                let entry = &self.signals[signal];
                if entry.is_declared || entry.column.is_some() {
                    continue;
                }
                if let Some((other, help)) =
                    self.other_reading(&entry.name, is_bit, seen.of(signal).is_number)
                {
                    let message = format!(
                        "\"{}\" is read as an input of its own, but it may {other}",
                        entry.name
                    );
                    let help = format!(
                        "{help}; if it is an input, put it in double quotes or declare it in a Signals block"
                    );
                    self.findings.push(Finding::new(Code::Guessed, message, help).at(cell.place));
                }
            }
        }
        for term in &self.terms {
            let signal = self.signals.exact(&term.name).map(|signal| &self.signals[signal]);
            if let Some(signal) = signal.filter(|it| it.direction == Direction::In) {
                let message = format!(
                    "\"{}\" is read as an input, and its definition is not used",
                    term.name
                );
                let finding = Finding::new(
                    Code::Guessed,
                    message,
                    "rename the term or the input, or remove one",
                );
                self.findings.push(finding.at(term.place).at(signal.place));
            }
        }
    }

    /// What else a new signal's name may mean, and how to write that.
    fn other_reading(
        &self,
        phrase: &str,
        is_bit: bool,
        is_number: bool,
    ) -> Option<(String, String)> {
        if let Some(term) = Term::find(&self.glossary, phrase) {
            let help =
                "the definition reads as prose; write it with `&&`, `||`, `!` or a comparison";
            return Some((
                format!("be the term defined in {}", term.place.address()),
                help.to_owned(),
            ));
        }
        if let Some((subject, amount)) =
            phrase.rsplit_once(" for ").filter(|_| ends_in_for(phrase, self.parameters))
        {
            let help = format!(
                "if so, write `({subject}) for {amount}`; a time also needs the setting `cycle`"
            );
            return Some((format!("say how long \"{subject}\" has held"), help));
        }
        let lower = phrase.to_lowercase();
        let mut inputs = self.signals.entries.iter().filter(|it| it.is_readable());
        if let Some(signal) =
            inputs.find(|it| it.name != EVENT && has_words(&lower, &it.name.to_lowercase()))
        {
            let name = name::in_condition(&signal.name);
            let help = format!("if so, write a condition such as `!{name}` or `{name} == …`");
            return Some((format!("say something about \"{}\"", signal.name), help));
        }
        let mut states = self.state_names.states.iter().filter_map(|state| state.name.as_deref());
        let is_about = |state: &str| {
            ["", "in ", "is ", "state ", "in state ", "state is "]
                .iter()
                .any(|it| phrase.strip_prefix(it) == Some(state))
        };
        if let Some(state) = states.find(|&state| is_bit && is_about(state)) {
            let help = "a guard cannot test the state: write the rule in that state's rows";
            return Some((format!("mean the state \"{state}\""), help.to_owned()));
        }
        let parameters = self.parameters.iter().filter(|_| is_number).map(|it| it.name.as_str());
        let named = parameters.chain(self.terms.iter().map(|it| it.name.as_str()));
        let near = name::nearest(phrase, named.filter(|it| it.len() > 3))?;
        Some((format!("be a slip for \"{near}\""), "if so, correct it".to_owned()))
    }
}
