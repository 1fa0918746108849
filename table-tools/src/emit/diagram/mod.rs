//! Diagrams: a table or a system becomes a [`Graph`], which is then written as DOT, Mermaid or SVG.

mod choice;
mod dot;
mod faults;
mod graph;
mod graphviz;
mod label;
mod layout;
mod mermaid;
mod mermaid_text;
mod nesting;
mod route;
mod sequence;
mod shared;
mod states;
mod svg;
mod wiring;

pub(crate) use graph::Graph;
pub(crate) use svg::escaped;

use crate::model::Error;
use crate::system::{System, Trace};

/// The formats of a diagram.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Picture {
    Dot,
    Mermaid,
    Svg,
}

impl Graph {
    pub(crate) fn draw(&self, picture: Picture) -> Result<String, Error> {
        match picture {
            Picture::Dot => Ok(dot::dot(self, None)),
            Picture::Mermaid => Ok(mermaid::mermaid(self)),
            Picture::Svg => Ok(self.svg("")?.text),
        }
    }

    /// By Graphviz where it is installed and can cope, else by our own layout. The elements of node
    /// and edge `i` have the ids `{prefix}n{i}` and `{prefix}e{i}`.
    pub(crate) fn svg(&self, prefix: &str) -> Result<Svg, Error> {
        match graphviz::svg(self, prefix) {
            Some(text) => Ok(Svg { text, graph: self.clone(), prefix: prefix.to_owned() }),
            None => {
                let graph = self.without_clusters();
                Ok(Svg { text: svg::svg(&graph, prefix)?, graph, prefix: prefix.to_owned() })
            }
        }
    }
}

/// A picture, and the graph that it shows in the end.
pub(crate) struct Svg {
    pub(crate) text: String,
    pub(crate) graph: Graph,
    pub(crate) prefix: String,
}

/// A trace as its path through each part's states; in Mermaid, as a sequence diagram.
pub(crate) fn draw_trace(
    system: &System,
    trace: &Trace,
    picture: Picture,
) -> Result<String, Error> {
    if picture == Picture::Mermaid {
        return Ok(sequence::sequence(system, trace));
    }
    let mut whole = Graph::new(&system.name);
    for (index, part) in system.parts.iter().enumerate() {
        let mut graph = Graph::states(&part.automaton)?;
        graph.mark_path(trace, index);
        match system.single() {
            Some(_) => whole = graph,
            None => whole.absorb(graph, &part.name),
        }
    }
    whole.caption.extend(trace.returns_to.map(|index| {
        format!(
            "After step {} the run goes on with step {}, for ever.",
            trace.steps.len(),
            index + 1
        )
    }));
    whole.draw(picture)
}
