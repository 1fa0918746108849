//! Verdicts for programs.

use serde_json::{Value, json};

use super::{Verification, Verified};
use crate::read::Sources;
use crate::report::json;
use crate::verify::{Induction, Reaction, Run, Vacuity};

/// A longer run is only counted; `-o` writes it whole.
const LISTED_STEPS: usize = 20_000;

impl Verification {
    /// What `verify --format json` prints: one object.
    pub fn to_json(&self) -> String {
        let sources = &self.report.sources;
        let assumptions =
            self.assumptions.iter().map(|row| json!({"id": row.id, "text": row.text}));
        self.report.json_with(json!({
            "requirements": self.results.iter().map(|result| result.json(sources)).collect::<Value>(),
            "assumptions": assumptions.collect::<Value>(),
            "combinations": self.combinations,
        }))
    }
}

impl Verified {
    fn json(&self, sources: &Sources) -> Value {
        let outcome = &self.outcome;
        let mut object = json!({
            "id": self.id(),
            "text": outcome.requirement.text,
            "ctl": outcome.ctl,
            "verdict": outcome.verdict.name(),
            "vacuous": matches!(outcome.vacuity, Some(Vacuity::Never(_))),
            "parameters": self.parameters.iter().map(|(name, value)| (name, value.as_str())).collect::<Value>(),
            "start": self.system.as_ref().map(|system| json::state(system, &system.start())),
            "trace": [],
            "loop": null,
        });
        if let Some(run) = &outcome.run {
            add_run(&mut object, sources, run);
        }
        if let Some(system) = &self.system {
            let (parts, inputs) = (outcome.kept.parts.iter(), outcome.kept.inputs.iter());
            let parts =
                parts.map(|&part| system.parts[part].name.as_str()).filter(|name| !name.is_empty());
            let inputs = inputs.map(|&input| system.inputs[input].name.as_str());
            object["kept"] =
                json!({"instances": parts.collect::<Value>(), "inputs": inputs.collect::<Value>()});
        }
        if let Some(reaction) = outcome.reaction {
            let steps = if let Reaction::Steps(steps) = reaction { Some(steps) } else { None };
            object["reaction"] = json!({"steps": steps, "time": self.reaction_time()});
        }
        if let Some(induction) = &outcome.induction {
            object["inductive"] = matches!(induction, Induction::Inductive).into();
            if let Induction::Broken { step, stronger } = induction {
                object["stronger"] = json!(stronger);
                add_run(&mut object["breaking_step"], sources, step);
            }
        }
        object
    }
}

fn add_run(object: &mut Value, sources: &Sources, run: &Run) {
    let (system, trace) = (&run.system, &run.trace);
    object["start"] = json::state(system, &trace.start).into();
    object["steps"] = trace.steps.len().into();
    object["look_at"] = json::places(sources, &run.cells());
    if trace.steps.len() > LISTED_STEPS {
        return;
    }
    object["trace"] = json::steps(sources, system, trace);
    object["loop"] = json!(trace.returns_to);
    for step in 0..trace.steps.len() {
        let inputs =
            system.inputs.iter().enumerate().filter(|&(input, _)| run.input_matters(step, input));
        object["trace"][step]["matters"] = inputs.map(|(_, signal)| signal.name.as_str()).collect();
    }
}
