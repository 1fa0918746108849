//! A comparison for programs.

use serde_json::{Value, json};

use super::{Compared, Diff, MOST_STEPS};
use crate::compare::diff::{Extra, Run, Surplus, View};
use crate::report::json;
use crate::system::Trace;

const SIDES: [&str; 2] = ["old", "new"];

impl Diff {
    /// What `diff --format json` prints.
    pub fn to_json(&self) -> String {
        let findings = self.reports.iter().flat_map(|report| {
            report.findings.iter().map(|finding| json::finding(&report.sources, finding))
        });
        let compared = self.compared.as_ref();
        let difference = compared.and_then(|it| it.comparison.difference.as_ref());
        let shown = difference.iter().flat_map(|it| &it.shown);
        let surplus = compared
            .iter()
            .flat_map(|it| it.comparison.surplus.iter().map(|one| it.surplus_json(one)));
        let fields = json!({
            "equivalent": self.is_equivalent(),
            "trace": [],
            "shortest": difference.map(|it| it.is_shortest),
            "within_dont_cares": difference.map(|it| it.is_within_freedom),
            "differences": shown.map(|it| json!({"signal": it.name, "old": it.texts[0], "new": it.texts[1]})).collect::<Value>(),
            "unmatched": surplus.collect::<Value>(),
        });
        let document = json::document(fields, findings.collect());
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
            let mut step = self.step_json(run);
            if is_abridged {
                step["repeat"] = run.steps.into();
            }
            lines +=
                &format!("\n    {step},").repeat(if is_abridged { 1 } else { run.steps as usize });
        }
        lines.pop();
        lines
    }

    /// The last system's step, with the inputs and cells of both and, under `old`, what the other shows.
    fn step_json(&self, run: &Run) -> Value {
        let own = |view: &View| {
            let trace = Trace {
                start: view.moment.clone(),
                steps: vec![view.moment.clone()],
                returns_to: None,
            };
            let mut step =
                json::steps(&self.sources[view.side], &self.systems[view.side], &trace)[0].take();
            if self.is_forbidden(view) {
                step["forbidden"] = true.into();
            }
            step
        };
        let mut steps: Vec<Value> = run.views.iter().map(own).collect();
        let places: Value =
            steps.iter().filter_map(|it| it["places"].as_array()).flatten().cloned().collect();
        let mut step = steps.pop().unwrap_or_default();
        step["inputs"] =
            self.inputs(run).into_iter().map(|(name, value, _)| (name, value)).collect();
        step["places"] = places;
        if let Some(Value::Object(mut old)) = steps.pop() {
            old.retain(|key, _| key != "inputs" && key != "places");
            step["old"] = old.into();
        }
        step
    }

    fn surplus_json(&self, Surplus { side, name, what, places }: &Surplus) -> Value {
        let values = match what {
            Extra::Values(input, values) => {
                Some(self.systems[*side].inputs[*input].domain.listed(values))
            }
            Extra::Input | Extra::Output => None,
        };
        json!({
            "only_in": SIDES[*side],
            "signal": name,
            "direction": if *what == Extra::Output { "out" } else { "in" },
            "values": values,
            "places": json::places(&self.sources[*side], places.iter()),
        })
    }
}
