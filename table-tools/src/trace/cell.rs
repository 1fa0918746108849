//! What one cell of a trace means.

use crate::model::name::{self, Names};
use crate::model::{Domain, Signal, StateId, StateTable, Value};
use crate::read;

/// The value of a signal that a text names, or the sentence that says why it names none.
pub(super) fn value(signal: &Signal, text: &str) -> Result<Value, String> {
    let found = match signal.domain {
        // A timer stays at its last value, so any later count is that one.
        Domain::Timer { last, .. } => text.parse::<Value>().ok().map(|steps| steps.min(last)),
        Domain::Bit if text == "0" || text == "1" => Some(Value::from(text == "1")),
        _ => read::value(&signal.domain, text),
    };
    found.ok_or_else(|| {
        let near = match &signal.domain {
            Domain::Names(names) => name::nearest(text, names.iter().map(String::as_str)),
            _ => None,
        };
        let remedy = match near {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => format!("write {}", choices(&signal.domain)),
        };
        format!("\"{text}\" is no value of \"{}\"; {remedy}", signal.name)
    })
}

/// The values of a domain, in short.
pub(super) fn choices(domain: &Domain) -> String {
    match domain {
        Domain::Bit => "0 or 1".to_owned(),
        Domain::Range { .. } => {
            format!("a number from {}", domain.range_text().replacen("..", " to ", 1))
        }
        Domain::Timer { .. } => "a number of steps".to_owned(),
        Domain::Names(names) | Domain::Actions { names, .. } => {
            format!("one of {}", name::abridged(names.iter().cloned(), ", "))
        }
    }
}

/// Finds a table's states by name, by the name of one that was joined in, or by a parent's.
pub(super) struct StateLookup<'a> {
    table: &'a StateTable,
    names: Names,
    /// For each of `names`, the states that it stands for.
    states: Vec<Vec<StateId>>,
}

impl<'a> StateLookup<'a> {
    pub(super) fn new(table: &'a StateTable) -> Self {
        let mut all = Self { table, names: Names::default(), states: Vec::new() };
        for (id, state) in table.state_ids().zip(&table.states) {
            let parents = table.ancestors(id).map(|parent| &table.parents[parent.index()].name);
            for name in std::iter::once(&state.name).chain(&state.aliases).chain(parents) {
                let index = all.names.add(name);
                all.states.resize(all.names.len(), Vec::new());
                all.states[index].push(id);
            }
        }
        all
    }

    /// Empty if the text names no state.
    pub(super) fn find(&self, text: &str) -> &[StateId] {
        let text = name::unquoted(text).unwrap_or_else(|| text.to_owned());
        // A spreadsheet drops the leading zeros of a state that is named by its bits.
        let padded = || format!("{text:0>width$}", width = self.names[0].len().min(1024));
        let found = self.names.find(&text).or_else(|| self.names.exact(&padded()));
        found.map_or(&[], |index| &self.states[index])
    }

    /// The one state that the text names.
    pub(super) fn only(&self, text: &str) -> Result<StateId, String> {
        let found = self.find(text);
        let is_own = |&&id: &&StateId| self.table.state(id).name == text;
        match (found.iter().find(is_own), found) {
            (Some(&state), _) | (None, &[state]) => Ok(state),
            (None, []) => Err(format!(
                "the table has no state \"{text}\"; {}",
                self.names.suggestion(text).unwrap_or("name one of its states".to_owned())
            )),
            (None, several) => {
                let names = several.iter().map(|&id| self.table.state(id).name.clone());
                Err(format!(
                    "\"{text}\" is several states; name one of {}",
                    name::abridged(names, ", ")
                ))
            }
        }
    }
}
