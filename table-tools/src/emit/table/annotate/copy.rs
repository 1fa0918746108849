//! Any file that was read, as a plain workbook with every cell at its address.

use std::collections::BTreeMap;
use std::path::Path;

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use crate::emit::table::page::xlsx::{self, SheetNames, column};
use crate::model::{Error, SheetId};
use crate::read::SourceFile;
use crate::sheet::{Cell, CellKind, Sheet};

/// The workbook, and the name that each sheet has in it.
pub(super) fn plain(file: &SourceFile) -> Result<(Vec<u8>, BTreeMap<SheetId, String>), Error> {
    let stem = Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy();
    let (mut workbook, mut taken, mut names) =
        (Workbook::new(), SheetNames::default(), BTreeMap::new());
    let first_shown = file.sheets().find(|(_, sheet)| !sheet.hidden).map(|(id, _)| id);
    for (id, sheet) in file.sheets() {
        let name = taken.take(sheet.name.as_deref().unwrap_or(&stem));
        let copy = workbook.add_worksheet().set_name(&name).map_err(xlsx::refused)?;
        copy.set_hidden(sheet.hidden && first_shown.is_some()).set_active(first_shown == Some(id));
        copy_sheet(sheet, copy).map_err(xlsx::refused)?;
        names.insert(id, name);
    }
    Ok((xlsx::save(workbook)?, names))
}

fn copy_sheet(sheet: &Sheet, copy: &mut Worksheet) -> Result<(), XlsxError> {
    let number = Format::new().set_align(FormatAlign::Left).set_align(FormatAlign::Top);
    let text = number.clone().set_num_format("@");
    let (lines, struck) = (text.clone().set_text_wrap(), text.clone().set_font_strikethrough());
    let cells = || sheet.rows().flat_map(|row| row.cells());
    for cell in cells().filter(|cell| !cell.from_left && !cell.from_above) {
        let (row, first) = (cell.row, column(cell.column as usize)?);
        let (last_row, last_column) = merged_end(sheet, cell);
        if (last_row, last_column) != (row, cell.column) {
            copy.merge_range(row, first, last_row, column(last_column as usize)?, "", &text)?;
        }
        match (cell.kind, xlsx::number(cell.text)) {
            (CellKind::Struck, _) => copy.write_string_with_format(row, first, cell.text, &struck),
            (_, Some(value)) => copy.write_number_with_format(row, first, value, &number),
            _ if cell.text.contains('\n') => {
                copy.write_string_with_format(row, first, cell.text, &lines)
            }
            _ => copy.write_string_with_format(row, first, cell.text, &text),
        }?;
    }
    // A title or a sentence at the end of its row may run on over the next columns.
    let runs_on =
        |cell: Cell| cell.text.len() > 30 && sheet.cell(cell.row, cell.column + 1).is_none();
    let in_tables = cells().filter(|&cell| !runs_on(cell));
    let unmerged =
        in_tables.filter(|&cell| !cell.from_left && merged_right(sheet, cell) == cell.column);
    xlsx::fit_columns(copy, unmerged.map(|cell| (cell.column as usize, cell.text)))?;

    let (height, width) =
        cells().fold((0, 0), |(_, width), cell| (cell.row + 1, width.max(cell.column + 1)));
    for row in sheet.hidden_rows.iter().flat_map(|rows| rows.start..rows.end.min(height)) {
        copy.set_row_hidden(row)?;
    }
    for hidden in
        sheet.hidden_columns.iter().flat_map(|columns| columns.start..columns.end.min(width))
    {
        copy.set_column_hidden(column(hidden as usize)?)?;
    }
    Ok(())
}

fn merged_right(sheet: &Sheet, first: Cell) -> u32 {
    let is_copy = |&column: &u32| sheet.cell(first.row, column).is_some_and(|cell| cell.from_left);
    (first.column + 1..).take_while(is_copy).last().unwrap_or(first.column)
}

/// The last row and column of the range that begins with this cell.
fn merged_end(sheet: &Sheet, first: Cell) -> (u32, u32) {
    let below = sheet.rows_from(first.row + 1).map(|row| row.cell(first.column));
    let last = below.map_while(|cell| cell.filter(|cell| cell.from_above)).last();
    (last.map_or(first.row, |cell| cell.row), merged_right(sheet, first))
}
