//! xls: records in a compound file. Names follow the specification, MS-XLS.

mod record;
mod scan;

use std::io::{Cursor, Read};

use calamine::{Reader, Xls, XlsOptions};
use record::{BOF, Record, XlsString, each_record};

use super::binary::Bytes;
use super::number::NumberFormat;
use super::remarks::Remarks;
use super::styles::Styles;
use super::{damaged, locked, values};
use crate::model::Error;
use crate::sheet::{Sheet, foreign, limits};

const FILE_PASS: u16 = 0x2f;
const FONT: u16 = 0x31;
const BOUND_SHEET: u16 = 0x85;
const XF: u16 = 0xe0;
const SST: u16 = 0xfc;
const RECALC_ID: u16 = 0x1c1;
const FORMAT: u16 = 0x41e;
const BIFF8: u16 = 0x600;

/// What the records before the first sheet say.
#[derive(Debug, Default)]
struct Globals {
    /// Excel 97 or later.
    is_biff8: bool,
    /// A program that calculates leaves its version.
    names_its_calculator: bool,
    styles: Styles,
    strings: Vec<XlsString>,
    /// Where each sheet begins in the stream.
    offsets: Vec<usize>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let mut remarks = scan(&workbook_stream(bytes)?)?;
    let mut options = XlsOptions::default();
    // It counts the rectangle of the formulas besides that of the values.
    options.max_cells = 2 * limits::RECTANGLE.most as usize;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    values::sheets(&listed, |position, name, sheet| {
        values::put_all(sheet, &workbook.worksheet_range(name).map_err(damaged)?)?;
        values::merge_all(sheet, &workbook.merge_cells_by_sheet_name(name).map_err(damaged)?)?;
        Ok(remarks.get_mut(position).map(std::mem::take).unwrap_or_default())
    })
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

fn scan(stream: &[u8]) -> Result<Vec<Remarks>, Error> {
    let mut globals = Globals::default();
    each_record(&mut Bytes(stream), |record| globals.visit(record))?;
    let (mut totals, mut unread) = (scan::Totals::default(), stream.len());
    let sheet = |&offset: &usize| {
        let mut records = *Bytes(stream).skip(offset)?;
        let remarks = scan::sheet(&mut records, &globals, &mut totals)?;
        let length = stream.len() - offset - records.0.len();
        unread = unread.checked_sub(length).ok_or_else(|| damaged("sheets overlap"))?;
        Ok(remarks)
    };
    globals.offsets.iter().map(sheet).collect()
}

impl Globals {
    fn visit(&mut self, record: &mut Record) -> Result<(), Error> {
        let (styles, data) = (&mut self.styles, &mut record.data);
        match record.kind {
            BOF => self.is_biff8 = data.u16()? == BIFF8,
            RECALC_ID => self.names_its_calculator = true,
            FILE_PASS => return Err(locked()),
            FONT => {
                // No font has the number 4.
                styles.fonts.extend((styles.fonts.len() == 4).then_some(false));
                styles.fonts.push(data.font_is_struck()?);
            }
            FORMAT => {
                let id = data.u16()?;
                let code = if self.is_biff8 {
                    data.u16().and_then(|length| Ok((length, data.u8()? & 1 != 0)))
                } else {
                    data.u8().map(|length| (length.into(), false))
                };
                // Some writers get this record wrong, and no spreadsheet minds.
                let code = code.and_then(|(length, wide)| data.text(length.into(), wide));
                styles
                    .formats
                    .insert(id.into(), code.ok().and_then(|code| NumberFormat::parse(&code)));
            }
            XF => styles.add(data.u16()?.into(), data.u16()?.into())?,
            BOUND_SHEET => {
                self.offsets.push(data.u32()? as usize);
                limits::SHEETS.check(self.offsets.len() as u64)?;
            }
            SST => {
                data.skip(8)?;
                while record.has_more()? {
                    self.strings.push(record.text(styles)?);
                    limits::CELLS.check(self.strings.len() as u64)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
