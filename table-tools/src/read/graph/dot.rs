//! A DOT graph as a machine: edges say `input/output`, and one from no state marks the start.

use std::collections::HashMap;

pub(in crate::read) use super::dot_syntax::Graph;
use super::dot_syntax::{self, Attributes};
use crate::model::{ACTION, Code, EVENT, Error, Place, SheetId, Timing, name};
use crate::read::cell::Text;
use crate::read::cell::alternative::{Alternative, Divider, trailing_guard};
use crate::read::machine::{Direction, Reader, When};
use crate::read::spec::{Next, StateNo};
use crate::sheet::Sheet;

/// Parses the sheet's lines, and quotes the labels' names, since no mark or keyword counts in them.
pub(in crate::read) fn parse(sheet: &Sheet) -> Result<Graph, Error> {
    let mut text = String::new();
    let mut line = 0;
    for row in sheet.rows() {
        text.extend(std::iter::repeat_n('\n', (row.number - line) as usize));
        text.extend(row.cells().map(|cell| cell.text));
        line = row.number;
    }
    if text.starts_with("// Drawn by tabletool") {
        return Err(Error::new(
            "this diagram leaves out part of its table, so it cannot be read back; use the table itself",
        ));
    }
    let mut graph = dot_syntax::parse(&text)?;
    for (_, _, Attributes { label, .. }) in &mut graph.edges {
        *label =
            label.as_deref().map(|label| lines(label).map(literal).collect::<Vec<_>>().join("\n"));
    }
    Ok(graph)
}

/// A label's alternatives; a line break beside the slash only wraps one.
fn lines(label: &str) -> impl Iterator<Item = String> {
    let lines: Vec<&str> = label.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let joined = lines.join("\n").replace("\n/", "/").replace("/\n", "/").replace("\n[", " [");
    joined.lines().map(str::to_owned).collect::<Vec<_>>().into_iter()
}

fn literal(line: String) -> String {
    let quoted = |list: &str| {
        name::split_list(list).into_iter().map(name::quoted).collect::<Vec<_>>().join(",")
    };
    let (input, output) = line.split_once('/').unwrap_or((&line, ""));
    let (events, guard) =
        trailing_guard(Text::plain(input.trim(), Place { sheet: SheetId(0), row: 0, column: 0 }));
    let guard = guard.map(|guard| format!(" [{}]", guard.text)).unwrap_or_default();
    let actions = if output.trim() == "-" { String::new() } else { quoted(output) };
    format!("{}{guard}/{actions}", quoted(events.text))
}

/// A node's statements taken together.
struct Node<'a> {
    id: &'a str,
    line: u32,
    label: Option<&'a str>,
    is_pointer: bool,
    is_record: bool,
}

fn nodes(graph: &Graph) -> Vec<Node<'_>> {
    let mut nodes: Vec<Node> = Vec::new();
    let mut index = HashMap::new();
    let entered: std::collections::HashSet<&str> =
        graph.edges.iter().map(|(_, to, _)| to.as_str()).collect();
    for (id, attributes) in &graph.nodes {
        let at = *index.entry(id.as_str()).or_insert_with(|| {
            nodes.push(Node {
                id,
                line: attributes.line,
                label: None,
                is_pointer: id.starts_with("__start"),
                is_record: false,
            });
            nodes.len() - 1
        });
        let (node, shape) = (&mut nodes[at], attributes.shape.as_deref().unwrap_or_default());
        node.label = attributes.label.as_deref().filter(|&label| label != "\\N").or(node.label);
        let is_unseen = attributes.is_invisible
            || node.label == Some("")
            || id.is_empty()
            || ["point", "none", "plaintext", "plain"].contains(&shape);
        node.is_pointer |= is_unseen && !entered.contains(id.as_str());
        node.is_record |= shape.to_lowercase().ends_with("record");
    }
    nodes
}

impl<'a> Node<'a> {
    /// The name, and the Moore output of a label such as `s0|on` or `s0/on`.
    fn parts(&self) -> (&'a str, Option<&'a str>) {
        let label = self.label.filter(|label| !label.trim().is_empty()).unwrap_or(self.id);
        let label = if self.is_record { label.trim_matches(['{', '}']) } else { label };
        let halves = self.label.and_then(|_| label.split_once(['|', '/']));
        halves.map_or((label.trim(), None), |(name, output)| (name.trim(), Some(output.trim())))
    }
}

pub(in crate::read) fn read<'a>(sheet: SheetId, graph: &'a Graph, reader: &mut Reader<'a>) {
    let at = |row: u32| Place { sheet, row, column: 0 };
    let mut nodes = nodes(graph);
    // A state that is drawn without a frame still has labelled edges.
    let acts: std::collections::HashSet<&str> = graph
        .edges
        .iter()
        .filter(|(_, _, edge)| edge.label.as_deref().is_some_and(|label| !label.is_empty()))
        .map(|(from, ..)| from.as_str())
        .collect();
    nodes.retain(|node| {
        !node.is_pointer || (acts.contains(node.id) && !node.id.starts_with("__start"))
    });
    let labels: name::Names = nodes.iter().map(|node| node.parts().0).collect();
    let mut states: HashMap<&str, StateNo> = HashMap::new();
    for node in &nodes {
        let (label, output) = node.parts();
        let name = if labels.len() == nodes.len() {
            Text::plain(label, at(node.line)).name()
        } else {
            node.id.into()
        };
        let state = reader.roster.add(&name, at(node.line));
        states.insert(node.id, state);
        if let Some(output) = output.map(|output| Text::plain(output, at(node.line))) {
            let signal = reader.output("Output", Timing::Moore, output);
            reader.shows(state, signal.map(|signal| (signal, output)).into_iter().collect());
        }
    }
    for (from, to, edge) in graph.edges.iter().filter(|(_, _, edge)| !edge.is_invisible) {
        let label = Text::plain(edge.label.as_deref().unwrap_or_default(), at(edge.line));
        match (states.get(from.as_str()), states.get(to.as_str())) {
            (None, Some(&to)) => reader.roster.marked.push((to, label.place)),
            (Some(&from), Some(&to)) if !label.is_blank() => {
                label.text.lines().for_each(|line| rule(from, label.part(line), to, reader))
            }
            _ => reader.remarks.error(
                Code::BlankCell,
                label,
                "an edge has no label",
                "label it `input/output`",
            ),
        }
    }
}

fn rule<'a>(from: StateNo, line: Text<'a>, to: StateNo, reader: &mut Reader<'a>) {
    let halves = Alternative { guard: None, body: line }
        .halves()
        .filter(|(_, divider, _)| *divider == Divider::Slash);
    let (input, actions) =
        halves.map_or((line, None), |(input, _, actions)| (input, actions.filled()));
    let (events, guard) = trailing_guard(input);
    let mut when = When::default();
    if !events.is_blank() || guard.is_none() {
        let event = reader.signals.column(EVENT, Direction::In, line, &mut reader.remarks);
        event.into_iter().for_each(|event| when.add((event, events)));
    }
    guard.into_iter().for_each(|guard| reader.add_guard(&mut when, guard));
    let when = reader.when(when);
    let cells =
        actions.and_then(|actions| Some((reader.output(ACTION, Timing::Mealy, actions)?, actions)));
    let gives = reader.gives_with(Next::State(to), cells.into_iter().collect());
    reader.rule(Some(from), when, Next::State(to), gives, line.place);
}
