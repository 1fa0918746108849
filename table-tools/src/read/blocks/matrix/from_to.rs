//! A matrix of states by states, with events in the cells.

use std::collections::HashSet;

use super::Matrix;
use crate::model::{ACTION, Code, Timing, name};
use crate::read::cell::alternative::{Alternative, Divider};
use crate::read::cell::{Text, is_dash, is_mark};
use crate::read::machine::{Likeness, Reader, When};
use crate::read::spec::{Next, StateNo};

pub(super) fn read<'a>(matrix: &Matrix<'_, 'a>, reader: &mut Reader<'a>) {
    let title = Text::plain("", matrix.block.place());
    for target in &matrix.others {
        // A state that is never left need not have a line of its own.
        if reader.likeness(target.label) < Likeness::Loose
            && reader.state_names.suggestion(target.label).is_none()
        {
            reader.declare_state(target.label);
        }
    }
    // The header names the states in their order, whichever a cell happens to lead to first.
    for target in &matrix.others {
        if let Some(state) = reader.state_names.find(target.label) {
            reader.state_names.mention(state, target.label.place);
        }
    }
    let events = matrix
        .others
        .iter()
        .filter_map(|band| band.targets)
        .flat_map(|other| matrix.block.along(other));
    reader.expect_events(events.clone());
    // Ticks say which moves are allowed. The event of each is then the request for its target.
    let is_tick = |cell: &Text| {
        ["✓", "✔", "✔️", "✅", "☑", "y", "yes"]
            .contains(&cell.text.trim_end_matches(['*', '†']).to_lowercase().as_str())
    };
    let mut lines = HashSet::new();
    let line =
        |cell: Text| if matrix.block.is_across() { cell.place.column } else { cell.place.row };
    let has_ticks = events.clone().all(|cell| is_tick(&cell) || is_dash(cell.text))
        && !events.filter(is_tick).all(|cell| lines.insert(line(cell)));
    let mut bands = matrix.states.iter().map(|(band, _)| band).chain(&matrix.others);
    if let Some(band) = bands.find(|band| !band.outputs.is_empty()) {
        let message = "a matrix of states by states has no cells of their own for actions";
        reader.findings.bad(band.label, message, "write them after the event, as in `go / ring`");
    }
    for (own, state) in &matrix.states {
        for target in &matrix.others {
            let crossing = own
                .targets
                .zip(target.targets)
                .map(|(own, target)| matrix.block.crossing(own, target));
            let Some(cell) = crossing.and_then(Text::filled).filter(|cell| !is_dash(cell.text))
            else {
                continue;
            };
            let next = reader.next(target.label, *state);
            if has_ticks || reader.settings.text_is_literal() {
                let cell =
                    if has_ticks { reader.quoted(cell.part(target.label.text)) } else { cell };
                rule(*state, (cell, None), next, title, reader);
                continue;
            }
            for line in name::split_outside(cell.text, |c| c == '\n')
                .into_iter()
                .filter(|it| !it.is_empty())
            {
                let line = cell.part(line);
                let halves = Alternative { guard: None, body: line }.halves();
                let halves = halves.filter(|(events, divider, _)| {
                    *divider == Divider::Slash && !events.is_blank() && !is_mark(line.text)
                });
                let parts =
                    halves.map_or((line, None), |(events, _, actions)| (events, actions.filled()));
                rule(*state, parts, next, title, reader);
            }
        }
    }
}

/// One line of a cell: `events [guard] / actions`.
fn rule<'a>(
    state: Option<StateNo>,
    (events, actions): (Text<'a>, Option<Text<'a>>),
    next: Next,
    title: Text,
    reader: &mut Reader<'a>,
) {
    let mut when = When::default();
    let mark = events.text;
    // A lone sign such as `#` is an event in a scanner's table.
    let is_doubted = is_mark(mark)
        && (mark.contains(char::is_alphabetic) || ["·", "×", "✗", "✘", "❌", "∅"].contains(&mark));
    if is_doubted {
        let help = format!(
            "set `empty-marks` to `{mark}` if it means no transition; write `*` for any event, or put an event of this name in double quotes"
        );
        reader.findings.error(
            Code::Ambiguous,
            events,
            format!("`{mark}` may be an event, or a mark"),
            help,
        );
        when.doubt();
    } else {
        reader.add_event(&mut when, events, title, false);
    }
    let when = reader.when(when);
    let cells = actions
        .map(|actions| reader.packed(actions, Timing::Mealy, ACTION, actions))
        .unwrap_or_default();
    let output_cells = reader.outputs_with(next, cells);
    reader.rule(state, when, next, output_cells, events.place);
}
