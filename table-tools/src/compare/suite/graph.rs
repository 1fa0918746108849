//! A system unrolled: a node for each position that specified steps reach, timers counted one by one.

use super::expected::Expected;
use super::numbering::Numbering;
use crate::compare::explore::{Configuration, JointFiring, Product, Selection};
use crate::decision::{Node, Splits};
use crate::model::{Exhausted, Value};

/// A system, or a table with timers or variables, may have this many more positions than it has states.
const MORE_POSITIONS: usize = 3_000;

/// The words of one branch, from one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Successor {
    /// An index into [`ReachableMachine::answers`].
    pub(super) answer: usize,
    pub(super) next: usize,
}

/// Node 0 is the start, and nodes are numbered breadth first.
pub(super) struct ReachableMachine<'a> {
    product: Product<'a>,
    pub(super) edges: Vec<Vec<Successor>>,
    /// As [`Expected::answer`] gives them.
    pub(super) answers: Vec<Vec<Option<Value>>>,
    /// Each distinct list of a node's sets of words, and the diagram that leads to its indices.
    forks: Vec<(Vec<Node>, Node)>,
    fork_of: Vec<usize>,
}

/// How the words of a suite are chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Words {
    Every,
    /// One of each class of words that all states treat alike.
    OfEachClass,
    /// In each state, one for each rule.
    OfEachRule,
}

/// A graph on some words.
pub(super) struct Lettered<'g> {
    pub(super) graph: &'g ReachableMachine<'g>,
    letters: usize,
    /// By fork and letter, an index into a node's edges; `None` where the word is not specified.
    taken: Vec<Vec<Option<u32>>>,
    /// By fork, the letters to try.
    tried: Vec<Vec<usize>>,
}

impl<'a> ReachableMachine<'a> {
    pub(super) fn of(mut product: Product<'a>, expected: &Expected) -> Result<Self, Exhausted> {
        let states: usize = product.units.iter().map(|unit| unit.table().states.len()).sum();
        let mut positions = Numbering::<Configuration>::default();
        let (mut answers, mut lists) = (Numbering::default(), Numbering::default());
        let (mut edges, mut fork_of) = (Vec::new(), Vec::new());
        positions.number(product.start());
        while let Some(position) = positions.items.get(edges.len()).cloned() {
            let branches =
                product.branches(&position, Selection { specified_only: true, sample: None })?;
            product.decisions.budget.spend(branches.len() * (8 + position.len()))?;
            let edge = |branch: &JointFiring| {
                let mut fired: Vec<_> = product.fired(&position, branch).collect();
                fired.sort_by_key(|it| it.unit.index);
                let fired: Vec<_> =
                    fired.into_iter().map(|it| (it.rule.source, it.variables)).collect();
                let next = positions.number(product.after(&position, branch).into());
                Successor { answer: answers.number(expected.answer(&fired)), next }
            };
            edges.push(branches.iter().map(edge).collect());
            fork_of.push(lists.number(branches.iter().map(|it| it.words).collect::<Vec<_>>()));
            if positions.items.len() > states + MORE_POSITIONS {
                return Err(Exhausted::default());
            }
        }
        let mut forks = Vec::new();
        for sets in lists.items {
            let numbered =
                (0..).zip(&sets).map(|(index, &set)| product.decisions.relabel(set, |_| index));
            let numbered: Vec<Node> = numbered.collect::<Result<_, _>>()?;
            forks.push((sets, product.decisions.first_of(&numbered)?));
        }
        Ok(Self { product, edges, answers: answers.items, forks, fork_of })
    }

    /// The words of one choice in rising order, if there are at most `most`.
    pub(super) fn words(&mut self, choice: Words, most: usize) -> Option<Vec<Vec<Value>>> {
        let sets = match choice {
            Words::Every => return every_word(&self.product.inputs.lasts, most),
            Words::OfEachClass => self.classes(most).ok()?,
            Words::OfEachRule => self.forks.iter().flat_map(|(sets, _)| sets).copied().collect(),
        };
        let mut words: Vec<_> =
            sets.iter().map(|&set| self.product.decisions.first_word(set)).collect();
        words.sort_unstable();
        words.dedup();
        (words.len() <= most).then_some(words)
    }

    fn classes(&mut self, most: usize) -> Result<Vec<Node>, Exhausted> {
        let (decisions, mut splits) = (&mut self.product.decisions, Splits::default());
        let mut classes = vec![Node::ALL];
        for (sets, diagram) in &self.forks {
            let rest = Node::leaf(sets.len() as u64);
            let diagram = decisions.first_of(&[*diagram, rest])?;
            for class in std::mem::take(&mut classes) {
                classes.extend(decisions.split(class, diagram, &mut splits)?.iter().map(|it| it.1));
            }
            if classes.len() > most {
                return Err(Exhausted::default());
            }
        }
        Ok(classes)
    }

    pub(super) fn on(&self, choice: Words, words: &[Vec<Value>]) -> Lettered<'_> {
        let edge = |diagram, word: &[Value]| {
            self.product.decisions.leaf_for(diagram, word).map(|it| it as u32)
        };
        let taken: Vec<Vec<Option<u32>>> = (self.forks.iter())
            .map(|&(_, diagram)| words.iter().map(|word| edge(diagram, word)).collect())
            .collect();
        let tried = |(taken, (sets, _)): (&Vec<Option<u32>>, &(Vec<Node>, _))| {
            let mut is_tried = vec![false; sets.len()];
            let mut is_wanted = |edge: u32| {
                choice != Words::OfEachRule
                    || !std::mem::replace(&mut is_tried[edge as usize], true)
            };
            (0..words.len()).filter(|&letter| taken[letter].is_some_and(&mut is_wanted)).collect()
        };
        let tried = taken.iter().zip(&self.forks).map(tried).collect();
        Lettered { graph: self, letters: words.len(), taken, tried }
    }
}

impl Lettered<'_> {
    pub(super) fn nodes(&self) -> usize {
        self.graph.edges.len()
    }

    /// `None` where the word is forbidden or a don't-care.
    pub(super) fn edge(&self, node: usize, letter: usize) -> Option<Successor> {
        self.taken[self.graph.fork_of[node]][letter]
            .map(|edge| self.graph.edges[node][edge as usize])
    }

    /// The letters that a suite tries at a node, and where they lead.
    pub(super) fn tried(&self, node: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let letters = self.tried[self.graph.fork_of[node]].iter();
        letters.filter_map(move |&letter| Some((letter, self.edge(node, letter)?.next)))
    }

    /// A letter for each way in which the nodes treat one.
    pub(super) fn distinct_letters(&self) -> Vec<usize> {
        let mut seen = rustc_hash::FxHashSet::default();
        let column =
            |letter: usize| self.taken.iter().map(|taken| taken[letter]).collect::<Vec<_>>();
        (0..self.letters).filter(|&letter| seen.insert(column(letter))).collect()
    }
}

fn every_word(lasts: &[Value], most: usize) -> Option<Vec<Vec<Value>>> {
    let count =
        lasts.iter().try_fold(1usize, |count, &last| count.checked_mul(last as usize + 1))?;
    let word = |mut number: usize| {
        let mut word = vec![0; lasts.len()];
        for (value, &last) in word.iter_mut().zip(lasts).rev() {
            *value = (number % (last as usize + 1)) as Value;
            number /= last as usize + 1;
        }
        word
    };
    (count <= most).then(|| (0..count).map(word).collect())
}
