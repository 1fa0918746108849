//! xlsx and xlsm. calamine streams the cells, so a stray one far away costs nothing.
//!
//! calamine expects parts under their usual names and a part for every sheet, so it is given a
//! package that is put together here. A skim over the tags of each part guards its size, takes its
//! merges, and tells whether it can have anything that calamine leaves out. Only then is it parsed
//! for that.

mod alternatives;
mod scan;
mod skim;
mod styles;

use std::collections::HashSet;
use std::io::BufRead;

use calamine::{DataRef, Reader, Xlsx};
use quick_xml::escape::escape;

use super::archive::{Archive, Repacked};
use super::package::{Relations, relations_xml};
use super::remarks::Remarks;
use super::styles::Styles;
use super::xml::{self, XmlEvent};
use super::{COLUMNS, ROWS, damaged, values};
use crate::model::Error;
use crate::sheet::{Sheet, limits};

/// What the workbook's own part says.
#[derive(Debug, Default)]
pub(crate) struct Index {
    pub(crate) sheets: Vec<SheetEntry>,
    /// A spreadsheet drops this request once it has calculated.
    asks_for_calculation: bool,
    counts_from_1904: bool,
}

/// One sheet, of any kind.
#[derive(Debug)]
pub(crate) struct SheetEntry {
    pub(crate) name: String,
    pub(crate) relation: String,
    is_hidden: bool,
}

pub(super) fn read(archive: &mut Archive, part: &str) -> Result<Vec<Sheet>, Error> {
    let index = Index::read(archive, part)?;
    let relations = Relations::of(archive, part)?;
    let mut package = Repacked::new();
    let (mut styles, mut struck_strings) = (Styles::default(), HashSet::new());
    if let Some(part) = relations.shared("styles", part, archive) {
        take_over(archive, &part, &mut package, "xl/styles.xml", |part, _| {
            styles::read(part, &mut styles)
        })?;
    }
    if let Some(part) = relations.shared("sharedStrings", part, archive) {
        take_over(archive, &part, &mut package, "xl/sharedStrings.xml", |part, signs| {
            if signs.needs_scan {
                struck_strings = scan::struck_strings(part)?;
            }
            Ok(())
        })?;
    }
    let (mut worksheets, mut remarks, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let mut remark_count = 0;
    for entry in &index.sheets {
        let Some(part) = relations.worksheet(&entry.relation, &mut seen)? else { continue };
        let name = format!("xl/{}.xml", worksheets.len());
        take_over(archive, part, &mut package, &name, |part, signs| {
            let mut found = Remarks::default();
            if signs.needs_scan || !struck_strings.is_empty() {
                found = scan::sheet(part, &struck_strings, !index.asks_for_calculation)?;
            }
            found.merges = signs.merges;
            remark_count += found.count();
            remarks.push(found);
            limits::CELLS.check(remark_count)
        })?;
        worksheets.push(entry);
    }
    list(&worksheets, index.counts_from_1904, &mut package)?;

    let mut workbook = Xlsx::new(package.finish()?).map_err(damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    values::sheets(&listed, |position, name, sheet| {
        let mut remarks = remarks.get_mut(position).map(std::mem::take).unwrap_or_default();
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            if !matches!(cell.get_value(), DataRef::Empty) {
                values::put(sheet, cell.get_position(), cell.get_value())?;
                styles.remark_on(cell.get_position(), style, &mut remarks)?;
            }
        }
        Ok(remarks)
    })
}

/// Puts a part into the package under a new name, and lets `scan` see what calamine will see.
fn take_over(
    archive: &mut Archive,
    part: &str,
    package: &mut Repacked,
    name: &str,
    scan: impl FnOnce(&mut dyn BufRead, skim::Signs) -> Result<(), Error>,
) -> Result<(), Error> {
    let signs = skim::part(&mut archive.part(part)?)?;
    if signs.has_alternatives {
        let chosen = alternatives::chosen(&mut archive.part(part)?)?;
        package.add(name, &chosen)?;
        return scan(&mut &*chosen, skim::part(&mut &*chosen)?);
    }
    package.copy(name, archive, part)?;
    scan(&mut archive.part(part)?, signs)
}

/// Adds the parts that lead calamine to the worksheets.
fn list(
    sheets: &[&SheetEntry],
    counts_from_1904: bool,
    package: &mut Repacked,
) -> Result<(), Error> {
    let entries = sheets.iter().enumerate().map(|(id, entry)| {
        let state = if entry.is_hidden { "hidden" } else { "visible" };
        format!(r#"<sheet name="{}" state="{state}" r:id="{id}"/>"#, escape(&entry.name))
    });
    let workbook = format!(
        r#"<workbook><workbookPr date1904="{counts_from_1904}"/>{}</workbook>"#,
        entries.collect::<String>()
    );
    package.add("xl/workbook.xml", workbook.as_bytes())?;
    let parts = (0..sheets.len()).map(|id| ("worksheet", format!("{id}.xml")));
    package.add("xl/_rels/workbook.xml.rels", &relations_xml(parts))?;
    let main = std::iter::once(("officeDocument", "xl/workbook.xml".to_owned()));
    package.add("_rels/.rels", &relations_xml(main))
}

impl Index {
    pub(crate) fn read(archive: &mut Archive, part: &str) -> Result<Self, Error> {
        let mut index = Self::default();
        let chosen = alternatives::chosen(&mut archive.part(part)?)?;
        xml::walk(&mut &*chosen, &mut |node| {
            match node {
                XmlEvent::Open("sheet", tag) => index.sheets.push(SheetEntry {
                    name: tag.get("name").unwrap_or_default().into_owned(),
                    relation: tag.get("id").unwrap_or_default().into_owned(),
                    is_hidden: tag.get("state").is_some_and(|state| state != "visible"),
                }),
                XmlEvent::Open("calcPr", tag) => {
                    index.asks_for_calculation = tag.flag("fullCalcOnLoad") == Some(true);
                }
                XmlEvent::Open("workbookPr", tag) => {
                    index.counts_from_1904 |= tag.flag("date1904") == Some(true);
                }
                _ => {}
            }
            limits::SHEETS.check(index.sheets.len() as u64)
        })?;
        Ok(index)
    }
}

/// The row and column of `C7` or `$C$7`, from 0.
pub(crate) fn address(text: &str) -> Option<(u32, u32)> {
    let (mut row, mut column, mut rest) = (0, 0, text.as_bytes());
    while let [byte, after @ ..] = rest {
        match byte {
            b'A'..=b'Z' | b'a'..=b'z' if row == 0 => column = column * 26 + (*byte & 31) as u32,
            b'0'..=b'9' => row = row * 10 + (*byte - b'0') as u32,
            b'$' => {}
            _ => return None,
        }
        if row > ROWS || column > COLUMNS {
            return None;
        }
        rest = after;
    }
    (row > 0 && column > 0).then(|| (row - 1, column - 1))
}
