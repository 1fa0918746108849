//! Tables that no header has made a block of rules, as far as blank rows and columns outline them.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Found;
use super::region::Region;
use super::scan::is_comment;
use crate::model::{SheetId, column_letters};
use crate::read::cell::{lone_cell, own_cells};
use crate::read::layout::BlockKind;
use crate::sheet::Row;

/// Adjoining cells, in at least two rows and two columns.
pub(super) struct Patch<'a> {
    pub(super) sheet: SheetId,
    pub(super) span: Range<u32>,
    pub(super) rows: Vec<Row<'a>>,
    /// It is drawn with bars, so only its first row can be its header.
    pub(super) is_drawn: bool,
}

impl<'a> Patch<'a> {
    pub(super) fn new(region: &Region<'a>, rows: Range<u32>, span: Range<u32>) -> Self {
        let rows = region.rows_in(rows).iter().map(|row| row.within(span.clone()));
        let rows = rows.filter(|&row| row.cells().len() > 0 && !is_comment(row));
        let rows: Vec<Row> = rows.skip_while(|&row| lone_cell(row).is_some()).collect();
        let is_drawn = rows.first().is_some_and(|row| region.drawn_table(row.number).is_some());
        Self { sheet: region.id, span, rows, is_drawn }
    }

    /// These rows, and all that follow them before a blank one.
    pub(super) fn from(region: &Region<'a>, rows: Range<u32>, span: Range<u32>) -> Self {
        let below = region.rows_in(rows.end - 1..u32::MAX);
        let last = below.chunk_by(|&a, &b| a.blanks_to(b) == 0).next().and_then(<[_]>::last);
        Self::new(region, rows.start..last.map_or(rows.end, |row| row.number + 1), span)
    }

    /// Its corners, as in `B3:H40`.
    pub(super) fn range(&self) -> String {
        let (left, right) = (column_letters(self.span.start), column_letters(self.span.end - 1));
        format!("{left}{}:{right}{}", self.top() + 1, self.numbers().end)
    }

    pub(super) fn top(&self) -> u32 {
        self.rows.first().map_or(0, |row| row.number)
    }

    pub(super) fn numbers(&self) -> Range<u32> {
        self.top()..self.rows.last().map_or(0, |row| row.number + 1)
    }
}

/// The rows that are in no block, in runs that belong together. A run may have two parts of one row.
pub(super) fn runs<'a>(found: &Found<'a>) -> Vec<Vec<(SheetId, Row<'a>)>> {
    let mut left = found.left.clone();
    left.retain(|&(_, row)| !is_comment(row) && own_cells(row).any(|cell| !cell.from_above));
    left.sort_by_key(|&(sheet, row)| (sheet, row.number));
    // A ruled table has a blank row under its header.
    let together = |a: &(SheetId, Row), b: &(SheetId, Row)| {
        let is_wide = |row: Row| own_cells(row).count() > 1;
        a.0 == b.0 && b.1.position <= a.1.position + 1 + u32::from(is_wide(a.1) && is_wide(b.1))
    };
    left.chunk_by(together).map(<[_]>::to_vec).collect()
}

/// The tables among the rows that are in no block, and those that were taken for lists of states.
pub(super) fn patches<'a>(found: &Found<'a>, regions: &[Region<'a>]) -> Vec<Patch<'a>> {
    let mut outlines: Vec<(SheetId, Range<u32>, Range<u32>)> = Vec::new();
    let region = |sheet| regions.iter().find(|region| region.id == sheet);
    for run in runs(found) {
        let sheet = run[0].0;
        // A title may be merged over several tables.
        let wide = run.iter().filter(|&&(_, row)| lone_cell(row).is_none());
        let columns: BTreeSet<u32> =
            wide.flat_map(|(_, row)| row.cells()).map(|it| it.column).collect();
        let columns = Vec::from_iter(columns);
        let stretches: Vec<_> =
            columns.chunk_by(|a, b| a + 1 == *b).map(|it| it[0]..it[it.len() - 1] + 1).collect();
        // Of tables side by side, each may end before the others do.
        let parts = |span: &Range<u32>| {
            let own: Vec<Row> = run
                .iter()
                .map(|(_, row)| row.within(span.clone()))
                .filter(|row| row.cells().len() > 0)
                .collect();
            let parts = own.chunk_by(|a, b| b.position <= a.position + 2);
            parts
                .map(|it| (it[0].number..it[it.len() - 1].number + 1, span.clone()))
                .collect::<Vec<_>>()
        };
        for (rows, span) in stretches.iter().flat_map(parts) {
            let is_drawn = region(sheet).is_some_and(|it| it.drawn_table(rows.end - 1).is_some());
            let has_block_between = |above: u32| {
                found
                    .blocks
                    .iter()
                    .any(|it| it.sheet == sheet && (above..rows.start).contains(&it.header.start))
            };
            // A list may have blank rows between its groups.
            match outlines.last_mut().filter(|it| {
                (it.0, &it.2) == (sheet, &span)
                    && !is_drawn
                    && stretches.len() == 1
                    && !has_block_between(it.1.end)
            }) {
                Some((_, above, _)) => above.end = rows.end,
                None => outlines.push((sheet, rows.clone(), span)),
            }
        }
    }
    let lists = found.blocks.iter().filter(|block| block.kind == BlockKind::States);
    outlines.extend(lists.map(|block| (block.sheet, block.all_rows(), block.span.clone())));
    let patch = |(sheet, rows, span)| Some(Patch::new(region(sheet)?, rows, span));
    outlines
        .into_iter()
        .filter_map(patch)
        .filter(|it| it.rows.len() > 1 && it.span.len() > 1)
        .collect()
}
