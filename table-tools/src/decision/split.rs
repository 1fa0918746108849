//! Dividing a set of words by where a diagram leads them.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Decisions, Interval, Node};
use crate::model::Exhausted;

/// Leaves in rising order, each with the set of words that lead to it.
pub(crate) type Shares = Rc<[(usize, Node)]>;

/// The results of earlier calls of [`Decisions::split`].
pub(crate) type Splits = FxHashMap<(Node, Node), Shares>;

impl Decisions {
    /// Divides the words of `set` among the leaves of `diagram` that any of them leads to.
    pub(crate) fn split(
        &mut self,
        set: Node,
        diagram: Node,
        done: &mut Splits,
    ) -> Result<Shares, Exhausted> {
        let shares = self.shares(set, diagram, done)?;
        if !self.has_predicates() {
            return Ok(shares);
        }
        let real = |&share: &(usize, Node)| {
            self.is_possible(share.1).map(|it| it.then_some(share)).transpose()
        };
        shares.iter().filter_map(real).collect()
    }

    fn shares(&mut self, set: Node, diagram: Node, done: &mut Splits) -> Result<Shares, Exhausted> {
        if let Some(shares) = done.get(&(set, diagram)) {
            return Ok(shares.clone());
        }
        let fork = (!diagram.is_leaf()).then(|| self.fork(set, diagram)).flatten();
        let Some(fork) = fork else {
            return Ok(diagram.number().map(|leaf| (leaf, set)).into_iter().collect());
        };
        self.spend(8 + fork.edges.len() / 8)?;
        let mut by_leaf: BTreeMap<usize, Vec<Interval>> = BTreeMap::new();
        for (index, &(from, inside, below)) in fork.edges.iter().enumerate() {
            if inside == Node::NONE {
                continue;
            }
            for &(leaf, words) in self.shares(inside, below, done)?.iter() {
                let edges = by_leaf.entry(leaf).or_insert_with(|| vec![(0, Node::NONE)]);
                edges.pop_if(|&mut (start, _)| start == from);
                edges.push((from, words));
                edges.extend(fork.edges.get(index + 1).map(|&(next, ..)| (next, Node::NONE)));
            }
        }
        let shares =
            by_leaf.into_iter().map(|(leaf, edges)| Ok((leaf, self.test(fork.level, edges)?)));
        let shares: Shares = shares.collect::<Result<_, _>>()?;
        done.insert((set, diagram), shares.clone());
        Ok(shares)
    }

    /// Whether some way through the diagram tests a signal, for each signal.
    pub(crate) fn tested(&self, node: Node) -> Vec<bool> {
        let mut tested = vec![false; self.order.len()];
        let (mut open, mut seen) = (vec![node], rustc_hash::FxHashSet::default());
        while let Some(node) = open.pop() {
            if let Some(test) = self.test_at(node).filter(|_| seen.insert(node)) {
                self.alphabet
                    .behind(self.order[test.level])
                    .into_iter()
                    .for_each(|it| tested[it] = true);
                open.extend(test.edges.iter().map(|&(_, to)| to));
            }
        }
        tested
    }
}
