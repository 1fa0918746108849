//! Finds a header: how many rows it has, and how far it reaches to each side.

use std::borrow::Cow;

use super::candidate::{Candidate, Column, find_group};
use super::evidence::ColumnTexts;
use super::frame::first_rows;
use super::thresholds::{COMPARED_LINES, HEADER_STRETCHES};
use super::{kind, stack, stacked};
use crate::model::SheetId;
use crate::read::layout::BlockKind;
use crate::read::vocabulary::{self, Heading, Meanings};
use crate::sheet::Row;

/// The block whose header begins at the first of `rows`, and how many rows the header has.
///
/// One with only `State` is given as a States block; it may turn out to be a matrix.
pub(super) fn at<'a>(rows: &[Row<'a>], known: &mut ColumnTexts) -> Option<(Candidate<'a>, usize)> {
    let is_telling = |text: &str| {
        let meanings = vocabulary::header(text);
        !meanings.is_plain()
            || meanings.has(Heading::Definition)
            || present_bit(text).is_some()
            || misspelt(text).is_some()
    };
    if !rows[0].cells().any(|cell| is_telling(cell.text)) {
        return None;
    }
    let (header, body) = rows.split_at(stacked::depth(rows, known));
    let mut all = columns(known.sheet, header, body);
    let exact = own_part(&all, body, known);
    let (kind, columns) = match exact {
        Some((kind, _)) if kind != BlockKind::States => exact,
        // A near spelling counts only where it makes a block of what was none.
        _ if respell(&mut all) => own_part(&all, body, known)
            .filter(|(kind, _)| matches!(kind, BlockKind::Transitions | BlockKind::Requirements))
            .or(exact),
        _ => exact,
    }?;
    let may_be_stacked =
        matches!(kind, BlockKind::Transitions | BlockKind::Scenarios | BlockKind::States);
    let span = columns.first()?.index()..columns.last()?.index() + 1;
    let numbers = header[0].number..header[header.len() - 1].number + 1;
    let block = Candidate { columns, ..Candidate::new(kind, known.sheet, numbers, span) };
    (header.len() == 1 || may_be_stacked).then_some((block, header.len()))
}

/// The columns of a header, with what their headings mean.
pub(super) fn columns<'a>(sheet: SheetId, header: &[Row<'a>], body: &[Row]) -> Vec<Column<'a>> {
    let mut columns = stack::columns(sheet, header);
    pair_bit_columns(&mut columns);
    free_signals(&mut columns, body);
    columns
}

/// The heading that a block cannot do without, and that this text nearly spells.
fn misspelt(text: &str) -> Option<Heading> {
    vocabulary::near(text, &[Heading::State, Heading::Next, Heading::Requirement])
}

/// Gives misspelt titles their meanings, and says whether there were any.
fn respell(columns: &mut [Column]) -> bool {
    for column in columns.iter_mut().filter(|column| column.meanings.is_empty()) {
        if let Some(heading) = misspelt(column.title.text).filter(|_| column.group.is_none()) {
            (column.meanings, column.is_misspelt) = (heading.into(), true);
        }
    }
    columns.iter().any(|column| column.is_misspelt)
}

/// `Q1` for `Q1+`, `Q1'`, `Q1*` or `Q1(t+1)`; and a textbook's `PS` for its `NS`, and `y1` for `Y1`.
fn present_bit(title: &str) -> Option<Cow<'_, str>> {
    if title == "NS" {
        return Some("PS".into());
    }
    if title.strip_prefix('Y').is_some_and(|number| number.parse::<u8>().is_ok()) {
        return Some(title.to_lowercase().into());
    }
    let signs = ["+", "'", "′", "*", "⁺", "(t+1)", "_next", " next"];
    signs.iter().find_map(|sign| title.strip_suffix(sign)).map(|name| name.trim_end().into())
}

/// Makes groups of columns such as `Q1, Q0, Q1+, Q0+`, where no word says which is the state.
fn pair_bit_columns(columns: &mut [Column]) {
    if !find_group(columns, Heading::State).is_empty() || columns.len() > COMPARED_LINES {
        return;
    }
    for next in 0..columns.len() {
        let Some(name) = present_bit(columns[next].title.text) else { continue };
        let is_present = |column: &Column| column.title.text.trim_end_matches("(t)") == name;
        if let Some(present) = columns[..next].iter().position(is_present) {
            columns[present].group = Some(Heading::State);
            columns[next].group = Some(Heading::Next);
        }
    }
}

/// Of two columns that are headed `State` or `Next`, one with zeros and ones is a signal: a button
/// may be called `next`.
fn free_signals(columns: &mut [Column], body: &[Row]) {
    let holds_bits = |column: &Column| {
        let mut cells =
            first_rows(body).iter().filter_map(|row| row.cell(column.index())).peekable();
        cells.peek().is_some() && cells.all(|cell| matches!(cell.text, "0" | "1" | "-"))
    };
    for heading in [Heading::State, Heading::Next] {
        let headed = columns.iter_mut().filter(|column| column.meanings.surely(heading));
        let (bits, others): (Vec<_>, Vec<_>) = headed.partition(|column| holds_bits(column));
        bits.into_iter()
            .filter(|_| others.len() == 1)
            .for_each(|column| column.meanings = Meanings::default());
    }
}

/// The kind and the columns of the first block in a header row. What stands beyond a blank header
/// cell may be more of it, or a legend or another block.
fn own_part<'a>(
    all: &[Column<'a>],
    body: &[Row],
    known: &mut ColumnTexts,
) -> Option<(BlockKind, Vec<Column<'a>>)> {
    let parts: Vec<&[Column]> =
        all.chunk_by(|a, b| a.index() + 1 == b.index()).take(HEADER_STRETCHES).collect();
    let is_headed = |column: &Column| {
        !column.meanings.is_plain()
            || column.group.is_some()
            || column.meanings.has_any(&[Heading::Term, Heading::Definition])
    };
    let first = parts.iter().position(|part| part.iter().any(is_headed))?;
    let mut is_block =
        |part: &[Column]| kind::of(part, body, known).is_some_and(|kind| kind != BlockKind::States);
    // Another block's words do not make this one a list.
    let limit =
        (first + 1..parts.len()).find(|&other| is_block(parts[other])).unwrap_or(parts.len());
    let mut kinds = (first..limit)
        .filter_map(|last| Some((last, kind::of(&parts[first..=last].concat(), body, known)?)));
    let Some((mut last, mut kind)) = kinds.next() else {
        return own_part(parts.get(limit)?, body, known);
    };
    if kind == BlockKind::States {
        (last, kind) = kinds.find(|&(_, kind)| kind != BlockKind::States).unwrap_or((last, kind));
    }
    let end = (last + 1..limit).find(|&part| !holds_values(parts[part], body)).unwrap_or(limit);
    let start =
        (0..first).rfind(|&part| !holds_values(parts[part], body)).map_or(0, |part| part + 1);
    Some((kind, parts[start..end].concat()))
}

/// Whether columns that stand apart are more of the block, and no legend.
fn holds_values(part: &[Column], body: &[Row]) -> bool {
    use Heading::{Action, Caption, Default, Delay, Event, Guard, Initial, Note, Outputs, Parent};
    let first = &part[0];
    if first.group.is_some()
        || first
            .meanings
            .has_any(&[Event, Guard, Action, Note, Outputs, Parent, Initial, Default, Delay])
    {
        return true;
    }
    let has_value = |column: &Column| {
        let cell = body.first().and_then(|row| row.cell(column.index()));
        cell.is_some_and(|cell| !cell.text.contains(' ')) && !column.title.is_prose()
    };
    !first.meanings.has(Caption) && part.iter().all(has_value)
}
