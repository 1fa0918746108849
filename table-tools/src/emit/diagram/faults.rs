//! Which states and transitions of a draft its findings are about.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::graph::{Emphasis, Vertex};
use super::label;
use crate::model::{Code, EVENT, Finding, Gap, Place, StateId, StateTable, name};
use crate::read::Sources;
use crate::report::counted;

/// Sets of words that a state lists for its gaps.
const GAPS: usize = 4;

#[derive(Debug, Default)]
pub(super) struct DrawnFaults {
    /// The lines to write in each faulty state.
    states: BTreeMap<StateId, Vec<String>>,
    transitions: BTreeSet<(StateId, usize)>,
    unreachable: BTreeSet<StateId>,
    errors: usize,
}

/// What each cell stands for.
struct Owners<'a> {
    sources: &'a Sources,
    states: HashMap<Place, Vec<StateId>>,
    transitions: HashMap<Place, Vec<(StateId, usize)>>,
}

impl<'a> Owners<'a> {
    fn new(table: &StateTable, sources: &'a Sources) -> Self {
        let mut owners = Self { sources, states: HashMap::new(), transitions: HashMap::new() };
        for (id, state) in table.state_ids().zip(&table.states) {
            for &place in state.places.iter() {
                owners.states.entry(place).or_default().push(id);
            }
            for (index, rule) in state.transitions.iter().enumerate().filter(|it| !it.1.otherwise) {
                for &place in rule.places.iter() {
                    owners.transitions.entry(owners.rule_at(place)).or_default().push((id, index));
                }
            }
        }
        owners
    }

    /// Outside a matrix a whole row is one rule, whichever of its cells is at fault.
    fn rule_at(&self, place: Place) -> Place {
        let block = self.sources.block_at(place).filter(|block| !block.kind.is_matrix());
        block.map_or(place, |block| Place { column: block.key_column(), ..place })
    }

    fn states(&self, finding: &Finding) -> impl Iterator<Item = StateId> {
        finding.places.iter().filter_map(|place| self.states.get(place)).flatten().copied()
    }

    fn transitions(&self, finding: &Finding) -> impl Iterator<Item = (StateId, usize)> {
        let rules = finding.places.iter().map(|&place| self.rule_at(place));
        rules.filter_map(|rule| self.transitions.get(&rule)).flatten().copied()
    }
}

impl DrawnFaults {
    pub(super) fn new(table: &StateTable, findings: &[Finding], sources: &Sources) -> Self {
        let owners = Owners::new(table, sources);
        let names = table.states.iter().map(|state| state.name.as_str());
        let named: HashMap<&str, StateId> = names.zip(table.state_ids()).collect();
        let mut faults = Self::default();
        for finding in findings {
            faults.errors += usize::from(finding.is_error());
            if let Some(gap) = &finding.gap {
                if let Some(&state) = named.get(gap.state.as_str()) {
                    faults.add_gap(state, gap);
                }
            } else if finding.code == Code::Unreachable {
                faults.unreachable.extend(owners.states(finding));
            } else if finding.is_error() {
                faults.transitions.extend(owners.transitions(finding));
                let sources = owners.transitions(finding).map(|(state, _)| state);
                let line = format!("✗ {}", finding.code());
                for state in owners.states(finding).chain(sources) {
                    let lines = faults.states.entry(state).or_default();
                    lines.extend((!lines.contains(&line)).then(|| line.clone()));
                }
            }
        }
        faults
    }

    fn add_gap(&mut self, state: StateId, gap: &Gap) {
        let lines = self.states.entry(state).or_default();
        for set in &gap.words {
            let listed = lines.iter().filter(|line| line.starts_with("✗ gap")).count();
            let signals = set.iter().map(|(signal, values)| {
                let values = name::abridged(values.iter().cloned(), ",");
                if signal == EVENT { values } else { format!("{signal}={values}") }
            });
            let mut phrases: Vec<String> =
                std::iter::once("✗ gap:".to_owned()).chain(signals).collect();
            phrases.extend(set.is_empty().then(|| "any input".to_owned()));
            match listed {
                ..GAPS => lines.extend(label::wrapped(&phrases)),
                GAPS => lines.push("✗ gap: and more".to_owned()),
                _ => break,
            }
        }
    }

    pub(super) fn transitions_of(&self, state: StateId) -> Vec<usize> {
        self.transitions.range((state, 0)..(state, usize::MAX)).map(|&(_, index)| index).collect()
    }

    pub(super) fn mark(&self, state: StateId, node: &mut Vertex) {
        if self.unreachable.contains(&state) {
            node.mark = Emphasis::Unreachable;
            node.lines.push("(unreachable)".to_owned());
        }
        if let Some(lines) = self.states.get(&state) {
            node.mark = Emphasis::Fault;
            node.lines.extend_from_slice(lines);
        }
    }

    pub(super) fn caption(&self) -> Option<String> {
        (self.errors > 0).then(|| draft_caption(self.errors))
    }
}

pub(super) fn draft_caption(errors: usize) -> String {
    format!("A draft with {}: see tabletool check.", counted(errors, "error"))
}
