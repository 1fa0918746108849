//! What the picture of a graph shows: states, the arrows between them, and the arrow to the start.

use super::label::{DrawnLabel, FIELD, Pen};
use super::rules::{self, ArrowRule};
use super::syntax::{Attributes, Digraph, DotEdge};
use crate::model::{Error, name};

/// Shapes that have no frame.
const FRAMELESS: [&str; 4] = ["point", "none", "plaintext", "plain"];

/// Ends of an edge that point nowhere.
const BLUNT: [&str; 5] = ["none", "dot", "odot", "box", "obox"];

/// A machine as a graph draws it.
#[derive(Debug)]
pub(in crate::read) struct DrawnMachine {
    /// For each node. One that only points at the start is no state.
    pub(super) states: Vec<Option<DrawnState>>,
    pub(super) arrows: Vec<Arrow>,
    /// The lines of a label that is not drawn, and of the one that took its place.
    pub(super) replaced: Vec<[u32; 2]>,
}

#[derive(Debug)]
pub(super) struct DrawnState {
    pub(super) id: String,
    pub(super) name: String,
    pub(super) output: Option<String>,
    pub(super) line: u32,
    pub(super) is_struck: bool,
}

/// An edge in one direction, between two nodes.
#[derive(Debug)]
pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) line: u32,
    pub(super) rules: Vec<ArrowRule>,
    pub(super) is_struck: bool,
    /// Its edge is a plain line.
    pub(super) is_undirected: bool,
}

impl DrawnMachine {
    pub(super) fn of(graph: &Digraph) -> Result<Self, Error> {
        let mut pen = Pen::default();
        let (mut arrows, mut labels) = (Vec::new(), Vec::new());
        for edge in graph.edges.iter().filter(|edge| !is_invisible(&edge.attributes)) {
            let (along, against) = directions(&edge.attributes);
            let both = [(along || !against, edge.tail, edge.head), (against, edge.head, edge.tail)];
            let ways = if along && edge.tail == edge.head { &both[..1] } else { &both };
            for &(_, from, to) in ways.iter().filter(|(is_drawn, ..)| *is_drawn) {
                let label = edge_label(graph, edge, &mut pen)?;
                let (rules, is_struck) = (rules::rules(&label), label.is_struck);
                let is_undirected = !along && !against;
                arrows.push(Arrow { from, to, line: edge.line, rules, is_struck, is_undirected });
                labels.push(label);
            }
        }
        unstack(&mut arrows, &labels);
        let mut replaced = Vec::new();
        for [old, new] in &graph.replaced {
            pen.spend(old.text.len(), old.line)?;
            replaced.extend((old.text != new.text).then_some([old.line, new.line]));
        }
        Ok(Self { states: states(graph, &arrows, &mut pen)?, arrows, replaced })
    }
}

fn is_invisible(attributes: &Attributes) -> bool {
    // A style has few words, and one long value may serve a million edges.
    let style = attributes.text("style");
    style[..style.floor_char_boundary(200)].contains("invis")
}

/// Whether an edge points at its head, and whether at its tail.
fn directions(attributes: &Attributes) -> (bool, bool) {
    let points = |end: &str| !BLUNT.contains(&attributes.text(end));
    match attributes.text("dir") {
        "back" => (false, true),
        "both" => (points("arrowhead"), points("arrowtail")),
        "none" => (false, false),
        _ => (true, false),
    }
}

/// Some layouts can only place an `xlabel`.
fn edge_label(graph: &Digraph, edge: &DotEdge, pen: &mut Pen) -> Result<DrawnLabel, Error> {
    let [tail, head] = [edge.tail, edge.head].map(|node| graph.nodes[node].id.text.as_str());
    let names: [(char, &[&str]); 4] =
        [('G', &[&graph.name]), ('T', &[tail]), ('H', &[head]), ('E', &[tail, "->", head])];
    let mut values = ["label", "xlabel"].into_iter().filter_map(|key| edge.attributes.get(key));
    let value = values.find(|value| !value.text.is_empty());
    value.map_or(Ok(DrawnLabel::default()), |value| pen.draw(value, &names, false))
}

/// Two lines of a label are two rules, unless the graph as a whole has its outputs below its inputs.
fn unstack(arrows: &mut [Arrow], labels: &[DrawnLabel]) {
    let labelled = || labels.iter().filter(|label| !label.text.trim().is_empty());
    if labelled().all(|label| label.is_html) {
        let stacked: Vec<_> = labels.iter().map(rules::stacked).collect();
        if 2 * stacked.iter().flatten().count() > labelled().count() {
            for (arrow, rule) in arrows.iter_mut().zip(stacked) {
                rule.into_iter().for_each(|rule| arrow.rules = vec![rule]);
            }
        }
    }
}

fn states(
    graph: &Digraph,
    arrows: &[Arrow],
    pen: &mut Pen,
) -> Result<Vec<Option<DrawnState>>, Error> {
    // A state that is drawn without a frame is still entered, or left by a labelled edge.
    let mut takes_part = vec![false; graph.nodes.len()];
    for arrow in arrows {
        takes_part[arrow.to] = true;
        takes_part[arrow.from] |= !arrow.rules.is_empty();
    }
    let (mut states, mut divisible) = (Vec::new(), Vec::new());
    for (node, takes_part) in graph.nodes.iter().zip(takes_part) {
        let (id, line) = (&node.id.text, node.id.line);
        let shape = node.attributes.text("shape");
        let is_record = ["record", "Mrecord"].iter().any(|it| it.eq_ignore_ascii_case(shape));
        let names: [(char, &[&str]); 2] = [('G', &[&graph.name]), ('N', &[id])];
        let label = node.attributes.get("label").filter(|label| label.text != "\\N");
        let label = label.map(|label| pen.draw(label, &names, is_record)).transpose()?;
        let is_blank = label.as_ref().is_some_and(|label| fields(label).next().is_none());
        let is_unseen = is_invisible(&node.attributes)
            || is_blank
            || id.is_empty()
            || FRAMELESS.contains(&shape);
        if id.starts_with("__start") || is_unseen && !takes_part {
            states.push(None);
            continue;
        }
        let name = fields(&pen.draw(&node.id, &[], false)?).collect();
        let mut state = DrawnState { id: id.clone(), name, output: None, line, is_struck: false };
        if let Some(label) = label.filter(|_| !is_blank) {
            let mut fields = fields(&label);
            state.name = fields.next().unwrap_or_default().to_owned();
            state.output = fields.map(str::to_owned).reduce(|all, next| all + "|" + &next);
            state.is_struck = label.is_struck;
            // `s0|` shows no output, as `s0|on` shows one.
            if state.output.is_none() && !label.is_html && label.text.contains(FIELD) {
                state.output = Some(String::new());
            }
            if state.output.is_none() && !is_record {
                state.divide('|');
            }
            divisible.extend(state.output.is_none().then_some(states.len()));
        }
        states.push(Some(state));
    }
    divide_at_slashes(&mut states, &divisible);
    Ok(states)
}

fn fields(label: &DrawnLabel) -> impl Iterator<Item = &str> {
    label.text.split(FIELD).map(str::trim).filter(|field| !field.is_empty())
}

/// `s0/on` is a state and its output where every state has an output, or where the node is `s0`.
/// Elsewhere a slash is part of a name, as in `I/O wait`. `labelled` lists the states to look at.
fn divide_at_slashes(states: &mut [Option<DrawnState>], labelled: &[usize]) {
    fn before_slash(state: &DrawnState) -> Option<&str> {
        state.name.split_once('/').map(|(name, _)| name.trim())
    }
    let lacking = states.iter().flatten().filter(|state| state.output.is_none()).count();
    let names: name::Names =
        labelled.iter().filter_map(|&at| before_slash(states[at].as_ref()?)).collect();
    for &at in labelled {
        let Some(state) = &mut states[at] else { continue };
        let is_plain = |name: &str| name == state.id || state.name.contains('\n');
        if names.len() == lacking || before_slash(state).is_some_and(is_plain) {
            state.divide('/');
        }
    }
}

impl DrawnState {
    fn divide(&mut self, divider: char) {
        if let Some((name, output)) = self.name.split_once(divider) {
            (self.output, self.name) = (Some(output.trim().to_owned()), name.trim().to_owned());
        }
    }
}
