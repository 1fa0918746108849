//! Separated values. The `csv` crate splits them, and this file gives each cell the address that a
//! spreadsheet would show.

use std::cell::LazyCell;

use csv::{Reader, ReaderBuilder, StringRecord, Terminator};

use super::quotes::{self, UNCLOSED};
use super::separator;
use crate::model::{Error, column_letters};
use crate::sheet::builder::SheetBuilder;
use crate::sheet::{CellKind, limits};

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The rows of a text that has been through [`quotes::mended`].
pub(super) struct Records<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    pub(super) fields: StringRecord,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true);
        builder.delimiter(separator).terminator(Terminator::Any(b'\n'));
        Self { text, reader: builder.from_reader(text.as_bytes()), fields: StringRecord::new() }
    }

    /// Puts the next row into `fields`. Gives the number of blank lines above it, which the crate
    /// skips, and the row as it is written.
    pub(super) fn advance(&mut self) -> Option<(u32, &'a str)> {
        let start = self.reader.position().byte() as usize;
        // Only input that is unreadable or not UTF-8 could fail, and a `str` is neither.
        self.reader.read_record(&mut self.fields).ok().filter(|&found| found)?;
        let read = &self.text[start..self.reader.position().byte() as usize];
        let written = read.trim_start_matches('\n');
        Some(((read.len() - written.len()) as u32, written))
    }
}

/// `lines_above` is the number of lines in the file before `text`.
pub(super) fn read(
    text: &str,
    separator: u8,
    lines_above: u32,
    sheet: &mut SheetBuilder,
) -> Result<(), Error> {
    // The crate holds a whole row in memory, blank cells too.
    for line in text.lines().filter(|line| line.len() as u64 > limits::CELLS.most) {
        limits::CELLS.check(line.matches(char::from(separator)).count() as u64)?;
    }
    let is_standard = LazyCell::new(|| separator::is_standard(text, separator));
    let text = quotes::mended(text, separator);
    let mut records = Records::new(&text, separator);
    let mut row = 0;
    sheet.add_lines((0, 0), lines_above);
    while let Some((blank_lines, written)) = records.advance() {
        row += blank_lines;
        let width = records.fields.len();
        let spans_lines = written.trim_end_matches('\n').contains('\n');
        for (column, field) in (0..).zip(&records.fields) {
            let place = (column as usize, width);
            if field == UNCLOSED
                || spans_lines && is_ditto_marks(field, separator.into(), place, || *is_standard)
            {
                return Err(unclosed(row, column));
            }
            let text = without_text_formula(field);
            let kind = if is_mangled_date(text) { CellKind::Date } else { CellKind::Text };
            // A table that was copied from a chat or a wiki may still have its fence.
            if !(width == 1 && text.starts_with("```")) {
                sheet.push(row, column, text, kind)?;
            }
            if spans_lines {
                sheet.add_lines((row, column + 1), field.matches('\n').count() as u32);
            }
        }
        row += 1;
    }
    Ok(())
}

fn unclosed(row: u32, column: u32) -> Error {
    Error::new(format!(
        "the quote that opens cell {}{} is not closed; \
         end the cell with a quote, and write a quote inside it twice",
        column_letters(column),
        row + 1
    ))
}

/// Whether the quotes around a field were meant as two cells that say "as above". Taken for one
/// cell, they would swallow the row between them.
fn is_ditto_marks(
    field: &str,
    separator: char,
    (column, width): (usize, usize),
    is_standard: impl Fn() -> bool,
) -> bool {
    let Some(((first_line, _), (_, last_line))) =
        field.split_once('\n').zip(field.rsplit_once('\n'))
    else {
        return false;
    };
    let stand_alone = field.starts_with([separator, '\n'])
        && field.ends_with([separator, '\n'])
        && !(first_line.is_empty() && last_line.is_empty());
    // In a file that keeps to the standard the cell is real, unless its lines look just like rows.
    let in_one_column = last_line.matches(separator).count() == column;
    let could_be_row = column + 1 + first_line.matches(separator).count() >= width.min(3);
    stand_alone && (in_one_column && could_be_row || !is_standard())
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
