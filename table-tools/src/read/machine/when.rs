//! A rule's input cells and guard, as written.

use super::{Assignment, Direction, Reader, Remarks, SignalNo};
use crate::model::EVENT;
use crate::read::cell::alternative::trailing_guard;
use crate::read::cell::entry::{number, parameter};
use crate::read::cell::guard::{Guard, looks_like_guard};
use crate::read::cell::{Text, is_dash};
use crate::read::spec::StateNo;
use crate::read::vocabulary::{self, Heading};

/// A condition as written: all of its terms hold.
#[derive(Debug, Clone, Default)]
pub(in crate::read) struct When<'a> {
    pub(super) terms: Vec<Term<'a>>,
    pub(super) rank: u8,
    pub(super) doubtful: bool,
    /// The state whose row it is, where it has a timer.
    pub(super) state: Option<StateNo>,
}

/// One cell's share of a condition.
#[derive(Debug, Clone)]
pub(super) enum Term<'a> {
    Values(Assignment<'a>),
    Guard(Box<Guard>, Text<'a>),
}

/// `else` under `Event` yields to `else` under `Guard`, which is about one event.
const ELSE_GUARD: u8 = 1;
const ELSE_EVENT: u8 = 2;

impl<'a> When<'a> {
    pub(in crate::read) fn add(&mut self, values: Assignment<'a>) {
        self.terms.push(Term::Values(values));
    }

    /// A part of it could not be read, and has had its error.
    pub(in crate::read) fn doubt(&mut self) {
        self.doubtful = true;
    }

    pub(super) fn has_timer(&self) -> bool {
        let mut found = false;
        for term in &self.terms {
            if let Term::Guard(guard, _) = term {
                guard.atoms(&mut |atom| found |= matches!(atom, Guard::After { .. }));
            }
        }
        found
    }
}

impl<'a> Reader<'a> {
    pub(in crate::read) fn add_guard(&mut self, when: &mut When<'a>, cell: Text<'a>) {
        let whole = self
            .signals
            .exact(cell.text)
            .filter(|&signal| !self.signals[signal].is_literal)
            .map(|_| Guard::Phrase(cell.text.to_owned()));
        if cell.is_spoilt() {
            when.doubt();
        } else if cell.is_else() {
            when.rank |= ELSE_GUARD;
        } else if !(cell.is_blank() || is_dash(cell.text) || cell.text == "*") {
            match whole.map_or_else(|| Guard::parse(cell.text), Ok) {
                Ok(guard) => when.terms.push(Term::Guard(Box::new(guard), cell)),
                Err(why) => {
                    let help = "write a condition such as `a && !b` or `speed >= 3`; for a signal of this very name, put it in double quotes";
                    self.remarks.bad(
                        cell,
                        format!("the guard \"{}\" cannot be read: {why}", cell.name()),
                        help,
                    );
                    when.doubt();
                }
            }
        }
    }

    /// Reads what stands where events do: events, a named word, `else` or a condition, and perhaps
    /// a `[guard]` after it. `title` is the cell that stands for the `Event` column.
    pub(in crate::read) fn add_event(&mut self, when: &mut When<'a>, cell: Text<'a>, title: Text) {
        let declares = |name: &str| {
            self.signals
                .exact(EVENT)
                .and_then(|event| self.signals[event].scale.as_ref())
                .is_some_and(|scale| scale.has_name(name))
        };
        let is_literal = cell.is_quoted() || (declares(cell.text) && !cell.is_else());
        let (event, guard) =
            if is_literal || cell.is_else() { (cell, None) } else { trailing_guard(cell) };
        let is_amount = |amount: &str| {
            amount.starts_with(|c: char| c.is_ascii_digit())
                || parameter(amount, self.parameters).is_some()
        };
        let is_input = self.signals.declared(&event.name()) == Some(Direction::In)
            && event.name() != EVENT
            && !declares(&event.name());
        // Under `Event`, `!go` is every other event.
        let is_headed = vocabulary::header(title.text).has(Heading::Event);
        let excepts = event.text.strip_prefix('!').is_some_and(|name| {
            declares(name)
                || (is_headed
                    && self.signals.find(name).is_none()
                    && !name.contains(['&', '|', '(']))
        });
        let is_literal = is_literal || excepts;
        if let Some(word) = self.input_words.names.find(&event.name()) {
            self.input_words.words[word].iter().for_each(|&values| when.add(values));
        } else if event.is_else() {
            when.rank |= ELSE_EVENT;
        } else if is_input
            || (!is_literal && looks_like_guard(event.text, is_amount) && !self.is_worded(event))
        {
            self.add_guard(when, event);
        } else if !(event.is_blank() && guard.is_some()) {
            match self.signals.column(EVENT, Direction::In, title, &mut self.remarks) {
                Some(signal) => when.add((signal, event)),
                None => when.doubt(),
            }
        }
        guard.into_iter().for_each(|guard| self.add_guard(when, guard));
    }

    /// An event such as `Timeout=2MSL`, whose `=` compares no signal.
    fn is_worded(&self, event: Text) -> bool {
        event.text.split_once('=').is_some_and(|(left, right)| {
            let is_plain = |text: &str| !text.contains(['=', '<', '>', '!', '&', '|']);
            is_plain(left)
                && is_plain(right)
                && self.signals.find(left.trim()).is_none()
                && number(right, self.parameters).is_none()
        })
    }

    /// Reads a label such as `01-` or `<10` as the values of the declared inputs, if it is that.
    pub(in crate::read) fn add_bits(&mut self, when: &mut When<'a>, label: Text<'a>) -> bool {
        let inputs: Vec<_> = self
            .signals
            .all()
            .filter(|&signal| self.signals[signal].direction == Direction::In)
            .collect();
        let is_plain = inputs
            .iter()
            .all(|&signal| self.signals[signal].is_declared && self.signals[signal].name != EVENT);
        let is_value = |signal: SignalNo| {
            let scale = self.signals[signal].scale.as_ref();
            scale.is_some_and(|scale| {
                scale.set("", label, self.parameters, &mut Remarks::default()).is_some()
            })
        };
        let values = match inputs[..] {
            [] => None,
            _ if !is_plain || label.is_else() => None,
            [only] if is_value(only) => Some(vec![(only, label)]),
            _ => super::gives::bit_by_bit(label, &inputs),
        };
        values.iter().flatten().for_each(|&values| when.add(values));
        values.is_some()
    }

    /// Reads a cell that must name an input word, or else be a condition.
    pub(in crate::read) fn add_word(&mut self, when: &mut When<'a>, cell: Text<'a>) {
        let (word, _) = trailing_guard(cell);
        if self.input_words.names.find(&word.name()).is_some()
            || cell.is_else()
            || word.is_blank() && !cell.is_blank()
            || looks_like_guard(word.text, |_| true)
        {
            return self.add_event(when, cell, cell);
        }
        let help = self
            .remarks
            .suggestion(&self.input_words.names, &word.name())
            .unwrap_or_else(|| "add it to the block of input words".to_owned());
        self.remarks.bad(cell, format!("there is no input word \"{}\"", word.name()), help);
        when.doubt();
    }
}
