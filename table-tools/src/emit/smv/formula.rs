//! Formulas in NuSMV's syntax.

use super::names::{among, identifier, joined, numbered, one_of, truth};
use super::table::{state_name, variable_name};
use super::{SmvModel, instance};
use crate::model::{Domain, StateId, Value, ValueSet};
use crate::verify::{Formula, Probe, Proposition};

impl SmvModel<'_> {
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
            Probe::Variable(part, at) => {
                inside(part, &variable_name(&self.system.parts[part].automaton, at))
            }
            Probe::Overflow(part, at) => inside(part, &format!("overflow{}", at + 1)),
            Probe::Monitor(monitor) => format!("history{}", monitor + 1),
            Probe::State(part) => inside(part, "state"),
            Probe::Moved(part) => inside(part, "moved"),
            Probe::Forbidden(part) => inside(part, "forbidden"),
            Probe::Timer(..) | Probe::Restarted(..) => unreachable!("no sentence names a timer"),
        }
    }

    /// A probe as arithmetic reads it, and its values.
    pub(super) fn operand(&self, probe: Probe) -> (String, Domain) {
        let name = self.variable(probe);
        if let Probe::State(part) = probe {
            let table = &self.system.parts[part].automaton;
            let number = numbered(&name, table.state_ids().map(|id| state_name(table, id)));
            return (number, Domain::integers(0, probe.last(self.system).into()));
        }
        (name, probe.signal(self.system).map_or(Domain::Bit, |it| it.domain.clone()))
    }

    /// With `on_step`, `Next` is the next state of one step rather than CTL's operator.
    pub(super) fn formula(&self, formula: &Formula, on_step: bool) -> String {
        let inner = |formula: &Formula| self.formula(formula, on_step);
        match formula {
            Formula::Constant(constant) => truth(*constant).to_owned(),
            Formula::Atom(Proposition::Among(probe, values)) => self.among(*probe, values),
            Formula::Atom(Proposition::Holds(predicate)) => {
                super::arithmetic::holds(predicate, |probe| self.operand(probe))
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
}
