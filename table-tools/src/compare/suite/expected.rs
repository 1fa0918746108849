//! What a test looks at after each step.

use crate::model::{Timing, Transition, Value};
use crate::system::{Source, System};
use crate::trace::Column;

/// The columns that a test checks.
#[derive(Debug, Clone)]
pub(crate) struct Expected<'a> {
    system: &'a System,
    /// Each output and declared variable, and the state of each part that has no output.
    pub(crate) columns: Vec<Column>,
    /// For each column, whether another part reads it. A don't-care then matters, as its default.
    is_wired: Vec<bool>,
}

impl<'a> Expected<'a> {
    pub(crate) fn of(system: &'a System) -> Self {
        let mut columns = Column::usual(system);
        columns.retain(|column| match *column {
            Column::State { part } => system.parts[part].automaton.outputs.is_empty(),
            other => matches!(other, Column::Output { .. } | Column::Variable { .. }),
        });
        let feeds = system.parts.iter().flat_map(|part| &part.feeds);
        let wired: rustc_hash::FxHashSet<Column> = feeds
            .filter_map(|feed| match feed.source {
                Source::Output { part, output, .. } => Some(Column::Output { part, output }),
                Source::Input(_) => None,
            })
            .collect();
        let is_wired = columns.iter().map(|column| wired.contains(column)).collect();
        Self { system, columns, is_wired }
    }

    /// For each column its value, or `None` for a don't-care, after each part has fired a transition
    /// and has these variables.
    pub(crate) fn answer(&self, fired: &[(&Transition, &[Value])]) -> Vec<Option<Value>> {
        let value = |(column, &is_wired): (&Column, &bool)| match *column {
            Column::Output { part, output } => {
                let (table, (fired, variables)) = (&self.system.parts[part].automaton, fired[part]);
                if let Timing::Held(variable) = table.outputs[output].timing {
                    return Some(variables[variable]);
                }
                let default = is_wired.then(|| table.outputs[output].signal.default());
                fired.output[output].or(table.given_in(fired.next, output)).or(default)
            }
            Column::Variable { part, variable } => Some(fired[part].1[variable]),
            other => other.part().map(|part| fired[part].0.next.index() as Value),
        };
        self.columns.iter().zip(&self.is_wired).map(value).collect()
    }
}
