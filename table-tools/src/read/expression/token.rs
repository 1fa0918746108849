//! Splits a guard or a requirement into words, numbers and operators.

use std::ops::Range;

use crate::model::name;

/// One piece of a condition, and the bytes of the text that it covers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) span: Range<usize>,
    /// It was cut out of a compound word; see [`pieces`].
    pub(crate) is_piece: bool,
}

/// What a piece of a condition is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// Letters, digits and `_`, with single dots, hyphens or apostrophes inside (`a.carry`,
    /// `SYN-SENT`). A name with spaces is several words.
    Word(String),
    /// A name in double quotes, without them.
    Quoted(String),
    /// Digits with an optional sign and fraction. A unit right after them (`2s`) is a word of its own.
    Number(String),
    /// One of `&& || ! == != < <= > >= -> .. ( ) [ ] ,`, however it was spelt (`&`, `=`, `<>`, `≤`, `¬`).
    Symbol(&'static str),
    /// Anything else, such as `+`, `=>` or a quote that is not closed.
    Stray(String),
}

/// Longer spellings stand before their prefixes. An empty meaning marks a known slip.
const SYMBOLS: [(&str, &str); 32] = [
    ("=>", ""),
    ("=<", ""),
    ("=!", ""),
    ("&&", "&&"),
    ("||", "||"),
    ("==", "=="),
    ("!=", "!="),
    ("<>", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("->", "->"),
    ("..", ".."),
    ("&", "&&"),
    ("∧", "&&"),
    ("|", "||"),
    ("∨", "||"),
    ("!", "!"),
    ("¬", "!"),
    ("~", "!"),
    ("=", "=="),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("→", "->"),
    ("…", ".."),
    ("<", "<"),
    (">", ">"),
    ("(", "("),
    (")", ")"),
    ("[", "["),
    ("]", "]"),
    (",", ","),
];

const UNITS: [&str; 8] = ["ns", "us", "µs", "μs", "ms", "s", "min", "h"];

pub(crate) fn tokens(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (kind, length) = token(rest, first);
        let start = text.len() - rest.len();
        tokens.push(Token { kind, span: start..start + length, is_piece: false });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The tokens with each compound word cut at its hyphens and before a bit's number, since `count-1`
/// and `cw.7` may be names or expressions.
pub(super) fn pieces(text: &str) -> Vec<Token> {
    let mut pieces = Vec::new();
    for whole in tokens(text) {
        let TokenKind::Word(word) = &whole.kind else {
            pieces.push(whole);
            continue;
        };
        let mut start = whole.span.start;
        for piece in cut(word) {
            let kind = match piece {
                "-" | "." => TokenKind::Stray(piece.to_owned()),
                _ if number_length(piece) == piece.len() => TokenKind::Number(piece.to_owned()),
                _ => TokenKind::Word(piece.to_owned()),
            };
            pieces.push(Token { kind, span: start..start + piece.len(), is_piece: piece != word });
            start += piece.len();
        }
    }
    pieces
}

fn cut(word: &str) -> Vec<&str> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut pieces = Vec::new();
    for part in word.split('-') {
        pieces.extend((!pieces.is_empty()).then_some("-"));
        match part.rsplit_once('.') {
            Some((name, bit)) if is_digits(bit) && !is_digits(name) => {
                pieces.extend([name, ".", bit])
            }
            _ => pieces.push(part),
        }
    }
    pieces
}

fn token(text: &str, first: char) -> (TokenKind, usize) {
    if let Some(&(spelling, symbol)) =
        SYMBOLS.iter().find(|(spelling, _)| text.starts_with(spelling))
    {
        let kind = if symbol.is_empty() {
            TokenKind::Stray(spelling.to_owned())
        } else {
            TokenKind::Symbol(symbol)
        };
        return (kind, spelling.len());
    }
    if let Some(quoted) = quoted(text) {
        return quoted;
    }
    let sign = if name::is_dash(first) { first.len_utf8() } else { 0 };
    let number = sign + number_length(&text[sign..]);
    let suffix = &text[number..number + word_length(&text[number..])];
    if number > sign && (suffix.is_empty() || UNITS.contains(&suffix)) {
        return (TokenKind::Number(text[..number].replace(name::is_dash, "-")), number);
    }
    match word_length(text) {
        0 => (TokenKind::Stray(first.to_string()), first.len_utf8()),
        length => (TokenKind::Word(text[..length].to_owned()), length),
    }
}

fn quoted(text: &str) -> Option<(TokenKind, usize)> {
    // Word processors curl the quotes.
    if let Some(rest) = text.strip_prefix(['“', '„']) {
        let (name, after) = rest.split_once(['”', '“'])?;
        return Some((TokenKind::Quoted(name.to_owned()), text.len() - after.len()));
    }
    let mut end = 0;
    while text[end..].starts_with('"') {
        end += text[end + 1..].find('"')? + 2;
    }
    Some((TokenKind::Quoted(name::unquoted(&text[..end])?), end))
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction) if whole > 0 && fraction > 0 => whole + 1 + fraction,
        _ => whole,
    }
}

fn word_length(text: &str) -> usize {
    let is_letter = |c: char| c.is_alphanumeric() || unicode_ident::is_xid_continue(c);
    let mut chars = text.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        let joins = at > 0
            && matches!(c, '.' | '-' | '\'')
            && chars.peek().is_some_and(|&(_, next)| is_letter(next));
        if !is_letter(c) && !joins {
            return at;
        }
    }
    text.len()
}
