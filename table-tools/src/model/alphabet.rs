//! All that a table's rules can test: its inputs, its timers, and the predicates over its inputs.

use super::{
    Budget, Cube, Domain, Exhausted, NormalForm, Place, Predicate, Signal, Solver, Value, ValueSet,
    Variable,
};

/// The inputs of a table in column order, then its timers. A *word* is a value for each.
///
/// Cubes see each predicate as a further bit after those. A cube that tests such a bit may hold no
/// word at all, which [`Self::is_possible`] finds out.
#[derive(Debug, Clone, Default)]
pub(crate) struct Alphabet {
    pub(crate) signals: Vec<Signal>,
    predicates: Vec<Tested>,
}

/// A predicate, and the first cell that has it or its opposite.
#[derive(Debug, Clone)]
struct Tested {
    predicate: Predicate<usize>,
    form: (NormalForm<usize>, bool),
    place: Place,
}

impl From<Vec<Signal>> for Alphabet {
    fn from(signals: Vec<Signal>) -> Self {
        Self { signals, predicates: Vec::new() }
    }
}

impl std::ops::Deref for Alphabet {
    type Target = [Signal];

    fn deref(&self) -> &[Signal] {
        &self.signals
    }
}

impl Alphabet {
    /// How many signals and predicates a cube can test.
    pub(crate) fn width(&self) -> usize {
        self.signals.len() + self.predicates.len()
    }

    /// The highest value of a signal or predicate.
    pub(crate) fn last_value(&self, signal: usize) -> Value {
        self.signals.get(signal).map_or(1, |signal| signal.domain.last())
    }

    /// A signal as a number.
    pub(crate) fn variable(&self, signal: usize) -> Variable<usize> {
        Variable::of(signal, &self[signal].domain)
    }

    /// Each predicate with its first cell, in the order of their bits.
    pub(crate) fn predicates(&self) -> impl ExactSizeIterator<Item = (&Predicate<usize>, Place)> {
        self.predicates.iter().map(|tested| (&tested.predicate, tested.place))
    }

    /// The predicate that a cube tests at this place, if that is no signal's.
    pub(crate) fn predicate(&self, signal: usize) -> Option<&Predicate<usize>> {
        Some(&self.predicates[signal.checked_sub(self.signals.len())?].predicate)
    }

    /// The signals that a cube depends on by testing this place.
    pub(crate) fn behind(&self, signal: usize) -> Vec<usize> {
        let read = |it: &Predicate<usize>| it.variables().iter().map(|it| it.signal).collect();
        self.predicate(signal).map_or_else(|| vec![signal], read)
    }

    /// Whether this is a signal that no predicate reads.
    pub(super) fn is_independent(&self, signal: usize) -> bool {
        signal < self.len()
            && (self.len()..self.width()).all(|bit| !self.behind(bit).contains(&signal))
    }

    /// The bit for a predicate, which is added if it is new, and the bit's value where it holds.
    pub(crate) fn bit_for(&mut self, predicate: &Predicate<usize>, place: Place) -> (usize, Value) {
        let form = predicate.normal_form();
        let known = self.predicates.iter().position(|tested| tested.form.0 == form.0);
        let index = known.unwrap_or(self.predicates.len());
        let truth = form.1;
        if known.is_none() {
            self.predicates.push(Tested { predicate: predicate.clone(), form, place });
        }
        (self.signals.len() + index, (self.predicates[index].form.1 == truth).into())
    }

    /// A word with the bits of the predicates after it, as [`Cube::contains`] needs it.
    pub(crate) fn completed(&self, mut word: Vec<Value>) -> Vec<Value> {
        for Tested { predicate, .. } in &self.predicates {
            word.push(predicate.holds(|signal| word[signal]).into());
        }
        word
    }

    pub(crate) fn has_predicate(&self, cube: &Cube) -> bool {
        !self.predicates.is_empty() && cube.literals().any(|it| it.signal() >= self.signals.len())
    }

    pub(crate) fn without_predicates(&self, cube: &Cube) -> Cube {
        (self.len()..self.width()).fold(cube.clone(), |cube, bit| cube.without(bit))
    }

    /// Whether the cube holds any word.
    pub(crate) fn is_possible(&self, cube: &Cube, budget: &mut Budget) -> Result<bool, Exhausted> {
        Ok(!self.has_predicate(cube)
            || self.is_met_at_an_end(cube)
            || self.solver(cube, budget)?.satisfiable()?)
    }

    /// Most cubes hold one of their own corners, and trying some saves setting up the solver.
    fn is_met_at_an_end(&self, cube: &Cube) -> bool {
        let read = self.read_by(cube);
        (0..1u32 << read.len().min(4)).any(|corner| {
            let value = |signal: usize| {
                let values = cube.values(signal, self);
                let (ends, at) = (values.intervals(), read.binary_search(&signal).unwrap_or(0));
                if corner >> (at % 4) & 1 == 0 { ends[0].0 } else { ends[ends.len() - 1].1 }
            };
            cube.literals().all(|literal| {
                self.predicate(literal.signal())
                    .is_none_or(|it| literal.contains(it.holds(value).into()))
            })
        })
    }

    /// The signals that the cube's predicates read, sorted.
    fn read_by(&self, cube: &Cube) -> Vec<usize> {
        let tested = cube.literals().map(|it| it.signal()).filter(|&it| it >= self.signals.len());
        let mut read: Vec<usize> = tested.flat_map(|signal| self.behind(signal)).collect();
        read.sort_unstable();
        read.dedup();
        read
    }

    fn solver<'b>(&self, cube: &Cube, budget: &'b mut Budget) -> Result<Solver<'b>, Exhausted> {
        let (mut solver, read) = (Solver::new(budget), self.read_by(cube));
        for literal in
            cube.literals().filter(|it| it.signal() >= self.len() || read.contains(&it.signal()))
        {
            let fact = self.gate(literal.signal(), &literal.values(), &mut solver)?;
            solver.demand(fact);
        }
        Ok(solver)
    }

    /// "This signal or predicate has one of `values`", which are not all of its values.
    pub(crate) fn gate(
        &self,
        signal: usize,
        values: &ValueSet,
        solver: &mut Solver,
    ) -> Result<batsat::Lit, Exhausted> {
        match signal.checked_sub(self.len()).map(|index| &self.predicates[index]) {
            Some(Tested { predicate, place, .. }) => {
                Ok(solver.predicate(predicate, *place)? ^ (*values == ValueSet::one(0)))
            }
            None => solver.among(signal, self.last_value(signal), values),
        }
    }

    /// Some of the cube's words without a predicate: each signal that one reads has one value, as
    /// near to zero as can be. `None` if the cube has no word, or the work runs out.
    pub(crate) fn witness(&self, cube: &Cube) -> Option<Cube> {
        if !self.has_predicate(cube) {
            return Some(cube.clone());
        }
        let mut budget = Budget::for_rules(0);
        let zero = |signal: usize| match self[signal].domain {
            Domain::Range { low, high, .. } => 0.clamp(low, high).abs_diff(low) as Value,
            _ => 0,
        };
        let values = self.solver(cube, &mut budget).ok()?.example(zero).ok()??;
        values.into_iter().try_fold(self.without_predicates(cube), |cube, (signal, value)| {
            cube.with(signal, &ValueSet::one(value), self)
        })
    }
}
