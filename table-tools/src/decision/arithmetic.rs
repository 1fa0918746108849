//! Diagrams that test predicates: which of their ways some real word takes.

use rustc_hash::FxHashMap;

use super::{Decisions, Node};
use crate::model::{Budget, Circuit, Exhausted, Place, Predicate, Solver, Value, ValueSet};

type Bit = <Solver<'static> as Circuit>::Bit;

impl Decisions {
    pub(super) fn has_predicates(&self) -> bool {
        self.alphabet.width() > self.alphabet.len()
    }

    /// The bit for a predicate, which is tested last if it is new, and its value where that holds.
    pub(crate) fn bit_for(&mut self, predicate: &Predicate<usize>, place: Place) -> (usize, Value) {
        let (bit, value) = self.alphabet.bit_for(predicate, place);
        if bit == self.signals.len() {
            self.signals.push((self.order.len(), 1));
            self.order.push(bit);
        }
        (bit, value)
    }

    /// Whether a set holds any word.
    pub(super) fn is_possible(&mut self, set: Node) -> Result<bool, Exhausted> {
        if set.is_leaf() || !self.has_predicates() {
            return Ok(set != Node::NONE);
        }
        if let Some(&known) = self.possible.get(&set) {
            return Ok(known);
        }
        let mut budget = self.budget.clone();
        let is_possible = self.solver(set, &mut budget).and_then(Solver::satisfiable);
        self.budget = budget;
        self.possible.insert(set, is_possible?);
        is_possible
    }

    /// A word of a set, where predicates make that a matter for the solver.
    pub(super) fn solved_word(&self, set: Node) -> Option<Vec<Value>> {
        let mut budget = self.has_predicates().then(|| Budget::for_rules(0))?;
        let mut word = vec![0; self.alphabet.len()];
        for (signal, value) in self.solver(set, &mut budget).ok()?.example(|_| 0).ok()?? {
            word[signal] = value;
        }
        Some(word)
    }

    /// Replaces each diagram by the first of them that leads every real word to the same leaf.
    pub(crate) fn unify<'n>(
        &mut self,
        nodes: impl Iterator<Item = &'n mut Node>,
    ) -> Result<(), Exhausted> {
        let (mut distinct, has_predicates) = (Vec::new(), self.has_predicates());
        let mut differ = |a: Node, b: Node| match (a.number(), b.number()) {
            _ if a == b => Some(Node::NONE),
            (Some(_), Some(_)) => Some(Node::ALL),
            _ => None,
        };
        'nodes: for node in nodes.filter(|_| has_predicates) {
            for &earlier in &distinct {
                let apart = self.combine(earlier, *node, &mut differ)?;
                if !self.is_possible(apart)? {
                    *node = earlier;
                    continue 'nodes;
                }
            }
            distinct.push(*node);
        }
        Ok(())
    }

    fn solver<'b>(&self, set: Node, budget: &'b mut Budget) -> Result<Solver<'b>, Exhausted> {
        let mut solver = Solver::new(budget);
        let inside = self.inside(set, &mut solver, &mut FxHashMap::default())?;
        solver.demand(inside);
        Ok(solver)
    }

    /// "The word is in the set", as gates.
    fn inside(
        &self,
        set: Node,
        solver: &mut Solver,
        done: &mut FxHashMap<Node, Bit>,
    ) -> Result<Bit, Exhausted> {
        let Some(test) = self.test_at(set) else { return Ok(solver.constant(set != Node::NONE)) };
        if let Some(&bit) = done.get(&set) {
            return Ok(bit);
        }
        let signal = self.order[test.level];
        let mut bit = self.inside(test.edges[0].1, solver, done)?;
        for &(from, below) in &test.edges[1..] {
            let onward = ValueSet::between(from, self.alphabet.last_value(signal));
            let (is_past, below) =
                (self.alphabet.gate(signal, &onward, solver)?, self.inside(below, solver, done)?);
            bit = solver.choose(&is_past, &below, &bit)?;
        }
        done.insert(set, bit);
        Ok(bit)
    }
}
