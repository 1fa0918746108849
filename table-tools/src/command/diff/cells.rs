//! A workbook as lines of text, which a version control system can compare.

use std::path::Path;

use crate::command::Table;
use crate::model::Error;
use crate::report::harmless;
use crate::sheet::{self, CellKind, Row, Sheet};

/// A longer run of blank cells is shown as its count.
const BLANKS: u32 = 20;

impl Table {
    /// Every cell of a file, a row a line, for git's `textconv`. The cells are not judged, so a draft
    /// with faults can be compared too. Nothing is numbered or aligned, so an edit changes only its line.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or passes a limit.
    pub fn cells_as_text(path: impl AsRef<Path>) -> Result<String, Error> {
        let name = path.as_ref().display().to_string();
        let book =
            sheet::read_file(path.as_ref()).and_then(|bytes| sheet::open(&name, &bytes, None));
        let book = book.map_err(|error| error.in_file(&name))?;
        Ok(book.sheets.iter().map(sheet_text).collect::<Vec<_>>().join("\n"))
    }
}

fn sheet_text(sheet: &Sheet) -> String {
    let hidden = if sheet.hidden { " (hidden)" } else { "" };
    let title = sheet.name.as_ref().map(|name| format!("Sheet {}{hidden}\n", harmless(name)));
    let mut text = title.unwrap_or_default();
    let mut next = 0;
    for row in sheet.rows() {
        // Blank rows part blocks and legends, however many there are.
        text += if row.number > next { "\n" } else { "" };
        text += &row_text(row);
        next = row.number + 1;
    }
    text
}

fn row_text(row: Row<'_>) -> String {
    let mut line = String::new();
    let mut next = 0;
    for cell in row.cells() {
        match cell.column - next {
            blanks @ ..=BLANKS => line += &"| ".repeat(blanks as usize),
            blanks => line += &format!("| ({blanks} blank cells) "),
        }
        let text = cell.text.replace('\\', "\\\\").replace('|', "\\|").replace('\n', "\\n");
        let mark = if cell.kind == CellKind::Struck { "~~" } else { "" };
        line += &format!("| {mark}{}{mark} ", harmless(&text));
        next = cell.column + 1;
    }
    line + "|\n"
}
