//! The source: the functions that the header declares.

use super::field::Field;
use super::names::{Names, TableNames};
use super::text::{Term, code_of, indented, string};
use super::{helpers, rules, wiring};
use crate::read::Sources;

pub(super) fn source(names: &Names, sources: &Sources) -> String {
    let prefix = &names.prefix;
    let mut code = is_valid(names) + &init(names);
    let body = if names.system.single().is_some() {
        rules::step(names.part(0), prefix, sources)
    } else {
        for table in &names.tables {
            let body = rules::step(table, prefix, sources);
            code += &format!("static {}", step(&table.prefix, &table.outputs, &body));
        }
        wiring::step(names)
    };
    let checked = format!("if ({prefix}_is_valid(m, in)) {{\n{body}}}\n");
    code += &step(prefix, &names.outputs.concat(), &checked);
    code += &(try_step(names) + &get_state(names));
    code.extend(names.tables.iter().map(state_name));
    indented((helpers::used_by(&code, prefix) + &code).trim_end())
}

/// Compilers warn of a parameter that is not read.
fn ignoring_input(body: &str) -> &str {
    if body.lines().any(|line| code_of(line).contains("in->")) { "" } else { "(void)in;\n" }
}

fn is_valid(names: &Names) -> String {
    let (prefix, mut checks) = (&names.prefix, String::new());
    for field in names.checked("in->", "m->") {
        let tests = Vec::from_iter(field.excesses().into_iter().map(|(test, _)| test));
        if !tests.is_empty() {
            checks += &format!("if ({}) {{\nvalid = false;\n}}\n", Term::joined(tests, "||").text);
        }
    }
    format!(
        "/* Whether each input and each member of the machine is within its range. */
        static bool {prefix}_is_valid(const {prefix}_machine *m, const {prefix}_input *in) {{
            bool valid = true;
            {}{checks}return valid;
        }}\n\n",
        ignoring_input(&checks)
    )
}

/// The member `refused` of each part that has one.
fn refusals(names: &Names) -> impl Iterator<Item = String> {
    let parts = (0..names.table_of.len()).filter(|&part| names.part(part).can_refuse);
    parts.map(|part| format!("{}refused", names.way_to(part)))
}

fn init(names: &Names) -> String {
    let registers = names.registers().into_iter().map(|(field, value)| field.of("m->").set(value));
    let body: String =
        registers.chain(refusals(names).map(|it| format!("m->{it} = false;\n"))).collect();
    format!("void {0}_init({0}_machine *m) {{\n{body}}}\n\n", names.prefix)
}

fn step(prefix: &str, outputs: &[Field], body: &str) -> String {
    let mut defaults: String =
        outputs.iter().map(|it| it.of("out.").set(it.signal.default())).collect();
    if outputs.is_empty() {
        defaults += "out.unused = false;\n";
    }
    format!(
        "{prefix}_output {prefix}_step({prefix}_machine *m, const {prefix}_input *in) {{
            {prefix}_output out;
            {defaults}{}{body}return out;
        }}\n\n",
        ignoring_input(body)
    )
}

fn try_step(names: &Names) -> String {
    let prefix = &names.prefix;
    let refusals: String =
        refusals(names).map(|it| format!("if (trial.{it}) {{\nallowed = false;\n}}\n")).collect();
    let body = if refusals.is_empty() {
        format!("*out = {prefix}_step(m, in);")
    } else {
        format!(
            "{prefix}_machine trial = *m;
            {prefix}_output result;
            result = {prefix}_step(&trial, in);
            {refusals}if (allowed) {{
                *m = trial;
                *out = result;
            }}"
        )
    };
    format!(
        "bool {prefix}_try_step({prefix}_machine *m, const {prefix}_input *in, {prefix}_output *out) {{
            bool allowed = {prefix}_is_valid(m, in);
            if (allowed) {{
                {body}
            }}
            return allowed;
        }}\n\n"
    )
}

fn get_state(names: &Names) -> String {
    let prefix = &names.prefix;
    let each: String =
        names.instances.iter().map(|it| format!("state.{it} = m->{it}.state;\n")).collect();
    let body = if each.is_empty() {
        "return m->state;".to_owned()
    } else {
        format!("{prefix}_state state;\n{each}return state;")
    };
    format!("{prefix}_state {prefix}_get_state(const {prefix}_machine *m) {{\n{body}\n}}\n\n")
}

fn state_name(TableNames { table, prefix, .. }: &TableNames) -> String {
    let names = Vec::from_iter(table.states.iter().map(|state| string(&state.name)));
    let (count, names) = (names.len(), names.join(",\n"));
    format!(
        "const char *{prefix}_state_name({prefix}_state state) {{
            static const char *const names[{count}] = {{
                {names}
            }};
            const uint32_t index = (uint32_t)state;
            return (index < {count}u) ? names[index] : \"\";
        }}\n\n"
    )
}
