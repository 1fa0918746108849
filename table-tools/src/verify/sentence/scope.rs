//! The names that a sentence can use.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::model::name::Names;
use crate::model::{Domain, Duration, Signal, StateTable, Timing, Value, ValueSet};
use crate::read::{Parameter, Quantity, Term};
use crate::system::{Monitor, Source, System};
use crate::verify::Probe;

/// What a name stands for.
#[derive(Debug, Clone, Copy)]
pub(super) enum Named<'a> {
    Signal(Probe, &'a Signal),
    /// The state of this part.
    State(usize),
    Started,
    Parameter(Quantity),
    Term(&'a Term),
}

/// The signals, states and parameters of one table or system.
#[derive(Debug)]
pub(crate) struct Scope<'a> {
    pub(super) names: Names,
    pub(super) meanings: Vec<Named<'a>>,
    /// For each part.
    pub(super) states: Vec<StateNames>,
    pub(super) cycle: Option<Duration>,
    /// `None` for a table with faults, whose sentences are only checked for their own.
    system: Option<&'a System>,
    pub(super) tables: Vec<&'a StateTable>,
    pub(super) parameters: &'a [Parameter],
    /// What the sentences so far need to know of earlier moments.
    pub(super) monitors: RefCell<Vec<Monitor>>,
}

/// The names of a part's states, of their parents and of states merged into them.
#[derive(Debug)]
pub(super) struct StateNames {
    /// The states that it can be in, by their own names.
    pub(super) domain: Domain,
    pub(super) names: Names,
    members: Vec<Vec<Value>>,
}

impl<'a> Scope<'a> {
    /// `written` is the system before any minimizing, which may join or drop states.
    pub(crate) fn new(
        built: &'a System,
        written: &System,
        parameters: &'a [Parameter],
        terms: &'a [Term],
    ) -> Self {
        let mut scope = Self::empty(Some(built), built.cycle);
        scope.add_inputs(&built.inputs);
        for (index, (part, written)) in built.parts.iter().zip(&written.parts).enumerate() {
            for (input, (signal, feed)) in
                part.automaton.inputs().iter().zip(&part.feeds).enumerate()
            {
                let meaning = match feed.source {
                    Source::Input(outer) => {
                        Named::Signal(Probe::Input(outer), &built.inputs[outer])
                    }
                    Source::Output { .. } => Named::Signal(Probe::Fed(index, input), signal),
                };
                scope.add(&part.qualified(&signal.name), meaning);
            }
            scope.add_table(&part.automaton, &written.automaton, |name| part.qualified(name));
        }
        scope.finished(parameters, terms)
    }

    pub(crate) fn of_draft(
        table: &'a StateTable,
        parameters: &'a [Parameter],
        terms: &'a [Term],
    ) -> Self {
        let mut scope = Self::empty(None, table.cycle);
        scope.add_inputs(table.inputs());
        scope.add_table(table, table, str::to_owned);
        scope.finished(parameters, terms)
    }

    fn empty(system: Option<&'a System>, cycle: Option<Duration>) -> Self {
        let (meanings, states, tables) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            names: Names::default(),
            meanings,
            states,
            cycle,
            system,
            tables,
            parameters: &[],
            monitors: RefCell::default(),
        }
    }

    /// The first meaning of a name stays.
    fn add(&mut self, name: &str, meaning: Named<'a>) {
        if self.names.add(name) == self.meanings.len() {
            self.meanings.push(meaning);
        }
    }

    fn add_inputs(&mut self, inputs: &'a [Signal]) {
        for (input, signal) in inputs.iter().enumerate() {
            self.add(&signal.name, Named::Signal(Probe::Input(input), signal));
        }
    }

    fn add_table(
        &mut self,
        built: &'a StateTable,
        written: &StateTable,
        qualified: impl Fn(&str) -> String,
    ) {
        let part = self.tables.len();
        // A held output is observed as its variable, which has its name.
        for (variable, signal) in (0..built.assignable()).map(|it| (it, built.variable(it))) {
            self.add(
                &qualified(&signal.name),
                Named::Signal(Probe::Variable(part, variable), signal),
            );
        }
        for (output, signal) in built.outputs.iter().map(|output| &output.signal).enumerate() {
            self.add(&qualified(&signal.name), Named::Signal(Probe::Output(part, output), signal));
        }
        self.add(&qualified("state"), Named::State(part));
        self.states.push(StateNames::new(built, written));
        self.tables.push(built);
    }

    fn finished(mut self, parameters: &'a [Parameter], terms: &'a [Term]) -> Self {
        self.parameters = parameters;
        for parameter in parameters {
            self.add(&parameter.name, Named::Parameter(parameter.value()));
        }
        self.add("started", Named::Started);
        terms.iter().for_each(|term| self.add(&term.name, Named::Term(term)));
        self
    }

    /// The system, with the monitors of all sentences so far.
    pub(crate) fn system(&self) -> Option<System> {
        Some(System { monitors: self.monitors.borrow().clone(), ..self.system?.clone() })
    }

    /// Whether a probe has no value at the start: an input, or if it counts, a Mealy output.
    pub(super) fn is_absent_at_start(&self, probe: Probe, mealy_counts: bool) -> bool {
        match probe {
            Probe::Input(_) | Probe::Fed(..) => true,
            Probe::Output(part, output) => {
                mealy_counts && self.tables[part].outputs[output].timing == Timing::Mealy
            }
            Probe::Monitor(monitor) => (self.monitors.borrow()[monitor].starts_as)
                .is_some_and(|source| self.is_absent_at_start(source, mealy_counts)),
            _ => false,
        }
    }

    pub(super) fn domain(&self, probe: Probe) -> &Domain {
        let domain = |named: &Named<'a>| match *named {
            Named::Signal(own, signal) if own == probe => Some(&signal.domain),
            Named::State(part) if Probe::State(part) == probe => Some(&self.states[part].domain),
            _ => None,
        };
        self.meanings.iter().find_map(domain).unwrap_or(&Domain::Bit)
    }
}

impl StateNames {
    fn new(built: &StateTable, written: &StateTable) -> Self {
        let domain = Domain::Names(built.states.iter().map(|state| state.name.clone()).collect());
        let mut all = Self { domain, names: Names::default(), members: Vec::new() };
        // Each name of a state as written, with all the names that it answers to.
        let mut answers: HashMap<&str, Vec<usize>> = HashMap::new();
        for (id, state) in written.state_ids().zip(&written.states) {
            let parents = written.ancestors(id).map(|parent| &written.parents[parent.index()].name);
            let names = [&state.name].into_iter().chain(&state.aliases).chain(parents);
            answers.insert(&state.name, names.map(|name| all.index(name)).collect());
        }
        for (value, state) in (0..).zip(&built.states) {
            for name in [&state.name].into_iter().chain(&state.aliases) {
                let own = all.index(name);
                for &index in answers.get(name.as_str()).into_iter().flatten().chain([&own]) {
                    all.members[index].push(value);
                }
            }
        }
        all
    }

    fn index(&mut self, name: &str) -> usize {
        let index = self.names.add(name);
        self.members.resize(self.names.len(), Vec::new());
        index
    }

    /// The states in which the machine is in the one with this index among the names.
    pub(super) fn members(&self, index: usize) -> ValueSet {
        self.members[index].iter().map(|&state| (state, state)).collect()
    }
}
