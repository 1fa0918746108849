//! Verdicts for programs.

use serde::Serialize;

use super::{Verification, Verified};
use crate::command::proofs::findings::cells;
use crate::read::Sources;
use crate::report::json::{self, ByName, PlaceEntry, StepEntry};
use crate::verify::{Evidence, Induction, Reaction, Vacuity};

/// A longer run is only counted; `-o` writes it whole.
const LISTED_STEPS: usize = 20_000;

#[derive(Serialize)]
struct VerifyFields<'a> {
    requirements: Vec<RequirementEntry<'a>>,
    assumptions: Vec<AssumptionEntry<'a>>,
    combinations: usize,
}

#[derive(Serialize)]
struct AssumptionEntry<'a> {
    id: &'a str,
    text: &'a str,
}

#[derive(Serialize)]
struct RequirementEntry<'a> {
    id: String,
    text: &'a str,
    ctl: &'a str,
    verdict: &'static str,
    vacuous: bool,
    parameters: ByName<&'a str>,
    start: Option<String>,
    #[serde(flatten)]
    trace: TraceEntry<'a>,
    #[serde(flatten)]
    summary: Option<RunSummary<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kept: Option<KeptEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reaction: Option<ReactionEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inductive: Option<bool>,
    #[serde(flatten)]
    not_inductive: Option<NotInductiveEntry<'a>>,
}

#[derive(Default, Serialize)]
struct TraceEntry<'a> {
    trace: Vec<RunStep<'a>>,
    r#loop: Option<usize>,
}

#[derive(Serialize)]
struct RunStep<'a> {
    #[serde(flatten)]
    step: StepEntry<'a>,
    /// The inputs whose values matter.
    matters: Vec<&'a str>,
}

#[derive(Serialize)]
struct RunSummary<'a> {
    steps: usize,
    shortest: bool,
    look_at: Vec<PlaceEntry<'a>>,
}

/// What the proof looked at.
#[derive(Serialize)]
struct KeptEntry<'a> {
    instances: Vec<&'a str>,
    inputs: Vec<&'a str>,
}

#[derive(Serialize)]
struct ReactionEntry {
    steps: Option<u64>,
    time: Option<String>,
}

#[derive(Serialize)]
struct NotInductiveEntry<'a> {
    stronger: Option<&'a str>,
    breaking_step: BreakingStep<'a>,
}

#[derive(Serialize)]
struct BreakingStep<'a> {
    start: String,
    #[serde(flatten)]
    summary: RunSummary<'a>,
    #[serde(flatten)]
    trace: TraceEntry<'a>,
}

impl Verification {
    /// What `verify --format json` prints: one object.
    pub fn to_json(&self) -> String {
        let sources = &self.report.sources;
        let assumptions =
            self.assumptions.iter().map(|row| AssumptionEntry { id: &row.id, text: &row.text });
        self.report.json_with(VerifyFields {
            requirements: self.results.iter().map(|result| result.entry(sources)).collect(),
            assumptions: assumptions.collect(),
            combinations: self.combinations,
        })
    }
}

impl Verified {
    fn entry<'a>(&'a self, sources: &'a Sources) -> RequirementEntry<'a> {
        let (outcome, system) = (&self.outcome, self.system.as_ref());
        let run = outcome.run.as_ref();
        let kept = system.map(|system| {
            let parts = outcome.kept.parts.iter().map(|&part| system.parts[part].name.as_str());
            let inputs =
                outcome.kept.inputs.iter().map(|&input| system.inputs[input].name.as_str());
            KeptEntry {
                instances: parts.filter(|name| !name.is_empty()).collect(),
                inputs: inputs.collect(),
            }
        });
        let reaction = outcome.reaction.map(|reaction| ReactionEntry {
            steps: if let Reaction::Steps(steps) = reaction { Some(steps) } else { None },
            time: self.reaction_time(),
        });
        let not_inductive = match &outcome.induction {
            Some(Induction::Broken { step, stronger }) => Some(NotInductiveEntry {
                stronger: stronger.as_deref(),
                breaking_step: BreakingStep {
                    start: start(step),
                    summary: summary(sources, step),
                    trace: trace(sources, step),
                },
            }),
            Some(Induction::Inductive) | None => None,
        };
        RequirementEntry {
            id: self.id(),
            text: &outcome.requirement.text,
            ctl: &outcome.ctl,
            verdict: outcome.verdict.name(),
            vacuous: matches!(outcome.vacuity, Some(Vacuity::Never(_))),
            parameters: self
                .parameters
                .iter()
                .map(|(name, value)| (name, value.as_str()))
                .collect(),
            start: run
                .map(start)
                .or_else(|| system.map(|system| json::state(system, &system.start()))),
            trace: run.map(|run| trace(sources, run)).unwrap_or_default(),
            summary: run.map(|run| summary(sources, run)),
            kept,
            reaction,
            inductive: outcome.induction.as_ref().map(|it| matches!(it, Induction::Inductive)),
            not_inductive,
        }
    }
}

fn start(run: &Evidence) -> String {
    json::state(&run.system, &run.trace.start)
}

fn summary<'a>(sources: &'a Sources, run: &Evidence) -> RunSummary<'a> {
    RunSummary {
        steps: run.trace.steps.len(),
        shortest: run.is_shortest,
        look_at: json::places(sources, &cells(sources, run)),
    }
}

fn trace<'a>(sources: &'a Sources, run: &'a Evidence) -> TraceEntry<'a> {
    if run.trace.steps.len() > LISTED_STEPS {
        return TraceEntry::default();
    }
    let steps = run.trace.steps.iter().enumerate().map(|(step, moment)| {
        let inputs = run.system.inputs.iter().enumerate();
        let matters = inputs.filter(|&(input, _)| run.input_matters(step, input));
        RunStep {
            step: json::step(sources, &run.system, moment),
            matters: matters.map(|(_, signal)| signal.name.as_str()).collect(),
        }
    });
    TraceEntry { trace: steps.collect(), r#loop: run.trace.returns_to }
}
