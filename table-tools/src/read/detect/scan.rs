//! Goes down a sheet, giving each row to the header above it.
//!
//! What lies left or right of a block is scanned again by itself, so blocks may stand side by side.

use super::evidence::{Columns, Hits};
use super::{frame, header};
use crate::model::SheetId;
use crate::read::block::{Block, lone_cell, own_cells};
use crate::read::cell::{bit, is_any_value};
use crate::read::settings::{self, Layout};
use crate::read::sources::BlockKind;
use crate::read::vocabulary::{self, Heading};
use crate::sheet::{CellKind, Row};

/// How many blocks may stand side by side.
const WIDEST: usize = 8;

/// A sheet's blocks, and the rows or parts of rows that are in none.
#[derive(Default)]
pub(super) struct Found<'a> {
    pub(super) blocks: Vec<Block<'a>>,
    pub(super) left: Vec<Row<'a>>,
}

pub(super) fn sheet(id: SheetId, rows: Vec<Row<'_>>, layout: Option<Layout>) -> Found<'_> {
    let mut found = Found::default();
    let mut regions = vec![(rows, 0)];
    while let Some((mut rows, round)) = regions.pop() {
        rows.retain(|row| row.cells().len() > 0);
        if round == WIDEST {
            found.left.extend(rows);
        } else if !rows.is_empty() {
            let sides = scan(id, &rows, layout, &mut found);
            regions.extend(sides.map(|rows| (rows, round + 1)));
        }
    }
    found
}

pub(super) fn is_comment(row: Row) -> bool {
    lone_cell(row).is_some_and(|cell| {
        cell.kind != CellKind::Error && (cell.text.starts_with('#') || cell.text.starts_with("//"))
    })
}

/// Returns what lies to the left and to the right of the blocks.
fn scan<'a>(
    id: SheetId,
    rows: &[Row<'a>],
    layout: Option<Layout>,
    found: &mut Found<'a>,
) -> [Vec<Row<'a>>; 2] {
    let mut known = Columns::new(id, rows);
    let mut sides = [Vec::new(), Vec::new()];
    let mut open: Option<Block> = None;
    let mut at = 0;
    while let Some(&row) = rows.get(at) {
        let is_fresh =
            at == 0 || rows[at - 1].number + 1 < row.number || lone_cell(rows[at - 1]).is_some();
        let is_data =
            is_comment(row) || open.as_ref().is_some_and(|block| continues(block, row, &mut known));
        let header = if is_data {
            None
        } else {
            header_at(&rows[at..], open.as_ref(), is_fresh, layout, &mut known)
        };
        let overlaps = |new: &Block| {
            open.as_ref().is_none_or(|block| {
                block.span.start < new.span.end && new.span.start < block.span.end
            })
        };
        let depth = match header.filter(|(new, _)| overlaps(new)) {
            Some((new, depth)) => {
                if !open.as_ref().is_some_and(|block| repeats(block, &new)) {
                    found.blocks.extend(open.replace(new));
                }
                depth
            }
            None => 0,
        };
        match &mut open {
            Some(block) => {
                // A cell right next to the block may be part of its row, so it stays there to be reported.
                let end = block.span.end + u32::from(depth == 0);
                for row in &rows[at..at + depth.max(1)] {
                    sides[0].push(row.within(0..block.span.start));
                    sides[1].push(row.within(end..u32::MAX));
                }
                let inside = row.within(block.span.start..end);
                block
                    .rows
                    .extend(Some(inside).filter(|inside| depth == 0 && inside.cells().len() > 0));
            }
            None => found.left.push(row),
        }
        at += depth.max(1);
    }
    found.blocks.extend(open);
    sides
}

/// The same header again, as at the top of each printed page.
fn repeats(block: &Block, new: &Block) -> bool {
    let titles = |block: &Block| {
        let lines = block
            .frame
            .iter()
            .flat_map(|frame| &frame.columns)
            .map(|line| (line.index, line.label.text.to_owned()));
        lines
            .chain(
                block.columns.iter().map(|column| (column.index(), column.title.text.to_owned())),
            )
            .collect::<Vec<_>>()
    };
    let groups_agree = block
        .columns
        .iter()
        .zip(&new.columns)
        .all(|(old, new)| new.group.is_none() || new.group == old.group);
    block.kind == new.kind && titles(block) == titles(new) && groups_agree
}

/// Whether the row reads as one of the block's, whatever words it has: a state may be called
/// `Source` and an event `next`.
fn continues<'a>(block: &Block<'a>, row: Row<'a>, known: &mut Columns) -> bool {
    let (key, top) = (block.key(row), block.header.end);
    let is_corner = || vocabulary::header(key.text).has_any(&[Heading::State, Heading::Event]);
    match block.kind {
        BlockKind::Transitions => {
            let next = crate::read::block::find_group(&block.columns, Heading::Next)[0].index();
            let repeated = block.columns.iter().any(|column| column.title.text == key.text);
            if is_corner() {
                !repeated && known.holds(next, top, key)
            } else {
                known.is_target(key.place.column, top, block.text(row, next)) && !repeated
            }
        }
        BlockKind::Scenarios | BlockKind::Words => {
            let values = own_cells(row)
                .filter(|cell| bit(cell.text).is_some() || is_any_value(cell.text))
                .count();
            values > 0
                && values + 2 >= own_cells(row.within(block.span.clone())).count()
                && !is_corner()
                && (block.kind == BlockKind::Scenarios || !key.is_blank())
        }
        BlockKind::Signals => block.under(row, Heading::Direction).is_some_and(|direction| {
            !key.is_blank()
                && vocabulary::word(direction.text).has_any(&[Heading::Inputs, Heading::Outputs])
                && block
                    .under(row, Heading::Values)
                    .is_none_or(|values| !vocabulary::word(values.text).has(Heading::Next))
                && !row.cells().any(|cell| {
                    cell.column > key.place.column
                        && vocabulary::word(cell.text).surely(Heading::Next)
                })
        }),
        BlockKind::Settings => settings::KEYS.contains(&settings::key(key.text).as_str()),
        BlockKind::Matrix | BlockKind::States => block.frame.as_ref().is_some_and(|frame| {
            let mut cells = frame.columns.iter().take(8).map(|line| block.text(row, line.index));
            !key.is_blank()
                && !is_corner()
                && cells.any(|cell| {
                    vocabulary::header(cell.text).is_plain()
                        && known.is_target(frame.name_column, top, cell)
                })
        }),
        _ => false,
    }
}

fn header_at<'a>(
    rows: &[Row<'a>],
    open: Option<&Block<'a>>,
    is_fresh: bool,
    layout: Option<Layout>,
    known: &mut Columns,
) -> Option<(Block<'a>, usize)> {
    let listed = header::at(rows, known);
    if listed.as_ref().is_some_and(|(block, _)| block.kind != BlockKind::States) {
        return listed;
    }
    let key = open.map(|block| block.key(rows[0]));
    let first =
        own_cells(rows[0]).next().map(|cell| vocabulary::header(cell.text)).unwrap_or_default();
    let has_corner = first.has_any(&[Heading::State, Heading::Event]);
    let needs_key = open
        .is_some_and(|block| !matches!(block.kind, BlockKind::Transitions | BlockKind::Scenarios));
    let lacks_key = key.is_none_or(|key| key.is_blank());
    // Amid a list, a row that has a state of its own is no header of a matrix.
    let may_begin = match open {
        Some(block) if block.gives_rules() || block.frame.is_some() => {
            lacks_key && (is_fresh || needs_key)
                || block
                    .frame
                    .iter()
                    .flat_map(|frame| &frame.corner)
                    .any(|corner| Some(corner.text) == key.map(|key| key.text))
        }
        Some(_) => is_fresh || lacks_key,
        None => is_fresh,
    };
    let framed = if listed.is_some() || has_corner || may_begin {
        frame::at(known.sheet, rows)
    } else {
        None
    };
    let Some((mut matrix, depth)) = framed else {
        let follows = |row: &Row| row.number == rows[0].number + 1 && own_cells(*row).count() == 1;
        // The word by itself may be a title.
        return listed.filter(|(block, depth)| {
            block.columns.len() > 1 || rows.get(*depth).is_some_and(follows)
        });
    };
    let frame = matrix.frame.as_ref()?;
    let hits = Hits::sample(frame, frame::first_rows(&rows[depth..]), known);
    let says_state =
        frame.corner.iter().any(|corner| vocabulary::header(corner.text).surely(Heading::State));
    let is_headed = has_corner || frame.corner.is_empty() || !frame.across.is_empty();
    let is_matrix = if hits.by_name > 0 {
        hits.reach(if open.is_some_and(|block| block.kind == BlockKind::Transitions) {
            7
        } else {
            4
        })
    } else {
        is_headed && hits.reach(8)
    };
    match listed {
        // Only `State` in the corner: the rest of the file will tell which it is.
        Some((states, listed_depth)) if says_state && listed_depth == depth => {
            matrix.kind = BlockKind::States;
            matrix.columns = states.columns;
            Some((matrix, depth))
        }
        _ if is_matrix || hits.square || says_state => Some((matrix, depth)),
        Some((states, _)) if states.columns.len() > 1 => Some((states, 1)),
        _ => {
            let goes_on = open.is_some_and(|block| block.kind == BlockKind::Matrix)
                && frame.columns.len() > 1
                && (has_corner || !frame.across.is_empty());
            (goes_on
                || (layout.is_some()
                    && is_headed
                    && frame.columns.len() > 1
                    && open.is_none_or(|block| !block.gives_rules())))
            .then_some((matrix, depth))
        }
    }
}
