//! A system's `Machine`: it holds the instances and steps each in turn, never their product.

use super::Style;
use super::code::{Code, emit};
use super::identifier::stem;
use super::machine::Methods;
use super::names::{Field, TypeScope};
use super::signal_type::SignalType;
use super::system::{Module, NamedSystem};
use super::words::struct_value;
use crate::model::Value;
use crate::system::{Conversion, Source};

/// A delayed connection keeps, from one step to the next, the value that its input will read.
struct Latch {
    /// The part and the input that it feeds.
    target: (usize, usize),
    /// The part and the output that it copies.
    source: (usize, usize),
    field: Field,
}

struct Wiring<'a> {
    named: &'a NamedSystem<'a>,
    latches: Vec<Latch>,
    /// The machine's private field for the latches.
    delayed: String,
}

pub(super) fn write_machine(code: &mut Code, style: &Style, named: &NamedSystem) {
    let wiring = Wiring::new(named);
    wiring.write_structs(code, style);
    let machines = named
        .each_part(|field, module, _| format!("{field}: {module}::Machine::at(state.{field}),"));
    let states = named.each_part(|field, _, _| format!("{field}: self.{field}.state(),"));
    let sizes = named.modules.iter().map(|module| format!("{}::Machine::TABLE_BYTES", module.name));
    let (delayed, returned) = (&wiring.delayed, wiring.returned());
    let at_start = wiring.latched(|part| wiring.before_any_step(part));
    let at_start = at_start.map(|value| format!("\n{delayed}: {value},")).unwrap_or_default();
    let kept = wiring.latched(|part| wiring.result_of(part));
    let kept = kept.map(|value| format!("self.{delayed} = {value};\n")).unwrap_or_default();
    let (steps, trials) = (wiring.steps(false), wiring.steps(true));
    Methods {
        takes_event: named.sole_event().is_some(),
        is_const: false,
        at: format!("Self {{\n{machines}{at_start}\n}}"),
        state: format!("State {{\n{states}\n}}"),
        step: format!("{steps}{kept}{returned}"),
        try_step: format!("let mut trial = *self;\n{trials}*self = trial;\n{kept}Ok({returned})"),
        table_bytes: sizes.collect::<Vec<_>>().join(" + "),
        more: String::new(),
    }
    .write(code);
}

impl<'a> Wiring<'a> {
    fn new(named: &'a NamedSystem<'a>) -> Self {
        let mut scope = TypeScope::default();
        let mut latches = Vec::new();
        for (index, part) in named.system.parts.iter().enumerate() {
            let module = named.module(index);
            for (input, (feed, field)) in part.feeds.iter().zip(&module.named.inputs).enumerate() {
                if let Source::Output { part, output, delayed: true } = feed.source {
                    let name = format!("{}_{}", stem(&named.parts[index]), stem(&field.name));
                    let name = scope.claim(name.clone(), &format!("{name}_input"));
                    let field =
                        Field { name, rust: field.rust.inside(&module.name), ..field.clone() };
                    latches.push(Latch { target: (index, input), source: (part, output), field });
                }
            }
        }
        let mut delayed = "delayed".to_owned();
        while named.parts.contains(&delayed) {
            delayed.push_str("_values");
        }
        Self { named, latches, delayed }
    }

    fn write_structs(&self, code: &mut Code, style: &Style) {
        code.line("/// The running system: its instances, which step together.");
        style.derive(code, "Debug, ", true);
        emit!(code, "pub struct Machine {{\n{}", self.named.part_fields("Machine"));
        if !self.latches.is_empty() {
            emit!(code, "{}: Delayed,\n}}\n", self.delayed);
            code.line("/// What each delayed connection delivers in the next step.");
            style.derive(code, "Debug, ", true);
            code.line("struct Delayed {");
            for Latch { field, .. } in &self.latches {
                emit!(code, "{}: {},", field.name, field.rust.path());
            }
        }
        code.close();
    }

    /// The latches as an expression, given one for each part's `Output`; `None` if there are none.
    fn latched(&self, output_of: impl Fn(usize) -> String) -> Option<String> {
        let values = self.latches.iter().map(|Latch { target, source: (part, output), field }| {
            (field, self.connected(&output_of(*part), (*part, *output), *target))
        });
        (!self.latches.is_empty()).then(|| struct_value("Delayed", values))
    }

    /// Each part's step, in an order in which what it reads without delay is ready. A trial works
    /// on a copy, and returns at the first forbidden step.
    fn steps(&self, trial: bool) -> String {
        let step = |&index: &usize| {
            let (part, Module { name, named }) =
                (&self.named.parts[index], self.named.module(index));
            let values = named
                .inputs
                .iter()
                .enumerate()
                .map(|(input, field)| (field, self.fed((index, input))));
            let (result, word) =
                (self.result_of(index), struct_value(&format!("{name}::Input"), values));
            if trial {
                let variant = &self.named.variants[index];
                format!(
                    "let {result} = trial.{part}.try_step({word}).map_err(Forbidden::{variant})?;\n"
                )
            } else {
                format!("let {result} = self.{part}.step({word});\n")
            }
        };
        self.named.system.order.iter().map(step).collect()
    }

    fn returned(&self) -> String {
        let values = (0..self.named.parts.len()).flat_map(|part| {
            let outputs = self.named.module(part).named.outputs.iter();
            outputs.map(move |output| format!("{}.{}", self.result_of(part), output.name))
        });
        struct_value("Output", self.named.outputs.iter().zip(values))
    }

    /// The variable for what a part returns in this step.
    fn result_of(&self, part: usize) -> String {
        format!("from_{}", self.named.parts[part].trim_start_matches("r#"))
    }

    /// A part's `Output` inside `Machine::at`.
    fn before_any_step(&self, part: usize) -> String {
        let (field, Module { name, named }) = (&self.named.parts[part], self.named.module(part));
        if named.table.is_mealy() {
            format!("{name}::initial_output(state.{field})")
        } else {
            format!("{name}::Machine::at(state.{field}).output()")
        }
    }

    /// What one input of a part reads.
    fn fed(&self, target: (usize, usize)) -> String {
        match self.named.system.parts[target.0].feeds[target.1].source {
            Source::Input(input) => {
                let field = &self.named.inputs[input];
                self.converted(&format!("input.{}", field.name), field, target)
            }
            Source::Output { part, output, delayed: false } => {
                self.connected(&self.result_of(part), (part, output), target)
            }
            Source::Output { delayed: true, .. } => {
                let latch = self.latches.partition_point(|latch| latch.target < target);
                format!("self.{}.{}", self.delayed, self.latches[latch].field.name)
            }
        }
    }

    /// One output in the expression `outputs`, as the value of an input.
    fn connected(&self, outputs: &str, source: (usize, usize), target: (usize, usize)) -> String {
        let module = self.named.module(source.0);
        let field = &module.named.outputs[source.1];
        let seen = Field { rust: field.rust.inside(&module.name), ..field.clone() };
        self.converted(&format!("{outputs}.{}", field.name), &seen, target)
    }

    fn converted(&self, value: &str, source: &Field, (part, input): (usize, usize)) -> String {
        let module = self.named.module(part);
        let target = module.named.inputs[input].rust.inside(&module.name);
        let conversion = &self.named.system.parts[part].feeds[input].conversion;
        match (&source.rust, &target, conversion) {
            (from, to, Conversion::Offset(0)) if from == to => value.to_owned(),
            // The offset is the distance between the lowest values, so the number stays the same.
            (SignalType::Integer(from), SignalType::Integer(to), Conversion::Offset(_)) => {
                let cast = if from.primitive() == to.primitive() {
                    String::new()
                } else {
                    format!(" as {}", to.primitive())
                };
                to.wrapped(&(from.unwrapped(value) + &cast))
            }
            _ => matched(value, source, |value| target.literal(conversion.apply(value))),
        }
    }
}

/// A `match` with an arm for each name of `source`.
fn matched(value: &str, source: &Field, result: impl Fn(Value) -> String) -> String {
    let arm = |name| format!("{} => {},\n", source.rust.literal(name), result(name));
    format!(
        "match {value} {{\n{}}}",
        (0..=source.signal.domain.last()).map(arm).collect::<String>()
    )
}
