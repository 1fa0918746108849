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

    /// One part's columns, each with its index.
    pub(super) fn of_part(&self, part: usize) -> impl Iterator<Item = (usize, Column)> {
        self.columns.iter().copied().enumerate().filter(move |(_, it)| it.part() == Some(part))
    }

    /// Whether the column with this index is no don't-care after its part has fired this rule.
    pub(super) fn is_checked(&self, index: usize, fired: &Transition) -> bool {
        let Column::Output { part, output } = self.columns[index] else { return true };
        let table = &self.system.parts[part].automaton;
        self.is_wired[index]
            || matches!(table.outputs[output].timing, Timing::Held(_))
            || fired.output[output].or(table.given_in(fired.next, output)).is_some()
    }

    /// For each column its value, or `None` for a don't-care, after each part has fired a transition
    /// and has these variables.
    pub(crate) fn answer(&self, fired: &[(&Transition, &[Value])]) -> Vec<Option<Value>> {
        let value = |(index, column): (usize, &Column)| {
            let part = column.part()?;
            let (table, (fired, variables)) = (&self.system.parts[part].automaton, fired[part]);
            self.is_checked(index, fired).then(|| match *column {
                Column::Output { output, .. } => match table.outputs[output].timing {
                    Timing::Held(variable) => variables[variable],
                    _ => (fired.output[output].or(table.given_in(fired.next, output)))
                        .unwrap_or(table.outputs[output].signal.default()),
                },
                Column::Variable { variable, .. } => variables[variable],
                _ => fired.next.index() as Value,
            })
        };
        self.columns.iter().enumerate().map(value).collect()
    }
}
