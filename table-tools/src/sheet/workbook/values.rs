//! What calamine gives, put into a sheet.

use calamine::{Data, DataRef, Dimensions, ExcelDateTime, Range, SheetType, SheetVisible};

use super::remarks::Remarks;
use super::{check_address, damaged, number};
use crate::model::Error;
use crate::sheet::builder::{Area, SheetBuilder};
use crate::sheet::limits::{self, Usage};
use crate::sheet::{CellKind, Sheet};

/// Makes each worksheet of what `fill` puts into it and remarks on it. `fill` is also given the
/// sheet's position among sheets of all kinds, and its name.
pub(super) fn sheets(
    listed: &[calamine::Sheet],
    mut fill: impl FnMut(usize, &str, &mut SheetBuilder) -> Result<Remarks, Error>,
) -> Result<Vec<Sheet>, Error> {
    limits::SHEETS.check(listed.len() as u64)?;
    let (mut sheets, mut usage) = (Vec::new(), Usage::default());
    let mut names = std::collections::HashSet::new();
    for (index, entry) in listed.iter().enumerate().filter(|(_, it)| it.typ == SheetType::WorkSheet)
    {
        // calamine finds a sheet by its name.
        if !names.insert(&entry.name) {
            return Err(damaged("two sheets have one name"));
        }
        let mut sheet = SheetBuilder::new(Some(entry.name.clone()), usage);
        if entry.visible != SheetVisible::Visible {
            sheet.hide();
        }
        fill(index, &entry.name, &mut sheet)?.apply(&mut sheet)?;
        sheets.push(sheet.finish(&mut usage)?);
    }
    Ok(sheets)
}

pub(super) fn put(
    sheet: &mut SheetBuilder,
    (row, column): (u32, u32),
    value: &DataRef,
) -> Result<(), Error> {
    check_address(row, column)?;
    let mut push = |text: &str, kind| sheet.push(row, column, text, kind);
    match value {
        DataRef::Empty => Ok(()),
        DataRef::SharedString(text) => push(text, CellKind::Text),
        DataRef::String(text) => push(text, CellKind::Text),
        // Most numbers in a table are bits.
        DataRef::Float(0.0) => push("0", CellKind::Number),
        DataRef::Float(1.0) => push("1", CellKind::Number),
        DataRef::Float(number) if !number.is_finite() => push("#NUM!", CellKind::Error),
        DataRef::Float(number) => push(&number::plain(*number), CellKind::Number),
        DataRef::Int(number) => push(&number.to_string(), CellKind::Number),
        DataRef::Bool(bit) => push(if *bit { "true" } else { "false" }, CellKind::Text),
        DataRef::DateTime(moment) => push(&date(moment), CellKind::Date),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => push(text, CellKind::Date),
        DataRef::Error(error) => push(&error.to_string(), CellKind::Error),
    }
}

/// For xls and ods, which calamine reads whole.
pub(super) fn put_all(sheet: &mut SheetBuilder, range: &Range<Data>) -> Result<(), Error> {
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, value) in range.used_cells() {
        let value = match value {
            Data::Empty => DataRef::Empty,
            Data::String(text) => DataRef::SharedString(text),
            Data::Float(number) => DataRef::Float(*number),
            Data::Int(number) => DataRef::Int(*number),
            Data::Bool(bit) => DataRef::Bool(*bit),
            Data::DateTime(moment) => DataRef::DateTime(*moment),
            Data::DateTimeIso(text) | Data::DurationIso(text) => DataRef::DateTimeIso(text.clone()),
            Data::Error(error) => DataRef::Error(error.clone()),
        };
        put(sheet, (top + row as u32, left + column as u32), &value)?;
    }
    Ok(())
}

pub(super) fn merge_all(sheet: &mut SheetBuilder, merges: &[Dimensions]) -> Result<(), Error> {
    merges.iter().try_for_each(|Dimensions { start, end }| {
        let (rows, columns) = (start.0..end.0.saturating_add(1), start.1..end.1.saturating_add(1));
        sheet.merge(Area { rows, columns })
    })
}

/// `2026-01-02`, `01:30` or both.
fn date(moment: &ExcelDateTime) -> String {
    let serial = moment.as_f64();
    if !(0.0..3e6).contains(&serial) {
        return number::plain(serial);
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    let seconds = if second > 0 { format!(":{second:02}") } else { String::new() };
    let time = format!("{hour:02}:{minute:02}{seconds}");
    match (serial < 1.0, hour > 0 || minute > 0) {
        (true, _) => time,
        (false, true) => format!("{date} {time}"),
        (false, false) => date,
    }
}

/// The rectangle around a sheet's cells, which calamine fills for xls and ods.
#[derive(Debug, Default)]
pub(super) struct Extent(Option<Area>);

impl Extent {
    /// Refuses the cells that make the rectangle too large, with those of `earlier` sheets.
    pub(super) fn include(&mut self, cells: &Area, earlier: u64) -> Result<(), Error> {
        let (row, column) = (cells.rows.end - 1, cells.columns.end - 1);
        check_address(row, column)?;
        let all = self.0.get_or_insert_with(|| cells.clone());
        for (all, new) in [(&mut all.rows, &cells.rows), (&mut all.columns, &cells.columns)] {
            *all = all.start.min(new.start)..all.end.max(new.end);
        }
        limits::RECTANGLE.check(earlier + self.cells()).map_err(|error| {
            let address = format!("{}{}", crate::model::column_letters(column), row + 1);
            Error::new(format!("at cell {address}, {error}"))
        })
    }

    pub(super) fn cells(&self) -> u64 {
        self.0.as_ref().map_or(0, Area::cells)
    }
}
