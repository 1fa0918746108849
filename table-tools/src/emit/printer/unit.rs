//! A system's tables, each with its registers, under names and types that a whole file shares.

use std::borrow::Cow;
use std::rc::Rc;

use super::types::Enumeration;
use super::{Namespace, Type};
use crate::analyze::Automaton;
use crate::model::{
    Assigned, Command, Domain, Expr, Kind, Program, Register, Signal, Storage, Timing, Value,
};
use crate::read::Sources;
use crate::system::{Probe, System};

/// What every target declares of a system.
pub(crate) struct Model<'a> {
    pub(crate) system: &'a System,
    pub(crate) sources: &'a Sources,
    /// That of the only unit, for a table by itself.
    pub(crate) name: String,
    /// The names of the file. An inner scope starts from a copy, so that it hides none of them.
    pub(crate) names: Namespace,
    /// With the domain that each stands for; a table's states have a type to themselves.
    pub(crate) enumerations: Vec<(Option<&'a Domain>, Rc<Enumeration>)>,
    pub(crate) units: Vec<Unit<'a>>,
    /// For each part, an index into `units`.
    pub(crate) unit_of: Vec<usize>,
}

/// A table, which several instances may share.
pub(crate) struct Unit<'a> {
    pub(crate) name: String,
    pub(crate) table: &'a Automaton,
    pub(crate) program: Program<'a>,
    /// The state comes first.
    pub(crate) slots: Vec<Slot<'a>>,
}

/// A register to declare. A held output is there as its variable.
pub(crate) struct Slot<'a> {
    pub(crate) register: Register,
    /// What to make its identifier of.
    pub(crate) label: String,
    pub(crate) ty: Type,
    pub(crate) signal: Option<&'a Signal>,
    /// Rules read it. These slots are in the order of the word, in which they follow the inputs.
    pub(crate) is_read: bool,
    pub(crate) start: Value,
    /// What it gets from a rule that does not change it. Every rule names the state.
    pub(crate) usual: Assigned<'a>,
}

impl<'a> Model<'a> {
    /// The names of the model and its units start with `prefix`.
    pub(crate) fn new(
        system: &'a System,
        sources: &'a Sources,
        mut names: Namespace,
        prefix: &str,
    ) -> Self {
        let name = names.add(&format!("{prefix}{}", system.name));
        let (enumerations, units) = Default::default();
        let (firsts, unit_of) = system.tables();
        let mut model = Self { system, sources, name, names, enumerations, units, unit_of };
        model.units = firsts.iter().map(|part| model.lower(&part.automaton, prefix)).collect();
        for signal in system.inputs.iter().chain(system.monitors.iter().map(|it| &it.signal)) {
            model.declare(&system.name, signal);
        }
        model
    }

    fn declare(&mut self, owner: &str, Signal { name, domain, .. }: &'a Signal) {
        if Type::plain(domain).is_none() && self.enumerations.iter().all(|it| it.0 != Some(domain))
        {
            let values = (0..=domain.last()).map(|value| domain.text(value));
            let ty = Type::enumeration(&mut self.names, &format!("{owner} {name}"), values);
            self.enumerations.push((Some(domain), ty));
        }
    }

    fn lower(&mut self, table: &'a Automaton, prefix: &str) -> Unit<'a> {
        let is_alone = self.system.single().is_some();
        let name = if is_alone {
            self.name.clone()
        } else {
            self.names.add(&format!("{prefix}{}", table.name))
        };
        let states = table.states.iter().map(|state| state.name.clone());
        let states = Type::enumeration(&mut self.names, &format!("{} state", table.name), states);
        self.enumerations.push((None, states.clone()));
        for signal in table.alphabet.iter().chain(table.outputs.iter().map(|it| &it.signal)) {
            self.declare(&table.name, signal);
        }
        let program = Program::of(table);
        let flag = |register, label: &str| Slot {
            register,
            label: label.to_owned(),
            ty: Type::Bit,
            signal: None,
            is_read: false,
            start: program.start(register, table.initial),
            usual: Assigned::Constant(0),
        };
        let of_signal = |register, label: &str, signal: &'a Signal| Slot {
            ty: self.type_of(&signal.domain),
            signal: Some(signal),
            usual: Assigned::Constant(signal.default()),
            ..flag(register, label)
        };
        let read = |register, label: &str, at: usize, usual: &Expr<usize>| Slot {
            is_read: true,
            usual: Assigned::Computed(Cow::Owned(usual.clone())),
            ..of_signal(register, label, &table.alphabet[at])
        };
        let mut slots =
            vec![Slot { ty: Type::Enumeration(states), ..flag(Register::State, "state") }];
        for (at, output) in table.outputs.iter().enumerate() {
            if !matches!(output.timing, Timing::Held(_)) {
                slots.push(of_signal(Register::Output(at), &output.signal.name, &output.signal));
            }
        }
        for (at, storage) in table.variables.iter().enumerate() {
            let (label, usual) = match storage {
                Storage::History(next) => ("history", next),
                _ => (&*table.variable(at).name, &Expr::Variable(program.variable(at))),
            };
            slots.push(read(Register::Variable(at), label, table.variable_signal(at), usual));
        }
        for at in 0..table.timers.len() {
            slots.push(read(
                Register::Timer(at),
                "timer",
                table.timer_signal(at),
                program.count(at),
            ));
        }
        let mut at_risk: Vec<usize> = program.at_risk().into_iter().map(|it| it.0).collect();
        at_risk.dedup();
        let at_start = program.variables_at(table.initial).1;
        slots.extend(at_risk.into_iter().map(|at| Slot {
            start: at_start.iter().any(|it| it.variable == at).into(),
            ..flag(Register::Overflow(at), &format!("{} overflow", table.variable(at).name))
        }));
        if program.all_rules().any(|rule| rule.source.kind == Kind::Forbidden) {
            slots.push(flag(Register::Forbidden, "forbidden"));
        }

        Unit { name, table, program, slots }
    }

    /// The type of any signal of the system.
    pub(crate) fn type_of(&self, domain: &Domain) -> Type {
        let named = || self.enumerations.iter().find(|it| it.0 == Some(domain));
        let named = || named().map(|it| Type::Enumeration(it.1.clone()));
        Type::plain(domain).or_else(named).unwrap_or(Type::Integer(0, domain.last().into()))
    }

    pub(crate) fn unit(&self, part: usize) -> &Unit<'a> {
        &self.units[self.unit_of[part]]
    }

    /// The number that a part's input reads, given what drives it.
    pub(crate) fn fed(&self, part: usize, input: usize) -> Expr<Probe> {
        let part = &self.system.parts[part];
        let source = Probe::of(part.feeds[input].source, self.system).variable(self.system);
        part.feeds[input].conversion.number(source, part.automaton.alphabet[input].domain.low())
    }
}

impl Unit<'_> {
    /// The next state, and what else a rule gives other than the usual, by index into `slots`.
    pub(crate) fn changes(&self, rule: &Command) -> Vec<(usize, Expr<usize>)> {
        let change = |(at, slot): (usize, &Slot)| {
            let assigned = rule.assigned(slot.register);
            (at == 0 || assigned != slot.usual).then(|| (at, slot.ty.number(&assigned)))
        };
        self.slots.iter().enumerate().filter_map(change).collect()
    }
}

impl Slot<'_> {
    pub(crate) fn about(&self) -> String {
        self.signal.map_or_else(|| self.label.clone(), about)
    }
}

/// A signal's name, range and note, for the comment beside its declaration.
pub(crate) fn about(Signal { name, domain, note, .. }: &Signal) -> String {
    let range = match domain {
        Domain::Range { notation, .. } if notation.decimals > 0 => {
            format!(", {} in steps of {}", domain.range_text(), notation.text(1))
        }
        Domain::Range { .. } => format!(", {}", domain.range_text()),
        _ => String::new(),
    };
    note.iter().fold(format!("{name}{range}"), |text, note| format!("{text}: {note}"))
}

/// The probe that shows a register of this part.
pub(crate) fn probe(register: Register, part: usize) -> Probe {
    match register {
        Register::State => Probe::State(part),
        Register::Output(output) => Probe::Output(part, output),
        Register::Variable(variable) => Probe::Variable(part, variable),
        Register::Overflow(variable) => Probe::Overflow(part, variable),
        Register::Timer(timer) => Probe::Timer(part, timer),
        Register::Moved => Probe::Moved(part),
        Register::Forbidden => Probe::Forbidden(part),
    }
}
