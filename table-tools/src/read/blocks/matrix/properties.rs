//! The lines of a matrix that say something about each state: Moore outputs, parents and notes.

use super::{Matrix, OUTPUT};
use crate::model::{ACTION, Timing};
use crate::read::blocks::columns::unpacked;
use crate::read::blocks::states;
use crate::read::cell::is_any_value;
use crate::read::layout::{Line, Role};
use crate::read::machine::{Reader, SignalCell};

impl<'a> Matrix<'_, 'a> {
    pub(super) fn read_properties(&self, reader: &mut Reader<'a>) {
        let roles = [
            Role::Note,
            Role::Parent,
            Role::Initial,
            Role::Entry,
            Role::Exit,
            Role::Output,
            Role::OutputWord,
        ];
        let lines = self.block.edges().1.iter().enumerate();
        let mut actions = vec![Vec::new(); self.states.len()];
        for (at, line) in lines.filter(|(_, line)| roles.contains(&line.role)) {
            self.read_property(at, line, &mut actions, reader);
        }
        for ((_, state), actions) in self.states.iter().zip(actions) {
            if let Some(state) = state.filter(|_| !actions.is_empty()) {
                reader.shows(state, actions);
            }
        }
        reader.limit_nesting();
    }

    /// Several lines may hold actions, which are joined in `actions`, one entry for each state.
    fn read_property(
        &self,
        at: usize,
        line: &'a Line,
        actions: &mut [Vec<SignalCell<'a>>],
        reader: &mut Reader<'a>,
    ) {
        let signals =
            line.signals.iter().map(|name| reader.output(name, Timing::Moore, line.title()));
        let signals: Vec<_> = signals.collect::<Option<_>>().unwrap_or_default();
        for ((own, state), actions) in self.states.iter().zip(actions) {
            let Some(cell) = own.targets.map(|own| self.block.crossing(own, at)) else { continue };
            let Some(state) = *state else {
                if line.role != Role::Note && !cell.is_blank() && !is_any_value(cell.text) {
                    reader.findings.bad(
                        cell,
                        "the any-state line cannot say this for all states",
                        "leave the cell blank",
                    );
                }
                continue;
            };
            match line.role {
                Role::Note => {
                    reader.state_names.note(state, cell.filled().map(|note| note.text.to_owned()))
                }
                Role::Parent => states::place(state, cell.filled(), None, reader),
                Role::Initial => states::place(state, None, cell.filled(), reader),
                Role::Entry | Role::Exit => {
                    reader.boundary_actions(state, line.role == Role::Entry, cell)
                }
                Role::Output => {
                    let outputs = unpacked(cell, &signals, reader);
                    if line.signals == [ACTION] {
                        reader.join_outputs(actions, outputs);
                    } else {
                        reader.shows(state, outputs);
                    }
                }
                _ => {
                    let outputs = reader.packed(cell, Timing::Moore, OUTPUT, line.title());
                    reader.shows(state, outputs);
                }
            }
        }
    }
}
