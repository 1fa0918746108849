//! What Excel's three formats share: styles, shared strings and the values of cells.

use std::collections::HashMap;

use super::damaged;
use super::number::Format;
use crate::model::Error;
use crate::sheet::CellKind;
use crate::sheet::builder::SheetBuilder;
use crate::sheet::limits;

/// What a workbook's cells refer to.
#[derive(Debug, Default)]
pub(super) struct Shared {
    /// Whether each font is struck through.
    pub(super) fonts: Vec<bool>,
    pub(super) formats: HashMap<u32, Format>,
    pub(super) from_1904: bool,
    /// The writer calculates nothing, and puts in 0 or an empty text for a formula's result.
    pub(super) never_calculated: bool,
    styles: Vec<Style>,
    /// The shared strings, end to end.
    text: String,
    strings: Vec<(u32, Strike)>,
}

#[derive(Debug, Default)]
struct Style {
    struck: bool,
    format: Format,
}

/// Whether a text is struck through. The greatest of its runs counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strike {
    /// Every run has its own font, and none is struck.
    #[default]
    No,
    /// As the cell's font has it.
    AsCell,
    Yes,
}

/// What a cell holds.
#[derive(Debug, Clone, Copy)]
pub(super) enum Value<'a> {
    Number(f64),
    /// A whole number as it is written, which spares most cells of an xlsx file two conversions.
    Digits(&'a str),
    Text(&'a str, Strike),
    Shared(u32),
    Bool(bool),
    /// Text whose kind no style changes.
    Fixed(&'a str, CellKind),
}

/// A cell's row, column and style.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct At {
    pub(super) row: u32,
    pub(super) column: u32,
    pub(super) style: u32,
}

/// The size of Excel's sheets, which keeps sums of addresses from overflowing.
pub(super) const ROWS: u32 = 1 << 20;
pub(super) const COLUMNS: u32 = 1 << 14;

impl Value<'_> {
    /// Where the formula's own text is not at hand.
    pub(super) const UNCALCULATED: Self = Self::Fixed("=…", CellKind::Uncalculated);

    /// An error, by its number in the binary formats.
    pub(super) fn error(code: u8) -> Self {
        let text = match code {
            0x00 => "#NULL!",
            0x07 => "#DIV/0!",
            0x17 => "#REF!",
            0x1d => "#NAME?",
            0x24 => "#NUM!",
            0x2a => "#N/A",
            _ => "#VALUE!",
        };
        Self::Fixed(text, CellKind::Error)
    }

    /// Whether a writer that calculates nothing might give this as a result.
    pub(super) fn is_placeholder(self) -> bool {
        matches!(self, Self::Digits("0") | Self::Text("", _) | Self::Number(0.0))
    }
}

impl Shared {
    /// Fonts and formats come before the styles that use them.
    pub(super) fn add_style(&mut self, font: usize, format: u32) -> Result<(), Error> {
        limits::STYLES.check(self.styles.len() as u64)?;
        let struck = self.fonts.get(font) == Some(&true);
        let format = self.formats.get(&format).cloned().unwrap_or_else(|| Format::built_in(format));
        self.styles.push(Style { struck, format });
        Ok(())
    }

    pub(super) fn add_string(&mut self, text: &str, strike: Strike) -> Result<(), Error> {
        limits::CELLS.check(self.strings.len() as u64)?;
        limits::TEXT.check((self.text.len() + text.len()) as u64)?;
        self.text += text;
        self.strings.push((self.text.len() as u32, strike));
        Ok(())
    }

    fn string(&self, index: usize) -> Result<(&str, Strike), Error> {
        let &(end, strike) = self.strings.get(index).ok_or_else(|| damaged("a text is missing"))?;
        let start = if index == 0 { 0 } else { self.strings[index - 1].0 };
        Ok((&self.text[start as usize..end as usize], strike))
    }

    /// For the binary formats, whose runs are each a first UTF-16 unit and a font.
    pub(super) fn strike_of(&self, text: &str, runs: &[(usize, usize)]) -> Strike {
        if runs.is_empty() {
            return Strike::AsCell;
        }
        let (mut runs, mut unit) = (runs.iter().peekable(), 0);
        let (mut current, mut strike) = (Strike::AsCell, Strike::No);
        for c in text.chars() {
            while let Some(&(_, font)) = runs.next_if(|run| run.0 <= unit) {
                current =
                    if self.fonts.get(font) == Some(&true) { Strike::Yes } else { Strike::No };
            }
            if !c.is_whitespace() {
                strike = strike.max(current);
            }
            unit += c.len_utf16();
        }
        strike
    }

    /// A formula's result in a binary format, where the formula itself is not text.
    pub(super) fn result<'a>(&self, value: Value<'a>) -> Value<'a> {
        if self.never_calculated && value.is_placeholder() { Value::UNCALCULATED } else { value }
    }

    pub(super) fn put(&self, sheet: &mut SheetBuilder, at: At, value: Value) -> Result<(), Error> {
        static UNSTYLED: Style = Style { struck: false, format: Format::Plain };
        if at.row >= ROWS || at.column >= COLUMNS {
            return Err(damaged("a cell lies outside its sheet"));
        }
        let style = self.styles.get(at.style as usize).unwrap_or(&UNSTYLED);
        let shown;
        let (text, kind, strike) = match value {
            Value::Digits(digits) if matches!(style.format, Format::Plain) => {
                (digits, CellKind::Number, Strike::AsCell)
            }
            Value::Digits(digits) => {
                return self.put(sheet, at, Value::Number(digits.parse().map_err(damaged)?));
            }
            Value::Number(number) => {
                shown = style.format.show(number, self.from_1904);
                (&*shown.0, shown.1, Strike::AsCell)
            }
            Value::Text(text, strike) => (text, CellKind::Text, strike),
            Value::Shared(index) => {
                let (text, strike) = self.string(index as usize)?;
                (text, CellKind::Text, strike)
            }
            Value::Bool(bit) => {
                (if bit { "true" } else { "false" }, CellKind::Text, Strike::AsCell)
            }
            Value::Fixed(text, kind) => (text, kind, Strike::No),
        };
        let struck = matches!((strike, style.struck), (Strike::Yes, _) | (Strike::AsCell, true));
        sheet.push(at.row, at.column, text, if struck { CellKind::Struck } else { kind })
    }
}
