//! One worksheet of an xls file.

use super::record::{Record, Strings};
use super::{Globals, each_record};
use crate::model::Error;
use crate::sheet::builder::{Area, SheetBuilder};
use crate::sheet::workbook::binary::Bytes;
use crate::sheet::workbook::excel::{At, Strike, Value};

const FORMULA: u16 = 0x06;
const COL_INFO: u16 = 0x7d;
const MUL_RK: u16 = 0xbd;
const RSTRING: u16 = 0xd6;
const MERGE_CELLS: u16 = 0xe5;
const LABEL_SST: u16 = 0xfd;
const NUMBER: u16 = 0x203;
const LABEL: u16 = 0x204;
const BOOL_ERR: u16 = 0x205;
const STRING: u16 = 0x207;
const ROW: u16 = 0x208;
const RK: u16 = 0x27e;
const PTG_STR: u8 = 0x17;
const PTG_REF: u8 = 0x24;
const PTG_REF_VALUE: u8 = 0x44;

impl Globals {
    pub(super) fn read_sheet(
        &self,
        stream: &mut Bytes,
        sheet: &mut SheetBuilder,
    ) -> Result<(), Error> {
        let range =
            |data: &mut Bytes| Ok::<_, Error>(data.u16()?.into()..u32::from(data.u16()?) + 1);
        // A formula whose result is the text in the next `STRING` record.
        let mut waiting = None;
        each_record(stream, |record| {
            let data = &mut record.data;
            match record.kind {
                ROW => {
                    let row = u32::from(data.u16()?);
                    if data.skip(10)?.u8()? & 0x20 != 0 {
                        sheet.hide_rows(row..row + 1);
                    }
                }
                COL_INFO => {
                    let (columns, width) = (range(data)?, data.u16()?);
                    if data.skip(2)?.u8()? & 1 != 0 || width == 0 {
                        sheet.hide_columns(columns);
                    }
                }
                MERGE_CELLS => {
                    for _ in 0..data.u16()? {
                        sheet.merge(Area { rows: range(data)?, columns: range(data)? })?;
                    }
                }
                FORMULA => {
                    let at = place(data)?;
                    match formula_result(data.array()?) {
                        Some(value) => self.put_result(at, value, data, sheet)?,
                        None => waiting = Some(at),
                    }
                }
                STRING => {
                    let length = data.u16()?;
                    let (text, _) = record.string(length, self.strings)?;
                    let value = self.shared.result(Value::Text(&text, Strike::AsCell));
                    waiting.take().map_or(Ok(()), |at| self.shared.put(sheet, at, value))?;
                }
                NUMBER | RK | MUL_RK | BOOL_ERR | LABEL | RSTRING | LABEL_SST => {
                    self.read_cells(record, sheet)?;
                }
                _ => {}
            }
            Ok(())
        })
    }

    /// LibreOffice may save 0 as the result of a formula that gives a text.
    fn put_result(
        &self,
        at: At,
        mut value: Value,
        formula: &mut Bytes,
        sheet: &mut SheetBuilder,
    ) -> Result<(), Error> {
        if matches!(value, Value::Number(0.0)) && self.strings == Strings::Unicode {
            let length = formula.skip(6)?.u16()?;
            match *formula.take(length.into())? {
                [PTG_REF | PTG_REF_VALUE, low, high, column, _] => {
                    let source = (u16::from_le_bytes([low, high]).into(), column.into());
                    sheet.doubt_zero((at.row, at.column), source)?;
                }
                [PTG_STR, count, wide, ref text @ ..]
                    if text.len() == usize::from(count) << (wide & 1) =>
                {
                    value = Value::UNCALCULATED;
                }
                _ => {}
            }
        }
        self.shared.put(sheet, at, self.shared.result(value))
    }

    fn read_cells(&self, record: &mut Record, sheet: &mut SheetBuilder) -> Result<(), Error> {
        let data = &mut record.data;
        let mut at = place(data)?;
        let mut put = |at, value| self.shared.put(sheet, at, value);
        match record.kind {
            NUMBER => put(at, Value::Number(data.f64()?)),
            LABEL_SST => put(at, Value::Shared(data.u32()?)),
            BOOL_ERR => match data.array()? {
                [bit, 0] => put(at, Value::Bool(bit != 0)),
                [code, _] => put(at, Value::error(code)),
            },
            RK | MUL_RK => loop {
                put(at, Value::Number(data.packed_number()?))?;
                if data.0.len() < 6 {
                    return Ok(());
                }
                at = At { column: at.column + 1, style: data.u16()?.into(), ..at };
            },
            _ => {
                let length = data.u16()?;
                let (text, mut runs) = record.string(length, self.strings)?;
                if record.kind == RSTRING {
                    let count = match self.strings {
                        Strings::Unicode => record.u16()?,
                        Strings::CodePage(_) => record.data.u8()?.into(),
                    };
                    runs = record.runs(count, self.strings)?;
                }
                self.shared.put(sheet, at, Value::Text(&text, self.shared.strike_of(&text, &runs)))
            }
        }
    }
}

fn place(data: &mut Bytes) -> Result<At, Error> {
    Ok(At { row: data.u16()?.into(), column: data.u16()?.into(), style: data.u16()?.into() })
}

/// `None` for a text, which follows in a record of its own.
fn formula_result(result: [u8; 8]) -> Option<Value<'static>> {
    match result {
        [0, .., 0xff, 0xff] => None,
        [1, _, bit, .., 0xff, 0xff] => Some(Value::Bool(bit != 0)),
        [2, _, code, .., 0xff, 0xff] => Some(Value::error(code)),
        [.., 0xff, 0xff] => Some(Value::Text("", Strike::AsCell)),
        number => Some(Value::Number(f64::from_le_bytes(number))),
    }
}
