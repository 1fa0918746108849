//! A list of transitions: one rule a row.

use std::collections::HashSet;
use std::sync::Arc;

use super::columns::Columns;
use super::sides::Cells;
use crate::model::{ACTION, Code, Timing, name};
use crate::read::cell::{Keyword, Text, bit, is_any_value, is_dash, lone_cell};
use crate::read::layout::{Grid, Line, Role};
use crate::read::machine::{Reader, When};
use crate::read::spec::{Next, StateNo};
use crate::sheet::Row;

/// A state's bits may leave this many open, each doubling the states that the row is about.
const MOST_OPEN_BITS: usize = 8;

/// A row and its states; `None` is the any-state.
pub(super) struct ListRow<'a> {
    row: Row<'a>,
    states: Vec<Option<StateNo>>,
}

/// Names the states in the `State` column.
pub(super) fn declare<'a>(block: &Grid<'a>, reader: &mut Reader<'a>) -> Vec<ListRow<'a>> {
    let columns: Vec<&Line> = block.columns_of(Role::State).collect();
    let Some(next) = block.column(Role::Next) else { return Vec::new() };
    for &row in &block.rows {
        [block.key(row), block.text(row, next)]
            .iter()
            .for_each(|cell| reader.state_names.learn_width(cell.text));
    }
    let mut rows: Vec<ListRow> = Vec::new();
    let mut above: Option<Vec<Option<StateNo>>> = None;
    let mut targets: Option<HashSet<String>> = None;
    for (index, &row) in block.rows.iter().enumerate() {
        let cell = block.key(row);
        let is_blank = columns.iter().all(|column| block.text(row, column.index).is_blank());
        let is_lone = lone_cell(row).is_some() && !is_blank;
        let is_target = is_lone && {
            let all = || block.rows.iter().map(|&row| block.text(row, next).key()).collect();
            targets.get_or_insert_with(all).contains(&cell.key())
        };
        // A state may stand on a row of its own, over its rules.
        let is_heading = is_lone
            && (is_target || index == 0)
            && block.rows.get(index + 1).is_some_and(|&below| block.key(below).is_blank());
        if is_lone
            && !is_target
            && !is_heading
            && cell.text.contains(' ')
            && reader.state_names.find(cell).is_none()
        {
            let ignoring = reader.settings.rows().offer([row.number], Role::Ignore);
            let help = format!(
                "for a heading or a remark, put `#` in front or set {ignoring}; for a state, fill in the row"
            );
            reader.findings.bad(cell, format!("\"{}\" is alone in its row", cell.name()), help);
            continue;
        }
        if is_blank && above.is_none() {
            reader.findings.error(
                Code::BlankCell,
                cell,
                "the first row names no state",
                "write the state that the row is about",
            );
        } else if !is_blank {
            above = Some(if columns.len() > 1 {
                coded_states(block, row, &columns, reader)
            } else {
                named_states(cell, block.has_coded_labels, reader)
            });
        }
        rows.extend(above.clone().filter(|_| !is_heading).map(|states| ListRow { row, states }));
    }
    rows
}

/// One state, or a list of them such as `Idle, Done`.
fn named_states<'a>(
    cell: Text<'a>,
    is_coded: bool,
    reader: &mut Reader<'a>,
) -> Vec<Option<StateNo>> {
    if cell.is_any_state() || cell.excepted_states().is_some() {
        return vec![None];
    }
    let is_one = !cell.text.contains([',', ';']) || reader.state_names.find(cell).is_some();
    let names = if is_one { vec![cell] } else { cell.entries().collect() };
    let state = |name: Text| {
        if (is_dash(name.text) || name.is_ditto()) && reader.state_names.find(name).is_none() {
            let help = format!(
                "write `*` for any state, or put a state of this name in double quotes; for the state above, leave it blank or list the mark in `empty-marks`; if the row only shows the start, set {}",
                reader.settings.rows().offer([name.place.row], Role::Ignore)
            );
            reader.findings.error(
                Code::Ambiguous,
                name,
                format!("`{}` does not say which state the row is about", name.text),
                help,
            );
            return None;
        }
        Some(Some(reader.labelled(name, is_coded, Reader::row_state)))
    };
    names.into_iter().filter_map(state).collect()
}

/// The names that a group of bit columns spells, with `None` for a bit that is left open.
fn bits<'a>(
    block: &Grid<'a>,
    row: Row<'a>,
    columns: &[&Line],
    reader: &mut Reader<'a>,
) -> Option<Vec<Option<bool>>> {
    let read = |column: &&Line| {
        let cell = block.text(row, column.index);
        let value = bit(cell.text)
            .map(Some)
            .or(is_any_value(cell.text).then_some(None))
            .filter(|_| !cell.is_spoilt());
        if value.is_none() {
            let code = if cell.is_blank() { Code::BlankCell } else { Code::BadValue };
            reader.findings.error(
                code,
                cell,
                format!("the state bit \"{}\" is not given", column.heading.text),
                "write 0 or 1",
            );
        }
        value
    };
    let bits: Vec<_> = columns.iter().map(read).collect();
    bits.into_iter().collect()
}

fn coded_states<'a>(
    block: &Grid<'a>,
    row: Row<'a>,
    columns: &[&Line],
    reader: &mut Reader<'a>,
) -> Vec<Option<StateNo>> {
    let cell = block.key(row);
    let Some(bits) = bits(block, row, columns, reader) else { return Vec::new() };
    let open = bits.iter().filter(|bit| bit.is_none()).count();
    if open == bits.len() {
        return vec![None];
    }
    if open > MOST_OPEN_BITS {
        reader.findings.bad(
            cell,
            format!("the row leaves more than {MOST_OPEN_BITS} state bits open"),
            "give more of them, or leave all open for any state",
        );
        return Vec::new();
    }
    let names = bits.iter().fold(vec![String::new()], |names, bit| {
        let digits = bit.map_or("01", |bit| if bit { "1" } else { "0" });
        names
            .iter()
            .flat_map(|name| digits.chars().map(move |digit| format!("{name}{digit}")))
            .collect()
    });
    names.iter().map(|name| Some(reader.row_state(Text::plain(name, cell.place)))).collect()
}

fn coded_next<'a>(
    block: &Grid<'a>,
    row: Row<'a>,
    columns: &[&Line],
    state: Option<StateNo>,
    reader: &mut Reader<'a>,
) -> Next {
    let first = block.text(row, columns[0].index);
    let cells = || columns.iter().map(|column| block.text(row, column.index));
    let is_word = first.is_blank() || Keyword::of(first.text).is_some() || is_any_value(first.text);
    if is_word
        && cells()
            .all(|cell| cell.text == first.text || (cell.is_blank() && !is_any_value(first.text)))
    {
        return reader.next(first, state);
    }
    let Some(bits) = bits(block, row, columns, reader) else { return Next::Unreadable };
    match bits
        .iter()
        .map(|bit| bit.map(|bit| if bit { '1' } else { '0' }))
        .collect::<Option<String>>()
    {
        Some(name) => reader.next(Text::plain(&name, first.place), state),
        None => {
            reader.findings.bad(
                first,
                "the next state has only some of its bits",
                "give all of them, or write `any`",
            );
            Next::Unreadable
        }
    }
}

/// As with the ticks of a from-to matrix, the event of each move is the request for its target.
fn read_moves<'a>(block: &Grid<'a>, rows: &[ListRow<'a>], next: &Line, reader: &mut Reader<'a>) {
    let mut excepted = None;
    for ListRow { row, states } in rows {
        excepted = block.key(*row).filled().map_or(excepted, Text::excepted_states);
        let note = block.note(*row).map(Arc::new);
        for cell in block.text(*row, next.index).entries() {
            for &state in states {
                let (target, mut when) = (reader.next(cell, state), When::default());
                when.excepted = excepted;
                if let Next::State(target) = target {
                    let event = reader.kept(cell, name::quoted(reader.state_names.name_of(target)));
                    reader.add_event(&mut when, event, next.title(), false);
                }
                let (when, output_cells) =
                    (reader.when(when), reader.outputs_with(target, Vec::new()));
                reader.rule(state, when, target, output_cells, cell.place).note.clone_from(&note);
            }
        }
    }
}

pub(super) fn read<'a>(block: &Grid<'a>, rows: &[ListRow<'a>], reader: &mut Reader<'a>) {
    let nexts: Vec<&Line> = block.block().columns_of(Role::Next).collect();
    let Some(&next) = nexts.first() else { return };
    if reader.settings.cell_order.is_none()
        && block.lists_moves(|name| reader.state_names.find(name).is_some())
    {
        return read_moves(block, rows, next, reader);
    }
    let columns = Columns::of(block, reader);
    let all = || block.targets();
    let mut cells = Cells::new(block.cell_order, &all);
    let mut excepted = None;
    for ListRow { row, states } in rows {
        let mut when = columns.when(*row, reader);
        excepted = block.key(*row).filled().map_or(excepted, Text::excepted_states);
        when.excepted = excepted;
        let when = reader.when(when);
        let note = block.note(*row).map(Arc::new);
        let cell = block.text(*row, next.index);
        let mut outputs = columns.outputs(*row, reader);
        let (target, actions) = cells.in_list(cell, reader);
        if let Some(actions) = actions {
            let more = reader.packed(actions, Timing::Mealy, ACTION, next.title());
            reader.join_outputs(&mut outputs, more);
        }
        for &state in states {
            let target = if nexts.len() > 1 {
                coded_next(block, *row, &nexts, state, reader)
            } else {
                reader.next(target, state)
            };
            let output_cells = reader.outputs_with(target, outputs.clone());
            reader.rule(state, when, target, output_cells, cell.place).note.clone_from(&note);
        }
    }
}
