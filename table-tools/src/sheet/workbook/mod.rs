//! Workbooks: xlsx and xlsm, xlsb, xls and ods.
//!
//! Each format is read in one streaming pass over its XML or its records. A general reader such as
//! calamine gives the values, but not what decides whether they may be trusted (struck text, hidden
//! rows, formulas that were never calculated), and it fills the rectangle up to a stray cell. The
//! tests hold these readers against it.

pub(crate) mod archive;
mod binary;
mod excel;
mod number;
mod ods;
pub(crate) mod package;
mod xls;
mod xlsb;
pub(crate) mod xlsx;
pub(crate) mod xml;

use std::fmt::Display;

use archive::Archive;

use super::{Container, Sheet, foreign};
use crate::model::Error;

pub(super) fn sheets(container: Container, bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    match container {
        Container::Compound => xls::read(bytes),
        Container::Flat => ods::read_flat(bytes),
        Container::Zip => zipped(&mut Archive::open(bytes)?),
    }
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
