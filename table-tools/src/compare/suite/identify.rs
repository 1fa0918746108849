//! Input sequences that tell the nodes of a graph apart by their answers.
//!
//! Nodes that answer exactly alike form a class. For each pair of classes, a search backwards from
//! those that differ at once finds a shortest sequence that is specified in both and separates them.
//! That costs classes² x letters.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::graph::{Lettered, Successor};
use super::numbering::Numbering;
use super::plan::{Plan, START};
use crate::model::{Budget, Exhausted, Value};

/// The steps of work for telling the nodes apart.
const WORK: u64 = 100_000_000;

/// How each node is told from the others.
pub(super) struct Identifiers {
    pub(super) class_of: Vec<usize>,
    /// For each class, sequences such that any two classes which can be told apart at all begin one
    /// each with the same separating sequence.
    pub(super) sequences: Vec<Vec<Vec<usize>>>,
    /// Sets of classes that can all be told apart, as a flag for each class. Every class is in one.
    pub(super) cliques: Vec<Vec<bool>>,
}

/// By class and letter, an edge to a class.
type Edges = Vec<Vec<Option<Successor>>>;

/// For each pair of classes, the first letter of a shortest sequence that separates them, as an
/// index into [`ClassGraph::letters`].
type FirstLetters = Vec<Vec<Option<u32>>>;

/// The graph with a node for each class.
struct ClassGraph<'a> {
    answers: &'a [Vec<Option<Value>>],
    letters: Vec<usize>,
    edges: Edges,
}

impl Identifiers {
    pub(super) fn of(graph: &Lettered, most_steps: usize) -> Result<Self, Exhausted> {
        let budget = &mut Budget::new(WORK);
        let mut letters = graph.distinct_letters();
        // Letters with many answers first: one of them then does for many pairs.
        letters.sort_by_cached_key(|&letter| {
            let answers =
                (0..graph.nodes()).filter_map(|node| Some(graph.edge(node, letter)?.answer));
            std::cmp::Reverse(answers.collect::<FxHashSet<_>>().len())
        });
        let (class_of, edges) = classes(graph, &letters, budget)?;
        let quotient = ClassGraph { answers: &graph.graph.answers, letters, edges };
        let first = quotient.first_letters(budget)?;
        let sequences =
            (0..first.len()).map(|class| quotient.sequences(class, &first, most_steps, budget));
        Ok(Self {
            class_of,
            sequences: sequences.collect::<Result<_, _>>()?,
            cliques: cliques(&first),
        })
    }

    pub(super) fn classes(&self) -> usize {
        self.sequences.len()
    }
}

/// Each node's class, and each class's edges, by refining until nothing splits.
fn classes(
    graph: &Lettered,
    letters: &[usize],
    budget: &mut Budget,
) -> Result<(Vec<usize>, Edges), Exhausted> {
    let (mut class_of, mut count) = (vec![0; graph.nodes()], 1);
    loop {
        budget.spend(graph.nodes() * (40 + 4 * letters.len()))?;
        let mut rows = Numbering::<Vec<Option<Successor>>>::default();
        let edge = |node, letter| {
            graph.edge(node, letter).map(|it| Successor { next: class_of[it.next], ..it })
        };
        let row = |node| letters.iter().map(|&letter| edge(node, letter)).collect();
        class_of = (0..graph.nodes()).map(|node| rows.number(row(node))).collect();
        if std::mem::replace(&mut count, rows.items.len()) == rows.items.len() {
            return Ok((class_of, rows.items));
        }
    }
}

impl ClassGraph<'_> {
    fn differ_at_once(&self, a: usize, b: usize, letter: usize) -> bool {
        let Some((ours, theirs)) = self.edges[a][letter].zip(self.edges[b][letter]) else {
            return false;
        };
        let mut values = self.answers[ours.answer].iter().zip(&self.answers[theirs.answer]);
        ours.answer != theirs.answer
            && values.any(|pair| matches!(pair, (Some(a), Some(b)) if a != b))
    }

    /// By class and letter, the classes that lead there.
    fn sources(&self) -> Vec<Vec<Vec<usize>>> {
        let mut sources = vec![vec![Vec::new(); self.letters.len()]; self.edges.len()];
        for (class, edges) in self.edges.iter().enumerate() {
            let edges =
                edges.iter().enumerate().filter_map(|(letter, edge)| Some((letter, (*edge)?)));
            edges.for_each(|(letter, edge)| sources[edge.next][letter].push(class));
        }
        sources
    }

    fn first_letters(&self, budget: &mut Budget) -> Result<FirstLetters, Exhausted> {
        let (count, letters) = (self.edges.len(), self.letters.len());
        budget.spend(8 * count * count)?;
        let mut first: FirstLetters = vec![vec![None; count]; count];
        let mut open = VecDeque::new();
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let letter = (0..letters).find(|&letter| self.differ_at_once(a, b, letter));
            budget.spend(letter.unwrap_or(letters))?;
            if let Some(letter) = letter {
                (first[a][b], first[b][a]) = (Some(letter as u32), Some(letter as u32));
                open.push_back((a, b));
            }
        }
        let mut left = count * (count - 1) / 2 - open.len();
        let sources = self.sources();
        while let Some((a, b)) = open.pop_front().filter(|_| left > 0) {
            for (letter, (ours, theirs)) in sources[a].iter().zip(&sources[b]).enumerate() {
                budget.spend(1 + ours.len() * theirs.len())?;
                for (&a, &b) in ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b))) {
                    if first[a][b].is_none() {
                        (first[a][b], first[b][a]) = (Some(letter as u32), Some(letter as u32));
                        open.push_back((a, b));
                        left -= 1;
                    }
                }
            }
        }
        Ok(first)
    }

    /// The sequences that separate a class from each other one.
    fn sequences(
        &self,
        class: usize,
        first: &FirstLetters,
        most_steps: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<usize>>, Exhausted> {
        let mut plan = Plan::new(most_steps);
        for other in 0..first.len() {
            let ((mut a, mut b), mut sequence) = ((class, other), START);
            while let Some(letter) = first[a][b].map(|letter| letter as usize) {
                budget.spend(8)?;
                sequence = plan.then(sequence, self.letters[letter])?;
                match self.edges[a][letter].zip(self.edges[b][letter]) {
                    Some(edges) if !self.differ_at_once(a, b, letter) => {
                        (a, b) = (edges.0.next, edges.1.next)
                    }
                    _ => break,
                }
            }
        }
        Ok(plan.cases())
    }
}

/// Greedily, and around each class that is in none yet.
fn cliques(first: &FirstLetters) -> Vec<Vec<bool>> {
    let mut order: Vec<usize> = (0..first.len()).collect();
    order.sort_by_cached_key(|&class| first[class].iter().filter(|it| it.is_none()).count());
    let mut cliques: Vec<Vec<bool>> = Vec::new();
    for &seed in &order {
        if cliques.iter().all(|clique| !clique[seed]) {
            let (mut members, mut clique) = (vec![seed], vec![false; first.len()]);
            for &class in &order {
                if members.iter().all(|&member| first[member][class].is_some()) {
                    members.push(class);
                }
            }
            members.into_iter().for_each(|member| clique[member] = true);
            cliques.push(clique);
        }
    }
    cliques
}
