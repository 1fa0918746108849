//! A partition in the making. Joining two nodes joins their successors too, and can be undone.
//!
//! Some nodes *lead* a class and are never joined with each other. The others are *open*.

use super::problem::Successors;
use super::{Cover, CoverProblem};

const NONE: u64 = u64::MAX;

// The fields of a node. After them come the looks in it, the looks that it bars, and its successors.
/// The node that it was joined into, or itself.
const PARENT: usize = 0;
/// The class that it leads, or `NONE`.
const CLASS: usize = 1;
/// A bit for each of the first 64 classes that is known not to take it.
const REFUSED: usize = 2;
/// How much placing it is likely to decide.
const WEIGHT: usize = 3;
const LOOKS: usize = 4;

/// Nodes and the joins between them.
#[derive(Debug, Clone)]
pub(super) struct Folding<'a> {
    graph: &'a Successors,
    /// All fields of all nodes in one list, so that one trail can undo any change.
    fields: Vec<u64>,
    stride: usize,
    look_words: usize,
    leaders: Vec<usize>,
    trail: Vec<(usize, u64)>,
    pending: Vec<(usize, usize)>,
    work: usize,
}

/// A point to come back to.
#[derive(Debug, Clone, Copy)]
pub(super) struct Checkpoint {
    trail: usize,
    classes: usize,
}

/// A class that takes a node.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    pub(super) class: usize,
    /// The transitions that agree when it does. Many rarely agree by chance.
    pub(super) evidence: usize,
}

impl<'a> Folding<'a> {
    /// With a class for each of the `pinned` states, which are all apart.
    pub(super) fn new(
        problem: &CoverProblem,
        graph: &'a Successors,
        pinned: &[usize],
        weights: &[usize],
    ) -> Self {
        let look_words = problem.clashes.len().div_ceil(64);
        let mut fields = Vec::new();
        for (node, &state) in graph.states.iter().enumerate() {
            let look = problem.looks[state];
            fields.extend([node as u64, NONE, 0, weights[state] as u64 + 1]);
            fields.extend((0..look_words).map(|word| u64::from(word == look / 64) << (look % 64)));
            fields.extend(problem.clashes[look].words());
            fields
                .extend(graph.successors[node].iter().map(|next| next.map_or(NONE, |n| n as u64)));
        }
        let stride = fields.len() / graph.states.len();
        let (leaders, trail, pending) = (Vec::new(), Vec::new(), Vec::new());
        let mut folding =
            Self { graph, fields, stride, look_words, leaders, trail, pending, work: 0 };
        let mut node_of = vec![0; problem.len()];
        graph.states.iter().enumerate().rev().for_each(|(node, &state)| node_of[state] = node);
        pinned.iter().for_each(|&state| folding.place(node_of[state], None));
        folding.commit();
        folding
    }

    pub(super) fn classes(&self) -> usize {
        self.leaders.len()
    }

    /// The words of memory that a clone takes.
    pub(super) fn size(&self) -> usize {
        self.fields.len()
    }

    /// The steps of work since the last call.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn get(&self, node: usize, field: usize) -> u64 {
        self.fields[node * self.stride + field]
    }

    fn set(&mut self, node: usize, field: usize, value: u64) {
        let at = node * self.stride + field;
        let old = std::mem::replace(&mut self.fields[at], value);
        if old != value {
            self.trail.push((at, old));
        }
    }

    fn root(&self, mut node: usize) -> usize {
        while self.get(node, PARENT) != node as u64 {
            node = self.get(node, PARENT) as usize;
        }
        node
    }

    pub(super) fn mark(&self) -> Checkpoint {
        Checkpoint { trail: self.trail.len(), classes: self.leaders.len() }
    }

    pub(super) fn undo(&mut self, mark: Checkpoint) {
        for (at, old) in self.trail.drain(mark.trail..).rev() {
            self.fields[at] = old;
        }
        self.leaders.truncate(mark.classes);
    }

    /// Forgets the way back.
    pub(super) fn commit(&mut self) {
        self.trail.clear();
    }

    pub(super) fn nodes(&self) -> std::ops::Range<usize> {
        0..self.graph.states.len()
    }

    pub(super) fn is_open(&self, node: usize) -> bool {
        self.get(node, PARENT) == node as u64 && self.get(node, CLASS) == NONE
    }

    pub(super) fn weight(&self, node: usize) -> u64 {
        self.get(node, WEIGHT)
    }

    fn successor_fields(&self) -> std::ops::Range<usize> {
        LOOKS + 2 * self.look_words..self.stride
    }

    /// The open nodes that a class leads to.
    pub(super) fn fringe(&self) -> impl Iterator<Item = usize> + '_ {
        let successors =
            move |&leader| self.successor_fields().map(move |field| self.get(leader, field));
        let successors = self.leaders.iter().flat_map(successors).filter(|&next| next != NONE);
        successors.map(|next| self.root(next as usize)).filter(|&node| self.is_open(node))
    }

    /// The classes that take an open node. Stops once it has `enough`.
    pub(super) fn fits(&mut self, node: usize, enough: usize, fits: &mut Vec<Fit>) {
        fits.clear();
        let mut refused = self.get(node, REFUSED);
        self.work += self.leaders.len() / 4 + 1;
        let mut class = refused.trailing_ones() as usize;
        while class < self.leaders.len() && fits.len() < enough {
            let mark = self.mark();
            match self.join(self.leaders[class], node, false) {
                Some(evidence) => fits.push(Fit { class, evidence }),
                None => refused |= 1u64.unbounded_shl(class as u32),
            }
            self.undo(mark);
            class += 1;
            class += refused.unbounded_shr(class as u32).trailing_ones() as usize;
        }
        self.set(node, REFUSED, refused);
    }

    /// Puts an open node into a class that takes it, or else into a new one.
    pub(super) fn place(&mut self, node: usize, class: Option<usize>) {
        if let Some(class) = class {
            self.join(self.leaders[class], node, true);
        } else {
            self.set(node, CLASS, self.leaders.len() as u64);
            self.leaders.push(node);
        }
    }

    /// The evidence for a join; `None`, and a folding to be undone, if it leads to a clash.
    fn join(&mut self, leader: usize, node: usize, lasting: bool) -> Option<usize> {
        self.pending.clear();
        self.pending.push((leader, node));
        let mut done = 0;
        // Breadth first, as a clash is usually near.
        while let Some(&(a, b)) = self.pending.get(done) {
            done += 1;
            self.work += self.stride / 2;
            let (a, b) = (self.root(a), self.root(b));
            let (kept, gone) = if self.get(b, CLASS) == NONE { (a, b) } else { (b, a) };
            if kept == gone {
                continue;
            }
            if self.get(gone, CLASS) != NONE || self.clash(kept, gone) {
                return None;
            }
            self.absorb(kept, gone);
            if lasting {
                self.set(kept, REFUSED, self.get(kept, REFUSED) | self.get(gone, REFUSED));
                self.set(kept, WEIGHT, self.get(kept, WEIGHT) + self.get(gone, WEIGHT));
            }
        }
        Some(done - 1)
    }

    fn clash(&self, a: usize, b: usize) -> bool {
        let mut looks = LOOKS..LOOKS + self.look_words;
        looks.any(|field| self.get(a, field) & self.get(b, field + self.look_words) != 0)
    }

    fn absorb(&mut self, kept: usize, gone: usize) {
        self.set(gone, PARENT, kept as u64);
        for field in LOOKS..self.successor_fields().start {
            self.set(kept, field, self.get(kept, field) | self.get(gone, field));
        }
        for field in self.successor_fields() {
            match (self.get(kept, field), self.get(gone, field)) {
                (_, NONE) => {}
                (NONE, next) => self.set(kept, field, next),
                (ours, theirs) => self.pending.push((ours as usize, theirs as usize)),
            }
        }
    }

    /// The states of each class, once no node is open.
    pub(super) fn cover(&self) -> Cover {
        let mut cover = vec![Vec::new(); self.classes()];
        for (node, &state) in self.graph.states.iter().enumerate() {
            cover[self.get(self.root(node), CLASS) as usize].push(state);
        }
        for class in &mut cover {
            class.sort_unstable();
            class.dedup();
        }
        cover
    }
}
