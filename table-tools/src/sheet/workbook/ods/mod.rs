//! ods and its flat form, fods: OpenDocument spreadsheets.
//!
//! Rows and cells may be repeated a million times. Only those with text are expanded.

mod cell;
mod styles;
mod table;

use styles::Styles;
use table::Table;

use super::archive::Archive;
use super::locked;
use super::xml::{self, Node};
use crate::model::Error;
use crate::sheet::builder::SheetBuilder;
use crate::sheet::limits::{self, Usage};
use crate::sheet::{Sheet, foreign};

pub(super) fn read(archive: &mut Archive) -> Result<Vec<Sheet>, Error> {
    const MANIFEST: &str = "META-INF/manifest.xml";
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
    read_content(&mut archive.part("content.xml")?, styles)
}

pub(super) fn read_flat(mut bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    read_content(&mut bytes, Styles::default())
}

fn read_content(part: &mut dyn std::io::BufRead, mut styles: Styles) -> Result<Vec<Sheet>, Error> {
    let mut sheets = Vec::new();
    let mut usage = Usage::default();
    let mut table: Option<Table> = None;
    let mut is_spreadsheet = false;
    xml::walk(part, &mut |node| {
        match (&mut table, node) {
            (Some(open), Node::Close("table")) if !open.is_skipping() => {
                if let Some(table) = table.take() {
                    sheets.push(table.finish(&mut usage)?);
                }
            }
            (Some(open), node) => open.visit(node, &styles)?,
            (None, Node::Open("spreadsheet", _)) => is_spreadsheet = true,
            // A table without a name is the cache of a link to another file.
            (None, Node::Open("table", tag)) if is_spreadsheet && tag.get("name").is_some() => {
                limits::SHEETS.check(sheets.len() as u64 + 1)?;
                let mut sheet = SheetBuilder::new(tag.get("name").map(String::from), usage);
                if tag.get("style-name").is_some_and(|style| styles.hides(&style)) {
                    sheet.hide();
                }
                table = Some(Table::new(sheet));
            }
            (None, node) => styles.visit(&node)?,
        }
        Ok(())
    })?;
    if is_spreadsheet { Ok(sheets) } else { Err(foreign("an OpenDocument file with no sheets")) }
}
