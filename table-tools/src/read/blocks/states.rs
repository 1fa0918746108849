//! The States block: Moore outputs and nesting.

use std::collections::HashMap;

use super::roles::{Roles, is_numbering};
use crate::model::Code;
use crate::read::block::{Block, Column, find};
use crate::read::cell::label::without_initial_mark;
use crate::read::cell::{Text, bit, is_dash, is_mark};
use crate::read::machine::{Direction, Reader};
use crate::read::spec::StateNo;
use crate::read::vocabulary::{self, Heading};

pub(super) fn read<'a>(blocks: &[&Block<'a>], reader: &mut Reader<'a>) {
    let states: Vec<Vec<Option<StateNo>>> =
        blocks.iter().map(|block| declare(block, reader)).collect();
    blocks.iter().for_each(|block| declare_parents(block, reader));
    reader.roster.is_listed = !reader.roster.states.is_empty();
    for (block, states) in blocks.iter().zip(states) {
        let (parent, initial) =
            (column(block, Heading::Parent, reader), column(block, Heading::Initial, reader));
        let taken: Vec<u32> = [Some(block.key_column()), parent, initial, numbers(block, reader)]
            .into_iter()
            .flatten()
            .collect();
        let roles = Roles::of(block, &taken, |_| Some(Direction::Out), reader);
        for (&row, state) in block.rows.iter().zip(states) {
            let Some(state) = state else { continue };
            let cell = |column: Option<u32>| block.text(row, column?).filled();
            place(state, cell(parent), cell(initial), reader);
            let outputs = roles.outputs(block, row, reader);
            reader.shows(state, outputs);
            reader.roster.note(state, block.note(row, &roles.notes));
        }
    }
    reader.limit_nesting();
}

/// The column with a heading, unless a signal is called so.
fn column(block: &Block, heading: Heading, reader: &Reader) -> Option<u32> {
    find(&block.columns, heading)
        .filter(|column| !reader.signals.claims(&column.name))
        .map(Column::index)
}

/// A parent needs no row of its own if two children name it; named once, it may be a slip.
fn declare_parents(block: &Block, reader: &mut Reader) {
    let Some(column) = column(block, Heading::Parent, reader) else { return };
    let mut first_named = HashMap::new();
    for cell in block.rows.iter().filter_map(|&row| block.text(row, column).filled()) {
        let first: Text = *first_named.entry(cell.text).or_insert(cell);
        if first.place != cell.place && !is_dash(cell.text) && reader.roster.find(cell).is_none() {
            reader.declare_state(first);
        }
    }
}

/// The column of numbers that the states are also called by.
fn numbers(block: &Block, reader: &Reader) -> Option<u32> {
    block
        .columns
        .iter()
        .find(|column| column.index() != block.key_column() && is_numbering(block, column, reader))
        .map(|column| column.index())
}

fn declare<'a>(block: &Block<'a>, reader: &mut Reader<'a>) -> Vec<Option<StateNo>> {
    let numbers = numbers(block, reader);
    block.rows.iter().for_each(|&row| reader.roster.learn_width(block.key(row).text));
    let state = |&row| {
        let (name, is_initial) = without_initial_mark(block.key(row));
        if name.is_blank() {
            reader.remarks.error(
                Code::BlankCell,
                name,
                "a row of the States block names no state",
                "write the name, or remove the row",
            );
            return None;
        }
        let state = reader.declare_state(name);
        reader.roster.marked.extend(is_initial.then_some((state, name.place)));
        if let Some(number) = numbers.and_then(|column| block.text(row, column).filled()) {
            reader.roster.alias(number, state);
        }
        Some(state)
    };
    block.rows.iter().map(state).collect()
}

/// Reads a state's `Parent` and `Initial` cells.
pub(super) fn place(
    state: StateNo,
    parent: Option<Text>,
    initial: Option<Text>,
    reader: &mut Reader,
) {
    if let Some(parent) = parent.filter(|cell| !is_dash(cell.text)) {
        reader.nest(state, parent);
    }
    let Some(cell) = initial.filter(|cell| !is_dash(cell.text)) else { return };
    let is_tick = (is_mark(cell.text) && cell.text.chars().count() <= 2)
        || vocabulary::word(cell.text).has(Heading::Initial);
    match bit(cell.text).or(is_tick.then_some(true)) {
        Some(is_initial) => reader.roster.marked.extend(is_initial.then_some((state, cell.place))),
        None => reader.remarks.bad(
            cell,
            format!("\"{}\" does not say whether the state is initial", cell.name()),
            "write `yes`, or leave it blank",
        ),
    }
}
