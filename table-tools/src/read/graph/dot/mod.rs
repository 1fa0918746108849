//! A DOT graph as a machine: edges say `input/output`, and one from no state marks the start.
//!
//! The file means what Graphviz would draw for it. [`syntax`] finds its nodes and edges, [`label`]
//! their texts, and [`picture`] the states and arrows that a reader would see.

mod label;
mod picture;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

pub(in crate::read) use picture::DrawnMachine;
use rules::ArrowRule;

use crate::model::{ACTION, Code, EVENT, Error, Finding, Place, SheetId, Timing, name};
use crate::read::cell::Text;
use crate::read::machine::{Direction, Reader, When};
use crate::read::spec::{Next, StateNo};
use crate::sheet::Sheet;

pub(in crate::read) fn parse(sheet: &Sheet) -> Result<DrawnMachine, Error> {
    let mut text = String::new();
    let mut line = 0;
    for row in sheet.rows() {
        text.extend(std::iter::repeat_n('\n', (row.number - line) as usize));
        text.extend(row.cells().map(|cell| cell.text));
        line = row.number;
    }
    if text.starts_with("// Drawn by tabletool") {
        return Err(Error::new(
            "this diagram leaves out part of its table, so it cannot be read back; use the table itself",
        ));
    }
    DrawnMachine::of(&syntax::parse(&text)?)
}

pub(in crate::read) fn read<'a>(
    sheet: SheetId,
    picture: &'a DrawnMachine,
    reader: &mut Reader<'a>,
) {
    let at = |row: u32| Place { sheet, row, column: 0 };
    let drawn = || picture.states.iter().flatten();
    let names: name::Names = drawn().map(|state| Text::plain(&state.name, at(0)).name()).collect();
    // Two nodes are two states, even if their labels are alike.
    let names_differ = names.len() == drawn().count();
    let mut add = |state: &'a picture::DrawnState| {
        let name = Text::plain(&state.name, at(state.line));
        let number = reader
            .state_names
            .add(&if names_differ { name.name() } else { state.id.as_str().into() }, name.place);
        if let Some(output) = state.output.as_deref().map(|output| name.part(output)) {
            let signal = reader.output("Output", Timing::Moore, output);
            reader.shows(number, signal.map(|signal| (signal, output)).into_iter().collect());
        }
        number
    };
    let states: Vec<_> = picture.states.iter().map(|state| state.as_ref().map(&mut add)).collect();
    for arrow in &picture.arrows {
        let place = at(arrow.line);
        match (states[arrow.from], states[arrow.to]) {
            (None, Some(to)) => reader.state_names.marked.push((to, place)),
            (Some(from), Some(to)) if !arrow.rules.is_empty() => {
                arrow.rules.iter().for_each(|rule| add_rule(from, rule, to, place, reader));
                if arrow.is_undirected {
                    let message = "an edge has no arrowhead, so it could lead either way";
                    let help = "remove its `dir`, or write `dir=both`";
                    reader.findings.gather(Finding::new(Code::Ambiguous, message, help), place);
                }
            }
            _ => reader.findings.error(
                Code::BlankCell,
                Text::plain("", place),
                "an edge has no label",
                "label it `input/output`",
            ),
        }
    }
    let struck_states = drawn().filter(|state| state.is_struck).map(|state| state.line);
    let struck_arrows = picture.arrows.iter().filter(|it| it.is_struck).map(|arrow| arrow.line);
    for line in struck_states.chain(struck_arrows) {
        let message = "text is struck through, so it may or may not count";
        let help = "delete it, or take the line off it";
        reader.findings.gather(Finding::new(Code::Ambiguous, message, help), at(line));
    }
    for &line in picture.replaced.iter().flatten() {
        let message = "an edge is labelled twice, and only its last label counts, as in Graphviz";
        let help = "to keep both, remove `strict` from the graph, or `key` from the edges";
        reader.findings.gather(Finding::new(Code::Shadowed, message, help), at(line));
    }
}

fn add_rule<'a>(
    from: StateNo,
    rule: &'a ArrowRule,
    to: StateNo,
    place: Place,
    reader: &mut Reader<'a>,
) {
    let events = Text::plain(&rule.events, place);
    let mut when = When::default();
    if !events.is_blank() || rule.guard.is_none() {
        let event = reader.signals.column(EVENT, Direction::In, events, &mut reader.findings);
        event.into_iter().for_each(|event| when.add((event, events)));
    }
    rule.guard.iter().for_each(|guard| reader.add_guard(&mut when, events.part(guard)));
    let when = reader.when(when);
    let actions = events.part(&rule.actions).filled();
    let cells =
        actions.and_then(|actions| Some((reader.output(ACTION, Timing::Mealy, actions)?, actions)));
    let output_cells = reader.outputs_with(Next::State(to), cells.into_iter().collect());
    reader.rule(Some(from), when, Next::State(to), output_cells, place);
}
