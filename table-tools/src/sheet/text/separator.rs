//! Which character separates the fields.
//!
//! The start of the file is split by each candidate, and the one that makes it look most like a
//! table wins. Counting characters would not do: titles, lists of actions and decimal numbers all
//! have commas. The weak spot is a file of very few rows under many lines of prose.

use super::delimited::{Field, Fields};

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
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let usual = if matches!(extension, "tsv" | "tab") { b'\t' } else { b',' };
    let present = CANDIDATES.into_iter().filter(|&byte| sample.contains(char::from(byte)));
    let scores = present.map(|candidate| (score(sample, candidate), candidate));
    let best = scores.filter(|&(score, _)| score > 0).max_by_key(|&(score, _)| score);
    best.map_or(usual, |(_, candidate)| candidate)
}

/// What one row looks like under one separator.
#[derive(Default)]
struct Shape {
    fields: usize,
    filled: usize,
    /// A separator with no space after it, as prose never has.
    tight: bool,
    /// Signs of the wrong separator: half a pair of quotes or brackets, or another separator at
    /// a field's end.
    torn: bool,
    comment: bool,
}

impl Shape {
    fn add(&mut self, field: &Field) {
        let text = field.text.trim();
        if self.fields == 0 {
            self.comment = text.starts_with("# ") || text.starts_with("//");
        } else {
            self.tight |= field.quoted || !field.text.starts_with(' ');
        }
        let count = |c: char| text.matches(c).count();
        self.torn |= !field.quoted
            && (count('"') % 2 == 1 || count('(') != count(')') || text.ends_with([',', ';']));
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

fn score(sample: &str, separator: u8) -> usize {
    let (mut total, mut rows, mut split_rows, mut fields_above) = (0, 0, 0, 0);
    let mut shape = Shape::default();
    for (count, field) in Fields::new(sample, separator).enumerate() {
        if let Ok(field) = &field {
            shape.add(field);
        }
        let enough = count >= SAMPLE_FIELDS;
        if field.is_ok_and(|field| !field.ends_row) && !enough {
            continue;
        }
        if shape.filled > 0 {
            total += shape.score(fields_above);
            split_rows += usize::from(shape.fields > 1);
            (rows, fields_above) = (rows + 1, shape.fields);
        }
        if enough || rows == SAMPLE_ROWS {
            break;
        }
        shape = Shape::default();
    }
    if split_rows < rows.min(2) {
        return 0;
    }
    // Per row, since the candidates may get through different numbers of them.
    total * SAMPLE_ROWS / rows.max(1)
}
