//! Conditions as decision diagrams. Predicates stay small because `plan` interleaves the bits of the
//! numbers that one predicate reads; a product of two wide numbers does not, and meets the limit.

use super::layout::{Encoding, Tense, width};
use crate::model::{Circuit, Comparison, Expr, Predicate, Variable};
use crate::verify::Probe;
use crate::verify::bdd::Set;
use crate::verify::formula::{Formula, Proposition};
use crate::verify::meter::{Limited, Stop};

/// A number in a step, read from the moments before and after it.
pub(super) type Number = Expr<(Probe, Tense)>;

impl Encoding<'_> {
    /// The moments at which a condition holds. `Next` inside it speaks of the next moment.
    pub(in crate::verify) fn condition(&self, formula: &Formula, tense: Tense) -> Limited<Set> {
        let each = |operands: &[Formula]| -> Limited<Vec<Set>> {
            operands.iter().map(|operand| self.condition(operand, tense)).collect()
        };
        match formula {
            Formula::Constant(truth) => Ok(self.space.constant(*truth)),
            Formula::Atom(Proposition::Among(probe, values)) => self.among(*probe, tense, values),
            Formula::Atom(Proposition::Holds(predicate)) => {
                self.holds(&predicate.substituted(&|it| self.number(it.signal, tense)))
            }
            Formula::Written(_, meaning) => self.condition(meaning, tense),
            Formula::Not(operand) => Ok(self.condition(operand, tense)?.not()),
            Formula::And(operands) => self.space.all_of(each(operands)?),
            Formula::Or(operands) => self.space.any_of(each(operands)?),
            Formula::Implies(premise, then) => {
                self.condition(premise, tense)?.not().or(&self.condition(then, tense)?)
            }
            Formula::Next(_, operand) if tense == Tense::Now => {
                self.condition(operand, Tense::Next)
            }
            _ => Err(Stop::Mismatch),
        }
    }

    pub(super) fn number(&self, probe: Probe, tense: Tense) -> Number {
        let Variable { low, last, .. } = probe.variable(self.system);
        Expr::Variable(Variable { signal: (probe, tense), low, last })
    }

    pub(super) fn holds(&self, predicate: &Predicate<(Probe, Tense)>) -> Limited<Set> {
        Circuit::holds(&mut { self }, predicate)
    }

    /// The steps after which a probe has this number.
    pub(super) fn becomes(&self, probe: Probe, right: Number) -> Limited<Set> {
        let left = self.number(probe, Tense::Next);
        self.holds(&Predicate {
            left,
            comparison: Comparison::Equal,
            right,
            texts: Default::default(),
        })
    }
}

impl Circuit for &Encoding<'_> {
    type Signal = (Probe, Tense);
    type Bit = Set;
    type Stop = Stop;

    fn constant(&self, truth: bool) -> Set {
        self.space.constant(truth)
    }

    fn not(&self, bit: &Set) -> Set {
        bit.not()
    }

    fn choose(&mut self, test: &Set, then: &Set, otherwise: &Set) -> Limited<Set> {
        test.choose(then, otherwise)
    }

    fn value(&mut self, variable: &Variable<(Probe, Tense)>) -> Limited<Vec<Set>> {
        let (probe, tense) = variable.signal;
        // A Moore output has no variable of its own: the state gives it one of a few values.
        let Some(given) = probe.given_values(self.system).filter(|_| probe.is_moore(self.system))
        else {
            return Ok(self
                .levels(probe, tense)
                .map(|level| self.space.cube(vec![(level, true)]))
                .collect());
        };
        let bit = |place: u32| {
            let having = given.iter().filter(|&value| value >> place & 1 == 1);
            self.among(probe, tense, &having.map(|&value| (value, value)).collect())
        };
        (0..width(variable.last)).map(bit).collect()
    }
}
