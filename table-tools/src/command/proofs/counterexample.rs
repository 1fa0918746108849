//! A counterexample or witness for people, with only what matters to it.

use crate::read::Sources;
use crate::report::{TraceText, aligned, cells_text};
use crate::system::{Moment, PartMoment};
use crate::verify::Evidence;

/// With more instances than this, a column for each would be wider than a screen.
const SIDE_BY_SIDE: usize = 2;
/// The lines kept at each end of a longer story.
const LINES: usize = 60;

/// The run as aligned lines, without a line end after the last.
pub(crate) fn told(sources: &Sources, run: &Evidence) -> String {
    let text = if run.parts().len() <= SIDE_BY_SIDE {
        let input_matters = |step, input| run.input_matters(step, input);
        let part_matters = |part| run.parts().contains(&part);
        let table = TraceText::new(sources, &run.system, &run.trace);
        TraceText { input_matters: &input_matters, part_matters: &part_matters, ..table }
            .to_string()
    } else {
        one_under_another(sources, run)
    };
    let mut lines: Vec<&str> = text.lines().collect();
    if lines.len() > 2 * LINES {
        lines.splice(LINES..lines.len() - LINES, ["…"]);
    }
    if !run.is_shortest {
        lines.push("a shorter run may exist");
    }
    lines.join("\n")
}

/// For each step its inputs, then a line for each instance that matters and changes; in the last
/// step, for all that matter.
fn one_under_another(sources: &Sources, run: &Evidence) -> String {
    let (trace, last) = (&run.trace, run.trace.steps.len());
    let moments: Vec<&Moment> = std::iter::once(&trace.start).chain(&trace.steps).collect();
    let usual = run.system.start();
    let mut lines = Vec::new();
    for (step, moment) in moments.iter().enumerate() {
        let before = step.checked_sub(1).map_or(&usual, |before| moments[before]);
        let shows = |&&part: &&usize| {
            let (old, new) = (&before.parts[part], &moment.parts[part]);
            let declared = |it: &PartMoment| {
                it.variables[..run.system.parts[part].automaton.assignable()].to_vec()
            };
            step == last
                || (old.state, &old.outputs, declared(old))
                    != (new.state, &new.outputs, declared(new))
        };
        let acting = step.checked_sub(1).map_or(run.parts(), |index| run.parts_at(index));
        let parts = run.system.order.iter().filter(|part| acting.contains(part)).filter(shows);
        let rows: Vec<Vec<String>> =
            parts.map(|&part| part_row(sources, run, part, &moment.parts[part])).collect();
        let is_loop_start = trace.returns_to.is_some_and(|first| first + 1 == step);
        if rows.is_empty() && before.inputs == moment.inputs && !is_loop_start {
            continue;
        }
        lines.push(if step == 0 {
            "start".to_owned()
        } else {
            format!("step {step}: {}", word(run, step - 1))
        });
        lines.extend(aligned(&rows).into_iter().map(|row| format!("  {row}")));
    }
    lines.extend(
        trace
            .returns_to
            .map(|first| format!("from step {} on, the steps repeat for ever", first + 1)),
    );
    lines.join("\n")
}

fn word(run: &Evidence, step: usize) -> String {
    let inputs = run.system.inputs.iter().zip(&run.trace.steps[step].inputs).enumerate();
    let shown: Vec<String> = (inputs.filter(|&(input, _)| run.input_matters(step, input)))
        .map(|(_, (signal, &value))| format!("{}={}", signal.name, signal.domain.shown(value)))
        .collect();
    if shown.is_empty() { "any input".to_owned() } else { shown.join(" ") }
}

/// An instance's name, its state and variables, the outputs that are not at their defaults, and the cell that fired.
fn part_row(sources: &Sources, run: &Evidence, index: usize, moment: &PartMoment) -> Vec<String> {
    let part = &run.system.parts[index];
    let signals = part.automaton.outputs.iter().map(|output| &output.signal);
    let set = signals.zip(&moment.outputs).filter(|&(signal, &value)| value != signal.default());
    let variables = part
        .automaton
        .declared_variables()
        .map(|it| (part.automaton.variable(it), &moment.variables[it]));
    let outputs: Vec<String> = (variables.chain(set))
        .map(|(signal, &value)| format!("{}={}", signal.name, signal.domain.shown(value)))
        .collect();
    let cell = part.fired(moment).map(|rule| {
        if rule.otherwise { "otherwise".to_owned() } else { cells_text(sources, &rule.places) }
    });
    vec![
        part.name.clone(),
        part.automaton.state(moment.state).name.clone(),
        outputs.join(" "),
        cell.unwrap_or_default(),
    ]
}
