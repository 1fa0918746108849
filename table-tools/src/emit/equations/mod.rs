//! The transition and output functions as Boolean formulas, with a variable for each state.

mod firing;

pub(crate) use firing::{Firing, Priorities, Rest};

use std::collections::BTreeMap;

use crate::model::{
    Command, Cube, Domain, Error, Program, Register, Signal, StateId, StateTable, Timer, Timing,
    Value, name,
};
use crate::report::harmless;
use crate::system::{Part, Source, System};

const LEGEND: &str = "\
# [S] is true in state S before a step, and [S]' after it.
# An output has its default in every step for which no equation gives it a value.
";

pub(crate) fn equations(system: &System) -> Result<String, Error> {
    let mut text = format!("# {}\n{LEGEND}", harmless(&system.name));
    for part in &system.parts {
        if !part.name.is_empty() {
            let title = format!("Instance {} of {}", part.name, part.automaton.name);
            text += &format!("\n## {}\n", harmless(&title));
            text += &section("Inputs; previous(x) is x one step before", feeds(system, part));
        }
        text += &Functions::new(&part.automaton)?.text();
    }
    Ok(text)
}

fn section(title: &str, equations: impl IntoIterator<Item = String>) -> String {
    let lines: String = equations.into_iter().map(|equation| equation + "\n").collect();
    if lines.is_empty() { lines } else { format!("\n# {title}\n{lines}") }
}

fn feeds(system: &System, part: &Part) -> Vec<String> {
    let inputs = part.automaton.inputs().iter().zip(&part.feeds);
    let connected = inputs.filter_map(|(input, feed)| {
        let source = match feed.source {
            Source::Input(index) if system.inputs[index].name == part.qualified(&input.name) => {
                return None;
            }
            Source::Input(index) => format!("input({})", harmless(&system.inputs[index].name)),
            Source::Output { part, output, delayed } => {
                let part = &system.parts[part];
                let output = variable(&part.automaton.outputs[output].signal.name);
                let source = format!("{}.{output}", harmless(&part.name));
                if delayed { format!("previous({source})") } else { source }
            }
        };
        Some(format!("{} = {source}", variable(&input.name)))
    });
    connected.collect()
}

fn variable(name: &str) -> String {
    harmless(&name::in_condition(name)).into_owned()
}

/// `left = a`, and each further term on a line of its own.
fn equation(left: &str, terms: &[String]) -> String {
    match terms {
        [] => format!("{left} = false"),
        [only] => format!("{left} = {only}"),
        _ => format!("{left} =\n       {}", terms.join("\n    || ")),
    }
}

/// A table, with the precedence among the transitions of each state.
struct Functions<'a> {
    table: &'a StateTable,
    program: Program<'a>,
    precedences: Vec<Priorities<'a>>,
}

impl<'a> Functions<'a> {
    fn new(table: &'a StateTable) -> Result<Self, Error> {
        let mut budget = table.budget();
        let precedences = table.state_ids().map(|state| Priorities::of(table, state, &mut budget));
        Ok(Self {
            table,
            program: Program::of(table),
            precedences: precedences.collect::<Result<_, _>>()?,
        })
    }

    fn text(&self) -> String {
        let table = self.table;
        let entering = self.terms_by(|rule| Some(rule.next()));
        let next = table.state_ids().map(|state| {
            let terms = entering.get(&state).map_or(&[][..], Vec::as_slice);
            equation(&format!("{}'", self.state(state)), terms)
        });
        let forbidden =
            self.terms_by(|rule| rule.constant(Register::Forbidden).filter(|&it| it == 1));
        let assigning = self.terms_by(|rule| {
            let texts: Vec<&str> = rule.assignments().iter().map(|it| it.text.as_str()).collect();
            (!texts.is_empty()).then(|| format!("do({})", harmless(&texts.join("; "))))
        });
        let assignments = assigning.iter().map(|(assignments, terms)| equation(assignments, terms));
        let timers = (0..table.timers.len()).map(|timer| {
            let restarts = self.terms_by(|rule| rule.constant(Register::Timer(timer)));
            let name = match table.timers[timer] {
                Timer::State => String::new(),
                Timer::Parent(parent) => variable(&table.parents[parent.index()].name),
            };
            equation(
                &format!("restart({name})"),
                &restarts.into_values().next().unwrap_or_default(),
            )
        });
        [
            section("Start", self.start()),
            section("Transition function", next),
            section(
                "Output function",
                (0..table.outputs.len()).flat_map(|output| self.output(output)),
            ),
            section(
                "Assignments, which run from left to right; a variable otherwise keeps its value",
                assignments,
            ),
            section(
                "Timers: `after N` counts from restart(), `after N in P` from restart(P)",
                timers,
            ),
            section(
                "Steps that must not happen",
                forbidden.values().map(|terms| equation("forbidden()", terms)),
            ),
        ]
        .concat()
    }

    /// The first state, and what its entry actions leave.
    fn start(&self) -> Vec<String> {
        let table = self.table;
        let values =
            self.program.variables_at(table.initial).0.into_iter().take(table.assignable());
        let variables = values.enumerate().map(|(at, value)| has_value(table.variable(at), value));
        let actions = table
            .action_output()
            .map(|(at, _)| (at, self.program.start(Register::Output(at), table.initial)));
        let actions = actions
            .filter(|&(_, list)| list > 0)
            .map(|(at, list)| has_value(&table.outputs[at].signal, list));
        let facts = std::iter::once(self.state(table.initial)).chain(variables).chain(actions);
        facts.map(|fact| format!("initially {fact}")).collect()
    }

    fn state(&self, state: StateId) -> String {
        format!("[{}]", variable(&self.table.state(state).name))
    }

    /// One equation for a bit, and one for each value that another output takes.
    fn output(&self, index: usize) -> Vec<String> {
        let (table, signal) = (self.table, &self.table.outputs[index].signal);
        let mut terms: BTreeMap<Value, Vec<String>> = BTreeMap::new();
        match table.outputs[index].timing {
            Timing::Held(_) => return Vec::new(),
            Timing::Mealy => terms = self.terms_by(|rule| rule.constant(Register::Output(index))),
            Timing::Moore => {
                for state in table.state_ids() {
                    let value = self.program.start(Register::Output(index), state);
                    terms.entry(value).or_default().push(format!("{}'", self.state(state)));
                }
            }
        }
        if signal.domain == Domain::Bit {
            return vec![equation(&variable(&signal.name), &terms.remove(&1).unwrap_or_default())];
        }
        terms.remove(&signal.default());
        let default = format!("default {}", has_value(signal, signal.default()));
        let given = terms.iter().map(|(&value, terms)| equation(&has_value(signal, value), terms));
        std::iter::once(default).chain(given).collect()
    }

    /// For each key, a term for every state that has transitions of that key.
    fn terms_by<K: Ord>(&self, key: impl Fn(Command) -> Option<K>) -> BTreeMap<K, Vec<String>> {
        let mut terms: BTreeMap<K, Vec<String>> = BTreeMap::new();
        for (state, precedence) in self.table.state_ids().zip(&self.precedences) {
            let transitions = &self.table.state(state).transitions;
            let mut groups: BTreeMap<K, Vec<usize>> = BTreeMap::new();
            for (index, rule) in self.program.rules(state).enumerate() {
                if let Some(key) = key(rule) {
                    groups.entry(key).or_default().push(index);
                }
            }
            let state = self.state(state);
            for (key, group) in groups {
                let terms = terms.entry(key).or_default();
                // The transitions of a state take all words between them.
                if group.len() == transitions.len() {
                    terms.push(state.clone());
                } else {
                    terms.extend(self.terms(&state, &precedence.firing(&group)));
                }
            }
        }
        terms
    }

    fn terms(&self, state: &str, firing: &Firing) -> Vec<String> {
        let alphabet = &self.table.alphabet;
        let term = |cube: &Cube| match cube.is_all() {
            true => state.to_owned(),
            false => format!("{state} && {}", harmless(&alphabet.cube_condition(cube))),
        };
        let rests = firing.rests.iter().flat_map(|Rest { written, taken }| {
            let taken = alphabet.condition(&taken.reduced(alphabet));
            written
                .cubes()
                .iter()
                .map(move |cube| format!("{} && !({})", term(cube), harmless(&taken)))
        });
        firing.exact.cubes().iter().map(term).chain(rests).collect()
    }
}

fn has_value(signal: &Signal, value: Value) -> String {
    let text = signal.domain.shown(value);
    let text = match signal.domain {
        Domain::Actions { .. } => format!("({})", harmless(&text)),
        Domain::Names(_) => variable(&text),
        _ => text,
    };
    format!("({} == {text})", variable(&signal.name))
}
