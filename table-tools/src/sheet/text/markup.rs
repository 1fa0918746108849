//! The inline markup of a Markdown cell, undone.

use std::borrow::Cow;

use crate::sheet::{CellKind, entity};

const LINE_BREAKS: [&str; 3] = ["<br>", "<br/>", "<br />"];

/// What opens and closes a style, and whether the style strikes the text through.
const STYLES: [(&str, &str, bool); 10] = [
    ("~~", "~~", true),
    ("<s>", "</s>", true),
    ("<del>", "</del>", true),
    ("<strike>", "</strike>", true),
    ("**", "**", false),
    ("<b>", "</b>", false),
    ("<i>", "</i>", false),
    ("<em>", "</em>", false),
    ("<strong>", "</strong>", false),
    ("<code>", "</code>", false),
];

/// How far a style may reach. It keeps a cell full of unpaired marks from costing quadratic time.
const REACH: usize = 1000;

/// The text without its HTML comments, every line still in its place.
pub(super) fn without_comments(text: &str) -> Cow<'_, str> {
    let mut kept = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("<!--") {
        let Some((comment, after)) = after.split_once("-->") else { break };
        kept += before;
        if before.ends_with('\\') {
            kept += "<!--";
            rest = &rest[before.len() + 4..];
        } else {
            kept.extend(comment.matches('\n'));
            rest = after;
        }
    }
    if rest.len() == text.len() { text.into() } else { (kept + rest).into() }
}

/// What a cell shows, and whether any of it is struck through.
pub(super) fn plain(cell: &str) -> (Cow<'_, str>, CellKind) {
    if !cell.contains(['\\', '`', '*', '_', '~', '<', '&', '[']) {
        return (cell.into(), CellKind::Text);
    }
    let (mut text, mut kind) = (String::new(), CellKind::Text);
    let mut open: Vec<&str> = Vec::new();
    let mut rest = without_emphasis(cell);
    while let Some(first) = rest.chars().next() {
        let near = &rest[..rest.floor_char_boundary(REACH)];
        let length = if let Some(close) = open.pop_if(|close| rest.starts_with(*close)) {
            close.len()
        } else if let Some((start, close, strikes)) = style(near) {
            open.push(close);
            kind = if strikes { CellKind::Struck } else { kind };
            start.len()
        } else if let Some((shown, length)) = replacement(near) {
            text += &shown;
            length
        } else {
            text.push(first);
            first.len_utf8()
        };
        rest = &rest[length..];
    }
    (text.into(), kind)
}

/// Single marks count only around a whole cell: within one, `*` and `_` are parts of names.
fn without_emphasis(cell: &str) -> &str {
    let inside = |mark: &str| {
        let inner = cell.strip_prefix(mark)?.strip_suffix(mark)?;
        let is_edge = |c: char| c.is_whitespace() || c == '\\' || mark.contains(c);
        (!inner.is_empty() && inner.trim_matches(is_edge) == inner && !inner.contains('*'))
            .then_some(inner)
    };
    ["***", "__", "*", "_"].into_iter().find_map(inside).unwrap_or(cell)
}

fn style(text: &str) -> Option<(&'static str, &'static str, bool)> {
    STYLES.into_iter().find(|(start, close, _)| {
        text.strip_prefix(start).and_then(|rest| rest.find(close)).is_some_and(|at| at > 0)
    })
}

/// What the markup at the start of a text shows, and its length.
fn replacement(text: &str) -> Option<(Cow<'_, str>, usize)> {
    match text.as_bytes() {
        [b'\\', escaped, ..] if escaped.is_ascii_punctuation() => Some((text[1..2].into(), 2)),
        [b'`', ..] => {
            let ticks = &text[..text.len() - text.trim_start_matches('`').len()];
            Some(match text[ticks.len()..].split_once(ticks) {
                Some((code, _)) => {
                    (code.trim().replace("\\|", "|").into(), code.len() + 2 * ticks.len())
                }
                None => (ticks.into(), ticks.len()),
            })
        }
        [b'<', ..] => {
            let is_there = |tag: &&str| {
                text.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag))
            };
            LINE_BREAKS.into_iter().find(is_there).map(|tag| ("\n".into(), tag.len()))
        }
        [b'&', ..] => entity(text).map(|(c, length)| (c.to_string().into(), length)),
        [b'[', ..] => {
            // Brackets also hold guards, so only what plainly leads somewhere is a link.
            let (label, rest) = text[1..].split_once(']')?;
            let (target, _) = rest.strip_prefix('(')?.split_once(')')?;
            let is_link =
                target.starts_with('#') || target.contains("://") || target.contains(".md");
            is_link.then(|| (label.trim_matches('`').into(), label.len() + target.len() + 4))
        }
        _ => None,
    }
}
