//! Holds a reported run against the listed moments: it must be allowed, make its point and be shortest.

use serde_json::Value;
use table_tests::rng::Rng;

use super::explicit::{Graph, Moment};
use super::sentence::Sentence;

/// The forms that one run refutes, and those that one run proves, if their operands are conditions.
const REFUTED: [&str; 18] = [
    "always",
    "never",
    "if",
    "else",
    "given",
    "leads to",
    "within",
    "eventually",
    "next",
    "until",
    "invariant",
    "recovers",
    "recovers within",
    "no forbidden step",
    "AG",
    "AF",
    "AX",
    "A",
];
const WITNESSED: [&str; 8] =
    ["possibly", "possibly next", "possibly always", "possibly until", "EF", "EX", "EG", "E"];

pub(super) struct Reported<'a> {
    pub(super) graph: &'a Graph,
    pub(super) sentence: &'a Sentence,
    pub(super) result: &'a Value,
}

fn shows(moment: &Moment, values: &Value, name_counts: impl Fn(&str) -> bool) -> bool {
    let mut values = values.as_object().unwrap().iter().filter(|(name, _)| name_counts(name));
    values.all(|(name, value)| *value == moment.values[name].join(", "))
}

impl Reported<'_> {
    fn steps(&self) -> &[Value] {
        self.result["trace"].as_array().unwrap()
    }

    /// `is_free` says that there are no assumptions, so that any other word is allowed too.
    pub(super) fn check(&self, is_free: bool) {
        let holds = self.result["verdict"] == "holds";
        let is_flat = self.sentence.operands().iter().all(|operand| operand.is_condition());
        let is_shown = is_flat
            && if holds { &WITNESSED[..] } else { &REFUTED[..] }.contains(&self.sentence.form());
        assert!(self.result["steps"].is_number() || holds && !is_shown, "there is no run");

        // The report does not say how far the timers had counted in the state that it starts in.
        let starts = self.graph.starts(matches!(self.sentence, Sentence::Recovers(..)));
        let is_start = |&at: &usize| {
            starts[at] && self.result["start"] == self.graph.moments[at].states.join(", ")
        };
        let makes_point = |run: &Graph| !is_shown || run.holds(self.sentence) == holds;
        let mut runs = (0..starts.len()).filter(is_start).filter_map(|start| self.replayed(start));
        assert!(runs.any(|run| makes_point(&run)), "the run does not replay, or misses its point");

        if is_shown
            && !holds
            && self.result["loop"].is_null()
            && self.graph.demand(self.sentence).is_some()
        {
            assert_eq!(self.steps().len(), self.fewest_steps());
            assert!(!is_free || !self.varied().holds(self.sentence), "an input matters after all");
        }
    }

    /// The run by itself, if each step is allowed and as reported, and its loop is fair.
    fn replayed(&self, start: usize) -> Option<Graph> {
        let (steps, loop_start) =
            (self.steps(), self.result["loop"].as_u64().map(|index| index as usize));
        // Each moment with the index of the step that comes next.
        let mut path = vec![(start, 0)];
        while let Some(&(at, index)) = path.last().filter(|&&(_, index)| index < steps.len()) {
            let step = &steps[index];
            let to = *self.graph.next[at]
                .iter()
                .find(|&&to| shows(&self.graph.moments[to], &step["inputs"], |_| true))?;
            let moment = &self.graph.moments[to];
            (step["state"] == moment.states.join(", ")
                && shows(moment, &step["outputs"], |_| true))
            .then_some(())?;
            let next = (to, loop_start.filter(|_| index + 1 == steps.len()).unwrap_or(index + 1));
            if let Some(again) = path.iter().position(|&earlier| earlier == next) {
                let is_fair = self
                    .graph
                    .fairness
                    .iter()
                    .all(|often| path[again..].iter().any(|&(at, _)| often[at]));
                return is_fair.then(|| self.line(path.iter().map(|&(at, _)| at), Some(again)));
            }
            path.push(next);
        }
        Some(self.line(path.iter().map(|&(at, _)| at), None))
    }

    fn line(&self, path: impl Iterator<Item = usize>, returns_to: Option<usize>) -> Graph {
        let moments: Vec<Moment> = path.map(|at| self.graph.moments[at].clone()).collect();
        let next =
            (1..moments.len()).map(|to| vec![to]).chain([Vec::from_iter(returns_to)]).collect();
        Graph { moments, next, fairness: Vec::new() }
    }

    fn fewest_steps(&self) -> usize {
        let demand = self.graph.demand(self.sentence).unwrap();
        let distances = self.graph.distances(&self.graph.starts(false));
        let nearest = distances
            .iter()
            .zip(demand)
            .filter_map(|(&steps, is_met)| steps.filter(|_| !is_met))
            .min();
        nearest.unwrap()
            + match self.sentence {
                Sentence::Given(..) => 1,
                Sentence::Within(.., steps) => *steps,
                _ => 0,
            }
    }

    /// The run with random values for the inputs that are said not to matter.
    fn varied(&self) -> Graph {
        let (mut rng, mut path) = (Rng(self.graph.moments.len() as u64), vec![0]);
        for step in self.steps() {
            let matters =
                |name: &str| step["matters"].as_array().unwrap().iter().any(|input| input == name);
            let next = self.graph.next[path[path.len() - 1]].iter().copied();
            let fitting: Vec<usize> = next
                .filter(|&to| shows(&self.graph.moments[to], &step["inputs"], matters))
                .collect();
            path.push(*rng.pick(&fitting));
        }
        self.line(path.into_iter(), None)
    }
}
