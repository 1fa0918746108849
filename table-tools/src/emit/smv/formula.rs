//! Formulas in NuSMV's syntax.

use super::names::{among, identifier, is_word, joined, literal, one_of, truth, width};
use super::table::state_name;
use super::{Model, instance};
use crate::model::{Domain, StateId, Value, ValueSet};
use crate::verify::{Atom, Formula, Probe};

/// Room for the difference of any two values, and any bound on it.
const SIGNED_BITS: u32 = 36;

impl Model<'_> {
    /// A probe's name in the main module.
    pub(super) fn variable(&self, probe: Probe) -> String {
        let inside =
            |part: usize, name: &str| format!("{}.{name}", instance(&self.system.parts[part]));
        let signal = probe.signal(self.system).map_or("", |signal| &signal.name);
        match probe {
            Probe::Started => "started".to_owned(),
            Probe::Input(_) => identifier("i", signal),
            Probe::Fed(part, _) => identifier("i", &self.system.parts[part].qualified(signal)),
            Probe::Output(part, _) => inside(part, &identifier("o", signal)),
            Probe::State(part) => inside(part, "state"),
            Probe::Moved(part) => inside(part, "moved"),
            Probe::Forbidden(part) => inside(part, "forbidden"),
            Probe::Timer(..) | Probe::Restarted(..) => unreachable!("no sentence names a timer"),
        }
    }

    /// With `on_step`, `Next` is the next state of one step rather than CTL's operator.
    pub(super) fn formula(&self, formula: &Formula, on_step: bool) -> String {
        let inner = |formula: &Formula| self.formula(formula, on_step);
        match formula {
            Formula::Constant(constant) => truth(*constant).to_owned(),
            Formula::Atom(Atom::Among(probe, values)) => self.among(*probe, values),
            &Formula::Atom(Atom::Difference { left, right, most }) => {
                self.difference(left, right, most)
            }
            Formula::Written(_, meaning) => inner(meaning),
            Formula::Not(operand) => format!("!{}", inner(operand)),
            Formula::And(operands) => joined(operands.iter().map(inner).collect(), "&"),
            Formula::Or(operands) => joined(operands.iter().map(inner).collect(), "|"),
            Formula::Implies(premise, then) => format!("({} -> {})", inner(premise), inner(then)),
            Formula::Next(_, operand) if on_step => format!("next({})", inner(operand)),
            Formula::Next(runs, operand) => format!("({runs}X {})", inner(operand)),
            Formula::Finally(runs, operand) => format!("({runs}F {})", inner(operand)),
            Formula::Globally(runs, operand) => format!("({runs}G {})", inner(operand)),
            Formula::Until(runs, meanwhile, goal) => {
                format!("{runs} [ {} U {} ]", inner(meanwhile), inner(goal))
            }
            Formula::Within(steps, operand) => format!("(ABF 0..{steps} {})", inner(operand)),
        }
    }

    fn among(&self, probe: Probe, values: &ValueSet) -> String {
        let variable = self.variable(probe);
        if let Probe::State(part) = probe {
            let name = |state: Value| {
                state_name(&self.system.parts[part].automaton, StateId::new(state as usize))
            };
            return one_of(&variable, values.iter().map(name).collect());
        }
        among(
            &variable,
            probe.signal(self.system).map_or(&Domain::Bit, |signal| &signal.domain),
            values,
        )
    }

    fn difference(&self, left: usize, right: usize, most: i64) -> String {
        let side =
            |input: usize| (self.variable(Probe::Input(input)), &self.system.inputs[input].domain);
        let ((a, a_domain), (b, b_domain)) = (side(left), side(right));
        if is_word(a_domain) && is_word(b_domain) {
            let wide = |name: &str, domain| {
                format!("signed(extend({name}, {}))", SIGNED_BITS - width(domain))
            };
            let bound = format!(
                "{}0sd{SIGNED_BITS}_{}",
                if most < 0 { "-" } else { "" },
                most.unsigned_abs()
            );
            return format!("({} - {} <= {bound})", wide(&a, a_domain), wide(&b, b_domain));
        }
        // One side has few values: a case for each.
        let within = |low: i64, high: i64, domain: &Domain| match (
            Value::try_from(low.max(0)),
            Value::try_from(high.min(domain.last().into())),
        ) {
            (Ok(low), Ok(high)) => ValueSet::between(low, high),
            _ => ValueSet::default(),
        };
        let case = |value: Value| {
            let (few, domain, other) = if is_word(a_domain) {
                (&b, b_domain, among(&a, a_domain, &within(0, i64::from(value) + most, a_domain)))
            } else {
                (
                    &a,
                    a_domain,
                    among(&b, b_domain, &within(i64::from(value) - most, i64::MAX, b_domain)),
                )
            };
            format!("({few} = {} & {other})", literal(domain, value))
        };
        joined(
            (0..=if is_word(a_domain) { b_domain } else { a_domain }.last()).map(case).collect(),
            "|",
        )
    }
}
