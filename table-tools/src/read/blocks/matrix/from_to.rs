//! A matrix of states by states, with events in the cells.

use super::Matrix;
use crate::model::{ACTION, Code, Timing};
use crate::read::cell::alternative::{Alternative, Divider};
use crate::read::cell::{Text, is_dash};
use crate::read::machine::{Reader, When};
use crate::read::spec::{Next, StateNo};

pub(super) fn read<'a>(matrix: &Matrix<'a>, reader: &mut Reader<'a>) {
    let title = Text::plain("", matrix.block.place());
    for target in &matrix.others {
        // A state that is never left need not have a line of its own.
        if reader.roster.find(target.label).is_none()
            && reader.roster.suggestion(target.label).is_none()
        {
            reader.declare_state(target.label);
        }
    }
    // The header names the states in their order, whichever a cell happens to lead to first.
    for target in &matrix.others {
        if let Some(state) = reader.roster.find(target.label) {
            reader.roster.mention(state, target.label.place);
        }
    }
    let mut bands = matrix.states.iter().map(|(band, _)| band).chain(&matrix.others);
    if let Some(band) = bands.find(|band| !band.outputs.is_empty()) {
        let message = "a matrix of states by states has no cells of their own for actions";
        reader.remarks.bad(band.label, message, "write them after the event, as in `go / ring`");
    }
    for (own, state) in &matrix.states {
        for target in &matrix.others {
            let Some(cell) = own
                .next
                .zip(target.next)
                .and_then(|(own, target)| matrix.cell(own, target).filled())
            else {
                continue;
            };
            if is_dash(cell.text) {
                continue;
            }
            let next = reader.next(target.label, *state);
            for line in crate::model::name::split_outside(cell.text, |c| c == '\n')
                .into_iter()
                .filter(|line| !line.is_empty())
            {
                rule(*state, cell.part(line), next, title, reader);
            }
        }
    }
}

/// One line of a cell: `events [guard] / actions`.
fn rule<'a>(
    state: Option<StateNo>,
    line: Text<'a>,
    next: Next,
    title: Text,
    reader: &mut Reader<'a>,
) {
    let halves = Alternative { guard: None, body: line }
        .halves()
        .filter(|(events, divider, _)| *divider == Divider::Slash && !events.is_blank());
    let (events, actions) =
        halves.map_or((line, None), |(events, _, actions)| (events, actions.filled()));
    let mut when = When::default();
    if events.text.eq_ignore_ascii_case("x")
        || events.text.eq_ignore_ascii_case("n/a")
        || line.text.eq_ignore_ascii_case("n/a")
    {
        let help = "leave the cell blank for no transition, write `*` for any event, or put an event of this name in double quotes";
        reader.remarks.error(
            Code::Ambiguous,
            line,
            format!("`{}` may be an event, or a mark", line.text),
            help,
        );
        when.doubt();
    } else {
        reader.add_event(&mut when, events, title);
    }
    let when = reader.when(when);
    let cells = actions
        .map(|actions| reader.packed(actions, Timing::Mealy, ACTION, actions))
        .unwrap_or_default();
    let gives = reader.gives_with(next, cells);
    reader.rule(state, when, next, gives, line.place);
}
