//! The columns of a transition list.

use super::cell::{header, input_cell};
use crate::emit::table::PageBlock;
use crate::model::{ACTION, Cube, EVENT, Signal, StateTable, Timing};
use crate::read::literal;

/// A table with more inputs names them in a `Guard`, as its columns would be nearly all dashes.
const MOST_INPUTS: usize = 24;

/// `State`, inputs, `Guard`, `Next`, Mealy outputs, the actions and `Note`.
pub(in crate::emit::table) struct RuleColumns<'a> {
    table: &'a StateTable,
    /// Those with a column, and their places in the alphabet.
    inputs: Vec<(usize, &'a Signal)>,
    /// With their places among all outputs.
    pub(in crate::emit::table) outputs: Vec<(usize, &'a Signal)>,
    /// Rules assign, and no output has their actions: a last column does.
    pub(in crate::emit::table) has_bare_assignments: bool,
    block: PageBlock,
}

impl<'a> RuleColumns<'a> {
    pub(in crate::emit::table) fn of(table: &'a StateTable) -> Self {
        let inputs = table.inputs().iter().enumerate();
        let is_narrow = inputs.len() <= MOST_INPUTS;
        let inputs: Vec<_> = inputs.filter(|(_, input)| is_narrow || input.name == EVENT).collect();
        let mealy = table.outputs.iter().enumerate().filter(|(_, out)| out.timing == Timing::Mealy);
        let outputs: Vec<_> = mealy.map(|(index, output)| (index, &output.signal)).collect();

        let mut titles = vec!["State".to_owned()];
        titles.extend(inputs.iter().map(|(_, input)| header(input)));
        titles.extend(["Guard", "Next"].map(String::from));
        titles.extend(outputs.iter().map(|(_, output)| header(output)));
        let has_bare_assignments = table.assignable() > 0 && table.action_output().is_none();
        titles.extend(has_bare_assignments.then(|| ACTION.to_owned()));
        titles.push("Note".to_owned());
        Self { table, inputs, outputs, has_bare_assignments, block: PageBlock::with_header(titles) }
    }

    /// Adds a row. No words are `else`, and `outcome` is the cells from `Next` on.
    pub(in crate::emit::table) fn push(
        &mut self,
        state: &str,
        words: Option<&Cube>,
        outcome: &[String],
    ) {
        let mut row = vec![literal(state).into_owned()];
        let mut guard = words.cloned().unwrap_or_default();
        for &(index, input) in &self.inputs {
            let values = guard.literal(index).map(|literal| literal.values());
            if values.is_some() {
                guard = guard.without(index);
            }
            row.push(input_cell(&input.domain, values));
        }
        row.push(match words {
            None => "else".to_owned(),
            Some(_) if guard.is_all() => String::new(),
            Some(_) => self.table.alphabet.cube_condition(&guard),
        });
        row.extend_from_slice(outcome);
        row.resize(self.block.rows[0].len(), String::new());
        self.block.rows.push(row);
    }

    pub(in crate::emit::table) fn finish(self) -> PageBlock {
        self.block.without_blank(if self.inputs.is_empty() {
            &["Note"]
        } else {
            &["Guard", "Note"]
        })
    }
}
