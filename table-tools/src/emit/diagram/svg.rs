//! A graph as SVG, on our own layout.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::dot::LONGEST_TEXT;
use super::graph::{Edge, Graph, Mark, Node, Shape};
use super::layout::{Layout, Size};
use crate::model::Error;
use crate::report::clipped;

/// Font sizes. The font is monospaced, so that a text's width is known without measuring it.
const TITLE: f64 = 13.0;
const SMALL: f64 = 11.0;
const ADVANCE: f64 = 0.61;
const LEADING: f64 = 1.3;
const PADDING: f64 = 9.0;
const MARGIN: f64 = 12.0;
/// Between a label and its edge; also the width of a loop.
const INDENT: f64 = 12.0;
const ARROW: f64 = 8.0;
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
    let mut ends = vec![0.0; graph.nodes.len()];
    graph.edges.iter().flat_map(|edge| [edge.from, edge.to]).for_each(|node| ends[node] += 1.0);
    let nodes: Vec<Size> =
        graph.nodes.iter().zip(ends).map(|(node, ends)| node_size(node, ends)).collect();
    let label = |edge: &Edge| {
        let Size { width, height } = text_size(&edge.lines, SMALL);
        (edge.from, edge.to, Size { width: width + INDENT, height })
    };
    let edges: Vec<_> = graph.edges.iter().map(label).collect();
    let is_root = |&node: &usize| {
        matches!(graph.nodes[node].shape, Shape::Start | Shape::Outside)
            && graph.edges.iter().any(|edge| edge.from == node)
    };
    let roots: Vec<usize> = (0..nodes.len()).filter(is_root).collect();
    let layout = (edges.len() <= MOST_EDGES).then(|| Layout::new(&nodes, &edges, &roots));
    let layout = layout.flatten().ok_or_else(|| {
        Error::new(format!(
            "a diagram of {} boxes and {} arrows passes the limit for SVG; write it as DOT, or split the table",
            nodes.len(),
            edges.len()
        ))
    })?;

    let caption = text_size(&graph.caption, SMALL);
    let width = layout.size.width.max(caption.width) + 2.0 * MARGIN;
    let height = layout.size.height + caption.height + 4.0 * MARGIN;
    let mut lines = vec![
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"-{MARGIN} -{MARGIN} {width:.0} {height:.0}\" \
             font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\" font-size=\"{SMALL}\" xml:space=\"preserve\">"
        ),
        format!("<title>{}</title>", escaped(&graph.name)),
        format!(
            "<rect x=\"-{MARGIN}\" y=\"-{MARGIN}\" width=\"100%\" height=\"100%\" fill=\"white\"/>"
        ),
    ];
    let painter = Painter { ports: ports(&layout), layout: &layout };
    for (index, edge) in graph.edges.iter().enumerate() {
        lines.push(format!(
            "<g id=\"{prefix}e{index}\" class=\"edge\">{}</g>",
            painter.edge(index, edge)
        ));
    }
    for (index, node) in graph.nodes.iter().enumerate() {
        lines.push(format!(
            "<g id=\"{prefix}n{index}\" class=\"node\">{}</g>",
            painter.node(index, node)
        ));
    }
    lines.push(text(&graph.caption, (0.0, layout.size.height + 2.0 * MARGIN), SMALL, ""));
    Ok(lines.join("\n") + "\n</svg>\n")
}

fn text_size(lines: &[String], font: f64) -> Size {
    let widest = lines.iter().map(|line| clipped(line, LONGEST_TEXT).width()).max().unwrap_or(0);
    Size { width: widest as f64 * font * ADVANCE, height: lines.len() as f64 * font * LEADING }
}

/// Wide enough for its text, and for so many ends of edges.
fn node_size(node: &Node, ends: f64) -> Size {
    if node.shape == Shape::Start {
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

fn stroke(mark: Mark, dashed: bool) -> String {
    let dashes = if dashed { " stroke-dasharray=\"5 4\"" } else { "" };
    format!("stroke=\"{}\" stroke-width=\"{}\"{dashes}", mark.line_color(), mark.line_width())
}

/// For each edge, where it leaves its source and where it meets its target. The edges at one side
/// of a node are spread along it, in the order of where they head.
fn ports(layout: &Layout) -> Vec<[f64; 2]> {
    let mut sides: BTreeMap<(usize, bool), Vec<(f64, usize, usize)>> = BTreeMap::new();
    for (edge, route) in layout.routes.iter().enumerate() {
        let last = route.len() - 1;
        for (end, (node, next)) in
            [(route[0], route[1]), (route[last], route[last - 1])].into_iter().enumerate()
        {
            let (row, next) = (layout.slots[node].row, &layout.slots[next]);
            sides.entry((node, next.row > row)).or_default().push((next.x, edge, end));
        }
    }
    let mut ports = vec![[0.0; 2]; layout.routes.len()];
    for ((node, _), mut ends) in sides {
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let slot = &layout.slots[node];
        let pitch = slot.size.width / (ends.len() + 1) as f64;
        for (place, (_, edge, end)) in ends.into_iter().enumerate() {
            ports[edge][end] = slot.x - slot.size.width / 2.0 + pitch * (place + 1) as f64;
        }
    }
    ports
}

struct Painter<'a> {
    layout: &'a Layout,
    ports: Vec<[f64; 2]>,
}

impl Painter<'_> {
    /// The top of what a slot holds, which is centred in its row.
    fn top(&self, slot: usize) -> f64 {
        let slot = &self.layout.slots[slot];
        let (top, bottom) = self.layout.bands[slot.row];
        (top + bottom - slot.size.height) / 2.0
    }

    fn node(&self, index: usize, node: &Node) -> String {
        let (slot, top) = (&self.layout.slots[index], self.top(index));
        let (x, Size { width, height }) = (slot.x, slot.size);
        let (left, color) = (x - width / 2.0, node.mark.line_color());
        let stroke = stroke(node.mark, node.mark == Mark::Unreachable);
        let frame = |radius: u32| {
            let fill = node.mark.fill_color();
            format!(
                "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{radius}\" fill=\"{fill}\" {stroke}/>"
            )
        };
        let mut shapes = match node.shape {
            Shape::Start => {
                return format!(
                    "<circle cx=\"{x:.1}\" cy=\"{:.1}\" r=\"6\" fill=\"{color}\"/>",
                    top + 6.0
                );
            }
            Shape::State => frame(9),
            Shape::Instance => frame(0),
            Shape::Outside => String::new(),
        };
        let centred = " text-anchor=\"middle\"";
        let title = format!("{centred} font-size=\"{TITLE}\" font-weight=\"bold\"");
        shapes += &text(std::slice::from_ref(&node.title), (x, top + PADDING), TITLE, &title);
        if !node.lines.is_empty() {
            let rule = top + 1.5 * PADDING + TITLE * LEADING;
            shapes += &format!(
                "<line x1=\"{left:.1}\" y1=\"{rule:.1}\" x2=\"{:.1}\" y2=\"{rule:.1}\" stroke=\"{color}\"/>",
                left + width
            );
            shapes += &text(&node.lines, (x, rule + PADDING / 2.0), SMALL, centred);
        }
        shapes
    }

    fn edge(&self, index: usize, edge: &Edge) -> String {
        let route = &self.layout.routes[index];
        let points = self.points(index);
        let mut path = format!("M{:.1},{:.1}", points[0].0, points[0].1);
        for pair in points.windows(2) {
            let ((x1, y1), (x2, y2)) = (pair[0], pair[1]);
            // Level points are the two sides of a turn, which bulges downward.
            let middle = if y1 == y2 && x1 != x2 { y1 + INDENT } else { f64::midpoint(y1, y2) };
            path += &format!(" C{x1:.1},{middle:.1} {x2:.1},{middle:.1} {x2:.1},{y2:.1}");
        }
        let ((x, y), color) = (points[points.len() - 1], edge.mark.line_color());
        let tip =
            if self.is_above(route[route.len() - 2], edge.to) { y + ARROW } else { y - ARROW };
        let corner = (self.layout.slots[route[1]].x + INDENT, self.top(route[1]));
        let fill =
            if edge.mark == Mark::None { String::new() } else { format!(" fill=\"{color}\"") };
        format!(
            "<path d=\"{path}\" fill=\"none\" {}/><polygon points=\"{x:.1},{tip:.1} {:.1},{y:.1} {:.1},{y:.1}\" fill=\"{color}\"/>{}",
            stroke(edge.mark, edge.dashed),
            x - 3.5,
            x + 3.5,
            text(&edge.lines, corner, SMALL, &fill),
        )
    }

    fn is_above(&self, slot: usize, other: usize) -> bool {
        self.layout.slots[slot].row < self.layout.slots[other].row
    }

    /// An edge runs straight through rows and bends only between them, so it crosses no text. It
    /// ends at the foot of its arrow.
    fn points(&self, edge: usize) -> Vec<(f64, f64)> {
        let (route, [start, end]) = (&self.layout.routes[edge], self.ports[edge]);
        let last = route.len() - 1;
        let border = |slot: usize, towards: usize| {
            let (top, bottom) = self.layout.bands[self.layout.slots[slot].row];
            if self.is_above(slot, towards) { bottom } else { top }
        };
        let side = |node: usize, towards: usize, apart: f64| {
            let height = self.layout.slots[node].size.height;
            self.top(node) + if self.is_above(node, towards) { height + apart } else { -apart }
        };
        let mut points =
            vec![(start, side(route[0], route[1], 0.0)), (start, border(route[0], route[1]))];
        for way in route.windows(3) {
            let x = self.layout.slots[way[1]].x;
            if self.is_above(way[0], way[1]) == self.is_above(way[2], way[1]) {
                let (near, far) = (x - 3.0, x + 7.0);
                let (there, back) = if start <= end { (near, far) } else { (far, near) };
                let (top, turn) = (border(way[1], way[0]), self.top(way[1]) + SMALL / 2.0);
                points.extend([(there, top), (there, turn), (back, turn), (back, top)]);
            } else {
                points.extend([(x, border(way[1], way[0])), (x, border(way[1], way[2]))]);
            }
        }
        let (target, before) = (route[last], route[last - 1]);
        let (border, foot) = (border(target, before), side(target, before, ARROW));
        let is_foot_within_row = (border < foot) == self.is_above(before, target);
        points.extend(is_foot_within_row.then_some((end, border)));
        points.push((end, foot));
        points
    }
}
