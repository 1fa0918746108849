//! xls: the records of Excel 5 to 2003 in a compound file. Names follow the specification, MS-XLS.

mod cells;
mod record;

use std::io::{Cursor, Read};

use record::{Record, Strings};

use super::binary::Bytes;
use super::excel::Shared;
use super::number::Format;
use super::{damaged, locked};
use crate::model::Error;
use crate::sheet::builder::SheetBuilder;
use crate::sheet::limits::{self, Usage};
use crate::sheet::{Sheet, foreign};

const EOF: u16 = 0x0a;
const DATE_1904: u16 = 0x22;
const FILE_PASS: u16 = 0x2f;
const FONT: u16 = 0x31;
const CODE_PAGE: u16 = 0x42;
const BOUND_SHEET: u16 = 0x85;
const XF: u16 = 0xe0;
const SST: u16 = 0xfc;
const RECALC_ID: u16 = 0x1c1;
const FORMAT: u16 = 0x41e;
const BOF: u16 = 0x809;
const BIFF8: u16 = 0x600;

/// What the records before the first sheet say.
struct Globals {
    shared: Shared,
    strings: Strings,
    /// Each worksheet's name, offset in the stream, and whether it is hidden.
    sheets: Vec<(String, usize, bool)>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let stream = workbook_stream(bytes)?;
    let globals = Globals::read(Bytes(&stream))?;
    let (mut sheets, mut usage) = (Vec::new(), Usage::default());
    let mut unread = stream.len();
    for (name, offset, hidden) in &globals.sheets {
        let mut sheet = SheetBuilder::new(Some(name.clone()), usage);
        if *hidden {
            sheet.hide();
        }
        let mut records = *Bytes(&stream).skip(*offset)?;
        globals.read_sheet(&mut records, &mut sheet)?;
        let length = stream.len() - offset - records.0.len();
        unread = unread.checked_sub(length).ok_or_else(|| damaged("sheets overlap"))?;
        sheets.push(sheet.finish(&mut usage)?);
    }
    Ok(sheets)
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name)) else {
        return Err(if file.exists("EncryptedPackage") {
            locked()
        } else if file.exists("WordDocument") {
            foreign("a Word document")
        } else {
            foreign("an Office file with no workbook")
        });
    };
    let mut stream = Vec::new();
    let source = file.open_stream(name).map_err(damaged)?;
    source.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

/// Visits the records up to the end of the globals or of a sheet, but not those of a chart in it.
fn each_record(
    stream: &mut Bytes,
    mut visit: impl FnMut(&mut Record) -> Result<(), Error>,
) -> Result<(), Error> {
    if !stream.0.starts_with(&BOF.to_le_bytes()) {
        return Err(damaged("a sheet has no beginning"));
    }
    let mut depth = 0usize;
    loop {
        let mut record = Record::take(stream)?;
        depth += usize::from(record.kind == BOF);
        if depth == 1 {
            visit(&mut record)?;
        }
        depth -= usize::from(record.kind == EOF);
        if depth == 0 {
            return Ok(());
        }
    }
}

impl Globals {
    fn read(mut stream: Bytes) -> Result<Self, Error> {
        let mut globals =
            Self { shared: Shared::default(), strings: Strings::Unicode, sheets: Vec::new() };
        each_record(&mut stream, |record| globals.visit(record))?;
        Ok(globals)
    }

    fn visit(&mut self, record: &mut Record) -> Result<(), Error> {
        let (shared, data) = (&mut self.shared, &mut record.data);
        let is_unicode = self.strings == Strings::Unicode;
        match record.kind {
            // A program that calculates says so further on, with `RECALC_ID`.
            BOF if data.u16()? == BIFF8 => shared.never_calculated = true,
            BOF => self.strings = Strings::CodePage(1252),
            RECALC_ID => shared.never_calculated = false,
            CODE_PAGE if !is_unicode => self.strings = Strings::CodePage(data.u16()?),
            FILE_PASS => return Err(locked()),
            DATE_1904 => shared.from_1904 = data.u16()? == 1,
            FONT => {
                // No font has the number 4.
                shared.fonts.extend((shared.fonts.len() == 4).then_some(false));
                shared.fonts.push(data.font_is_struck()?);
            }
            FORMAT => {
                let id = data.u16()?;
                let length = if is_unicode { data.u16()? } else { data.u8()?.into() };
                let (code, _) = record.string(length, self.strings)?;
                shared.formats.insert(id.into(), Format::parse(&code));
            }
            XF => shared.add_style(data.u16()?.into(), data.u16()?.into())?,
            BOUND_SHEET => {
                let (offset, [state, kind, length]) = (data.u32()?, data.array()?);
                let (name, _) = record.string(length.into(), self.strings)?;
                self.sheets.extend((kind == 0).then_some((name, offset as usize, state & 3 != 0)));
                limits::SHEETS.check(self.sheets.len() as u64)?;
            }
            SST => {
                let mut left = data.skip(4)?.u32()?;
                while left > 0 && record.has_more()? {
                    let length = record.u16()?;
                    let (text, runs) = record.string(length, self.strings)?;
                    shared.add_string(&text, shared.strike_of(&text, &runs))?;
                    left -= 1;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
