//! Separated values, as spreadsheets write them and as people type them.
//!
//! Unlike RFC 4180, spaces may stand around a quoted field, a blank line is a row, and a field that
//! only begins with a quoted name (`"door open" && key`) is taken as it stands.

use std::borrow::Cow;

use crate::model::{Error, column_letters};
use crate::sheet::CellKind;
use crate::sheet::builder::SheetBuilder;

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// One field of a row.
pub(super) struct Field<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) quoted: bool,
    pub(super) ends_row: bool,
}

/// A quote that opens a field and has no partner that ends it.
pub(super) struct Unclosed;

/// The fields of a text. After an unclosed quote it goes on with the next line.
pub(super) struct Fields<'a> {
    rest: Option<&'a str>,
    /// An ASCII character.
    separator: u8,
}

pub(super) fn read(text: &str, separator: u8, sheet: &mut SheetBuilder) -> Result<(), Error> {
    let (mut row, mut column) = (0, 0);
    for field in Fields::new(text, separator) {
        let field = field.map_err(|Unclosed| {
            Error::new(format!(
                "the quote that opens cell {}{} is not closed; \
                 end the cell with a quote, and write a quote inside it twice",
                column_letters(column),
                row + 1
            ))
        })?;
        let text = without_text_formula(&field.text);
        let kind = if is_mangled_date(text) { CellKind::Date } else { CellKind::Text };
        // A table that was copied from a chat or a wiki may still have its fence.
        if !(column == 0 && field.ends_row && text.starts_with("```")) {
            sheet.push(row, column, text, kind)?;
        }
        (row, column) = if field.ends_row { (row + 1, 0) } else { (row, column + 1) };
    }
    Ok(())
}

/// `="0101"` is how a CSV file keeps a spreadsheet from making a number of a text.
fn without_text_formula(text: &str) -> &str {
    match text.as_bytes() {
        [b'=', b'"', inner @ .., b'"'] if !inner.contains(&b'"') => &text[2..text.len() - 1],
        _ => text,
    }
}

/// `2-Jan`, which is what Excel saves once it has taken `1-2` for a date.
fn is_mangled_date(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'1'..=b'9', b'-', _, _, _] | [b'0'..=b'3', b'0'..=b'9', b'-', _, _, _]
    ) && MONTHS.iter().any(|month| text.ends_with(month))
}

impl<'a> Fields<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        Self { rest: Some(text), separator }
    }

    /// Where the field that goes on at `at` ends.
    fn field_end(&self, bytes: &[u8], mut at: usize) -> usize {
        while at < bytes.len() && bytes[at] != self.separator && bytes[at] != b'\n' {
            at += 1;
        }
        at
    }

    /// The first field of a text, whether it was in quotes, and where it ends.
    fn field(&self, text: &'a str) -> Result<(Cow<'a, str>, bool, usize), Unclosed> {
        let end = self.field_end(text.as_bytes(), 0);
        let open = match text.as_bytes() {
            [b'"', ..] => 0,
            [b' ' | b'\t' | 0x80.., ..] => end - text[..end].trim_start().len(),
            _ => end,
        };
        if open == end || text.as_bytes()[open] != b'"' {
            return Ok((text[..end].into(), false, end));
        }
        let close = closing_quote(text, open).ok_or(Unclosed)?;
        let end = self.field_end(text.as_bytes(), close);
        let (inner, after) = (&text[open + 1..close], &text[close + 1..end]);
        let spans_lines = inner.contains('\n');
        if after.trim().is_empty() {
            // Lone quotes in two rows are ditto marks, and no cell that holds the row between.
            let ends_field = |byte: u8| byte == self.separator || byte == b'\n';
            let (first, last) = (inner.bytes().next(), inner.bytes().last());
            let is_ditto = spans_lines
                && (first == Some(self.separator)
                    || first.is_some_and(ends_field) && last == Some(self.separator));
            let inner =
                if inner.contains('"') { inner.replace("\"\"", "\"").into() } else { inner.into() };
            return if is_ditto { Err(Unclosed) } else { Ok((inner, true, end)) };
        }
        if spans_lines || after.matches('"').count() % 2 == 1 {
            return Err(Unclosed);
        }
        Ok((text[..end].into(), false, end))
    }
}

fn closing_quote(text: &str, open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Result<Field<'a>, Unclosed>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.rest?;
        let Ok((text, quoted, end)) = self.field(rest) else {
            self.rest = rest.split_once('\n').map(|(_, next)| next);
            return Some(Err(Unclosed));
        };
        self.rest = rest.get(end + 1..);
        let ends_row = end == rest.len() || rest.as_bytes()[end] == b'\n';
        Some(Ok(Field { text, quoted, ends_row }))
    }
}
