//! One offline page for a design review. All but the simulator works without scripts.

mod machine;
mod sections;
mod sheets;

use serde_json::Value;

use super::diagram::{Graph, Svg, escaped};
use crate::model::{Error, Finding, StateTable};
use crate::read::{Requirement, Sources};
use crate::system::{System, Trace};
use machine::Machines;
use sheets::Sheets;

/// Instances that get a diagram each; in a larger system, the first of each table does.
const DRAWN_PARTS: usize = 12;

/// Rules of one table that the simulator takes along.
const MOST_RULES: usize = 200_000;

/// The page fetches nothing, and a browser holds it to that.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// What the page shows.
pub(crate) struct Review<'a> {
    pub(crate) name: &'a str,
    pub(crate) sources: &'a Sources,
    pub(crate) summary: String,
    pub(crate) findings: &'a [Finding],
    /// The table's states, or the system's wiring.
    pub(crate) graph: Option<Graph>,
    pub(crate) system: Option<&'a System>,
    /// What the simulator runs where there is no system.
    pub(crate) draft: Option<&'a StateTable>,
    pub(crate) proofs: Vec<Proof<'a>>,
}

/// A requirement, and what became of it.
pub(crate) struct Proof<'a> {
    pub(crate) id: String,
    pub(crate) row: &'a Requirement,
    pub(crate) verdict: &'a str,
    /// The evidence, laid out as text.
    pub(crate) details: String,
    /// A counterexample or a witness.
    pub(crate) run: Option<(&'a System, &'a Trace)>,
}

/// A diagram on the page.
struct Figure {
    title: String,
    /// The name of the part whose states it shows, if it shows states.
    part: Option<String>,
    picture: Result<Svg, Error>,
}

impl<'a> Review<'a> {
    pub(crate) fn page(&self) -> String {
        let sheets = Sheets::new(self.sources, self.findings);
        let figures = self.figures();
        let findings = sections::findings(self.findings, &sheets);
        let rest = [
            sections::figures(&figures),
            sheets.html(),
            sections::requirements(&self.proofs, &sheets),
        ];
        let mut sections = Vec::from(rest);
        let is_faulty = self.system.is_none();
        sections.insert(if is_faulty { 0 } else { sections.len() }, findings);
        sections.retain(|section| !section.body.is_empty());

        let links: String = sections.iter().map(Section::link).collect();
        let body: String = sections.iter().map(Section::html).collect();
        format!(
            include_str!("page.html"),
            policy = POLICY,
            title = escaped(self.name),
            summary = escaped(&self.summary),
            apology = if self.is_too_large() { "; too many rules for the simulator" } else { "" },
            links = links,
            body = body,
            style = include_str!("page.css"),
            data = self.data(&figures),
            machine = include_str!("machine.js"),
            simulator = include_str!("simulator.js"),
        )
    }

    fn figures(&self) -> Vec<Figure> {
        let parts =
            self.system.filter(|system| system.single().is_none()).map_or(&[][..], |it| &it.parts);
        let whole = self.graph.iter().map(|graph| Figure {
            title: String::new(),
            part: (self.draft.is_some() && parts.is_empty()).then(String::new),
            picture: graph.svg("whole-"),
        });
        let is_first = |index: usize| {
            !parts[..index].iter().any(|it| it.automaton.is_same(&parts[index].automaton))
        };
        let drawn = (0..parts.len()).filter(|&index| parts.len() <= DRAWN_PARTS || is_first(index));
        let of_parts = drawn.map(|index| Figure {
            title: format!("{}: {}", parts[index].name, parts[index].automaton.name),
            part: Some(parts[index].name.clone()),
            picture: Graph::states(&parts[index].automaton)
                .and_then(|graph| graph.svg(&format!("part{index}-"))),
        });
        whole.chain(of_parts).collect()
    }

    /// Without a machine where there is none to run, or it is too large.
    fn data(&self, figures: &[Figure]) -> String {
        let mut machines = Machines::new(self.sources);
        match (self.system, self.draft) {
            (Some(system), _) if !self.is_too_large() => _ = machines.add_system(system),
            (None, Some(draft)) if !self.is_too_large() => machines.add_draft(draft, self.findings),
            _ => return machines.finish(Value::Null, Value::Null),
        }
        let replay = |proof: &Proof<'a>| {
            proof.run.map(|(system, trace)| machines.replay(&proof.id, system, trace))
        };
        let replays = self.proofs.iter().map(replay).collect();
        let figure =
            |it: &Figure| Some(machine::figure(it.part.as_ref()?, it.picture.as_ref().ok()?));
        machines.finish(figures.iter().filter_map(figure).collect(), replays)
    }

    fn is_too_large(&self) -> bool {
        let parts = self.system.iter().flat_map(|system| &system.parts);
        let mut tables = parts.map(|part| &*part.automaton).chain(self.draft);
        tables.any(|table| {
            table.states.iter().map(|it| it.transitions.len()).sum::<usize>() > MOST_RULES
        })
    }
}

/// A part of the page. One with an empty body is left out.
struct Section {
    id: &'static str,
    title: &'static str,
    body: String,
}

impl Section {
    fn link(&self) -> String {
        format!("<a href=\"#{}\">{}</a>\n", self.id, self.title)
    }

    fn html(&self) -> String {
        format!("<section id=\"{}\">\n<h2>{}</h2>\n{}</section>\n", self.id, self.title, self.body)
    }
}
