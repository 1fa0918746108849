//! xlsb: the parts of an xlsx file, as records. Names follow the specification, MS-XLSB.

use std::collections::HashSet;

use calamine::{Reader, Xlsb};

use super::archive::{Archive, Repacked};
use super::binary::Bytes;
use super::number::NumberFormat;
use super::package::{Relations, relations_xml};
use super::remarks::{At, CachedFormula, Remark, Remarks};
use super::styles::Styles;
use super::{check_address, damaged, values};
use crate::model::Error;
use crate::sheet::{CellKind, Sheet, limits};

const ROW_HDR: u32 = 0;
const CELL_BLANK: u32 = 1;
const CELL_ISST: u32 = 7;
const FMLA_STRING: u32 = 8;
const FMLA_NUM: u32 = 9;
/// From here come `CELL_BLANK` to `CELL_ISST` again, for the next column and without its number.
const SHORT_BLANK: u32 = 12;
const SHORT_ISST: u32 = 18;
const SST_ITEM: u32 = 19;
const FONT: u32 = 43;
const FMT: u32 = 44;
const XF: u32 = 47;
const COL_INFO: u32 = 60;
const CELL_RSTRING: u32 = 62;
const END_BOOK: u32 = 132;
const END_BUNDLE_SHS: u32 = 144;
const WB_PROP: u32 = 153;
const BUNDLE_SH: u32 = 156;
const CALC_PROP: u32 = 157;
const BEGIN_CELL_XFS: u32 = 617;
const END_CELL_XFS: u32 = 618;

/// What the parts other than the sheets say.
#[derive(Debug, Default)]
struct SharedParts {
    /// Each sheet's visibility, the reference to its part, and its name.
    sheets: Vec<(u32, String, String)>,
    counts_from_1904: bool,
    asks_for_calculation: bool,
    styles: Styles,
    in_cell_styles: bool,
    /// Whether each shared string is struck in part.
    strings: Vec<bool>,
}

/// calamine expects parts under their usual names, so it is given a package that is made here.
pub(super) fn read(archive: &mut Archive, part: &str) -> Result<Vec<Sheet>, Error> {
    let relations = Relations::of(archive, part)?;
    let (mut globals, mut package) = (SharedParts::default(), Repacked::new());
    each_record(&archive.bytes(part)?, |kind, data| globals.visit(kind, data))?;
    for kind in ["styles", "sharedStrings"] {
        if let Some(part) = relations.shared(kind, part, archive) {
            each_record(&archive.bytes(&part)?, |kind, data| globals.visit(kind, data))?;
            package.copy(&format!("xl/{kind}.bin"), archive, &part)?;
        }
    }
    let (mut parts, mut seen) = (Vec::new(), HashSet::new());
    let mut index = record(WB_PROP, &[globals.counts_from_1904.into()]);
    for (state, relation, name) in &globals.sheets {
        let Some(part) = relations.worksheet(relation, &mut seen)? else { continue };
        let id = parts.len().to_string();
        package.copy(&format!("xl/worksheets/{id}.bin"), archive, part)?;
        let entry = [&state.to_le_bytes()[..], &[0; 4], &wide(&id), &wide(name)].concat();
        index.extend(record(BUNDLE_SH, &entry));
        parts.push(part);
    }
    index.extend([END_BUNDLE_SHS, END_BOOK].into_iter().flat_map(|kind| record(kind, &[])));
    package.add("xl/workbook.bin", &index)?;
    let targets = (0..parts.len()).map(|id| ("worksheet", format!("worksheets/{id}.bin")));
    package.add("xl/_rels/workbook.bin.rels", &relations_xml(targets))?;

    let mut workbook = Xlsb::new(package.finish()?).map_err(damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    values::sheets(&listed, |position, name, sheet| {
        let remarks = globals.scan(&archive.bytes(parts[position])?)?;
        values::merge_all(sheet, &workbook.merge_cells_by_sheet_name(name).map_err(damaged)?)?;
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            values::put(sheet, cell.get_position(), cell.get_value())?;
        }
        Ok(remarks)
    })
}

/// A record as [`each_record`] reads it.
fn record(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for mut number in [kind, data.len() as u32] {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
    [&bytes, data].concat()
}

/// A text as [`string`] reads it.
fn wide(text: &str) -> Vec<u8> {
    let length = (text.encode_utf16().count() as u32).to_le_bytes();
    length.into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect()
}

/// Refuses a record that claims more bytes than there are, which calamine would allocate.
fn each_record(
    part: &[u8],
    mut visit: impl FnMut(u32, Bytes) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut rest = Bytes(part);
    while !rest.0.is_empty() {
        let (kind, size) = (varying(&mut rest)?, varying(&mut rest)?);
        visit(kind, Bytes(rest.take(size as usize)?))?;
    }
    Ok(())
}

/// Up to four bytes of seven bits each.
fn varying(data: &mut Bytes) -> Result<u32, Error> {
    let mut number = 0;
    for shift in [0, 7, 14, 21] {
        let byte = data.u8()?;
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
    }
    Ok(number)
}

fn string(data: &mut Bytes) -> Result<String, Error> {
    const NONE: u32 = u32::MAX;
    let units = Some(data.u32()?).filter(|&units| units != NONE).unwrap_or(0);
    limits::CELL_TEXT.check(units.into())?;
    data.text(units as usize, true)
}

impl SharedParts {
    fn visit(&mut self, kind: u32, mut data: Bytes) -> Result<(), Error> {
        match kind {
            CALC_PROP => self.asks_for_calculation = data.skip(24)?.u8()? & 1 != 0,
            WB_PROP => self.counts_from_1904 = data.u8()? & 1 != 0,
            BUNDLE_SH => {
                self.sheets.push((data.u32()?, string(data.skip(4)?)?, string(&mut data)?))
            }
            FONT => self.styles.fonts.push(data.font_is_struck()?),
            FMT => drop(
                self.styles
                    .formats
                    .insert(data.u16()?.into(), NumberFormat::parse(&string(&mut data)?)),
            ),
            BEGIN_CELL_XFS | END_CELL_XFS => self.in_cell_styles = kind == BEGIN_CELL_XFS,
            XF if self.in_cell_styles => {
                let format = data.skip(2)?.u16()?;
                self.styles.add(data.u16()?.into(), format.into())?;
            }
            SST_ITEM => self.strings.push(self.rich_string(&mut data)?.1),
            _ => {}
        }
        limits::SHEETS.check(self.sheets.len() as u64)?;
        limits::CELLS.check(self.strings.len() as u64)
    }

    /// The text, and whether any run of it is struck.
    fn rich_string(&self, data: &mut Bytes) -> Result<(String, bool), Error> {
        let has_runs = data.u8()? & 1 != 0;
        let (text, mut struck) = (string(data)?, false);
        for _ in 0..if has_runs { data.u32()? } else { 0 } {
            struck |= self.styles.strikes(data.skip(2)?.u16()?);
        }
        Ok((text, struck))
    }

    fn scan(&self, part: &[u8]) -> Result<Remarks, Error> {
        let (mut remarks, mut row, mut next_column) = (Remarks::default(), 0, 0);
        each_record(part, |kind, mut data| {
            match kind {
                ROW_HDR => {
                    (row, next_column) = (data.u32()?, 0);
                    check_address(row, 0)?;
                    remarks
                        .hidden_rows
                        .extend((data.skip(7)?.u8()? & 0x10 != 0).then(|| row..row + 1));
                }
                COL_INFO => {
                    let (columns, width) =
                        (data.u32()?..data.u32()?.saturating_add(1), data.u32()?);
                    remarks
                        .hidden_columns
                        .extend((data.skip(4)?.u8()? & 1 != 0 || width == 0).then_some(columns));
                }
                CELL_BLANK..=SHORT_ISST | CELL_RSTRING => {
                    let (kind, column) = match kind {
                        SHORT_BLANK..=SHORT_ISST => (kind - SHORT_BLANK + CELL_BLANK, next_column),
                        _ => (kind, data.u32()?),
                    };
                    check_address(row, column)?;
                    next_column = column + 1;
                    if kind != CELL_BLANK {
                        self.scan_cell(kind, data, (row, column), &mut remarks)?;
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(remarks)
    }

    fn scan_cell(
        &self,
        kind: u32,
        mut data: Bytes,
        at: At,
        remarks: &mut Remarks,
    ) -> Result<(), Error> {
        self.styles.remark_on(at, data.u32()? as usize & 0x00ff_ffff, remarks)?;
        match kind {
            CELL_ISST if self.strings.get(data.u32()? as usize) == Some(&true) => {
                remarks.add(at, Remark::Struck)
            }
            FMLA_STRING | FMLA_NUM if self.asks_for_calculation => {
                remarks.add(at, Remark::Formula(CachedFormula::default()))
            }
            // calamine passes over this kind of cell.
            CELL_RSTRING => {
                let (text, struck) = self.rich_string(&mut data)?;
                remarks.add(
                    at,
                    Remark::Shown(text, if struck { CellKind::Struck } else { CellKind::Text }),
                )
            }
            _ => Ok(()),
        }
    }
}
