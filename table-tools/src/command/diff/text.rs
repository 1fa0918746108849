//! A comparison for people.

use std::fmt;

use super::{Compared, Diff};
use crate::compare::diff::{Difference, Extra, Stretch, Surplus, View};
use crate::model::{Place, name};
use crate::report::{aligned, cells_text, counted, fired_text, harmless, json, places_text};

/// A longer trace loses its middle.
const SHOWN_RUNS: usize = 40;

const SIDES: [&str; 2] = ["old", "new"];

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(compared) = &self.compared else {
            let mut faulty = self.reports.iter().filter(|report| report.has_errors());
            return faulty.try_for_each(|report| writeln!(f, "not compared: {}", report.summary()));
        };
        compared.lines().iter().try_for_each(|line| writeln!(f, "{}", harmless(line)))
    }
}

impl Compared {
    fn lines(&self) -> Vec<String> {
        let [old, new] =
            self.sources.each_ref().map(|it| it.files().first().map_or("", |file| &file.name));
        let verdict = match &self.comparison.difference {
            _ if self.comparison.is_equivalent => "behave alike".to_owned(),
            None => "differ in their signals".to_owned(),
            Some(_) if self.runs().is_empty() => "differ before the first step".to_owned(),
            Some(_) => format!("differ after {}", counted(self.steps() as usize, "step")),
        };
        let mut lines = vec![format!("{old} and {new} {verdict}")];
        if let Some(difference) = &self.comparison.difference {
            lines.extend(self.trace_lines());
            lines.extend(self.explanation(difference));
        }
        lines.extend(self.comparison.surplus.iter().map(|surplus| self.surplus_line(surplus)));
        lines
    }

    fn trace_lines(&self) -> Vec<String> {
        let runs = self.runs();
        let Some(first) = runs.first() else { return Vec::new() };
        let inputs: Vec<_> = runs.iter().map(|run| self.inputs(run)).collect();
        let shown: Vec<usize> =
            (0..inputs[0].len()).filter(|&at| inputs.iter().any(|it| it[at].2)).collect();
        let sides = first
            .views
            .iter()
            .flat_map(|view| ["state", "cell"].map(|it| format!("{} {it}", SIDES[view.side])));
        let names = shown.iter().map(|&at| inputs[0][at].0.to_owned());
        let mut rows = vec![std::iter::once("step".to_owned()).chain(names).chain(sides).collect()];
        let mut done = 0;
        for (index, (run, inputs)) in runs.iter().zip(&inputs).enumerate() {
            let (from, to) = (done + 1, done + run.steps);
            done = to;
            if index < SHOWN_RUNS / 2 || runs.len() - index <= SHOWN_RUNS / 2 {
                let step = if from == to { to.to_string() } else { format!("{from}-{to}") };
                let values = shown
                    .iter()
                    .map(|&at| if inputs[at].2 { inputs[at].1.clone() } else { "-".to_owned() });
                let sides = run.views.iter().flat_map(|view| self.view_cells(view));
                rows.push(std::iter::once(step).chain(values).chain(sides).collect());
            } else if index == SHOWN_RUNS / 2 {
                rows.push(vec!["…".to_owned()]);
            }
        }
        aligned(&rows).into_iter().map(|line| format!("  {line}")).collect()
    }

    /// The state entered and the cells that fired. Of a system, only those of the parts that moved.
    fn view_cells(&self, view: &View) -> [String; 2] {
        let (sources, system) = (&self.sources[view.side], &self.systems[view.side]);
        if let (Some(_), Some(fired)) = (system.single(), self.fired(view).next()) {
            return [json::state(system, &view.moment), fired_text(sources, fired)];
        }
        let parts = system.parts.iter().zip(&view.moment.parts).zip(self.fired(view));
        let moved = parts
            .filter(|((_, moment), _)| moment.fired.is_some_and(|(from, _)| from != moment.state));
        let states = moved.clone().map(|((part, it), _)| {
            format!("{}={}", part.name, part.automaton.state(it.state).name)
        });
        let places: Vec<Place> =
            moved.flat_map(|(_, fired)| fired.places.iter().copied()).collect();
        [name::abridged(states, ", "), cells_text(sources, &places)]
    }

    fn explanation(&self, difference: &Difference) -> Vec<String> {
        let value =
            |text: &str| if text.is_empty() { "nothing".to_owned() } else { text.to_owned() };
        let shown = difference.shown.iter();
        let mut lines: Vec<String> = shown
            .map(|it| {
                format!(
                    "{} was {} and is now {}",
                    it.name,
                    value(&it.texts[0]),
                    value(&it.texts[1])
                )
            })
            .collect();
        match difference.runs.last().map(|run: &Stretch| &run.views[..]) {
            Some([only]) => lines.push(format!(
                "the {} table reacts to a value that the other lacks",
                SIDES[only.side]
            )),
            Some([old, new]) if self.is_forbidden(old) != self.is_forbidden(new) => {
                lines.push(format!(
                    "the last step is {} forbidden",
                    if self.is_forbidden(new) { "now" } else { "no longer" }
                ));
            }
            _ => {}
        }
        for (side, places) in difference.places.iter().enumerate().filter(|(_, it)| !it.is_empty())
        {
            lines.push(format!(
                "  --> {}: {}",
                SIDES[side],
                places_text(&self.sources[side], places)
            ));
        }
        if difference.is_within_freedom {
            lines.push("note: they differ only where the old table has don't-cares".to_owned());
        }
        if !difference.is_shortest {
            lines.push(
                "note: the full search passed its limit, so there may be a shorter trace"
                    .to_owned(),
            );
        }
        lines
    }

    fn surplus_line(&self, Surplus { side, name, what, places }: &Surplus) -> String {
        let subject = match what {
            Extra::Input => format!("the input \"{name}\""),
            Extra::Output => format!("the output \"{name}\""),
            Extra::Values(input, values) => {
                let values = self.systems[*side].inputs[*input].domain.listed(values);
                format!("{name}={}", name::abridged(values, ","))
            }
        };
        let cells = cells_text(&self.sources[*side], places);
        let cells = if cells.is_empty() { cells } else { format!(" ({cells})") };
        let effect = if self.comparison.is_equivalent { ", and never reacts to it" } else { "" };
        format!("note: only the {} table has {subject}{cells}{effect}", SIDES[*side])
    }
}
