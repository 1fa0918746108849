//! A list of transitions: one rule a row.

use std::collections::HashSet;
use std::sync::Arc;

use super::roles::Roles;
use super::sides::Cells;
use crate::model::{ACTION, Code, Timing};
use crate::read::block::{Block, Column, find_group, lone_cell};
use crate::read::cell::alternative::Alternative;
use crate::read::cell::label::without_initial_mark;
use crate::read::cell::{Keyword, Text, bit, is_any_value, is_dash};
use crate::read::machine::{Direction, Likeness, Reader};
use crate::read::settings::CellOrder;
use crate::read::spec::{Next, StateNo};
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

/// A state's bits may leave this many open, each doubling the states that the row is about.
const MOST_OPEN_BITS: usize = 8;

/// A row and its states; `None` is the any-state.
pub(super) struct ListRow<'a> {
    row: Row<'a>,
    states: Vec<Option<StateNo>>,
}

/// Names the states in the `State` column.
pub(super) fn declare<'a>(block: &Block<'a>, reader: &mut Reader<'a>) -> Vec<ListRow<'a>> {
    let columns = find_group(&block.columns, Heading::State);
    let next = find_group(&block.columns, Heading::Next)[0].index();
    for &row in &block.rows {
        [block.key(row), block.text(row, next)]
            .iter()
            .for_each(|cell| reader.roster.learn_width(cell.text));
    }
    let mut rows: Vec<ListRow> = Vec::new();
    let mut above: Option<Vec<Option<StateNo>>> = None;
    let mut targets: Option<HashSet<String>> = None;
    for (index, &row) in block.rows.iter().enumerate() {
        let cell = block.key(row);
        let is_blank = columns.iter().all(|column| row.cell(column.index()).is_none());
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
            && reader.roster.find(cell).is_none()
        {
            let help = "put `#` in front of a heading or a remark; for a state, fill in the row";
            reader.remarks.bad(cell, format!("\"{}\" is alone in its row", cell.name()), help);
            continue;
        }
        if is_blank && above.is_none() {
            reader.remarks.error(
                Code::BlankCell,
                cell,
                "the first row names no state",
                "write the state that the row is about",
            );
        } else if !is_blank {
            above = Some(if columns.len() > 1 {
                coded_states(block, row, &columns, reader)
            } else {
                named_states(cell, reader)
            });
        }
        rows.extend(above.clone().filter(|_| !is_heading).map(|states| ListRow { row, states }));
    }
    rows
}

/// One state, or a list of them such as `Idle, Done`.
fn named_states<'a>(cell: Text<'a>, reader: &mut Reader<'a>) -> Vec<Option<StateNo>> {
    if cell.is_any_state() {
        return vec![None];
    }
    let is_one = !cell.text.contains([',', ';']) || reader.roster.find(cell).is_some();
    let names = if is_one { vec![cell] } else { cell.entries().collect() };
    let state = |name| {
        let (name, is_initial) = without_initial_mark(name);
        if (is_dash(name.text) || name.is_ditto()) && reader.roster.find(name).is_none() {
            let help = "write `*` for any state, leave it blank for the state above, or put a state of this name in double quotes";
            reader.remarks.error(
                Code::Ambiguous,
                name,
                format!("`{}` does not say which state the row is about", name.text),
                help,
            );
            return None;
        }
        let state = reader.row_state(name);
        reader.roster.marked.extend(is_initial.then_some((state, name.place)));
        Some(Some(state))
    };
    names.into_iter().filter_map(state).collect()
}

/// The names that a group of bit columns spells, with `None` for a bit that is left open.
fn bits<'a>(
    block: &Block<'a>,
    row: Row<'a>,
    columns: &[&Column],
    reader: &mut Reader<'a>,
) -> Option<Vec<Option<bool>>> {
    let read = |column: &&Column| {
        let cell = block.text(row, column.index());
        let value = bit(cell.text)
            .map(Some)
            .or(is_any_value(cell.text).then_some(None))
            .filter(|_| !cell.is_spoilt());
        if value.is_none() {
            let code = if cell.is_blank() { Code::BlankCell } else { Code::BadValue };
            reader.remarks.error(
                code,
                cell,
                format!("the state bit \"{}\" is not given", column.name),
                "write 0 or 1",
            );
        }
        value
    };
    let bits: Vec<_> = columns.iter().map(read).collect();
    bits.into_iter().collect()
}

fn coded_states<'a>(
    block: &Block<'a>,
    row: Row<'a>,
    columns: &[&Column],
    reader: &mut Reader<'a>,
) -> Vec<Option<StateNo>> {
    let cell = block.key(row);
    let Some(bits) = bits(block, row, columns, reader) else { return Vec::new() };
    let open = bits.iter().filter(|bit| bit.is_none()).count();
    if open == bits.len() {
        return vec![None];
    }
    if open > MOST_OPEN_BITS {
        reader.remarks.bad(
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
    block: &Block<'a>,
    row: Row<'a>,
    columns: &[&Column],
    state: Option<StateNo>,
    reader: &mut Reader<'a>,
) -> Next {
    let first = block.text(row, columns[0].index());
    let cells = || columns.iter().map(|column| block.text(row, column.index()));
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
            reader.remarks.bad(
                first,
                "the next state has only some of its bits",
                "give all of them, or write `any`",
            );
            Next::Unreadable
        }
    }
}

pub(super) fn read<'a>(block: &Block<'a>, rows: &[ListRow<'a>], reader: &mut Reader<'a>) {
    let nexts = find_group(&block.columns, Heading::Next);
    let taken: Vec<u32> = find_group(&block.columns, Heading::State)
        .iter()
        .chain(&nexts)
        .map(|column| column.index())
        .collect();
    let (next, title) = (nexts[0].index(), nexts[0].title);
    let roles = Roles::of(
        block,
        &taken,
        |column| Some(if column < next { Direction::In } else { Direction::Out }),
        reader,
    );
    let has_actions = nexts[0].meanings.has_any(&[Heading::Action, Heading::Outputs]);
    let order = has_actions.then(|| {
        if vocabulary::begins_with(title.text, Heading::Next) {
            CellOrder::NextFirst
        } else {
            CellOrder::ActionsFirst
        }
    });
    let all = || rows.iter().map(|row| block.text(row.row, next)).collect();
    let mut cells = Cells::new(order, &all);
    for ListRow { row, states } in rows {
        let when = roles.when(block, *row, reader);
        let when = reader.when(when);
        let note = block.note(*row, &roles.notes).map(Arc::new);
        let cell = block.text(*row, next);
        let mut outputs = roles.outputs(block, *row, reader);
        // `Busy / start` in a column that is not headed so is taken apart only where it names a state.
        let whole = Alternative { guard: None, body: cell };
        let names_state =
            |(left, _, right)| reader.likeness(left).max(reader.likeness(right)) >= Likeness::Loose;
        let is_joint = reader.likeness(cell) == Likeness::None
            && whole.halves().is_some_and(|halves| has_actions || names_state(halves));
        let (target, actions) = if is_joint { cells.sides(whole, reader) } else { (cell, None) };
        if let Some(actions) = actions {
            let more = reader.packed(actions, Timing::Mealy, ACTION, title);
            reader.join_outputs(&mut outputs, more);
        }
        for &state in states {
            let target = if nexts.len() > 1 {
                coded_next(block, *row, &nexts, state, reader)
            } else {
                reader.next(target, state)
            };
            let gives = reader.gives_with(target, outputs.clone());
            reader.rule(state, when, target, gives, cell.place).note.clone_from(&note);
        }
    }
}
