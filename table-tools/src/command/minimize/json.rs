//! A minimization for programs.

use serde::Serialize;

use super::{Minimized, MinimizedTable, Report, Told};
use crate::model::StateId;
use crate::report::json::{self, ByName, PlaceEntry};

/// The default is for a table that has errors.
#[derive(Default, Serialize)]
struct MinimizeFields<'a> {
    states_before: Option<usize>,
    states: Option<usize>,
    lower_bound: Option<usize>,
    optimal: bool,
    tables: Vec<TableEntry<'a>>,
}

#[derive(Serialize)]
struct TableEntry<'a> {
    name: &'a str,
    instances: Vec<&'a String>,
    states_before: usize,
    states: usize,
    lower_bound: usize,
    joined: Vec<JoinedEntry<'a>>,
    unreachable: Vec<UnreachableEntry<'a>>,
    decided: Vec<DecidedEntry<'a>>,
}

#[derive(Serialize)]
struct JoinedEntry<'a> {
    state: &'a str,
    members: Vec<&'a str>,
    places: Vec<PlaceEntry<'a>>,
}

#[derive(Serialize)]
struct UnreachableEntry<'a> {
    state: &'a str,
    places: Vec<PlaceEntry<'a>>,
}

/// What became of a don't-care.
#[derive(Serialize)]
struct DecidedEntry<'a> {
    state: &'a str,
    r#in: &'a str,
    when: Option<String>,
    next: Option<String>,
    outputs: ByName<String>,
    places: Vec<PlaceEntry<'a>>,
}

impl Minimized {
    /// What `minimize --format json` prints.
    pub fn to_json(&self) -> String {
        let tables: Vec<Told> = self.told().collect();
        self.report.json_with(MinimizeFields {
            states_before: Some(self.states_before()),
            states: Some(self.states()),
            lower_bound: Some(self.lower_bound()),
            optimal: self.states() == self.lower_bound(),
            tables: tables.iter().map(table).collect(),
        })
    }

    /// What `minimize --format json` prints for a table that has errors.
    pub fn faulty_json(report: &Report) -> String {
        report.json_with(MinimizeFields::default())
    }
}

fn table<'a>(told: &'a Told) -> TableEntry<'a> {
    let MinimizedTable { instances, account, lower_bound } = told.outcome;
    let places = |states: &[StateId]| json::places(told.sources, &told.places(states));
    let joined = told.joined().map(|(state, members)| JoinedEntry {
        state: told.new_name(state),
        members: members.iter().map(|&member| told.old_name(member)).collect(),
        places: places(members),
    });
    let unreachable = (account.unreachable.iter())
        .map(|&state| UnreachableEntry { state: told.old_name(state), places: places(&[state]) });
    let alphabet = &account.original.alphabet;
    let decided = account.decided.iter().map(|decided| {
        let words = decided.words.as_ref().filter(|words| !words.is_empty());
        DecidedEntry {
            state: told.old_name(decided.state),
            r#in: told.new_name(decided.joined),
            when: words.map(|words| alphabet.condition(&words.reduced(alphabet))),
            next: told.next_text(decided),
            outputs: told.outputs(decided).collect(),
            places: json::places(told.sources, decided.places.iter()),
        }
    });
    TableEntry {
        name: &account.original.name,
        instances: instances.iter().filter(|name| !name.is_empty()).collect(),
        states_before: account.original.states.len(),
        states: account.result.states.len(),
        lower_bound: *lower_bound,
        joined: joined.collect(),
        unreachable: unreachable.collect(),
        decided: decided.collect(),
    }
}
