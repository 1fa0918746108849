//! The identifiers and types of one table's module.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;

use super::identifier::{Identifier, IdentifierCase, identifier, identifiers};
use super::signal_type::SignalType;
use crate::model::{EVENT, Signal, StateTable, Timer};

/// The names that generated modules define, and those of the prelude that they use.
const RESERVED_TYPES: &str = "\
    Delayed Forbidden Input InvalidValue Machine Output Parent Returned State Timers \
    FILES_READ FINGERPRINT NEXT OUTPUTS RETURNED \
    Default Err From Into None Ok Option Result Some TryFrom";

/// A signal as a field of `Input`, `Output` or `Timers`.
#[derive(Debug, Clone)]
pub(super) struct Field {
    pub(super) signal: Signal,
    pub(super) name: Identifier,
    pub(super) ty: SignalType,
}

/// A table, with an identifier for all that it names.
#[derive(Debug)]
pub(super) struct TableNames<'a> {
    pub(super) table: &'a StateTable,
    pub(super) states: Vec<Identifier>,
    pub(super) parents: Vec<Identifier>,
    pub(super) inputs: Vec<Field>,
    pub(super) timers: Vec<Field>,
    pub(super) outputs: Vec<Field>,
}

/// Hands out unique identifiers. It serves types, modules and private fields: callers do not
/// derive those from the table's names, so one that is taken is renamed instead of being an error.
#[derive(Debug, Default)]
pub(super) struct UniqueNames(BTreeSet<String>);

impl UniqueNames {
    pub(super) fn of_module() -> Self {
        Self(RESERVED_TYPES.split(' ').map(str::to_owned).collect())
    }

    /// Takes `wanted` if it is free, else the first of `fallback`, `fallback2`, … that is.
    pub(super) fn claim(&mut self, wanted: Identifier, fallback: &str) -> Identifier {
        let mut name = wanted.0;
        let mut tries = 0;
        while !self.0.insert(name.clone()) {
            tries += 1;
            name = if tries == 1 { fallback.to_owned() } else { format!("{fallback}{tries}") };
        }
        Identifier(name)
    }

    /// The type of a signal, under a name of its own if it needs one.
    pub(super) fn type_of(&mut self, signal: &Signal, suffix: &str) -> SignalType {
        SignalType::of(&signal.domain, || {
            let fallback = identifier(&format!("{} {suffix}", signal.name), IdentifierCase::Camel);
            self.claim(identifier(&signal.name, IdentifierCase::Camel), &fallback.0)
        })
    }
}

/// The fields of one struct, given each signal's type.
pub(super) fn fields(signals: Vec<(Signal, SignalType)>) -> Vec<Field> {
    let names: Vec<&str> = signals.iter().map(|(signal, _)| signal.name.as_str()).collect();
    let names = identifiers(&names, IdentifierCase::Snake);
    signals.into_iter().zip(names).map(|((signal, ty), name)| Field { signal, name, ty }).collect()
}

impl<'a> TableNames<'a> {
    pub(super) fn new(table: &'a StateTable) -> Self {
        let mut scope = UniqueNames::of_module();
        let mut typed = |signal: &Signal, suffix| (signal.clone(), scope.type_of(signal, suffix));
        let inputs = fields(table.inputs().iter().map(|input| typed(input, "value")).collect());
        let outputs = table.outputs.iter().map(|output| typed(&output.signal, "output"));
        let outputs = fields(outputs.collect());
        let states: Vec<&str> = table.states.iter().map(|state| state.name.as_str()).collect();
        let parents: Vec<&str> = table.parents.iter().map(|parent| parent.name.as_str()).collect();
        Self {
            table,
            states: identifiers(&states, IdentifierCase::State),
            parents: identifiers(&parents, IdentifierCase::State),
            inputs,
            timers: timer_fields(table),
            outputs,
        }
    }

    /// The inputs, then the outputs.
    pub(super) fn signals(&self) -> impl Iterator<Item = &Field> {
        self.inputs.iter().chain(&self.outputs)
    }

    /// The field for a signal of the alphabet, which has the inputs and then the timers.
    pub(super) fn field(&self, signal: usize) -> &Field {
        self.inputs.get(signal).unwrap_or_else(|| &self.timers[signal - self.inputs.len()])
    }

    /// The input `Event`, if there is no other.
    pub(super) fn sole_event(&self) -> Option<&Field> {
        match &self.inputs[..] {
            [only] if only.signal.name == EVENT => only.ty.generated().map(|_| only),
            _ => None,
        }
    }

    /// The tokens if the table has timers.
    pub(super) fn if_timed(&self, tokens: TokenStream) -> Option<TokenStream> {
        (!self.timers.is_empty()).then_some(tokens)
    }
}

/// `state` for the steps in the current state, and a parent's name for the steps inside it.
fn timer_fields(table: &StateTable) -> Vec<Field> {
    let mut scope = UniqueNames(BTreeSet::from(["state".to_owned()]));
    let field = |(index, timer): (usize, &Timer)| {
        let signal = table.alphabet[table.timer_signal(index)].clone();
        let name = match timer {
            Timer::State => Identifier("state".to_owned()),
            Timer::Parent(parent) => {
                let name = &table.parents[parent.index()].name;
                let fallback = identifier(&format!("{name} parent"), IdentifierCase::Snake);
                scope.claim(identifier(name, IdentifierCase::Snake), &fallback.0)
            }
        };
        Field { ty: SignalType::of(&signal.domain, || name.clone()), signal, name }
    };
    table.timers.iter().enumerate().map(field).collect()
}
