//! The automata: one for each instance, and one that chooses the inputs and steps those in order.

use std::collections::{BTreeMap, BTreeSet};

use super::dialect::{SPELLING, Uppaal, chosen, declaration};
use super::template::{Edge, Location, Template};
use crate::emit::printer::{
    Fields, Model, Namespace, Operand, Printer, Text, about_rule, about_state, probe,
};
use crate::model::{Expr, Register, Timing, WordSet};
use crate::system::{Probe, Source};

/// An operand and its new value.
pub(super) type Update = (Operand, String);

/// What the automata share.
pub(super) struct Network<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) fields: &'a Fields,
    pub(super) names: Namespace,
    /// Beyond those of the fields.
    pub(super) declarations: Vec<String>,
    /// For a variable, where its new value waits.
    pub(super) spares: BTreeMap<String, String>,
}

impl Network<'_> {
    /// Updates that all read the old values, for UPPAAL, which runs them one after the other.
    pub(super) fn at_once(&mut self, updates: &[Update]) -> String {
        let (mut first, mut last) = (Vec::new(), Vec::new());
        let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
        for (at, (Operand { name, ty }, value)) in updates.iter().enumerate() {
            let mut later = updates[at + 1..].iter().flat_map(|it| it.1.split(|c| !is_name(c)));
            if !later.any(|word| word == name) {
                first.extend((name != value).then(|| format!("{name} = {value}")));
            } else if name != value {
                // The spare is cleared again, lest it tell equal moments apart.
                let start = SPELLING.literal(ty, 0);
                let spare = self.spares.entry(name.clone()).or_insert_with(|| {
                    let spare =
                        Operand { name: self.names.add(&format!("next {name}")), ty: ty.clone() };
                    self.declarations.push(format!("{} = {start};", declaration(&spare)));
                    spare.name
                });
                first.push(format!("{spare} = {value}"));
                last.push(format!("{name} = {spare}, {spare} = {start}"));
            }
        }
        [first, last].concat().join(", ")
    }

    /// An instance: a location for each state, and for each rule an edge that waits for `channel`.
    pub(super) fn instance(&mut self, part: usize, name: &str, channel: &str) -> Template {
        let (model, fields) = (self.model, self.fields);
        let (unit, mut locations) = (model.unit(part), Vec::new());
        let own = Vec::from_iter(
            unit.slots.iter().map(|slot| fields.operand(probe(slot.register, part))),
        );
        let inputs = (0..unit.table.inputs().len()).map(|input| fields.input(model, part, input));
        let memory = unit.slots.iter().zip(&own).filter(|it| it.0.is_read).map(|it| it.1.clone());
        let word: Vec<Operand> = inputs.chain(memory).collect();
        let printer = Printer { dialect: &Uppaal, operand: &|at: usize| word[at].clone() };
        let is_of_state = |register| match register {
            Register::Output(at) => unit.table.outputs[at].timing == Timing::Moore,
            _ => register == Register::State,
        };
        for state in unit.table.state_ids() {
            let (mut edges, mut earlier) = (Vec::new(), Vec::new());
            for rule in unit.program.rules(state) {
                let mut values: Vec<Expr<usize>> =
                    unit.slots.iter().map(|it| it.ty.number(&it.usual)).collect();
                unit.changes(&rule).into_iter().for_each(|(at, value)| values[at] = value);
                let updates = (0..own.len())
                    .filter(|&at| rule.next() != state || !is_of_state(unit.slots[at].register))
                    .map(|at| (own[at].clone(), chosen(printer.value(&own[at].ty, &values[at]))));
                let assignment = self.at_once(&updates.collect::<Vec<_>>());
                let written = rule.guard.map(|it| (it, printer.guard(it, &unit.table.alphabet)));
                let guard = exclusive(written, &mut earlier);
                let (target, note) = (rule.next().index(), about_rule(model.sources, rule.source));
                let synchronisation = format!("{channel}?");
                edges.push(Edge {
                    target,
                    guard,
                    synchronisation,
                    assignment,
                    note,
                    ..Edge::default()
                });
            }
            let name = unit.table.state(state).name.clone();
            locations.push(Location {
                name,
                mark: "",
                note: about_state(unit.table, state),
                edges,
            });
        }
        // A location would hide a variable of its name.
        let mut names = self.names.clone();
        locations.iter_mut().for_each(|it| it.name = names.add(&it.name));
        Template { name: name.to_owned(), locations, initial: unit.table.initial.index() }
    }

    /// The updates of the inputs that read a value from before the step, or of this part's others.
    pub(super) fn feeds(&self, undelayed_of: Option<usize>) -> Vec<Update> {
        let printer = Printer { dialect: &Uppaal, operand: &|probe| self.fields.operand(probe) };
        let updates = self.fields.0.iter().filter_map(|(&probe, field)| {
            let Probe::Fed(part, input) = probe else { return None };
            let source = self.model.system.parts[part].feeds[input].source;
            let is_delayed = matches!(source, Source::Output { delayed: true, .. });
            let value = || chosen(printer.value(&field.operand.ty, &self.model.fed(part, input)));
            ((!is_delayed).then_some(part) == undelayed_of)
                .then(|| (field.operand.clone(), value()))
        });
        updates.collect()
    }

    /// The ring of a step: from `moment` by `choice`, through each instance, and back. No time
    /// passes. Inputs that are not `observed` are then forgotten, which keeps the states few.
    pub(super) fn ring(
        &mut self,
        [name, moment]: [&str; 2],
        choice: Edge,
        channels: &[String],
        observed: &BTreeSet<Probe>,
    ) -> Template {
        let mut edges = vec![choice];
        for &part in &self.model.system.order {
            let assignment = self.at_once(&self.feeds(Some(part)));
            edges.extend((!assignment.is_empty()).then(|| Edge { assignment, ..Edge::default() }));
            edges.push(Edge { synchronisation: format!("{}!", channels[part]), ..Edge::default() });
        }
        let forgotten = self.fields.0.iter().filter(|(probe, _)| {
            matches!(probe, Probe::Input(_) | Probe::Fed(..)) && !observed.contains(probe)
        });
        let forgotten = forgotten
            .map(|(_, it)| (it.operand.clone(), SPELLING.literal(&it.operand.ty, it.start)));
        edges
            .push(Edge { assignment: self.at_once(&Vec::from_iter(forgotten)), ..Edge::default() });
        let count = edges.len();
        let location = |(at, edge): (usize, Edge)| Location {
            name: if at == 0 { moment.to_owned() } else { self.names.add("phase") },
            mark: if at == 0 { "<urgent/>" } else { "<committed/>" },
            note: String::new(),
            edges: vec![Edge { target: (at + 1) % count, ..edge }],
        };
        let locations = edges.into_iter().enumerate().map(location).collect();
        Template { name: name.to_owned(), locations, initial: 0 }
    }
}

/// Edges have no order, so a guard rules out the earlier ones that could hold too. It then joins them.
fn exclusive<'a>(
    guard: Option<(&'a WordSet, Text)>,
    earlier: &mut Vec<(&'a WordSet, Text)>,
) -> String {
    let meet = |a: &WordSet, b: &WordSet| {
        a.cubes().iter().any(|a| b.cubes().iter().any(|b| a.intersects(b)))
    };
    let rivals = earlier.iter().filter(|it| guard.as_ref().is_none_or(|own| meet(own.0, it.0)));
    let own = guard.iter().map(|it| it.1.clone());
    let text = SPELLING.all(own.chain(rivals.map(|it| SPELLING.not(&it.1)))).0;
    earlier.extend(guard);
    text
}
