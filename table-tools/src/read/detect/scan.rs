//! Goes down a sheet, giving each row to the header above it.
//!
//! What lies left or right of a block is scanned again by itself, so blocks may stand side by side.

use super::evidence::{Columns, Hits};
use super::{frame, header};
use crate::model::SheetId;
use crate::read::block::{Block, Frame, find_group, lone_cell, own_cells};
use crate::read::cell::{Text, bit, is_any_value};
use crate::read::settings::Layout;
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
            header_at(&rows[at..], Before { open: open.as_ref(), is_fresh, layout }, &mut known)
        };
        let overlaps = |new: &Block| {
            open.as_ref().is_none_or(|block| {
                block.span.start < new.span.end && new.span.start < block.span.end
            })
        };
        // A block's last row may have the word `input`, and is still no top row of the next header.
        let is_last_row = || {
            !is_fresh
                && open
                    .as_ref()
                    .and_then(|block| block.key(row).filled())
                    .is_some_and(|key| vocabulary::header(key.text).is_plain())
        };
        let depth =
            match header.filter(|(new, depth)| overlaps(new) && !(*depth > 1 && is_last_row())) {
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
    match (block.kind, &block.frame) {
        (_, Some(frame)) => {
            let is_repeated = frame.corner.iter().any(|corner| corner.text == key.text)
                && frame
                    .columns
                    .iter()
                    .all(|line| block.text(row, line.index).text == line.label.text);
            let mut cells = frame.columns.iter().take(8).map(|line| block.text(row, line.index));
            let has_next =
                || row.cells().any(|cell| vocabulary::word(cell.text).surely(Heading::Next));
            let is_label = !is_corner()
                || (!has_next()
                    && frame.columns.iter().any(|line| known.holds(line.index, top, key)));
            is_label
                && !key.is_blank()
                && !is_repeated
                && cells.any(|cell| known.is_target(frame.name_column, top, cell))
        }
        (BlockKind::Transitions, _) => {
            let next = find_group(&block.columns, Heading::Next)[0];
            let target = block.text(row, next.index());
            let has_target = known.is_target(key.place.column, top, target);
            // A state that is called like a heading is also a target somewhere.
            if is_corner() {
                known.holds(next.index(), top, key) && target.text != next.title.text
            } else {
                has_target
            }
        }
        (BlockKind::Scenarios | BlockKind::Words, _) => {
            let cells = own_cells(row.within(block.span.clone()));
            let (values, others): (Vec<_>, Vec<_>) =
                cells.partition(|cell| bit(cell.text).is_some() || is_any_value(cell.text));
            let is_keyed = block.kind == BlockKind::Scenarios || !key.is_blank();
            is_keyed && !values.is_empty() && others.len() <= 2 && !is_corner()
        }
        (BlockKind::Signals, _) => {
            let means =
                |cell: Text, headings: &[Heading]| vocabulary::word(cell.text).has_any(headings);
            let has_direction = block
                .under(row, Heading::Direction)
                .is_some_and(|cell| means(cell, &[Heading::Inputs, Heading::Outputs]));
            has_direction
                && !key.is_blank()
                && !row.cells().any(|cell| {
                    cell.column != key.place.column
                        && vocabulary::word(cell.text).surely(Heading::Next)
                })
        }
        (BlockKind::Settings, _) => crate::read::is_setting(key.text),
        _ => false,
    }
}

/// What comes before a row that might be a header.
#[derive(Clone, Copy)]
struct Before<'s, 'a> {
    open: Option<&'s Block<'a>>,
    /// The row follows a blank one or a title.
    is_fresh: bool,
    layout: Option<Layout>,
}

impl<'a> Before<'_, 'a> {
    fn is_in(self, kind: BlockKind) -> bool {
        self.open.is_some_and(|block| block.kind == kind)
    }

    /// Whether a matrix whose corner has no known word may begin at this row.
    fn allows_matrix(self, row: Row<'a>) -> bool {
        let Some(block) = self.open else { return self.is_fresh };
        let key = block.key(row);
        match &block.frame {
            Some(frame) => {
                key.is_blank() || frame.corner.iter().any(|corner| corner.text == key.text)
            }
            // In a list, a blank state is the one above.
            None if block.gives_rules() => key.is_blank() && self.is_fresh,
            None => key.is_blank() || self.is_fresh,
        }
    }

    /// Whether a frame is that of a matrix. Numbers hit by chance, and so do the cells of a list.
    fn shows_matrix(self, frame: &Frame, hits: Hits, has_corner: bool) -> bool {
        let is_headed = has_corner || frame.corner.is_empty() || !frame.across.is_empty();
        let by_cells = match hits.by_name {
            0 => is_headed && hits.reach(8),
            _ => hits.reach(if self.is_in(BlockKind::Transitions) { 7 } else { 4 }),
        };
        let is_second_half =
            self.is_in(BlockKind::Matrix) && (has_corner || !frame.across.is_empty());
        let is_set = self.layout.is_some()
            && is_headed
            && self.open.is_none_or(|block| !block.gives_rules());
        by_cells || hits.square || (frame.columns.len() > 1 && (is_second_half || is_set))
    }
}

/// The block that begins at the first of `rows`, and how many rows its header has.
fn header_at<'a>(
    rows: &[Row<'a>],
    before: Before<'_, 'a>,
    known: &mut Columns,
) -> Option<(Block<'a>, usize)> {
    let listed = header::at(rows, known);
    if listed.as_ref().is_some_and(|(block, _)| block.kind != BlockKind::States) {
        return listed;
    }
    let has_corner = rows[0].cells().next().is_some_and(|cell| {
        vocabulary::header(cell.text).has_any(&[Heading::State, Heading::Event])
    });
    let may_be_matrix = listed.is_some() || has_corner || before.allows_matrix(rows[0]);
    let Some((mut matrix, depth)) = may_be_matrix.then(|| frame::at(known.sheet, rows)).flatten()
    else {
        // `State` by itself may be a title.
        let is_listed = |row: &Row| row.number == rows[0].number + 1 && lone_cell(*row).is_some();
        return listed.filter(|(block, depth)| {
            block.columns.len() > 1 || rows.get(*depth).is_some_and(is_listed)
        });
    };
    let frame = matrix.frame.as_ref()?;
    let says_state =
        frame.corner.iter().any(|corner| vocabulary::header(corner.text).surely(Heading::State));
    let is_label = |cell: Text| {
        Columns::new(known.sheet, frame::first_rows(&rows[depth..])).is_target(
            frame.name_column,
            0,
            cell,
        )
    };
    match listed {
        // Only `State` in the corner: the rest of the file will tell which it is.
        Some((states, listed_depth)) if says_state && listed_depth == depth => {
            (matrix.kind, matrix.columns) = (BlockKind::States, states.columns);
            Some((matrix, depth))
        }
        // `State` heads a later column, and not that of an event: its cells are no targets.
        Some((states, 1))
            if depth == 1 && states.columns.len() > 1 && !is_label(states.key(rows[1])) =>
        {
            Some((states, 1))
        }
        _ if says_state
            || before.shows_matrix(
                frame,
                Hits::sample(frame, frame::first_rows(&rows[depth..]), known),
                has_corner,
            ) =>
        {
            Some((matrix, depth))
        }
        listed => listed.filter(|(states, _)| states.columns.len() > 1),
    }
}
