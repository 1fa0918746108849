//! A table's states and transitions as a graph, with one edge from each state to each other.

use std::collections::{BTreeMap, BTreeSet};

use super::faults::Faults;
use super::graph::{Cluster, Edge, Graph, Mark, Node, Shape};
use super::label::{self, Phrases};
use crate::emit::equations::{Firing, Precedence};
use crate::model::{
    Cube, Domain, Error, Finding, Kind, Parent, ParentId, StateId, StateTable, Timer, Timing,
    Transition, WordSet, name,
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

/// Transitions of one state that do the same, and so share the lines of a label.
struct Alike<'a> {
    first: &'a Transition,
    indices: Vec<usize>,
    firing: Firing,
    is_faulty: bool,
}

impl<'a> Drawing<'a> {
    fn graph(&self) -> Result<Graph, Error> {
        let table = self.table;
        let mut graph = Graph::new(&table.name);
        let cluster = |it: &Parent| Cluster {
            title: it.name.clone(),
            parent: it.parent.map(ParentId::index),
        };
        graph.clusters = table.parents.iter().map(cluster).collect();
        graph.edges.push(Edge {
            from: table.states.len(),
            to: table.initial.index(),
            ..Edge::default()
        });
        let mut budget = table.budget();
        for state in table.state_ids() {
            let groups = self.groups(state, Precedence::of(table, state, &mut budget)?);
            let (stays, moves): (Vec<_>, Vec<_>) =
                groups.into_iter().partition(|it| stay_meaning(it.first.kind).is_some());
            graph.add(self.node(state, &stays));
            graph.edges.extend(self.edges(state, moves));
        }
        graph.add(Node::new("", Shape::Start));
        graph.caption = self.caption();
        Ok(graph)
    }

    /// What is to be drawn of a state's transitions, in the order written.
    fn groups(&self, state: StateId, mut precedence: Precedence<'_>) -> Vec<Alike<'a>> {
        let transitions = &self.table.state(state).transitions;
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (index, it) in transitions.iter().enumerate().filter(|(_, it)| is_drawn(state, it)) {
            groups.entry((it.next, it.otherwise, it.kind, &it.output)).or_default().push(index);
            // Rules in conflict are shown as written: neither has the words that both ask for.
            if self.faults.has_transition(state, index) {
                precedence.exempt(index);
            }
        }
        let alike = |indices: Vec<usize>| Alike {
            first: &transitions[indices[0]],
            firing: precedence.firing(&indices),
            is_faulty: indices.iter().any(|&index| self.faults.has_transition(state, index)),
            indices,
        };
        let mut groups: Vec<Alike<'_>> = groups.into_values().map(alike).collect();
        groups.retain(|it| !it.firing.exact.is_empty() || !it.firing.rests.is_empty());
        groups.sort_by_key(|it| it.indices[0]);

        // A loop that does what `otherwise` does adds nothing, unless an `else` is read against it.
        let effect = |it: &Transition| (it.next, it.kind, self.table.output_of(it));
        let undrawn = transitions.last().filter(|it| !is_drawn(state, it)).map(effect);
        if groups.iter().all(|it| it.firing.rests.is_empty()) {
            groups.retain(|it| it.is_faulty || Some(effect(it.first)) != undrawn);
        }
        groups
    }

    fn node(&self, id: StateId, stays: &[Alike<'_>]) -> Node {
        let state = self.table.state(id);
        let mut lines = label::outputs(self.table, &state.output, Timing::Moore);
        for alike in stays {
            let lead: Phrases =
                stay_meaning(alike.first.kind).iter().map(|it| format!("{it}:")).collect();
            let line = |words: Phrases| label::wrapped(&[lead.clone(), words].concat());
            lines.extend(self.conditions(alike).into_iter().flat_map(line));
        }
        let cluster = state.parent.map(ParentId::index);
        let mut node =
            Node { lines: label::abridged(lines), cluster, ..Node::new(&state.name, Shape::State) };
        self.faults.mark(id, &mut node);
        node
    }

    fn edges(&self, from: StateId, moves: Vec<Alike<'_>>) -> impl Iterator<Item = Edge> {
        let mut edges: BTreeMap<usize, Edge> = BTreeMap::new();
        for alike in moves {
            let to = alike.first.next.index();
            let edge = edges.entry(to).or_insert(Edge {
                from: from.index(),
                to,
                dashed: true,
                ..Edge::default()
            });
            edge.dashed &= alike.first.otherwise;
            edge.lines.extend(self.lines(&alike));
            edge.transitions.extend(alike.indices.iter().map(|&index| (from, index)));
            if alike.is_faulty {
                edge.mark = Mark::Fault;
            }
        }
        edges.into_values().map(|edge| Edge { lines: label::abridged(edge.lines), ..edge })
    }

    fn conditions(&self, alike: &Alike<'_>) -> Vec<Phrases> {
        if alike.first.otherwise {
            return vec![vec!["otherwise".to_owned()]];
        }
        let mut conditions = label::alternatives(self.table, &alike.firing.exact);
        let written = WordSet::union(alike.firing.rests.iter().map(|rest| &rest.written));
        if written.cubes().iter().any(Cube::is_all) {
            conditions.push(vec!["else".to_owned()]);
        } else {
            let rests = label::alternatives(self.table, &written.reduced(&self.table.alphabet));
            conditions.extend(
                rests.into_iter().map(|words| [vec!["else if".to_owned()], words].concat()),
            );
        }
        conditions
    }

    fn lines(&self, alike: &Alike<'_>) -> Vec<String> {
        let mut effects = label::outputs(self.table, &alike.first.output, Timing::Mealy);
        if let Kind::Reenter(timer) = alike.first.kind {
            effects.push(match self.table.timers[usize::from(timer)] {
                Timer::State => "reenter".to_owned(),
                Timer::Parent(it) => format!("reenter {}", self.table.parents[it.index()].name),
            });
        }
        let mut effects = label::listed(effects);
        if let Some(first) = effects.first_mut() {
            first.insert_str(0, "/ ");
        }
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
