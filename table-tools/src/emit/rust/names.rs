//! The identifiers and types of one table's module.

use std::collections::BTreeSet;

use super::identifier::{Case, identifier, identifiers};
use super::signal_type::SignalType;
use crate::model::{EVENT, Signal, StateId, StateTable, Timer};

/// The names that generated modules define, and those of the prelude that they use.
const RESERVED_TYPES: &str = "\
    Delayed Forbidden Input InvalidValue Machine Output Parent Returned State Timers \
    FILES_READ FINGERPRINT NEXT OUTPUTS RETURNED \
    Default Err From Into None Ok Option Result Some TryFrom";

/// A signal as a field of `Input`, `Output` or `Timers`.
#[derive(Debug, Clone)]
pub(super) struct Field {
    pub(super) signal: Signal,
    pub(super) name: String,
    pub(super) rust: SignalType,
}

/// A table, with an identifier for all that it names.
#[derive(Debug)]
pub(super) struct Named<'a> {
    pub(super) table: &'a StateTable,
    pub(super) states: Vec<String>,
    pub(super) parents: Vec<String>,
    pub(super) inputs: Vec<Field>,
    pub(super) timers: Vec<Field>,
    pub(super) outputs: Vec<Field>,
}

/// The names of one module's types and modules. Nobody looks these up by the table's names, so
/// they give way to each other and never clash.
#[derive(Debug, Default)]
pub(super) struct TypeScope(BTreeSet<String>);

impl TypeScope {
    pub(super) fn of_module() -> Self {
        Self(RESERVED_TYPES.split(' ').map(str::to_owned).collect())
    }

    /// `wanted` if it is free, else the first of `second`, `second2`, … that is.
    pub(super) fn claim(&mut self, wanted: String, second: &str) -> String {
        let mut name = wanted;
        let mut tries = 0;
        while !self.0.insert(name.clone()) {
            tries += 1;
            name = if tries == 1 { second.to_owned() } else { format!("{second}{tries}") };
        }
        name
    }

    /// The type of a signal, under a name of its own if it needs one.
    pub(super) fn type_of(&mut self, signal: &Signal, suffix: &str) -> SignalType {
        SignalType::of(&signal.domain, || {
            let second = identifier(&format!("{} {suffix}", signal.name), Case::Camel);
            self.claim(identifier(&signal.name, Case::Camel), &second)
        })
    }
}

/// The fields of one struct, given each signal's type.
pub(super) fn fields(signals: Vec<(Signal, SignalType)>) -> Vec<Field> {
    let names: Vec<&str> = signals.iter().map(|(signal, _)| signal.name.as_str()).collect();
    let names = identifiers(&names, Case::Snake);
    signals
        .into_iter()
        .zip(names)
        .map(|((signal, rust), name)| Field { signal, name, rust })
        .collect()
}

impl<'a> Named<'a> {
    pub(super) fn new(table: &'a StateTable) -> Self {
        let mut scope = TypeScope::of_module();
        let mut typed = |signal: &Signal, suffix| (signal.clone(), scope.type_of(signal, suffix));
        let inputs = fields(table.inputs().iter().map(|input| typed(input, "value")).collect());
        let outputs = table.outputs.iter().map(|output| typed(&output.signal, "output"));
        let outputs = fields(outputs.collect());
        let states: Vec<&str> = table.states.iter().map(|state| state.name.as_str()).collect();
        let parents: Vec<&str> = table.parents.iter().map(|parent| parent.name.as_str()).collect();
        Self {
            table,
            states: identifiers(&states, Case::State),
            parents: identifiers(&parents, Case::State),
            inputs,
            timers: timer_fields(table),
            outputs,
        }
    }

    /// The inputs, then the outputs.
    pub(super) fn signals(&self) -> impl Iterator<Item = &Field> {
        self.inputs.iter().chain(&self.outputs)
    }

    /// `State::Open`
    pub(super) fn state(&self, id: StateId) -> String {
        format!("State::{}", self.states[id.index()])
    }

    /// The field for a signal of the alphabet, and the argument that holds it.
    pub(super) fn read(&self, signal: usize) -> (&'static str, &Field) {
        match self.inputs.get(signal) {
            Some(input) => ("input", input),
            None => ("timers", &self.timers[signal - self.inputs.len()]),
        }
    }

    /// The input `Event`, if there is no other.
    pub(super) fn sole_event(&self) -> Option<&Field> {
        match &self.inputs[..] {
            [only] if only.signal.name == EVENT => only.rust.generated().map(|_| only),
            _ => None,
        }
    }

    /// The text where the table has timers, else nothing.
    pub(super) fn if_timed<'t>(&self, text: &'t str) -> &'t str {
        if self.timers.is_empty() { "" } else { text }
    }
}

/// `state` for the steps in the current state, and a parent's name for the steps inside it.
fn timer_fields(table: &StateTable) -> Vec<Field> {
    let mut scope = TypeScope(BTreeSet::from(["state".to_owned()]));
    let field = |(index, timer): (usize, &Timer)| {
        let signal = table.alphabet[table.timer_signal(index)].clone();
        let name = match timer {
            Timer::State => "state".to_owned(),
            Timer::Parent(parent) => {
                let name = &table.parents[parent.index()].name;
                let second = identifier(&format!("{name} parent"), Case::Snake);
                scope.claim(identifier(name, Case::Snake), &second)
            }
        };
        Field { rust: SignalType::of(&signal.domain, String::new), signal, name }
    };
    table.timers.iter().enumerate().map(field).collect()
}
