//! Where names end in a text whose names are all known, as a requirement's are: the longest fits.

use std::ops::Range;

use super::cursor::KEYWORDS;
use super::token::Token;
use super::{Cursor, Parsed, SyntaxError, TokenKind};
use crate::model::name::{self, Names};

/// The most tokens that a name without quotes is looked for in.
const LONGEST_NAME: usize = 24;

impl Cursor<'_> {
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
    pub(crate) fn matches(&self, ahead: usize, names: &Names) -> Vec<(usize, usize)> {
        let spellings = self.spellings(ahead).into_iter().zip(1..);
        // A name ends inside a compound word only if a number or another name comes next.
        let may_end = |&(_, length): &(usize, usize)| {
            let next = ahead + length + 1;
            !(self.is_piece(next - 1) && self.is_attached(next - 1))
                || self.number_length(next) > 0
                || self.spellings(next).iter().any(|it| names.find(it).is_some())
        };
        let found =
            spellings.filter_map(|(spelling, length)| Some((names.find(&spelling)?, length)));
        found.filter(may_end).collect()
    }

    /// Passes the longest of `names` that comes next, and returns its index. `signals` are the names
    /// that a condition can start with.
    pub(crate) fn take_name(&mut self, names: &Names, signals: &Names) -> Parsed<Option<usize>> {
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
                && !self.is(shorter, "for")
                && if compares { std::ptr::eq(names, signals) } else { rest_is_known }
        };
        if matches.iter().any(could_split) {
            return Err(self.two_readings(&names[index], length));
        }
        self.at += length;
        Ok(Some(index))
    }

    /// Refuses a name such as `not ready` where `ready` is one too.
    pub(crate) fn refuse_keyword_in_front(&self, names: &Names) -> Parsed<()> {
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

    fn two_readings(&self, name: &str, length: usize) -> SyntaxError {
        self.error(
            self.at..self.at + length,
            format!("\"{name}\" can be read as one name or as several words"),
            format!("put the name that you mean in quotes, as in {}", name::quoted(name)),
        )
    }

    /// Whether the token can only be a further word of the name before it.
    fn goes_on(&self, ahead: usize) -> bool {
        let is_unit =
            || ["U", "mod", "step", "steps", "cycle", "cycles"].iter().any(|w| self.is(ahead, w));
        let word = match self.peek(ahead) {
            Some(TokenKind::Word(word)) => word,
            _ => return false,
        };
        !self.is_keyword(ahead)
            && !is_unit()
            && crate::model::Duration::parse(&format!("1 {word}")).is_none()
    }

    /// The words that come next, up to one of the language's own, and the tokens that they cover.
    pub(crate) fn phrase(&self) -> Option<(String, Range<usize>)> {
        let mut spellings = self.spellings(0);
        let is_end = |&ahead: &usize| self.is_keyword(ahead) || self.is(ahead, "U");
        spellings.truncate((1..spellings.len()).find(is_end).unwrap_or(spellings.len()));
        let tokens = self.at..self.at + spellings.len();
        Some((spellings.pop()?, tokens))
    }

    /// The error for a name that is none of `names`. `what` is the kind of name, such as `state`.
    pub(crate) fn unknown(&self, what: &str, names: &Names) -> SyntaxError {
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
        self.error(tokens, format!("there is no {what} \"{phrase}\""), help)
    }

    /// The keyword that the next word is a slip for.
    pub(crate) fn misspelt_keyword(&self, ahead: usize) -> Option<&'static str> {
        match self.peek(ahead)? {
            TokenKind::Word(word) if !self.is_keyword(ahead) => name::nearest(word, KEYWORDS),
            _ => None,
        }
    }
}
