//! Workbooks: xlsx and xlsm, xlsb, xls and ods.
//!
//! calamine gives the sheets and the values. Before it sees a file, a scan of our own
//! refuses what would fill the memory, and gathers what calamine leaves out: hidden rows and
//! columns, some merges, and [`remarks`] on the cells that cannot be taken at their value.

pub(crate) mod archive;
mod binary;
mod number;
mod ods;
pub(crate) mod package;
mod panics;
mod remarks;
mod styles;
mod values;
mod xls;
mod xlsb;
pub(crate) mod xlsx;
pub(crate) mod xml;

use std::fmt::Display;

use archive::Archive;

use super::{Container, Sheet, foreign};
use crate::model::Error;

/// The size of a sheet.
const ROWS: u32 = 1 << 20;
const COLUMNS: u32 = 1 << 14;

pub(super) fn sheets(container: Container, bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let read = || match container {
        Container::Compound => xls::read(bytes),
        Container::Flat => ods::read_flat(bytes),
        Container::Zip => zipped(&mut Archive::open(bytes)?),
    };
    panics::contained(read).unwrap_or_else(|| Err(damaged("its records make no sense")))
}

fn zipped(archive: &mut Archive) -> Result<Vec<Sheet>, Error> {
    if archive.has("content.xml") || archive.has("encrypted-package") {
        return ods::read(archive);
    }
    match package::main_part(archive)? {
        Some(part) if part.starts_with("word/") => Err(foreign("a Word document")),
        Some(part) if part.starts_with("ppt/") => Err(foreign("a PowerPoint presentation")),
        Some(part) if part.ends_with(".bin") => xlsb::read(archive, &part),
        Some(part) => xlsx::read(archive, &part),
        None if archive.has("Index/Document.iwa") => Err(foreign("a Numbers document")),
        None => Err(foreign("a zip archive with no workbook")),
    }
}

fn damaged(cause: impl Display) -> Error {
    // The cause may quote the file.
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(120).collect();
    Error::new(format!(
        "the workbook is damaged or cut short ({cause}); \
         copy it again, or let a spreadsheet repair and save it"
    ))
}

fn locked() -> Error {
    Error::new("the workbook is protected by a password; save a copy without one")
}

fn check_address(row: u32, column: u32) -> Result<(), Error> {
    if row < ROWS && column < COLUMNS {
        Ok(())
    } else {
        Err(damaged("a cell lies outside its sheet"))
    }
}
