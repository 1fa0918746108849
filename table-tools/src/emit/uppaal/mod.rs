//! A system and its requirements as a network of automata for UPPAAL, without clocks.
//!
//! A step takes several edges. Only the states between steps are moments, so each query asks
//! whether the automaton that drives the steps is at its location `moment`.

mod dialect;
mod network;
mod query;
mod template;

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::diagram::escaped;
use super::printer::{
    Fields, Level, Model, Namespace, Operand, Printer, Text, Type, beyond, comment, heading, lines,
    sentence, too_large,
};
use crate::model::Finding;
use crate::read::{Parameter, Requirement, Sources};
use crate::report::harmless;
use crate::system::{Part, Probe, System};
use crate::verify::observer::Observer;
use crate::verify::{Assumed, Assumption, Formula, Sentence};
use dialect::{SPELLING, Uppaal, chosen, declaration};
use network::{Network, Update};
use query::Query;
use template::{Edge, Template};

const BITS: u32 = 32;

/// The model and the requirements that it leaves out; or the cells whose numbers are too large.
pub(crate) fn write<'a>(
    (system, sources, parameters): (&System, &Sources, &[Parameter]),
    sentences: &'a [(Requirement, Sentence)],
    of_included: &[Requirement],
) -> Result<(String, Vec<&'a Requirement>), Vec<Finding>> {
    let is_fairness = |it: &Sentence| {
        matches!(it, Sentence::Assumption(Assumption { kind: Assumed::Often(_), .. }))
    };
    let assumes_fairness = sentences.iter().any(|it| is_fairness(&it.1));
    let (mut queries, mut assumptions, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
    let mut errors = Vec::new();
    for (row, it) in sentences {
        let formula = match it {
            Sentence::Assumption(it) => {
                assumptions.extend(it.restrictions());
                &it.formula
            }
            Sentence::Claim(claim) => {
                match Query::of(claim, assumes_fairness) {
                    Some(query) => queries.push((row, query)),
                    None => left_out.push(row),
                }
                &claim.formula
            }
        };
        let error = beyond(query::largest(formula, system), "UPPAAL", BITS);
        errors.extend(error.map(|it| it.at_all(row.place)));
    }
    let model = &Model::new(system, sources, Namespace::new(dialect::is_reserved), "table ");
    errors.splice(..0, too_large(model, "UPPAAL", BITS));
    if !errors.is_empty() {
        return Err(errors);
    }

    let mut names = model.names.clone();
    let [driver, moment] = ["step", "moment"].map(|it| names.add(it));
    let fields = &Fields::new(model, &mut names);
    let (declarations, spares) = Default::default();
    let mut network = Network { model, fields, names, declarations, spares };
    let observed = RefCell::new(BTreeSet::new());
    let operand = |probe| {
        observed.borrow_mut().insert(probe);
        fields.operand(probe)
    };
    let now = Printer { dialect: &Uppaal, operand: &operand };

    let (mut updates, at_moment) = (network.feeds(None), Text::atom(format!("{driver}.{moment}")));
    let query = |(row, query): &(&Requirement, Query)| {
        let formula = formula(query, &at_moment, &now, &mut network, &mut updates);
        let [formula, row] = [formula, sentence(row)].map(|it| escaped(&harmless(&it)));
        format!("<query>\n  <formula>{formula}</formula>\n  <comment>{row}</comment>\n</query>")
    };
    let queries = lines(4, queries.iter().map(query));
    let choice = choice(&mut network, &now, &assumptions, updates);

    let mut channel = |part: &Part| {
        let name = if part.name.is_empty() { &system.name } else { &part.name };
        let [name, channel] = [name, &format!("step {name}")].map(|it| network.names.add(it));
        network.declarations.push(format!("chan {channel};"));
        (name, channel)
    };
    let (instances, channels): (Vec<_>, Vec<_>) = system.parts.iter().map(&mut channel).unzip();
    let mut templates = vec![network.ring([&driver, &moment], choice, &channels, &observed.take())];
    for (part, name) in instances.iter().enumerate() {
        templates.push(network.instance(part, name, &channels[part]));
    }
    let absent = Vec::from_iter(left_out.iter().copied().chain(of_included));
    let heading = heading(model, parameters, &absent);
    Ok((document(&heading, &network, &templates, &queries), left_out))
}

/// A query's text. Its observer's counters are declared, and their updates added.
fn formula(
    query: &Query,
    moment: &Text,
    now: &Printer<Probe>,
    network: &mut Network,
    updates: &mut Vec<Update>,
) -> String {
    let mut alarm = |observer: &Observer| {
        let names = Vec::from_iter(observer.counters.iter().map(|_| network.names.add("counter")));
        for (counter, name) in observer.counters.iter().zip(&names) {
            let operand = Operand { name: name.clone(), ty: Type::Integer(0, counter.last.into()) };
            network.declarations.push(format!("{} = 0;", declaration(&operand)));
            updates.push((operand, now.count(counter, name, &names)));
        }
        now.watch(&observer.alarm, &names)
    };
    let condition = |formula| now.condition(formula, now);
    let at_moment = |condition: Text| SPELLING.all([moment.clone(), condition]);
    match query {
        Query::Never(it) => format!("A[] {}", SPELLING.not(&at_moment(alarm(it))).0),
        Query::Possibly(it) => format!("E<> {}", at_moment(alarm(it)).0),
        Query::Eventually(goal) => format!("A<> {}", at_moment(condition(goal)).0),
        Query::PossiblyAlways(it) => {
            format!("E[] {}", SPELLING.any([SPELLING.not(moment), condition(it)]).0)
        }
        Query::LeadsTo(premises, goal) => {
            let premise = SPELLING.all(premises.iter().map(|it| condition(it)));
            let sides = [premise, condition(goal)].map(|it| at_moment(it).under(Level::Logic));
            sides.join(" --> ")
        }
    }
}

/// The edge that begins a step: it picks a word that the assumptions allow.
fn choice(
    network: &mut Network,
    now: &Printer<Probe>,
    assumptions: &[&Formula],
    mut updates: Vec<Update>,
) -> Edge {
    let (fields, mut selects, mut next) = (network.fields, Vec::new(), Vec::new());
    for (&probe, field) in fields.0.iter().rev() {
        let Operand { name, ty } = &field.operand;
        let value = match probe {
            Probe::Started => "true".to_owned(),
            Probe::Monitor(at) => {
                format!("({})", chosen(now.value(ty, &network.model.system.monitors[at].next)))
            }
            Probe::Input(_) => {
                let (pick, (low, high)) = (network.names.add(&format!("new {name}")), ty.bounds());
                selects.insert(0, format!("{pick} : int[{low},{high}]"));
                pick
            }
            _ => continue,
        };
        updates.push((field.operand.clone(), value.clone()));
        next.push((probe, Operand { name: value, ty: ty.clone() }));
    }
    let next = |probe| {
        next.iter()
            .find(|it| it.0 == probe)
            .map_or_else(|| fields.operand(probe), |it| it.1.clone())
    };
    let later = Printer { dialect: &Uppaal, operand: &next };
    let guard = SPELLING.all(assumptions.iter().map(|it| now.condition(it, &later))).0;
    Edge {
        select: selects.join(", "),
        guard,
        assignment: network.at_once(&updates),
        ..Edge::default()
    }
}

fn document(
    heading: &[String],
    network: &Network,
    templates: &[Template],
    queries: &str,
) -> String {
    let mut declarations: Vec<String> = heading.iter().map(|it| comment(&harmless(it))).collect();
    for (_, it) in &network.model.enumerations {
        declarations.push(format!("typedef int[0,{}] {};", it.literals.len() - 1, it.name));
        let constant = |(at, literal)| format!("const {} {literal} = {at};", it.name);
        declarations.extend(it.literals.iter().enumerate().map(constant));
    }
    declarations.extend(network.fields.0.values().map(|it| {
        let start = SPELLING.literal(&it.operand.ty, it.start);
        format!("{} = {start}; {}", declaration(&it.operand), comment(&harmless(&it.note)))
    }));
    let mut first = 0;
    let xml = templates.iter().map(|it| {
        first += it.locations.len();
        it.xml(first - it.locations.len())
    });
    format!(
        r#"<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>
<nta>
  <declaration>
{}  </declaration>
{}  <system>system {};</system>
  <queries>
{queries}  </queries>
</nta>
"#,
        escaped(&lines(0, declarations.iter().chain(&network.declarations))),
        xml.collect::<String>(),
        Vec::from_iter(templates.iter().map(|it| &*it.name)).join(", "),
    )
}
