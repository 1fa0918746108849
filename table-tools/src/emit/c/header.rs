//! The header: the types, and what the functions promise.

use super::field::Field;
use super::names::{Names, TableNames};
use super::text::indented;
use crate::emit::printer::comment;
use crate::emit::rust::fingerprint_of;

pub(super) fn header(names: &Names) -> String {
    let (system, prefix, upper) = (names.system, &names.prefix, names.prefix.to_uppercase());
    let mut types = String::new();
    for it in &names.enums {
        let constants = it.constants.iter().enumerate().map(|(at, (constant, name))| {
            let comma = if at + 1 < it.constants.len() { "," } else { "" };
            format!("{constant}{comma} {}\n", comment(name))
        });
        types += &format!("typedef enum {{\n{}}} {};\n\n", String::from_iter(constants), it.name);
    }
    types.extend(names.tables.iter().map(table_types));
    if system.single().is_none() {
        types += &system_types(names);
    }
    let defaults = Vec::from_iter(names.inputs.iter().map(|it| it.literal(it.signal.default())));
    let defaults = if defaults.is_empty() { "false".to_owned() } else { defaults.join(", ") };
    let cycle =
        system.cycle.map(|it| format!("/* Its times hold if it is called every {it}. */\n"));
    let state_names = names.tables.iter().map(|TableNames { prefix, .. }| {
        format!("const char *{prefix}_state_name({prefix}_state state);\n")
    });
    let declarations = indented(&format!(
        "/* A hash of the behaviour and of the states' numbers. Keep it beside a stored machine. */
        #define {upper}_FINGERPRINT 0x{:016X}ULL

        {types}/* An initializer with each input at its default. */
        #define {upper}_DEFAULT_INPUT {{ {defaults} }}

        /* Puts the machine in its initial state. */
        void {prefix}_init({prefix}_machine *m);

        /* Reads one word, moves, and returns the outputs. A forbidden step does not move. */
        /* If an input or a member of m is out of range, m stays and the outputs are the defaults. */
        {}{prefix}_output {prefix}_step({prefix}_machine *m, const {prefix}_input *in);

        /* The same step, unless it is forbidden or a value is or would be out of range. */
        /* Then it returns false, and changes neither m nor out. */
        bool {prefix}_try_step({prefix}_machine *m, const {prefix}_input *in, {prefix}_output *out);

        {prefix}_state {prefix}_get_state(const {prefix}_machine *m);

        /* The name in the table, in UTF-8; empty for a value that is no state. */
        {}",
        fingerprint_of(system),
        cycle.unwrap_or_default(),
        String::from_iter(state_names),
    ));
    format!(
        "#ifndef {upper}_TABLE_H\n#define {upper}_TABLE_H\n\n\
        #include <stdbool.h>\n#include <stdint.h>\n\n\
        #ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n\
        {declarations}\n\
        #ifdef __cplusplus\n}}\n#endif\n\n#endif\n"
    )
}

fn structure(about: &str, members: &str, prefix: &str, name: &str) -> String {
    let members =
        if members.is_empty() { "bool unused; /* C has no empty struct. */\n" } else { members };
    format!("{}\ntypedef struct {{\n{members}}} {prefix}_{name};\n\n", comment(about))
}

fn members<'a>(fields: impl IntoIterator<Item = &'a Field>) -> String {
    fields.into_iter().map(Field::declaration).collect()
}

/// A struct inside another; nothing if it would be empty.
fn group(about: &str, members: String, name: &str) -> String {
    if members.is_empty() {
        members
    } else {
        format!("struct {{ /* {about} */\n{members}}} {name};\n")
    }
}

fn table_types(names: &TableNames) -> String {
    let refused =
        "bool refused; /* The last step was forbidden, or cut a number to its range. */\n";
    let machine: [&str; 4] = [
        &format!("{}_state state;\n", names.prefix),
        &group(
            "What actions assign, and what guards know of earlier steps.",
            members(&names.variables),
            "variables",
        ),
        &group(
            "Steps since entry. `after N` holds from N - 1 on.",
            members(&names.timers),
            "timers",
        ),
        if names.can_refuse { refused } else { "" },
    ];
    word_types(&names.prefix, members(&names.inputs), members(&names.outputs))
        + &structure(
            &format!("The running table {}.", names.table.name),
            &machine.concat(),
            &names.prefix,
            "machine",
        )
}

fn word_types(prefix: &str, inputs: String, outputs: String) -> String {
    structure("What one step reads.", &inputs, prefix, "input")
        + &structure("What one step returns.", &outputs, prefix, "output")
}

fn system_types(names: &Names) -> String {
    let instances = |ty: &str| -> String {
        let all = names.instances.iter().zip(&names.system.parts).enumerate();
        all.map(|(at, (member, part))| {
            format!("{}_{ty} {member}; {}\n", names.part(at).prefix, comment(&part.name))
        })
        .collect()
    };
    let delays = members(names.delays.iter().map(|(_, field)| field));
    let machine =
        instances("machine") + &group("Outputs of the step before.", delays, &names.delayed);
    word_types(&names.prefix, members(&names.inputs), members(names.outputs.iter().flatten()))
        + &structure("The state of each instance.", &instances("state"), &names.prefix, "state")
        + &structure("The running system.", &machine, &names.prefix, "machine")
}
