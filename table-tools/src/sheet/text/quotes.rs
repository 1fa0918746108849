//! Quotes as people type them, rewritten as RFC 4180 has them, since the `csv` crate would misread
//! them in silence. Text that keeps to the standard is left as it is.

use std::borrow::Cow;

use crate::model::name;

/// Takes the place of a cell whose quote is never closed, and of the rest of its line. No file can
/// have this character, as decoding refuses it.
pub(super) const UNCLOSED: &str = "\0";

/// Drops the spaces around a quoted cell, and quotes a cell that only begins with a quoted name,
/// such as `"door open" && key`.
pub(super) fn mended(text: &str, separator: u8) -> Cow<'_, str> {
    let cell_ends = [char::from(separator), '\n'];
    let next = |ends: &[char], from: usize| text[from..].find(ends).map(|at| from + at);
    let (mut mended, mut copied, mut end) = (String::new(), 0, 0);
    while let Some(open) = next(&['"'], end) {
        let start = text[end..open].rfind(cell_ends).map_or(end, |at| end + at + 1);
        if !text[start..open].trim().is_empty() {
            end = next(&cell_ends, open).unwrap_or(text.len());
            continue;
        }
        let cell = after_closing_quote(text, open).and_then(|close| {
            end = next(&cell_ends, close).unwrap_or(text.len());
            let (quoted, after) = (&text[open..close], &text[close..end]);
            if after.trim().is_empty() {
                return Some(Cow::from(quoted));
            }
            // Otherwise the second quote is more likely to open another cell.
            let is_name = !quoted.contains('\n') && after.matches('"').count() % 2 == 0;
            is_name.then(|| name::quoted(&text[start..end]).into())
        });
        let cell = cell.unwrap_or_else(|| {
            end = next(&['\n'], open).unwrap_or(text.len());
            UNCLOSED.into()
        });
        if cell != text[start..end] {
            mended.extend([&text[copied..start], &cell]);
            copied = end;
        }
    }
    if copied == 0 { text.into() } else { (mended + &text[copied..]).into() }
}

fn after_closing_quote(text: &str, open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += text[at..].find('"')? + 1;
        if !text[at..].starts_with('"') {
            return Some(at);
        }
        at += 1;
    }
}
