//! A graph as SVG, on our own layout.

use unicode_width::UnicodeWidthStr;

use super::dot::LONGEST_TEXT;
use super::graph::{Edge, Emphasis, Graph, Outline, Vertex};
use super::layout::{Arrangement, Size};
use super::route::{ARROW, Routes};
use crate::model::Error;
use crate::report::clipped;

/// Font sizes. The font is monospaced, so that a text's width is known without measuring it.
const TITLE: f64 = 13.0;
const SMALL: f64 = 11.0;
const ADVANCE: f64 = 0.61;
const LEADING: f64 = 1.3;
const PADDING: f64 = 9.0;
const MARGIN: f64 = 12.0;
/// Between a label and its edge.
const INDENT: f64 = 12.0;
/// Nobody can follow more, and browsers grow slow.
const MOST_EDGES: usize = 5_000;

/// Text as it must stand in XML or HTML, in an element or an attribute.
pub(crate) fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\n' | '\t' => escaped.push(c),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub(super) fn svg(graph: &Graph, prefix: &str) -> Result<String, Error> {
    let layout = layout(graph).ok_or_else(|| {
        let (nodes, edges) = (graph.nodes.len(), graph.edges.len());
        Error::new(format!(
            "a diagram of {nodes} boxes and {edges} arrows passes the limit for SVG; \
             write it as DOT, or split the table"
        ))
    })?;
    let routes = Routes::new(&layout);
    let edges = graph.edges.iter().enumerate().map(|(index, it)| {
        format!("<g id=\"{prefix}e{index}\" class=\"edge\">{}</g>\n", edge(&routes, index, it))
    });
    let nodes = graph.nodes.iter().enumerate().map(|(index, it)| {
        format!("<g id=\"{prefix}n{index}\" class=\"node\">{}</g>\n", node(&routes, index, it))
    });
    let shapes: String = edges.chain(nodes).collect();

    let below = text_size(&graph.caption, SMALL);
    let width = layout.size.width.max(below.width) + 2.0 * MARGIN;
    let height = layout.size.height + below.height + 4.0 * MARGIN;
    let caption = text(&graph.caption, (0.0, layout.size.height + 2.0 * MARGIN), SMALL, "");
    let title = escaped(&graph.name);
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}"
 viewBox="-{MARGIN} -{MARGIN} {width:.0} {height:.0}" xml:space="preserve"
 font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="{SMALL}">
<title>{title}</title>
<rect x="-{MARGIN}" y="-{MARGIN}" width="100%" height="100%" fill="white"/>
{shapes}{caption}
</svg>
"#
    ))
}

fn layout(graph: &Graph) -> Option<Arrangement> {
    if graph.edges.len() > MOST_EDGES {
        return None;
    }
    let mut ends = vec![0.0; graph.nodes.len()];
    let (mut edges, mut roots) = (Vec::new(), Vec::new());
    for edge in &graph.edges {
        ends[edge.from] += 1.0;
        ends[edge.to] += 1.0;
        let Size { width, height } = text_size(&edge.lines, SMALL);
        edges.push((edge.from, edge.to, Size { width: width + INDENT, height }));
        if matches!(graph.nodes[edge.from].shape, Outline::Start | Outline::Outside) {
            roots.push(edge.from);
        }
    }
    let nodes = graph.nodes.iter().zip(ends).map(|(node, ends)| node_size(node, ends));
    Arrangement::new(&nodes.collect::<Vec<_>>(), &edges, &roots)
}

fn text_size(lines: &[String], font: f64) -> Size {
    let widest = lines.iter().map(|line| clipped(line, LONGEST_TEXT).width()).max().unwrap_or(0);
    Size { width: widest as f64 * font * ADVANCE, height: lines.len() as f64 * font * LEADING }
}

/// Wide enough for its text, and for so many ends of edges.
fn node_size(node: &Vertex, ends: f64) -> Size {
    if node.shape == Outline::Start {
        return Size { width: 12.0, height: 12.0 };
    }
    let title = text_size(std::slice::from_ref(&node.title), TITLE);
    let lines = text_size(&node.lines, SMALL);
    let rule = if node.lines.is_empty() { 0.0 } else { PADDING };
    Size {
        width: title.width.max(lines.width).max(40.0).max(ends * INDENT) + 2.0 * PADDING,
        height: title.height + rule + lines.height + 2.0 * PADDING,
    }
}

/// Lines of text from a top edge downward.
fn text(lines: &[String], (x, top): (f64, f64), font: f64, attributes: &str) -> String {
    let line = |(index, line): (usize, &String)| {
        let y = top + font * (index as f64 * LEADING + 1.0);
        format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\"{attributes}>{}</text>",
            escaped(&clipped(line, LONGEST_TEXT))
        )
    };
    lines.iter().enumerate().map(line).collect()
}

fn stroke(mark: Emphasis, dashed: bool) -> String {
    let dashes = if dashed { " stroke-dasharray=\"5 4\"" } else { "" };
    format!("stroke=\"{}\" stroke-width=\"{}\"{dashes}", mark.line_color(), mark.line_width())
}

fn node(routes: &Routes<'_>, index: usize, node: &Vertex) -> String {
    let (slot, top) = (&routes.layout.slots[index], routes.top(index));
    let (x, Size { width, height }) = (slot.x, slot.size);
    let (left, right) = (x - width / 2.0, x + width / 2.0);
    let (color, fill) = (node.mark.line_color(), node.mark.fill_color());
    let stroke =
        stroke(node.mark, node.mark == Emphasis::Unreachable || node.shape == Outline::Several);
    let rect = format!(r#"x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}""#);
    let mut shapes = match node.shape {
        Outline::Start => return format!(r#"<rect {rect} rx="6" fill="{color}"/>"#),
        Outline::State => format!(r#"<rect {rect} rx="9" fill="{fill}" {stroke}/>"#),
        Outline::Several => format!(r#"<rect {rect} rx="9" fill="white" {stroke}/>"#),
        Outline::Instance => format!(r#"<rect {rect} fill="{fill}" {stroke}/>"#),
        Outline::Outside => String::new(),
    };
    let centred = r#" text-anchor="middle""#;
    let title = format!(r#"{centred} font-size="{TITLE}" font-weight="bold""#);
    shapes += &text(std::slice::from_ref(&node.title), (x, top + PADDING), TITLE, &title);
    if !node.lines.is_empty() {
        let y = top + 1.5 * PADDING + TITLE * LEADING;
        shapes += &format!(r#"<path d="M{left:.1},{y:.1} H{right:.1}" stroke="{color}"/>"#);
        shapes += &text(&node.lines, (x, y + PADDING / 2.0), SMALL, centred);
    }
    shapes
}

fn edge(routes: &Routes<'_>, index: usize, edge: &Edge) -> String {
    let (route, points) = (&routes.layout.routes[index], routes.points(index));
    let mut path = format!("M{:.1},{:.1}", points[0].0, points[0].1);
    for pair in points.windows(2) {
        let ((x1, y1), (x2, y2)) = (pair[0], pair[1]);
        // Level points are the two sides of a turn, which bulges downward.
        let middle = if y1 == y2 && x1 != x2 { y1 + INDENT } else { f64::midpoint(y1, y2) };
        path += &format!(" C{x1:.1},{middle:.1} {x2:.1},{middle:.1} {x2:.1},{y2:.1}");
    }
    let (x, y) = points[points.len() - 1];
    let tip = if routes.is_above(route[route.len() - 2], edge.to) { y + ARROW } else { y - ARROW };
    let head = format!("{x:.1},{tip:.1} {:.1},{y:.1} {:.1},{y:.1}", x - 3.5, x + 3.5);

    let stroke = stroke(edge.mark, edge.dashed);
    let fill = format!(r#" fill="{}""#, edge.mark.line_color());
    let corner = (routes.layout.slots[route[1]].x + INDENT, routes.top(route[1]));
    let label =
        text(&edge.lines, corner, SMALL, if edge.mark == Emphasis::None { "" } else { &fill });
    format!(r#"<path d="{path}" fill="none" {stroke}/><polygon points="{head}"{fill}/>{label}"#)
}
