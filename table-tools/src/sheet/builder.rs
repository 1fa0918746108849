//! Collects the cells of a sheet, in any order, and expands its merged ranges.
//!
//! Cells that come in reading order cost nothing more. Others, and merges, cost one sort.

use std::ops::Range;

use super::grid::Stored;
use super::limits::{self, Usage};
use super::{CellKind, Sheet, clean};
use crate::model::Error;

/// A rectangle of cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Area {
    pub(super) rows: Range<u32>,
    pub(super) columns: Range<u32>,
}

/// A sheet that is being read.
pub(super) struct SheetBuilder {
    sheet: Sheet,
    usage: Usage,
    /// Cells, with their rows, that came after one further on. They replace what was there.
    late: Vec<(u32, Stored)>,
    merges: Vec<Area>,
}

impl SheetBuilder {
    /// `usage` is that of the file's earlier sheets.
    pub(super) fn new(name: Option<String>, usage: Usage) -> Self {
        let sheet = Sheet { name, ..Sheet::default() };
        Self { sheet, usage, late: Vec::new(), merges: Vec::new() }
    }

    /// Adds a cell, unless it is blank.
    pub(super) fn push(
        &mut self,
        row: u32,
        column: u32,
        text: &str,
        kind: CellKind,
    ) -> Result<(), Error> {
        limits::CELL_TEXT.check(text.len() as u64)?;
        let text = clean::text(text);
        if text.is_empty() {
            return Ok(());
        }
        self.usage.add_cells(1)?;
        self.usage.add_text(text.len() as u64)?;
        let kind = match kind {
            CellKind::Text if clean::is_error(&text) => CellKind::Error,
            kind => kind,
        };
        let sheet = &mut self.sheet;
        let start = sheet.text.len() as u32;
        sheet.text.push_str(&text);
        let end = sheet.text.len() as u32;
        let cell = Stored { column, start, end, kind, from_left: false, from_above: false };
        if !sheet.append(row, cell) {
            self.late.push((row, cell));
        }
        Ok(())
    }

    /// Notes that the cells from this one on stand further down in their text file.
    pub(super) fn add_lines(&mut self, from: (u32, u32), count: u32) {
        let so_far = self.sheet.extra_lines.last().map_or(0, |&(_, lines)| lines);
        self.sheet.extra_lines.extend((count > 0).then_some((from, so_far + count)));
    }

    pub(super) fn merge(&mut self, area: Area) -> Result<(), Error> {
        if !area.rows.is_empty() && !area.columns.is_empty() {
            self.usage.add_cells(1)?;
            self.merges.push(area);
        }
        Ok(())
    }

    /// Takes note of the lines of a table that is drawn with bars.
    pub(super) fn drawn_table(&mut self, lines: Range<u32>) {
        self.sheet.drawn_tables.push(lines);
    }

    /// Adds what this sheet has used to `usage`.
    pub(super) fn finish(mut self, usage: &mut Usage) -> Result<Sheet, Error> {
        self.sheet.insert(std::mem::take(&mut self.late));
        if !self.merges.is_empty() {
            self.clear_under_merges()?;
            let copies = self.merged_copies()?;
            self.sheet.insert(copies);
        }
        *usage = self.usage;
        Ok(self.sheet)
    }

    /// A value may linger under a merged range, where nobody sees it.
    fn clear_under_merges(&mut self) -> Result<(), Error> {
        let mut stale = Vec::new();
        for area in &self.merges {
            for row in self.sheet.rows_in(&area.rows) {
                let cells = self.sheet.row(row).map(|row| row.within(area.columns.clone()).cells());
                let places = cells.into_iter().flatten().map(|cell| (row, cell.column));
                let before = stale.len();
                stale.extend(places.filter(|&at| at != (area.rows.start, area.columns.start)));
                self.usage.add_cells((stale.len() - before).max(1) as u64)?;
            }
        }
        if !stale.is_empty() {
            stale.sort_unstable();
            let mut cells = self.sheet.take_cells();
            cells.retain(|(row, cell)| stale.binary_search(&(*row, cell.column)).is_err());
            self.sheet.insert(cells);
        }
        Ok(())
    }

    /// A range reaches only rows that say something themselves, and no further right than the
    /// sheet's last cell. So a spacer row stays blank, and a title across the sheet costs little.
    fn merged_copies(&mut self) -> Result<Vec<(u32, Stored)>, Error> {
        let last_cells = self.sheet.rows().filter_map(|row| row.cells().next_back());
        let width = last_cells.map(|cell| cell.column.saturating_add(1)).max().unwrap_or(0);
        let mut copies = Vec::new();
        for Area { rows, columns } in &self.merges {
            let Some(first) = self.sheet.stored(rows.start, columns.start) else { continue };
            let columns = columns.start..columns.end.min(width);
            for row in self.sheet.rows_in(rows) {
                self.usage.add_cells(columns.len() as u64)?;
                self.usage.add_text(columns.len() as u64 * u64::from(first.end - first.start))?;
                copies.extend(columns.clone().map(|column| {
                    let (from_left, from_above) = (column > columns.start, row > rows.start);
                    (row, Stored { column, from_left, from_above, ..first })
                }));
            }
        }
        Ok(copies)
    }
}

#[cfg(feature = "workbook")]
impl SheetBuilder {
    pub(super) fn hide(&mut self) {
        self.sheet.hidden = true;
    }

    pub(super) fn hide_parts(&mut self, mut rows: Vec<Range<u32>>, mut columns: Vec<Range<u32>>) {
        join_ranges(&mut rows);
        join_ranges(&mut columns);
        (self.sheet.hidden_rows, self.sheet.hidden_columns) = (rows, columns);
    }

    /// The cells that have been added, with no merge applied.
    pub(super) fn so_far(&mut self) -> &Sheet {
        self.sheet.insert(std::mem::take(&mut self.late));
        &self.sheet
    }
}

#[cfg(feature = "workbook")]
impl Area {
    pub(super) fn cells(&self) -> u64 {
        self.rows.len() as u64 * self.columns.len() as u64
    }
}

#[cfg(feature = "workbook")]
fn join_ranges(ranges: &mut Vec<Range<u32>>) {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
}

impl Sheet {
    /// Adds a cell if it lies after all the others.
    fn append(&mut self, row: u32, cell: Stored) -> bool {
        match (&mut self.rows[..], &self.cells[..]) {
            ([.., (last, end)], [.., before]) if *last == row && before.column < cell.column => {
                *end += 1;
            }
            ([.., (last, _)], _) if *last >= row => return false,
            _ => self.rows.push((row, self.cells.len() as u32 + 1)),
        }
        self.cells.push(cell);
        true
    }

    /// Adds cells anywhere. Of two in one place, the later stays.
    fn insert(&mut self, mut cells: Vec<(u32, Stored)>) {
        if cells.is_empty() {
            return;
        }
        let place = |(row, cell): &(u32, Stored)| (*row, cell.column);
        cells.reverse();
        cells.sort_by_key(place);
        let mut added = cells.into_iter().peekable();
        for old in self.take_cells() {
            while let Some((row, cell)) = added.next_if(|new| place(new) <= place(&old)) {
                self.append(row, cell);
            }
            self.append(old.0, old.1);
        }
        for (row, cell) in added {
            self.append(row, cell);
        }
    }

    fn take_cells(&mut self) -> Vec<(u32, Stored)> {
        let mut taken = Vec::with_capacity(self.cells.len());
        for (row, end) in self.rows.drain(..) {
            taken.extend(self.cells[taken.len()..end as usize].iter().map(|&cell| (row, cell)));
        }
        self.cells.clear();
        taken
    }

    /// The numbers of the rows in a range that have cells.
    fn rows_in(&self, range: &Range<u32>) -> impl Iterator<Item = u32> {
        self.rows_from(range.start).map(|row| row.number).take_while(|&row| row < range.end)
    }

    fn stored(&self, row: u32, column: u32) -> Option<Stored> {
        let cells = self.row(row)?.cells;
        Some(cells[cells.binary_search_by_key(&column, |cell| cell.column).ok()?])
    }
}
