//! Which character separates the fields.
//!
//! The start of the file is split by each candidate, and the one that makes it look most like a
//! table wins. Counting characters would not do: titles, lists of actions and decimal numbers all
//! have commas. A candidate that gives standard CSV wins over all that do not. The weak spot is a
//! file of very few rows under many lines of prose.

use super::delimited::Records;
use super::quotes::{self, UNCLOSED};

/// In a tie the later wins, as it is less likely to be there for another reason.
const CANDIDATES: [u8; 4] = *b"|,;\t";
const SAMPLE_BYTES: usize = 256 * 1024;
const SAMPLE_ROWS: usize = 200;
const SAMPLE_FIELDS: usize = 10_000;

/// The separator that a first line `sep=;` gives, and the text after it. Excel does not show that
/// line, so it is no row.
pub(super) fn declared(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_once('\n').unwrap_or((text, ""));
    let line = line.trim_matches('"');
    let value = line.get(4..).filter(|_| line[..4].eq_ignore_ascii_case("sep="))?;
    let separator = match value.trim_end_matches(' ').as_bytes() {
        b"\\t" => b'\t',
        [first, padding @ ..] if padding.iter().all(|byte| byte == first) => *first,
        _ => return None,
    };
    (separator.is_ascii() && separator != b'"').then_some((separator, rest))
}

pub(super) fn detect(text: &str, extension: &str) -> u8 {
    let usual = if matches!(extension, "tsv" | "tab") { b'\t' } else { b',' };
    let present = CANDIDATES.into_iter().filter(|&byte| sample(text).contains(char::from(byte)));
    let fits = present.map(|candidate| (fit(text, candidate), candidate));
    let best = fits.filter(|(fit, _)| fit.score > 0).max_by_key(|&(fit, _)| fit);
    best.map_or(usual, |(_, candidate)| candidate)
}

/// Whether the text is CSV by the book, whatever its cells may look like.
pub(super) fn is_standard(text: &str, separator: u8) -> bool {
    fit(text, separator).is_standard
}

fn sample(text: &str) -> &str {
    &text[..text.floor_char_boundary(SAMPLE_BYTES)]
}

/// How well a separator suits a text. The better fit is the greater.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Suitability {
    /// As RFC 4180 asks: all rows are equally wide, and quotes stand only around whole fields.
    is_standard: bool,
    score: usize,
}

/// What one row looks like under one separator.
#[derive(Default)]
struct RowShape {
    fields: usize,
    filled: usize,
    /// A separator with no space after it, as prose never has.
    tight: bool,
    /// Signs of the wrong separator: half a pair of quotes or brackets, or another separator at
    /// a field's end.
    torn: bool,
    has_stray_quote: bool,
    comment: bool,
}

impl RowShape {
    /// `written` is the row as the text has it, which shows the fields that were quoted.
    fn of<'a>(fields: impl Iterator<Item = &'a str>, mut written: &str) -> Self {
        let mut shape = Self::default();
        for field in fields.filter(|&field| field != UNCLOSED).take(SAMPLE_FIELDS) {
            let is_quoted = written.starts_with('"');
            let quotes = if is_quoted { 2 + field.matches('"').count() } else { 0 };
            written = written.get(field.len() + quotes + 1..).unwrap_or_default();
            shape.add(field, is_quoted);
        }
        shape
    }

    fn add(&mut self, field: &str, is_quoted: bool) {
        let text = field.trim();
        if self.fields == 0 {
            self.comment = text.starts_with("# ") || text.starts_with("//");
        } else {
            self.tight |= is_quoted || !field.starts_with(' ');
        }
        let count = |c: char| text.matches(c).count();
        self.torn |= !is_quoted
            && (count('"') % 2 == 1 || count('(') != count(')') || text.ends_with([',', ';']));
        self.has_stray_quote |= !is_quoted && text.contains('"');
        self.fields += 1;
        self.filled += usize::from(!text.is_empty());
    }

    fn score(&self, fields_above: usize) -> usize {
        if self.filled < 2 || self.comment {
            return 0;
        }
        let weight = if self.torn { 1 } else { 4 + 4 * usize::from(self.tight) };
        weight * (self.filled.min(3) + 2 * usize::from(self.fields == fields_above))
    }
}

fn fit(text: &str, separator: u8) -> Suitability {
    let mended = quotes::mended(sample(text), separator);
    let mut records = Records::new(&mended, separator);
    let (mut total, mut rows, mut split_rows, mut fields, mut fields_above) = (0, 0, 0, 0, 0);
    let mut is_standard = mended == sample(text);
    while rows < SAMPLE_ROWS
        && fields < SAMPLE_FIELDS
        && let Some((_, written)) = records.advance()
    {
        let shape = RowShape::of(records.fields.iter(), written);
        fields += shape.fields;
        if shape.filled > 0 {
            total += shape.score(fields_above);
            split_rows += usize::from(shape.fields > 1);
            is_standard &= !shape.has_stray_quote
                && if rows == 0 { shape.filled > 1 } else { shape.fields == fields_above };
            (rows, fields_above) = (rows + 1, shape.fields);
        }
    }
    if split_rows < rows.min(2) {
        return Suitability::default();
    }
    // Per row, since the candidates may get through different numbers of them.
    Suitability { is_standard, score: total * SAMPLE_ROWS / rows.max(1) }
}
