//! A look at the names of a part's tags, at a fraction of the cost of parsing it.
//!
//! It may see a tag within a comment, which costs only a needless scan.

use std::io::{BufRead, Read};

use crate::model::Error;
use crate::sheet::limits;
use crate::sheet::workbook::archive::Archive;
use crate::sheet::workbook::damaged;

/// What a part has.
#[derive(Debug, Default)]
pub(super) struct Signs {
    /// A formula, a struck run of text, or a row or column that may be hidden.
    pub(super) needs_scan: bool,
    pub(super) has_merges: bool,
    /// What calamine would keep in memory.
    strings_and_merges: u64,
    styles: u64,
}

/// Refuses a part that has too much of anything, or whose checksum is wrong.
pub(super) fn part(archive: &mut Archive, name: &str) -> Result<Signs, Error> {
    let mut signs = Signs::default();
    if !archive.has(name) {
        return Ok(signs);
    }
    // From one `<` to the next. An entity takes up to six bytes for one.
    let longest = 6 * limits::CELL_TEXT.most;
    let (mut part, mut piece) = (archive.part(name)?.take(0), Vec::new());
    loop {
        piece.clear();
        part.set_limit(longest + 6);
        match part.read_until(b'<', &mut piece).map_err(damaged)? as u64 {
            0 => break,
            length if length > longest => limits::CELL_TEXT.check(length)?,
            _ => signs.note(&piece),
        }
    }
    limits::CELLS.check(signs.strings_and_merges)?;
    limits::STYLES.check(signs.styles)?;
    Ok(signs)
}

impl Signs {
    fn note(&mut self, piece: &[u8]) {
        if matches!(piece, [b'/', ..] | [b'c' | b'v' | b't', b' ' | b'>', ..]) {
            return;
        }
        let length = piece.iter().position(|byte| matches!(byte, 0..=b' ' | b'/' | b'>'));
        let (name, rest) = piece.split_at(length.unwrap_or(piece.len()));
        match name.rsplit(|&byte| byte == b':').next().unwrap_or(name) {
            b"f" | b"strike" => self.needs_scan = true,
            b"row" | b"col" => self.needs_scan = self.needs_scan || may_hide(rest),
            b"si" => self.strings_and_merges += 1,
            b"mergeCell" => {
                (self.has_merges, self.strings_and_merges) = (true, self.strings_and_merges + 1)
            }
            b"xf" | b"font" | b"fill" | b"border" | b"numFmt" => self.styles += 1,
            _ => {}
        }
    }
}

/// LibreOffice writes `hidden="false"` on every row.
fn may_hide(attributes: &[u8]) -> bool {
    let mut pieces = attributes.split(|byte| matches!(byte, b'"' | b'\''));
    std::iter::from_fn(|| pieces.next().zip(pieces.next())).any(|(name, value)| {
        match name.strip_suffix(b"=").unwrap_or(name).trim_ascii() {
            b"ht" | b"width" => value.starts_with(b"0"),
            name => name.starts_with(b"hidden") && !matches!(value, b"false" | b"0"),
        }
    })
}
