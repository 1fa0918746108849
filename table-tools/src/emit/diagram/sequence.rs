//! A trace as a Mermaid sequence diagram: the signals that change, and the states entered.

use std::collections::{BTreeMap, BTreeSet};

use super::mermaid_text::{lines, text};
use crate::model::{Domain, EVENT, Signal, Value};
use crate::system::{Moment, Source, System, Trace};

const OUTSIDE: &str = "outside";

pub(super) fn sequence(system: &System, trace: &Trace) -> String {
    let feeds = system.parts.iter().flat_map(|part| &part.feeds);
    let connected = feeds.filter_map(|feed| match feed.source {
        Source::Output { part, output, .. } => Some((part, output)),
        Source::Input(_) => None,
    });
    let chart = Chart { system, connected: connected.collect() };

    let mut lines = vec![format!("participant {OUTSIDE}")];
    for (index, part) in system.parts.iter().enumerate() {
        let name = if part.name.is_empty() { &system.name } else { &part.name };
        lines.push(format!("participant p{index} as {}", text(name)));
    }
    lines.extend((0..system.parts.len()).map(|part| chart.state(part, &trace.start)));
    let before = std::iter::once(&trace.start).chain(&trace.steps);
    for (index, (before, now)) in before.zip(&trace.steps).enumerate() {
        let is_loop_start = trace.returns_to == Some(index);
        lines.extend(is_loop_start.then(|| "loop for ever".to_owned()));
        let happened: Vec<String> =
            system.order.iter().flat_map(|&part| chart.step(part, before, now)).collect();
        if !happened.is_empty() || is_loop_start || index + 1 == trace.steps.len() {
            lines.push(format!("Note left of {OUTSIDE}: step {}", index + 1));
            lines.extend(happened);
        }
    }
    lines.extend(trace.returns_to.map(|_| "end".to_owned()));
    format!("sequenceDiagram\n  {}\n", lines.join("\n  "))
}

struct Chart<'a> {
    system: &'a System,
    /// The part and index of each output that another part reads.
    connected: BTreeSet<(usize, usize)>,
}

impl Chart<'_> {
    fn state(&self, part: usize, moment: &Moment) -> String {
        let state = self.system.parts[part].automaton.state(moment.parts[part].state);
        format!("Note over p{part}: {}", text(&state.name))
    }

    /// What one part hears, does and says in a step.
    fn step(&self, index: usize, before: &Moment, now: &Moment) -> Vec<String> {
        let (part, was, is) = (&self.system.parts[index], &before.parts[index], &now.parts[index]);
        let mut heard: BTreeMap<Option<usize>, Vec<String>> = BTreeMap::new();
        for (input, (signal, feed)) in part.automaton.inputs().iter().zip(&part.feeds).enumerate() {
            let sender = match feed.source {
                Source::Input(_) => None,
                Source::Output { part, .. } => Some(part),
            };
            // Before the first step nothing was read, so a name is news even if it is the first.
            let is_new = was.inputs[input] != is.inputs[input]
                || (was.fired.is_none() && signal.domain != Domain::Bit);
            if let Some(message) = message(signal, is.inputs[input], is_new) {
                heard.entry(sender).or_default().push(message);
            }
        }
        let outputs = part.automaton.outputs.iter().enumerate();
        let said: Vec<String> = outputs
            .filter(|&(output, _)| !self.connected.contains(&(index, output)))
            .filter_map(|(at, output)| {
                message(&output.signal, is.outputs[at], was.outputs[at] != is.outputs[at])
            })
            .collect();

        let arrow = |(sender, messages): (Option<usize>, Vec<String>)| {
            let sender = sender.map_or(OUTSIDE.to_owned(), |part| format!("p{part}"));
            format!("{sender}->>p{index}: {}", lines(&messages))
        };
        let entered = (was.state != is.state).then(|| self.state(index, now));
        let said = (!said.is_empty()).then(|| format!("p{index}-->>{OUTSIDE}: {}", lines(&said)));
        heard.into_iter().map(arrow).chain(entered).chain(said).collect()
    }
}

/// Events and actions happen in every step that has them; other signals, when they change.
fn message(signal: &Signal, value: Value, is_new: bool) -> Option<String> {
    let text = signal.domain.shown(value);
    match signal.domain {
        Domain::Actions { .. } => Some(text).filter(|actions| !actions.is_empty()),
        Domain::Names(_) if signal.name == EVENT => Some(text),
        _ => is_new.then(|| format!("{} = {text}", signal.name)),
    }
}
