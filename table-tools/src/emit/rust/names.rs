//! The identifiers and types of one table's module.

use std::collections::BTreeSet;
use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::identifier::{Identifier, IdentifierCase, identifier, identifiers};
use super::signal_type::SignalType;
use crate::model::{
    EVENT, Expr, OutputSignal, Signal, StateTable, Storage, Timer, Timing, Variable,
};

/// The names that generated modules define, and those of the prelude that they use.
const RESERVED_TYPES: &str = "\
    Delayed Forbidden Input InvalidValue Machine Output Parent Returned State Timers \
    UncheckedTimers UncheckedVariables \
    FILES_READ FINGERPRINT NEXT OUTPUTS RETURNED \
    Default Err From Into None Ok Option Result Some TryFrom";

/// A signal as a field of `Input`, `Output`, `Variables` or `Timers`.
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
    pub(super) variables: Vec<Field>,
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
        if !table.variables.is_empty() {
            scope.0.insert("Variables".to_owned());
        }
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
            variables: variable_fields(table, &inputs, &outputs, &mut scope),
            inputs,
            timers: timer_fields(table),
            outputs,
        }
    }

    /// The fields that have types of their own: the inputs, the outputs and the declared variables.
    pub(super) fn signals(&self) -> impl Iterator<Item = &Field> {
        let declared = self.table.declared_variables().map(|it| &self.variables[it]);
        self.inputs.iter().chain(&self.outputs).chain(declared)
    }

    /// `Input`, `Variables` and `Timers`, each with its places in the alphabet.
    pub(super) fn structs(&self) -> [(&'static str, Range<usize>); 3] {
        let (variables, timers) = (self.table.variable_signal(0), self.table.timer_signal(0));
        [
            ("Input", 0..variables),
            ("Variables", variables..timers),
            ("Timers", timers..self.table.alphabet.len()),
        ]
    }

    /// The field for a signal of the alphabet.
    pub(super) fn field(&self, signal: usize) -> &Field {
        match signal.checked_sub(self.inputs.len()) {
            None => &self.inputs[signal],
            Some(own) => {
                self.variables.get(own).unwrap_or_else(|| &self.timers[own - self.variables.len()])
            }
        }
    }

    /// A signal of the alphabet as the table's functions read it: `input.speed`.
    pub(super) fn read(&self, signal: usize) -> TokenStream {
        let owners = self.structs().into_iter().filter(|(_, signals)| signals.contains(&signal));
        let (owner, field) = (
            owners.map(|(name, _)| format_ident!("{}", name.to_lowercase())),
            &self.field(signal).name,
        );
        quote!(#(#owner)*.#field)
    }

    /// Each output that holds its value, with the index of its variable.
    pub(super) fn held(&self) -> impl Iterator<Item = (usize, usize)> {
        let held = |(output, it): (usize, &OutputSignal)| {
            if let Timing::Held(variable) = it.timing { Some((output, variable)) } else { None }
        };
        self.table.outputs.iter().enumerate().filter_map(held)
    }

    /// The input `Event`, if there is no other.
    pub(super) fn sole_event(&self) -> Option<&Field> {
        match &self.inputs[..] {
            [only] if only.signal.name == EVENT => only.ty.generated().map(|_| only),
            _ => None,
        }
    }

    /// The tokens if the table has `Variables`.
    pub(super) fn if_variables(&self, tokens: TokenStream) -> Option<TokenStream> {
        (!self.variables.is_empty()).then_some(tokens)
    }

    /// The tokens if the table has actions that assign.
    pub(super) fn if_assigning(&self, tokens: TokenStream) -> Option<TokenStream> {
        (self.table.assignable() > 0).then_some(tokens)
    }

    /// The tokens if an output holds its value.
    pub(super) fn if_holding(&self, tokens: TokenStream) -> Option<TokenStream> {
        self.held().next().map(|_| tokens)
    }

    /// The tokens if the table has timers.
    pub(super) fn if_timed(&self, tokens: TokenStream) -> Option<TokenStream> {
        (!self.timers.is_empty()).then_some(tokens)
    }
}

/// A held output has the output's type, and `previous(x)` that of `x`.
fn variable_fields(
    table: &StateTable,
    inputs: &[Field],
    outputs: &[Field],
    types: &mut UniqueNames,
) -> Vec<Field> {
    let typed = (0..table.assignable()).map(|it| match table.variables[it] {
        Storage::Held(output) => (table.variable(it).clone(), outputs[output].ty.clone()),
        _ => (table.variable(it).clone(), types.type_of(table.variable(it), "variable")),
    });
    let mut all = fields(typed.collect());
    let mut scope = UniqueNames(all.iter().map(|field| field.name.0.clone()).collect());
    for index in all.len()..table.variables.len() {
        let signal = table.variable(index).clone();
        let name = identifier(&signal.name, IdentifierCase::Snake);
        let name = scope.claim(name.clone(), &format!("{}_history", name.stem()));
        let ty = match table.variables[index] {
            Storage::History(Expr::Variable(Variable { signal, .. })) => {
                inputs.get(signal).unwrap_or_else(|| &all[signal - inputs.len()]).ty.clone()
            }
            _ => SignalType::of(&signal.domain, || name.clone()),
        };
        all.push(Field { signal, name, ty });
    }
    all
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
