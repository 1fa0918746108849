//! The tables of RFCs: one bar after the row's name, and columns that only spaces set apart.
//!
//! The rows with the most entries show where the columns lie. The words of any other row go to the
//! columns that they stand in.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::model::Error;
use crate::sheet::builder::SheetBuilder;
use crate::sheet::{CellKind, limits};

/// A piece of a line, and where it stands on the screen.
struct Piece<'a> {
    text: &'a str,
    span: Range<usize>,
}

/// Reads rows that are given as their number and the text on each side of the bar.
pub(super) fn read(rows: &[(u32, &str, &str)], sheet: &mut SheetBuilder) -> Result<(), Error> {
    let words = rows.iter().map(|(_, _, line)| line.split_whitespace().count());
    limits::CELLS.check(words.sum::<usize>() as u64)?;
    let columns = columns(rows);
    for &(row, name, line) in rows {
        sheet.push(row, 0, name, CellKind::Text)?;
        for (column, text) in cells(line, &columns) {
            sheet.push(row, column as u32 + 1, &text, CellKind::Text)?;
        }
    }
    Ok(())
}

/// The pieces of a line between the gaps.
fn entries<'a>(line: &'a str, gap: &str) -> Vec<Piece<'a>> {
    let mut at = 0;
    let entries = line.split(gap).map(|piece| {
        let text = piece.trim();
        let start = at + piece.width() - piece.trim_start().width();
        at += piece.width() + gap.len();
        Piece { text, span: start..start + text.width() }
    });
    entries.filter(|entry| !entry.text.is_empty()).collect()
}

/// The middle of each column, doubled to stay whole.
fn columns(rows: &[(u32, &str, &str)]) -> Vec<usize> {
    let lines: Vec<_> = rows.iter().map(|(_, _, line)| entries(line, "  ")).collect();
    let count = lines.iter().map(Vec::len).max().unwrap_or(0);
    let full: Vec<_> = lines.iter().filter(|line| line.len() == count).collect();
    let middle = |column: usize| {
        let spans = full.iter().map(|line| &line[column].span);
        spans.map(|span| span.start + span.end).sum::<usize>() / full.len()
    };
    (0..count).map(middle).collect()
}

fn cells(line: &str, columns: &[usize]) -> Vec<(usize, String)> {
    let phrases = entries(line, "  ");
    let words = entries(line, " ");
    // Long entries may leave only one space between two columns.
    let is_crowded = |phrase: &Piece| {
        let at = |edge: usize| columns.partition_point(|&middle| middle < 2 * edge);
        at(phrase.span.end) - at(phrase.span.start) > 1
    };
    let entries = if phrases.len() < columns.len() && phrases.iter().any(is_crowded) {
        words
    } else {
        phrases
    };
    let is_full = entries.len() == columns.len();
    let mut cells: Vec<(usize, String)> = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let column = if is_full { index } else { nearest(columns, entry) };
        match cells.last_mut() {
            Some((last, text)) if *last == column => *text += &format!(" {}", entry.text),
            _ => cells.push((column, entry.text.to_owned())),
        }
    }
    cells
}

fn nearest(columns: &[usize], entry: &Piece) -> usize {
    let middle = entry.span.start + entry.span.end;
    let after = columns.partition_point(|&column| column < middle);
    let candidates = after.saturating_sub(1)..columns.len().min(after + 1);
    candidates.min_by_key(|&column| columns[column].abs_diff(middle)).unwrap_or(0)
}
