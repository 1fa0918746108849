//! A graph in Mermaid: a state diagram, or a flowchart for a system's wiring.

use super::graph::{Cluster, Edge, Emphasis, Graph, Outline};
use super::mermaid_text::label;

pub(super) fn mermaid(graph: &Graph) -> String {
    let is_wiring = graph.nodes.iter().any(|node| node.shape == Outline::Instance);
    let graph = &if is_wiring { graph.clone() } else { with_loops_inside(graph) };
    let mut writer =
        MermaidWriter { graph, is_wiring, members: graph.members(), lines: Vec::new() };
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

struct MermaidWriter<'a> {
    graph: &'a Graph,
    is_wiring: bool,
    members: Vec<(Vec<usize>, Vec<usize>)>,
    lines: Vec<String>,
}

impl MermaidWriter<'_> {
    fn members(&mut self, cluster: usize, indent: &str) {
        let (nodes, clusters) = std::mem::take(&mut self.members[cluster]);
        for (index, node) in nodes.into_iter().map(|index| (index, &self.graph.nodes[index])) {
            let label = label(std::iter::once(&node.title).chain(&node.lines));
            self.lines.extend(match node.shape {
                Outline::Start => None,
                Outline::State | Outline::Several => {
                    Some(format!("{indent}state \"{label}\" as n{index}"))
                }
                Outline::Instance => Some(format!("{indent}n{index}[\"{label}\"]")),
                Outline::Outside => Some(format!("{indent}n{index}([\"{label}\"])")),
            });
        }
        for index in clusters {
            let Cluster { title, lines, .. } = &self.graph.clusters[index];
            // Mermaid draws no frame without a title.
            let title = if title.is_empty() {
                "any of these".to_owned()
            } else {
                label(std::iter::once(title).chain(lines))
            };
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
        let is_start = self.graph.nodes[edge.from].shape == Outline::Start;
        let from = match edge.from_cluster {
            _ if is_start => "[*]".to_owned(),
            Some(cluster) => format!("c{cluster}"),
            None => format!("n{}", edge.from),
        };
        // A state diagram's edges take no style.
        let mut lines = edge.lines.clone();
        if edge.mark == Emphasis::Fault {
            lines.resize(lines.len().max(1), String::new());
            lines[0].insert_str(0, "✗ ");
        }
        let (label, to) = (label(&lines), edge.to);
        let arrow = if self.is_wiring && edge.dashed { "-.->" } else { "-->" };
        self.lines.push(match (label.is_empty(), self.is_wiring) {
            (true, _) => format!("  {from} {arrow} n{to}"),
            (false, true) => format!("  {from} {arrow}|\"{label}\"| n{to}"),
            (false, false) => format!("  {from} {arrow} n{to} : {label}"),
        });
    }

    fn marks(&mut self) {
        for (mark, class) in [(Emphasis::Unreachable, "unreachable"), (Emphasis::Fault, "fault")] {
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
        let caption = label(&self.graph.caption);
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
