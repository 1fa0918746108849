//! The transition and output functions as Boolean formulas, with a variable for each state.

mod firing;

pub(crate) use firing::{Firing, firings};

use std::collections::BTreeMap;

use crate::model::{
    Domain, Error, Kind, Signal, StateId, StateTable, Timer, Timing, Transition, Value, WordSet,
    name,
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
        let Source::Output { part, output, delayed } = feed.source else { return None };
        let part = &system.parts[part];
        let output = variable(&part.automaton.outputs[output].signal.name);
        let source = format!("{}.{output}", harmless(&part.name));
        let source = if delayed { format!("previous({source})") } else { source };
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

/// A table, with the words on which each transition of each state fires.
struct Functions<'a> {
    table: &'a StateTable,
    firings: Vec<Vec<Firing>>,
}

impl<'a> Functions<'a> {
    fn new(table: &'a StateTable) -> Result<Self, Error> {
        let mut budget = table.budget();
        let firings = table.state_ids().map(|state| firings(table, state, |_| true, &mut budget));
        Ok(Self { table, firings: firings.collect::<Result<_, _>>()? })
    }

    fn text(&self) -> String {
        let table = self.table;
        let entering = self.terms_by(|_, transition| Some(transition.next));
        let next = table.state_ids().map(|state| {
            let terms = entering.get(&state).map_or(&[][..], Vec::as_slice);
            equation(&format!("{}'", self.state(state)), terms)
        });
        let forbidden = self.terms_by(|_, it| (it.kind == Kind::Forbidden).then_some(()));
        let timers = (0..table.timers.len()).map(|timer| {
            let restarts = self.terms_by(|from, it| table.restarts(timer, from, it).then_some(()));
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
            section("Start", [format!("initially {}", self.state(table.initial))]),
            section("Transition function", next),
            section(
                "Output function",
                (0..table.outputs.len()).flat_map(|output| self.output(output)),
            ),
            section("Timers; `after N` counts the steps since restart(), and `after N in P` since restart(P)", timers),
            section(
                "Steps that must not happen",
                forbidden.values().map(|terms| equation("forbidden()", terms)),
            ),
        ]
        .concat()
    }

    fn state(&self, state: StateId) -> String {
        format!("[{}]", variable(&self.table.state(state).name))
    }

    /// One equation for a bit, and one for each value that another output takes.
    fn output(&self, index: usize) -> Vec<String> {
        let (table, signal) = (self.table, &self.table.outputs[index].signal);
        let mut terms: BTreeMap<Value, Vec<String>> = BTreeMap::new();
        if table.outputs[index].timing == Timing::Mealy {
            terms = self.terms_by(|_, it| Some(it.output[index].unwrap_or(signal.default())));
        } else {
            for state in table.state_ids() {
                let value = table.state(state).output[index].unwrap_or(signal.default());
                terms.entry(value).or_default().push(format!("{}'", self.state(state)));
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
    fn terms_by<K: Ord>(
        &self,
        key: impl Fn(StateId, &Transition) -> Option<K>,
    ) -> BTreeMap<K, Vec<String>> {
        let mut terms: BTreeMap<K, Vec<String>> = BTreeMap::new();
        for (state, firings) in self.table.state_ids().zip(&self.firings) {
            let mut groups: BTreeMap<K, Vec<&Firing>> = BTreeMap::new();
            for (transition, firing) in self.table.state(state).transitions.iter().zip(firings) {
                key(state, transition)
                    .into_iter()
                    .for_each(|key| groups.entry(key).or_default().push(firing));
            }
            for (key, group) in groups {
                // The transitions of a state take all words between them.
                let alternatives = if group.len() == firings.len() {
                    vec!["true".to_owned()]
                } else {
                    self.alternatives(&group)
                };
                let state = self.state(state);
                terms.entry(key).or_default().extend(alternatives.iter().map(
                    |words| match &words[..] {
                        "true" => state.clone(),
                        _ => format!("{state} && {}", harmless(words)),
                    },
                ));
            }
        }
        terms
    }

    /// Conditions, each an operand of `&&`, of which one holds exactly when one of these fires.
    fn alternatives(&self, group: &[&Firing]) -> Vec<String> {
        let alphabet = &self.table.alphabet;
        let condition = |words: &WordSet| alphabet.condition(&words.reduced(alphabet));
        let mut exact = Vec::new();
        let mut others = Vec::new();
        for firing in group {
            match firing {
                Firing::On(words) => exact.push(words),
                Firing::Unless { written, earlier } => others.push(match &condition(written)[..] {
                    "true" => format!("!({})", condition(earlier)),
                    written => format!("({written}) && !({})", condition(earlier)),
                }),
            }
        }
        let exact = WordSet::union(exact).reduced(alphabet);
        exact.cubes().iter().map(|cube| alphabet.cube_condition(cube)).chain(others).collect()
    }
}

fn has_value(signal: &Signal, value: Value) -> String {
    let text = signal.domain.text(value);
    let text = match signal.domain {
        Domain::Actions { .. } => format!("({})", harmless(&text)),
        Domain::Names(_) => variable(&text),
        _ => text,
    };
    format!("({} == {text})", variable(&signal.name))
}
