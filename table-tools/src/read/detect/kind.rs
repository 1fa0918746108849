//! Knows a block by the words of its header.

use super::candidate::{Column, find, find_group};
use super::evidence::ColumnTexts;
use super::frame::first_rows;
use super::thresholds::FIRST_CELLS;
use crate::read::cell::text_at;
use crate::read::cell::{Text, integer, is_mark};
use crate::read::layout::BlockKind;
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

pub(super) fn of(columns: &[Column], body: &[Row], known: &mut ColumnTexts) -> Option<BlockKind> {
    use Heading::{
        Connect, Direction, Id, InputWord, Instance, Mode, Number, OutputWord, Parameter, Parent,
        Requirement, Setting, Signal, State, Table, To, Values,
    };
    if is_list(columns, body, known) {
        return Some(BlockKind::Transitions);
    }
    let has = |heading| find(columns, heading).is_some();
    let surely = |heading| columns.iter().any(|column| column.meanings.surely(heading));
    let both = |a, b| {
        let is_other = |first: &Column, other: &Column| {
            other.meanings.has(b) && other.index() != first.index()
        };
        find(columns, a).is_some_and(|first| columns.iter().any(|other| is_other(first, other)))
    };
    let leads = |heading| columns.first().is_some_and(|first| first.meanings.surely(heading));
    // `Requirement` by itself may be a title over the real header.
    let is_over_data = body
        .first()
        .is_some_and(|row| row.cells().all(|cell| vocabulary::word(cell.text).is_plain()));
    let is_grouped = columns.iter().any(|column| column.group.is_some());
    let kinds = [
        (
            BlockKind::Words,
            (has(InputWord) || has(OutputWord)) && !surely(State) && columns.len() > 1,
        ),
        (BlockKind::Connections, both(Connect, To) && !surely(State)),
        (BlockKind::Instances, both(Instance, Table)),
        (
            BlockKind::Signals,
            !leads(State) && (both(Signal, Direction) || (surely(Signal) && has(Values))),
        ),
        (BlockKind::Settings, both(Setting, Values)),
        (BlockKind::Parameters, both(Parameter, Values)),
        (BlockKind::Terms, both(Heading::Term, Heading::Definition) && !surely(State)),
        (
            BlockKind::Requirements,
            both(Requirement, Id)
                || both(Requirement, Number)
                || ((leads(Requirement) || (columns.len() == 1 && has(Requirement)))
                    && is_over_data),
        ),
        (BlockKind::Scenarios, both(Mode, State) && (surely(State) || is_grouped)),
        (BlockKind::States, surely(State) || both(State, Parent)),
    ];
    kinds.into_iter().find(|&(_, fits)| fits).map(|(kind, _)| kind)
}

fn is_list(columns: &[Column], body: &[Row], known: &mut ColumnTexts) -> bool {
    let (states, nexts) = (find_group(columns, Heading::State), find_group(columns, Heading::Next));
    let ([state, ..], [next, ..]) = (&states[..], &nexts[..]) else { return false };
    let has_more_nexts =
        columns.iter().filter(|column| column.meanings.surely(Heading::Next)).count() > 1;
    if states.len() != nexts.len() || state.index() == next.index() || has_more_nexts {
        return false;
    }
    if find(columns, Heading::Event).or(find(columns, Heading::Guard)).is_some() {
        return true;
    }
    let (sheet, sample) = (known.sheet, first_rows(body));
    let cells = |column: &Column| {
        sample
            .iter()
            .filter_map(|&row| text_at(sheet, row, column.index()).filled())
            .collect::<Vec<Text>>()
    };
    let keys = cells(state);
    let mut is_target = |cell: Text| known.is_target(state.index(), sample[0].number, cell);
    let mut holds_targets = |column: &&Column| {
        let named = cells(column)
            .into_iter()
            .filter(|cell| integer(cell.text).is_none() && !is_mark(cell.text));
        let is_list = |cell: Text| cell.text.contains(',') && !cell.text.contains('/');
        named.map(|cell| !is_list(cell) && is_target(cell)).reduce(|a, b| a && b).unwrap_or(false)
    };
    // A matrix may have an event that is called `next`. Its other columns then hold targets too,
    // where a list has at most one, for an output that is called like a state.
    let others: Vec<&Column> = columns
        .iter()
        .filter(|column| column.meanings.is_plain() && column.group.is_none())
        .take(FIRST_CELLS)
        .collect();
    let could_be_output = matches!(others[..], [only] if only.index() > next.index());
    let has_repeats = keys
        .iter()
        .enumerate()
        .any(|(at, key)| keys[..at].iter().any(|other| other.text == key.text));
    if !others.is_empty()
        && !could_be_output
        && !has_repeats
        && others.iter().all(&mut holds_targets)
    {
        return false;
    }
    let is_sure =
        |column: &Column, heading| column.group == Some(heading) || column.meanings.surely(heading);
    (is_sure(state, Heading::State) && is_sure(next, Heading::Next))
        || cells(next).into_iter().any(is_target)
}
