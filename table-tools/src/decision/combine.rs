//! Walking two diagrams side by side.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Decisions, Node, Pairs};
use crate::model::{Exhausted, Value};

/// The cache of [`Decisions::pairs`] is emptied when it has this many entries.
const PAIRS_KEPT: usize = 2_000_000;

/// The first signal that either of two diagrams tests, and where its values lead in both.
pub(super) struct Fork {
    pub(super) level: usize,
    pub(super) edges: Vec<(Value, Node, Node)>,
}

impl Decisions {
    /// `None` for two leaves.
    pub(super) fn fork(&self, a: Node, b: Node) -> Option<Fork> {
        let tests = [a, b].map(|node| self.test_at(node));
        let level = tests.iter().flatten().map(|test| test.level).min()?;
        let untested = [[(0, a)], [(0, b)]];
        let [mut ours, mut theirs] = [0, 1].map(|side| match tests[side] {
            Some(test) if test.level == level => &test.edges[..],
            _ => &untested[side][..],
        });
        let mut edges = Vec::with_capacity(ours.len().max(theirs.len()));
        loop {
            edges.push((ours[0].0.max(theirs[0].0), ours[0].1, theirs[0].1));
            let starts = [ours, theirs].map(|edges| edges.get(1).map(|&(from, _)| from));
            let Some(&next) = starts.iter().flatten().min() else {
                return Some(Fork { level, edges });
            };
            ours = &ours[usize::from(starts[0] == Some(next))..];
            theirs = &theirs[usize::from(starts[1] == Some(next))..];
        }
    }

    /// The diagram whose leaves are what `join` makes of those of `a` and `b`. It may answer early,
    /// and where it has no answer for two leaves the result is [`Node::NONE`].
    pub(crate) fn combine(
        &mut self,
        a: Node,
        b: Node,
        join: &mut impl FnMut(Node, Node) -> Option<Node>,
    ) -> Result<Node, Exhausted> {
        self.combine_with(a, b, join, &mut FxHashMap::default())
    }

    fn combine_with(
        &mut self,
        a: Node,
        b: Node,
        join: &mut impl FnMut(Node, Node) -> Option<Node>,
        done: &mut FxHashMap<(Node, Node), Node>,
    ) -> Result<Node, Exhausted> {
        if let Some(node) = join(a, b).or_else(|| done.get(&(a, b)).copied()) {
            return Ok(node);
        }
        let Some(fork) = self.fork(a, b) else { return Ok(Node::NONE) };
        let mut edges = Vec::with_capacity(fork.edges.len());
        for (from, ours, theirs) in fork.edges {
            edges.push((from, self.combine_with(ours, theirs, join, done)?));
        }
        let node = self.test(fork.level, edges)?;
        done.insert((a, b), node);
        Ok(node)
    }

    /// The diagram with other numbers at its leaves.
    pub(crate) fn relabel(
        &mut self,
        node: Node,
        mut number: impl FnMut(usize) -> u64,
    ) -> Result<Node, Exhausted> {
        self.combine(node, node, &mut |node, _| node.number().map(|old| Node::leaf(number(old))))
    }

    /// A word that leads to these leaves, which are among the [`Self::pairs`] of the diagrams.
    pub(crate) fn word_for(
        &mut self,
        diagrams: (Node, Node),
        leaves: (usize, usize),
    ) -> Result<Vec<Value>, Exhausted> {
        self.briefly(|all| all.leading_to(diagrams, leaves).map(|set| all.first_word(set)))
    }

    fn leading_to(
        &mut self,
        (a, b): (Node, Node),
        leaves: (usize, usize),
    ) -> Result<Node, Exhausted> {
        let wanted = (Some(leaves.0), Some(leaves.1));
        self.combine(a, b, &mut |a, b| ((a.number(), b.number()) == wanted).then_some(Node::ALL))
    }

    /// The leaves of `a` and of `b` that some one word leads to. Sorted.
    pub(crate) fn pairs(&mut self, a: Node, b: Node) -> Result<Pairs, Exhausted> {
        if let Some(pairs) = self.pairs.get(&(a, b)) {
            return Ok(pairs.clone());
        }
        let (mut pairs, mut open, mut seen) = (Vec::new(), vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = open.pop() {
            if a.is_leaf() && b.is_leaf() {
                pairs.extend(a.number().zip(b.number()));
            } else if seen.insert((a, b))
                && let Some(fork) = self.fork(a, b)
            {
                self.spend(fork.edges.len())?;
                open.extend(fork.edges.into_iter().map(|(_, a, b)| (a, b)));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        if self.has_predicates() {
            for leaves in std::mem::take(&mut pairs) {
                let is_met = |all: &mut Self| {
                    all.leading_to((a, b), leaves).and_then(|set| all.is_possible(set))
                };
                pairs.extend(self.briefly(is_met)?.then_some(leaves));
            }
        }
        self.pairs_kept += pairs.len() + 4;
        if self.pairs_kept > PAIRS_KEPT {
            self.pairs.clear();
            self.pairs_kept = 0;
        }
        Ok(self.pairs.entry((a, b)).or_insert(pairs.into()).clone())
    }
}
