//! Finds the blocks on a file's sheets, and accounts for every cell that is in none.
//!
//! A block is known by the words of its header (`header`), or, for a matrix, by cells that name the
//! labels on one of its edges (`frame`). It runs to the next header (`scan`). Then legends are
//! taken out of its rows (`body`), and what is left over is reported (`leftovers`).

mod body;
mod evidence;
mod frame;
mod grids;
mod header;
mod kind;
mod leftovers;
mod scan;
mod stack;
mod stacked;

pub(super) use evidence::Hits;
pub(super) use frame::role;
pub(super) use leftovers::ignored;

use super::block::Block;
use super::settings::{Area, Layout};
use crate::model::{Finding, SheetId};
use crate::sheet::{Row, Sheet};

/// The blocks of some sheets in reading order, and the findings on all other cells.
pub(super) fn blocks<'a>(
    sheets: &[(SheetId, &'a Sheet)],
    area: Option<&Area>,
    layout: Option<Layout>,
) -> (Vec<Block<'a>>, Vec<Finding>) {
    let mut blocks = Vec::new();
    let mut left: Vec<(SheetId, Row<'a>)> = Vec::new();
    let mut findings = Vec::new();
    for &(id, sheet) in sheets {
        let rows =
            sheet.rows().filter(|row| area.is_none_or(|area| area.rows.contains(&row.number)));
        let rows = rows.map(|row| area.map_or(row, |area| row.within(area.columns.clone())));
        let found = scan::sheet(id, rows.collect(), layout);
        blocks.extend(found.blocks);
        left.extend(found.left.into_iter().map(|row| (id, row)));
    }
    blocks.sort_by_key(|block| (block.sheet, block.header.start, block.span.start));
    body::take_out_legends(&mut blocks, &mut left);
    grids::decide(&mut blocks, layout, &mut left, &mut findings);
    findings.extend(leftovers::findings(left));
    (blocks, findings)
}
