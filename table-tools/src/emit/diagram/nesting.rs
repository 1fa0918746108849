//! Parents and frames in a diagram: what they hold, and how a layout does without them.

use super::graph::{Graph, Outline};
use super::shared::GroupNodes;

impl Graph {
    /// The clusters around a node, the nearest first.
    pub(super) fn clusters_around(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.nodes[node].cluster, |&cluster| self.clusters[cluster].parent)
    }

    pub(super) fn states_in(&self, cluster: usize) -> impl Iterator<Item = usize> {
        let states = (0..self.nodes.len()).filter(|&it| self.nodes[it].shape == Outline::State);
        states.filter(move |&state| self.clusters_around(state).any(|it| it == cluster))
    }

    /// For a layout that cannot draw clusters: each state says what it is in, and the arrows of a
    /// cluster start at a box that stands for its states.
    pub(super) fn without_clusters(&self) -> Self {
        let mut flat = Self { clusters: Vec::new(), ..self.clone() };
        for (index, node) in flat.nodes.iter_mut().enumerate() {
            let around = self.clusters_around(index).map(|it| self.clusters[it].title.as_str());
            let around: Vec<&str> = around.filter(|title| !title.is_empty()).collect();
            if node.cluster.take().is_some() && node.shape == Outline::State && !around.is_empty() {
                node.lines.insert(0, format!("in {}", around.join(" in ")));
            }
        }
        let mut sources = GroupNodes::default();
        for index in 0..flat.edges.len() {
            if let Some(cluster) = flat.edges[index].from_cluster.take() {
                let text = self.described(Some(cluster), self.states_in(cluster));
                flat.edges[index].from = sources.node(text, &mut flat);
            }
        }
        for cluster in &self.clusters {
            flat.caption
                .extend(cluster.lines.iter().map(|line| format!("{}: {line}", cluster.title)));
        }
        flat
    }
}
