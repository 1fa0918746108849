//! One table as a module: its rules in one `case`, each with its cell, and what each rule sets.

use std::collections::BTreeMap;
use std::fmt;

use super::arithmetic::{assigned, equals, holds};
use super::names::{
    among, comment, declaration, identifier, joined, kind, literal, one_of, set, truth,
};
use crate::model::{
    Assigned, Command, Cube, Domain, Program, Register, StateId, StateTable, Storage, Timing, Value,
};
use crate::read::Sources;
use crate::report::cells_text;

pub(super) struct Module<'a> {
    pub(super) name: String,
    pub(super) table: &'a StateTable,
    pub(super) program: Program<'a>,
    pub(super) sources: &'a Sources,
    /// It has a first parameter that frees its initial state, variables and timers.
    pub(super) starts_anywhere: bool,
    /// It has the variables `moved` and `forbidden`, and an `overflow` for each of its own.
    pub(super) tells_moves: bool,
    pub(super) tells_forbidden: bool,
    pub(super) tells_overflow: bool,
}

pub(super) fn state_name(table: &StateTable, state: StateId) -> String {
    identifier("s", &table.state(state).name)
}

pub(super) fn variable_name(table: &StateTable, variable: usize) -> String {
    match table.variables[variable] {
        Storage::Declared => identifier("x", &table.variable(variable).name),
        Storage::Held(_) => identifier("o", &table.variable(variable).name),
        Storage::History(_) => format!("history{}", variable + 1 - table.assignable()),
    }
}

impl fmt::Display for Module<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.table;
        let anywhere = self.starts_anywhere.then(|| "anywhere".to_owned());
        let inputs = (0..table.inputs().len()).map(|input| self.signal_name(input));
        let parameters: Vec<String> = anywhere.into_iter().chain(inputs).collect();
        match &parameters[..] {
            [] => writeln!(f, "MODULE {}", self.name)?,
            _ => writeln!(f, "MODULE {}({})", self.name, parameters.join(", "))?,
        }
        self.rules(f)?;
        self.state(f)?;
        self.outputs(f)?;
        self.variables(f)?;
        self.timers(f)?;
        if self.tells_moves {
            self.flag(f, "moved", Register::Moved)?;
        }
        if self.tells_forbidden {
            self.flag(f, "forbidden", Register::Forbidden)?;
        }
        Ok(())
    }
}

impl Module<'_> {
    /// A signal's name, by its place in the alphabet.
    fn signal_name(&self, signal: usize) -> String {
        let table = self.table;
        match (
            signal.checked_sub(table.variable_signal(0)),
            signal.checked_sub(table.timer_signal(0)),
        ) {
            (_, Some(timer)) => format!("timer{}", timer + 1),
            (Some(variable), None) => variable_name(table, variable),
            (None, None) => identifier("i", &table.alphabet[signal].name),
        }
    }

    fn operand(&self, signal: usize) -> (String, Domain) {
        (self.signal_name(signal), self.table.alphabet[signal].domain.clone())
    }

    /// Each rule with its number, from 1.
    fn numbered(&self) -> impl Iterator<Item = (usize, Command<'_>)> {
        (1..).zip(self.program.all_rules())
    }

    fn rules(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.table;
        let cube = |cube: &Cube| {
            let literals = cube.literals().map(|literal| {
                let signal = literal.signal();
                let input = |input: usize| self.operand(input);
                match table.alphabet.predicate(signal) {
                    Some(predicate) if literal.contains(1) => holds(predicate, input),
                    Some(predicate) => format!("!{}", holds(predicate, input)),
                    None => among(
                        &self.signal_name(signal),
                        &table.alphabet[signal].domain,
                        &literal.values(),
                    ),
                }
            });
            joined(literals.collect(), "&")
        };
        writeln!(f, "DEFINE\n  rule := case")?;
        let mut numbered = self.numbered();
        for (id, state) in table.state_ids().zip(&table.states) {
            writeln!(f, "    state = {} : case", state_name(table, id))?;
            for (number, Command { guard, source: rule, .. }) in
                numbered.by_ref().take(state.transitions.len())
            {
                let cubes = guard.map(|words| words.cubes().iter().map(cube).collect());
                let guard =
                    cubes.map_or_else(|| truth(true).to_owned(), |cubes| joined(cubes, "|"));
                let cells = if rule.otherwise {
                    "otherwise".to_owned()
                } else {
                    cells_text(self.sources, &rule.places)
                };
                writeln!(f, "      {guard} : {number}; -- {}", comment(&cells))?;
            }
            writeln!(f, "    esac;")?;
        }
        writeln!(f, "  esac;")
    }

    fn initial(&self, f: &mut fmt::Formatter<'_>, variable: &str, value: &str) -> fmt::Result {
        writeln!(
            f,
            "INIT {}{variable} = {value}",
            if self.starts_anywhere { "anywhere | " } else { "" }
        )
    }

    /// What each rule assigns to a register.
    fn next(
        &self,
        f: &mut fmt::Formatter<'_>,
        variable: &str,
        register: Register,
        domain: &Domain,
    ) -> fmt::Result {
        let value = |rule: Command| match rule.assigned(register) {
            _ if register == Register::State => state_name(self.table, rule.next()),
            Assigned::Constant(value) => literal(domain, value),
            Assigned::Computed(expr) => {
                assigned(&expr, domain, |_| (variable.to_owned(), domain.clone()))
            }
        };
        let cases = self.numbered().map(|(number, rule)| (number.to_string(), value(rule)));
        writeln!(f, "ASSIGN next({variable}) := {};", case("rule", cases))
    }

    /// A register that rules compute from the word.
    fn computed(
        &self,
        f: &mut fmt::Formatter<'_>,
        (name, domain): (&str, &Domain),
        register: Register,
        start: Value,
    ) -> fmt::Result {
        let next = format!("next({name})");
        let is_next = |rule: Command| match rule.assigned(register) {
            Assigned::Constant(value) => format!("{next} = {}", literal(domain, value)),
            Assigned::Computed(number) => equals((&next, domain), &number, |it| self.operand(it)),
        };
        let cases = self.numbered().map(|(number, rule)| (number.to_string(), is_next(rule)));
        self.initial(f, name, &literal(domain, start))?;
        writeln!(f, "TRANS {}", case("rule", cases))
    }

    fn variables(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (starts, overflows) = self.program.variables_at(self.table.initial);
        for (variable, start) in starts.into_iter().enumerate() {
            let (name, signal) =
                (variable_name(self.table, variable), self.table.variable(variable));
            writeln!(f, "{} -- {}", declaration(&name, &signal.domain), comment(&signal.name))?;
            self.computed(f, (&name, &signal.domain), Register::Variable(variable), start)?;
            if self.tells_overflow && !signal.is_history {
                let (flag, start) = (
                    format!("overflow{}", variable + 1),
                    overflows.iter().any(|it| it.variable == variable),
                );
                writeln!(f, "{}", declaration(&flag, &Domain::Bit))?;
                self.computed(
                    f,
                    (&flag, &Domain::Bit),
                    Register::Overflow(variable),
                    start.into(),
                )?;
            }
        }
        Ok(())
    }

    fn flag(&self, f: &mut fmt::Formatter<'_>, name: &str, register: Register) -> fmt::Result {
        writeln!(f, "VAR {name} : boolean;\nINIT !{name}")?;
        self.next(f, name, register, &Domain::Bit)
    }

    fn state(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (table, initial) = (self.table, state_name(self.table, self.table.initial));
        // NuSMV wants no variable of one value.
        if table.states.len() == 1 {
            return writeln!(f, "CONSTANTS {initial};\nDEFINE state := {initial};");
        }
        writeln!(f, "VAR state : {};", set(table.state_ids().map(|id| state_name(table, id))))?;
        self.initial(f, "state", &initial)?;
        self.next(f, "state", Register::State, &Domain::Bit)
    }

    fn outputs(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.table;
        for (index, output) in table.outputs.iter().enumerate() {
            let (name, domain) = (identifier("o", &output.signal.name), &output.signal.domain);
            let start = |id| {
                (
                    state_name(table, id),
                    literal(domain, self.program.start(Register::Output(index), id)),
                )
            };
            let start = case("state", table.state_ids().map(start));
            match output.timing {
                Timing::Held(_) => continue,
                Timing::Mealy if domain.last() > 0 => {
                    writeln!(f, "VAR {name} : {};\nINIT {name} = {start}", kind(domain))?;
                    self.next(f, &name, Register::Output(index), domain)?;
                    continue;
                }
                Timing::Mealy | Timing::Moore => {}
            }
            // No variable declares the values of a Moore output.
            if let Some(constants) =
                kind(domain).strip_prefix('{').and_then(|rest| rest.strip_suffix('}'))
            {
                writeln!(f, "CONSTANTS {constants};")?;
            }
            writeln!(f, "DEFINE {name} := {start};")?;
        }
        Ok(())
    }

    fn timers(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for timer in 0..self.table.timers.len() {
            let signal = self.table.timer_signal(timer);
            let (name, domain) = (self.signal_name(signal), &self.table.alphabet[signal].domain);
            let [zero, last] = [0, domain.last()].map(|value| literal(domain, value));
            writeln!(f, "VAR {name} : {};\nINVAR {name} <= {last}", kind(domain))?;
            self.initial(f, &name, &zero)?;
            if domain.last() > 0 {
                self.next(f, &name, Register::Timer(timer), domain)?;
            }
        }
        Ok(())
    }
}

/// The value that goes with each constant of `subject`, as one expression.
fn case(subject: &str, cases: impl Iterator<Item = (String, String)>) -> String {
    let mut groups: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (constant, value) in cases {
        groups.entry(value).or_default().push(constant);
    }
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|(_, constants)| constants.len());
    let (usual, _) = groups.pop().unwrap_or_default();
    if groups.is_empty() {
        return usual;
    }
    let arm = |(value, constants)| format!("    {} : {value};\n", one_of(subject, constants));
    format!("case\n{}    TRUE : {usual};\n  esac", groups.into_iter().map(arm).collect::<String>())
}
