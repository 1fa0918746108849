//! Where names end in a guard. Any phrase may be a new signal, so one is cut into an expression
//! only if all its pieces are known: `a-b` is one name, unless there are signals `a` and `b`.

use std::collections::HashSet;

use super::amount::amount;
use super::token::tokens;
use super::{Atom, Cursor, Lexicon, Parsed, Parser, Position, Syntax, TokenKind, quantity};
use crate::model::name::Names;
use crate::read::cell::bit;
use crate::read::cell::entry::parameter;
use crate::read::{Parameter, Quantity, Term};

/// The names that the whole file is known to have.
#[derive(Debug, Default)]
pub(in crate::read) struct FileNames {
    pub(in crate::read) signals: Names,
    /// Those of `signals` that are bits.
    pub(in crate::read) bits: Names,
    /// Each signal, in lower case, with each value that a cell gives it.
    pub(in crate::read) values: HashSet<(String, String)>,
}

/// Where a phrase stands, which says at what it may be cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cut {
    /// By itself. A number is no condition, so `sensor-1` is no difference there.
    Alone,
    /// As a whole side of a comparison.
    Compared,
    InArithmetic,
}

/// The lexicon of guards.
pub(in crate::read) struct Phrases<'a> {
    pub(in crate::read) known: &'a FileNames,
    pub(in crate::read) parameters: &'a [Parameter],
    pub(in crate::read) terms: &'a [Term],
    pub(in crate::read) has_cycle: bool,
}

impl Phrases<'_> {
    pub(in crate::read) fn parse(&self, text: &str) -> Parsed<Syntax> {
        Parser::new(&mut Cursor::new(text), self).whole()
    }

    /// The right side of an assignment to the signal of this name.
    pub(in crate::read) fn parse_value(&self, text: &str, name: &str) -> Parsed<Syntax> {
        Parser::new(&mut Cursor::new(text), self).value_of(name)
    }

    /// How many of a phrase's tokens come before `for` and an amount. `request for 2` is one name,
    /// unless `request` is known or the amount can only be a wait.
    fn before_for(&self, cursor: &Cursor, length: usize, position: Position) -> Option<usize> {
        let at = (1..length).rev().find(|&ahead| cursor.is(ahead, "for"))?;
        let (quantity, has_unit) = amount(&cursor.words(at + 1..length), self.parameters)?;
        let is_wait = has_unit && (self.has_cycle || matches!(quantity, Quantity::Number(_)));
        let whole = cursor.words(0..length);
        let is_known = position != Position::First
            || self.first_operand(cursor, 0, at, Cut::Compared).is_some();
        ((is_wait || is_known) && !self.is_name(&whole) && !self.is_value(&whole, position))
            .then_some(at)
    }

    pub(in crate::read) fn is_name(&self, text: &str) -> bool {
        self.known.signals.find(text).is_some()
            || parameter(text, self.parameters).is_some()
            || Term::find(self.terms, text).is_some()
    }

    fn is_value(&self, text: &str, position: Position) -> bool {
        matches!(position, Position::ValueOf(signal)
            if self.known.values.contains(&(signal.to_lowercase(), text.to_lowercase())))
    }

    /// How many tokens from `from` make the first operand, if those up to `end` are an expression
    /// over known names. Both count from the cursor.
    fn first_operand(&self, cursor: &Cursor, from: usize, end: usize, place: Cut) -> Option<usize> {
        let (in_sum, is_operand) = (place != Cut::Alone, place == Cut::InArithmetic);
        let fits = |&cut: &usize| {
            let name = cursor.words(from..cut);
            let is_signal = self.known.signals.find(&name).is_some();
            let is_bit = self.known.bits.find(&name).is_some();
            let is_rest = |from| self.first_operand(cursor, from, end, Cut::InArithmetic).is_some();
            match cursor.peek(cut).filter(|_| cut < end) {
                _ if !self.is_name(&name)
                    && quantity(&name).is_none_or(|it| it.1.is_some() && cut < end) =>
                {
                    false
                }
                None => true,
                Some(TokenKind::Number(digits)) => {
                    in_sum && digits.starts_with('-') && is_rest(cut)
                }
                _ if cursor.is(cut, "-") || cursor.is(cut, "mod") => in_sum && is_rest(cut + 1),
                _ if cursor.is(cut, ".") => {
                    is_signal && !is_bit && (cut + 2 == end || cursor.is(cut + 2, "is"))
                }
                _ if cursor.is(cut, "is") && cut + 1 < end => {
                    let is_bit_word = bit(&cursor.words(cut + 1..end)).is_some();
                    !is_bit || is_bit_word || is_operand
                }
                _ => false,
            }
        };
        (from + 1..=end).rev().find(fits).map(|cut| cut - from)
    }
}

/// Whether the phrase of this many tokens is followed by a comparison, or has one inside it.
fn is_compared(cursor: &Cursor, length: usize) -> bool {
    cursor.is_inside_comparison(length) || (1..length).any(|ahead| cursor.is(ahead, "is"))
}

/// A longer phrase is prose, and is never cut up.
const LONGEST_EXPRESSION: usize = 16;

impl Lexicon for Phrases<'_> {
    fn atom(&self, cursor: &mut Cursor, position: Position) -> Parsed<Atom> {
        let whole = cursor.phrase_length(false);
        let length = self.before_for(cursor, whole, position).unwrap_or(whole);
        let phrase = cursor.words(0..length);
        if (2..=LONGEST_EXPRESSION).contains(&length) && !self.is_value(&phrase, position) {
            let place = match position {
                Position::Operand => Cut::InArithmetic,
                Position::First if is_compared(cursor, length) => Cut::Compared,
                // `gear == 1-2` names a value.
                Position::ValueOf(_) if phrase.contains(char::is_alphabetic) => Cut::Compared,
                _ => Cut::Alone,
            };
            // `n mod 4` and `1 + n is 4` are arithmetic even if `n` is new.
            let is_operator = |&ahead: &usize| match place {
                Cut::InArithmetic => cursor.is(ahead, "mod") || cursor.is(ahead, "is"),
                Cut::Compared => cursor.is(ahead, "mod") && cursor.number_length(ahead + 1) > 0,
                Cut::Alone => false,
            };
            let cut = self
                .first_operand(cursor, 0, length, place)
                .or_else(|| (1..length).find(is_operator));
            if let Some(cut) = cut {
                let name = cursor.words(0..cut);
                cursor.at += cut;
                return Ok(Atom::plain(name));
            }
        }
        if length < whole {
            cursor.at += length;
            return Ok(Atom::plain(phrase));
        }
        cursor.take_phrase(false)
    }

    fn is_name_next(&self, cursor: &Cursor, position: Position) -> Parsed<bool> {
        if cursor.operator(0).is_none() {
            return Ok(false);
        }
        let length = cursor.phrase_length(false);
        let phrase = cursor.words(0..length);
        let is_negation = || match length {
            1 => cursor.is(1, "(") || matches!(cursor.peek(1), Some(TokenKind::Quoted(_))),
            2 if cursor.is(2, "(") => true,
            _ => {
                (position != Position::First || is_compared(cursor, length))
                    && length <= LONGEST_EXPRESSION
                    && self.first_operand(cursor, 1, length, Cut::InArithmetic).is_some()
            }
        };
        Ok(self.is_name(&phrase) || self.is_value(&phrase, position) || !is_negation())
    }

    fn is_parameter(&self, atom: &Atom) -> bool {
        parameter(&atom.text, self.parameters).is_some()
    }

    fn term(&self, atom: &Atom, position: Position) -> Option<&Term> {
        let is_other = || {
            self.known.signals.exact(&atom.text).is_some() || self.is_value(&atom.text, position)
        };
        Term::find(self.terms, &atom.text).filter(|_| !is_other())
    }
}

/// Whether a text that might be an event's name is meant as a condition.
pub(in crate::read) fn looks_like_guard(text: &str, is_amount: impl Fn(&str) -> bool) -> bool {
    // Most events are one plain word, and a long list has many.
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return false;
    }
    let mut cursor = Cursor::new(if text.contains('(') { text } else { "" });
    if cursor.is_call("previous") || cursor.take_edge().is_some() {
        return true;
    }
    let tokens = tokens(text);
    let kinds: Vec<&TokenKind> = tokens.iter().map(|token| &token.kind).collect();
    let compares = |kind: &&TokenKind| match kind {
        TokenKind::Symbol(symbol) => ["==", "!=", "<", "<=", ">", ">="].contains(symbol),
        TokenKind::Stray(stray) => stray.len() > 1 && stray.starts_with('='),
        _ => false,
    };
    match kinds[..] {
        [TokenKind::Word(after), TokenKind::Number(amount) | TokenKind::Word(amount), ..]
            if after.eq_ignore_ascii_case("after") =>
        {
            is_amount(amount)
        }
        [TokenKind::Symbol("!"), TokenKind::Word(_), ..] => true,
        // `<tab>` and `f(x=1)` are names.
        [TokenKind::Word(_) | TokenKind::Quoted(_) | TokenKind::Number(_), ref inner @ .., _] => {
            let outside = inner.iter().take_while(|kind| !matches!(kind, TokenKind::Symbol("(")));
            outside.copied().any(|kind| compares(&kind))
                || tokens.iter().any(|token| matches!(&text[token.span.clone()], "&&" | "||"))
        }
        _ => false,
    }
}
