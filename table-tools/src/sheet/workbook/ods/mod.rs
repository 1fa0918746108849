//! ods and its flat form, fods: OpenDocument spreadsheets.
//!
//! Rows and cells may be repeated a million times, and calamine expands them all. So the content is
//! always scanned first.

mod cell;
mod scan;
mod styles;

use std::io::{BufRead, Cursor, Write};

use calamine::{Ods, Reader};
use scan::{Table, Totals};
use styles::Styles;
use zip::write::SimpleFileOptions;

use super::archive::Archive;
use super::remarks::Remarks;
use super::xml::{self, Node};
use super::{damaged, locked, values};
use crate::model::Error;
use crate::sheet::{Sheet, foreign, limits};

const MANIFEST: &str = "META-INF/manifest.xml";

pub(super) fn read(archive: &mut Archive) -> Result<Vec<Sheet>, Error> {
    if archive.has(MANIFEST) {
        xml::walk(&mut archive.part(MANIFEST)?, &mut |node| match node {
            Node::Open("encryption-data", _) => Err(locked()),
            _ => Ok(()),
        })?;
    }
    let mut styles = Styles::default();
    if archive.has("styles.xml") {
        xml::walk(&mut archive.part("styles.xml")?, &mut |node| styles.visit(&node))?;
    }
    let remarks = scan(&mut archive.part("content.xml")?, styles)?;
    read_values(archive.whole(), remarks)
}

/// calamine reads only the zipped form, whose content is the same XML.
pub(super) fn read_flat(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let remarks = scan(&mut &*bytes, Styles::default())?;
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in [("mimetype", &kind[..]), (MANIFEST, b""), ("content.xml", bytes)] {
        zip.start_file(name, stored).map_err(damaged)?;
        zip.write_all(part).map_err(damaged)?;
    }
    read_values(zip.finish().map_err(damaged)?.get_ref(), remarks)
}

fn read_values(bytes: &[u8], mut remarks: Vec<Remarks>) -> Result<Vec<Sheet>, Error> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    values::sheets(&listed, |position, name, sheet| {
        values::put_all(sheet, &workbook.worksheet_range(name).map_err(damaged)?)?;
        Ok(remarks.get_mut(position).map(std::mem::take).unwrap_or_default())
    })
}

fn scan(content: &mut dyn BufRead, mut styles: Styles) -> Result<Vec<Remarks>, Error> {
    let (mut sheets, mut totals) = (Vec::new(), Totals::default());
    let (mut table, mut is_spreadsheet) = (None::<Table>, false);
    xml::walk(content, &mut |node| {
        match (&mut table, node) {
            (Some(open), Node::Close("table")) if !open.is_skipping() => {
                sheets.extend(table.take().map(|table| table.finish(&mut totals)));
            }
            (Some(open), node) => open.visit(node, &styles, &mut totals)?,
            (None, Node::Open("spreadsheet", _)) => is_spreadsheet = true,
            // A table without a name is the cache of a link to another file.
            (None, Node::Open("table", tag)) if tag.get("name").is_some() => {
                limits::SHEETS.check(sheets.len() as u64 + 1)?;
                table = Some(Table::default());
            }
            (None, node) => styles.visit(&node)?,
        }
        Ok(())
    })?;
    if is_spreadsheet { Ok(sheets) } else { Err(foreign("an OpenDocument file with no sheets")) }
}
