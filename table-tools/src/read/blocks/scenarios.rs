//! Scenarios: a row for each change of the inputs, with the outputs that follow.

use std::sync::Arc;

use super::columns::Columns;
use crate::model::Code;
use crate::read::cell::{is_dash, lone_cell, text};
use crate::read::detect;
use crate::read::layout::{Grid, Role};
use crate::read::machine::{OutputCellsNo, Reader};
use crate::read::spec::{Next, StateNo};
use crate::sheet::Row;

/// A row, its state, and that of the row before unless it begins a scenario.
pub(super) struct ScenarioRow<'a> {
    row: Row<'a>,
    state: StateNo,
    before: Option<StateNo>,
}

/// Rows with one name are one state, and every unnamed row is a state of its own.
pub(super) fn declare<'a>(block: &Grid<'a>, reader: &mut Reader<'a>) -> Vec<ScenarioRow<'a>> {
    let mut steps = Vec::new();
    let (mut unused_title, mut passed) = (None, Vec::new());
    let mut before = None;
    let (mut title, mut above) = ("", "");
    for &row in &block.rows {
        let name = block.key(row);
        let mode = block.column(Role::Mode).and_then(|column| row.cell(column));
        // A title may be repeated on each row, or at the top of a page.
        if let Some(mode) = mode.filter(|mode| {
            !mode.from_above && mode.text != above && (mode.text != title || !name.is_blank())
        }) {
            (title, before) = (mode.text, None);
        }
        above = mode.map_or("", |mode| mode.text);
        let lone_title =
            mode.filter(|_| lone_cell(row).is_some()).map(|mode| text(block.sheet, mode));
        passed.extend(
            std::mem::replace(&mut unused_title, lone_title).filter(|_| lone_title.is_some()),
        );
        if lone_title.is_some() {
            continue;
        }
        let is_named = !name.is_blank() && !is_dash(name.text);
        if !is_named && before.is_none() {
            reader.findings.error(
                Code::BlankCell,
                name,
                "a scenario does not say in which state it starts",
                "name the state in its first row",
            );
        }
        let state =
            if is_named { reader.row_state(name) } else { reader.state_names.unnamed(name.place) };
        let places = &mut reader.state_names.states[state.index()].places;
        places.extend(Some(name.place).filter(|place| places.last() != Some(place)));
        steps.push(ScenarioRow { row, state, before: before.replace(state) });
    }
    passed.extend(unused_title);
    if !passed.is_empty() {
        reader.findings.push(detect::ignored("as titles of no scenario", &passed));
    }
    steps
}

pub(super) fn read<'a>(block: &Grid<'a>, steps: &[ScenarioRow<'a>], reader: &mut Reader<'a>) {
    let columns = Columns::of(block, reader);
    for &ScenarioRow { row, state, before } in steps {
        let note = block.note(row);
        let gives_inputs = before.is_some() || columns.has_inputs(row);
        if gives_inputs {
            let when = columns.when(row, reader);
            let when = reader.when(when);
            let rule = reader.rule(
                before.or(Some(state)),
                when,
                Next::State(state),
                OutputCellsNo::DEFAULTS,
                block.key(row).place,
            );
            rule.in_scenario = true;
            rule.note = note.clone().map(Arc::new);
        }
        // A first row may say no more than where the scenario starts.
        if gives_inputs || columns.has_outputs(row) {
            let outputs = columns.outputs(row, reader);
            reader.shows(state, outputs);
        }
        reader.state_names.note(state, note);
    }
}
