//! xlsx and xlsm. calamine streams the cells, so a stray one far away costs nothing.
//!
//! A skim over the tags of each part guards its size, takes its merges, and tells whether it can have anything that
//! calamine leaves out. Only then is it parsed for that.

mod scan;
mod skim;

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::archive::Archive;
use super::package::Relations;
use super::remarks::Remarks;
use super::styles::Styles;
use super::xml::{self, Node};
use super::{COLUMNS, ROWS, damaged, values};
use crate::model::Error;
use crate::sheet::builder::SheetBuilder;
use crate::sheet::{Sheet, limits};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// What the workbook's own part says, and calamine does not pass on.
#[derive(Debug, Default)]
pub(crate) struct Index {
    pub(crate) sheets: Vec<Entry>,
    /// A spreadsheet drops this request once it has calculated.
    asks_for_calculation: bool,
}

/// One sheet, of any kind.
#[derive(Debug)]
pub(crate) struct Entry {
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only annotation needs it"))]
    pub(crate) name: String,
    pub(crate) relation: String,
}

pub(super) fn read(archive: &mut Archive, part: &str) -> Result<Vec<Sheet>, Error> {
    let index = Index::read(archive, part)?;
    let relations = Relations::of(archive, part)?;
    // calamine looks for these two beside the workbook's part, whatever that refers to.
    let beside = |name: &str| format!("{}{name}", part.trim_end_matches(|c| c != '/'));
    skim::part(archive, &beside("styles.xml"))?;
    let strings = beside("sharedStrings.xml");
    let struck_strings = if skim::part(archive, &strings)?.needs_scan {
        scan::struck_strings(&mut archive.part(&strings)?)?
    } else {
        HashSet::new()
    };

    let mut workbook = Workbook::new(Cursor::new(archive.whole())).map_err(damaged)?;
    let (mut styles, mut seen) = (None, HashSet::new());
    let listed = workbook.sheets_metadata().to_vec();
    values::sheets(&listed, |position, name, sheet| {
        let entry = index.sheets.get(position).ok_or_else(|| damaged("a sheet has no part"))?;
        let part = relations.sheet(&entry.relation, &mut seen)?;
        let signs = skim::part(archive, part)?;
        let mut remarks = Remarks::default();
        if signs.needs_scan || !struck_strings.is_empty() {
            remarks = scan::sheet(
                &mut archive.part(part)?,
                &struck_strings,
                !index.asks_for_calculation,
            )?;
        }
        remarks.append(read_cells(&mut workbook, name, &mut styles, sheet)?);
        remarks.merges = signs.merges;
        Ok(remarks)
    })
}

/// Gives the remarks that come from the cells' styles. Those are the same for every sheet.
fn read_cells(
    workbook: &mut Workbook,
    name: &str,
    styles: &mut Option<Styles>,
    sheet: &mut SheetBuilder,
) -> Result<Remarks, Error> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let styles = styles.get_or_insert_with(|| Styles::of_xlsx(cells.styles()));
    let mut remarks = Remarks::default();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        if !matches!(cell.get_value(), DataRef::Empty) {
            values::put(sheet, cell.get_position(), cell.get_value())?;
            styles.remark_on(cell.get_position(), style, &mut remarks)?;
        }
    }
    Ok(remarks)
}

impl Index {
    pub(crate) fn read(archive: &mut Archive, part: &str) -> Result<Self, Error> {
        let mut index = Self::default();
        xml::walk(&mut archive.part(part)?, &mut |node| {
            match node {
                Node::Open("sheet", tag) => index.sheets.push(Entry {
                    name: tag.get("name").unwrap_or_default().into_owned(),
                    relation: tag.get("id").unwrap_or_default().into_owned(),
                }),
                Node::Open("calcPr", tag) => {
                    index.asks_for_calculation = tag.flag("fullCalcOnLoad") == Some(true);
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
