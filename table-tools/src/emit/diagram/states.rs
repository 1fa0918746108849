//! A table's states and transitions as a graph, with one edge from each state to each other.

use std::collections::{BTreeMap, BTreeSet};

use super::choice::{Applies, Choice, choices, is_drawn};
use super::faults::DrawnFaults;
use super::graph::{Cluster, Edge, Emphasis, Graph, Outline, Vertex};
use super::label::{self, LabelText};
use crate::model::{
    Domain, Error, Finding, Kind, Parent, ParentId, StateId, StateTable, Timer, Timing, name,
};
use crate::read::Sources;
use crate::system::Trace;

impl Graph {
    pub(crate) fn states(table: &StateTable) -> Result<Self, Error> {
        Drawing { table, faults: DrawnFaults::default() }.graph()
    }

    /// A table that may be faulty, with the states and transitions marked that findings name.
    pub(crate) fn draft(
        table: &StateTable,
        findings: &[Finding],
        sources: &Sources,
    ) -> Result<Self, Error> {
        Drawing { table, faults: DrawnFaults::new(table, findings, sources) }.graph()
    }

    /// Marks the states and edges that one part of a system goes through, with the steps' numbers.
    pub(super) fn mark_path(&mut self, trace: &Trace, part: usize) {
        let edge_of: BTreeMap<_, _> = self.edges_of_transitions().collect();
        let mut steps: BTreeMap<Result<usize, StateId>, Vec<String>> = BTreeMap::new();
        for (moment, step) in trace.steps.iter().map(|moment| &moment.parts[part]).zip(1usize..) {
            let edge = moment.fired.and_then(|fired| edge_of.get(&fired).copied());
            steps.entry(edge.ok_or(moment.state)).or_default().push(step.to_string());
            self.nodes[moment.state.index()].mark = Emphasis::Path;
        }
        let start = &mut self.nodes[trace.start.parts[part].state.index()];
        start.mark = Emphasis::Path;
        start.lines.push("▸ start".to_owned());
        for (drawn, steps) in steps {
            let noun = if steps.len() == 1 { "step" } else { "steps" };
            let steps = format!("{noun} {}", name::abridged(steps, ", "));
            match drawn {
                Ok(edge) => {
                    self.edges[edge].mark = Emphasis::Path;
                    self.edges[edge].lines.insert(0, format!("▸ {steps}"));
                }
                Err(state) => self.nodes[state.index()].lines.push(format!("▸ stays in {steps}")),
            }
        }
    }
}

struct Drawing<'a> {
    table: &'a StateTable,
    faults: DrawnFaults,
}

impl Drawing<'_> {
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
        let mut has_numbers = false;
        for state in table.state_ids() {
            let choices = choices(table, state, &self.faults.transitions_of(state), &mut budget)?;
            has_numbers |= choices.iter().any(|it| matches!(it.when, Applies::InTurn(..)));
            let (stays, moves): (Vec<_>, Vec<_>) =
                choices.into_iter().partition(|it| stay_meaning(it.first.kind).is_some());
            graph.add(self.node(state, &stays));
            graph.edges.extend(self.edges(state, moves));
        }
        graph.add(Vertex::new("", Outline::Start));
        graph.caption.extend(has_numbers.then(|| "Numbered rules are tried in order.".to_owned()));
        graph.caption.extend(self.caption());
        Ok(graph)
    }

    fn node(&self, id: StateId, stays: &[Choice<'_>]) -> Vertex {
        let state = self.table.state(id);
        let mut lines = label::outputs(self.table, &state.output, Timing::Moore);
        for choice in stays {
            let lead: LabelText =
                stay_meaning(choice.first.kind).iter().map(|it| format!("{it}:")).collect();
            let line = |words: LabelText| label::wrapped(&[lead.clone(), words].concat());
            lines.extend(self.conditions(choice).into_iter().flat_map(line));
        }
        let cluster = state.parent.map(ParentId::index);
        let mut node = Vertex {
            lines: label::abridged(lines),
            cluster,
            ..Vertex::new(&state.name, Outline::State)
        };
        self.faults.mark(id, &mut node);
        node
    }

    fn edges(&self, from: StateId, moves: Vec<Choice<'_>>) -> impl Iterator<Item = Edge> {
        let faulty = self.faults.transitions_of(from);
        let mut edges: BTreeMap<usize, Edge> = BTreeMap::new();
        for choice in moves {
            let to = choice.first.next.index();
            let edge = edges.entry(to).or_insert(Edge {
                from: from.index(),
                to,
                dashed: true,
                ..Edge::default()
            });
            edge.dashed &= choice.first.otherwise;
            edge.lines.extend(self.lines(&choice));
            edge.transitions.extend(choice.indices.iter().map(|&index| (from, index)));
            if choice.indices.iter().any(|index| faulty.contains(index)) {
                edge.mark = Emphasis::Fault;
            }
        }
        edges.into_values().map(|edge| Edge { lines: label::abridged(edge.lines), ..edge })
    }

    fn conditions(&self, choice: &Choice<'_>) -> Vec<LabelText> {
        match &choice.when {
            Applies::Exactly(words) => label::alternatives(self.table, words),
            Applies::InTurn(number, words) => {
                let numbered = |mut words: LabelText| {
                    words[0].insert_str(0, &format!("({number}) "));
                    words
                };
                label::alternatives(self.table, words).into_iter().map(numbered).collect()
            }
            Applies::Else => vec![vec!["else".to_owned()]],
            Applies::Otherwise => vec![vec!["otherwise".to_owned()]],
        }
    }

    fn lines(&self, choice: &Choice<'_>) -> Vec<String> {
        let mut effects = label::outputs(self.table, &choice.first.output, Timing::Mealy);
        if let Kind::Reenter(timer) = choice.first.kind {
            effects.push(match self.table.timers[usize::from(timer)] {
                Timer::State => "reenter".to_owned(),
                Timer::Parent(it) => format!("reenter {}", self.table.parents[it.index()].name),
            });
        }
        let mut effects = label::listed(effects);
        if let Some(first) = effects.first_mut() {
            first.insert_str(0, "/ ");
        }
        let line = |words: LabelText| label::wrapped(&[words, effects.clone()].concat());
        self.conditions(choice).into_iter().flat_map(line).collect()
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
        let signals = || table.outputs.iter().map(|output| &output.signal);
        if signals().any(|signal| signal.domain == Domain::Bit) {
            caption.push("Output bits are named where they are 1.".to_owned());
        }
        let defaults = signals().filter_map(|it| Some(label::valued(it, label::unsaid_value(it)?)));
        let defaults = name::abridged(defaults, ", ");
        caption.extend((!defaults.is_empty()).then(|| format!("Where not given: {defaults}.")));
        caption.extend(self.faults.caption());
        caption
    }
}

/// What a transition means that is written in its state, as it leads nowhere.
fn stay_meaning(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::Forbidden => Some("forbidden"),
        Kind::Any => Some("don't care"),
        Kind::Goto | Kind::Reenter(_) => None,
    }
}
