//! Findings, places and steps as the JSON reports hold them.

use serde_json::{Map, Value, json};

use crate::model::{Finding, Gap, Place, Signal};
use crate::read::Sources;
use crate::sheet::Content;
use crate::system::{Moment, System, Trace};

/// One report: `version`, the entries of the object `fields`, and `findings`. Ends with a line end.
pub(crate) fn document(fields: Value, findings: Vec<Value>) -> String {
    let mut report = Map::from_iter([("version".to_owned(), json!(1))]);
    if let Value::Object(fields) = fields {
        report.extend(fields);
    }
    report.insert("findings".to_owned(), findings.into());
    format!("{:#}\n", Value::Object(report))
}

pub(crate) fn finding(sources: &Sources, finding: &Finding) -> Value {
    let mut object = json!({
        "code": finding.code(),
        "severity": finding.severity.name(),
        "message": finding.message,
        "details": finding.details,
        "help": finding.help,
        "places": places(sources, &finding.places),
    });
    if let Some(Gap { state, words, complete, .. }) = finding.gap.as_deref() {
        let set = |signals: &Vec<(String, Vec<String>)>| -> Value {
            signals.iter().map(|(signal, values)| (signal, json!(values))).collect()
        };
        object["state"] = json!(state);
        object["words"] = words.iter().map(set).collect();
        object["complete"] = json!(complete);
    }
    object
}

pub(crate) fn places<'a>(sources: &Sources, places: impl IntoIterator<Item = &'a Place>) -> Value {
    let place = |place: &Place| {
        let file = sources.file_of(place.sheet);
        let sheet = &sources.sheet(place.sheet).name;
        if file.book.content == Content::Cells {
            json!({"file": file.name, "sheet": sheet, "cell": place.address()})
        } else {
            json!({"file": file.name, "sheet": null, "cell": null, "line": u64::from(place.row) + 1})
        }
    };
    places.into_iter().map(place).collect()
}

/// A table's state by name; a system's as `a=High, b=Low`.
pub(crate) fn state(system: &System, moment: &Moment) -> String {
    let parts = system.parts.iter().zip(&moment.parts).map(|(part, moment)| {
        let state = &part.automaton.state(moment.state).name;
        if part.name.is_empty() { state.clone() } else { format!("{}={state}", part.name) }
    });
    parts.collect::<Vec<_>>().join(", ")
}

/// A trace's steps, without its start moment.
pub(crate) fn steps(sources: &Sources, system: &System, trace: &Trace) -> Value {
    trace.steps.iter().map(|moment| step(sources, system, moment)).collect()
}

fn step(sources: &Sources, system: &System, moment: &Moment) -> Value {
    let input = |(signal, &value): (&Signal, _)| (signal.name.clone(), signal.domain.text(value));
    let parts = || system.parts.iter().zip(&moment.parts);
    let outputs = parts().flat_map(|(part, moment)| {
        part.automaton.outputs.iter().zip(&moment.outputs).map(|(output, &value)| {
            (part.qualified(&output.signal.name), output.signal.domain.text(value))
        })
    });
    let fired = parts().filter_map(|(part, moment)| part.fired(moment));
    let mut step = json!({
        "inputs": system.inputs.iter().zip(&moment.inputs).map(input).collect::<Value>(),
        "state": state(system, moment),
        "outputs": outputs.collect::<Value>(),
        "places": places(sources, fired.flat_map(|transition| transition.places.iter())),
    });
    if system.single().is_none() {
        let states = parts().map(|(part, moment)| {
            (part.qualified("state"), part.automaton.state(moment.state).name.as_str())
        });
        step["states"] = states.collect();
    }
    step
}
