//! The parts' programs as the data that `machine.js` steps.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::sheets::cell_id;
use crate::analyze::Automaton;
use crate::emit::diagram::Svg;
use crate::model::{
    Code, Command, Domain, EVENT, Expr, Finding, Place, Predicate, Program, Register, Signal,
    StateId, StateTable, Storage, WordSet,
};
use crate::read::Sources;
use crate::report::fired_text;
use crate::system::{Conversion, Feed, Moment, Part, Source, System, Trace};

/// The machines of a page: the table's own, then those that other parameter values make of it.
pub(super) struct Machines<'a> {
    sources: &'a Sources,
    systems: Vec<&'a System>,
    machines: Vec<Value>,
    /// Each state's rules, written out at once: as values they would take ten times the memory.
    rules: Vec<String>,
    /// The conflicts, by number, that name each cell.
    conflicts: HashMap<Place, Vec<usize>>,
}

impl<'a> Machines<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            systems: Vec::new(),
            machines: Vec::new(),
            rules: Vec::new(),
            conflicts: HashMap::new(),
        }
    }

    /// The simulator's data, as JSON that no name can close the script element with.
    pub(super) fn finish(self, figures: Value, replays: Value) -> String {
        let (machines, rules) = (Value::from(self.machines), self.rules.join(","));
        format!(
            r#"{{"figures":{figures},"replays":{replays},"machines":{machines},"rules":[{rules}]}}"#
        )
        .replace('<', "\\u003c")
    }

    /// The machine's index.
    pub(super) fn add_system(&mut self, system: &'a System) -> usize {
        let is_same = |known: &&System| {
            let mut pairs = known.parts.iter().zip(&system.parts);
            known.parts.len() == system.parts.len()
                && pairs.all(|(a, b)| a.automaton.is_same(&b.automaton))
        };
        if let Some(index) = self.systems.iter().position(is_same) {
            return index;
        }
        let mut tables: Vec<&Automaton> = Vec::new();
        let part = |part: &'a Part| {
            let table =
                tables.iter().position(|it| it.is_same(&part.automaton)).unwrap_or_else(|| {
                    tables.push(&part.automaton);
                    tables.len() - 1
                });
            let feeds: Value = part.feeds.iter().map(feed).collect();
            json!({"name": part.name, "table": table, "feeds": feeds})
        };
        let parts: Value = system.parts.iter().map(part).collect();
        let tables: Value = tables.into_iter().map(|table| self.table(table)).collect();
        self.machines.push(json!({
            "inputs": system.inputs.iter().map(signal).collect::<Value>(),
            "parts": parts,
            "order": system.order,
            "tables": tables,
        }));
        self.systems.push(system);
        self.systems.len() - 1
    }

    /// A table that may have gaps and conflicts. No system may be added beside it.
    pub(super) fn add_draft(&mut self, table: &StateTable, findings: &[Finding]) {
        let conflicts = findings.iter().filter(|finding| finding.code == Code::Conflict);
        for (index, conflict) in conflicts.enumerate() {
            for &place in &conflict.places {
                self.conflicts.entry(place).or_default().push(index);
            }
        }
        let feeds: Value =
            (0..table.inputs().len()).map(|input| json!({"input": input, "offset": 0})).collect();
        let tables = [self.table(table)];
        self.machines.push(json!({
            "isDraft": true,
            "inputs": table.inputs().iter().map(signal).collect::<Value>(),
            "parts": [{"name": "", "table": 0, "feeds": feeds}],
            "order": [0],
            "tables": tables,
        }));
    }

    pub(super) fn replay(&mut self, id: &str, system: &'a System, trace: &Trace) -> Value {
        json!({
            "id": id,
            "machine": self.add_system(system),
            "start": moment(&trace.start),
            "words": trace.steps.iter().map(|step| json!(step.inputs)).collect::<Value>(),
            "returnsTo": trace.returns_to.map(|index| index + 1),
        })
    }

    fn table(&mut self, table: &StateTable) -> Value {
        let program = Program::of(table);
        let state = |id: StateId| {
            let rules: Value = program.rules(id).map(|rule| self.rule(&program, rule)).collect();
            self.rules.push(rules.to_string());
            json!({"name": table.state(id).name, "rules": self.rules.len() - 1})
        };
        let predicate = |(it, _): (&Predicate<usize>, _)| {
            json!([it.comparison.sign(), expr(&it.left), expr(&it.right)])
        };
        let variable = |(at, storage): (usize, &Storage)| {
            let mut object = signal(table.variable(at));
            match storage {
                Storage::Declared => object["isShown"] = json!(true),
                Storage::Held(output) => object["output"] = json!(output),
                Storage::History(next) => object["next"] = expr(next),
            }
            object
        };
        let starts = |registers: &mut dyn Iterator<Item = Register>| -> Value {
            registers.map(|it| program.start(it, table.initial)).collect()
        };
        let start = json!({
            "state": table.initial.index(),
            "timers": starts(&mut program.timers()),
            "variables": program.variables_at(table.initial).0,
            "outputs": starts(&mut program.outputs()),
        });
        json!({
            "outputs": table.outputs.iter().map(|output| signal(&output.signal)).collect::<Value>(),
            "variables": table.variables.iter().enumerate().map(variable).collect::<Value>(),
            "timers": (0..table.timers.len()).map(|timer| expr(program.count(timer))).collect::<Value>(),
            "predicates": table.alphabet.predicates().map(predicate).collect::<Value>(),
            "start": start,
            "states": table.state_ids().map(state).collect::<Value>(),
        })
    }

    /// The panel is narrow, and the page's heading has the table's whole path.
    fn without_folder(&self, cells: String) -> String {
        let file = &self.sources.files()[0].name;
        match file.rfind(std::path::is_separator) {
            Some(end) if end > 0 => cells.replace(&file[..=end], ""),
            _ => cells,
        }
    }

    fn rule(&self, program: &Program, lowered: Command) -> Value {
        let transition = lowered.source;
        let mut rule = json!({
            // A draft's last rule does not take all that is left.
            "words": words(&transition.words),
            "next": lowered.next().index(),
            // A held output shows its variable instead.
            "outputs": program.outputs().map(|output| json!(lowered.constant(output))).collect::<Value>(),
            "timers": program.timers().map(|timer| json!(lowered.constant(timer))).collect::<Value>(),
            "cells": transition.places.iter().map(|&place| cell_id(place)).collect::<Value>(),
            "text": self.without_folder(fired_text(self.sources, transition)),
        });
        let assignments = lowered.assignments();
        if !assignments.is_empty() {
            rule["assignments"] =
                assignments.iter().map(|it| json!([it.variable, expr(&it.value)])).collect();
        }
        if lowered.constant(Register::Forbidden) == Some(1) {
            rule["isForbidden"] = json!(true);
        }
        let conflicts = transition.places.iter().filter_map(|place| self.conflicts.get(place));
        let conflicts: Vec<usize> = conflicts.flatten().copied().collect();
        if !conflicts.is_empty() {
            rule["conflicts"] = json!(conflicts);
        }
        rule
    }
}

/// A figure's states by name, and the edge of each transition as `state/rule`.
pub(super) fn figure(part: &str, picture: &Svg) -> Value {
    let edges = picture.graph.edges_of_transitions();
    let edges = edges.map(|((state, rule), edge)| (format!("{}/{rule}", state.index()), edge));
    json!({
        "part": part,
        "prefix": picture.prefix,
        "states": picture.graph.titles().collect::<Value>(),
        "edges": edges.collect::<Value>(),
    })
}

/// Cubes, each a list of literals: a signal and its intervals.
fn words(words: &WordSet) -> Value {
    let cubes = words.cubes().iter().map(|cube| {
        let literals = cube.literals();
        literals
            .map(|it| json!([it.signal(), it.intervals().collect::<Vec<_>>()]))
            .collect::<Value>()
    });
    cubes.collect()
}

/// An operator and its operands. Numbers are text, because a script's own are not exact up to 64 bits.
fn expr(number: &Expr<usize>) -> Value {
    match number {
        Expr::Number(number) => json!(["number", number.to_string()]),
        Expr::Variable(it) => json!(["signal", it.low.to_string(), it.signal]),
        Expr::Abs(operand) => json!(["abs", expr(operand)]),
        Expr::Binary(operator, left, right) => json!([operator.sign(), expr(left), expr(right)]),
    }
}

fn signal(signal: &Signal) -> Value {
    let Signal { name, domain, note, .. } = signal;
    let mut object =
        json!({"name": name, "note": note, "default": signal.default(), "last": domain.last()});
    match domain {
        Domain::Bit | Domain::Timer { .. } => {}
        Domain::Range { low, notation, .. } => {
            object["low"] = json!(low.to_string());
            object["decimals"] = json!(notation.decimals);
            object["isHexadecimal"] = json!(domain.shown(0) != domain.text(0));
        }
        Domain::Names(_) | Domain::Actions { .. } => {
            object["names"] = (0..=domain.last()).map(|value| domain.text(value)).collect();
            object["isEvent"] = json!(name == EVENT);
        }
    }
    object
}

fn feed(feed: &Feed) -> Value {
    let mut object = match feed.source {
        Source::Input(input) => json!({"input": input}),
        Source::Output { part, output, delayed } => {
            json!({"part": part, "output": output, "delayed": delayed})
        }
    };
    match &feed.conversion {
        Conversion::Offset(offset) => object["offset"] = json!(offset),
        Conversion::Names(values) => object["values"] = json!(values),
    }
    object
}

fn moment(moment: &Moment) -> Value {
    let parts = moment
        .parts
        .iter()
        .map(|it| json!({"state": it.state.index(), "timers": it.timers, "variables": it.variables, "outputs": it.outputs}));
    json!({"inputs": moment.inputs, "parts": parts.collect::<Value>()})
}
