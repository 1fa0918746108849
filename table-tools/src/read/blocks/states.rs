//! The States block: Moore outputs and nesting.

use std::collections::HashMap;

use super::columns::Columns;
use crate::model::Code;
use crate::read::cell::{Text, bit, is_dash, is_mark};
use crate::read::layout::{Grid, Role};
use crate::read::machine::Reader;
use crate::read::spec::StateNo;
use crate::read::vocabulary::{self, Heading};

pub(super) fn read<'a>(blocks: &[&Grid<'a>], reader: &mut Reader<'a>) {
    let states: Vec<Vec<Option<StateNo>>> =
        blocks.iter().map(|block| declare(block, reader)).collect();
    blocks.iter().for_each(|block| declare_parents(block, reader));
    reader.state_names.is_listed = !reader.state_names.states.is_empty();
    for (block, states) in blocks.iter().zip(states) {
        let columns = Columns::of(block, reader);
        for (&row, state) in block.rows.iter().zip(states) {
            let Some(state) = state else { continue };
            place(state, block.under(row, Role::Parent), block.under(row, Role::Initial), reader);
            for role in [Role::Entry, Role::Exit] {
                if let Some(cell) = block.under(row, role) {
                    reader.boundary_actions(state, role == Role::Entry, cell);
                }
            }
            let outputs = columns.outputs(row, reader);
            reader.shows(state, outputs);
            reader.state_names.note(state, block.note(row));
        }
    }
    reader.limit_nesting();
}

/// A parent needs no row of its own if two children name it; named once, it may be a slip.
fn declare_parents(block: &Grid, reader: &mut Reader) {
    let Some(column) = block.column(Role::Parent) else { return };
    let mut first_named = HashMap::new();
    for cell in block.rows.iter().filter_map(|&row| block.text(row, column).filled()) {
        let first: Text = *first_named.entry(cell.text).or_insert(cell);
        if first.place != cell.place
            && !is_dash(cell.text)
            && reader.state_names.find(cell).is_none()
        {
            reader.declare_state(first);
        }
    }
}

fn declare<'a>(block: &Grid<'a>, reader: &mut Reader<'a>) -> Vec<Option<StateNo>> {
    block.rows.iter().for_each(|&row| reader.state_names.learn_width(block.key(row).text));
    let state = |&row| {
        let name = block.key(row);
        if name.is_blank() {
            reader.findings.error(
                Code::BlankCell,
                name,
                "a row of the States block names no state",
                "write the name, or remove the row",
            );
            return None;
        }
        let state = reader.labelled(name, block.has_coded_labels, Reader::declare_state);
        block
            .under(row, Role::Number)
            .into_iter()
            .for_each(|number| reader.state_names.alias(number, state));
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
        Some(is_initial) => {
            reader.state_names.marked.extend(is_initial.then_some((state, cell.place)))
        }
        None => reader.findings.bad(
            cell,
            format!("\"{}\" does not say whether the state is initial", cell.name()),
            "write `yes`, or leave it blank",
        ),
    }
}
