//! The stated limits on files. Each lies well above real use, and bounds time and memory.

use crate::model::Error;

const MEGABYTE: u64 = 1_000_000;

/// The most that a file may have of something.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limit {
    pub(super) most: u64,
    /// What `most` is divided by in the message, and the words that follow the number.
    unit: (u64, &'static str),
    remedy: &'static str,
}

const SPLIT: &str = "remove what is not part of the table, or split it into a system of tables";

pub(super) const FILE: Limit =
    Limit { most: 100 * MEGABYTE, unit: (MEGABYTE, "MB of file size"), remedy: SPLIT };

/// In all sheets together, the copies that merged and repeated cells stand for included.
pub(super) const CELLS: Limit = Limit { most: 5_000_000, unit: (1, "cells"), remedy: SPLIT };

/// In all cells together. A workbook can show one long text in any number of cells.
pub(super) const TEXT: Limit =
    Limit { most: 200 * MEGABYTE, unit: (MEGABYTE, "MB of text in all cells"), remedy: SPLIT };

pub(super) const CELL_TEXT: Limit =
    Limit { most: MEGABYTE, unit: (MEGABYTE, "MB of text in one cell"), remedy: "shorten it" };

#[cfg(feature = "workbook")]
pub(super) const SHEETS: Limit = Limit { most: 10_000, unit: (1, "sheets"), remedy: SPLIT };

#[cfg(feature = "workbook")]
pub(super) const STYLES: Limit =
    Limit { most: 500_000, unit: (1, "cell styles"), remedy: "copy the table into a new workbook" };

/// To sheets, pictures and links, from one part of a workbook.
#[cfg(feature = "workbook")]
pub(super) const REFERENCES: Limit = Limit { unit: (1, "references between parts"), ..STYLES };

/// In all sheets of an xls or ods file together.
#[cfg(feature = "workbook")]
pub(super) const RECTANGLE: Limit = Limit {
    most: 3_000_000,
    unit: (1, "cells, blank ones too, between the first and the last of its sheets"),
    remedy: "delete any stray cell far from the table, or save the file as xlsx",
};

/// All parts of a zipped workbook together.
#[cfg(feature = "workbook")]
const INFLATED: Limit =
    Limit { most: 300 * MEGABYTE, unit: (MEGABYTE, "MB of inflated size"), remedy: SPLIT };

/// The limit on what a zipped workbook of this size inflates to. Real ones grow 10 to 150 times.
#[cfg(feature = "workbook")]
pub(super) fn inflated(file_size: usize) -> Limit {
    let most = (file_size as u64 * 300).max(30 * MEGABYTE);
    if most >= INFLATED.most {
        return INFLATED;
    }
    Limit {
        most,
        unit: (MEGABYTE, "MB of inflated size for a file this small"),
        remedy: "it is packed like a zip bomb; if you trust it, save it again from a spreadsheet",
    }
}

impl Limit {
    pub(super) fn check(self, amount: u64) -> Result<(), Error> {
        if amount <= self.most {
            return Ok(());
        }
        let (most, unit) = (self.most / self.unit.0, self.unit.1);
        Err(Error::new(format!("the file passes the limit of {most} {unit}; {}", self.remedy)))
    }
}

/// What the sheets of one file have used so far.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Usage {
    cells: u64,
    text: u64,
}

impl Usage {
    pub(super) fn add_cells(&mut self, count: u64) -> Result<(), Error> {
        self.cells = self.cells.saturating_add(count);
        CELLS.check(self.cells)
    }

    pub(super) fn add_text(&mut self, bytes: u64) -> Result<(), Error> {
        self.text = self.text.saturating_add(bytes);
        TEXT.check(self.text)
    }
}
