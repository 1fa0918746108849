//! Finds the edges of a matrix: its header rows and the columns that label its rows.

use std::collections::HashSet;
use std::ops::Range;

use super::candidate::{Candidate, Frame, Lane, MATRIX};
use super::stack::{self, Stack};
use super::stacked::is_near;
use super::thresholds::{FIRST_ROWS, HEADER_ROWS, LABEL_COLUMNS};
use crate::model::{Place, SheetId};
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::{Keyword, Text, integer};
use crate::read::cell::{lone_cell, own_cells, text_at};
use crate::read::layout::Role;
use crate::read::layout::stated::Stated;
use crate::read::vocabulary::{self, Heading, Meanings};
use crate::sheet::Row;

/// The matrix that would begin at the first of `rows`, and how many rows its header has. Whether
/// it is one is for the cells to show.
pub(super) fn at<'a>(sheet: SheetId, rows: &[Row<'a>]) -> Option<(Candidate<'a>, usize)> {
    let left = rows
        .iter()
        .take(HEADER_ROWS + 1)
        .filter_map(|row| Some(row.cells().next()?.column))
        .min()?;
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
    let depth = 1 + rows.windows(2).take(HEADER_ROWS).take_while(|pair| goes_on(pair)).count();
    if is_title || depth > HEADER_ROWS || depth == rows.len() {
        return None;
    }
    let (header, body) = rows.split_at(depth);
    let sample = first_rows(body);
    let stacks = stack::stacks(sheet, header);
    let (corner, over) = stacks.split_at(corner_width(&stacks, header, sample, left)?);
    let over = before_legend(over, sample);
    let labels = label_columns(left..over[0].column, sample);
    let mut frame = edge(corner, &labels, None, sample)?;
    frame.columns = lines(over, &mut frame.across);
    let span = labels[0]..over[over.len() - 1].column + 1;
    let header = header[0].number..header[depth - 1].number + 1;
    Some((Candidate { frame: Some(frame), ..Candidate::new(MATRIX, sheet, header, span) }, depth))
}

/// The edges of a matrix whose header and span are known. `key` is the column that is stated to
/// hold the rows' labels; columns without a stated role are judged as in any matrix.
pub(super) fn stated<'a>(
    block: &Candidate,
    header: &[Row<'a>],
    body: &[Row<'a>],
    (key, stated): (Option<u32>, &Stated),
) -> Option<Frame<'a>> {
    let sample = first_rows(body);
    let is_read = |column: &u32| stated.role(*column) != Some(Role::Ignore);
    let left = block.span.clone().find(is_read)?;
    let mut stacks = stack::stacks(block.sheet, header);
    stacks.retain(|stack| is_read(&stack.column));
    let holds_roles = |column: u32| {
        let mut cells = sample.iter().filter_map(|row| row.cell(column)).peekable();
        cells.peek().is_some() && cells.all(|cell| role(cell.text).is_some())
    };
    let first_line = match key {
        Some(key) => (key + 1..block.span.end).find(|&column| match stated.role(column) {
            Some(role) => !matches!(role, Role::Number | Role::Ignore),
            None => !holds_roles(column),
        })?,
        None if header.is_empty() => left + 1,
        None => stacks[corner_width(&stacks, header, sample, left)?].column,
    };
    let is_line = |column: u32| match stated.role(column) {
        Some(Role::Ignore | Role::Number) => false,
        Some(_) => Some(column) != key,
        None => column >= first_line,
    };
    let (over, corner): (Vec<_>, Vec<_>) = stacks.into_iter().partition(|it| is_line(it.column));
    let mut labels = label_columns(left..first_line, sample);
    labels.retain(|&column| stated.role(column).is_none());
    let mut frame = edge(&corner, &labels, key, sample)?;
    frame.alias_column = stated.lines_of(Role::Number).next().or(frame.alias_column);
    frame.columns = lines(&over, &mut frame.across);
    for index in block
        .span
        .clone()
        .filter(|&column| is_line(column) && (header.is_empty() || stated.at(column).is_some()))
    {
        if let Err(at) = frame.columns.binary_search_by_key(&index, |line| line.index) {
            let label = Text::plain("", Place { column: index, ..block.place() });
            frame.columns.insert(at, Lane { index, label, alias: None, role: None });
        }
    }
    Some(frame).filter(|frame| !frame.columns.is_empty())
}

/// Those of the columns that have cells.
fn label_columns(columns: Range<u32>, sample: &[Row]) -> Vec<u32> {
    let is_filled = |&column: &u32| sample.iter().any(|row| row.cell(column).is_some());
    columns.take(LABEL_COLUMNS).filter(is_filled).collect()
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
    let step = |pair: &[Row]| pair[0].blanks_to(pair[1]) + 1;
    let ruled = body.len() > 2
        && body.windows(2).take(2).all(|pair| step(pair) == 2 && own_cells(pair[1]).count() > 1);
    let more = body
        .windows(2)
        .take(FIRST_ROWS - 1)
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
        // A note beside the header has nothing under it.
        let is_bare = part.iter().all(|it| sample.iter().all(|row| row.cell(it.column).is_none()));
        is_bare
            || says(&[Caption, Setting, Signal, Parameter, Id])
            || (!says(&[Outputs, Note]) && cells.into_iter().any(Text::is_prose))
    };
    let mut parts = over.chunk_by(|a, b| a.column + 1 == b.column);
    let first = parts.next().map_or(0, <[Stack]>::len);
    &over[..first + parts.take_while(|part| !is_legend(part)).map(<[Stack]>::len).sum::<usize>()]
}

/// Gives each column left of the cells its job.
fn edge<'a>(
    corner: &[Stack<'a>],
    columns: &[u32],
    key: Option<u32>,
    sample: &[Row<'a>],
) -> Option<Frame<'a>> {
    let texts = |column: u32| sample.iter().filter_map(move |row| Some(row.cell(column)?.text));
    let headed = |column: u32, heading: Heading| {
        let over =
            corner.iter().filter(|stack| stack.column == column).flat_map(|stack| &stack.labels);
        over.into_iter().any(|label| vocabulary::header(label.text).has(heading))
    };
    let mut rest = columns.to_vec();
    let mut take = |fits: &dyn Fn(u32) -> bool| {
        let is_spare = key.is_some() || rest.len() > 1;
        let at = rest.iter().position(|&column| fits(column)).filter(|_| is_spare)?;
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
    // Of two columns, the first has a code or a group and the second the names.
    let name_column = key.or(name_column.filter(|_| rest.len() != 2)).or(rest.last().copied())?;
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
        orientation: None,
    })
}

/// What a second label says that a line's cells hold.
pub(super) fn role(text: &str) -> Option<Heading> {
    let meanings = vocabulary::header(text);
    [Heading::Next, Heading::Action, Heading::Outputs]
        .into_iter()
        .find(|&role| meanings.surely(role))
}

/// The columns' labels. What stands over them all goes to `across`.
fn lines<'a>(over: &[Stack<'a>], across: &mut Meanings) -> Vec<Lane<'a>> {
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
        Lane { index: stack.column, label, alias: number.or(code), role }
    };
    over.iter().map(line).collect()
}
