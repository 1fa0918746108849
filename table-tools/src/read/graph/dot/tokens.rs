//! The words and signs of a DOT file.

use crate::model::Error;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum DotToken<'a> {
    Word(&'a str),
    /// What stands between the quotes, escapes and all.
    Quoted(&'a str),
    /// What stands between the outer `<` and `>`.
    Html(&'a str),
    Arrow,
    Sign(char),
}

/// `line` counts from 0.
pub(super) fn fault(line: u32, what: &str) -> Error {
    Error::new(format!("line {}: {what}", u64::from(line) + 1))
}

/// Each token with its line.
pub(super) fn tokens(text: &str) -> Result<Vec<(DotToken<'_>, u32)>, Error> {
    let mut tokens = Vec::new();
    let (mut rest, mut line) = (text, 0);
    while let Some(first) = rest.chars().next() {
        let unclosed = |what: &str| fault(line, &format!("{what} is not closed"));
        let (token, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            _ if first == '#' || rest.starts_with("//") => {
                (None, rest.find('\n').unwrap_or(rest.len()))
            }
            _ if rest.starts_with("/*") => {
                (None, 4 + rest[2..].find("*/").ok_or_else(|| unclosed("a comment"))?)
            }
            _ if rest.starts_with("->") => (Some(DotToken::Arrow), 2),
            _ if rest.starts_with("--") => {
                return Err(fault(line, "an edge has no direction; write `->`"));
            }
            '"' => {
                let end = closing_quote(rest).ok_or_else(|| unclosed("a quote"))?;
                (Some(DotToken::Quoted(&rest[1..end])), end + 1)
            }
            '<' => {
                let end = closing_bracket(rest).ok_or_else(|| unclosed("a `<`"))?;
                (Some(DotToken::Html(&rest[1..end])), end + 1)
            }
            _ if first == '-' || is_in_word(first) => {
                let after = rest[first.len_utf8()..].trim_start_matches(is_in_word);
                let length = rest.len() - after.len();
                (Some(DotToken::Word(&rest[..length])), length)
            }
            _ => (Some(DotToken::Sign(first)), first.len_utf8()),
        };
        tokens.extend(token.map(|token| (token, line)));
        line += rest[..length].matches('\n').count() as u32;
        rest = &rest[length..];
    }
    Ok(tokens)
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.' || !(c.is_ascii() || c.is_whitespace())
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut is_escaped = true;
    text.bytes().position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    })
}

fn closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.bytes().position(|byte| {
        depth += isize::from(byte == b'<') - isize::from(byte == b'>');
        depth == 0
    })
}

/// A quoted string's value. Only `\"` and a continued line are undone; other escapes are the label's.
pub(super) fn unquoted(inner: &str) -> String {
    let piece = |piece: &str| piece.replace("\\\"", "\"").replace("\\\n", "");
    inner.split("\\\\").map(piece).collect::<Vec<_>>().join("\\\\")
}
