//! A graph in Graphviz's DOT language.

use std::collections::HashSet;

use super::graph::{Cluster, Edge, Emphasis, Graph, Outline, Vertex};
use crate::report::clipped;

/// By this first line the reader knows a picture from a table.
const FIRST_LINE: &str = "// Drawn by tabletool";
/// Graphviz refuses very long strings, and no picture has room for them.
pub(super) const LONGEST_TEXT: usize = 200;

/// With a `prefix`, nodes and edges get the ids that [`Graph::svg`] promises.
pub(super) fn dot(graph: &Graph, prefix: Option<&str>) -> String {
    let (ink, fill) = (Emphasis::None.line_color(), Emphasis::None.fill_color());
    let look = format!("fontname=\"Helvetica,Arial,sans-serif\", color=\"{ink}\"");
    let name = graph.name.replace(|c| !is_plain(c), "_");
    let caption = left_aligned(&graph.caption);
    let id = prefix.map(|prefix| format!(", id=\"{prefix}graph\"")).unwrap_or_default();
    // The older ranking puts labelled edges between clusters flat, across each other.
    let clusters = if graph.clusters.is_empty() { "" } else { ", compound=true, newrank=true" };
    let head = format!(
        r#"{FIRST_LINE}
digraph "{name}" {{
  graph [{look}, fontsize=10, nodesep=0.35, pad=0.15{clusters}{id}];
  graph [labeljust=l, label={caption}];
  node [{look}, fontsize=12, margin="0.14,0.08"];
  node [shape=box, style="rounded,filled", fillcolor="{fill}"];
  edge [{look}, fontsize=10, arrowsize=0.8];"#
    );
    let (names, members) = (names(graph), graph.members());
    let mut writer = DotWriter { graph, prefix, names, members, lines: vec![head] };
    writer.members(graph.clusters.len(), "  ");
    for (index, edge) in graph.edges.iter().enumerate() {
        writer.edge(index, edge);
    }
    writer.lines.join("\n") + "\n}\n"
}

fn is_plain(c: char) -> bool {
    c.is_alphanumeric() || " _+-.".contains(c)
}

/// Each node's own name where that is plain and its alone. Graphviz copies names into SVG unchecked.
fn names(graph: &Graph) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |(index, node): (usize, &Vertex)| {
        let is_fit =
            (1..LONGEST_TEXT).contains(&node.title.len()) && node.title.chars().all(is_plain);
        if is_fit && taken.insert(node.title.clone()) {
            format!("\"{}\"", node.title)
        } else {
            format!("\"#{index}\"")
        }
    };
    graph.nodes.iter().enumerate().map(name).collect()
}

/// Text inside a quoted label, where Graphviz reads `\N` as an escape and `&lt;` as an entity.
fn in_quotes(text: &str) -> String {
    let text = clipped(text, LONGEST_TEXT).replace('\\', "\\\\").replace('"', "\\\"");
    if text.contains(';') { text.replace('&', "&amp;") } else { text }
}

/// Text inside a label in angle brackets, where backslashes are escapes too.
fn in_markup(text: &str) -> String {
    super::escaped(&clipped(text, LONGEST_TEXT)).replace('\\', "\\\\")
}

/// The spaces keep a leading `!` clear of the arrow beside it.
fn left_aligned(lines: &[String]) -> String {
    // Long labels are joined from short strings, which Graphviz's reader needs.
    let lines: Vec<String> = lines.iter().map(|line| format!("  {}\\l", in_quotes(line))).collect();
    format!("\"{}\"", lines.chunks(8).map(<[String]>::concat).collect::<Vec<_>>().join("\" + \""))
}

/// The title, and any lines under a rule.
fn node_label(node: &Vertex) -> String {
    if node.lines.is_empty() {
        return format!("\"{}\"", in_quotes(&node.title));
    }
    let row = |cell: String| format!("<tr><td>{cell}</td></tr>");
    let small = |line: &String| format!("<font point-size=\"10\">{}</font>", in_markup(line));
    let title = row(in_markup(&node.title));
    let lines: String = node.lines.iter().map(small).map(row).collect();
    format!("<<table border=\"0\" cellspacing=\"0\" cellpadding=\"2\">{title}<hr/>{lines}</table>>")
}

struct DotWriter<'a> {
    graph: &'a Graph,
    prefix: Option<&'a str>,
    names: Vec<String>,
    members: Vec<(Vec<usize>, Vec<usize>)>,
    lines: Vec<String>,
}

impl DotWriter<'_> {
    fn members(&mut self, cluster: usize, indent: &str) {
        let (nodes, clusters) = std::mem::take(&mut self.members[cluster]);
        for index in nodes {
            let attributes = self.node(index, &self.graph.nodes[index]).join(", ");
            self.lines.push(format!("{indent}{} [{attributes}];", self.names[index]));
        }
        for index in clusters {
            let Cluster { title, lines, .. } = &self.graph.clusters[index];
            let style = if title.is_empty() { "\"rounded,dashed\"" } else { "rounded" };
            let lines: String =
                lines.iter().map(|line| format!("\\l{}", in_quotes(line))).collect();
            let title = in_quotes(title) + &lines + if lines.is_empty() { "" } else { "\\l" };
            self.lines.push(format!("{indent}subgraph cluster_{index} {{"));
            self.lines.push(format!(
                "{indent}  graph [label=\"{title}\", fontsize=12, style={style}, margin=14];"
            ));
            self.members(index, &format!("{indent}  "));
            self.lines.push(format!("{indent}}}"));
        }
    }

    fn node(&self, index: usize, node: &Vertex) -> Vec<String> {
        let mut attributes = vec![format!("label={}", node_label(node))];
        attributes.extend(match node.shape {
            Outline::State if node.mark == Emphasis::Unreachable => {
                Some("style=\"rounded,dashed\"".to_owned())
            }
            Outline::State => None,
            Outline::Start => {
                Some(format!("shape=point, width=0.16, fillcolor=\"{}\"", node.mark.line_color()))
            }
            Outline::Several => Some("style=\"rounded,dotted\"".to_owned()),
            Outline::Instance => Some("style=filled".to_owned()),
            Outline::Outside => Some("shape=plaintext, style=solid".to_owned()),
        });
        if node.mark != Emphasis::None {
            attributes
                .extend([marked(node.mark), format!("fillcolor=\"{}\"", node.mark.fill_color())]);
        }
        attributes.extend(self.prefix.map(|prefix| format!("id=\"{prefix}n{index}\"")));
        attributes
    }

    fn edge(&mut self, index: usize, edge: &Edge) {
        // Graphviz cuts an arrow off at its cluster, but would put a `label` halfway along all of it.
        // An `xlabel` lies by what is left, but gets no room, so it must be short.
        let is_short = matches!(&edge.lines[..], [line] if line.chars().count() <= 20);
        let label = if edge.from_cluster.is_some() && is_short { "xlabel" } else { "label" };
        let attributes = [
            (!edge.lines.is_empty()).then(|| format!("{label}={}", left_aligned(&edge.lines))),
            edge.dashed.then(|| "style=dashed".to_owned()),
            edge.from_cluster.map(|cluster| format!("ltail=cluster_{cluster}, minlen=2")),
            (edge.mark != Emphasis::None).then(|| marked(edge.mark)),
            self.prefix.map(|prefix| format!("id=\"{prefix}e{index}\"")),
        ];
        let attributes = attributes.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let attributes =
            if attributes.is_empty() { attributes } else { format!(" [{attributes}]") };
        self.lines
            .push(format!("  {} -> {}{attributes};", self.names[edge.from], self.names[edge.to]));
    }
}

fn marked(mark: Emphasis) -> String {
    let color = mark.line_color();
    format!("color=\"{color}\", fontcolor=\"{color}\", penwidth={}", mark.line_width())
}
