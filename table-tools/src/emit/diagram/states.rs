//! A table's states and transitions as a graph, with one edge from each state to each other.

use std::collections::{BTreeMap, BTreeSet};

use super::choice::{Applies, Choice, choices, is_drawn};
use super::faults::DrawnFaults;
use super::graph::{Cluster, Edge, Emphasis, Graph, Outline, Vertex};
use super::label::{self, LabelText};
use super::shared::{self, SharedRule, shared_rules};
use crate::model::{
    Domain, Error, Finding, Kind, Parent, ParentId, StateId, StateTable, Timing, name,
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
            lines: label::boundary(table, &it.boundary),
            parent: it.parent.map(ParentId::index),
        };
        graph.clusters = table.parents.iter().map(cluster).collect();
        graph.edges.push(Edge {
            from: table.states.len(),
            to: table.initial.index(),
            ..Edge::default()
        });
        let (shared, mut budget) = (shared_rules(table, &self.faults), table.budget());
        let mut all = Vec::new();
        for state in table.state_ids() {
            let own = shared
                .iter()
                .enumerate()
                .filter_map(|(number, it)| Some((*it.members.get(&state)?, number)));
            all.push(choices(
                table,
                state,
                &self.faults.transitions_of(state),
                own.collect(),
                &mut budget,
            )?);
        }
        let has_numbers = all.iter().flatten().any(|it| matches!(it.when, Applies::InTurn(..)));
        let mut unstarred = BTreeSet::new();
        let take = |(number, rule): (usize, &'_ SharedRule)| {
            let (state, choice) = rule.take(number, &mut all, &mut unstarred)?;
            Some((number, state, choice, !unstarred.contains(&number)))
        };
        let taken = shared.iter().enumerate().filter_map(take);
        let taken: Vec<_> =
            taken.map(|(at, state, choice, star)| (&shared[at], (state, choice, star))).collect();
        for (state, choices) in table.state_ids().zip(all) {
            let (stays, moves): (Vec<_>, Vec<_>) =
                choices.into_iter().partition(|it| stay_meaning(it.first.kind).is_some());
            graph.add(self.node(state, &stays));
            graph.edges.extend(self.edges(state, moves));
        }
        graph.add(Vertex::new("", Outline::Start));
        let after = match unstarred.len() {
            0 => "",
            count if count == taken.len() => ", after the arrows that states share",
            _ => ", after the shared arrows without a star",
        };
        graph
            .caption
            .extend(has_numbers.then(|| format!("Numbered rules are tried in order{after}.")));
        self.add_shared(&mut graph, taken);
        graph.caption.extend(self.caption());
        Ok(graph)
    }

    /// Each rule comes with what [`SharedRule::take`] made of it, and whether it has a star.
    fn add_shared(
        &self,
        graph: &mut Graph,
        rules: Vec<(&SharedRule, (StateId, Choice<'_>, bool))>,
    ) {
        let (mut sources, mut edges) = (shared::GroupNodes::default(), BTreeMap::new());
        let has_star = rules.iter().any(|(_, (.., has_star))| *has_star);
        for (rule, (state, choice, has_star)) in rules {
            let (from, from_cluster) = sources.of(rule, graph);
            let to = rule.to.map_or(from, StateId::index);
            let edge = edges.entry((from, from_cluster, to)).or_insert(Edge {
                from,
                to,
                from_cluster,
                ..Edge::default()
            });
            edge.lines.extend(self.lines(state, &choice, if has_star { "* " } else { "" }));
            edge.transitions.extend(rule.members.iter().map(|(&state, &index)| (state, index)));
        }
        graph.edges.extend(
            edges.into_values().map(|edge| Edge { lines: label::abridged(edge.lines), ..edge }),
        );
        graph
            .caption
            .extend(has_star.then(|| "* Unless a rule without a star applies.".to_owned()));
    }

    fn node(&self, id: StateId, stays: &[Choice<'_>]) -> Vertex {
        let state = self.table.state(id);
        let mut lines = label::outputs(self.table, &state.output, Timing::Moore);
        lines.extend(label::boundary(self.table, &state.boundary));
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
            edge.lines.extend(self.lines(from, &choice, ""));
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

    fn lines(&self, from: StateId, choice: &Choice<'_>, mark: &str) -> Vec<String> {
        let mut effects = label::listed(label::effects(self.table, from, choice.first));
        if let Some(first) = effects.first_mut() {
            first.insert_str(0, "/ ");
        }
        let line = |mut words: LabelText| {
            words[0].insert_str(0, mark);
            label::wrapped(&[words, effects.clone()].concat())
        };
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
        let signals = || {
            table
                .outputs
                .iter()
                .filter(|it| !matches!(it.timing, Timing::Held(_)))
                .map(|it| &it.signal)
        };
        if signals().any(|signal| signal.domain == Domain::Bit) {
            caption.push("Output bits are named where they are 1.".to_owned());
        }
        let defaults = signals().filter_map(|it| Some(label::valued(it, label::unsaid_value(it)?)));
        let defaults = name::abridged(defaults, ", ");
        caption.extend((!defaults.is_empty()).then(|| format!("Where not given: {defaults}.")));
        let variables = (0..table.assignable()).map(|it| table.variable(it));
        let starts = name::abridged(variables.map(|it| label::valued(it, it.default())), ", ");
        caption.extend((!starts.is_empty()).then(|| format!("At the start: {starts}.")));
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
