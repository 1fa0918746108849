//! Tables with one threshold moved by one: the slips that a suite must catch at each `<` and `after`.

use std::collections::BTreeMap;

use crate::model::{
    Alphabet, Cube, Domain, Expr, Operator, Place, Predicate, StateTable, Storage, Value, ValueSet,
    Variable, WordSet,
};
use crate::system::{Part, System};

#[derive(Debug, Clone)]
pub(super) struct Mutant {
    pub(super) part: usize,
    pub(super) state: usize,
    /// The rules of that state in which the threshold moves.
    rules: Vec<usize>,
    /// The signal, or the predicate, as cubes number them.
    signal: usize,
    /// For a signal, the lowest value above the threshold.
    threshold: Value,
    rises: bool,
}

/// Each threshold moved either way: in each rule alone, and in all rules of a state that share it.
pub(super) fn mutants(system: &System) -> Vec<Mutant> {
    let mut all = Vec::new();
    for (part, table) in system.parts.iter().map(|part| &part.automaton).enumerate() {
        for (state, rules) in table.states.iter().map(|state| &state.transitions).enumerate() {
            let mut users: BTreeMap<(usize, Value), Vec<usize>> = BTreeMap::new();
            // The last rule takes whatever is left, so its own thresholds decide nothing.
            for (index, rule) in rules[..rules.len() - 1].iter().enumerate() {
                for threshold in thresholds(&rule.words, &table.alphabet) {
                    let users = users.entry(threshold).or_default();
                    users.extend((users.last() != Some(&index)).then_some(index));
                }
            }
            for ((signal, threshold), users) in users {
                let alone = users.iter().filter(|_| users.len() > 1).map(|&rule| vec![rule]);
                for rules in std::iter::once(users.clone()).chain(alone) {
                    let mutant = |rises| Mutant {
                        part,
                        state,
                        rules: rules.clone(),
                        signal,
                        threshold,
                        rises,
                    };
                    all.extend([false, true].map(mutant));
                }
            }
        }
    }
    all
}

fn thresholds(words: &WordSet, alphabet: &Alphabet) -> Vec<(usize, Value)> {
    let mut found = Vec::new();
    for literal in words.cubes().iter().flat_map(Cube::literals) {
        let signal = literal.signal();
        match alphabet.get(signal).map(|it| &it.domain) {
            None => found.push((signal, 0)),
            Some(domain @ (Domain::Range { .. } | Domain::Timer { .. })) => {
                let ends = literal.intervals().flat_map(|(low, high)| [low, high.wrapping_add(1)]);
                found.extend(
                    ends.filter(|end| (1..=domain.last()).contains(end)).map(|end| (signal, end)),
                );
            }
            Some(_) => {}
        }
    }
    found
}

impl Mutant {
    pub(super) fn places(&self, system: &System) -> Vec<Place> {
        let rules = &system.parts[self.part].automaton.states[self.state].transitions;
        self.rules.iter().flat_map(|&rule| rules[rule].places.iter().copied()).collect()
    }

    /// Whether this signal, if it is a clock, may count further than in the table.
    pub(super) fn lengthens(&self, signal: usize) -> bool {
        self.rises && signal == self.signal
    }

    /// The system's part with the threshold moved.
    pub(super) fn of(&self, system: &System) -> Part {
        let part = &system.parts[self.part];
        let automaton = part.automaton.mutated(|table| {
            if self.rises {
                lengthen(table, self.signal, self.threshold);
            }
            for &rule in &self.rules {
                let words = &mut table.states[self.state].transitions[rule].words;
                let cubes = words.cubes().iter();
                *words = cubes.filter_map(|cube| self.moved(cube, &mut table.alphabet)).collect();
            }
        });
        Part { automaton, ..part.clone() }
    }

    fn moved(&self, cube: &Cube, alphabet: &mut Alphabet) -> Option<Cube> {
        let Some(literal) = cube.literal(self.signal) else { return Some(cube.clone()) };
        if let Some(index) = self.signal.checked_sub(alphabet.len()) {
            let (old, place) = alphabet.predicates().nth(index)?;
            let shift = Expr::Number(if self.rises { 1 } else { -1 });
            let new =
                Predicate { right: old.right.clone().then(Operator::Add, shift), ..old.clone() };
            let (bit, holds) = alphabet.bit_for(&new, place);
            let value = ValueSet::one(if literal.contains(1) { holds } else { 1 - holds });
            return cube.without(self.signal).intersection(&Cube::of(bit, &value, alphabet)?);
        }
        // The value on one side of the threshold is treated like its neighbour on the other.
        let (above, below) = (self.threshold, self.threshold - 1);
        let (value, like) = if self.rises { (above, below) } else { (below, above) };
        let others = ValueSet::one(value).complement(alphabet.last_value(self.signal));
        let others = literal.values().intersection(&others);
        let own = literal.contains(like).then_some((value, value));
        cube.clone().with(
            self.signal,
            &others.intervals().iter().copied().chain(own).collect(),
            alphabet,
        )
    }
}

/// A clock stops at its highest threshold. If that is this one, it now counts one further.
fn lengthen(table: &mut StateTable, signal: usize, threshold: Value) {
    let Some(Domain::Timer { last, .. }) =
        table.alphabet.signals.get_mut(signal).map(|it| &mut it.domain)
    else {
        return;
    };
    if *last != threshold || threshold == Value::MAX {
        return;
    }
    *last += 1;
    let longer = table.alphabet.variable(signal);
    let count = |last| Expr::run_length(Variable { last, ..longer }, Expr::Number(1));
    for storage in &mut table.variables {
        if let Storage::History(next) = storage {
            next.replace(&count(threshold), &count(longer.last));
            *next = next
                .substituted(&|it| Expr::Variable(if it.signal == signal { longer } else { *it }));
        }
    }
    let stretched = |cube: &Cube| match cube.literal(signal).filter(|it| it.contains(threshold)) {
        Some(literal) => {
            let values = literal.intervals().chain([(longer.last, longer.last)]).collect();
            cube.clone().with(signal, &values, &table.alphabet)
        }
        None => Some(cube.clone()),
    };
    for rule in table.states.iter_mut().flat_map(|state| &mut state.transitions) {
        rule.words = rule.words.cubes().iter().filter_map(stretched).collect();
    }
}
