//! How a sentence's comparisons find their names, all of which the table must have.

use super::scope::{Named, Scope};
use crate::model::name::{self, Names};
use crate::model::{Condition, Domain, Value, ValueSet};
use crate::read::expression::{
    self, Atom, Cursor, Lexicon, Meaning, Parsed, Position, SyntaxError, TokenKind,
};
use crate::read::{self, Term};
use crate::verify::Probe;

/// Words that follow a condition and cannot start one.
const FOLLOWERS: [&str; 14] = [
    "and", "or", "implies", "then", "else", "when", "leads", "within", "until", "in", "is", "has",
    "U", "for",
];

impl Scope<'_> {
    fn named(&self, name: &str) -> Option<Named<'_>> {
        Some(self.meanings[self.names.find(name)?])
    }

    /// What the values at a position are called, and their names, if they have any.
    fn value_names(&self, position: Position) -> Option<(String, Names)> {
        let Position::ValueOf(subject) = position else { return None };
        match self.named(subject)? {
            Named::State(part) => Some(("state".to_owned(), self.states[part].names.clone())),
            Named::Signal(_, signal) => match &signal.domain {
                Domain::Names(names) | Domain::Actions { names, .. } => {
                    Some((format!("{} value", signal.name), names.iter().collect()))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether a name comes next that starts with a word of the language, as `next block` does.
    pub(super) fn is_signal_next(&self, cursor: &Cursor) -> bool {
        let starts_operand = match cursor.peek(1) {
            Some(TokenKind::Symbol(symbol)) => ["(", "[", "!"].contains(symbol),
            Some(TokenKind::Word(_)) => !FOLLOWERS.iter().any(|word| cursor.is(1, word)),
            other => other.is_some(),
        };
        let longest = cursor.matches(0, &self.names).pop();
        longest.is_some_and(|(_, length)| length > 1 || !starts_operand)
    }

    fn unknown_operand(&self, cursor: &Cursor) -> SyntaxError {
        let Some((phrase, tokens)) = cursor.phrase().filter(|_| !cursor.is_keyword(0)) else {
            let help = "write a bit such as `locked`, or a comparison such as `state == Open`";
            return cursor.expected("a condition", help);
        };
        let has_it = |meaning: &Named<'_>| match *meaning {
            Named::State(part) => self.states[part].names.find(&phrase).map(|_| "=="),
            Named::Signal(_, signal) => match &signal.domain {
                Domain::Names(names) => names.contains(&phrase).then_some("=="),
                Domain::Actions { names, .. } => names.contains(&phrase).then_some("has"),
                _ => None,
            },
            _ => None,
        };
        let mut owners = self.names.iter().zip(&self.meanings);
        match owners.find_map(|(owner, meaning)| Some((owner, has_it(meaning)?))) {
            Some((owner, sign)) => cursor.error(
                tokens,
                format!("\"{phrase}\" is a value of {owner}, not a condition"),
                format!("write `{owner} {sign} {}`", name::in_condition(&phrase)),
            ),
            None => unknown_name(cursor, "signal or parameter", &self.names),
        }
    }
}

/// As `Cursor::unknown`, but a known name before an unknown word is not itself blamed.
fn unknown_name(cursor: &Cursor, what: &str, names: &Names) -> SyntaxError {
    let known = cursor.matches(0, names).pop();
    match known.and_then(|(_, length)| Some((length, cursor.misspelt_keyword(length)?))) {
        Some((length, keyword)) => {
            let (at, help) = (cursor.at + length, format!("did you mean \"{keyword}\"?"));
            cursor.error(at..at + 1, "this is not a word of the language", help)
        }
        None => cursor.unknown(what, names),
    }
}

impl Lexicon for Scope<'_> {
    fn atom(&self, cursor: &mut Cursor, position: Position) -> Parsed<Atom> {
        let values = self.value_names(position);
        let is_constant = cursor.is(0, "true") || cursor.is(0, "false");
        if position == Position::First {
            cursor.refuse_keyword_in_front(&self.names)?;
        }
        let lists = || values.iter().map(|(_, names)| names).chain([&self.names]);
        if !is_constant || position != Position::First || self.is_signal_next(cursor) {
            let found = lists().find_map(|names| {
                cursor.take_name(names, &self.names).transpose().map(|it| it.map(|at| &names[at]))
            });
            if let Some(name) = found {
                return Ok(Atom::quoted(name?));
            }
        }
        let subject = if let Position::ValueOf(name) = position { self.named(name) } else { None };
        let domain = match subject {
            Some(Named::Signal(_, signal)) => Some(&signal.domain),
            Some(Named::Started) => Some(&Domain::Bit),
            _ => None,
        };
        let length = match (cursor.peek(0), domain) {
            // A whole list of actions.
            (Some(TokenKind::Quoted(list)), Some(Domain::Actions { .. })) => {
                let atom = Atom::quoted(list);
                cursor.at += 1;
                return Ok(atom);
            }
            (_, Some(Domain::Actions { .. })) if cursor.is(0, "none") => 1,
            (Some(TokenKind::Word(word)), Some(Domain::Bit))
                if read::value(&Domain::Bit, word).is_some() =>
            {
                1
            }
            _ if is_constant && values.is_none() => 1,
            _ => cursor.number_length(0),
        };
        if length == 0 {
            return Err(values.map_or_else(
                || self.unknown_operand(cursor),
                |(what, names)| unknown_name(cursor, &what, &names),
            ));
        }
        let atom = Atom::plain(cursor.words(0..length));
        cursor.at += length;
        Ok(atom)
    }

    fn is_name_next(&self, cursor: &Cursor, position: Position) -> Parsed<bool> {
        match self.value_names(position).filter(|(_, names)| !cursor.matches(0, names).is_empty()) {
            Some((_, names)) => cursor.refuse_keyword_in_front(&names).map(|()| true),
            None => Ok(!cursor.is_keyword(0) && !cursor.matches(0, &self.names).is_empty()),
        }
    }

    fn is_parameter(&self, atom: &Atom) -> bool {
        matches!(self.named(&atom.text), Some(Named::Parameter(_)))
    }

    fn term(&self, atom: &Atom, position: Position) -> Option<&Term> {
        let is_value = || {
            self.value_names(position).is_some_and(|(_, names)| names.find(&atom.text).is_some())
        };
        match self.named(&atom.text)? {
            Named::Term(term) if !is_value() => Some(term),
            _ => None,
        }
    }
}

impl<'s> expression::Scope<'s> for &'s Scope<'_> {
    type Signal = Probe;

    fn meaning(&self, atom: &Atom) -> Option<Meaning<'s, Probe>> {
        let index = self.names.find(&atom.text).filter(|_| atom.is_quoted)?;
        let name = &self.names[index];
        Some(match self.meanings[index] {
            Named::Signal(probe, signal) => Meaning::Signal(probe, name, &signal.domain),
            Named::State(part) => {
                Meaning::Signal(Probe::State(part), name, &self.states[part].domain)
            }
            Named::Started => Meaning::Signal(Probe::Started, name, &Domain::Bit),
            Named::Parameter(value) => Meaning::Parameter(value),
            Named::Term(_) => return None,
        })
    }

    fn values(&mut self, signal: Probe, atom: &Atom) -> Option<ValueSet> {
        if let Probe::State(part) = signal {
            return Some(self.states[part].members(self.states[part].names.find(&atom.text)?));
        }
        match self.domain(signal) {
            Domain::Names(names) => {
                Some(ValueSet::one(Names::from_iter(names).find(&atom.text)? as Value))
            }
            Domain::Actions { names, lists } => {
                let names = Names::from_iter(names);
                let listed = match names.find(&atom.text) {
                    Some(_) => vec![atom.text.as_str()],
                    None if !atom.is_quoted && atom.text.eq_ignore_ascii_case("none") => Vec::new(),
                    None => name::split_list(&atom.text),
                };
                let wanted: Vec<u32> =
                    listed.iter().map(|it| Some(names.find(it)? as u32)).collect::<Option<_>>()?;
                Some(
                    (0..)
                        .zip(lists)
                        .filter(|(_, list)| **list == wanted)
                        .map(|(it, _)| (it, it))
                        .collect(),
                )
            }
            Domain::Bit if !atom.is_quoted => {
                read::value(&Domain::Bit, &atom.text).map(ValueSet::one)
            }
            _ => None,
        }
    }

    fn unknown(&self, atom: &Atom, beside: Option<Probe>) -> (String, String) {
        let text = &atom.text;
        match beside.map(|signal| self.domain(signal)) {
            Some(Domain::Names(names) | Domain::Actions { names, .. }) => (
                format!("the signal is never \"{text}\""),
                format!("write one of {}", name::abridged(names.iter().cloned(), ", ")),
            ),
            Some(domain) if expression::quantity(text).is_some() => (
                format!("the signal is never {text}"),
                format!("its values are {}", domain.range_text()),
            ),
            _ => (
                format!("{text} is not a number that can be used"),
                "write a number of at most 18 digits, or a time such as `1.5 s`".to_owned(),
            ),
        }
    }

    fn after(&mut self, _: &str, _: Option<&str>) -> Result<Condition<Probe>, (String, String)> {
        Err((
            "a requirement cannot use `after`".into(),
            "write `P leads to Q within 5 steps`, or `P for 5 steps`".into(),
        ))
    }

    fn previous(&mut self, probe: Probe) -> Probe {
        self.earlier(probe)
    }

    fn was_among(&mut self, probe: Probe, values: ValueSet) -> Condition<Probe> {
        self.earlier_among(probe, values)
    }

    fn has_lasted(
        &mut self,
        condition: &Condition<Probe>,
        amount: &str,
    ) -> Result<Condition<Probe>, (String, String)> {
        Ok(self.lasted(condition, expression::steps("for", amount, self.parameters, self.cycle)?))
    }
}
