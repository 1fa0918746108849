//! Tells a block's rows from the titles and legends among them.
//!
//! Only a blank row can begin a legend. From there to the next blank row, one readable row makes
//! them all rows of the block, since a dropped rule is worse than a needless error.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use super::candidate::{Candidate, Frame, find_group};
use super::evidence::ColumnTexts;
use super::leftovers::is_requirement;
use super::scan::is_comment;
use crate::model::SheetId;
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::{Keyword, Text, bit, is_any_value, is_mark, label};
use crate::read::cell::{lone_cell, own_cells, text};
use crate::read::layout::BlockKind;
use crate::read::settings::is_setting;
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

pub(super) fn take_out_legends<'a>(
    blocks: &mut [Candidate<'a>],
    left: &mut Vec<(SheetId, Row<'a>)>,
) {
    let mentions = Mentions::new(blocks);
    let sorted: Vec<_> = (0..blocks.len()).map(|index| sort(index, &mentions)).collect();
    for (block, (rows, legends)) in blocks.iter_mut().zip(sorted) {
        block.rows = rows;
        left.extend(legends.into_iter().map(|row| (block.sheet, row)));
    }
}

/// Which blocks have each name in a cell.
pub(super) struct Mentions<'b, 'a> {
    blocks: &'b [Candidate<'a>],
    /// The one block, or `None` for several.
    found: OnceCell<HashMap<String, Option<usize>>>,
}

impl<'b, 'a> Mentions<'b, 'a> {
    pub(super) fn new(blocks: &'b [Candidate<'a>]) -> Self {
        Self { blocks, found: OnceCell::new() }
    }

    pub(super) fn outside(&self, block: usize, name: Text) -> bool {
        if self.blocks.len() < 2 {
            return false;
        }
        let found = self.found.get_or_init(|| {
            let mut found = HashMap::new();
            for (index, block) in self.blocks.iter().enumerate() {
                let cells = block
                    .rows
                    .iter()
                    .flat_map(|row| row.cells())
                    .map(|cell| text(block.sheet, cell));
                let lines =
                    block.frame.iter().flat_map(|frame| &frame.columns).map(|line| line.label);
                for cell in
                    cells.chain(lines).chain(block.columns.iter().map(|column| column.title))
                {
                    let only = found.entry(cell.key()).or_insert(Some(index));
                    *only = only.filter(|&only| only == index);
                }
            }
            found
        });
        found.get(&name.key()).is_some_and(|&only| only != Some(block))
    }
}

/// The block's own rows, and the others.
fn sort<'a>(index: usize, mentions: &Mentions<'_, 'a>) -> (Vec<Row<'a>>, Vec<Row<'a>>) {
    let block = &mentions.blocks[index];
    let mut judge = RowClassifier {
        block,
        index,
        mentions,
        known: ColumnTexts::new(block.sheet, &block.rows),
        seen: HashSet::new(),
        learnt: 0,
        targets: OnceCell::new(),
    };
    let next_header = mentions
        .blocks
        .get(index + 1)
        .filter(|next| next.sheet == block.sheet)
        .map(|next| next.header.start);
    let (mut rows, mut legends) = (Vec::new(), Vec::new());
    for group in block.rows.chunk_by(|&a, &b| a.blanks_to(b) == 0) {
        let group: Vec<Row> = group.iter().copied().filter(|&row| !is_comment(row)).collect();
        // A ruled line under the header leaves a blank row, which begins no legend.
        let is_ruled = |row: &Row| {
            row.position == block.body_position + 1
                && !lone_cell(*row)
                    .is_some_and(|cell| is_caption(cell.text) || text(block.sheet, cell).is_prose())
        };
        let is_first = rows.is_empty() && group.first().is_some_and(is_ruled);
        let under_caption = group
            .first()
            .is_some_and(|&row| own_cells(row).next().is_some_and(|cell| is_caption(cell.text)));
        let begins = match group.first() {
            Some(row) if is_first || row.position == block.body_position => Some(0),
            _ if group.iter().any(|&row| is_stray_requirement(block, row)) => None,
            _ => group.iter().position(|&row| {
                judge.is_readable(row, &rows, under_caption)
                    || (!under_caption && has_shape(block, row, group.len()))
            }),
        };
        for (at, &row) in group.iter().enumerate() {
            let is_title = lone_cell(row).is_some_and(|cell| {
                let spans = row.cells().len() > 1
                    && cell.column <= block.key_column()
                    && block.kind != BlockKind::Scenarios;
                let heads_next = next_header == Some(row.number + 1)
                    && at > 0
                    && !judge.is_readable(row, &rows, false);
                spans || heads_next || begins.is_none_or(|begins| at < begins)
            });
            if begins.is_none() || is_title { &mut legends } else { &mut rows }.push(row);
        }
    }
    (rows, legends)
}

/// Whether a row has the shape of a rule, although its names are new or misspelt. Several such rows
/// together, each with a key of its own, are more likely another table.
fn has_shape(block: &Candidate, row: Row, rows_in_group: usize) -> bool {
    let notes = block.note_columns();
    let cells =
        own_cells(row.within(block.span.clone())).filter(|cell| !notes.contains(&cell.column));
    let cells: Vec<Text> = cells.map(|cell| text(block.sheet, cell)).collect();
    let (is_alone, goes_on) = (rows_in_group == 1, block.key(row).is_blank());
    let fits = match block.kind {
        BlockKind::Transitions => {
            block.under(row, Heading::Next).is_some() && cells.len() > 1 && (is_alone || goes_on)
        }
        BlockKind::Scenarios => goes_on && cells.len() > 1,
        BlockKind::Matrix(_) | BlockKind::States | BlockKind::Words => {
            is_alone && !goes_on && cells.len() > 1 && !is_mark(cells[0].text)
        }
        _ => false,
    };
    fits && !cells
        .iter()
        .any(|cell| cell.is_prose() || cell.text.ends_with(':') || cell.text.contains(": "))
}

/// Whether the row is a requirement whose heading was not recognized.
fn is_stray_requirement(block: &Candidate, row: Row) -> bool {
    block.kind != BlockKind::Requirements
        && own_cells(row).count() <= 2
        && own_cells(row).any(|cell| is_requirement(cell.text, true))
}

fn is_caption(text: &str) -> bool {
    text.ends_with(':') || vocabulary::word(text).has_any(&[Heading::Caption, Heading::Note])
}

struct RowClassifier<'j, 'a> {
    block: &'j Candidate<'a>,
    index: usize,
    mentions: &'j Mentions<'j, 'a>,
    known: ColumnTexts<'j, 'a>,
    /// The texts in each column of the first `learnt` rows that were accepted.
    seen: HashSet<(u32, &'a str)>,
    learnt: usize,
    /// All that the cells of a matrix might refer to.
    targets: OnceCell<HashSet<String>>,
}

impl<'a> RowClassifier<'_, 'a> {
    /// Under a caption such as `Legend`, a known name alone does not make a row.
    fn is_readable(&mut self, row: Row<'a>, accepted: &[Row<'a>], under_caption: bool) -> bool {
        let (block, key) = (self.block, self.block.key(row));
        let inside = row.within(block.span.clone());
        let is_filled = own_cells(inside).count() > 1 && !under_caption;
        match block.kind {
            BlockKind::Requirements => block.under(row, Heading::Requirement).is_some(),
            BlockKind::Parameters
            | BlockKind::Terms
            | BlockKind::Instances
            | BlockKind::Connections => is_filled,
            BlockKind::Settings => is_setting(key.text) || (is_filled && !key.is_blank()),
            BlockKind::Signals => {
                let direction =
                    block.under(row, Heading::Direction).map(|cell| vocabulary::word(cell.text));
                direction.is_some_and(|word| word.has_any(&[Heading::Inputs, Heading::Outputs]))
                    || (!under_caption && self.is_known_elsewhere(key))
            }
            _ => {
                let learnt = std::mem::replace(&mut self.learnt, accepted.len());
                self.seen.extend(
                    accepted[learnt..]
                        .iter()
                        .flat_map(|row| row.cells())
                        .map(|cell| (cell.column, cell.text)),
                );
                self.has_readable_cell(inside) || (!under_caption && self.is_state(key, row))
            }
        }
    }

    fn is_known_elsewhere(&self, key: Text) -> bool {
        !key.is_blank() && self.mentions.outside(self.index, key)
    }

    /// Whether a cell other than the key means something in its column.
    fn has_readable_cell(&mut self, row: Row<'a>) -> bool {
        let block = self.block;
        let (key, notes) = (block.key_column(), block.note_columns());
        let cells =
            own_cells(row).filter(|cell| cell.column != key && !notes.contains(&cell.column));
        let cells: Vec<Text> = cells.map(|cell| text(block.sheet, cell)).collect();
        // A legend explains a mark with a sentence beside it.
        let explains = cells.len() <= 2
            && cells.iter().any(|cell| cell.is_prose())
            && block.under(row, Heading::Next).is_none();
        if explains && block.key(row).is_blank() && block.kind != BlockKind::Scenarios {
            return false;
        }
        cells.into_iter().any(|cell| match &block.frame {
            Some(frame) => {
                cell.place.column >= frame.columns[0].index
                    && (self.is_value(cell) || self.is_matrix_target(frame, cell))
            }
            None => self.fits_column(cell),
        })
    }

    fn is_value(&self, cell: Text<'a>) -> bool {
        bit(cell.text).is_some()
            || is_any_value(cell.text)
            || self.seen.contains(&(cell.place.column, cell.text))
    }

    fn fits_column(&mut self, cell: Text<'a>) -> bool {
        let (block, column) = (self.block, cell.place.column);
        let is_next = matches!(find_group(&block.columns, Heading::Next)[..], [next] if next.index() == column);
        if is_next && block.kind == BlockKind::Transitions {
            let is_known =
                self.seen.contains(&(column, cell.text)) || self.is_known_elsewhere(cell);
            return is_known || self.known.is_target(block.key_column(), 0, cell);
        }
        // A scenario's title may have a row of its own.
        if block.kind == BlockKind::Scenarios && block.column(Heading::Mode) == Some(column) {
            let below =
                block.rows.get(block.rows.partition_point(|row| row.number <= cell.place.row));
            return below.is_some_and(|&below| {
                own_cells(below).filter(|cell| bit(cell.text).is_some()).count() > 1
            });
        }
        self.is_value(cell)
    }

    fn is_matrix_target(&mut self, frame: &Frame, cell: Text) -> bool {
        let mut edges = frame.alias_column.into_iter().chain([frame.name_column]);
        let labels =
            frame.columns.iter().flat_map(|line| line.alias.into_iter().chain([line.label]));
        let is_across =
            |part: &Text| labels.clone().any(|label| label.text.eq_ignore_ascii_case(part.text));
        is_mark(cell.text)
            || edges.any(|edge| self.known.is_target(edge, 0, cell))
            || possible_targets(cell).iter().any(is_across)
    }

    /// Whether the key is a state that other rows or blocks speak of, or that the row brings in.
    fn is_state(&mut self, key: Text<'a>, row: Row<'a>) -> bool {
        let block = self.block;
        if key.is_any_state() {
            return block.under(row, Heading::Next).is_some();
        }
        if key.is_blank() || is_mark(key.text) || Keyword::of(key.text).is_some() {
            return false;
        }
        // A matrix's legend often spells out its states and the actions in its cells.
        let cells: Vec<Text> = own_cells(row).map(|cell| text(block.sheet, cell)).collect();
        let is_explained =
            matches!(cells[..], [_, what] if what.is_prose() || block.kind.is_matrix());
        if is_explained && block.frame.is_some() && block.column(Heading::Note).is_none() {
            return false;
        }
        let is_open_question = block.under(row, Heading::Next).is_none()
            && block.under(row, Heading::Event).is_some()
            && cells.iter().all(|cell| !cell.text.contains(' '));
        is_open_question
            || self.seen.contains(&(key.place.column, key.text))
            || self.is_target(key)
            || self.is_known_elsewhere(key)
    }

    fn is_target(&self, key: Text) -> bool {
        let targets = self.targets.get_or_init(|| {
            let next = self.block.column(Heading::Next).or(self.block.column(Heading::Parent));
            let cells = self.block.rows.iter().flat_map(|row| row.cells());
            let cells = cells.filter(|cell| {
                next.map_or(cell.column != key.place.column, |next| cell.column == next)
            });
            let texts: HashSet<&str> = cells.map(|cell| cell.text).collect();
            let parts = texts.into_iter().flat_map(|text| possible_targets(key.part(text)));
            parts.map(|part| part.key()).collect()
        });
        label::spellings(key).iter().any(|name| targets.contains(name))
    }
}
