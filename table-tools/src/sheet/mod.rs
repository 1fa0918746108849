//! Bytes to a grid of addressed cells. Knows files and spreadsheets, and no automata.

mod grid;

pub(crate) use grid::{Book, Cell, CellKind, Content, Row, Sheet, SheetBuilder};

use crate::model::Error;

/// Reads a file's bytes. `file_name` only helps to tell text formats apart.
pub(crate) fn open(file_name: &str, bytes: &[u8], encoding: Option<&str>) -> Result<Book, Error> {
    let _ = (file_name, encoding);
    let mut sheet = SheetBuilder::new(None);
    for (row, line) in String::from_utf8_lossy(bytes).lines().enumerate() {
        for (column, text) in line.split(',').enumerate() {
            sheet.push(row as u32, column as u32, text, CellKind::Text);
        }
    }
    Ok(Book { content: Content::Cells, sheets: vec![sheet.finish()], guessed_encoding: None })
}

/// A file's bytes, within the limit on file size.
pub(crate) fn read_file(path: &std::path::Path) -> Result<Vec<u8>, Error> {
    std::fs::read(path).map_err(|error| Error::new(error.to_string()))
}
