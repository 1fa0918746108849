//! What a suite guarantees, and what it leaves out.

use super::TestMethod;
use crate::compare::suite::{Cases, Strength, Words};
use crate::model::{Kind, Place, Places};
use crate::read::Sources;
use crate::report::{counted, places_text};
use crate::system::System;
use crate::trace::Coverage;

/// Why the suite is less than was asked for.
pub(super) fn shortfalls(sources: &Sources, cases: &Cases, method: TestMethod) -> Vec<String> {
    let cells =
        |places: &[Place]| places_text(sources, &places.iter().copied().collect::<Places>());
    let mut reasons = Vec::new();
    if !cases.missed_rules.is_empty() {
        let cells = cells(&cases.missed_rules);
        reasons.push(format!("no way within the limits was found to fire {cells}"));
    }
    if !cases.missed_thresholds.is_empty() {
        let cells = cells(&cases.missed_thresholds);
        reasons
            .push(format!("a threshold that is off by one may go unseen in the rules of {cells}"));
    }
    if method != TestMethod::Tour && !matches!(cases.strength, Strength::Complete { .. }) {
        reasons.push(format!("a complete suite passes the limit of {} steps", cases.most_steps));
    }
    reasons.iter().map(|reason| format!("warning: NOT complete: {reason}")).collect()
}

/// What passing the suite shows, and on which words.
pub(super) fn guarantee(system: &System, cases: &Cases) -> Vec<String> {
    let mut lines = Vec::new();
    let words = match cases.choice {
        Words::Every => "every input word".to_owned(),
        Words::OfEachClass => format!("one word of each of {} classes", cases.chosen),
        Words::OfEachRule => "one word for each rule".to_owned(),
    };
    match cases.strength {
        Strength::Complete { bound, states, distinct } => {
            let bound = counted(bound, "state");
            lines.push(format!(
                "complete on {words}: every wrong implementation with at most {bound} fails it"
            ));
            if system.single().is_none_or(|table| !table.timers.is_empty()) {
                lines.push(format!("note: each combination of states and timer values is a state; the table has {states}"));
            }
            if distinct < states {
                lines.push(format!("note: only {distinct} of the table's {states} reachable states differ in behaviour"));
            }
        }
        Strength::Identifying => lines
            .push(format!("in each state it takes {words}, and then identifies the state entered")),
        Strength::Tour => lines.push(format!(
            "a tour: in each state it takes {words}; a wrong next state may go unseen"
        )),
        Strength::Sample => {
            let rules = if cases.missed_rules.is_empty() {
                "each rule that can fire"
            } else {
                "the other rules"
            };
            lines.push(format!("a tour: it takes {rules}, but not in every setting; a wrong next state may go unseen"));
        }
    }
    if cases.has_thresholds && cases.missed_thresholds.is_empty() {
        lines.push(
            "it catches each threshold that is off by one, either way, if that changes any answer"
                .to_owned(),
        );
    }
    if cases.choice != Words::Every && cases.strength != Strength::Sample {
        let set = if cases.choice == Words::OfEachClass { "class" } else { "rule" };
        lines.push(format!(
            "note: there are too many words to try each, so this holds only for an implementation that, like the table, treats all words of a {set} alike"
        ));
    }
    lines
}

/// The cells that no case takes.
pub(super) fn omissions(
    sources: &Sources,
    system: &System,
    cases: &Cases,
    coverage: &Coverage,
) -> Vec<String> {
    let mut lines = Vec::new();
    let states = system.parts.iter().flat_map(|part| &part.automaton.states);
    if states
        .flat_map(|it| &it.transitions)
        .any(|it| matches!(it.kind, Kind::Forbidden | Kind::Any))
    {
        lines.push(
            "note: no case takes a `forbidden` or `any` cell, so what happens there is not tested"
                .to_owned(),
        );
    }
    let mut unfired = coverage.unfired(system);
    let missed: Places = cases.missed_rules.iter().copied().collect();
    unfired.retain(|place| missed.binary_search(place).is_err());
    if !unfired.is_empty() {
        lines.push(format!("warning: no test can fire {}", places_text(sources, &unfired)));
    }
    lines
}
