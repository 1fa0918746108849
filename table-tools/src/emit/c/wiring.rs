//! A system's step: each instance in turn, never their product.

use super::field::{Field, Type};
use super::names::Names;
use crate::system::Source;

/// The statements of a step, which write `m` and `out`.
pub(super) fn step(names: &Names) -> String {
    let (system, mut scope) = (names.system, names.scope.clone());
    let output = |(part, output): (usize, usize)| names.outputs[part][output].of("out.");
    let delay = |field: &Field| field.of(&format!("m->{}.", names.delayed));
    let mut code = String::new();
    // In this order, whatever a part reads without delay is ready.
    for &part in &system.order {
        let (table, instance) = (names.part(part), &names.instances[part]);
        let [to, from] = ["to", "from"].map(|it| scope.global(&format!("{it}_{instance}")));
        let (prefix, to_member) = (&table.prefix, format!("{to}."));
        code += &format!("{prefix}_input {to};\n");
        if table.inputs.is_empty() {
            code += &format!("{to}.unused = false;\n");
        }
        for (feed, input) in system.parts[part].feeds.iter().zip(&table.inputs) {
            let source = match feed.source {
                Source::Input(input) => names.inputs[input].of("in->"),
                Source::Output { part, output: at, delayed: false } => output((part, at)),
                Source::Output { part, output, delayed: true } => {
                    delay(&names.delays[names.delays.partition_point(|it| it.0 < (part, output))].1)
                }
            };
            let target = input.of(&to_member);
            code += &match target.ty {
                _ if source.ty == target.ty => target.copy(&source),
                // The input's range holds the source's, and the number stays the same.
                Type::Integer(ty, ..) => format!("{} = ({ty}){};\n", target.path, source.path),
                _ => {
                    let pair = |value| (source.literal(value), feed.conversion.apply(value));
                    target.choose(&source.path, (0..=source.signal.domain.last()).map(pair))
                }
            };
        }
        let call = format!("{prefix}_step(&m->{instance}, &{to});\n");
        if table.outputs.is_empty() {
            code += &format!("(void){call}");
        } else {
            code += &format!("{prefix}_output {from};\n{from} = {call}");
        }
        let results = table.outputs.iter().map(|it| it.of(&format!("{from}.")));
        code.extend(results.enumerate().map(|(at, result)| output((part, at)).copy(&result)));
        code.push('\n');
    }
    code.extend(names.delays.iter().map(|(source, field)| delay(field).copy(&output(*source))));
    code.trim_end().to_owned() + "\n"
}
