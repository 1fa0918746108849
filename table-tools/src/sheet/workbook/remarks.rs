//! What a scan finds out about single cells, and how that changes the values that calamine gave.

use std::ops::Range;

use super::number::NumberFormat;
use crate::model::{Error, column_letters};
use crate::sheet::builder::{Area, SheetBuilder};
use crate::sheet::{Cell, CellKind, Sheet, limits};

/// A row and a column.
pub(super) type At = (u32, u32);

/// Why a cell cannot be taken at its value.
#[derive(Debug, Clone)]
pub(super) enum Remark {
    Struck,
    /// A number format that may change what the cell says.
    Formatted(NumberFormat),
    Formula(CachedFormula),
    /// The cell shows this, whatever its value is.
    Shown(String, CellKind),
}

/// A formula whose stored result may be a placeholder.
#[derive(Debug, Clone, Default)]
pub(super) struct CachedFormula {
    /// Without its `=`. Empty in the binary formats, and in the copies of a shared formula.
    pub(super) text: String,
    /// Whether a blank is the empty text, and not a missing result.
    pub(super) trust_blank: bool,
    /// Writers that calculate nothing put in 0.
    pub(super) trust_zero: bool,
    /// The cell that it copies, if it is as plain as `=A3`. Then 0 must be that cell's value too.
    pub(super) source: Option<At>,
}

/// All that a scan finds in one sheet.
#[derive(Debug, Default)]
pub(super) struct Remarks {
    cells: Vec<(At, Remark)>,
    pub(super) hidden_rows: Vec<Range<u32>>,
    pub(super) hidden_columns: Vec<Range<u32>>,
    /// Of xlsx and ods. calamine gives those of the binary formats.
    pub(super) merges: Vec<Area>,
}

impl Remarks {
    pub(super) fn add(&mut self, at: At, remark: Remark) -> Result<(), Error> {
        self.cells.push((at, remark));
        limits::CELLS.check(self.cells.len() as u64)
    }

    pub(super) fn count(&self) -> u64 {
        (self.cells.len() + self.merges.len()) as u64
    }

    /// Of several remarks on one cell, the one that does the most harm counts.
    pub(super) fn apply(self, sheet: &mut SheetBuilder) -> Result<(), Error> {
        let values = sheet.so_far();
        let changes = self
            .cells
            .into_iter()
            .filter_map(|(at, remark)| Some((at, remark.change(at, values)?)));
        let mut changes: Vec<_> = changes.collect();
        changes.sort_by_key(|(_, (_, kind))| {
            (*kind == CellKind::Uncalculated, *kind == CellKind::Struck)
        });
        for ((row, column), (text, kind)) in changes {
            sheet.push(row, column, &text, kind)?;
        }
        sheet.hide_parts(self.hidden_rows, self.hidden_columns);
        self.merges.into_iter().try_for_each(|area| sheet.merge(area))
    }
}

impl Remark {
    fn change(self, (row, column): At, values: &Sheet) -> Option<(String, CellKind)> {
        let cell = values.cell(row, column);
        match self {
            Self::Shown(text, kind) => Some((text, kind)),
            Self::Struck => Some((cell?.text.to_owned(), CellKind::Struck)),
            Self::Formatted(format) => {
                let cell = cell?;
                match number(cell) {
                    Some(number) => Some(format.number(number)),
                    None => format.text(cell.text).filter(|_| cell.kind == CellKind::Text),
                }
                .filter(|(text, kind)| (&**text, *kind) != (cell.text, cell.kind))
            }
            Self::Formula(formula) => {
                (!formula.trusts(cell, values)).then(|| (formula.shown(), CellKind::Uncalculated))
            }
        }
    }
}

fn number(cell: Cell) -> Option<f64> {
    cell.text.parse().ok().filter(|_| cell.kind == CellKind::Number)
}

impl CachedFormula {
    fn trusts(&self, result: Option<Cell>, values: &Sheet) -> bool {
        let Some(result) = result else { return self.trust_blank };
        let source = self.source.and_then(|(row, column)| values.cell(row, column));
        let could_be_zero = source.is_none_or(|cell| matches!(cell.text, "0" | "false"));
        number(result) != Some(0.0) || self.trust_zero && could_be_zero
    }

    fn shown(&self) -> String {
        match self.source {
            _ if !self.text.is_empty() => format!("={}", self.text),
            Some((row, column)) => format!("={}{}", column_letters(column), row + 1),
            None => "=…".to_owned(),
        }
    }
}
