//! Goes down a sheet, giving each row to the header above it.
//!
//! What lies left or right of a block is scanned again by itself, so blocks may stand side by side.

use std::ops::Range;

use super::candidate::{Candidate, Frame, MATRIX, find_group};
use super::evidence::{ColumnTexts, Hits};
use super::region::Region;
use super::thresholds::{
    BLOCKS_SIDE_BY_SIDE, FIRST_CELLS, MATRIX_BESIDE_RULES, MATRIX_BY_NAMES, MATRIX_BY_NUMBERS,
};
use super::{Found, frame, header};
use crate::read::cell::{Text, bit, is_any_value};
use crate::read::cell::{lone_cell, own_cells};
use crate::read::layout::BlockKind;
use crate::read::settings::is_setting;
use crate::read::vocabulary::{self, Heading, Meanings};
use crate::sheet::{CellKind, Row};

/// `stated` are blocks whose headers are known already; they get their rows here.
pub(super) fn sheet<'a>(region: &Region<'a>, stated: Vec<Candidate<'a>>, found: &mut Found<'a>) {
    let mut scanner = Scanner { region, stated, found };
    let mut parts = vec![(region.rows.clone(), 0)];
    while let Some((mut rows, round)) = parts.pop() {
        rows.retain(|row| row.cells().len() > 0);
        if round == BLOCKS_SIDE_BY_SIDE {
            scanner.found.left.extend(rows.into_iter().map(|row| (region.id, row)));
        } else if !rows.is_empty() {
            parts.extend(scanner.scan(&rows).map(|rows| (rows, round + 1)));
        }
    }
}

pub(super) fn is_comment(row: Row) -> bool {
    lone_cell(row).is_some_and(|cell| {
        cell.kind != CellKind::Error && (cell.text.starts_with('#') || cell.text.starts_with("//"))
    })
}

struct Scanner<'s, 'a> {
    region: &'s Region<'a>,
    stated: Vec<Candidate<'a>>,
    found: &'s mut Found<'a>,
}

impl<'a> Scanner<'_, 'a> {
    /// Returns what lies to the left and to the right of the blocks.
    fn scan(&mut self, rows: &[Row<'a>]) -> [Vec<Row<'a>>; 2] {
        let mut known = ColumnTexts::new(self.region.id, rows);
        let mut sides = [Vec::new(), Vec::new()];
        let mut open: Option<Candidate> = None;
        let mut at = 0;
        while let Some(&row) = rows.get(at) {
            let mut depth = 0;
            if let Some((mut new, header_rows)) = self.header(rows, at, open.as_ref(), &mut known) {
                depth = header_rows;
                new.body_position = row
                    .position
                    .max(rows[at..][..depth].last().map_or(0, |last| last.position + 1));
                match open.as_mut().filter(|block| repeats(block, &new)) {
                    Some(block) => block.repeats.push(row.number),
                    None => self.found.blocks.extend(open.replace(new)),
                }
            } else if open.as_ref().is_some_and(|block| self.is_cut_off(block, row, &mut known)) {
                // A matrix in two halves may have prose between them.
                if self.region.drawn_table(row.number).is_none() {
                    self.found.left.push((self.region.id, row));
                    at += 1;
                    continue;
                }
                self.found.blocks.extend(open.take());
            }
            match &mut open {
                Some(block) => {
                    // A cell right next to the block may be part of its row, so it stays there to be reported.
                    let end = block.span.end + u32::from(depth == 0);
                    for row in &rows[at..at + depth.max(1)] {
                        sides[0].push(row.within(0..block.span.start));
                        sides[1].push(row.within(end..u32::MAX));
                    }
                    let inside = row.within(block.span.start..end);
                    block.rows.extend(Some(inside).filter(|it| depth == 0 && it.cells().len() > 0));
                }
                None => self.found.left.push((self.region.id, row)),
            }
            at += depth.max(1);
        }
        self.found.blocks.extend(open);
        sides
    }

    /// The block that begins at `rows[at]`, and how many rows its header has.
    fn header(
        &mut self,
        rows: &[Row<'a>],
        at: usize,
        open: Option<&Candidate<'a>>,
        known: &mut ColumnTexts,
    ) -> Option<(Candidate<'a>, usize)> {
        let row = rows[at];
        // One that stands beside the open block is found when that side is scanned.
        let overlaps = |new: &Candidate| {
            open.is_none_or(|block| {
                block.span.start < new.span.end && new.span.start < block.span.end
            })
        };
        let begins_here = |new: &Candidate| {
            new.header.start == row.number && row.within(new.span.clone()).cells().len() > 0
        };
        if let Some(found) = self.stated.iter().position(|new| begins_here(new) && overlaps(new)) {
            let new = self.stated.remove(found);
            let depth = rows[at..].iter().take_while(|row| row.number < new.header.end).count();
            return Some((new, depth));
        }
        if let Some(block) = open.filter(|block| block.is_stated && self.is_header_of(block, row)) {
            return Some((Candidate { rows: Vec::new(), ..block.clone() }, 1));
        }
        if is_comment(row) || open.is_some_and(|block| continues(block, row, known)) {
            return None;
        }
        let above = at.checked_sub(1).map(|above| rows[above]);
        let is_fresh =
            above.is_none_or(|above| above.blanks_to(row) > 0 || lone_cell(above).is_some());
        // A stated header is never part of another.
        let stated = self.stated.iter().map(|new| new.header.start).filter(|&top| top > row.number);
        let end =
            stated.min().map_or(rows.len(), |top| rows.partition_point(|row| row.number < top));
        let before = Before { open, is_fresh, expects_matrix: self.region.expects_matrix };
        let (new, depth) = header_at(&rows[at..end], before, known)?;
        let key = open.and_then(|block| block.key(row).filled()).filter(|_| !is_fresh);
        let key = key.map(|key| vocabulary::header(key.text));
        // A block's last row may have the word `input`, and is still no top row of the next header.
        let is_last_row = depth > 1 && key.is_some_and(Meanings::is_plain);
        // A state may be called `Current` or `Status`, and its row then follows the others.
        let is_state = key
            .is_some_and(|key| key.has(Heading::State) && !key.surely(Heading::State))
            && new.kind != BlockKind::Transitions;
        // The second half of a matrix has its labels where the first has them.
        let is_shifted = !is_fresh
            && open.is_some_and(|it| {
                it.kind.is_matrix() && new.kind.is_matrix() && it.key_column() != new.key_column()
            });
        (overlaps(&new) && !is_last_row && !is_state && !is_shifted).then_some((new, depth))
    }

    /// Whether the row has the very texts of the block's one header row.
    fn is_header_of(&self, block: &Candidate, row: Row) -> bool {
        fn texts(row: Row<'_>, span: Range<u32>) -> impl Iterator<Item = (u32, &str)> {
            row.within(span).cells().map(|cell| (cell.column, cell.text))
        }
        let header = self.region.sheet.row(block.header.start).filter(|_| block.header.len() == 1);
        header.is_some_and(|it| texts(it, block.span.clone()).eq(texts(row, block.span.clone())))
    }

    /// A table that is drawn with bars ends with its last row of bars. Only one whose first row
    /// reads as a rule can go on with it.
    fn is_cut_off(&self, block: &Candidate<'a>, row: Row<'a>, known: &mut ColumnTexts) -> bool {
        let last = block.rows.last().map(|row| row.number).max(block.repeats.last().copied());
        let own = self.region.drawn_table(last.unwrap_or(block.header.start));
        match (own, self.region.drawn_table(row.number)) {
            (None, _) => false,
            (Some(_), None) => true,
            (own, other) => {
                let is_headed = self.region.sheet.row(row.number + 1).is_none()
                    && other.is_some_and(|lines| lines.contains(&(row.number + 1)));
                own != other && is_headed && !continues(block, row, known)
            }
        }
    }
}

/// The same header again, as at the top of each printed page.
fn repeats(block: &Candidate, new: &Candidate) -> bool {
    let titles = |block: &Candidate| {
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
    block.is_stated == new.is_stated
        && block.kind == new.kind
        && titles(block) == titles(new)
        && groups_agree
}

/// Whether the row reads as one of the block's, whatever words it has: a state may be called
/// `Source` and an event `next`.
fn continues<'a>(block: &Candidate<'a>, row: Row<'a>, known: &mut ColumnTexts) -> bool {
    let (key, top) = (block.key(row), block.header.end);
    let is_corner = || vocabulary::header(key.text).has_any(&[Heading::State, Heading::Event]);
    match (block.kind, &block.frame) {
        (_, Some(frame)) => {
            let is_repeated = frame.corner.iter().any(|corner| corner.text == key.text)
                && frame
                    .columns
                    .iter()
                    .all(|line| block.text(row, line.index).text == line.label.text);
            let mut cells =
                frame.columns.iter().take(FIRST_CELLS).map(|line| block.text(row, line.index));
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
            let Some(&next) = find_group(&block.columns, Heading::Next).first() else {
                return false;
            };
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
        // `Source, Event, Target` is a header, although `source` is a setting.
        (BlockKind::Settings, _) => {
            let is_next = |text: &str| vocabulary::word(text).has(Heading::Next);
            is_setting(key.text) && !row.cells().any(|cell| is_next(cell.text))
        }
        _ => false,
    }
}

/// What comes before a row that might be a header.
#[derive(Clone, Copy)]
struct Before<'s, 'a> {
    open: Option<&'s Candidate<'a>>,
    /// The row follows a blank one or a title.
    is_fresh: bool,
    /// `layout` says that there is a matrix.
    expects_matrix: bool,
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
            None if block.kind.gives_rules() => key.is_blank() && self.is_fresh,
            None => key.is_blank() || self.is_fresh,
        }
    }

    /// Whether a frame is that of a matrix. Numbers hit by chance, and so do the cells of a list.
    fn shows_matrix(self, frame: &Frame, hits: Hits, has_corner: bool) -> bool {
        let is_headed = has_corner || frame.corner.is_empty() || !frame.across.is_empty();
        let by_cells = match hits.by_name {
            0 => is_headed && hits.reach(MATRIX_BY_NUMBERS),
            _ if self.is_in(BlockKind::Transitions) => hits.reach(MATRIX_BESIDE_RULES),
            _ => hits.reach(MATRIX_BY_NAMES),
        };
        let is_second_half = self.is_in(MATRIX) && (has_corner || !frame.across.is_empty());
        let is_set = self.expects_matrix
            && is_headed
            && self.open.is_none_or(|block| !block.kind.gives_rules());
        by_cells || hits.square || (frame.columns.len() > 1 && (is_second_half || is_set))
    }
}

/// The block that begins at the first of `rows`, and how many rows its header has.
fn header_at<'a>(
    rows: &[Row<'a>],
    before: Before<'_, 'a>,
    known: &mut ColumnTexts,
) -> Option<(Candidate<'a>, usize)> {
    let listed = header::at(rows, known);
    if listed.as_ref().is_some_and(|(block, _)| block.kind != BlockKind::States) {
        return listed;
    }
    // A title with a note beside it is no top row of a matrix, if a list's header follows.
    if listed.is_none()
        && rows.len() > 1
        && before.allows_matrix(rows[0])
        && is_list_header(&rows[1..], known)
    {
        return None;
    }
    let has_corner = rows[0].cells().next().is_some_and(|cell| {
        vocabulary::header(cell.text).has_any(&[Heading::State, Heading::Event])
    });
    let may_be_matrix = listed.is_some() || has_corner || before.allows_matrix(rows[0]);
    let Some((mut matrix, depth)) = may_be_matrix.then(|| frame::at(known.sheet, rows)).flatten()
    else {
        // `State` by itself may be a title.
        let is_listed = |row: &Row| rows[0].blanks_to(*row) == 0 && lone_cell(*row).is_some();
        return listed.filter(|(block, depth)| {
            block.columns.len() > 1 || rows.get(*depth).is_some_and(is_listed)
        });
    };
    let frame = matrix.frame.as_ref()?;
    let says_state =
        frame.corner.iter().any(|corner| vocabulary::header(corner.text).surely(Heading::State));
    let is_label = |cell: Text| {
        ColumnTexts::new(known.sheet, frame::first_rows(&rows[depth..])).is_target(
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

fn is_list_header(rows: &[Row], known: &mut ColumnTexts) -> bool {
    // A matrix may have the headings `State` and `Next` too, but no events or state bits beside them.
    let is_sure = |block: &Candidate| {
        block.column(Heading::Event).or(block.column(Heading::Guard)).is_some()
            || find_group(&block.columns, Heading::State).len() > 1
    };
    header::at(rows, known)
        .is_some_and(|(block, _)| block.kind == BlockKind::Transitions && is_sure(&block))
}
