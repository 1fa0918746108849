//! A comparison for programs.

use std::ops::Not;

use serde::Serialize;

use super::{Compared, Diff, MOST_STEPS, Report};
use crate::compare::diff::{Extra, Stretch, Surplus, View};
use crate::report::json::{self, ByName, PlaceEntry, StepEntry};

const SIDES: [&str; 2] = ["old", "new"];

#[derive(Serialize)]
struct DiffFields<'a> {
    equivalent: bool,
    /// Filled in as text.
    trace: [(); 0],
    shortest: Option<bool>,
    within_dont_cares: Option<bool>,
    differences: Vec<DifferenceEntry<'a>>,
    unmatched: Vec<UnmatchedEntry<'a>>,
}

#[derive(Serialize)]
struct DifferenceEntry<'a> {
    signal: &'a str,
    old: &'a str,
    new: &'a str,
}

/// A signal, or some of its values, that only one side has.
#[derive(Serialize)]
struct UnmatchedEntry<'a> {
    only_in: &'static str,
    signal: &'a str,
    direction: &'static str,
    values: Option<Vec<String>>,
    places: Vec<PlaceEntry<'a>>,
}

/// The last system's step, with the inputs and cells of both.
#[derive(Serialize)]
struct DiffStep<'a> {
    #[serde(flatten)]
    step: StepEntry<'a>,
    #[serde(skip_serializing_if = "Not::not")]
    forbidden: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    old: Option<OldStep<'a>>,
    /// How often the step is taken, in a trace that is too long to list.
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<u64>,
}

/// What the old system shows, where both take the step.
#[derive(Serialize)]
struct OldStep<'a> {
    state: String,
    #[serde(skip_serializing_if = "ByName::is_empty")]
    variables: ByName<String>,
    outputs: ByName<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    states: Option<ByName<&'a str>>,
    #[serde(skip_serializing_if = "Not::not")]
    forbidden: bool,
}

impl Diff {
    /// What `diff --format json` prints.
    pub fn to_json(&self) -> String {
        let compared = self.compared.as_ref();
        let difference = compared.and_then(|it| it.comparison.difference.as_ref());
        let differences = difference.iter().flat_map(|it| &it.shown).map(|it| DifferenceEntry {
            signal: &it.name,
            old: &it.texts[0],
            new: &it.texts[1],
        });
        let unmatched = compared
            .iter()
            .flat_map(|it| it.comparison.surplus.iter().map(|one| it.unmatched(one)));
        let fields = DiffFields {
            equivalent: self.is_equivalent(),
            trace: [],
            shortest: difference.map(|it| it.is_shortest),
            within_dont_cares: difference.map(|it| it.is_within_freedom),
            differences: differences.collect(),
            unmatched: unmatched.collect(),
        };
        let document = json::document(fields, self.reports.iter().flat_map(Report::json_findings));
        // An hour's wait is too many steps to hold as a tree, so they are put in as text, one a line.
        match compared.map(Compared::step_lines).filter(|lines| !lines.is_empty()) {
            Some(lines) => {
                document.replacen("\"trace\": []", &format!("\"trace\": [{lines}\n  ]"), 1)
            }
            None => document,
        }
    }
}

impl Compared {
    fn step_lines(&self) -> String {
        let is_abridged = self.steps() > MOST_STEPS;
        let mut lines = String::new();
        for run in self.runs() {
            let step = self.step_entry(run, is_abridged.then_some(run.steps));
            let step = serde_json::to_string(&step).expect("every key is a string");
            lines +=
                &format!("\n    {step},").repeat(if is_abridged { 1 } else { run.steps as usize });
        }
        lines.pop();
        lines
    }

    fn step_entry(&self, run: &Stretch, repeat: Option<u64>) -> DiffStep<'_> {
        let own = |view: &View| {
            json::step(&self.sources[view.side], &self.systems[view.side], &view.moment)
        };
        let (last, others) = run.views.split_last().expect("some system takes the step");
        let mut step = own(last);
        step.inputs = self.inputs(run).into_iter().map(|(name, value, _)| (name, value)).collect();
        let old = others.first().map(|view| {
            let StepEntry { state, variables, outputs, places, states, .. } = own(view);
            step.places.splice(..0, places);
            OldStep { state, variables, outputs, states, forbidden: self.is_forbidden(view) }
        });
        DiffStep { step, forbidden: self.is_forbidden(last), old, repeat }
    }

    fn unmatched<'a>(
        &'a self,
        Surplus { side, name, what, places }: &'a Surplus,
    ) -> UnmatchedEntry<'a> {
        let values = match what {
            Extra::Values(input, values) => {
                Some(self.systems[*side].inputs[*input].domain.listed(values))
            }
            Extra::Input | Extra::Output => None,
        };
        UnmatchedEntry {
            only_in: SIDES[*side],
            signal: name,
            direction: if *what == Extra::Output { "out" } else { "in" },
            values,
            places: json::places(&self.sources[*side], places.iter()),
        }
    }
}
