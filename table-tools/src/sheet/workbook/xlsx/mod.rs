//! xlsx and xlsm: SpreadsheetML, transitional or strict.

mod cells;
mod rich;

use super::archive::Archive;
use super::excel::{COLUMNS, ROWS, Shared};
use super::number::Format;
use super::package::Relations;
use super::xml::{self, Node};
use crate::model::Error;
use crate::sheet::Sheet;
use crate::sheet::builder::SheetBuilder;
use crate::sheet::limits::{self, Usage};

/// What the workbook's own part says.
#[derive(Debug, Default)]
pub(crate) struct Index {
    pub(crate) sheets: Vec<Entry>,
    from_1904: bool,
    /// A spreadsheet drops this request once it has calculated.
    asks_for_calculation: bool,
}

/// One sheet, of any kind.
#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) relation: String,
    hidden: bool,
}

pub(super) fn read(archive: &mut Archive, part: &str) -> Result<Vec<Sheet>, Error> {
    let index = Index::read(archive, part)?;
    let relations = Relations::of(archive, part)?;
    let mut shared = Shared::default();
    shared.from_1904 = index.from_1904;
    shared.never_calculated = index.asks_for_calculation;
    if let Some(part) = relations.find("styles").filter(|part| archive.has(part)) {
        read_styles(archive, part, &mut shared)?;
    }
    if let Some(part) = relations.find("sharedStrings").filter(|part| archive.has(part)) {
        read_strings(archive, part, &mut shared)?;
    }
    let (mut sheets, mut usage) = (Vec::new(), Usage::default());
    for entry in index.sheets {
        let Some(part) = relations.worksheet(&entry.relation)? else { continue };
        let mut sheet = SheetBuilder::new(Some(entry.name), usage);
        if entry.hidden {
            sheet.hide();
        }
        cells::read(&mut archive.part(part)?, &shared, &mut sheet)?;
        sheets.push(sheet.finish(&mut usage)?);
    }
    Ok(sheets)
}

impl Index {
    pub(crate) fn read(archive: &mut Archive, part: &str) -> Result<Self, Error> {
        let mut index = Self::default();
        xml::walk(&mut archive.part(part)?, &mut |node| {
            match node {
                Node::Open("sheet", tag) => index.sheets.push(Entry {
                    name: rich::unescaped(&tag.get("name").unwrap_or_default()).into_owned(),
                    relation: tag.get("id").unwrap_or_default().into_owned(),
                    hidden: tag.get("state").is_some_and(|state| state != "visible"),
                }),
                Node::Open("workbookPr", tag) => {
                    index.from_1904 |= tag.flag("date1904") == Some(true)
                }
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

fn read_styles(archive: &mut Archive, part: &str, shared: &mut Shared) -> Result<(), Error> {
    // The same elements stand in other lists too, for named styles and conditional formats.
    const LISTS: [&str; 3] = ["numFmts", "fonts", "cellXfs"];
    let mut list = None;
    xml::walk(&mut archive.part(part)?, &mut |node| {
        match (list, node) {
            (None, Node::Open(name, _)) => list = LISTS.into_iter().find(|list| *list == name),
            (Some(open), Node::Close(name)) if open == name => list = None,
            (Some("numFmts"), Node::Open("numFmt", tag)) => {
                let format = Format::parse(&tag.get("formatCode").unwrap_or_default());
                shared.formats.extend(tag.parse::<u16>("numFmtId").map(|id| (id.into(), format)));
            }
            (Some("fonts"), Node::Open("font", _)) => shared.fonts.push(false),
            (Some("fonts"), Node::Open("strike", tag)) => {
                if let Some(struck) = shared.fonts.last_mut() {
                    *struck = tag.flag("val").unwrap_or(true);
                }
            }
            (Some("cellXfs"), Node::Open("xf", tag)) => {
                let font = tag.parse("fontId").unwrap_or(0);
                shared.add_style(font, tag.parse("numFmtId").unwrap_or(0))?;
            }
            _ => {}
        }
        Ok(())
    })
}

fn read_strings(archive: &mut Archive, part: &str, shared: &mut Shared) -> Result<(), Error> {
    let mut string = rich::RichText::default();
    xml::walk(&mut archive.part(part)?, &mut |node| match node {
        Node::Close("si") => {
            shared.add_string(&string.text(), string.strike)?;
            string.clear();
            Ok(())
        }
        node => string.visit(node),
    })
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
