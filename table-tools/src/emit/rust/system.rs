//! A system's module: a module for each automaton, and types that gather those of the instances.

use super::code::{Code, emit, quoted};
use super::identifier::{Case, identifier, identifiers, stem};
use super::names::{Field, Named, TypeScope, fields};
use super::signal_type::SignalType;
use super::types::{open_formatting, write_error, write_invalid_value, write_signal_type};
use super::{Style, file_name, fingerprint, wiring, words, write_table};
use crate::model::Signal;
use crate::read::Sources;
use crate::system::{Source, System};

/// One automaton, and the module that all its instances share.
pub(super) struct Module<'a> {
    pub(super) name: String,
    pub(super) named: Named<'a>,
}

/// A system, with an identifier for all that it names.
pub(super) struct NamedSystem<'a> {
    pub(super) system: &'a System,
    pub(super) modules: Vec<Module<'a>>,
    /// For each part, an index into `modules`.
    module_of: Vec<usize>,
    /// For each part, its field in `Machine` and `State`, and its variant of `Forbidden`.
    pub(super) parts: Vec<String>,
    pub(super) variants: Vec<String>,
    pub(super) inputs: Vec<Field>,
    /// Those of every part, in the parts' order.
    pub(super) outputs: Vec<Field>,
}

impl<'a> NamedSystem<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let names: Vec<&str> = system.parts.iter().map(|part| part.name.as_str()).collect();
        let parts = identifiers(&names, Case::Snake);
        let mut scope = TypeScope::default();
        let variants = identifiers(&names, Case::Camel).into_iter();
        let variants = variants
            .map(|name| scope.claim(name.clone(), &format!("{}Instance", stem(&name))))
            .collect();
        let (modules, module_of) = (Vec::new(), Vec::new());
        let mut named = Self {
            system,
            modules,
            module_of,
            parts,
            variants,
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        let mut scope = TypeScope::of_module();
        for (index, part) in system.parts.iter().enumerate() {
            let twin = system.parts[..index]
                .iter()
                .position(|other| other.automaton.is_same(&part.automaton));
            named.module_of.push(twin.map_or(named.modules.len(), |twin| named.module_of[twin]));
            if twin.is_none() {
                let table = &part.automaton.name;
                let second = identifier(&format!("{table} {}", part.name), Case::Snake);
                let name = scope.claim(identifier(table, Case::Snake), &second);
                named.modules.push(Module { name, named: Named::new(&part.automaton) });
            }
        }
        let inputs = system.inputs.iter().enumerate().map(|(index, signal)| {
            (
                signal.clone(),
                named.shared_type(index).unwrap_or_else(|| scope.type_of(signal, "value")),
            )
        });
        named.inputs = fields(inputs.collect());
        let outputs = system.parts.iter().enumerate().flat_map(|(index, part)| {
            let Module { name, named } = named.module(index);
            named.outputs.iter().map(move |Field { signal, rust, .. }| {
                (Signal { name: part.qualified(&signal.name), ..signal.clone() }, rust.inside(name))
            })
        });
        named.outputs = fields(outputs.collect());
        named
    }

    pub(super) fn module(&self, part: usize) -> &Module<'a> {
        &self.modules[self.module_of[part]]
    }

    /// The type of the part's input that this input of the system is, unless it is the system's own.
    fn shared_type(&self, input: usize) -> Option<SignalType> {
        self.system.parts.iter().enumerate().find_map(|(index, part)| {
            let Module { name, named } = self.module(index);
            let (_, field) = part.feeds.iter().zip(&named.inputs).find(|(feed, field)| {
                feed.source == Source::Input(input)
                    && part.qualified(&field.signal.name) == self.system.inputs[input].name
            })?;
            Some(field.rust.inside(name))
        })
    }

    pub(super) fn write(&self, code: &mut Code, style: &Style, sources: &Sources) {
        let mut prints = Vec::new();
        for (index, Module { name, named }) in self.modules.iter().enumerate() {
            let twin =
                self.modules[..index].iter().find(|twin| twin.named.table.name == named.table.name);
            let cell = named.table.states.iter().find_map(|state| state.places.first());
            let file = cell
                .map(|cell| format!(", from {}", quoted(file_name(sources.file_of(cell.sheet)))));
            emit!(code, "/// The table {}{}.", quoted(&named.table.name), file.unwrap_or_default());
            emit!(code, "pub mod {name} {{");
            prints.push(write_table(code, style, sources, named, twin));
            code.close();
        }
        let prints: Vec<u64> = self.module_of.iter().map(|&module| prints[module]).collect();
        style.import_derives(code);
        fingerprint::write(code, fingerprint::of_system(self.system, &prints));
        self.write_state(code, style);
        let has_own_type =
            |field: &&Field| field.rust.generated().is_some_and(|name| !name.contains("::"));
        for input in self.inputs.iter().filter(has_own_type) {
            write_signal_type(code, style, input);
        }
        words::write_input(code, style, &self.inputs, self.sole_event());
        words::write_output(code, style, &self.outputs);
        wiring::write_machine(code, style, self);
        self.write_forbidden(code);
        if self.inputs.iter().any(|input| has_own_type(&input)) {
            write_invalid_value(code);
        }
    }

    pub(super) fn sole_event(&self) -> Option<&Field> {
        let [only] = &self.inputs[..] else { return None };
        let is_event = only.signal.name.rsplit('.').next() == Some(crate::model::EVENT);
        (is_event && only.rust.generated().is_some()).then_some(only)
    }

    /// A line for each part, from its field, its module and its name in the table.
    pub(super) fn each_part(&self, line: impl Fn(&str, &str, &str) -> String) -> String {
        let parts = self.parts.iter().zip(&self.system.parts).enumerate();
        let lines =
            parts.map(|(index, (field, part))| line(field, &self.module(index).name, &part.name));
        lines.collect::<Vec<_>>().join("\n")
    }

    pub(super) fn part_fields(&self, item: &str) -> String {
        self.each_part(|field, module, name| {
            format!("/// The instance {}.\npub {field}: {module}::{item},", quoted(name))
        })
    }

    fn write_state(&self, code: &mut Code, style: &Style) {
        code.line("/// The state of each instance.");
        style.derive(code, "Debug, Default, ", true);
        emit!(
            code,
            "pub struct State {{
                {}
            }}

            impl State {{
                /// Where the machine starts.
                pub const INITIAL: Self = Self {{
                    {}
                }};
            }}
            ",
            self.part_fields("State"),
            self.each_part(|field, module, _| format!("{field}: {module}::State::INITIAL,"))
        );
        open_formatting(code, "Display", "State");
        for (index, (field, part)) in self.parts.iter().zip(&self.system.parts).enumerate() {
            let label = format!("{}{}=", if index == 0 { "" } else { ", " }, part.name);
            emit!(code, "f.write_str({label:?})?;\nf.write_str(self.{field}.name())?;");
        }
        code.lines("Ok(())\n}\n}\n");
    }

    fn write_forbidden(&self, code: &mut Code) {
        code.lines(
            "/// A step that one instance's table forbids: the first such, in the order of stepping.
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            pub enum Forbidden {",
        );
        let mut arms = String::new();
        for (index, part) in self.system.parts.iter().enumerate() {
            let (variant, module) = (&self.variants[index], &self.module(index).name);
            emit!(
                code,
                "/// In the instance {}.\n{variant}({module}::Forbidden),",
                quoted(&part.name)
            );
            arms += &format!("Self::{variant}(step) => ({:?}, step),\n", part.name);
        }
        code.close();
        let display = format!(
            "let (instance, step): (&str, &dyn ::core::fmt::Display) = match self {{\n{arms}}};
            ::core::write!(f, \"{{instance}}: {{step}}\")"
        );
        write_error(code, "Forbidden", &display);
    }
}
