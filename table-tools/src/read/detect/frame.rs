//! Finds the edges of a matrix: its header rows and the columns that label its rows.

use std::collections::HashSet;

use super::stack::{self, Stack};
use super::stacked::{DEEPEST, is_near};
use crate::model::SheetId;
use crate::read::block::{Block, Frame, Line, lone_cell, own_cells, text_at};
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::{Keyword, Text, integer};
use crate::read::sources::BlockKind;
use crate::read::vocabulary::{self, Heading, Meanings};
use crate::sheet::Row;

const SAMPLE: usize = 12;

/// The matrix that would begin at the first of `rows`, and how many rows its header has. Whether
/// it is one is for the cells to show.
pub(super) fn at<'a>(sheet: SheetId, rows: &[Row<'a>]) -> Option<(Block<'a>, usize)> {
    let left =
        rows.iter().take(DEEPEST + 1).filter_map(|row| Some(row.cells().next()?.column)).min()?;
    let is_title =
        lone_cell(rows[0]).is_some_and(|cell| cell.column == left && !is_corner_word(cell.text));
    let goes_on = |pair: &[Row]| {
        let label = pair[1].cell(left).filter(|cell| !cell.from_above);
        is_near(pair[0], pair[1])
            && label.is_none_or(|cell| {
                is_corner_word(cell.text)
                    && pair[1].cells().take(3).any(|cell| is_axis_word(cell.text))
            })
    };
    let depth = 1 + rows.windows(2).take(DEEPEST).take_while(|pair| goes_on(pair)).count();
    if is_title || depth > DEEPEST || depth == rows.len() {
        return None;
    }
    let (header, body) = rows.split_at(depth);
    let sample = first_rows(body);
    let stacks = stack::stacks(sheet, header);
    let (corner, over) = stacks.split_at(corner_width(&stacks, header, sample, left)?);
    let over = before_legend(over, sample);
    let label_columns: Vec<u32> = (left..over[0].column)
        .take(8)
        .filter(|&column| sample.iter().any(|row| row.cell(column).is_some()))
        .collect();
    let mut frame = edge(corner, &label_columns, sample)?;
    frame.columns = lines(over, &mut frame.across);
    let span = label_columns[0]..over[over.len() - 1].column + 1;
    let header = header[0].number..header[depth - 1].number + 1;
    Some((
        Block {
            kind: BlockKind::Matrix,
            sheet,
            header,
            span,
            columns: Vec::new(),
            frame: Some(frame),
            rows: Vec::new(),
        },
        depth,
    ))
}

/// How many header columns stand over the rows' labels; `None` if all do.
fn corner_width(stacks: &[Stack], header: &[Row], sample: &[Row], left: u32) -> Option<usize> {
    let mut axis_is_named = false;
    stacks.iter().position(|stack| {
        let is_merged =
            header.iter().filter_map(|row| row.cell(stack.column)).all(|cell| cell.from_left);
        let is_first = stack.column == left
            || (is_merged
                && stacks[0].column == left
                && stack.labels[0].text == stacks[0].labels[0].text);
        // `State` and `Event` side by side head a list, not one edge.
        let names_axis = stack.labels.iter().any(|label| is_axis_word(label.text));
        let is_second_axis = names_axis && std::mem::replace(&mut axis_is_named, true);
        let is_heading = stack.labels.iter().all(|label| {
            is_corner_word(label.text) || vocabulary::header(label.text).has(Heading::Note)
        });
        !is_first
            && (is_second_axis
                || !is_heading
                || (!names_axis && holds_targets(stack, header, sample, left)))
    })
}

/// Whether a column that is headed `number` or `comment` is that of an event of this name.
fn holds_targets(stack: &Stack, header: &[Row], sample: &[Row], left: u32) -> bool {
    let edges = sample
        .iter()
        .filter_map(|row| row.cell(left))
        .chain(header.iter().flat_map(|row| row.cells()));
    let labels: HashSet<&str> = edges.map(|cell| cell.text).collect();
    let cells = sample.iter().map(|&row| text_at(stack.labels[0].place.sheet, row, stack.column));
    cells
        .flat_map(possible_targets)
        .any(|part| labels.contains(part.text) || Keyword::of(part.text).is_some())
}

/// The first few rows under a header, up to a blank one that is not just a ruled line.
pub(super) fn first_rows<'r, 'a>(body: &'r [Row<'a>]) -> &'r [Row<'a>] {
    let step = |pair: &[Row]| pair[1].number - pair[0].number;
    let ruled = body.len() > 2
        && body.windows(2).take(2).all(|pair| step(pair) == 2 && own_cells(pair[1]).count() > 1);
    let more = body
        .windows(2)
        .take(SAMPLE - 1)
        .take_while(|pair| step(pair) <= 1 + u32::from(ruled))
        .count();
    &body[..body.len().min(more + 1)]
}

/// `State` or `Event`, as one edge is called.
fn is_axis_word(text: &str) -> bool {
    let meanings = vocabulary::header(text);
    meanings.surely(Heading::State)
        || meanings.has(Heading::Event)
        || text.eq_ignore_ascii_case("states")
}

fn is_corner_word(text: &str) -> bool {
    is_axis_word(text)
        || vocabulary::header(text).surely(Heading::Number)
        || text.eq_ignore_ascii_case("name")
}

/// Beyond a blank header cell there may be a legend or another block.
fn before_legend<'s, 'a>(over: &'s [Stack<'a>], sample: &[Row]) -> &'s [Stack<'a>] {
    let is_legend = |part: &[Stack]| {
        use Heading::{Caption, Id, Note, Outputs, Parameter, Setting, Signal};
        let says = |headings: &[Heading]| {
            part[0].labels.iter().any(|label| vocabulary::header(label.text).has_any(headings))
        };
        let sheet = part[0].labels[0].place.sheet;
        let cells = part.iter().flat_map(|stack| {
            sample
                .iter()
                .map(|&row| text_at(sheet, row, stack.column))
                .chain(stack.labels.iter().copied())
        });
        says(&[Caption, Setting, Signal, Parameter, Id])
            || (!says(&[Outputs, Note]) && cells.into_iter().any(Text::is_prose))
    };
    let mut parts = over.chunk_by(|a, b| a.column + 1 == b.column);
    let first = parts.next().map_or(0, <[Stack]>::len);
    &over[..first + parts.take_while(|part| !is_legend(part)).map(<[Stack]>::len).sum::<usize>()]
}

/// Gives each column left of the cells its job.
fn edge<'a>(corner: &[Stack<'a>], columns: &[u32], sample: &[Row<'a>]) -> Option<Frame<'a>> {
    let texts = |column: u32| sample.iter().filter_map(move |row| Some(row.cell(column)?.text));
    let headed = |column: u32, heading: Heading| {
        let over =
            corner.iter().filter(|stack| stack.column == column).flat_map(|stack| &stack.labels);
        over.into_iter().any(|label| vocabulary::header(label.text).has(heading))
    };
    let mut rest = columns.to_vec();
    let mut take = |fits: &dyn Fn(u32) -> bool| {
        let at = rest.iter().position(|&column| fits(column)).filter(|_| rest.len() > 1)?;
        Some(rest.remove(at))
    };
    let note_column = take(&|column| headed(column, Heading::Note));
    let role_column = take(&|column| texts(column).all(|text| role(text).is_some()));
    let band = take(&|column| texts(column).all(is_axis_word));
    let numbers = take(&|column| texts(column).all(|text| integer(text).is_some()));
    let name_column = rest
        .iter()
        .copied()
        .find(|&column| headed(column, Heading::State) || headed(column, Heading::Event))
        .filter(|&column| texts(column).count() == sample.len());
    let name_column = name_column.filter(|_| rest.len() != 2).or(rest.last().copied())?;
    let is_code = |&column: &u32| {
        column != name_column && texts(column).collect::<HashSet<_>>().len() == sample.len()
    };
    Some(Frame {
        corner: corner.iter().flat_map(|stack| stack.labels.iter().copied()).collect(),
        across: Meanings::default(),
        down: band
            .and_then(|column| texts(column).next())
            .map(vocabulary::header)
            .unwrap_or_default(),
        columns: Vec::new(),
        name_column,
        alias_column: numbers.or_else(|| rest.iter().copied().find(is_code)),
        role_column,
        note_column,
    })
}

/// What a second label says that a line's cells hold.
pub(in crate::read) fn role(text: &str) -> Option<Heading> {
    let meanings = vocabulary::header(text);
    [Heading::Next, Heading::Action, Heading::Outputs]
        .into_iter()
        .find(|&role| meanings.surely(role))
}

/// The columns' labels. What stands over them all goes to `across`.
fn lines<'a>(over: &[Stack<'a>], across: &mut Meanings) -> Vec<Line<'a>> {
    let mut spread = std::collections::HashMap::new();
    for label in over.iter().flat_map(|stack| &stack.labels) {
        *spread.entry((label.place.row, label.text)).or_insert(0) += 1;
    }
    let line = |stack: &Stack<'a>| {
        let mut labels = stack.labels.clone();
        let mut take = |fits: &dyn Fn(Text) -> bool| {
            let at = labels.iter().position(|&label| fits(label)).filter(|_| labels.len() > 1)?;
            Some(labels.remove(at))
        };
        if let Some(band) = take(&|label| {
            is_axis_word(label.text) || vocabulary::header(label.text).has(Heading::Inputs)
        }) {
            *across = vocabulary::header(band.text);
        }
        let role = take(&|label| role(label.text).is_some()).and_then(|label| role(label.text));
        // A label over several columns names a group, and one over a single column is its number.
        let group = take(&|label| {
            spread[&(label.place.row, label.text)] > 1
                && label.place.row < stack.labels[stack.labels.len() - 1].place.row
        });
        let number = take(&|label| integer(label.text).is_some());
        let label = labels[labels.len() - 1];
        let label = group.filter(|_| self::role(label.text).is_some()).unwrap_or(label);
        let code = labels.len().checked_sub(2).map(|above| labels[above]);
        Line { index: stack.column, label, alias: number.or(code), role }
    };
    over.iter().map(line).collect()
}
