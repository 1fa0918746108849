//! A graph in Mermaid: a state diagram, or a flowchart for a system's wiring.

use super::dot::LONGEST_TEXT;
use super::graph::{Edge, Graph, Mark, Shape};
use crate::report::clipped;

pub(super) fn mermaid(graph: &Graph) -> String {
    let is_wiring = graph.nodes.iter().any(|node| node.shape == Shape::Instance);
    let graph = &if is_wiring { graph.clone() } else { with_loops_inside(graph) };
    let mut writer = Writer { graph, is_wiring, members: graph.members(), lines: Vec::new() };
    writer.lines.push(if is_wiring { "flowchart TB" } else { "stateDiagram-v2" }.to_owned());
    writer.members(graph.clusters.len(), "  ");
    for edge in &graph.edges {
        writer.edge(edge);
    }
    writer.marks();
    writer.caption();
    writer.lines.join("\n") + "\n"
}

/// Mermaid lays a loop's label over those of other edges, so a loop becomes lines of its state.
fn with_loops_inside(graph: &Graph) -> Graph {
    let mut graph = graph.clone();
    for edge in graph.edges.extract_if(.., |edge| edge.from == edge.to) {
        let marked =
            |line: String| if line.starts_with(' ') { line } else { format!("↺ {line}") };
        graph.nodes[edge.from].lines.extend(edge.lines.into_iter().map(marked));
    }
    graph
}

/// Text that neither Mermaid's grammar, nor the Markdown and HTML behind it, takes for its own.
pub(super) fn text(text: &str) -> String {
    let text = clipped(text.trim(), LONGEST_TEXT);
    let chars: Vec<char> = text.chars().collect();
    let is_letter =
        |at: Option<usize>| at.and_then(|at| chars.get(at)).is_some_and(|c| c.is_alphanumeric());
    let is_sign =
        |at: Option<usize>| at.and_then(|at| chars.get(at)).is_some_and(char::is_ascii_punctuation);
    let mut safe = String::new();
    for (at, &c) in chars.iter().enumerate() {
        let (before, after) = (at.checked_sub(1), Some(at + 1));
        let has_begun = chars[..at].iter().any(|c| c.is_alphabetic());
        let is_safe = match c {
            ' ' | ',' | '!' | '=' | '/' | '(' | ')' | '?' | '|' => true,
            '&' => !is_letter(after),
            '_' => is_letter(before) && is_letter(after),
            // At the start of a line, or after its number, these begin a list or a quote.
            '.' | '+' | '-' | '>' | '\'' => has_begun && !is_sign(before),
            '[' => !is_sign(before) && chars.get(at + 1) != Some(&'*'),
            ']' => !is_sign(after),
            // `direction LR` is a statement wherever it stands in a line.
            'd' => !chars[at..].starts_with(&['d', 'i', 'r', 'e', 'c', 't', 'i', 'o', 'n', ' ']),
            _ => !c.is_ascii_punctuation(),
        };
        if is_safe { safe.push(c) } else { safe += &format!("#{};", u32::from(c)) }
    }
    safe
}

pub(super) fn lines<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    lines.into_iter().map(|line| text(line)).collect::<Vec<_>>().join("<br>")
}

struct Writer<'a> {
    graph: &'a Graph,
    is_wiring: bool,
    members: Vec<(Vec<usize>, Vec<usize>)>,
    lines: Vec<String>,
}

impl Writer<'_> {
    fn members(&mut self, cluster: usize, indent: &str) {
        let (nodes, clusters) = std::mem::take(&mut self.members[cluster]);
        for (index, node) in nodes.into_iter().map(|index| (index, &self.graph.nodes[index])) {
            let label = lines(std::iter::once(&node.title).chain(&node.lines));
            self.lines.extend(match node.shape {
                Shape::Start => None,
                Shape::State => Some(format!("{indent}state \"{label}\" as n{index}")),
                Shape::Instance => Some(format!("{indent}n{index}[\"{label}\"]")),
                Shape::Outside => Some(format!("{indent}n{index}([\"{label}\"])")),
            });
        }
        for index in clusters {
            let title = text(&self.graph.clusters[index].title);
            let (open, close) = match self.is_wiring {
                true => (format!("subgraph c{index} [\"{title}\"]"), "end"),
                false => (format!("state \"{title}\" as c{index} {{"), "}"),
            };
            self.lines.push(format!("{indent}{open}"));
            self.members(index, &format!("{indent}  "));
            self.lines.push(format!("{indent}{close}"));
        }
    }

    fn edge(&mut self, edge: &Edge) {
        let is_start = self.graph.nodes[edge.from].shape == Shape::Start;
        let from = if is_start { "[*]".to_owned() } else { format!("n{}", edge.from) };
        // A state diagram's edges take no style.
        let fault = if edge.mark == Mark::Fault { "✗ " } else { "" };
        let (label, to) = (format!("{fault}{}", lines(&edge.lines)), edge.to);
        let arrow = if self.is_wiring && edge.dashed { "-.->" } else { "-->" };
        self.lines.push(match (label.is_empty(), self.is_wiring) {
            (true, _) => format!("  {from} {arrow} n{to}"),
            (false, true) => format!("  {from} {arrow}|\"{label}\"| n{to}"),
            (false, false) => format!("  {from} {arrow} n{to} : {label}"),
        });
    }

    fn marks(&mut self) {
        for (mark, class) in [(Mark::Unreachable, "unreachable"), (Mark::Fault, "fault")] {
            let nodes = self.graph.nodes.iter().enumerate().filter(|(_, node)| node.mark == mark);
            let nodes: Vec<String> = nodes.map(|(index, _)| format!("n{index}")).collect();
            if !nodes.is_empty() {
                let (fill, line) = (mark.fill_color(), mark.line_color());
                self.lines
                    .push(format!("  classDef {class} fill:{fill},stroke:{line},color:{line}"));
                self.lines.push(format!("  class {} {class}", nodes.join(",")));
            }
        }
    }

    fn caption(&mut self) {
        let caption = lines(&self.graph.caption);
        if !caption.is_empty() {
            self.lines.push(match self.is_wiring {
                true => format!("  caption[\"{caption}\"]"),
                false => format!("  state \"{caption}\" as caption"),
            });
            self.lines.push("  classDef plain fill:none,stroke:none".to_owned());
            self.lines.push("  class caption plain".to_owned());
        }
    }
}
