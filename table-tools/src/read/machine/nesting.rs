//! Which states hold which, and where the machine starts.

use super::Reader;
use crate::model::{Code, Finding, Place, limits};
use crate::read::cell::Text;
use crate::read::spec::StateNo;

impl Reader<'_> {
    /// Puts a state inside the one that its `Parent` cell names.
    pub(in crate::read) fn nest(&mut self, child: StateNo, cell: Text) {
        let Some(parent) = self.state_names.find(cell) else {
            self.unknown_state(cell);
            return;
        };
        self.findings.spelling(cell, self.state_names.name_of(parent));
        let states = &self.state_names.states;
        let around = || std::iter::successors(Some(parent), |state| states[state.index()].parent);
        let name = self.state_names.name_of(child);
        if states[child.index()].parent.is_some_and(|other| other != parent) {
            self.findings.error(
                Code::Conflict,
                cell,
                format!("the state \"{name}\" has two parents"),
                "keep one",
            );
        } else if around().take(limits::NESTING).any(|state| state == child) {
            self.findings.bad(
                cell,
                format!("the state \"{name}\" would be inside itself"),
                "clear one of the `Parent` cells of the circle",
            );
        } else if around().nth(limits::NESTING).is_some() {
            self.too_deep(cell.place);
        } else {
            self.state_names.states[child.index()].parent = Some(parent);
            self.state_names.states[parent.index()].first_child.get_or_insert(child);
        }
    }

    fn too_deep(&mut self, place: Place) {
        let message = format!("states are nested past the limit of {} levels", limits::NESTING);
        self.findings.gather(Finding::new(Code::BadValue, message, "flatten some levels"), place);
    }

    /// Children may be listed before their parents, so the depth is known only at the end.
    pub(in crate::read) fn limit_nesting(&mut self) {
        for index in 0..self.state_names.states.len() {
            let states = &self.state_names.states;
            let mut around =
                std::iter::successors(states[index].parent, |state| states[state.index()].parent);
            if around.nth(limits::NESTING).is_some() {
                self.state_names.states[index].parent = None;
                self.too_deep(self.state_names.states[index].places[0]);
            }
        }
    }

    /// The initial state. Marks on children say which one their parent enters.
    pub(super) fn initial(&mut self) -> StateNo {
        let mut marked = std::mem::take(&mut self.state_names.marked);
        marked.sort_by_key(|&(state, _)| (self.state_names.states[state.index()].parent, state));
        marked.dedup_by_key(|&mut (state, _)| state);
        let mut top = None;
        let parent_of =
            |reader: &Self, state: StateNo| reader.state_names.states[state.index()].parent;
        let families: Vec<_> =
            marked.chunk_by(|a, b| parent_of(self, a.0) == parent_of(self, b.0)).collect();
        for siblings in families {
            let (first, parent) = (siblings[0].0, parent_of(self, siblings[0].0));
            if siblings.len() > 1 && (parent.is_some() || self.settings.initial.is_none()) {
                let (a, b) =
                    (self.state_names.name_of(first), self.state_names.name_of(siblings[1].0));
                let finding = Finding::new(
                    Code::Conflict,
                    format!("both \"{a}\" and \"{b}\" are marked as initial"),
                    "keep one mark",
                );
                self.findings.push(finding.at_all(siblings.iter().map(|&(_, place)| place)));
            }
            match parent {
                Some(parent) => self.state_names.states[parent.index()].first_child = Some(first),
                None => top = Some(first),
            }
        }
        let set = self
            .settings
            .initial
            .as_ref()
            .and_then(|(name, place)| self.setting_state("initial", name, *place));
        // Where the first name is a child, a mark on its sibling is the mark that counts.
        let first = self.state_names.first_named.map(|(_, first)| {
            let sibling =
                marked.iter().find(|&&(state, _)| parent_of(self, state) == parent_of(self, first));
            sibling.map_or(first, |&(state, _)| state)
        });
        set.or(top).or(first).unwrap_or(StateNo(0))
    }
}
