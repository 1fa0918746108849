//! Which states and transitions of a draft its findings are about.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::graph::{Mark, Node};
use super::label;
use crate::model::{Code, EVENT, Finding, Gap, Place, StateId, StateTable};
use crate::read::{BlockKind, Sources};
use crate::report::counted;

/// Sets of words that a state lists for its gaps.
const GAPS: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Faults {
    /// The lines to write in each faulty state.
    states: BTreeMap<StateId, Vec<String>>,
    transitions: BTreeSet<(StateId, usize)>,
    unreachable: BTreeSet<StateId>,
    errors: usize,
}

/// A state, or one of its transitions.
type Owner = (StateId, Option<usize>);

impl Faults {
    pub(super) fn new(table: &StateTable, findings: &[Finding], sources: &Sources) -> Self {
        // Outside a matrix a whole row is one rule, whichever of its cells is at fault.
        let key = |place: &Place| match sources.block_at(*place) {
            Some(block) if block.kind != BlockKind::Matrix => {
                Place { column: block.key_column, ..*place }
            }
            _ => *place,
        };
        let mut owners: HashMap<Place, Vec<Owner>> = HashMap::new();
        for (id, state) in table.state_ids().zip(&table.states) {
            for (index, transition) in
                state.transitions.iter().enumerate().filter(|(_, it)| !it.otherwise)
            {
                transition.places.iter().for_each(|place| {
                    owners.entry(key(place)).or_default().push((id, Some(index)))
                });
            }
            state
                .places
                .iter()
                .for_each(|&place| owners.entry(place).or_default().push((id, None)));
        }
        let named: HashMap<&str, StateId> =
            table.states.iter().map(|state| state.name.as_str()).zip(table.state_ids()).collect();

        let mut faults =
            Self { errors: findings.iter().filter(|it| it.is_error()).count(), ..Self::default() };
        for finding in findings {
            let at = |place: &Place| owners.get(place).into_iter().flatten().copied();
            let states = finding
                .places
                .iter()
                .flat_map(at)
                .filter(|(_, rule)| rule.is_none())
                .map(|(state, _)| state);
            if let Some(gap) = &finding.gap {
                named
                    .get(gap.state.as_str())
                    .into_iter()
                    .for_each(|&state| faults.add_gap(state, gap));
            } else if finding.code == Code::Unreachable {
                faults.unreachable.extend(states);
            } else if finding.is_error() {
                let rules = finding.places.iter().flat_map(|place| at(&key(place)));
                let rules: Vec<(StateId, usize)> =
                    rules.filter_map(|(state, rule)| Some((state, rule?))).collect();
                for state in states.chain(rules.iter().map(|&(state, _)| state)) {
                    let lines = faults.states.entry(state).or_default();
                    let line = format!("✗ {}", finding.code());
                    lines.extend((!lines.contains(&line)).then_some(line));
                }
                faults.transitions.extend(rules);
            }
        }
        faults
    }

    fn add_gap(&mut self, state: StateId, gap: &Gap) {
        let lines = self.states.entry(state).or_default();
        for set in &gap.words {
            let listed = lines.iter().filter(|line| line.starts_with("✗ gap")).count();
            let signals = set.iter().map(|(signal, values)| {
                let values = crate::model::name::abridged(values.iter().cloned(), ",");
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

    pub(super) fn has_transition(&self, state: StateId, index: usize) -> bool {
        self.transitions.contains(&(state, index))
    }

    pub(super) fn mark(&self, state: StateId, node: &mut Node) {
        if self.unreachable.contains(&state) {
            node.mark = Mark::Unreachable;
            node.lines.push("(unreachable)".to_owned());
        }
        if let Some(lines) = self.states.get(&state) {
            node.mark = Mark::Fault;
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
