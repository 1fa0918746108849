//! Which rule fires on which word, as decision diagrams.
//!
//! A diagram tests signals in one order, with an edge for each run of values, and ends in numbered
//! leaves. Equal parts are shared, so two diagrams are the same function exactly when they are the
//! same [`Node`], however the rules were written and however wide the signals are. An operation on
//! two costs at most the product of their sizes. Rules that tie many signals together in no common
//! order can make a diagram exponential, hence the budget.
//!
//! A predicate is tested as one more bit. Then a way through a diagram may have no word at all, and
//! `arithmetic` asks the solver.

mod arithmetic;
mod build;
mod combine;
#[cfg(feature = "cli")]
mod split;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::model::{Alphabet, Budget, Exhausted, Value};

pub(crate) use build::{GuardLists, test_order};
#[cfg(feature = "cli")]
pub(crate) use split::Splits;

/// A diagram in some [`Decisions`]: a leaf or a test.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(u64);

const LEAF: u64 = 1 << 63;

impl Node {
    /// The leaf of words that no rule takes, or that lie outside a set.
    pub(crate) const NONE: Self = Self(u64::MAX);
    /// The leaf of words inside a set.
    pub(crate) const ALL: Self = Self::leaf(0);

    pub(crate) const fn leaf(number: u64) -> Self {
        Self(LEAF | number)
    }

    /// A leaf's number; `None` for a test and for [`Self::NONE`].
    pub(crate) fn number(self) -> Option<usize> {
        (self.is_leaf() && self != Self::NONE).then_some((self.0 & !LEAF) as usize)
    }

    fn is_leaf(self) -> bool {
        self.0 & LEAF != 0
    }
}

/// The values from this one up to the next edge's, and where they lead.
type Interval = (Value, Node);

/// The first edge starts at 0, and neighbours lead to different nodes.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Test {
    /// An index into [`Decisions::order`].
    level: usize,
    edges: Vec<Interval>,
}

/// Pairs of leaves.
pub(crate) type Pairs = Rc<[(usize, usize)]>;

/// Diagrams over one list of signals.
#[derive(Debug)]
pub(crate) struct Decisions {
    alphabet: Alphabet,
    /// The sets that test predicates, and whether each holds a word.
    possible: FxHashMap<Node, bool>,
    /// The signals in the order in which they are tested.
    order: Vec<usize>,
    /// For each signal, its place in `order` and its last value.
    signals: Vec<(usize, Value)>,
    tests: Vec<Rc<Test>>,
    known: FxHashMap<Rc<Test>, Node>,
    pairs: FxHashMap<(Node, Node), Pairs>,
    /// The entries of all lists in `pairs`.
    pairs_kept: usize,
    /// What is left for all further operations.
    pub(crate) budget: Budget,
    work: usize,
}

impl Decisions {
    /// For an alphabet's signals and predicates, tested in `order`.
    pub(crate) fn new(alphabet: Alphabet, order: Vec<usize>, budget: Budget) -> Self {
        let mut signals: Vec<_> =
            (0..alphabet.width()).map(|it| (0, alphabet.last_value(it))).collect();
        order.iter().enumerate().for_each(|(level, &signal)| signals[signal].0 = level);
        let (possible, tests, known, pairs) = Default::default();
        Self {
            alphabet,
            possible,
            order,
            signals,
            tests,
            known,
            pairs,
            pairs_kept: 0,
            budget,
            work: 0,
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.work += steps;
        self.budget.spend(steps)
    }

    /// The steps taken since the last call.
    pub(crate) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The one node with these edges, of which the first starts at 0.
    fn test(&mut self, level: usize, mut edges: Vec<Interval>) -> Result<Node, Exhausted> {
        self.spend(edges.len() + 4)?;
        edges.dedup_by_key(|&mut (_, to)| to);
        if let [(_, only)] = edges[..] {
            return Ok(only);
        }
        let test = Test { level, edges };
        if let Some(&node) = self.known.get(&test) {
            return Ok(node);
        }
        let (test, node) = (Rc::new(test), Node(self.tests.len() as u64));
        self.tests.push(Rc::clone(&test));
        self.known.insert(test, node);
        Ok(node)
    }

    fn test_at(&self, node: Node) -> Option<&Rc<Test>> {
        (!node.is_leaf()).then(|| &self.tests[node.0 as usize])
    }

    /// Runs `work`, then forgets the diagrams that it made. It must keep none of them, and must not
    /// ask for their [`Self::pairs`].
    pub(crate) fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.tests.len();
        let result = work(self);
        for test in self.tests.drain(before..) {
            self.known.remove(&test);
        }
        self.possible.retain(|node, _| node.0 < before as u64);
        result
    }

    /// The number of the leaf that a word leads to.
    pub(crate) fn leaf_for(&self, mut node: Node, word: &[Value]) -> Option<usize> {
        while let Some(test) = self.test_at(node) {
            let signal = self.order[test.level];
            let predicate = self.alphabet.predicate(signal);
            let value = predicate.map_or_else(|| word[signal], |it| it.holds(|at| word[at]).into());
            node = test.edges[test.edges.partition_point(|&(from, _)| from <= value) - 1].1;
        }
        node.number()
    }

    /// The lowest word of a set that is not empty.
    pub(crate) fn first_word(&self, mut set: Node) -> Vec<Value> {
        if let Some(word) = self.solved_word(set) {
            return word;
        }
        let mut word = vec![0; self.order.len()];
        while let Some(test) = self.test_at(set) {
            let (from, to) = test.edges[usize::from(test.edges[0].1 == Node::NONE)];
            word[self.order[test.level]] = from;
            set = to;
        }
        word.truncate(self.alphabet.len());
        word
    }
}
