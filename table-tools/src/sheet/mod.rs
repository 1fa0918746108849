//! Bytes to a grid of addressed cells. Knows files and spreadsheets, and no automata.
//!
//! A file's kind is told by its content, as names lie. Every format is read into a
//! [`builder::SheetBuilder`], which cleans the text and keeps the [`limits`].

mod builder;
mod clean;
mod entity;
mod grid;
mod limits;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod text;
#[cfg(feature = "workbook")]
pub(crate) mod workbook;

use std::io::Read;
use std::path::Path;

pub(crate) use entity::entity;
pub(crate) use grid::{Book, Cell, CellKind, Content, Row, Sheet};

use crate::model::Error;

/// What a workbook is packed in.
#[derive(Debug, Clone, Copy)]
enum Container {
    /// xlsx, xlsm, xlsb and ods.
    Zip,
    /// xls, and any Excel workbook with a password.
    Compound,
    /// An OpenDocument sheet as one XML file.
    Flat,
}

/// Files that are mistaken for tables, by their first bytes.
const FOREIGN: [(&[u8], &str); 12] = [
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "an RTF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"7z\xbc\xaf", "a 7z archive"),
    (b"Rar!\x1a", "a RAR archive"),
    (b"ID;PCALC", "a SYLK file"),
    (b"ID;PWXL", "a SYLK file"),
    (b"TABLE\n0,1", "a DIF file"),
    (b"TABLE\r\n0,1", "a DIF file"),
    (b"\x09\x04\x06\x00", "an Excel 4 worksheet"),
];

/// Reads a file's bytes. `file_name` only helps to tell text formats apart.
pub(crate) fn open(file_name: &str, bytes: &[u8], encoding: Option<&str>) -> Result<Book, Error> {
    limits::FILE.check(bytes.len() as u64)?;
    let book = match container(bytes) {
        Some(container) => open_workbook(container, bytes)?,
        None => {
            refuse_foreign(file_name, bytes)?;
            text::open(file_name, bytes, encoding)?
        }
    };
    if book.sheets.iter().all(|sheet| sheet.rows().len() == 0) {
        return Err(Error::new("the file is empty; `tabletool new` writes a table to start from"));
    }
    Ok(book)
}

/// A file's bytes, within the limit on file size.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => Error::new("no such file"),
        _ if path.is_dir() => Error::new("this is a folder; name a file in it"),
        _ => Error::new(format!("cannot read the file: {error}")),
    };
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    limits::FILE.check(size)?;
    // A pipe or a device gives no size, and may never end.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limits::FILE.most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    limits::FILE.check(bytes.len() as u64)?;
    Ok(bytes)
}

fn container(bytes: &[u8]) -> Option<Container> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
        Some(Container::Zip)
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        Some(Container::Compound)
    } else {
        let head = head(bytes);
        (head.starts_with('<') && head.contains("<office:document ")).then_some(Container::Flat)
    }
}

/// The start of a file, in lower case.
fn head(bytes: &[u8]) -> String {
    clean::trim(&String::from_utf8_lossy(&bytes[..bytes.len().min(512)])).to_lowercase()
}

#[cfg(feature = "workbook")]
fn open_workbook(container: Container, bytes: &[u8]) -> Result<Book, Error> {
    let sheets = workbook::sheets(container, bytes)?;
    Ok(Book { content: Content::Cells, sheets, guessed_encoding: None })
}

#[cfg(not(feature = "workbook"))]
fn open_workbook(_: Container, _: &[u8]) -> Result<Book, Error> {
    Err(Error::new("a workbook needs the `workbook` feature; turn it on, or save the table as CSV"))
}

fn refuse_foreign(file_name: &str, bytes: &[u8]) -> Result<(), Error> {
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(foreign(what));
    }
    let head = head(bytes);
    let is_page = ["<!doctype html", "<html", "<table", "mime-version:"]
        .iter()
        .any(|start| head.starts_with(start));
    if is_page {
        Err(foreign("a web page"))
    } else if head.starts_with("<?xml") {
        Err(foreign("an XML file"))
    } else if head.starts_with("version https://git-lfs") {
        Err(Error::new("this is a Git LFS pointer, not the table; run `git lfs pull`"))
    } else if Path::new(file_name).file_name().is_some_and(is_lock_file) {
        Err(Error::new("this is the lock file of an open workbook; name the workbook itself"))
    } else {
        Ok(())
    }
}

fn is_lock_file(name: &std::ffi::OsStr) -> bool {
    ["~$", ".~lock."].iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes()))
}

/// The error for a file of a kind that holds no cells that we read.
fn foreign(what: &str) -> Error {
    Error::new(format!("this is {what}, which cannot be read; save the table as xlsx, ods or CSV"))
}
