//! From rules to diagrams.

use rustc_hash::FxHashMap;

use super::{Decisions, Node};
use crate::model::{Cube, Exhausted, StateId, StateTable, Transition, Value, ValueSet, WordSet};

/// The distinct lists of word sets among a table's states. In a matrix all states share one.
#[derive(Debug)]
pub(crate) struct GuardLists {
    /// The word sets of each shape, in the order of its transitions.
    pub(crate) words: Vec<Vec<WordSet>>,
    of_state: Vec<usize>,
}

impl GuardLists {
    pub(crate) fn of(table: &StateTable) -> Self {
        let mut known: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
        let mut words: Vec<Vec<WordSet>> = Vec::new();
        let mut shape = |transitions: &[Transition]| {
            let identities = transitions.iter().map(|transition| transition.words.identity());
            *known.entry(identities.collect()).or_insert_with(|| {
                words.push(transitions.iter().map(|transition| transition.words.clone()).collect());
                words.len() - 1
            })
        };
        let of_state = table.states.iter().map(|state| shape(&state.transitions)).collect();
        Self { words, of_state }
    }

    /// An index into [`Self::words`].
    pub(crate) fn index(&self, state: StateId) -> usize {
        self.of_state[state.index()]
    }

    /// For each cube, the signals that it restricts.
    pub(crate) fn ties(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        let cubes = self.words.iter().flatten().flat_map(WordSet::cubes);
        cubes.map(|cube| cube.literals().map(|literal| literal.signal()))
    }
}

/// An order for `count` signals that keeps those together which a rule ties together. Short rules
/// say most about that, and a rule on one signal says nothing.
pub(crate) fn test_order(
    count: usize,
    ties: impl Iterator<Item = impl Iterator<Item = usize>>,
) -> Vec<usize> {
    let mut ties: Vec<Vec<usize>> = ties.map(Iterator::collect).collect();
    ties.retain(|signals| signals.len() > 1);
    ties.sort_by_key(Vec::len);
    let mut is_placed = vec![false; count];
    let signals = ties.into_iter().flatten().chain(0..count);
    signals.filter(|&signal| !std::mem::replace(&mut is_placed[signal], true)).collect()
}

impl Decisions {
    /// The diagram that leads each word to the index of the first set that holds it. `literals`
    /// puts a cube in terms of the diagram's signals; `None` leaves it out.
    pub(crate) fn of_rules(
        &mut self,
        sets: &[WordSet],
        literals: impl Fn(&Cube) -> Option<Vec<(usize, ValueSet)>>,
    ) -> Result<Node, Exhausted> {
        let mut nodes = Vec::new();
        for (index, set) in sets.iter().enumerate() {
            for literals in set.cubes().iter().filter_map(&literals) {
                nodes.push(self.of_literals(literals, Node::leaf(index as u64))?);
            }
        }
        self.first_of(&nodes)
    }

    /// As [`Self::of_rules`], for cubes over the diagram's own signals.
    pub(crate) fn of_own_rules(&mut self, sets: &[WordSet]) -> Result<Node, Exhausted> {
        self.of_rules(sets, |cube| {
            Some(cube.literals().map(|it| (it.signal(), it.values())).collect())
        })
    }

    /// The diagram that leads to `leaf` where each of some signals has one of some values.
    pub(crate) fn of_literals(
        &mut self,
        mut literals: Vec<(usize, ValueSet)>,
        leaf: Node,
    ) -> Result<Node, Exhausted> {
        literals.sort_by_key(|&(signal, _)| self.signals[signal].0);
        // Two inputs may read one signal, and two predicates may be one bit.
        literals.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 = kept.1.intersection(&next.1);
            }
            is_same
        });
        literals.into_iter().try_rfold(leaf, |inside, (signal, values)| {
            let (level, last) = self.signals[signal];
            let mut edges: Vec<(Value, Node)> = vec![(0, Node::NONE)];
            for &(low, high) in values.intervals().iter().filter(|&&(low, _)| low <= last) {
                edges.pop_if(|&mut (from, _)| from == low);
                edges.push((low, inside));
                edges.extend((high < last).then(|| (high + 1, Node::NONE)));
            }
            self.test(level, edges)
        })
    }

    /// Leads each word where the first diagram that has a leaf for it does. Works by halves, so a
    /// long list costs n log n.
    pub(crate) fn first_of(&mut self, nodes: &[Node]) -> Result<Node, Exhausted> {
        if nodes.len() < 2 {
            return Ok(nodes.first().copied().unwrap_or(Node::NONE));
        }
        let (early, late) = nodes.split_at(nodes.len() / 2);
        let (early, late) = (self.first_of(early)?, self.first_of(late)?);
        self.combine(early, late, &mut |early, late| match (early, late) {
            (Node::NONE, _) => Some(late),
            _ => (early.is_leaf() || late == Node::NONE).then_some(early),
        })
    }
}
