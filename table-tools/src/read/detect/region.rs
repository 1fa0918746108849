//! The part of one sheet in which blocks are looked for.

use std::ops::Range;

use crate::model::SheetId;
use crate::read::layout::Role;
use crate::read::layout::stated::Stated;
use crate::read::settings::CellRange;
use crate::sheet::{Row, Sheet};

/// The rows of a sheet that `range` and `rows` leave.
#[derive(Clone)]
pub(super) struct Region<'a> {
    pub(super) id: SheetId,
    pub(super) sheet: &'a Sheet,
    pub(super) rows: Vec<Row<'a>>,
    /// `layout` says that there is a matrix.
    pub(super) expects_matrix: bool,
}

impl<'a> Region<'a> {
    pub(super) fn new(id: SheetId, sheet: &'a Sheet, area: Option<&CellRange>) -> Self {
        let rows = sheet.rows().filter(|row| area.is_none_or(|it| it.rows.contains(&row.number)));
        let rows = rows.map(|row| area.map_or(row, |area| row.within(area.columns.clone())));
        Self { id, sheet, rows: rows.collect(), expects_matrix: false }
    }

    /// Takes out the rows that are stated as `ignore`. They leave no blank rows behind.
    pub(super) fn ignore(&mut self, stated: &Stated) {
        self.rows.retain(|row| stated.role(row.number) != Some(Role::Ignore));
        let ignored = stated.entries().iter().filter(|entry| entry.role == Role::Ignore);
        for row in &mut self.rows {
            let above = ignored.clone().take_while(|entry| entry.lines.end <= row.number);
            *row = row.moved_up(above.map(|entry| entry.lines.len() as u32).sum());
        }
    }

    /// Its rows with these numbers.
    pub(super) fn rows_in(&self, numbers: Range<u32>) -> &[Row<'a>] {
        let at = |number: u32| self.rows.partition_point(|row| row.number < number);
        &self.rows[at(numbers.start)..at(numbers.end)]
    }

    /// The lines of the table that this row is drawn in; `None` for prose, and in a spreadsheet.
    pub(super) fn drawn_table(&self, row: u32) -> Option<&Range<u32>> {
        let tables = &self.sheet.drawn_tables;
        tables.get(tables.partition_point(|it| it.end <= row)).filter(|it| it.contains(&row))
    }
}
