//! Findings, places and steps as the JSON reports hold them.

use serde::{Serialize, Serializer};

use crate::model::{Finding, Gap, Place, Signal};
use crate::read::Sources;
use crate::sheet::Content;
use crate::system::{Moment, System};

/// An object whose keys are names from a table, in the table's order.
pub(crate) struct ByName<V>(Vec<(String, V)>);

impl<V> ByName<V> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<K: Into<String>, V> FromIterator<(K, V)> for ByName<V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Self(entries.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }
}

impl<V: Serialize> Serialize for ByName<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

#[derive(Serialize)]
struct Envelope<'a, T> {
    version: u32,
    #[serde(flatten)]
    fields: T,
    findings: Vec<FindingEntry<'a>>,
}

#[derive(Serialize)]
pub(crate) struct FindingEntry<'a> {
    code: &'static str,
    severity: &'static str,
    message: &'a str,
    details: &'a [String],
    help: &'a str,
    places: Vec<PlaceEntry<'a>>,
    #[serde(flatten)]
    gap: Option<GapEntry<'a>>,
}

#[derive(Serialize)]
struct GapEntry<'a> {
    state: &'a str,
    words: Vec<ByName<&'a [String]>>,
    complete: bool,
    /// For a gap that is no union of ranges.
    #[serde(skip_serializing_if = "Option::is_none")]
    condition: Option<&'a str>,
    /// A word that meets `condition`.
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<ByName<&'a str>>,
}

/// A cell, or a line of a file that has no cells.
#[derive(Serialize)]
pub(crate) struct PlaceEntry<'a> {
    file: &'a str,
    sheet: Option<&'a str>,
    cell: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
}

#[derive(Serialize)]
pub(crate) struct StepEntry<'a> {
    pub(crate) inputs: ByName<String>,
    pub(crate) state: String,
    #[serde(skip_serializing_if = "ByName::is_empty")]
    pub(crate) variables: ByName<String>,
    pub(crate) outputs: ByName<String>,
    /// The cells of the rules that fired.
    pub(crate) places: Vec<PlaceEntry<'a>>,
    /// Only a system has these.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) states: Option<ByName<&'a str>>,
}

/// One report: `version`, the fields of the struct `fields`, and `findings`. Ends with a line end.
pub(crate) fn document<'a>(
    fields: impl Serialize,
    findings: impl Iterator<Item = FindingEntry<'a>>,
) -> String {
    let document = Envelope { version: 1, fields, findings: findings.collect() };
    serde_json::to_string_pretty(&document).expect("every key is a string") + "\n"
}

pub(crate) fn finding<'a>(sources: &'a Sources, finding: &'a Finding) -> FindingEntry<'a> {
    FindingEntry {
        code: finding.code(),
        severity: finding.severity.name(),
        message: &finding.message,
        details: &finding.details,
        help: &finding.help,
        places: places(sources, &finding.places),
        gap: finding.gap.as_deref().map(gap),
    }
}

fn gap(gap: &Gap) -> GapEntry<'_> {
    let sets = gap.words.iter().map(|set| set.iter().map(|(signal, values)| (signal, &values[..])));
    GapEntry {
        state: &gap.state,
        words: sets.map(ByName::from_iter).collect(),
        complete: gap.complete,
        condition: gap.condition.as_deref(),
        witness: gap
            .witness
            .as_ref()
            .map(|word| word.iter().map(|(name, value)| (name, &**value)).collect()),
    }
}

pub(crate) fn places<'a, 'p>(
    sources: &'a Sources,
    places: impl IntoIterator<Item = &'p Place>,
) -> Vec<PlaceEntry<'a>> {
    let place = |place: &Place| {
        let file = sources.file_of(place.sheet);
        let is_cell = file.book.content == Content::Cells;
        PlaceEntry {
            file: &file.name,
            sheet: sources.sheet(place.sheet).name.as_deref().filter(|_| is_cell),
            cell: is_cell.then(|| place.address()),
            line: (!is_cell).then(|| u64::from(place.row) + 1),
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

/// The step that led to a moment.
pub(crate) fn step<'a>(sources: &'a Sources, system: &'a System, moment: &Moment) -> StepEntry<'a> {
    let input = |(signal, &value): (&Signal, _)| (signal.name.clone(), signal.domain.text(value));
    let parts = || system.parts.iter().zip(&moment.parts);
    let outputs = parts().flat_map(|(part, moment)| {
        part.automaton.outputs.iter().zip(&moment.outputs).map(|(output, &value)| {
            (part.qualified(&output.signal.name), output.signal.domain.text(value))
        })
    });
    let variables = parts().flat_map(|(part, moment)| {
        part.automaton.declared_variables().map(|at| {
            let signal = part.automaton.variable(at);
            (part.qualified(&signal.name), signal.domain.text(moment.variables[at]))
        })
    });
    let fired = parts().filter_map(|(part, moment)| part.fired(moment));
    let states = parts().map(|(part, moment)| {
        (part.qualified("state"), part.automaton.state(moment.state).name.as_str())
    });
    StepEntry {
        inputs: system.inputs.iter().zip(&moment.inputs).map(input).collect(),
        state: state(system, moment),
        variables: variables.collect(),
        outputs: outputs.collect(),
        places: places(sources, fired.flat_map(|transition| transition.places.iter())),
        states: system.single().is_none().then(|| states.collect()),
    }
}
