//! A table's states and transitions as a graph, with one edge from each state to each other.

use std::collections::{BTreeMap, BTreeSet};

use super::faults::Faults;
use super::graph::{Cluster, Edge, Graph, Mark, Node, Shape};
use super::label::{self, Phrases};
use crate::emit::equations::{Firing, firings};
use crate::model::{
    Domain, Error, Finding, Kind, ParentId, StateId, StateTable, Timing, Transition, WordSet, name,
};
use crate::read::Sources;
use crate::system::Trace;

impl Graph {
    pub(crate) fn states(table: &StateTable) -> Result<Self, Error> {
        Drawing { table, faults: Faults::default() }.graph()
    }

    /// A table that may be faulty, with the states and transitions marked that findings name.
    pub(crate) fn draft(
        table: &StateTable,
        findings: &[Finding],
        sources: &Sources,
    ) -> Result<Self, Error> {
        Drawing { table, faults: Faults::new(table, findings, sources) }.graph()
    }

    /// Marks the states and edges that one part of a system goes through, with the steps' numbers.
    pub(super) fn mark_path(&mut self, trace: &Trace, part: usize) {
        let edge_of: BTreeMap<_, _> = self.edges_of_transitions().collect();
        let mut steps: BTreeMap<Result<usize, StateId>, Vec<String>> = BTreeMap::new();
        for (moment, step) in trace.steps.iter().map(|moment| &moment.parts[part]).zip(1usize..) {
            let edge = moment.fired.and_then(|fired| edge_of.get(&fired).copied());
            steps.entry(edge.ok_or(moment.state)).or_default().push(step.to_string());
            self.nodes[moment.state.index()].mark = Mark::Path;
        }
        let start = &mut self.nodes[trace.start.parts[part].state.index()];
        start.mark = Mark::Path;
        start.lines.push("▸ start".to_owned());
        for (drawn, steps) in steps {
            let noun = if steps.len() == 1 { "step" } else { "steps" };
            let steps = format!("{noun} {}", name::abridged(steps, ", "));
            match drawn {
                Ok(edge) => {
                    self.edges[edge].mark = Mark::Path;
                    self.edges[edge].lines.insert(0, format!("▸ {steps}"));
                }
                Err(state) => self.nodes[state.index()].lines.push(format!("▸ stays in {steps}")),
            }
        }
    }
}

struct Drawing<'a> {
    table: &'a StateTable,
    faults: Faults,
}

/// Transitions of one state that do the same, and so share a line of a label.
type Alike<'a> = Vec<(usize, &'a Transition, &'a Firing)>;

impl Drawing<'_> {
    fn graph(&self) -> Result<Graph, Error> {
        let table = self.table;
        let mut graph = Graph::new(&table.name);
        let cluster = |parent: &crate::model::Parent| Cluster {
            title: parent.name.clone(),
            parent: parent.parent.map(ParentId::index),
        };
        graph.clusters = table.parents.iter().map(cluster).collect();
        graph.edges.push(Edge {
            from: table.states.len(),
            to: table.initial.index(),
            ..Edge::default()
        });
        let mut budget = table.budget();
        for state in table.state_ids() {
            let transitions = &table.state(state).transitions;
            // Rules in conflict are shown as written: neither has the words that both ask for.
            let is_exact = |index: usize| {
                !self.faults.has_transition(state, index) && is_drawn(state, &transitions[index])
            };
            let firings = firings(table, state, is_exact, &mut budget)?;
            self.add_state(&mut graph, state, &firings);
        }
        graph.add(Node::new("", Shape::Start));
        graph.caption = self.caption();
        Ok(graph)
    }

    fn add_state(&self, graph: &mut Graph, id: StateId, firings: &[Firing]) {
        let state = self.table.state(id);
        let mut node = Node::new(&state.name, Shape::State);
        node.cluster = state.parent.map(ParentId::index);
        node.lines = label::outputs(self.table, &state.output, Timing::Moore);

        let mut groups: BTreeMap<_, Alike<'_>> = BTreeMap::new();
        for (index, (it, firing)) in state.transitions.iter().zip(firings).enumerate() {
            if is_drawn(id, it) && !matches!(firing, Firing::On(words) if words.is_empty()) {
                let key = (it.next, it.otherwise, it.kind, &it.output);
                groups.entry(key).or_default().push((index, it, firing));
            }
        }
        let mut groups: Vec<Alike<'_>> = groups.into_values().collect();
        groups.sort_by_key(|alike| alike[0].0);

        let mut edges: BTreeMap<StateId, Edge> = BTreeMap::new();
        for alike in groups {
            let first = alike[0].1;
            if let Some(meaning) = stay_meaning(first.kind) {
                let lead =
                    |words: Phrases| label::wrapped(&[vec![format!("{meaning}:")], words].concat());
                node.lines.extend(self.conditions(&alike).into_iter().flat_map(lead));
                continue;
            }
            let new = || Edge {
                from: id.index(),
                to: first.next.index(),
                dashed: true,
                ..Edge::default()
            };
            let edge = edges.entry(first.next).or_insert_with(new);
            edge.dashed &= first.otherwise;
            edge.lines.extend(self.lines(&alike));
            edge.transitions.extend(alike.iter().map(|&(index, ..)| (id, index)));
            if alike.iter().any(|&(index, ..)| self.faults.has_transition(id, index)) {
                edge.mark = Mark::Fault;
            }
        }
        graph.edges.extend(
            edges.into_values().map(|edge| Edge { lines: label::abridged(edge.lines), ..edge }),
        );
        node.lines = label::abridged(node.lines);
        self.faults.mark(id, &mut node);
        graph.add(node);
    }

    fn conditions(&self, alike: &Alike<'_>) -> Vec<Phrases> {
        if alike[0].1.otherwise {
            return vec![vec!["otherwise".to_owned()]];
        }
        let mut exact = Vec::new();
        let mut rests = Vec::new();
        for (_, _, firing) in alike {
            match firing {
                Firing::On(words) => exact.push(words),
                Firing::Unless { written, .. } if written == &WordSet::all() => {
                    rests.push(vec!["else".to_owned()])
                }
                Firing::Unless { written, .. } => {
                    let alternatives = label::alternatives(self.table, written).into_iter();
                    rests.extend(
                        alternatives.map(|words| [vec!["else if".to_owned()], words].concat()),
                    );
                }
            }
        }
        [label::alternatives(self.table, &WordSet::union(exact)), rests].concat()
    }

    fn lines(&self, alike: &Alike<'_>) -> Vec<String> {
        let first = alike[0].1;
        let mut effects = label::outputs(self.table, &first.output, Timing::Mealy);
        if first.otherwise {
            effects.retain(|effect| !effect.ends_with(" = -"));
        }
        effects.extend(matches!(first.kind, Kind::Reenter(_)).then(|| "reenter".to_owned()));
        let mut effects = label::listed(effects);
        effects.first_mut().into_iter().for_each(|first| first.insert_str(0, "/ "));
        let line = |words: Phrases| label::wrapped(&[words, effects.clone()].concat());
        self.conditions(alike).into_iter().flat_map(line).collect()
    }

    fn caption(&self) -> Vec<String> {
        let table = self.table;
        let states = table.state_ids().zip(&table.states);
        let undrawn = states
            .flat_map(|(id, state)| state.transitions.iter().filter(move |it| !is_drawn(id, it)));
        let kinds: BTreeSet<Kind> = undrawn.map(|transition| transition.kind).collect();
        let mut caption: Vec<String> = kinds
            .into_iter()
            .map(|kind| format!("Any other input: {}.", stay_meaning(kind).unwrap_or("stay")))
            .collect();
        if table.outputs.iter().any(|output| output.signal.domain == Domain::Bit) {
            caption.push("Output bits are named where they are 1.".to_owned());
        }
        caption.extend(self.faults.caption());
        caption
    }
}

/// All but the loops that `otherwise` makes, which the caption speaks for.
fn is_drawn(state: StateId, transition: &Transition) -> bool {
    !transition.otherwise || transition.next != state
}

/// What a transition means that is written in its state, as it leads nowhere.
fn stay_meaning(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::Forbidden => Some("forbidden"),
        Kind::Any => Some("don't care"),
        Kind::Goto | Kind::Reenter(_) => None,
    }
}
