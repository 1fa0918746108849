//! Finds input values that meet some predicates, or shows that there are none.
//!
//! Sets of words treat each predicate as one more bit, which need not be free: no speed is both
//! above a limit and below it. A SAT solver settles that exactly. Sums take it a millisecond at any
//! width; products of wide signals can be as hard as factoring, hence the limit on its conflicts.

use std::collections::BTreeMap;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::{
    Budget, Circuit, Comparison, Exhausted, Expr, Operator, Place, Predicate, Value, ValueSet,
    Variable,
};

/// The conflicts that one question may take: some seconds on a product of two `u32`.
const CONFLICTS: u64 = 30_000;
/// What a conflict costs, in steps of a [`Budget`]. A gate costs one.
const STEPS_PER_CONFLICT: usize = 10;

/// Counts conflicts, so that the solver gives up at the same point on every machine.
#[derive(Default)]
struct Conflicts(u64);

impl Callbacks for Conflicts {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0 += u64::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.0 >= CONFLICTS
    }
}

/// One question about the values of some signals.
pub(crate) struct Solver<'b> {
    sat: batsat::Solver<Conflicts>,
    always: Lit,
    gates: FxHashMap<[Lit; 3], Lit>,
    /// The bits of each signal so far, the lowest first.
    signals: BTreeMap<usize, Vec<Lit>>,
    /// The cell of the predicate that has most gates: the one to blame if the work runs out.
    largest: Option<(usize, Place)>,
    budget: &'b mut Budget,
}

impl Circuit for Solver<'_> {
    type Signal = usize;
    type Bit = Lit;
    type Stop = Exhausted;

    fn constant(&self, truth: bool) -> Lit {
        self.always ^ !truth
    }

    fn not(&self, bit: &Lit) -> Lit {
        !*bit
    }

    fn choose(&mut self, &test: &Lit, &then: &Lit, &otherwise: &Lit) -> Result<Lit, Exhausted> {
        Ok(match (then, otherwise) {
            _ if test == self.always || then == otherwise => then,
            _ if test == !self.always => otherwise,
            _ if then == !otherwise && then.var() == self.always.var() => {
                test ^ (then != self.always)
            }
            _ => self.gate([test, then, otherwise])?,
        })
    }

    fn value(&mut self, variable: &Variable<usize>) -> Result<Vec<Lit>, Exhausted> {
        if let Some(bits) = self.signals.get(&variable.signal) {
            return Ok(bits.clone());
        }
        let width = Value::BITS - variable.last.leading_zeros();
        let bits: Vec<Lit> = (0..width).map(|_| self.fresh()).collect();
        self.signals.insert(variable.signal, bits.clone());
        let in_range =
            self.among(variable.signal, variable.last, &ValueSet::between(0, variable.last))?;
        self.demand(in_range);
        Ok(bits)
    }
}

impl<'b> Solver<'b> {
    pub(crate) fn new(budget: &'b mut Budget) -> Self {
        let mut sat = batsat::Solver::new(SolverOpts::default(), Conflicts::default());
        let always = Lit::new(sat.new_var_default(), true);
        sat.add_clause_reuse(&mut vec![always]);
        let (gates, signals) = Default::default();
        Self { sat, always, gates, signals, largest: None, budget }
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.sat.new_var_default(), true)
    }

    fn gate(&mut self, inputs: [Lit; 3]) -> Result<Lit, Exhausted> {
        if let Some(&known) = self.gates.get(&inputs) {
            return Ok(known);
        }
        self.budget.spend(1).map_err(|_| self.exhausted())?;
        let ([test, then, otherwise], out) = (inputs, self.fresh());
        for (out, then, otherwise) in [(out, then, otherwise), (!out, !then, !otherwise)] {
            // The third follows from the other two, and lets the solver see it without a guess.
            for clause in [[!test, !then, out], [test, !otherwise, out], [!then, !otherwise, out]] {
                self.sat.add_clause_reuse(&mut clause.to_vec());
            }
        }
        self.gates.insert(inputs, out);
        Ok(out)
    }

    fn exhausted(&self) -> Exhausted {
        Exhausted { arithmetic: self.largest.map(|(_, place)| place) }
    }

    /// "This signal, whose values end at `last`, has one of `values`."
    pub(crate) fn among(
        &mut self,
        signal: usize,
        last: Value,
        values: &ValueSet,
    ) -> Result<Lit, Exhausted> {
        let bounded = |comparison, bound: Value| Predicate {
            left: Expr::Variable(Variable { signal, low: 0, last }),
            comparison,
            right: Expr::Number(bound.into()),
            texts: Default::default(),
        };
        values.intervals().iter().try_fold(!self.always, |earlier, &(low, high)| {
            let from = self.holds(&bounded(Comparison::AtLeast, low))?;
            let to = self.holds(&bounded(Comparison::AtMost, high))?;
            let inside = self.choose(&from, &to, &earlier)?;
            Ok(inside)
        })
    }

    /// "The predicate that is written in this cell holds."
    pub(crate) fn predicate(
        &mut self,
        predicate: &Predicate<usize>,
        place: Place,
    ) -> Result<Lit, Exhausted> {
        let cost = |part: &Expr<usize>| match part {
            Expr::Binary(Operator::Multiply | Operator::Divide | Operator::Remainder, ..) => 32,
            _ => 1,
        };
        self.largest = self.largest.max(Some((predicate.parts().map(cost).sum(), place)));
        self.holds(predicate)
    }

    pub(crate) fn demand(&mut self, fact: Lit) {
        self.sat.add_clause_reuse(&mut vec![fact]);
    }

    fn solve(&mut self, assumed: &[Lit]) -> Result<bool, Exhausted> {
        let before = self.sat.cb().0;
        let result = self.sat.solve_limited(assumed);
        let spent = self.budget.spend((self.sat.cb().0 - before) as usize * STEPS_PER_CONFLICT);
        if result == lbool::UNDEF || spent.is_err() {
            return Err(self.exhausted());
        }
        Ok(result == lbool::TRUE)
    }

    /// Whether some values meet all demands.
    pub(crate) fn satisfiable(mut self) -> Result<bool, Exhausted> {
        self.solve(&[])
    }

    /// Such values, for the signals that the demands speak of. As far as the work goes they are the
    /// nearest to the values `preferred`, signal by signal, so that an example is easy to read.
    pub(crate) fn example(
        mut self,
        preferred: impl Fn(usize) -> Value,
    ) -> Result<Option<Vec<(usize, Value)>>, Exhausted> {
        if !self.solve(&[])? {
            return Ok(None);
        }
        let (mut found, mut settled) = (self.values(), Vec::new());
        for (index, (signal, bits)) in self.signals.clone().into_iter().enumerate() {
            for (place, &bit) in bits.iter().enumerate().rev() {
                // Once the value is above or below the preferred one, the lower bits lean back to it.
                let [ours, wanted] =
                    [found[index].1, preferred(signal)].map(|it| u64::from(it) >> place);
                let wants_one =
                    if ours >> 1 == wanted >> 1 { wanted & 1 == 1 } else { ours < wanted };
                settled.push(bit ^ !wants_one);
                if (ours & 1 == 1) != wants_one {
                    match self.solve(&settled) {
                        Ok(true) => found = self.values(),
                        Ok(false) => settled.last_mut().into_iter().for_each(|it| *it = !*it),
                        Err(_) => return Ok(Some(found)),
                    }
                }
            }
        }
        Ok(Some(found))
    }

    fn values(&self) -> Vec<(usize, Value)> {
        let is_set = |&bit: &Lit| Value::from(self.sat.value_lit(bit) == lbool::TRUE);
        let value =
            |bits: &Vec<Lit>| bits.iter().rev().fold(0, |high, bit| high << 1 | is_set(bit));
        self.signals.iter().map(|(&signal, bits)| (signal, value(bits))).collect()
    }
}

#[cfg(test)]
mod tests;
