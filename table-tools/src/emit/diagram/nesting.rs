//! Parents in a diagram: as clusters with edges of their own, or as a line in each state.

use std::collections::BTreeMap;

use super::graph::{Edge, Graph, Outline};

impl Graph {
    /// The clusters around a node, the nearest first.
    fn clusters_around(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.nodes[node].cluster, |&cluster| self.clusters[cluster].parent)
    }

    /// Where all states of a parent leave it by the same edge, one edge from the parent takes
    /// their place. Outer parents go first.
    pub(super) fn with_parents_edges(&self) -> Self {
        let mut sizes = vec![0; self.clusters.len()];
        for node in (0..self.nodes.len()).filter(|&node| self.nodes[node].shape == Outline::State) {
            self.clusters_around(node).for_each(|cluster| sizes[cluster] += 1);
        }
        let mut leaving: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (index, edge) in
            self.edges.iter().enumerate().filter(|(_, it)| !it.transitions.is_empty())
        {
            let is_left = |cluster: &usize| self.clusters_around(edge.to).all(|it| it != *cluster);
            for cluster in self.clusters_around(edge.from).filter(is_left) {
                let key =
                    (std::cmp::Reverse(sizes[cluster]), cluster, edge.to, &edge.lines, edge.mark);
                leaving.entry(key).or_default().push(index);
            }
        }
        let mut edges: Vec<_> = self.edges.iter().cloned().map(Some).collect();
        for ((_, cluster, ..), alike) in leaving {
            let is_untouched =
                |&index: &usize| edges[index].as_ref().is_some_and(|it| it.from_cluster.is_none());
            if alike.len() == sizes[cluster] && alike.len() > 1 && alike.iter().all(is_untouched) {
                let transitions = alike
                    .iter()
                    .filter_map(|&index| edges[index].take())
                    .flat_map(|it| it.transitions)
                    .collect();
                let first = self.edges[alike[0]].clone();
                edges[alike[0]] = Some(Edge { from_cluster: Some(cluster), transitions, ..first });
            }
        }
        Self { edges: edges.into_iter().flatten().collect(), ..self.clone() }
    }

    /// For a layout that cannot draw clusters: each state says what it is in.
    pub(super) fn without_clusters(&self) -> Self {
        let mut flat = Self { clusters: Vec::new(), ..self.clone() };
        for (index, node) in flat.nodes.iter_mut().enumerate() {
            let around: Vec<&str> =
                self.clusters_around(index).map(|it| self.clusters[it].title.as_str()).collect();
            if node.cluster.take().is_some() && node.shape == Outline::State {
                node.lines.insert(0, format!("in {}", around.join(" in ")));
            }
        }
        flat
    }
}
