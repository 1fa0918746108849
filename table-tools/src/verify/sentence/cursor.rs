//! A place in a sentence: its words, its names, and errors that point into it.

use std::ops::Range;

use crate::model::name::{self, Names};
use crate::read::token::{Token, TokenKind, tokens};

/// Words of the language, in any case. A name may hold them as long as only one reading is left.
const KEYWORDS: [&str; 27] = [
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
    "true",
    "false",
];

/// The most tokens that a name without quotes is looked for in.
const LONGEST_NAME: usize = 24;

/// What is wrong with a sentence.
#[derive(Debug, Clone)]
pub(super) struct Slip {
    pub(super) span: Range<usize>,
    pub(super) message: String,
    pub(super) help: String,
}

pub(super) type Parsed<T> = Result<T, Slip>;

#[derive(Debug)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    /// The index of the next token.
    pub(super) at: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut tokens = tokens(text);
        // A sentence may end like any other.
        tokens.pop_if(|last| matches!(&last.kind, TokenKind::Stray(stray) if stray == "."));
        Self { text, tokens, at: 0 }
    }

    pub(super) fn peek(&self, ahead: usize) -> Option<&TokenKind> {
        self.tokens.get(self.at + ahead).map(|token| &token.kind)
    }

    /// Whether the token is this symbol or word. A word in capitals must be written so.
    pub(super) fn is(&self, ahead: usize, wanted: &str) -> bool {
        match self.peek(ahead) {
            Some(TokenKind::Symbol(symbol)) => *symbol == wanted,
            Some(TokenKind::Stray(stray)) => stray == wanted,
            Some(TokenKind::Word(word)) => word == wanted || word.to_ascii_lowercase() == wanted,
            _ => false,
        }
    }

    /// Passes these words or symbols, given with spaces between them, if they come next.
    pub(super) fn take(&mut self, phrase: &str) -> bool {
        let found = phrase.split(' ').enumerate().all(|(ahead, word)| self.is(ahead, word));
        if found {
            self.at += phrase.split(' ').count();
        }
        found
    }

    pub(super) fn take_any(&mut self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.take(phrase))
    }

    pub(super) fn expect(&mut self, phrase: &str, help: &str) -> Parsed<()> {
        if self.take(phrase) { Ok(()) } else { Err(self.expected(&format!("`{phrase}`"), help)) }
    }

    pub(super) fn expected(&self, what: &str, help: &str) -> Slip {
        let message = match self.tokens.get(self.at) {
            Some(token) => format!("expected {what}, found `{}`", &self.text[token.span.clone()]),
            None => format!("expected {what}, but the sentence ends"),
        };
        self.slip(self.at..self.at + 1, message, help)
    }

    /// An error at these tokens.
    pub(super) fn slip(
        &self,
        tokens: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Slip {
        Slip { span: self.span(tokens), message: message.into(), help: help.into() }
    }

    fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let end = self.text.len();
        let start = self.tokens.get(tokens.start).map_or(end, |token| token.span.start);
        let last = tokens.end.checked_sub(1).and_then(|last| self.tokens.get(last));
        start..last.map_or(end, |token| token.span.end).max(start)
    }

    /// What was written from this token up to the cursor.
    pub(super) fn since(&self, start: usize) -> &'a str {
        &self.text[self.span(start..self.at)]
    }

    pub(super) fn is_keyword(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Some(TokenKind::Word(word))
            if KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word)))
    }

    /// The names that could start `ahead` of the cursor: of one token, of two, and so on.
    fn spellings(&self, ahead: usize) -> Vec<String> {
        let mut spellings: Vec<String> = Vec::new();
        let mut before: Option<&Token> = None;
        for token in self.tokens.iter().skip(self.at + ahead).take(LONGEST_NAME) {
            let is_quoted = |token: &Token| matches!(token.kind, TokenKind::Quoted(_));
            let apart = before.filter(|before| before.span.end < token.span.start);
            let piece = match &token.kind {
                TokenKind::Symbol(_) => break,
                _ if apart.is_some_and(|before| is_quoted(before) || is_quoted(token)) => break,
                TokenKind::Quoted(name) => name,
                _ => &self.text[token.span.clone()],
            };
            let so_far = spellings.last().map_or("", String::as_str);
            spellings.push([so_far, if apart.is_some() { " " } else { "" }, piece].concat());
            before = Some(token);
        }
        spellings
    }

    /// Each of `names` that starts `ahead` of the cursor, with its length in tokens, shortest first.
    pub(super) fn matches(&self, ahead: usize, names: &Names) -> Vec<(usize, usize)> {
        let spellings = self.spellings(ahead).into_iter().zip(1..);
        spellings.filter_map(|(spelling, length)| Some((names.find(&spelling)?, length))).collect()
    }

    /// Passes the longest of `names` that comes next, and returns its index. `signals` are the names
    /// that a condition can start with.
    pub(super) fn take_name(&mut self, names: &Names, signals: &Names) -> Parsed<Option<usize>> {
        let mut matches = self.matches(0, names);
        let Some((index, length)) = matches.pop().filter(|&(_, length)| !self.goes_on(length))
        else {
            return Ok(None);
        };
        // As in `Stop and go`, where `Stop` is a name too and `go` a signal.
        let could_split = |&(_, shorter): &(usize, usize)| {
            let compares = ["is", "in", "has"].iter().any(|word| self.is(shorter, word));
            let rest_is_known = self.is_keyword(shorter + 1)
                || self.is(shorter + 1, "(")
                || self.is(shorter + 1, "!")
                || !self.matches(shorter + 1, signals).is_empty();
            self.is_keyword(shorter)
                && if compares { std::ptr::eq(names, signals) } else { rest_is_known }
        };
        if matches.iter().any(could_split) {
            return Err(self.two_readings(&names[index], length));
        }
        self.at += length;
        Ok(Some(index))
    }

    /// Refuses a name such as `not ready` where `ready` is one too.
    pub(super) fn refuse_keyword_in_front(&self, names: &Names) -> Parsed<()> {
        let rests = self.matches(1, names);
        match self.matches(0, names).pop() {
            Some((index, length))
                if self.is_keyword(0) && rests.iter().any(|&(_, rest)| rest + 1 == length) =>
            {
                Err(self.two_readings(&names[index], length))
            }
            _ => Ok(()),
        }
    }

    fn two_readings(&self, name: &str, length: usize) -> Slip {
        self.slip(
            self.at..self.at + length,
            format!("\"{name}\" can be read as one name or as several words"),
            format!("put the name that you mean in quotes, as in {}", name::quoted(name)),
        )
    }

    /// Whether the token can only be a further word of the name before it.
    fn goes_on(&self, ahead: usize) -> bool {
        let is_unit =
            || ["U", "step", "steps", "cycle", "cycles"].iter().any(|w| self.is(ahead, w));
        let word = match self.peek(ahead) {
            Some(TokenKind::Word(word)) => word,
            _ => return false,
        };
        !self.is_keyword(ahead)
            && !is_unit()
            && crate::model::Duration::parse(&format!("1 {word}")).is_none()
    }

    /// The words that come next, up to one of the language's own, and the tokens that they cover.
    pub(super) fn phrase(&self) -> Option<(String, Range<usize>)> {
        let mut spellings = self.spellings(0);
        let is_end = |&ahead: &usize| self.is_keyword(ahead) || self.is(ahead, "U");
        spellings.truncate((1..spellings.len()).find(is_end).unwrap_or(spellings.len()));
        let tokens = self.at..self.at + spellings.len();
        Some((spellings.pop()?, tokens))
    }

    /// The error for a name that is none of `names`. `what` is the kind of name, such as `state`.
    pub(super) fn unknown(&self, what: &str, names: &Names) -> Slip {
        let listed = || {
            let all = names.iter().map(|name| name::in_condition(name).into_owned());
            format!("write one of {}", name::abridged(all, ", "))
        };
        let Some((phrase, tokens)) = self.phrase() else {
            return self.expected(&format!("the name of a {what}"), &listed());
        };
        let inside = format!(".{}", phrase.to_lowercase());
        let qualified = names.iter().find(|name| name.to_lowercase().ends_with(&inside));
        let first_word = phrase.split(' ').next().unwrap_or_default();
        let near = (qualified.map(String::as_str))
            .or_else(|| name::nearest(&phrase, names.iter().map(String::as_str)))
            .or_else(|| name::nearest(first_word, KEYWORDS).filter(|_| first_word != phrase));
        let help = near.map_or_else(listed, |near| format!("did you mean \"{near}\"?"));
        self.slip(tokens, format!("there is no {what} \"{phrase}\""), help)
    }

    /// The keyword that the next word is a slip for.
    pub(super) fn misspelt_keyword(&self, ahead: usize) -> Option<&'static str> {
        match self.peek(ahead)? {
            TokenKind::Word(word) if !self.is_keyword(ahead) => name::nearest(word, KEYWORDS),
            _ => None,
        }
    }
}
