//! ods and its flat form, fods: OpenDocument spreadsheets.
//!
//! Rows and cells may be repeated a million times, and calamine expands them all. So the content is
//! always scanned first.

mod cell;
mod formats;
mod scan;
mod styles;

use std::io::BufRead;

use calamine::{Ods, Reader};
use scan::{OdsSheet, OdsTotals};
use styles::NamedStyles;

use super::archive::{Archive, Repacked};
use super::remarks::Remarks;
use super::xml::{self, Fate, Tag, XmlEvent};
use super::{damaged, locked, values};
use crate::model::Error;
use crate::sheet::{Sheet, foreign, limits};

const MANIFEST: &str = "META-INF/manifest.xml";

pub(super) fn read(archive: &mut Archive) -> Result<Vec<Sheet>, Error> {
    if archive.has(MANIFEST) {
        xml::walk(&mut archive.part(MANIFEST)?, &mut |node| match node {
            XmlEvent::Open("encryption-data", _) => Err(locked()),
            _ => Ok(()),
        })?;
    }
    let mut styles = NamedStyles::default();
    if archive.has("styles.xml") {
        xml::walk(&mut archive.part("styles.xml")?, &mut |node| styles.visit(&node))?;
    }
    read_content(&mut archive.part("content.xml")?, styles)
}

/// A flat file is the same XML as the content of a zipped one, with the styles in it.
pub(super) fn read_flat(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    read_content(&mut &*bytes, NamedStyles::default())
}

/// Leaves out all that is not the sheets' own cells. calamine would take the table inside a chart
/// for a sheet and the words of a text box for a cell's, and it stumbles over named ranges.
fn fate(name: &str, tag: Tag, parent: &str, _depth: usize) -> Fate {
    let is_foreign = match (parent, xml::local(name)) {
        ("table-cell" | "covered-table-cell", _) => !name.starts_with("text:"),
        ("table-row", name) => !name.ends_with("table-cell"),
        // A table without a name is the cache of a link to another file.
        ("spreadsheet", name) => name != "table" || tag.get("name").is_none(),
        (_, name) => ["shapes", "named-expressions", "annotation", "ruby-text"].contains(&name),
    };
    if is_foreign || name.starts_with("draw:") { Fate::Drop } else { Fate::Keep }
}

fn read_content(content: &mut dyn BufRead, styles: NamedStyles) -> Result<Vec<Sheet>, Error> {
    let content = xml::filtered(content, &mut fate)?;
    let mut remarks = scan(&mut &*content, styles)?;
    let mut package = Repacked::new();
    package.add("mimetype", b"application/vnd.oasis.opendocument.spreadsheet")?;
    package.add(MANIFEST, b"")?;
    package.add("content.xml", &content)?;
    drop(content);
    let mut workbook = Ods::new(package.finish()?).map_err(damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    values::sheets(&listed, |position, name, sheet| {
        values::put_all(sheet, &workbook.worksheet_range(name).map_err(damaged)?)?;
        Ok(remarks.get_mut(position).map(std::mem::take).unwrap_or_default())
    })
}

fn scan(content: &mut dyn BufRead, mut styles: NamedStyles) -> Result<Vec<Remarks>, Error> {
    let (mut sheets, mut totals) = (Vec::new(), OdsTotals::default());
    let (mut table, mut is_spreadsheet) = (None::<OdsSheet>, false);
    xml::walk(content, &mut |node| {
        match (&mut table, node) {
            (Some(_), XmlEvent::Close("table")) => {
                sheets.extend(table.take().map(|table| table.finish(&mut totals)));
            }
            (Some(open), node) => open.visit(node, &styles, &mut totals)?,
            (None, XmlEvent::Open("spreadsheet", _)) => is_spreadsheet = true,
            (None, XmlEvent::Open("table", tag)) if tag.get("name").is_some() => {
                limits::SHEETS.check(sheets.len() as u64 + 1)?;
                table = Some(OdsSheet::default());
            }
            (None, node) => styles.visit(&node)?,
        }
        Ok(())
    })?;
    if is_spreadsheet { Ok(sheets) } else { Err(foreign("an OpenDocument file with no sheets")) }
}
