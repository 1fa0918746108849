//! A rule's input cells and guard, as written.

use super::{Direction, Findings, Reader, SignalCell, SignalNo};
use crate::model::EVENT;
use crate::read::cell::alternative::trailing_guard;
use crate::read::cell::entry::{number, parameter};
use crate::read::cell::{Text, is_any_value, is_dash};
use crate::read::expression::{Atom, FileNames, Syntax, SyntaxKind, looks_like_guard, quantity};
use crate::read::spec::{StateNo, Term};

/// A condition as written: all of its parts hold.
#[derive(Debug, Clone, Default)]
pub(in crate::read) struct When<'a> {
    pub(super) parts: Vec<Conjunct<'a>>,
    pub(super) rank: u8,
    pub(in crate::read) priority: Option<i64>,
    /// The states in which an any-state row does not apply.
    pub(in crate::read) excepted: Option<Text<'a>>,
    pub(super) doubtful: bool,
    /// The state whose row it is, where it has a timer.
    pub(super) state: Option<StateNo>,
}

/// One cell's share of a condition.
#[derive(Debug, Clone)]
pub(super) enum Conjunct<'a> {
    Values(SignalCell<'a>),
    Guard(Syntax, Text<'a>),
}

/// `else` under `Event` yields to `else` under `Guard`, which is about one event.
const ELSE_GUARD: u8 = 1;
const ELSE_EVENT: u8 = 2;

impl<'a> When<'a> {
    pub(in crate::read) fn add(&mut self, values: SignalCell<'a>) {
        self.parts.push(Conjunct::Values(values));
    }

    /// A part of it could not be read, and has had its error.
    pub(in crate::read) fn doubt(&mut self) {
        self.doubtful = true;
    }

    pub(super) fn has_timer(&self) -> bool {
        self.guards()
            .flat_map(|(guard, _)| guard.nodes())
            .any(|node| matches!(node, SyntaxKind::After { .. }))
    }

    pub(super) fn guards(&self) -> impl Iterator<Item = (&Syntax, Text<'a>)> {
        self.parts.iter().filter_map(|part| match part {
            Conjunct::Guard(guard, cell) => Some((guard, *cell)),
            Conjunct::Values(_) => None,
        })
    }
}

/// `always`, or `UCT` for "unconditional transition" as IEEE's standards write it.
fn is_always(cell: Text) -> bool {
    let word = cell.text.trim_matches(['(', ')', '[', ']', '<', '>']);
    ["always", "uct", "unconditional", "unconditionally"]
        .iter()
        .any(|it| word.eq_ignore_ascii_case(it))
}

impl<'a> Reader<'a> {
    pub(in crate::read) fn add_guard(&mut self, when: &mut When<'a>, cell: Text<'a>) {
        let is_signal =
            self.signals.exact(cell.text).is_some_and(|it| !self.signals[it].is_literal);
        let is_none = cell.is_blank() || is_dash(cell.text) || cell.text == "*";
        if cell.is_spoilt() {
            when.doubt();
        } else if cell.is_else() {
            when.rank |= ELSE_GUARD;
        } else if !is_none && (is_signal || !is_always(cell)) {
            let is_term = Term::find(&self.terms, cell.text).is_some();
            if is_signal || (self.settings.text_is_literal() && !is_term) {
                return when.parts.push(Conjunct::Guard(
                    SyntaxKind::Atom(Atom::quoted(cell.name())).into(),
                    cell,
                ));
            }
            // Not all names are known yet. `guards` reads it again if that could matter.
            match self.parse_guard(cell, &FileNames::default()) {
                Some(guard) => when.parts.push(Conjunct::Guard(guard, cell)),
                None => when.doubt(),
            }
        }
    }

    /// Whether the name is that of a term which is a condition.
    fn is_condition_term(&self, name: &str) -> bool {
        let known = FileNames::default();
        let phrases = self.phrases(&known);
        let is_number = |guard: Syntax| {
            guard.atoms().all(|atom| quantity(&atom.text).is_some())
                && guard.atoms().next().is_some()
        };
        Term::find(&self.terms, name)
            .is_some_and(|term| !phrases.parse(&term.definition).is_ok_and(is_number))
    }

    /// Takes note of the events of the block that is read next.
    pub(in crate::read) fn expect_events(&mut self, mut events: impl Iterator<Item = Text<'a>>) {
        let is_sign = |it: Text| !it.text.contains(char::is_alphanumeric) && !is_any_value(it.text);
        self.has_sign_events = self.settings.text_is_literal() && events.any(is_sign);
    }

    /// Reads what stands where events do: events, a named word, `else` or a condition, and perhaps
    /// a `[guard]` after it. `title` is the cell that stands for the `Event` column, and `is_headed`
    /// says that it is one.
    pub(in crate::read) fn add_event(
        &mut self,
        when: &mut When<'a>,
        cell: Text<'a>,
        title: Text,
        is_headed: bool,
    ) {
        let declares = |name: &str| {
            let events =
                self.signals.exact(EVENT).and_then(|event| self.signals[event].scale.as_ref());
            events.is_some_and(|scale| scale.has_name(name))
        };
        let is_any = cell.text.eq_ignore_ascii_case("any");
        let is_wildcard = (is_dash(cell.text) || cell.text == "*") && !self.has_sign_events;
        let cell = match () {
            _ if is_any && !declares(cell.text) && !cell.is_spoilt() => cell.part("*"),
            _ if cell.is_blank() || cell.is_else() || is_wildcard || is_always(cell) => cell,
            _ if self.settings.text_is_literal() => self.quoted(cell),
            _ => cell,
        };
        let is_literal = cell.is_quoted() || (declares(cell.text) && !cell.is_else());
        let (event, guard) =
            if is_literal || cell.is_else() { (cell, None) } else { trailing_guard(cell) };
        let is_amount = |amount: &str| {
            amount.starts_with(|c: char| c.is_ascii_digit())
                || parameter(amount, self.parameters).is_some()
        };
        let is_input =
            (self.signals.declared(&event.name()).is_some_and(|it| it != Direction::Out)
                || (!event.is_quoted() && self.is_condition_term(event.text)))
                && event.name() != EVENT
                && !declares(&event.name());
        // Under `Event`, `!go` is every other event.
        let excepts = event.text.strip_prefix('!').is_some_and(|name| {
            declares(name)
                || (is_headed
                    && !self.is_condition_term(name)
                    && self.signals.find(name).is_none()
                    && !name.contains(['&', '|', '(']))
        });
        let is_literal = is_literal || excepts;
        if let Some(word) = self.input_words.names.find(&event.name()) {
            self.input_words.words[word].iter().for_each(|&values| when.add(values));
        } else if event.is_else() {
            when.rank |= ELSE_EVENT;
        } else if !is_literal && !is_input && is_always(event) {
        } else if is_input
            || (!is_literal && looks_like_guard(event.text, is_amount) && !self.is_worded(event))
        {
            self.add_guard(when, event);
        } else if !(event.is_blank() && guard.is_some()) {
            match self.signals.column(EVENT, Direction::In, title, &mut self.findings) {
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
                scale.set("", label, self.parameters, &mut Findings::default()).is_some()
            })
        };
        let values = match inputs[..] {
            [] => None,
            _ if !is_plain || label.is_else() => None,
            [only] if is_value(only) => Some(vec![(only, label)]),
            _ => super::output_cells::bit_by_bit(label, &inputs),
        };
        values.iter().flatten().for_each(|&values| when.add(values));
        values.is_some()
    }

    /// Reads a cell that must name an input word, or else be a condition.
    pub(in crate::read) fn add_word(&mut self, when: &mut When<'a>, cell: Text<'a>) {
        let (word, _) = trailing_guard(cell);
        if self.input_words.names.find(&word.name()).is_some()
            || cell.is_else()
            || self.is_condition_term(word.text)
            || word.is_blank() && !cell.is_blank()
            || looks_like_guard(word.text, |_| true)
        {
            return self.add_event(when, cell, cell, false);
        }
        let help = self
            .findings
            .suggestion(&self.input_words.names, &word.name())
            .unwrap_or_else(|| "add it to the block of input words".to_owned());
        self.findings.bad(cell, format!("there is no input word \"{}\"", word.name()), help);
        when.doubt();
    }
}
