//! The cells between a matrix's edges.

use rustc_hash::FxHashMap;

use super::OUTPUT;
use crate::model::{ACTION, Timing};
use crate::read::blocks::sides::{Cells, outcomes};
use crate::read::cell::Text;
use crate::read::layout::{CellOrder, Role};
use crate::read::machine::{Likeness, OutputCellsNo, Reader, WhenNo};
use crate::read::spec::{Next, StateNo};

/// Reads one cell after another.
pub(super) struct Body<'c, 'a> {
    cells: Cells<'c, 'a>,
    /// What each text of actions came to, and which way round its cell was. A large matrix has few
    /// different ones, and taking each cell apart in full would cost more than reading the file.
    known: FxHashMap<&'a str, (OutputCellsNo, CellOrder)>,
    /// No state's name has a slash or a bracket, so a cell can be cut at its first slash.
    has_plain_names: bool,
}

/// A cell that gives another one's outputs, and its role: actions, or other outputs.
type Beside<'a> = (Text<'a>, Role);

impl<'c, 'a> Body<'c, 'a> {
    pub(super) fn new(all: &'c dyn Fn() -> Vec<Text<'a>>, reader: &Reader) -> Self {
        let mut names = reader.state_names.states.iter().filter_map(|state| state.name.as_ref());
        let has_plain_names = !names.any(|name| name.contains(['/', '／', '[', '(', '"']));
        Self { cells: Cells::new(None, all), known: FxHashMap::default(), has_plain_names }
    }

    pub(super) fn read(
        &mut self,
        state: Option<StateNo>,
        when: WhenNo,
        cell: Text<'a>,
        beside: &[Beside<'a>],
        reader: &mut Reader<'a>,
    ) {
        if beside.is_empty()
            && let Some((next, output_cells)) = self.seen_before(cell, reader)
        {
            reader.rule(state, when, next, output_cells, cell.place);
            return;
        }
        if cell.is_spoilt() || reader.likeness(cell) != Likeness::None {
            rule(state, when, (cell, None), beside, reader);
            return;
        }
        for outcome in outcomes(cell, reader) {
            let when = outcome.target.guard.map_or(when, |guard| reader.guarded(when, guard));
            let (target, actions) = self.cells.read(&outcome, reader);
            let (next, output_cells) = rule(state, when, (target, actions), beside, reader);
            if let Some(actions) =
                actions.filter(|_| beside.is_empty() && matches!(next, Next::State(_)))
            {
                self.remember(cell, actions, output_cells, reader);
            }
        }
    }

    /// A state's name, alone or with actions that are already known.
    fn seen_before(
        &self,
        cell: Text<'a>,
        reader: &mut Reader<'a>,
    ) -> Option<(Next, OutputCellsNo)> {
        let Some((left, right)) = cell.text.split_once('/').filter(|_| self.has_plain_names) else {
            return Some((reader.plain_target(cell)?, OutputCellsNo::DEFAULTS));
        };
        let known = |actions: &str, order| {
            self.known.get(actions.trim()).filter(|known| known.1 == order).map(|known| known.0)
        };
        let (target, output_cells) = match known(right, CellOrder::NextFirst) {
            Some(output_cells) => (left, output_cells),
            None => (right, known(left, CellOrder::ActionsFirst)?),
        };
        Some((reader.plain_target(cell.part(target))?, output_cells))
    }

    fn remember(
        &mut self,
        cell: Text<'a>,
        actions: Text<'a>,
        output_cells: OutputCellsNo,
        reader: &Reader,
    ) {
        let Some((left, right)) = cell.text.split_once('/') else { return };
        let order = match actions.text {
            text if text == right.trim() => CellOrder::NextFirst,
            text if text == left.trim() => CellOrder::ActionsFirst,
            _ => return,
        };
        if reader.likeness(actions) == Likeness::None && reader.is_sound_actions(actions) {
            self.known.insert(actions.text, (output_cells, order));
        }
    }
}

fn rule<'a>(
    state: Option<StateNo>,
    when: WhenNo,
    (target, actions): (Text<'a>, Option<Text<'a>>),
    beside: &[Beside<'a>],
    reader: &mut Reader<'a>,
) -> (Next, OutputCellsNo) {
    let next = reader.next(target, state);
    let mut cells = Vec::new();
    for (cell, role) in
        actions.map(|actions| (actions, Role::Action)).into_iter().chain(beside.iter().copied())
    {
        let more = reader.packed(
            cell,
            Timing::Mealy,
            if role == Role::Action { ACTION } else { OUTPUT },
            cell,
        );
        reader.join_outputs(&mut cells, more);
    }
    let output_cells = reader.outputs_with(next, cells);
    reader.rule(state, when, next, output_cells, target.place);
    (next, output_cells)
}
