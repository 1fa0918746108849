//! An automaton, and its XML. It is drawn as a ladder, with a rung for each edge.

use crate::emit::diagram::escaped;
use crate::report::harmless;

pub(super) struct Template {
    pub(super) name: String,
    pub(super) locations: Vec<Location>,
    pub(super) initial: usize,
}

/// A location, with the edges that leave it.
pub(super) struct Location {
    pub(super) name: String,
    /// `<urgent/>`, `<committed/>` or nothing.
    pub(super) mark: &'static str,
    pub(super) note: String,
    pub(super) edges: Vec<Edge>,
}

/// An empty label is not written.
#[derive(Default)]
pub(super) struct Edge {
    pub(super) target: usize,
    pub(super) select: String,
    pub(super) guard: String,
    pub(super) synchronisation: String,
    pub(super) assignment: String,
    pub(super) note: String,
}

const LINE: usize = 17;
const RUNG: usize = 6 * LINE;

fn label(kind: &str, text: &str, x: usize, y: usize) -> String {
    match text {
        "" => String::new(),
        _ => format!(
            "      <label kind=\"{kind}\" x=\"{x}\" y=\"{y}\">{}</label>\n",
            escaped(&harmless(text))
        ),
    }
}

impl Template {
    /// `first` is the number of its first location, as those are counted through the whole file.
    pub(super) fn xml(&self, first: usize) -> String {
        let (mut locations, mut edges, mut y) = (String::new(), String::new(), 0);
        for (id, Location { name, mark, note, edges: own }) in (first..).zip(&self.locations) {
            locations += &format!(
                "    <location id=\"id{id}\" x=\"150\" y=\"{y}\">\n      <name x=\"0\" y=\"{y}\">{name}</name>\n{}    {mark}</location>\n",
                label("comments", note, 0, y + LINE),
            );
            for edge in own {
                let labels = [
                    ("select", &edge.select),
                    ("guard", &edge.guard),
                    ("synchronisation", &edge.synchronisation),
                    ("assignment", &edge.assignment),
                    ("comments", &edge.note),
                ];
                let labels = labels.iter().filter(|it| !it.1.is_empty()).enumerate();
                let labels = labels.map(|(at, (kind, text))| label(kind, text, 310, y + at * LINE));
                edges += &format!(
                    "    <transition>\n      <source ref=\"id{id}\"/><target ref=\"id{}\"/>\n{}      \
                     <nail x=\"300\" y=\"{y}\"/><nail x=\"300\" y=\"{}\"/>\n    </transition>\n",
                    first + edge.target,
                    labels.collect::<String>(),
                    y + 4 * LINE,
                );
                y += RUNG;
            }
        }
        format!(
            "  <template>\n    <name>{}</name>\n{locations}    <init ref=\"id{}\"/>\n{edges}  </template>\n",
            self.name,
            first + self.initial,
        )
    }
}
