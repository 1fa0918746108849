//! What a diagram shows, whatever its format. All text is the users' own: writers escape it.

use crate::model::StateId;

/// Boxes and arrows. In a table's graph, node `i` is state `i` and cluster `i` is parent `i`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Graph {
    pub(super) name: String,
    pub(super) nodes: Vec<Vertex>,
    pub(super) clusters: Vec<Cluster>,
    pub(super) edges: Vec<Edge>,
    /// Sentences under the picture, on what it leaves unsaid.
    pub(super) caption: Vec<String>,
}

#[derive(Debug, Clone)]
pub(super) struct Vertex {
    pub(super) title: String,
    pub(super) lines: Vec<String>,
    pub(super) shape: Outline,
    pub(super) cluster: Option<usize>,
    pub(super) mark: Emphasis,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outline {
    State,
    /// The dot whose arrow points at the initial state.
    Start,
    /// It stands for several states, as "any state" does.
    Several,
    Instance,
    /// A system's inputs, or its outputs.
    Outside,
}

/// A parent state, an inner system, or without a title a frame around states that share an arrow.
#[derive(Debug, Clone, Default)]
pub(super) struct Cluster {
    pub(super) title: String,
    pub(super) lines: Vec<String>,
    pub(super) parent: Option<usize>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    /// A cluster around `from`: the edge leaves every node in it, and is drawn from its border.
    pub(super) from_cluster: Option<usize>,
    pub(super) lines: Vec<String>,
    pub(super) dashed: bool,
    pub(super) mark: Emphasis,
    /// The transitions that it stands for: each a state and an index into its transitions.
    pub(super) transitions: Vec<(StateId, usize)>,
}

/// Why a node or an edge stands out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Emphasis {
    #[default]
    None,
    Unreachable,
    Path,
    Fault,
}

impl Emphasis {
    pub(super) fn line_color(self) -> &'static str {
        match self {
            Self::None => "#39424e",
            Self::Unreachable => "#8a929c",
            Self::Path => "#0b5cd5",
            Self::Fault => "#c4161c",
        }
    }

    pub(super) fn fill_color(self) -> &'static str {
        match self {
            Self::None => "#f3f6fa",
            Self::Unreachable => "#ffffff",
            Self::Path => "#dceaff",
            Self::Fault => "#fde7e7",
        }
    }

    /// Marks differ in more than colour, for print.
    pub(super) fn line_width(self) -> u32 {
        if self >= Self::Path { 2 } else { 1 }
    }
}

impl Vertex {
    pub(super) fn new(title: &str, shape: Outline) -> Self {
        Self {
            title: title.to_owned(),
            lines: Vec::new(),
            shape,
            cluster: None,
            mark: Emphasis::None,
        }
    }
}

impl Graph {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub(super) fn add(&mut self, node: Vertex) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(crate) fn titles(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().map(|node| node.title.as_str())
    }

    /// Each transition that is drawn, as its state and index, with the index of its edge.
    pub(crate) fn edges_of_transitions(&self) -> impl Iterator<Item = ((StateId, usize), usize)> {
        let edges = self.edges.iter().enumerate();
        edges.flat_map(|(index, edge)| edge.transitions.iter().map(move |&it| (it, index)))
    }

    /// The nodes and the clusters directly in each cluster; the last entry is for those in none.
    pub(super) fn members(&self) -> Vec<(Vec<usize>, Vec<usize>)> {
        let top = self.clusters.len();
        let mut members = vec![(Vec::new(), Vec::new()); top + 1];
        for (index, node) in self.nodes.iter().enumerate() {
            members[node.cluster.unwrap_or(top)].0.push(index);
        }
        for (index, cluster) in self.clusters.iter().enumerate() {
            members[cluster.parent.unwrap_or(top)].1.push(index);
        }
        members
    }

    /// Takes in another graph, as a cluster.
    pub(super) fn absorb(&mut self, other: Self, title: &str) {
        let (nodes, around) = (self.nodes.len(), self.clusters.len());
        let moved = |cluster: Option<usize>| Some(cluster.map_or(around, |it| around + 1 + it));
        self.clusters.push(Cluster { title: title.to_owned(), ..Cluster::default() });
        self.clusters.extend(
            other.clusters.into_iter().map(|it| Cluster { parent: moved(it.parent), ..it }),
        );
        self.nodes
            .extend(other.nodes.into_iter().map(|it| Vertex { cluster: moved(it.cluster), ..it }));
        self.edges.extend(other.edges.into_iter().map(|it| Edge {
            from: nodes + it.from,
            to: nodes + it.to,
            from_cluster: it.from_cluster.map(|cluster| around + 1 + cluster),
            ..it
        }));
    }
}
