//! A system's instances and the signals between them as a graph.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::faults::draft_caption;
use super::graph::{Cluster, Edge, Emphasis, Graph, Outline, Vertex};
use super::label;
use crate::model::name::Names;
use crate::model::{Finding, Place, SheetId, limits};
use crate::read::{Connection, Mention, Sources, Wiring};
use crate::report::counted;
use crate::system::{Part, Source, System};

/// In a system of more parts, each inner system is drawn as one box.
const OPEN_PARTS: usize = 24;

/// The node that shows a part, and the part's name inside it if that is a whole inner system.
struct Boxed<'a> {
    node: usize,
    inner: Option<&'a str>,
}

impl Boxed<'_> {
    fn signal(&self, name: &str) -> String {
        self.inner.map_or_else(|| name.to_owned(), |inner| format!("{inner}.{name}"))
    }
}

/// The signals from one node to another, by whether they are a step late.
#[derive(Default)]
struct Wires(BTreeMap<(usize, usize, bool), (Vec<String>, Emphasis)>);

impl Wires {
    fn add(&mut self, key: (usize, usize, bool), line: String, mark: Emphasis) {
        let (lines, worst) = self.0.entry(key).or_default();
        lines.push(line);
        *worst = mark.max(*worst);
    }

    fn draw(self, graph: &mut Graph) {
        if self.0.keys().any(|&(.., delayed)| delayed) {
            graph
                .caption
                .push("A dashed connection delivers the output of the step before.".to_owned());
        }
        graph.edges.extend(self.0.into_iter().map(|((from, to, dashed), (lines, mark))| Edge {
            from,
            to,
            dashed,
            mark,
            lines: label::abridged(lines),
            ..Edge::default()
        }));
    }
}

fn wire(output: &str, input: &str) -> String {
    if output == input { output.to_owned() } else { format!("{output} → {input}") }
}

/// Whether an Instances row's `Table` cell names this sheet, or its file.
fn is_table(sources: &Sources, sheet: SheetId, table: &str) -> bool {
    sources.sheet(sheet).name.as_deref() == Some(table)
        || Path::new(&sources.file_of(sheet).name).ends_with(table)
}

impl Graph {
    pub(crate) fn wiring(system: &System) -> Self {
        let mut graph = Self::new(&system.name);
        let boxes = graph.add_parts(&system.parts);
        let (mut wires, mut connected) = (Wires::default(), BTreeSet::new());
        let mut outside = None;
        for (part, to) in system.parts.iter().zip(&boxes) {
            for (input, feed) in part.automaton.inputs().iter().zip(&part.feeds) {
                let target = to.signal(&input.name);
                match feed.source {
                    Source::Output { part, output, delayed } => {
                        connected.insert((part, output));
                        let from = &boxes[part];
                        let source =
                            from.signal(&system.parts[part].automaton.outputs[output].signal.name);
                        if from.node != to.node || to.inner.is_none() {
                            wires.add(
                                (from.node, to.node, delayed),
                                wire(&source, &target),
                                Emphasis::None,
                            );
                        }
                    }
                    Source::Input(index) => {
                        let name = &system.inputs[index].name;
                        let source =
                            if *name == part.qualified(&input.name) { &target } else { name };
                        let from = *outside.get_or_insert_with(|| graph.add_outside("inputs"));
                        wires.add((from, to.node, false), wire(source, &target), Emphasis::None);
                    }
                }
            }
        }
        let mut outside = None;
        for (index, (part, from)) in system.parts.iter().zip(&boxes).enumerate() {
            let outputs = part.automaton.outputs.iter().enumerate();
            for (_, output) in outputs.filter(|&(output, _)| !connected.contains(&(index, output)))
            {
                let to = *outside.get_or_insert_with(|| graph.add_outside("outputs"));
                wires.add((from.node, to, false), from.signal(&output.signal.name), Emphasis::None);
            }
        }
        wires.draw(&mut graph);
        graph
    }

    /// A box for each part, or in a large system for each inner system.
    fn add_parts<'a>(&mut self, parts: &'a [Part]) -> Vec<Boxed<'a>> {
        let split = |part: &'a Part| part.name.split_once('.').filter(|_| parts.len() > OPEN_PARTS);
        let is_together = |a, b| split(a).zip(split(b)).is_some_and(|(a, b)| a.0 == b.0);
        let mut boxes = Vec::new();
        let mut rest = parts;
        while let Some(first) = rest.first() {
            let count = 1 + rest[1..].iter().take_while(|part| is_together(first, part)).count();
            let node = match split(first) {
                Some((outer, _)) => self.add_instance(outer, &counted(count, "instance")),
                None => self.add_instance(&first.name, &first.automaton.name),
            };
            let inner = |part| split(part).map(|(_, inner)| inner);
            boxes.extend(rest[..count].iter().map(|part| Boxed { node, inner: inner(part) }));
            rest = &rest[count..];
        }
        boxes
    }

    fn add_outside(&mut self, title: &str) -> usize {
        self.add(Vertex::new(title, Outline::Outside))
    }

    /// A faulty system as it is written, with the rows marked that errors name.
    pub(crate) fn draft_wiring(
        name: &str,
        wiring: &Wiring,
        findings: &[Finding],
        sources: &Sources,
    ) -> Self {
        let errors = || findings.iter().filter(|finding| finding.is_error());
        let row = |place: &Place| (place.sheet, place.row);
        let faulty: BTreeSet<_> = errors().flat_map(|it| &it.places).map(row).collect();
        let faulty_sheets: BTreeSet<SheetId> = faulty.iter().map(|&(sheet, _)| sheet).collect();
        let mark = |at: &Mention| {
            if faulty.contains(&row(&at.place)) { Emphasis::Fault } else { Emphasis::None }
        };

        let mut graph = Self::new(name);
        let mut names = Names::default();
        let mut nodes = Vec::new();
        for instance in &wiring.instances {
            let node = graph.add_instance(&instance.name.name, &instance.table.name);
            let is_faulty =
                faulty_sheets.iter().any(|&it| is_table(sources, it, &instance.table.name));
            graph.nodes[node].mark = if is_faulty { Emphasis::Fault } else { mark(&instance.name) };
            nodes.extend((names.add(&instance.name.name) == nodes.len()).then_some(node));
        }
        // What is no instance's signal stands by itself: the system's own input, or a slip.
        let mut strays = BTreeMap::new();
        let mut end = |graph: &mut Self, text: &str| {
            let of_instance = text
                .split_once('.')
                .and_then(|(it, signal)| Some((nodes[names.find(it)?], signal)));
            if let Some((node, signal)) = of_instance {
                return (node, signal.to_owned());
            }
            let stray = || graph.add_outside(text);
            (*strays.entry(text.to_owned()).or_insert_with(stray), text.to_owned())
        };
        let mut wires = Wires::default();
        for Connection { from, to, delayed } in &wiring.connections {
            let ((source, output), (target, input)) =
                (end(&mut graph, &from.name), end(&mut graph, &to.name));
            let is_late = delayed.unwrap_or(graph.nodes[source].shape == Outline::Instance);
            wires.add((source, target, is_late), wire(&output, &input), mark(to));
        }
        wires.draw(&mut graph);
        graph.caption.push(draft_caption(errors().count()));
        graph
    }

    /// `line.a` goes into a cluster `line`.
    fn add_instance(&mut self, name: &str, table: &str) -> usize {
        let mut node = Vertex::new(name, Outline::Instance);
        node.lines.push(table.to_owned());
        for (dot, _) in name.match_indices('.').take(limits::NESTING) {
            let (title, parent) = (&name[..dot], node.cluster);
            let found = self.clusters.iter().rposition(|cluster| cluster.title == title);
            node.cluster = found.or_else(|| {
                self.clusters.push(Cluster {
                    title: title.to_owned(),
                    parent,
                    ..Cluster::default()
                });
                Some(self.clusters.len() - 1)
            });
        }
        self.add(node)
    }
}
