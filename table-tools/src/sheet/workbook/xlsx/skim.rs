//! A look at the names of a part's tags, at a fraction of the cost of parsing it.
//!
//! Its weak spot is a tag within an XML comment, which no spreadsheet writes.

use std::io::{BufRead, Read};

use super::address;
use crate::model::Error;
use crate::sheet::builder::Area;
use crate::sheet::limits;
use crate::sheet::workbook::damaged;

/// What a part has.
#[derive(Debug, Default)]
pub(super) struct Signs {
    /// A formula, a struck run of text, or a row or column that may be hidden.
    pub(super) needs_scan: bool,
    pub(super) has_alternatives: bool,
    /// calamine would parse the whole sheet once more to find them.
    pub(super) merges: Vec<Area>,
    /// What calamine would keep in memory.
    strings: u64,
    styles: u64,
}

/// Refuses a part that has too much of anything, or whose checksum is wrong.
pub(super) fn part(part: &mut dyn BufRead) -> Result<Signs, Error> {
    let mut signs = Signs::default();
    // From one `<` to the next. An entity takes up to six bytes for one.
    let longest = 6 * limits::CELL_TEXT.most;
    let (mut part, mut piece) = (part.take(0), Vec::new());
    loop {
        piece.clear();
        part.set_limit(longest + 6);
        match part.read_until(b'<', &mut piece).map_err(damaged)? as u64 {
            0 => break,
            length if length > longest => limits::CELL_TEXT.check(length)?,
            _ => signs.note(&piece)?,
        }
    }
    limits::CELLS.check(signs.strings)?;
    limits::STYLES.check(signs.styles)?;
    Ok(signs)
}

impl Signs {
    fn note(&mut self, piece: &[u8]) -> Result<(), Error> {
        if matches!(piece, [b'/', ..] | [b'c' | b'v' | b't', b' ' | b'>', ..]) {
            return Ok(());
        }
        let length = piece.iter().position(|byte| matches!(byte, 0..=b' ' | b'/' | b'>'));
        let (name, rest) = piece.split_at(length.unwrap_or(piece.len()));
        match name.rsplit(|&byte| byte == b':').next().unwrap_or(name) {
            b"f" | b"strike" => self.needs_scan = true,
            b"row" | b"col" => self.needs_scan = self.needs_scan || may_hide(rest),
            b"AlternateContent" => self.has_alternatives = true,
            b"si" => self.strings += 1,
            b"mergeCell" => {
                self.merges.push(merged_area(rest).ok_or_else(|| damaged("a merge has no range"))?);
                limits::CELLS.check(self.merges.len() as u64)?;
            }
            b"xf" | b"font" | b"fill" | b"border" | b"numFmt" => self.styles += 1,
            _ => {}
        }
        Ok(())
    }
}

/// The names and values in the rest of a tag.
fn attributes(rest: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut pieces = rest.split(|byte| matches!(byte, b'"' | b'\''));
    std::iter::from_fn(move || {
        let name = pieces.next()?.trim_ascii();
        Some((name.strip_suffix(b"=")?.trim_ascii(), pieces.next()?))
    })
}

/// LibreOffice writes `hidden="false"` on every row.
fn may_hide(rest: &[u8]) -> bool {
    attributes(rest).any(|(name, value)| match name {
        b"ht" | b"width" => value.starts_with(b"0"),
        b"hidden" => !matches!(value, b"false" | b"0"),
        _ => false,
    })
}

fn merged_area(rest: &[u8]) -> Option<Area> {
    let range = str::from_utf8(attributes(rest).find(|(name, _)| *name == b"ref")?.1).ok()?;
    let (first, last) = range.split_once(':').unwrap_or((range, range));
    let (first, last) = address(first).zip(address(last))?;
    let between = |a: u32, b: u32| a.min(b)..a.max(b) + 1;
    Some(Area { rows: between(first.0, last.0), columns: between(first.1, last.1) })
}
