//! One table's step: a `case` for each state, and in it a branch for each rule, with its cells.
//!
//! Guards read `m`, which stays as it was until the end. Rules write `next` and `out`.

use super::arithmetic::Printer;
use super::field::{Field, Slot};
use super::names::TableNames;
use super::text::Term;
use crate::emit::printer::{about_rule, about_state, comment};
use crate::model::{Assigned, Assignment, Command, Program, Register, StateId, Storage, Timing};
use crate::read::Sources;

const REFUSED: &str = "next.refused";

struct Rules<'a> {
    names: &'a TableNames<'a>,
    sources: &'a Sources,
    program: &'a Program<'a>,
    guards: Printer<'a>,
    /// An assignment reads the results of those before it.
    assignments: Printer<'a>,
    state: Field,
    /// The variables and then the timers, in `next`.
    memory: &'a [Field],
    outputs: &'a [Field],
}

/// The statements of a step, for an `out` that has its defaults. `prefix` is that of the helpers.
pub(super) fn step(names: &TableNames, prefix: &str, sources: &Sources) -> String {
    let (table, own) = (names.table, &names.prefix);
    let memory = |owner| Vec::from_iter(names.memory().map(|it| it.of(owner)));
    let (before, after) = (memory("m->"), memory("next."));
    let inputs = Vec::from_iter(names.inputs.iter().map(|it| it.of("in->")));
    let (assigned, kept) = (&after[..table.assignable()], &before[table.assignable()..]);
    let words = [[&inputs[..], &before].concat(), [&inputs, assigned, kept].concat()];
    let rules = Rules {
        names,
        sources,
        program: &Program::of(table),
        guards: Printer::new(prefix, &words[0]),
        assignments: Printer::new(prefix, &words[1]),
        state: names.state.of("next."),
        memory: &after,
        outputs: &Vec::from_iter(names.outputs.iter().map(|it| it.of("out."))),
    };
    let allowed = if names.can_refuse { format!("{REFUSED} = false;\n") } else { String::new() };
    let cases: String = table.state_ids().map(|state| rules.case(state)).collect();
    let held = table.outputs.iter().zip(rules.outputs).filter_map(|(output, field)| {
        let Timing::Held(variable) = output.timing else { return None };
        Some(field.copy(&after[variable]))
    });
    format!(
        "{own}_machine next = *m;
        {allowed}{}switch (m->state) {{
        {cases}default:
            /* There is no other state. */
            break;
        }}
        {}*m = next;\n",
        rules.counting(),
        String::from_iter(held),
    )
}

impl Rules<'_> {
    /// What happens whichever rule fires: history is noted, and timers count.
    fn counting(&self) -> String {
        let table = self.names.table;
        let history = table.variables.iter().filter_map(|storage| match storage {
            Storage::History(next) => Some(next),
            _ => None,
        });
        let numbers = history.chain((0..table.timers.len()).map(|timer| self.program.count(timer)));
        let all = self.memory[table.assignable()..].iter().zip(numbers).zip(1..);
        all.map(|((field, number), at)| {
            self.guards.assignment(field, number, None, &format!("count{at}"))
        })
        .collect()
    }

    fn case(&self, state: StateId) -> String {
        let table = self.names.table;
        let about = comment(&about_state(table, state));
        let mut branches = Vec::new();
        for (rule, assignments) in self.program.rules(state).zip(self.program.risks(state)) {
            let cubes = rule.guard.map(|guard| guard.cubes());
            let tests = Vec::from_iter(
                cubes.into_iter().flatten().map(|it| self.guards.cube(it, &table.alphabet)),
            );
            let takes_all = cubes.is_none() || tests.iter().any(|it| it.text == "true");
            let body = self.effect(rule, &assignments);
            if takes_all {
                branches.push(if branches.is_empty() { body } else { format!("{{\n{body}}}\n") });
                break;
            } else if !tests.is_empty() {
                branches.push(format!("if ({}) {{\n{body}}}", Term::joined(tests, "\n||").text));
            }
        }
        let (label, body) =
            (self.names.state.literal(state.index() as u32), branches.join(" else "));
        // Only a block may begin with a declaration.
        if branches.len() == 1 && body.contains("const ") {
            return format!("case {label}: {{ {about}\n{body}break;\n}}\n");
        }
        format!("case {label}: {about}\n{body}break;\n")
    }

    fn effect(&self, rule: Command, assignments: &[(&Assignment, bool)]) -> String {
        let mut code = comment(&about_rule(self.sources, rule.source)) + "\n";
        code = code.trim_start().to_owned();
        for (&(it, may_overflow), at) in assignments.iter().zip(1..) {
            let (target, flag) = (&self.memory[it.variable], may_overflow.then_some(REFUSED));
            let statements =
                self.assignments.assignment(target, &it.value, flag, &format!("value{at}"));
            code += &format!("{} {}\n", statements.trim_end(), comment(&it.text));
        }
        let timers = self.memory[self.names.variables.len()..].iter().enumerate();
        code.extend(
            timers.filter(|&(timer, _)| rule.restarts(timer)).map(|(_, field)| field.set(0)),
        );
        for (output, field) in self.outputs.iter().enumerate() {
            if !matches!(self.names.table.outputs[output].timing, Timing::Held(_))
                && let Assigned::Constant(value) = rule.assigned(Register::Output(output))
            {
                code.extend(field.changes(value).iter().map(Slot::assignment));
            }
        }
        if rule.constant(Register::Forbidden) == Some(1) {
            code += &format!("{REFUSED} = true;\n");
        }
        code + &self.state.set(rule.next().index() as u32)
    }
}
