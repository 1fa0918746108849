//! One sheet of an xls file: its size, what is hidden, and the remarks on its cells.

use super::Globals;
use super::record::{Record, each_record};
use crate::model::Error;
use crate::sheet::builder::Area;
use crate::sheet::limits;
use crate::sheet::workbook::binary::Bytes;
use crate::sheet::workbook::remarks::{At, CachedFormula, Remark, Remarks};
use crate::sheet::workbook::values::Extent;

const FORMULA: u16 = 0x06;
const COL_INFO: u16 = 0x7d;
const MUL_RK: u16 = 0xbd;
const RSTRING: u16 = 0xd6;
const LABEL_SST: u16 = 0xfd;
const NUMBER: u16 = 0x203;
const LABEL: u16 = 0x204;
const BOOL_ERR: u16 = 0x205;
const ROW: u16 = 0x208;
const RK: u16 = 0x27e;
const PTG_STR: u8 = 0x17;
const PTG_REF: u8 = 0x24;
const PTG_REF_VALUE: u8 = 0x44;

/// What calamine will hold for the sheets so far. It copies a shared string into every cell.
#[derive(Debug, Default)]
pub(super) struct Totals {
    cells: u64,
    text: u64,
}

struct RecordScan<'a> {
    globals: &'a Globals,
    totals: &'a mut Totals,
    extent: Extent,
    remarks: Remarks,
}

pub(super) fn sheet(
    stream: &mut Bytes,
    globals: &Globals,
    totals: &mut Totals,
) -> Result<Remarks, Error> {
    let mut scan =
        RecordScan { globals, totals, extent: Extent::default(), remarks: Remarks::default() };
    each_record(stream, |record| scan.visit(record))?;
    scan.totals.cells += scan.extent.cells();
    Ok(scan.remarks)
}

impl RecordScan<'_> {
    fn visit(&mut self, record: &mut Record) -> Result<(), Error> {
        let data = &mut record.data;
        match record.kind {
            ROW => {
                let row = u32::from(data.u16()?);
                self.remarks
                    .hidden_rows
                    .extend((data.skip(10)?.u8()? & 0x20 != 0).then(|| row..row + 1));
            }
            COL_INFO => {
                let (columns, width) =
                    (data.u16()?.into()..u32::from(data.u16()?) + 1, data.u16()?);
                self.remarks
                    .hidden_columns
                    .extend((data.skip(2)?.u8()? & 1 != 0 || width == 0).then_some(columns));
            }
            MUL_RK => {
                let (row, first) = (data.u16()?.into(), u32::from(data.u16()?));
                for column in first..first + data.0.len() as u32 / 6 {
                    self.cell((row, column), data.u16()?)?;
                    data.skip(4)?;
                }
            }
            NUMBER | RK | BOOL_ERR | LABEL | RSTRING | LABEL_SST | FORMULA => {
                let at = (data.u16()?.into(), data.u16()?.into());
                self.cell(at, data.u16()?)?;
                if let Some(remark) = self.content(record)? {
                    self.remarks.add(at, remark)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn cell(&mut self, (row, column): At, style: u16) -> Result<(), Error> {
        self.extent.include(
            &Area { rows: row..row + 1, columns: column..column + 1 },
            self.totals.cells,
        )?;
        self.globals.styles.remark_on((row, column), style.into(), &mut self.remarks)
    }

    fn content(&mut self, record: &mut Record) -> Result<Option<Remark>, Error> {
        let Globals { styles, strings, is_biff8, .. } = self.globals;
        let struck = match record.kind {
            FORMULA if *is_biff8 => {
                return Ok(Some(Remark::Formula(self.formula(&mut record.data)?)));
            }
            LABEL_SST => {
                let text = strings.get(record.data.u32()? as usize);
                self.totals.text += text.map_or(0, |text| text.length.into());
                limits::TEXT.check(self.totals.text)?;
                text.is_some_and(|text| text.struck)
            }
            RSTRING if *is_biff8 => {
                let (text, runs) = (record.text(styles)?, record.u16()?);
                record.runs(runs, text.length, styles)?
            }
            RSTRING => {
                let length = record.data.u16()?;
                let runs = record.data.skip(length.into())?.skip(1)?.0.as_chunks().0;
                runs.iter().any(|&[_, font]| styles.strikes(font))
            }
            _ => false,
        };
        Ok(struck.then_some(Remark::Struck))
    }

    /// LibreOffice may save 0 as the result of a formula that gives a text.
    fn formula(&self, data: &mut Bytes) -> Result<CachedFormula, Error> {
        let calculated = self.globals.names_its_calculator;
        let mut formula = CachedFormula {
            trust_blank: calculated,
            trust_zero: calculated,
            ..CachedFormula::default()
        };
        let length = data.skip(14)?.u16()?;
        match *data.take(length.into())? {
            [PTG_REF | PTG_REF_VALUE, low, high, column, _] => {
                formula.source = Some((u16::from_le_bytes([low, high]).into(), column.into()));
            }
            [PTG_STR, count, wide, ref text @ ..]
                if text.len() == usize::from(count) << (wide & 1) =>
            {
                formula.trust_zero = false;
            }
            _ => {}
        }
        Ok(formula)
    }
}
