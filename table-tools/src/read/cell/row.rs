//! The cells of a sheet's row, as texts with their places.

use super::Text;
use crate::model::{Place, SheetId};
use crate::sheet::{Cell, CellKind, Row};

/// A sheet's cell as a text with its place.
pub(in crate::read) fn text(sheet: SheetId, cell: Cell<'_>) -> Text<'_> {
    Text {
        text: cell.text,
        kind: cell.kind,
        place: Place { sheet, row: cell.row, column: cell.column },
    }
}

/// The text in one column of a row, blank or not.
pub(in crate::read) fn text_at(sheet: SheetId, row: Row<'_>, column: u32) -> Text<'_> {
    let blank =
        Text { text: "", kind: CellKind::Text, place: Place { sheet, row: row.number, column } };
    row.cell(column).map_or(blank, |cell| text(sheet, cell))
}

/// The cells of a row, a range that is merged across counted once.
pub(in crate::read) fn own_cells(row: Row<'_>) -> impl Iterator<Item = Cell<'_>> + Clone {
    row.cells().filter(|cell| !cell.from_left)
}

/// The row's one cell, if it has no other.
pub(in crate::read) fn lone_cell(row: Row<'_>) -> Option<Cell<'_>> {
    let mut cells = own_cells(row);
    cells.next().filter(|_| cells.next().is_none())
}
