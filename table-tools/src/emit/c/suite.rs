//! A test suite as a C program: a table of steps, and the loop that plays it on the exported code.

use super::field::{Field, Slot};
use super::names::{Names, TableNames};
use super::text::{indented, string};
use crate::emit::printer::comment;
use crate::model::{Kind, Value};
use crate::read::Sources;
use crate::system::{Moment, System};
use crate::trace::Column;

/// The program for these cases, each a list of words from the initial state.
pub(crate) fn suite<'w>(
    system: &System,
    sources: &Sources,
    cases: impl Iterator<Item = impl Iterator<Item = &'w Vec<Value>>>,
) -> String {
    let names = Names::new(system);
    let (prefix, mut scope) = (&names.prefix, names.scope.clone());
    let [row, rows, compare, refuses, faults] = ["row", "rows", "compare", "refuses", "faults"]
        .map(|it| scope.global(&format!("{prefix}_suite_{it}")));
    let columns =
        Vec::from_iter(Column::usual(system).into_iter().map(|it| (it, field(&names, it))));

    let (mut members, mut inputs, mut checks) = (String::new(), String::new(), String::new());
    let slots =
        columns.iter().flat_map(|(column, it)| it.slots(0).into_iter().map(move |it| (column, it)));
    for ((column, Slot { path, ty, .. }), at) in slots.zip(1..) {
        let name = column.name(system);
        members += &format!("{ty} v{at}; {}\n", comment(&name));
        match column {
            Column::Input(_) => inputs += &format!("{path} = row->v{at};\n"),
            _ => {
                checks += &format!("if ({path} != row->v{at}) {{\nreturn {};\n}}\n", string(&name))
            }
        }
    }
    let line = |starts: bool, moment: &Moment| {
        let slots = columns.iter().flat_map(|(column, field)| {
            let state = column.part().map(|part| moment.parts[part].state.index() as Value);
            field.slots(column.value(moment).or(state).unwrap_or(0))
        });
        let mut parts = system.parts.iter().zip(&moment.parts);
        let allowed = parts.all(|(part, it)| {
            it.overflows.is_empty() && part.fired(it).is_none_or(|it| it.kind != Kind::Forbidden)
        });
        format!(
            "{{ {starts}, {allowed}, {} }},\n",
            Vec::from_iter(slots.map(|it| it.literal)).join(", ")
        )
    };
    let start = system.start();
    let (mut steps, mut count) =
        (format!("/* Not played: C has no empty array. */\n{}", line(true, &start)), 0);
    for (case, words) in (1..).zip(cases) {
        steps += &format!("/* case {case} */\n");
        let mut moment = start.clone();
        for (step, word) in words.enumerate() {
            moment = system.step(&moment, word.clone());
            steps += &line(step == 0, &moment);
            count += 1;
        }
    }
    let upper = prefix.to_uppercase();
    let program = format!(
        "/* One step: what it reads, and what must be seen after it. */
        typedef struct {{
            bool starts; /* It is the first of its case. */
            bool allowed; /* No rule forbids it, and no assignment leaves its range. */
            {members}}} {row};

        static const {row} {rows}[] = {{
            {steps}}};

        /* The name of the first value that is not as the row has it. */
        static const char *{compare}(const {row} *row, const {prefix}_machine *m, const {prefix}_output *out) {{
            (void)out;
            {checks}return NULL;
        }}

        /* Whether both ways to step leave the machine as it is. */
        static bool {refuses}({prefix}_machine *m, const {prefix}_input *in) {{
            const unsigned char *const bytes = (const unsigned char *)m;
            unsigned char before[sizeof *m];
            for (size_t at = 0u; at < sizeof *m; at++) {{
                before[at] = bytes[at];
            }}
            {prefix}_output out = {prefix}_step(m, in);
            bool refused = !{prefix}_try_step(m, in, &out);
            for (size_t at = 0u; at < sizeof *m; at++) {{
                refused = refused && (before[at] == bytes[at]);
            }}
            return refused;
        }}

        /* Puts each value out of its range in turn, and names the first that is not refused. */
        static const char *{faults}(void) {{
            const {prefix}_input sound = {upper}_DEFAULT_INPUT;
            {prefix}_input in;
            {prefix}_machine m;
            {}return NULL;
        }}

        /* NULL if all is well. Else the name of the first wrong value, with its case and its step. */
        const char *{prefix}_suite(uint32_t *test, uint32_t *step);

        const char *{prefix}_suite(uint32_t *test, uint32_t *step) {{
            {prefix}_input in = {upper}_DEFAULT_INPUT;
            {prefix}_machine m;
            const char *wrong = {faults}();
            *test = 0u;
            *step = 0u;
            {prefix}_init(&m);
            for (size_t at = 1u; (wrong == NULL) && (at < (sizeof {rows} / sizeof {rows}[0])); at++) {{
                const {row} *const row = &{rows}[at];
                if (row->starts) {{
                    {prefix}_init(&m);
                    *test += 1u;
                    *step = 0u;
                }}
                *step += 1u;
                {inputs}{prefix}_machine careful = m;
                {prefix}_output out = {prefix}_step(&m, &in);
                wrong = {compare}(row, &m, &out);
                if ((wrong == NULL) && ({prefix}_try_step(&careful, &in, &out) != row->allowed)) {{
                    wrong = \"the verdict of try_step\";
                }}
                if ((wrong == NULL) && row->allowed) {{
                    wrong = {compare}(row, &careful, &out);
                }}
            }}
            return wrong;
        }}",
        fault_checks(&names, &refuses),
    );
    format!(
        "{}#include <stddef.h>\n\n\
        #ifdef SUITE_HEADER\n#include SUITE_HEADER\n#else\n#include \"{prefix}.h\"\n#endif\n\n{}\n{}",
        super::banner(sources),
        indented(&program),
        main(prefix, count),
    )
}

/// Where the program finds a column's value.
fn field(names: &Names, column: Column) -> Field {
    match column {
        Column::Input(input) => names.inputs[input].of("in."),
        Column::Output { part, output } => names.outputs[part][output].of("out->"),
        Column::State { part } => {
            let path = format!("{}_get_state(m).{}", names.prefix, names.way_to(part));
            Field { path: path.trim_end_matches('.').to_owned(), ..names.part(part).state.clone() }
        }
        Column::Variable { part, variable } => {
            names.part(part).variables[variable].of(&format!("m->{}variables.", names.way_to(part)))
        }
        Column::Timer { part, timer } => {
            names.part(part).timers[timer].of(&format!("m->{}timers.", names.way_to(part)))
        }
    }
}

/// Statements that try what no case can: values out of range, and the names of states.
fn fault_checks(names: &Names, refuses: &str) -> String {
    let (prefix, mut code) = (&names.prefix, String::new());
    for field in names.checked("in.", "m.") {
        for damage in field.excesses().into_iter().filter_map(|(_, damage)| damage) {
            let what = string(&format!("the refusal of {} out of range", field.path));
            code += &format!(
                "in = sound;\n{prefix}_init(&m);\n{damage}\nif (!{refuses}(&m, &in)) {{\nreturn {what};\n}}\n"
            );
        }
    }
    for TableNames { table, prefix, state, .. } in &names.tables {
        let initial = table.states[0].name.bytes().next().unwrap_or(0);
        let beyond = state.past_the_last().map(|it| (it, 0));
        for (state, byte) in [(state.literal(0), initial)].into_iter().chain(beyond) {
            code += &format!(
                "if ((unsigned char)*{prefix}_state_name({state}) != {byte}u) {{
                    return \"a state's name\";
                }}\n"
            );
        }
    }
    code
}

fn main(prefix: &str, steps: usize) -> String {
    indented(&format!(
        r#"#if __STDC_HOSTED__ && !defined(SUITE_NO_MAIN)
        #include <stdio.h>

        int main(void) {{
            uint32_t test;
            uint32_t step;
            const char *const wrong = {prefix}_suite(&test, &step);
            if (wrong != NULL) {{
                printf("case %lu, step %lu: %s is wrong\n", (unsigned long)test, (unsigned long)step, wrong);
                return 1;
            }}
            printf("passed: %lu cases, {steps} steps\n", (unsigned long)test);
            return 0;
        }}
        #endif"#
    ))
}
