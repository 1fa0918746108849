//! From written states to the states, parents and timers of a table.

use std::collections::HashSet;

use super::merge::Classes;
use crate::model::{
    Actions, Boundary, Code, Domain, Duration, Finding, Kind, Parent, ParentId, Places, Reentry,
    State, StateId, StateTable, Timer, name,
};
use crate::read::{Machine, Next, Rule, Settings, StateNo};

/// Where each written state went.
pub(super) struct Hierarchy<'m> {
    pub(super) machine: &'m Machine,
    pub(super) settings: &'m Settings,
    classes: &'m Classes,
    /// The written states of each leaf.
    members: Vec<Vec<StateNo>>,
    parents: Vec<StateNo>,
    /// For each written state, its index among the leaves or among the parents.
    index: Vec<usize>,
}

impl<'m> Hierarchy<'m> {
    pub(super) fn new(machine: &'m Machine, classes: &'m Classes, settings: &'m Settings) -> Self {
        let mut hierarchy = Self {
            machine,
            settings,
            classes,
            members: Vec::new(),
            parents: Vec::new(),
            index: Vec::new(),
        };
        for state in machine.state_numbers() {
            let first = classes.first(state);
            let index = if machine.leaf(state) != state {
                hierarchy.parents.push(state);
                hierarchy.parents.len() - 1
            } else if first == state {
                hierarchy.members.push(vec![state]);
                hierarchy.members.len() - 1
            } else {
                hierarchy.members[hierarchy.index[first.index()]].push(state);
                hierarchy.index[first.index()]
            };
            hierarchy.index.push(index);
        }
        hierarchy
    }

    /// The written states of each leaf.
    pub(super) fn leaves(&self) -> impl Iterator<Item = &[StateNo]> {
        self.members.iter().map(Vec::as_slice)
    }

    pub(super) fn members(&self, leaf: StateId) -> &[StateNo] {
        &self.members[leaf.index()]
    }

    /// The leaf that going to a written state enters.
    pub(super) fn entered(&self, state: StateNo) -> StateId {
        StateId::new(self.index[self.machine.leaf(state).index()])
    }

    pub(super) fn is_named(&self, leaf: StateId) -> bool {
        self.members(leaf).iter().any(|member| self.machine.states[member.index()].name.is_some())
    }

    /// Where a rule leads from a leaf, and how.
    pub(super) fn destination(
        &self,
        next: Next,
        row: Option<StateNo>,
        from: StateId,
    ) -> (StateId, Kind) {
        match next {
            Next::State(state) => (self.entered(state), Kind::Goto),
            Next::Reenter(parent) => {
                let owner = parent.or(row).filter(|&state| self.machine.leaf(state) != state);
                // Where nothing reads the timer, to restart it is to stay.
                (
                    from,
                    self.machine
                        .timers
                        .binary_search(&owner)
                        .map_or(Kind::Goto, |timer| Kind::Reenter(timer as u16)),
                )
            }
            Next::Forbidden => (from, Kind::Forbidden),
            Next::Any => (from, Kind::Any),
            Next::Stay | Next::Blank | Next::Unreadable => (from, Kind::Goto),
        }
    }

    /// The outermost state that a `reenter` leaves, if that runs any entry or exit action.
    pub(super) fn reentry(
        &self,
        next: Next,
        row: Option<StateNo>,
        from: StateId,
    ) -> Option<Reentry> {
        let Next::Reenter(parent) = next else { return None };
        let (states, leaf) = (&self.machine.states, self.members(from)[0]);
        let outermost =
            parent.or(row).filter(|&state| self.machine.leaf(state) != state).unwrap_or(leaf);
        let mut left = std::iter::successors(Some(leaf), |&it| {
            states[it.index()].parent.filter(|_| it != outermost)
        });
        left.any(|it| !self.boundary(it).is_empty()).then(|| match outermost == leaf {
            true => Reentry::State,
            false => Reentry::Parent(ParentId::new(self.index[outermost.index()])),
        })
    }

    fn boundary(&self, state: StateNo) -> Boundary {
        let (machine, written) = (self.machine, &self.machine.states[state.index()]);
        let actions = |cells: u32| {
            let mut outputs =
                machine.outputs.iter().zip(machine.mealy_words[cells as usize].iter());
            let named = outputs.find_map(|(output, &value)| match &output.signal.domain {
                Domain::Actions { lists, .. } => Some(lists[value? as usize].clone()),
                _ => None,
            });
            Actions {
                named: named.unwrap_or_default(),
                assignments: machine.assignments[cells as usize].clone(),
            }
        };
        let [entry, exit] =
            [written.entry, written.exit].map(|it| it.map(actions).unwrap_or_default());
        Boundary { entry, exit }
    }

    /// The name of the state whose row a rule is, for messages.
    pub(super) fn row_name<'t>(&self, rule: &Rule, table: &'t StateTable) -> Option<&'t str> {
        let state = rule.state?;
        let index = self.index[state.index()];
        Some(if self.machine.leaf(state) == state {
            &table.states[index].name
        } else {
            &table.parents[index].name
        })
    }

    /// The table, as yet without transitions.
    pub(super) fn table(&self, name: &str, cycle: Option<Duration>) -> StateTable {
        let machine = self.machine;
        let parent_id =
            |state: Option<StateNo>| state.map(|state| ParentId::new(self.index[state.index()]));
        let taken: HashSet<String> = machine
            .states
            .iter()
            .filter_map(|state| Some(state.name.as_ref()?.to_lowercase()))
            .collect();
        let state = |(index, members): (usize, &Vec<StateNo>)| {
            let written = || members.iter().map(|member| &machine.states[member.index()]);
            let mut names = written().filter_map(|state| state.name.clone());
            State {
                name: names.next().unwrap_or_else(|| unnamed(index, &taken)),
                aliases: names.collect(),
                parent: parent_id(machine.states[members[0].index()].parent),
                output: self.classes.output(members[0]).clone(),
                boundary: self.boundary(members[0]),
                transitions: Vec::new(),
                note: written().find_map(|state| state.note.clone()),
                places: written().flat_map(|state| &state.places).copied().collect(),
            }
        };
        let parent = |parent: &StateNo| {
            let written = &machine.states[parent.index()];
            let places: Places = written.places.iter().copied().collect();
            Parent {
                name: written.name.clone().unwrap_or_default(),
                parent: parent_id(written.parent),
                boundary: self.boundary(*parent),
                note: written.note.clone(),
                places,
            }
        };
        StateTable {
            name: name.to_owned(),
            alphabet: machine.alphabet.clone(),
            outputs: machine.outputs.clone(),
            states: self.members.iter().enumerate().map(state).collect(),
            parents: self.parents.iter().map(parent).collect(),
            timers: machine
                .timers
                .iter()
                .map(|&parent| parent_id(parent).map_or(Timer::State, Timer::Parent))
                .collect(),
            variables: machine.variables.clone(),
            has_idle_event: machine.has_idle_event,
            initial: self.entered(machine.initial),
            cycle,
        }
    }

    /// A note for each state that several rows or names became.
    pub(super) fn merged(&self, table: &StateTable) -> Vec<Finding> {
        let note = |(members, state): (&Vec<StateNo>, &State)| {
            let shown =
                members.iter().map(|member| &self.machine.states[member.index()]).map(|written| {
                    match &written.name {
                        Some(name) => format!("\"{name}\""),
                        None => format!("row {}", written.places[0].row + 1),
                    }
                });
            let message = format!("{} are one state, \"{}\"", name::enumerated(shown), state.name);
            let help =
                "nothing to do: one state and one word lead to them all, and their outputs agree";
            Finding::new(Code::Merged, message, help).at_all(state.places.iter().copied())
        };
        self.members
            .iter()
            .zip(&table.states)
            .filter(|(members, _)| members.len() > 1)
            .map(note)
            .collect()
    }
}

/// `S3`; but `S3a` if the author has called another state `S3`.
fn unnamed(index: usize, taken: &HashSet<String>) -> String {
    let mut name = format!("S{index}");
    while taken.contains(&name.to_lowercase()) {
        name.push('a');
    }
    name
}
