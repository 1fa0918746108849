//! One sheet of an OpenDocument file: its size, merges, what is hidden, and the remarks on its cells.

use std::ops::Range;

use super::cell::OdsCell;
use super::styles::{CellStyle, NamedStyles};
use crate::model::Error;
use crate::sheet::builder::Area;
use crate::sheet::limits;
use crate::sheet::workbook::COLUMNS;
use crate::sheet::workbook::remarks::Remarks;
use crate::sheet::workbook::values::Extent;
use crate::sheet::workbook::xml::{Tag, XmlEvent};

/// What calamine will hold for the sheets so far.
#[derive(Debug, Default)]
pub(super) struct OdsTotals {
    cells: u64,
    text: u64,
}

/// A sheet that is being scanned.
#[derive(Debug, Default)]
pub(super) struct OdsSheet {
    remarks: Remarks,
    extent: Extent,
    /// The cells that calamine makes as it reads, blank ones too, before it trims the sheet.
    made: u64,
    /// The end of each run of columns, and the style of its cells.
    columns: Vec<(u32, CellStyle)>,
    /// The rows that the current one stands for.
    rows: Range<u32>,
    row_style: Option<CellStyle>,
    no_style: CellStyle,
    /// The columns of the cell before.
    before: Range<u32>,
    cell: Option<OdsCell>,
}

fn is_hidden(tag: Tag) -> bool {
    tag.get("visibility").is_some_and(|visibility| visibility != "visible")
}

/// The rows or columns that an element stands for, from `first` on.
fn run(first: u32, tag: Tag, count: &str) -> Range<u32> {
    first
        ..first
            .saturating_add(tag.parse::<u64>(count).unwrap_or(1).clamp(1, u32::MAX.into()) as u32)
}

impl OdsSheet {
    pub(super) fn visit(
        &mut self,
        node: XmlEvent,
        styles: &NamedStyles,
        totals: &mut OdsTotals,
    ) -> Result<(), Error> {
        let default_style = |tag: Tag| tag.get("default-cell-style-name").map(|it| styles.get(&it));
        match (&mut self.cell, node) {
            (Some(_), XmlEvent::Close("table-cell" | "covered-table-cell")) => {
                self.close_cell(totals)?
            }
            (Some(cell), node) => cell.visit(node, styles)?,
            (None, XmlEvent::Open("table-cell" | "covered-table-cell", tag)) => {
                self.made += self.before.len().min(COLUMNS as usize) as u64;
                limits::RECTANGLE.check(self.made)?;
                self.before = run(self.before.end, tag, "number-columns-repeated");
                self.cell = Some(OdsCell::open(tag, styles)?);
            }
            (None, XmlEvent::Open("table-row", tag)) => {
                (self.rows, self.before) = (run(self.rows.end, tag, "number-rows-repeated"), 0..0);
                (self.row_style, self.made) = (default_style(tag), self.made + 1);
                limits::RECTANGLE.check(self.made)?;
                self.remarks.hidden_rows.extend(is_hidden(tag).then(|| self.rows.clone()));
            }
            (None, XmlEvent::Open("table-column", tag)) => {
                let first = self.columns.last().map_or(0, |&(end, _)| end);
                let columns = run(first, tag, "number-columns-repeated");
                self.columns.push((columns.end, default_style(tag).unwrap_or_default()));
                self.remarks.hidden_columns.extend(is_hidden(tag).then_some(columns));
            }
            _ => {}
        }
        Ok(())
    }

    /// The style of a cell that names none: that of its row, or else of its column.
    fn default_style(&self, column: u32) -> &CellStyle {
        let run = self.columns.partition_point(|&(end, _)| end <= column);
        let of_column = self.columns.get(run).map(|(_, style)| style);
        self.row_style.as_ref().or(of_column).unwrap_or(&self.no_style)
    }

    fn close_cell(&mut self, totals: &mut OdsTotals) -> Result<(), Error> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let area = Area { rows: self.rows.clone(), columns: self.before.clone() };
        let (height, width) = cell.span;
        let merge = |(row, column): (u32, u32)| Area {
            rows: row..row.saturating_add(height),
            columns: column..column.saturating_add(width),
        };
        let is_merged = height > 1 || width > 1;
        if cell.is_blank() || area.cells() == 0 {
            self.remarks
                .merges
                .extend(is_merged.then(|| merge((area.rows.start, area.columns.start))));
            return Ok(());
        }
        self.extent.include(&area, totals.cells)?;
        totals.text += area.cells() * cell.size() as u64;
        limits::TEXT.check(totals.text)?;
        for column in area.columns {
            // A repeated cell may lie in columns of different styles.
            let remarks = cell.remarks(self.default_style(column));
            for at in area.rows.clone().map(|row| (row, column)) {
                remarks.iter().try_for_each(|remark| self.remarks.add(at, remark.clone()))?;
                self.remarks.merges.extend(is_merged.then(|| merge(at)));
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, totals: &mut OdsTotals) -> Remarks {
        totals.cells += self.extent.cells();
        self.remarks
    }
}
