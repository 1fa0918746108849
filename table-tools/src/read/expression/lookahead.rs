//! What the next tokens are: an operator, a function, a number with its unit, or a phrase.

use std::ops::Range;

use super::{Atom, Cursor, Parsed, TokenKind};
use crate::model::Operator;

const OPERATORS: [(&str, Operator); 8] = [
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("−", Operator::Subtract),
    // What autocorrection makes of a hyphen between spaces.
    ("–", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("mod", Operator::Remainder),
    ("%", Operator::Remainder),
];

/// `abs` takes one number; the others join several.
const FUNCTIONS: [(&str, Option<Operator>); 3] =
    [("abs (", None), ("min (", Some(Operator::Min)), ("max (", Some(Operator::Max))];

/// Each spelling of an edge, and whether it is a rising one.
const EDGES: [(&str, bool); 6] = [
    ("rising", true),
    ("r_trig", true),
    ("@ t", true),
    ("falling", false),
    ("f_trig", false),
    ("@ f", false),
];

impl Cursor<'_> {
    /// Whether these words come next, and then a bracket with something in it.
    pub(super) fn is_call(&self, name: &str) -> bool {
        let words = name.split(' ').chain(["("]);
        words.clone().enumerate().all(|(ahead, word)| self.is(ahead, word))
            && !self.is(words.count(), ")")
    }

    /// Passes the name of an edge and its opening bracket.
    pub(super) fn take_edge(&mut self) -> Option<bool> {
        let &(name, is_rising) = EDGES.iter().find(|(name, _)| self.is_call(name))?;
        (self.take(name) && self.take("(")).then_some(is_rising)
    }

    /// Passes a `when`, unless it belongs to a `given` before the token `start`.
    pub(super) fn take_when_of_edge(&mut self, start: usize) -> bool {
        let count = |word: &str| {
            let before = self.tokens[..start].iter();
            before
                .filter(
                    |it| matches!(&it.kind, TokenKind::Word(it) if it.eq_ignore_ascii_case(word)),
                )
                .count()
        };
        count("given") <= count("when") && self.take("when")
    }

    /// Passes the words after `for`.
    pub(super) fn take_amount(&mut self) -> Parsed<String> {
        let is_end = |&ahead: &usize| self.is_keyword(ahead) || self.is(ahead, "U");
        let most = self.phrase_length(true);
        let length = (0..most).find(is_end).unwrap_or(most);
        if length == 0 {
            return Err(self.expected("a number of steps or a time", "write `for 3` or `for 2 s`"));
        }
        let amount = self.words(0..length);
        self.at += length;
        Ok(amount)
    }

    pub(super) fn operator(&self, ahead: usize) -> Option<Operator> {
        OPERATORS.iter().find(|(sign, _)| self.is(ahead, sign)).map(|&(_, operator)| operator)
    }

    pub(super) fn take_operator(&mut self, wanted: &[Operator]) -> Option<Operator> {
        let operator = self.operator(0).filter(|operator| wanted.contains(operator))?;
        self.at += 1;
        Some(operator)
    }

    /// Passes a function's name and its opening bracket. `max()` is a name.
    pub(super) fn take_function(&mut self) -> Option<Option<Operator>> {
        let found = FUNCTIONS.iter().find(|(opening, _)| !self.is(2, ")") && self.take(opening));
        found.map(|&(_, operator)| operator)
    }

    /// Passes the `.7` of `cw.7`.
    pub(super) fn take_bit_number(&mut self) -> Option<u32> {
        let is_dot = self.is(0, ".") && self.is_attached(0) && self.is_attached(1);
        let place = self.written(1).filter(|_| is_dot)?.parse().ok()?;
        self.at += 2;
        Some(place)
    }

    /// Whether the token can only follow a number, or a signal that is compared.
    pub(super) fn is_inside_comparison(&self, ahead: usize) -> bool {
        let signs = ["==", "!=", "<", "<=", ">", ">=", "..", "is", "in"];
        signs.iter().any(|sign| self.is(ahead, sign))
            || self.operator(ahead).is_some()
            || (self.is(ahead, "not") && self.is(ahead + 1, "in"))
            || matches!(self.peek(ahead), Some(TokenKind::Number(digits)) if digits.starts_with('-'))
    }

    /// Whether a bracket comes next that holds a number, as in `(a + b) > c`, and not a condition.
    pub(crate) fn opens_arithmetic(&self) -> bool {
        let mut depth = 0;
        let closes = |&ahead: &usize| {
            depth += i32::from(self.is(ahead, "(")) - i32::from(self.is(ahead, ")"));
            depth == 0
        };
        self.is(0, "(")
            && (0..self.tokens.len() - self.at)
                .find(closes)
                .is_some_and(|end| self.is_inside_comparison(end + 1))
    }

    /// Whether the token is a sign with an operand after it. Without one it ends a name: `points +`.
    fn is_infix(&self, ahead: usize) -> bool {
        let has_operand = match self.peek(ahead + 1) {
            Some(TokenKind::Symbol(_)) => self.is(ahead + 1, "(") && !self.is(ahead + 2, ")"),
            // In `50 % + 1`, the first sign is a unit.
            Some(TokenKind::Stray(_)) => !self.is(ahead, "%"),
            other => other.is_some() && !self.is(ahead + 1, "and") && !self.is(ahead + 1, "or"),
        };
        let is_sign = self.operator(ahead).is_some() || self.is(ahead, "^");
        is_sign && has_operand && !self.is_piece(ahead) && !self.is(ahead, "mod")
    }

    /// How many tokens make a number and its unit: `5`, `16#FF`, `37.5 °C`, `80 km/h`.
    pub(crate) fn number_length(&self, ahead: usize) -> usize {
        let starts_with_digit = |it: &str| it.starts_with(|c: char| c.is_ascii_digit());
        let mut end = ahead + 1;
        match self.peek(ahead) {
            Some(TokenKind::Number(_)) if self.is(end, "#") && self.is_attached(end) => return 3,
            Some(TokenKind::Number(_)) => {}
            Some(TokenKind::Word(word)) if starts_with_digit(word) => {}
            _ => return 0,
        }
        let is_unit = |at: usize, is_first: bool| match self.peek(at) {
            Some(TokenKind::Word(_)) => {
                !self.is_keyword(at) && !self.is(at, "mod") && !self.is(at, "U")
            }
            Some(TokenKind::Stray(sign)) if sign == "/" => {
                let is_word = matches!(self.peek(at + 1), Some(TokenKind::Word(_)));
                let follows_unit = !is_first
                    || self.written(ahead).is_some_and(|it| it.ends_with(char::is_alphabetic));
                follows_unit && is_word && self.is_attached(at) && self.is_attached(at + 1)
            }
            Some(TokenKind::Stray(sign)) => {
                "°‰℃℉".contains(sign)
                    || (sign == "%" && (!self.is_infix(at) || self.is_keyword(at + 1)))
            }
            _ => false,
        };
        while (end == ahead + 1 || self.is_attached(end)) && is_unit(end, end == ahead + 1) {
            end += 1;
        }
        end - ahead
    }

    /// `in (a, b)` or `in 3..7`; in "train in section" the word is part of a phrase.
    fn is_membership(&self, ahead: usize) -> bool {
        let is_end = |&at: &usize| {
            self.peek(at).is_none_or(|it| matches!(it, TokenKind::Symbol(_))) || self.is_keyword(at)
        };
        self.is(ahead, "in")
            && (self.is(ahead + 1, "(")
                || (ahead + 2..).find(is_end).is_some_and(|at| self.is(at, "..")))
    }

    /// Whether something begins here that no phrase can hold, so that an `is` before it is an operator.
    fn is_beyond_words(&self, ahead: usize) -> bool {
        let opens = |at: usize| self.is(at, "(") && !self.is(at + 1, ")");
        self.is(ahead, "not")
            || self.is_membership(ahead)
            || matches!(self.peek(ahead), Some(TokenKind::Quoted(_)))
            || opens(ahead)
            || (opens(ahead + 1)
                && ["abs", "min", "max", "previous"].iter().any(|name| self.is(ahead, name)))
            || (self.is(ahead, "-") && self.is_infix(ahead))
    }

    /// How many tokens come before the next operator.
    pub(super) fn phrase_length(&self, ends_at_in: bool) -> usize {
        let (mut length, number) = (0, self.number_length(0));
        loop {
            let is = |word: &str| self.is(length, word);
            let is_operator = ["and", "or", "not", "after", "xor", "implies"].into_iter().any(is)
                || self.is_membership(length)
                || (ends_at_in && is("in"))
                || (length > 0 && (is("is") || is("mod")) && self.is_beyond_words(length + 1))
                || ((length > 0 || is("/")) && length >= number && self.is_infix(length));
            length += match self.peek(length) {
                _ if is_operator => return length,
                Some(TokenKind::Word(_) | TokenKind::Number(_)) => 1,
                Some(TokenKind::Stray(sign)) if sign.chars().count() == 1 && sign != "\"" => 1,
                Some(TokenKind::Symbol("(")) if length > 0 && self.is(length + 1, ")") => 2,
                _ => return length,
            };
        }
    }

    /// The text of some tokens, counted from the cursor, with single spaces.
    pub(crate) fn words(&self, ahead: Range<usize>) -> String {
        let written = &self.text[self.span(self.at + ahead.start..self.at + ahead.end)];
        written.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Passes a quoted name, or the words up to the next operator.
    pub(super) fn take_phrase(&mut self, ends_at_in: bool) -> Parsed<Atom> {
        let (atom, length) = match (self.peek(0), self.phrase_length(ends_at_in)) {
            (Some(TokenKind::Quoted(name)), _) => (Atom::quoted(name), 1),
            (_, 0) => return Err(self.expected("a name or a number", "")),
            (_, 1) if self.is(0, "else") || self.is(0, "otherwise") => {
                return Err(self.error_here("`else` must stand alone in its cell", ""));
            }
            (_, length) => (Atom::plain(self.words(0..length)), length),
        };
        self.at += length;
        Ok(atom)
    }
}
