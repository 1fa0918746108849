//! What the models for provers share: a name for all that a moment holds, and conditions on it.

use std::collections::BTreeMap;

use super::{Dialect, Level, Model, Namespace, Operand, Printer, Text, Type, about, origin, probe};
use crate::model::{Operator, Value};
use crate::read::{Parameter, Requirement};
use crate::system::{Probe, Source};
use crate::verify::observer::{Counter, Watch};
use crate::verify::{Formula, Proposition};

/// One value of a moment.
pub(crate) struct Field {
    pub(crate) operand: Operand,
    pub(crate) start: Value,
    pub(crate) note: String,
}

/// Each value of a moment, by the probe that shows it.
pub(crate) struct Fields(pub(crate) BTreeMap<Probe, Field>);

impl Fields {
    /// An input of a part has a field of its own unless it is just an input of the system.
    pub(crate) fn new(model: &Model, names: &mut Namespace) -> Self {
        let (system, start) = (model.system, model.system.start());
        let mut fields = BTreeMap::new();
        let mut add = |probe: Probe, label: &str, ty: Type, note: String| {
            let operand = Operand { name: names.add(label), ty };
            fields.insert(probe, Field { operand, start: probe.read(system, &start), note });
        };
        for (at, signal) in system.inputs.iter().enumerate() {
            add(Probe::Input(at), &signal.name, model.type_of(&signal.domain), about(signal));
        }
        for (at, part) in system.parts.iter().enumerate() {
            for slot in &model.unit(at).slots {
                let [label, note] = [&slot.label, &slot.about()].map(|it| part.qualified(it));
                add(probe(slot.register, at), &label, slot.ty.clone(), note);
            }
            for (input, signal) in part.automaton.inputs().iter().enumerate() {
                let source = part.feeds[input].source;
                if !matches!(source, Source::Input(it) if system.inputs[it].domain == signal.domain)
                {
                    let [label, note] = [&signal.name, &about(signal)].map(|it| part.qualified(it));
                    add(Probe::Fed(at, input), &label, model.type_of(&signal.domain), note);
                }
            }
        }
        for (at, signal) in system.monitors.iter().map(|it| &it.signal).enumerate() {
            add(Probe::Monitor(at), "history", model.type_of(&signal.domain), about(signal));
        }
        add(Probe::Started, "started", Type::Bit, "false before the first step".to_owned());
        Self(fields)
    }

    /// A flag that no rule can set has no field, and is false.
    pub(crate) fn operand(&self, probe: Probe) -> Operand {
        let never = || Operand { name: "false".to_owned(), ty: Type::Bit };
        self.0.get(&probe).map_or_else(never, |field| field.operand.clone())
    }

    /// What a part reads at one of its inputs.
    pub(crate) fn input(&self, model: &Model, part: usize, input: usize) -> Operand {
        let (own, feed) = (Probe::Fed(part, input), &model.system.parts[part].feeds[input]);
        let has_own = self.0.contains_key(&own);
        self.operand(if has_own { own } else { Probe::of(feed.source, model.system) })
    }
}

/// The lines of the comment at the top of a model.
pub(crate) fn heading(
    model: &Model,
    parameters: &[Parameter],
    left_out: &[&Requirement],
) -> Vec<String> {
    let parameters = parameters.iter().map(|it| format!("Parameter {} = {}", it.name, it.value()));
    let left_out = left_out.iter().map(|row| format!("Left out: {}", sentence(row)));
    [origin(model.sources)].into_iter().chain(parameters).chain(left_out).collect()
}

pub(crate) fn sentence(row: &Requirement) -> String {
    format!("{}: {}", row.id, row.text)
}

impl Printer<'_, Probe> {
    /// A formula whose only word of time is `next`, under which `later` prints.
    pub(crate) fn condition(&self, formula: &Formula, later: &Self) -> Text {
        let spelling = self.dialect.spelling();
        let inner = |formula: &Formula| self.condition(formula, later);
        match formula {
            &Formula::Constant(truth) => Text::atom(spelling.truths[usize::from(truth)]),
            Formula::Atom(Proposition::Among(probe, values)) => {
                spelling.among(&(self.operand)(*probe), values)
            }
            Formula::Atom(Proposition::Holds(it)) => {
                self.truth(&it.left.clone().then(Operator::Test(it.comparison), it.right.clone()))
            }
            Formula::Written(_, meaning) => inner(meaning),
            Formula::Not(operand) => spelling.not(&inner(operand)),
            Formula::And(operands) => spelling.all(operands.iter().map(inner)),
            Formula::Or(operands) => spelling.any(operands.iter().map(inner)),
            Formula::Implies(premise, then) => {
                spelling.any([spelling.not(&inner(premise)), inner(then)])
            }
            Formula::Next(_, operand) => later.condition(operand, later),
            _ => unreachable!("observers and assumptions have no other word of time"),
        }
    }

    /// `counters` names those of the observer.
    pub(crate) fn watch(&self, watch: &Watch, counters: &[String]) -> Text {
        let spelling = self.dialect.spelling();
        let inner = |watch| self.watch(watch, counters);
        match watch {
            Watch::Condition(formula) => self.condition(formula, self),
            Watch::AtLeast(at, least) => {
                Text(format!("{} >= {least}", counters[*at]), Level::Comparison)
            }
            Watch::All(operands) => spelling.all(operands.iter().map(inner)),
            Watch::Any(operands) => spelling.any(operands.iter().map(inner)),
        }
    }

    /// The value that the counter of this name has at the next moment.
    pub(crate) fn count(&self, counter: &Counter, name: &str, counters: &[String]) -> String {
        let (dialect, last): (&dyn Dialect, i128) = (self.dialect, counter.last.into());
        let more = Text(format!("{name} + 1"), Level::Arithmetic);
        let operands = [(more, (1, last + 1)), (Text::number(last), (last, last))];
        let more = match last {
            1 => Text::number(1),
            _ => dialect.operation(Operator::Min, operands, last + 1),
        };
        dialect.when(self.watch(&counter.during, counters), more, last + 1).0
    }
}
