//! Users' text on a terminal: made harmless, cut short and lined up.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What stands between two columns.
pub(super) const GUTTER: &str = "  ";

/// The text on one line, with nothing in it that moves the cursor or turns the writing around.
pub(crate) fn harmless(text: &str) -> Cow<'_, str> {
    let acts = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(acts) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        match c {
            '\n' => shown.push('↵'),
            '\t' => shown.push(' '),
            _ if acts(c) => shown.extend(c.escape_unicode()),
            _ => shown.push(c),
        }
    }
    shown.into()
}

/// Harmless text of at most this display width, ending in `…` if it was cut.
pub(crate) fn clipped(text: &str, width: usize) -> String {
    let text = harmless(text);
    if text.width() <= width {
        return text.into_owned();
    }
    let mut used = 1;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// The rows as lines, each column as wide as its widest cell.
pub(crate) fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        widths[column] = widths[column].max(harmless(cell).width());
    }
    let line = |row: &Vec<String>| {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(&widths) {
            let cell = harmless(cell);
            line.extend([&cell, " ".repeat(width - cell.width()).as_str(), GUTTER]);
        }
        line.trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// `1 state`, `2 states`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(harmless("a\x1b[2Jb\nc\u{202e}"), "a\\u{1b}[2Jb↵c\\u{202e}");
    }

    #[test]
    fn wide_characters_count_twice() {
        let rows = [["待機", "1"], ["Run", "0"]].map(|row| row.map(String::from).to_vec());
        assert_eq!(aligned(&rows), ["待機  1", "Run   0"]);
        assert_eq!(clipped("待機待機", 6), "待機…");
    }
}
