//! A place in a condition or a sentence: its words, its names, and errors that point into it.

use std::ops::Range;

use super::token::{Token, TokenKind, pieces};
use crate::model::Place;

/// Words of the language, in any case. A name may hold them as long as only one reading is left.
pub(super) const KEYWORDS: [&str; 28] = [
    "always",
    "never",
    "if",
    "then",
    "else",
    "given",
    "when",
    "leads",
    "within",
    "eventually",
    "next",
    "until",
    "possibly",
    "initially",
    "invariant",
    "recovers",
    "assume",
    "infinitely",
    "and",
    "or",
    "not",
    "implies",
    "in",
    "is",
    "has",
    "for",
    "true",
    "false",
];

/// What is wrong with a condition, and the bytes of its cell that say it.
#[derive(Debug, Clone)]
pub(crate) struct SyntaxError {
    pub(crate) span: Range<usize>,
    pub(crate) message: String,
    pub(crate) help: String,
    /// The cell of the term whose definition has the fault; `span` is then the term's name.
    pub(crate) term: Option<Place>,
}

impl SyntaxError {
    pub(super) fn in_term(self, place: Place, span: Range<usize>) -> Self {
        Self { term: self.term.or(Some(place)), span, ..self }
    }
}

pub(crate) type Parsed<T> = Result<T, SyntaxError>;

#[derive(Debug)]
pub(crate) struct Cursor<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: Vec<Token>,
    /// The index of the next token.
    pub(crate) at: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, tokens: pieces(text), at: 0 }
    }

    /// For a sentence, which may end in a full stop.
    pub(crate) fn of_sentence(text: &'a str) -> Self {
        let mut cursor = Self::new(text);
        cursor.tokens.pop_if(|last| matches!(&last.kind, TokenKind::Stray(stray) if stray == "."));
        cursor
    }

    pub(crate) fn peek(&self, ahead: usize) -> Option<&TokenKind> {
        self.tokens.get(self.at + ahead).map(|token| &token.kind)
    }

    /// Whether the token is this symbol or word. A word in capitals must be written so.
    pub(crate) fn is(&self, ahead: usize, wanted: &str) -> bool {
        match self.peek(ahead) {
            Some(TokenKind::Symbol(symbol)) => *symbol == wanted,
            Some(TokenKind::Stray(stray)) => stray == wanted,
            Some(TokenKind::Word(word)) if !self.is_piece(ahead) => {
                let is_lower = || !wanted.contains(|c: char| c.is_ascii_uppercase());
                word == wanted || (word.eq_ignore_ascii_case(wanted) && is_lower())
            }
            _ => false,
        }
    }

    /// Whether the token is part of a compound word, as `and` is in `stop-and-go`.
    pub(super) fn is_piece(&self, ahead: usize) -> bool {
        self.tokens.get(self.at + ahead).is_some_and(|token| token.is_piece)
    }

    /// Whether no space stands before the token.
    pub(super) fn is_attached(&self, ahead: usize) -> bool {
        let pair =
            (self.at + ahead).checked_sub(1).and_then(|before| self.tokens.get(before..before + 2));
        pair.is_some_and(|pair| pair[0].span.end == pair[1].span.start)
    }

    pub(super) fn written(&self, ahead: usize) -> Option<&'a str> {
        self.tokens.get(self.at + ahead).map(|token| &self.text[token.span.clone()])
    }

    /// Passes a symbol only in this spelling: `&`, but not `&&`.
    pub(super) fn take_written(&mut self, spelling: &str) -> bool {
        let found = self.written(0) == Some(spelling);
        self.at += usize::from(found);
        found
    }

    /// Passes these words or symbols, given with spaces between them, if they come next.
    pub(crate) fn take(&mut self, phrase: &str) -> bool {
        let found = phrase.split(' ').enumerate().all(|(ahead, word)| self.is(ahead, word));
        if found {
            self.at += phrase.split(' ').count();
        }
        found
    }

    pub(crate) fn take_any(&mut self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.take(phrase))
    }

    pub(crate) fn expect(&mut self, phrase: &str, help: &str) -> Parsed<()> {
        if self.take(phrase) { Ok(()) } else { Err(self.expected(&format!("`{phrase}`"), help)) }
    }

    pub(crate) fn expected(&self, what: &str, help: &str) -> SyntaxError {
        let message = match self.written(0) {
            Some("=>") => "`=>` is no comparison; \"at least\" is `>=`".to_owned(),
            Some("=<") => "`=<` is no comparison; \"at most\" is `<=`".to_owned(),
            Some(found) => format!("expected {what}, found `{found}`"),
            None => format!("expected {what}, but the text ends"),
        };
        self.error_here(message, help)
    }

    pub(crate) fn error_here(
        &self,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> SyntaxError {
        self.error(self.at..self.at + 1, message, help)
    }

    /// An error from the token `start` up to the cursor.
    pub(crate) fn error_since(
        &self,
        start: usize,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> SyntaxError {
        self.error(start..self.at, message, help)
    }

    /// An error at these tokens.
    pub(crate) fn error(
        &self,
        tokens: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> SyntaxError {
        SyntaxError {
            span: self.span(tokens),
            message: message.into(),
            help: help.into(),
            term: None,
        }
    }

    pub(super) fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let end = self.text.len();
        let start = self.tokens.get(tokens.start).map_or(end, |token| token.span.start);
        let last = tokens.end.checked_sub(1).and_then(|last| self.tokens.get(last));
        start..last.map_or(end, |token| token.span.end).max(start)
    }

    /// What was written from this token up to the cursor.
    pub(crate) fn since(&self, start: usize) -> &'a str {
        &self.text[self.span(start..self.at)]
    }

    pub(crate) fn is_keyword(&self, ahead: usize) -> bool {
        KEYWORDS.iter().any(|keyword| self.is(ahead, keyword))
    }
}
