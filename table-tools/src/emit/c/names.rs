//! The identifier and the type of all that a machine has.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::field::{Enumeration, Field, Type};
use super::helpers;
use super::scope::{self, Scope};
use crate::emit::printer::spelt;
use crate::model::{Domain, Expr, Kind, Program, Signal, StateTable, Storage, Timer, Value};
use crate::system::{Source, System};

/// What follows the prefix in the names that every table has, and in those of the whole machine.
const OF_EACH_TABLE: [&str; 6] = ["machine", "input", "output", "state", "step", "state_name"];
const OF_THE_WHOLE: [&str; 5] = ["init", "try_step", "get_state", "is_valid", "suite"];
const MACROS: [&str; 3] = ["FINGERPRINT", "DEFAULT_INPUT", "TABLE_H"];

/// One table, shared by the instances that are the same.
pub(super) struct TableNames<'a> {
    pub(super) table: &'a StateTable,
    pub(super) prefix: String,
    pub(super) state: Field,
    pub(super) inputs: Vec<Field>,
    pub(super) outputs: Vec<Field>,
    pub(super) variables: Vec<Field>,
    pub(super) timers: Vec<Field>,
    /// A rule is forbidden, or an assignment may leave its range.
    pub(super) can_refuse: bool,
}

/// A system, or a table by itself, whose names are then the machine's.
pub(super) struct Names<'a> {
    pub(super) system: &'a System,
    pub(super) prefix: String,
    pub(super) scope: Scope,
    pub(super) enums: Vec<Rc<Enumeration>>,
    pub(super) tables: Vec<TableNames<'a>>,
    /// For each part, an index into `tables`.
    pub(super) table_of: Vec<usize>,
    /// For each part, its member of the machine. A table by itself has none.
    pub(super) instances: Vec<String>,
    pub(super) inputs: Vec<Field>,
    /// For each part, its share of the machine's outputs.
    pub(super) outputs: Vec<Vec<Field>>,
    /// The machine's member for `delays`.
    pub(super) delayed: String,
    /// Each part and output that is read a step later, and where its value waits.
    pub(super) delays: Vec<((usize, usize), Field)>,
}

impl<'a> Names<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let mut names = Self {
            system,
            prefix: scope::prefix(&system.name),
            scope: Scope::default(),
            enums: Vec::new(),
            tables: Vec::new(),
            table_of: Vec::new(),
            instances: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            delayed: String::new(),
            delays: Vec::new(),
        };
        let prefix = names.prefix.clone();
        let fixed = OF_EACH_TABLE.into_iter().chain(OF_THE_WHOLE).map(str::to_owned);
        for name in fixed.chain(helpers::names()) {
            names.scope.global(&format!("{prefix}_{name}"));
        }
        for name in MACROS {
            names.scope.global(&format!("{}_{name}", prefix.to_uppercase()));
        }
        if let Some(table) = system.single() {
            let table = names.table(table, prefix);
            (names.inputs, names.outputs) = (table.inputs.clone(), vec![table.outputs.clone()]);
            (names.tables, names.table_of) = (vec![table], vec![0]);
        } else {
            names.add_tables();
            names.add_wiring();
        }
        names
    }

    pub(super) fn part(&self, part: usize) -> &TableNames<'a> {
        &self.tables[self.table_of[part]]
    }

    /// The way from the machine to a part's members: `a.`, or nothing for a table by itself.
    pub(super) fn way_to(&self, part: usize) -> String {
        self.instances.get(part).map(|it| format!("{it}.")).unwrap_or_default()
    }

    /// All that the machine keeps from step to step, each with its value at the start.
    pub(super) fn registers(&self) -> Vec<(Field, Value)> {
        let start = self.system.start().parts;
        let mut registers = Vec::new();
        for (part, moment) in start.iter().enumerate() {
            let (table, way) = (self.part(part), self.way_to(part));
            registers.push((table.state.of(&way), moment.state.index() as Value));
            let values = moment.variables.iter().chain(&moment.timers).copied();
            registers.extend(table.memory().map(|it| it.of(&way)).zip(values));
        }
        registers.extend(self.delays.iter().map(|&((part, output), ref field)| {
            (field.of(&format!("{}.", self.delayed)), start[part].outputs[output])
        }));
        registers
    }

    /// The inputs and the registers as `in` and `m` reach them, where they can be out of range.
    pub(super) fn checked(&self, input: &str, machine: &str) -> Vec<Field> {
        let inputs = self.inputs.iter().filter(|it| it.ty != Type::Bool).map(|it| it.of(input));
        inputs.chain(self.registers().iter().map(|(it, _)| it.of(machine))).collect()
    }

    fn add_tables(&mut self) {
        let firsts;
        (firsts, self.table_of) = self.system.tables();
        // The fixed names of all tables come before any that a signal could take.
        let mut prefixes = Vec::new();
        for (at, part) in firsts.iter().enumerate() {
            let name = &part.automaton.name;
            let is_repeated = firsts[..at].iter().any(|it| it.automaton.name == *name);
            let name = if is_repeated { format!("{name} {}", part.name) } else { name.clone() };
            let wanted = format!("{}_{}", self.prefix, spelt([&*name]).concat());
            prefixes.push(self.scope.family(&wanted, &OF_EACH_TABLE));
        }
        for (part, prefix) in firsts.into_iter().zip(prefixes) {
            let table = self.table(&part.automaton, prefix);
            self.tables.push(table);
        }
    }

    fn add_wiring(&mut self) {
        let (system, prefix) = (self.system, self.prefix.clone());
        let mut members = BTreeSet::new();
        for name in spelt(system.parts.iter().map(|part| &*part.name)) {
            self.instances.push(self.scope.member(&name, &mut members));
        }
        self.delayed = self.scope.member("delayed", &mut members);

        // An input that is just one instance's has that table's type.
        let inputs = system.inputs.iter().enumerate().map(|(input, signal)| {
            let same = system.parts.iter().enumerate().find_map(|(at, part)| {
                part.feeds.iter().zip(&self.part(at).inputs).find(|(feed, field)| {
                    feed.source == Source::Input(input)
                        && part.qualified(&field.signal.name) == signal.name
                })
            });
            (signal.clone(), same.map(|(_, field)| field.ty.clone()))
        });
        self.inputs = self.fields(&prefix, inputs.collect());

        let output = |names: &Self, (part, output): (usize, usize)| {
            let Field { signal, ty, .. } = names.part(part).outputs[output].clone();
            (Signal { name: system.parts[part].qualified(&signal.name), ..signal }, Some(ty))
        };
        let counts = || system.parts.iter().map(|part| part.automaton.outputs.len());
        let all =
            counts().enumerate().flat_map(|(part, count)| (0..count).map(move |it| (part, it)));
        let mut outputs =
            self.fields(&prefix, all.map(|it| output(self, it)).collect()).into_iter();
        self.outputs = counts().map(|count| outputs.by_ref().take(count).collect()).collect();

        let feeds = system.parts.iter().flat_map(|part| &part.feeds);
        let sources = BTreeSet::from_iter(feeds.filter_map(|feed| match feed.source {
            Source::Output { part, output, delayed: true } => Some((part, output)),
            _ => None,
        }));
        let fields = self.fields(&prefix, sources.iter().map(|&it| output(self, it)).collect());
        self.delays = sources.into_iter().zip(fields).collect();
    }

    fn table(&mut self, table: &'a StateTable, prefix: String) -> TableNames<'a> {
        let states = Vec::from_iter(table.states.iter().map(|state| state.name.clone()));
        let state = Field {
            ty: Type::Enum(self.enumeration(format!("{prefix}_state"), &states)),
            signal: Signal::new("state", Domain::Names(states)),
            path: "state".to_owned(),
        };
        let own = |signal: &Signal| (signal.clone(), None);
        let inputs = self.fields(&prefix, table.inputs().iter().map(own).collect());
        let outputs =
            self.fields(&prefix, table.outputs.iter().map(|it| own(&it.signal)).collect());

        // A held output has the output's type, and `previous(x)` that of `x`.
        let mut variables: Vec<(Signal, Option<Type>)> = Vec::new();
        for (variable, storage) in table.variables.iter().enumerate() {
            let signal = table.variable(variable);
            let shared = match storage {
                Storage::Held(output) => Some(outputs[*output].ty.clone()),
                Storage::History(Expr::Variable(source)) => match inputs.get(source.signal) {
                    Some(input) => Some(input.ty.clone()),
                    None => variables.get(source.signal - inputs.len()).and_then(|it| it.1.clone()),
                },
                _ => None,
            };
            let ty = shared.unwrap_or_else(|| self.type_of(&prefix, signal));
            variables.push((signal.clone(), Some(ty)));
        }
        let timers = table.timers.iter().enumerate().map(|(at, timer)| {
            let name = match timer {
                Timer::State => "state",
                Timer::Parent(parent) => &table.parents[parent.index()].name,
            };
            (Signal::new(name, table.alphabet[table.timer_signal(at)].domain.clone()), None)
        });
        let program = Program::of(table);
        let can_refuse = program.all_rules().any(|rule| rule.source.kind == Kind::Forbidden)
            || !program.at_risk().is_empty();
        let (variables, timers) =
            (self.fields(&prefix, variables), self.fields(&prefix, timers.collect()));
        TableNames { table, prefix, state, inputs, outputs, variables, timers, can_refuse }
    }

    /// The members of one struct. A signal that brings no type gets its own.
    fn fields(&mut self, prefix: &str, signals: Vec<(Signal, Option<Type>)>) -> Vec<Field> {
        let mut members = BTreeSet::new();
        let names = spelt(signals.iter().map(|(signal, _)| &*signal.name));
        let paths = Vec::from_iter(names.iter().map(|it| self.scope.member(it, &mut members)));
        let field = |((signal, ty), path): ((Signal, Option<Type>), String)| {
            let mut ty = ty.unwrap_or_else(|| self.type_of(prefix, &signal));
            if let Type::List { count, .. } = &mut ty {
                let wanted = format!("{}_count", path.trim_end_matches('_'));
                count.path = self.scope.member(&wanted, &mut members);
            }
            Field { signal, path, ty }
        };
        signals.into_iter().zip(paths).map(field).collect()
    }

    fn type_of(&mut self, prefix: &str, signal: &Signal) -> Type {
        let mut enumeration = |values: &[String]| {
            let name = self.scope.global(&format!("{prefix}_{}", spelt([&*signal.name]).concat()));
            self.enumeration(name, values)
        };
        match &signal.domain {
            Domain::Bit => Type::Bool,
            Domain::Range { .. } | Domain::Timer { .. } => Type::integer(&signal.domain),
            Domain::Names(names) => Type::Enum(enumeration(names)),
            // C has no empty enum and no empty array.
            Domain::Actions { names, lists } => {
                let of = if names.is_empty() {
                    enumeration(&["none".into()])
                } else {
                    enumeration(names)
                };
                let length = lists.iter().map(Vec::len).max().unwrap_or(0);
                let signal =
                    Signal::new("how many of them occur", Domain::integers(0, length as i64));
                let count =
                    Field { ty: Type::integer(&signal.domain), signal, path: String::new() };
                Type::List { of, length: length.max(1), count: count.into() }
            }
        }
    }

    fn enumeration(&mut self, name: String, values: &[String]) -> Rc<Enumeration> {
        let constants = spelt(values.iter().map(String::as_str)).into_iter().map(|value| {
            self.scope.global(&format!("{}_{value}", name.trim_end_matches('_')).to_uppercase())
        });
        let constants = constants.zip(values.iter().cloned()).collect();
        let enumeration = Rc::new(Enumeration { name, constants });
        self.enums.push(enumeration.clone());
        enumeration
    }
}

impl TableNames<'_> {
    /// The variables and then the timers, as members of the machine.
    pub(super) fn memory(&self) -> impl Iterator<Item = Field> {
        let variables = self.variables.iter().map(|it| it.of("variables."));
        variables.chain(self.timers.iter().map(|it| it.of("timers.")))
    }
}
