//! A system's `Machine`: it holds the instances and steps each in turn, never their product.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::docs::{code_span, doc};
use super::identifier::Identifier;
use super::machine::MachineMethods;
use super::names::{Field, UniqueNames};
use super::options::CodegenOptions;
use super::signal_type::SignalType;
use super::stored::Stored;
use super::system_names::{SystemNames, TableModule};
use super::words::struct_literal;
use crate::system::{Conversion, Source};

/// A delayed connection keeps, from one step to the next, the value that its input will read.
struct DelayRegister {
    /// The part and the input that it feeds.
    target: (usize, usize),
    /// The part and the output that it copies.
    source: (usize, usize),
    field: Field,
}

struct SystemMachine<'a> {
    names: &'a SystemNames<'a>,
    /// In the order of their targets.
    registers: Vec<DelayRegister>,
    /// The machine's private field for the registers.
    delayed: Identifier,
}

pub(super) fn machine(
    options: &CodegenOptions,
    names: &SystemNames,
    fingerprint: u64,
) -> TokenStream {
    let machine = SystemMachine::new(names);
    let (instances, modules) = (&names.instances, names.instance_modules());
    let (delayed, output) = (&machine.delayed, machine.output());
    let initial = machine.register_values(|part| machine.initial_output(part));
    let initial = initial.map(|values| quote!(#delayed: #values));
    let store = machine.register_values(|part| machine.output_variable(part));
    let store = store.map(|values| quote!(self.#delayed = #values;));

    // In this order, whatever a part reads without delay is ready.
    let order = || names.system.order.iter().copied();
    let results: Vec<_> = order().map(|part| machine.output_variable(part)).collect();
    let inputs: Vec<_> = order().map(|part| machine.input_of(part)).collect();
    let stepped: Vec<_> = order().map(|part| &instances[part]).collect();
    let variants = order().map(|part| &names.variants[part]);
    let methods = MachineMethods {
        takes_event: names.sole_event().is_some(),
        is_const: false,
        at: quote!(Self { #(#instances: #modules::Machine::at(state.#instances),)* #initial }),
        state: quote!(State { #(#instances: self.#instances.state()),* }),
        step: quote! {
            #(let #results = self.#stepped.step(#inputs);)*
            #store
            #output
        },
        // Stepping a copy leaves the machine unchanged if a later part forbids the step.
        try_step: quote! {
            let mut trial = *self;
            #(let #results = trial.#stepped.try_step(#inputs).map_err(Forbidden::#variants)?;)*
            *self = trial;
            #store
            Ok(#output)
        },
        table_bytes: table_bytes(&names.modules),
        stored: machine.stored(fingerprint),
        getters: quote!(),
    };
    let (structs, methods) = (machine.structs(options), methods.impls());
    quote!(#structs #methods)
}

/// A long sum is nested by halves, since parsers and printers recurse once for each `+` in a row.
fn table_bytes(modules: &[TableModule]) -> TokenStream {
    if modules.len() <= 32 {
        let modules = modules.iter().map(|module| &module.name);
        return quote!(#(#modules::Machine::TABLE_BYTES)+*);
    }
    let (left, right) = modules.split_at(modules.len() / 2);
    let (left, right) = (table_bytes(left), table_bytes(right));
    quote!((#left) + (#right))
}

/// A public field for each instance, with the type of this name from the instance's module.
pub(super) fn instance_fields(names: &SystemNames, ty: TokenStream) -> TokenStream {
    let (instances, modules) = (&names.instances, names.instance_modules());
    let parts = names.system.parts.iter();
    let docs = parts.map(|part| doc(&format!("The instance {}.", code_span(&part.name))));
    quote!(#(#docs pub #instances: #modules::#ty,)*)
}

impl<'a> SystemMachine<'a> {
    fn new(names: &'a SystemNames<'a>) -> Self {
        let mut scope = UniqueNames::default();
        let mut registers = Vec::new();
        for (index, part) in names.system.parts.iter().enumerate() {
            let module = names.module(index);
            for (input, (feed, field)) in part.feeds.iter().zip(&module.names.inputs).enumerate() {
                if let Source::Output { part, output, delayed: true } = feed.source {
                    let name = format!("{}_{}", names.instances[index].stem(), field.name.stem());
                    let name = scope.claim(Identifier(name.clone()), &format!("{name}_input"));
                    let field = Field { name, ty: field.ty.inside(&module.name), ..field.clone() };
                    let (target, source) = ((index, input), (part, output));
                    registers.push(DelayRegister { target, source, field });
                }
            }
        }
        let mut delayed = Identifier("delayed".to_owned());
        while names.instances.contains(&delayed) {
            delayed.0.push_str("_values");
        }
        Self { names, registers, delayed }
    }

    fn structs(&self, options: &CodegenOptions) -> TokenStream {
        let (derive, delayed) = (options.derive(quote!(Debug,)), &self.delayed);
        let instances = instance_fields(self.names, quote!(Machine));
        let has_registers = !self.registers.is_empty();
        let delayed_field = has_registers.then(|| quote!(#delayed: Delayed,));
        let fields = self.registers.iter().map(|register| &register.field.name);
        let types = self.registers.iter().map(|register| &register.field.ty);
        let delayed_struct = has_registers.then(|| {
            quote! {
                /// What each delayed connection delivers in the next step.
                #derive
                struct Delayed { #(#fields: #types,)* }
            }
        });
        quote! {
            /// The running system: its instances, which step together.
            #derive
            pub struct Machine {
                #instances
                #delayed_field
            }

            #delayed_struct
        }
    }

    fn stored(&self, fingerprint: u64) -> Stored {
        let (mut stored, mut fields) = (Stored::new(fingerprint), Vec::new());
        for (index, (part, field)) in
            self.names.system.parts.iter().zip(&self.names.instances).enumerate()
        {
            let TableModule { name: module, names } = self.names.module(index);
            let bytes = stored.instance(field, &part.name, Stored::of_table(names, 0).length());
            fields.push(quote!(#field: #module::Machine::restore(#bytes).or(Err(InvalidValue))?));
        }
        let (delayed, registers) = (&self.delayed, self.registers.iter().map(|it| &it.field));
        if !self.registers.is_empty() {
            let value = stored.fields(delayed, quote!(Delayed), registers);
            fields.push(quote!(#delayed: #value));
        }
        stored.restored = quote!(Self { #(#fields),* });
        stored
    }

    /// A `Delayed`, given an expression for each part's `Output`; `None` without registers.
    fn register_values(&self, output_of: impl Fn(usize) -> TokenStream) -> Option<TokenStream> {
        let fields = self.registers.iter().map(|register| &register.field);
        let values = self.registers.iter().map(|&DelayRegister { target, source, .. }| {
            self.connection(output_of(source.0), source, target)
        });
        (!self.registers.is_empty()).then(|| struct_literal(quote!(Delayed), fields, values))
    }

    /// The `Input` that a part reads.
    fn input_of(&self, part: usize) -> TokenStream {
        let TableModule { name, names } = self.names.module(part);
        let values = (0..names.inputs.len()).map(|input| self.input_value((part, input)));
        struct_literal(quote!(#name::Input), &names.inputs, values)
    }

    /// The system's `Output`, once all parts have stepped.
    fn output(&self) -> TokenStream {
        let values = (0..self.names.instances.len()).flat_map(|part| {
            let variable = self.output_variable(part);
            let outputs = self.names.module(part).names.outputs.iter();
            outputs.map(move |Field { name, .. }| quote!(#variable.#name))
        });
        struct_literal(quote!(Output), &self.names.outputs, values)
    }

    /// The variable for what a part returns in this step.
    fn output_variable(&self, part: usize) -> TokenStream {
        let instance = self.names.instances[part].0.trim_start_matches("r#");
        format_ident!("from_{instance}").into_token_stream()
    }

    /// A part's `Output` inside `Machine::at`.
    fn initial_output(&self, part: usize) -> TokenStream {
        let TableModule { name, names } = self.names.module(part);
        let instance = &self.names.instances[part];
        if names.table.is_mealy() {
            let held = names.if_holding(quote!(, #name::Machine::at(state.#instance).variables()));
            quote!(#name::initial_output(state.#instance #held))
        } else {
            quote!(#name::Machine::at(state.#instance).output())
        }
    }

    /// What one input of a part reads.
    fn input_value(&self, target: (usize, usize)) -> TokenStream {
        match self.names.system.parts[target.0].feeds[target.1].source {
            Source::Input(input) => {
                let field @ Field { name, .. } = &self.names.inputs[input];
                self.converted(quote!(input.#name), field, target)
            }
            Source::Output { part, output, delayed: false } => {
                self.connection(self.output_variable(part), (part, output), target)
            }
            Source::Output { delayed: true, .. } => {
                let index = self.registers.partition_point(|register| register.target < target);
                let (delayed, register) = (&self.delayed, &self.registers[index].field.name);
                quote!(self.#delayed.#register)
            }
        }
    }

    /// One field of the expression `outputs`, as the value of an input.
    fn connection(
        &self,
        outputs: TokenStream,
        source: (usize, usize),
        target: (usize, usize),
    ) -> TokenStream {
        let module = self.names.module(source.0);
        let field @ Field { name, ty, .. } = &module.names.outputs[source.1];
        let from_outside = Field { ty: ty.inside(&module.name), ..field.clone() };
        self.converted(quote!(#outputs.#name), &from_outside, target)
    }

    /// A `value` of the source's type, in the type of a part's input.
    fn converted(
        &self,
        value: TokenStream,
        source: &Field,
        (part, input): (usize, usize),
    ) -> TokenStream {
        let module = self.names.module(part);
        let target = module.names.inputs[input].ty.inside(&module.name);
        let conversion = &self.names.system.parts[part].feeds[input].conversion;
        match (&source.ty, &target, conversion) {
            (from, to, Conversion::Offset(0)) if from == to => value,
            // The offset is the distance between the lowest values, so the number stays the same.
            (SignalType::Integer(from), SignalType::Integer(to), Conversion::Offset(_)) => {
                let (value, primitive) = (from.unwrapped(value), to.primitive());
                let cast = (from.primitive() != primitive).then(|| quote!(as #primitive));
                to.wrapped(quote!(#value #cast))
            }
            _ => {
                let all = 0..=source.signal.domain.last();
                let patterns = all.clone().map(|value| source.ty.literal(value));
                let results = all.map(|value| target.literal(conversion.apply(value)));
                quote!(match #value { #(#patterns => #results,)* })
            }
        }
    }
}
