//! xlsb: the parts of an xlsx file, as records. Names follow the specification, MS-XLSB.

use super::archive::Archive;
use super::binary::Bytes;
use super::excel::{At, Shared, Strike, Value};
use super::number::Format;
use super::package::Relations;
use crate::model::Error;
use crate::sheet::Sheet;
use crate::sheet::builder::{Area, SheetBuilder};
use crate::sheet::limits::{self, Usage};

const ROW_HDR: u32 = 0;
const CELL_BLANK: u32 = 1;
const CELL_RK: u32 = 2;
const CELL_ERROR: u32 = 3;
const CELL_BOOL: u32 = 4;
const CELL_REAL: u32 = 5;
const CELL_ST: u32 = 6;
const CELL_ISST: u32 = 7;
const FMLA_STRING: u32 = 8;
const FMLA_NUM: u32 = 9;
const FMLA_BOOL: u32 = 10;
const FMLA_ERROR: u32 = 11;
/// From here come `CELL_BLANK` to `CELL_ISST` again, for the next column and without its number.
const SHORT_BLANK: u32 = 12;
const SHORT_ISST: u32 = 18;
const SST_ITEM: u32 = 19;
const FONT: u32 = 43;
const FMT: u32 = 44;
const XF: u32 = 47;
const COL_INFO: u32 = 60;
const CELL_RSTRING: u32 = 62;
const END_SHEET: u32 = 130;
const WB_PROP: u32 = 153;
const BUNDLE_SH: u32 = 156;
const CALC_PROP: u32 = 157;
const MERGE_CELL: u32 = 176;
const BEGIN_CELL_XFS: u32 = 617;
const END_CELL_XFS: u32 = 618;

pub(super) fn read(archive: &mut Archive, part: &str) -> Result<Vec<Sheet>, Error> {
    let relations = Relations::of(archive, part)?;
    let mut shared = Shared::default();
    let mut entries = Vec::new();
    each_record(&archive.bytes(part)?, |kind, mut data| {
        match kind {
            WB_PROP => shared.from_1904 = data.u8()? & 1 != 0,
            CALC_PROP => shared.never_calculated = data.skip(24)?.u8()? & 1 != 0,
            BUNDLE_SH => {
                let hidden = data.u32()? != 0;
                entries.push((hidden, string(data.skip(4)?)?, string(&mut data)?));
            }
            _ => {}
        }
        limits::SHEETS.check(entries.len() as u64)
    })?;
    for kind in ["styles", "sharedStrings"] {
        if let Some(part) = relations.find(kind).filter(|part| archive.has(part)) {
            read_shared(&archive.bytes(part)?, &mut shared)?;
        }
    }
    let (mut sheets, mut usage) = (Vec::new(), Usage::default());
    for (hidden, relation, name) in entries {
        // A module of macros has an entry, but no part.
        let part = if relation.is_empty() { None } else { relations.worksheet(&relation)? };
        let Some(part) = part else { continue };
        let mut sheet = SheetBuilder::new(Some(name), usage);
        if hidden {
            sheet.hide();
        }
        read_sheet(&archive.bytes(part)?, &shared, &mut sheet)?;
        sheets.push(sheet.finish(&mut usage)?);
    }
    Ok(sheets)
}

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
    let chars = char::decode_utf16(data.utf16(units as usize)?);
    Ok(chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn rich_string(data: &mut Bytes, shared: &Shared) -> Result<(String, Strike), Error> {
    let has_runs = data.u8()? & 1 != 0;
    let text = string(data)?;
    let mut runs = Vec::new();
    for _ in 0..if has_runs { data.u32()? } else { 0 } {
        runs.push((data.u16()?.into(), data.u16()?.into()));
    }
    let strike = shared.strike_of(&text, &runs);
    Ok((text, strike))
}

/// Reads the part with the styles, or that with the strings.
fn read_shared(part: &[u8], shared: &mut Shared) -> Result<(), Error> {
    let mut in_cell_styles = false;
    each_record(part, |kind, mut data| {
        match kind {
            FONT => shared.fonts.push(data.font_is_struck()?),
            FMT => {
                shared.formats.insert(data.u16()?.into(), Format::parse(&string(&mut data)?));
            }
            BEGIN_CELL_XFS | END_CELL_XFS => in_cell_styles = kind == BEGIN_CELL_XFS,
            XF if in_cell_styles => {
                let format = data.skip(2)?.u16()?;
                shared.add_style(data.u16()?.into(), format.into())?;
            }
            SST_ITEM => {
                let (text, strike) = rich_string(&mut data, shared)?;
                shared.add_string(&text, strike)?;
            }
            _ => {}
        }
        Ok(())
    })
}

fn read_sheet(part: &[u8], shared: &Shared, sheet: &mut SheetBuilder) -> Result<(), Error> {
    let range = |data: &mut Bytes| Ok::<_, Error>(data.u32()?..data.u32()?.saturating_add(1));
    let (mut row, mut next_column, mut is_whole) = (0, 0u32, false);
    each_record(part, |kind, mut data| {
        match kind {
            ROW_HDR => {
                (row, next_column) = (data.u32()?, 0);
                if data.skip(7)?.u8()? & 0x10 != 0 {
                    sheet.hide_rows(row..row.saturating_add(1));
                }
            }
            COL_INFO => {
                let (columns, width) = (range(&mut data)?, data.u32()?);
                if data.skip(4)?.u8()? & 1 != 0 || width == 0 {
                    sheet.hide_columns(columns);
                }
            }
            MERGE_CELL => {
                sheet.merge(Area { rows: range(&mut data)?, columns: range(&mut data)? })?
            }
            CELL_BLANK..=SHORT_ISST | CELL_RSTRING => {
                let (kind, column) = match kind {
                    SHORT_BLANK..=SHORT_ISST => (kind - SHORT_BLANK + CELL_BLANK, next_column),
                    _ => (kind, data.u32()?),
                };
                next_column = column.saturating_add(1);
                let at = At { row, column, style: data.u32()? & 0x00ff_ffff };
                read_cell(kind, data, at, shared, sheet)?;
            }
            END_SHEET => is_whole = true,
            _ => {}
        }
        Ok(())
    })?;
    if is_whole { Ok(()) } else { Err(super::damaged("a sheet ends too early")) }
}

fn read_cell(
    kind: u32,
    mut data: Bytes,
    at: At,
    shared: &Shared,
    sheet: &mut SheetBuilder,
) -> Result<(), Error> {
    let text;
    let value = match kind {
        CELL_RK => Value::Number(data.packed_number()?),
        CELL_REAL | FMLA_NUM => Value::Number(data.f64()?),
        CELL_ERROR | FMLA_ERROR => Value::error(data.u8()?),
        CELL_BOOL | FMLA_BOOL => Value::Bool(data.u8()? != 0),
        CELL_ISST => Value::Shared(data.u32()?),
        CELL_ST | FMLA_STRING => {
            text = (string(&mut data)?, Strike::AsCell);
            Value::Text(&text.0, text.1)
        }
        CELL_RSTRING => {
            text = rich_string(&mut data, shared)?;
            Value::Text(&text.0, text.1)
        }
        _ => return Ok(()),
    };
    let is_formula = (FMLA_STRING..=FMLA_ERROR).contains(&kind);
    shared.put(sheet, at, if is_formula { shared.result(value) } else { value })
}
