//! The identifiers and types of a system's module.

use super::identifier::{Identifier, IdentifierCase, identifier, identifiers};
use super::names::{Field, TableNames, UniqueNames, fields};
use super::signal_type::SignalType;
use crate::model::{EVENT, Signal};
use crate::system::{Source, System};

/// One automaton, and the module that all its instances share.
pub(super) struct TableModule<'a> {
    pub(super) name: Identifier,
    pub(super) names: TableNames<'a>,
}

/// A system, with an identifier for all that it names.
pub(super) struct SystemNames<'a> {
    pub(super) system: &'a System,
    pub(super) modules: Vec<TableModule<'a>>,
    /// For each part, an index into `modules`.
    pub(super) module_of: Vec<usize>,
    /// For each part, its field in `Machine` and `State`, and its variant of `Forbidden`.
    pub(super) instances: Vec<Identifier>,
    pub(super) variants: Vec<Identifier>,
    pub(super) inputs: Vec<Field>,
    /// Those of every part, in the parts' order.
    pub(super) outputs: Vec<Field>,
}

impl<'a> SystemNames<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let spellings: Vec<&str> = system.parts.iter().map(|part| part.name.as_str()).collect();
        let instances = identifiers(&spellings, IdentifierCase::Snake);
        let mut scope = UniqueNames::default();
        let variants = identifiers(&spellings, IdentifierCase::Camel).into_iter();
        let variants = variants
            .map(|name| scope.claim(name.clone(), &format!("{}Instance", name.stem())))
            .collect();
        let (modules, module_of) = (Vec::new(), Vec::new());
        let mut names = Self {
            system,
            modules,
            module_of,
            instances,
            variants,
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        let mut scope = UniqueNames::of_module();
        for (index, part) in system.parts.iter().enumerate() {
            let earlier = system.parts[..index]
                .iter()
                .position(|other| other.automaton.is_same(&part.automaton));
            names
                .module_of
                .push(earlier.map_or(names.modules.len(), |earlier| names.module_of[earlier]));
            if earlier.is_none() {
                let table = &part.automaton.name;
                let fallback = identifier(&format!("{table} {}", part.name), IdentifierCase::Snake);
                let name = scope.claim(identifier(table, IdentifierCase::Snake), &fallback.0);
                names.modules.push(TableModule { name, names: TableNames::new(&part.automaton) });
            }
        }
        let inputs = system.inputs.iter().enumerate().map(|(index, signal)| {
            (
                signal.clone(),
                names.shared_type(index).unwrap_or_else(|| scope.type_of(signal, "value")),
            )
        });
        names.inputs = fields(inputs.collect());
        let outputs = system.parts.iter().enumerate().flat_map(|(index, part)| {
            let TableModule { name, names } = names.module(index);
            names.outputs.iter().map(move |Field { signal, ty, .. }| {
                (Signal { name: part.qualified(&signal.name), ..signal.clone() }, ty.inside(name))
            })
        });
        names.outputs = fields(outputs.collect());
        names
    }

    pub(super) fn module(&self, part: usize) -> &TableModule<'a> {
        &self.modules[self.module_of[part]]
    }

    /// The type of the part's input that this input of the system is, unless it is the system's own.
    fn shared_type(&self, input: usize) -> Option<SignalType> {
        self.system.parts.iter().enumerate().find_map(|(index, part)| {
            let TableModule { name, names } = self.module(index);
            let (_, field) = part.feeds.iter().zip(&names.inputs).find(|(feed, field)| {
                feed.source == Source::Input(input)
                    && part.qualified(&field.signal.name) == self.system.inputs[input].name
            })?;
            Some(field.ty.inside(name))
        })
    }

    /// The input `Event` of some instance, if the system has no other input.
    pub(super) fn sole_event(&self) -> Option<&Field> {
        let [only] = &self.inputs[..] else { return None };
        let is_event = only.signal.name.rsplit('.').next() == Some(EVENT);
        (is_event && only.ty.generated().is_some()).then_some(only)
    }

    /// For each part, the name of its module.
    pub(super) fn instance_modules(&self) -> Vec<&Identifier> {
        self.module_of.iter().map(|&module| &self.modules[module].name).collect()
    }
}
