//! One table as a module: its rules in one `case`, each with its cell, and what each rule sets.

use std::collections::BTreeMap;
use std::fmt;

use super::names::{among, comment, identifier, joined, kind, literal, one_of, set, truth};
use crate::model::{Cube, Kind, StateId, StateTable, Timing, Transition};
use crate::read::Sources;
use crate::report::cells_text;

pub(super) struct Module<'a> {
    pub(super) name: String,
    pub(super) table: &'a StateTable,
    pub(super) sources: &'a Sources,
    /// It has a first parameter that frees its initial state and timers.
    pub(super) starts_anywhere: bool,
    /// It has the variables `moved` and `forbidden`.
    pub(super) tells_moves: bool,
    pub(super) tells_forbidden: bool,
}

pub(super) fn state_name(table: &StateTable, state: StateId) -> String {
    identifier("s", &table.state(state).name)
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
        self.timers(f)?;
        if self.tells_moves {
            self.flag(f, "moved", |from, rule| rule.next != from)?;
        }
        if self.tells_forbidden {
            self.flag(f, "forbidden", |_, rule| rule.kind == Kind::Forbidden)?;
        }
        Ok(())
    }
}

impl Module<'_> {
    /// An input's or timer's name, by its place in the alphabet.
    fn signal_name(&self, signal: usize) -> String {
        match signal.checked_sub(self.table.inputs().len()) {
            Some(timer) => format!("timer{}", timer + 1),
            None => identifier("i", &self.table.alphabet[signal].name),
        }
    }

    /// Each rule with its number, from 1, and its state.
    fn numbered(&self) -> impl Iterator<Item = (usize, StateId, &Transition)> {
        let states = self.table.state_ids().zip(&self.table.states);
        let rules =
            states.flat_map(|(id, state)| state.transitions.iter().map(move |rule| (id, rule)));
        rules.zip(1..).map(|((from, rule), number)| (number, from, rule))
    }

    fn rules(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.table;
        let cube = |cube: &Cube| {
            let literals = cube.literals().map(|literal| {
                let signal = literal.signal();
                among(&self.signal_name(signal), &table.alphabet[signal].domain, &literal.values())
            });
            joined(literals.collect(), "&")
        };
        writeln!(f, "DEFINE\n  rule := case")?;
        let mut numbered = self.numbered();
        for (id, state) in table.state_ids().zip(&table.states) {
            writeln!(f, "    state = {} : case", state_name(table, id))?;
            for (index, (number, _, rule)) in
                numbered.by_ref().take(state.transitions.len()).enumerate()
            {
                // The table is complete, so its last rule takes what the others leave.
                let guard = match index + 1 == state.transitions.len() {
                    true => truth(true).to_owned(),
                    false => joined(rule.words.cubes().iter().map(cube).collect(), "|"),
                };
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

    fn next(
        &self,
        f: &mut fmt::Formatter<'_>,
        variable: &str,
        value: impl Fn(StateId, &Transition) -> String,
    ) -> fmt::Result {
        let cases =
            self.numbered().map(|(number, from, rule)| (number.to_string(), value(from, rule)));
        writeln!(f, "ASSIGN next({variable}) := {};", case("rule", cases))
    }

    fn flag(
        &self,
        f: &mut fmt::Formatter<'_>,
        name: &str,
        is_set: impl Fn(StateId, &Transition) -> bool,
    ) -> fmt::Result {
        writeln!(f, "VAR {name} : boolean;\nINIT !{name}")?;
        self.next(f, name, |from, rule| truth(is_set(from, rule)).to_owned())
    }

    fn state(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (table, initial) = (self.table, state_name(self.table, self.table.initial));
        // NuSMV wants no variable of one value.
        if table.states.len() == 1 {
            return writeln!(f, "CONSTANTS {initial};\nDEFINE state := {initial};");
        }
        writeln!(f, "VAR state : {};", set(table.state_ids().map(|id| state_name(table, id))))?;
        self.initial(f, "state", &initial)?;
        self.next(f, "state", |_, rule| state_name(table, rule.next))
    }

    fn outputs(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.table;
        for (index, output) in table.outputs.iter().enumerate() {
            let (name, domain) = (identifier("o", &output.signal.name), &output.signal.domain);
            if output.timing == Timing::Mealy && domain.last() > 0 {
                writeln!(
                    f,
                    "VAR {name} : {};\nINIT {name} = {}",
                    kind(domain),
                    literal(domain, output.signal.default())
                )?;
                self.next(f, &name, |_, rule| literal(domain, table.output_of(rule)[index]))?;
                continue;
            }
            // No variable declares the values of a Moore output.
            if let Some(constants) =
                kind(domain).strip_prefix('{').and_then(|rest| rest.strip_suffix('}'))
            {
                writeln!(f, "CONSTANTS {constants};")?;
            }
            let cases = table
                .state_ids()
                .map(|id| (state_name(table, id), literal(domain, table.output_in(id)[index])));
            writeln!(f, "DEFINE {name} := {};", case("state", cases))?;
        }
        Ok(())
    }

    fn timers(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for timer in 0..self.table.timers.len() {
            let signal = self.table.timer_signal(timer);
            let (name, domain) = (self.signal_name(signal), &self.table.alphabet[signal].domain);
            let [zero, one, last] = [0, 1, domain.last()].map(|value| literal(domain, value));
            writeln!(f, "VAR {name} : {};\nINVAR {name} <= {last}", kind(domain))?;
            self.initial(f, &name, &zero)?;
            if domain.last() == 0 {
                continue;
            }
            let count = format!("({name} < {last} ? {name} + {one} : {last})");
            self.next(f, &name, |from, rule| {
                if self.table.restarts(timer, from, rule) { zero.clone() } else { count.clone() }
            })?;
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
