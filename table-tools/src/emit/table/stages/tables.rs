//! One stage of a machine: states by words, and states by states.

use std::collections::{BTreeMap, BTreeSet};

use super::words::{InputWords, StageWords};
use crate::emit::table::PageBlock;
use crate::emit::table::finished::{self, output_cell};
use crate::model::{Domain, Error, Kind, Place, StateId, StateTable, Timing, Transition};

/// With more states, the matrix of words is nearly all blank, and is given as a list.
const MOST_STATES: usize = 48;

/// A table, and how its states are shown.
#[derive(Clone)]
pub(super) struct Stage<'a> {
    pub(super) table: &'a StateTable,
    /// Before merging, states go by their numbers and a cell holds all that its rules lead to.
    is_primitive: bool,
    /// After it, the first rule wins, except among those that contradict each other.
    conflicts: BTreeSet<Place>,
}

impl<'a> Stage<'a> {
    pub(super) fn numbered(table: &'a StateTable) -> Self {
        Self { table, is_primitive: true, conflicts: BTreeSet::new() }
    }

    pub(super) fn named(table: &'a StateTable, conflicts: BTreeSet<Place>) -> Self {
        Self { table, is_primitive: false, conflicts }
    }

    fn label(&self, state: StateId) -> String {
        if self.is_primitive {
            state.index().to_string()
        } else {
            self.table.state(state).name.clone()
        }
    }

    fn is_disputed(&self, rule: &Transition) -> bool {
        rule.places.iter().any(|place| self.conflicts.contains(place))
    }

    /// `next`, or `next / outputs`.
    fn outcome(&self, state: StateId, rule: &Transition) -> Result<String, Error> {
        let mut outputs = Vec::new();
        for (output, &value) in self.table.outputs.iter().zip(rule.output.iter()) {
            if output.timing == Timing::Mealy && value.is_some() {
                let text = output_cell(&output.signal, value)?;
                outputs.extend(match output.signal.domain {
                    Domain::Actions { .. } => Some(text).filter(|text| !text.is_empty()),
                    _ => Some(format!("{}={text}", output.signal.name)),
                });
            }
        }
        outputs.extend(rule.update.assignments.iter().map(|it| it.text.clone()));
        let next = match rule.kind {
            Kind::Goto if rule.update.reentry.is_none() => self.label(rule.next),
            _ => finished::next(self.table, state, rule),
        };
        Ok(if outputs.is_empty() { next } else { format!("{next} / {}", outputs.join(", ")) })
    }

    /// The distinct outcomes of the rules that count, of those that match one word.
    fn cell<'r>(
        &self,
        state: StateId,
        rules: impl Iterator<Item = &'r Transition>,
    ) -> Result<Vec<String>, Error> {
        let (mut outcomes, mut seen) = (Vec::new(), BTreeSet::new());
        for rule in rules {
            if outcomes.is_empty()
                || !rule.otherwise && (self.is_primitive || self.is_disputed(rule))
            {
                let outcome = self.outcome(state, rule)?;
                outcomes.extend(seen.insert(outcome.clone()).then_some(outcome));
            }
            if !self.is_primitive && !self.is_disputed(rule) {
                break;
            }
        }
        Ok(outcomes)
    }

    /// The table, and how many of its cells hold several states. `completed` applies `otherwise`.
    pub(super) fn by_words(
        &self,
        words: &StageWords,
        completed: bool,
    ) -> Result<(PageBlock, usize), Error> {
        let InputWords::Single { words: columns, all } = &words.inputs else {
            return Ok((self.list(words, completed)?, 0));
        };
        let has_rest = completed && !all;
        let labels = columns.iter().map(|(_, label)| label.as_str());
        let titles = ["State"].into_iter().chain(labels).chain(has_rest.then_some("other words"));
        let mut block = PageBlock::with_header(titles.chain(["Output", "Name"]));
        for (id, state) in self.table.state_ids().zip(&self.table.states) {
            let rules = || state.transitions.iter().filter(|rule| completed || !rule.otherwise);
            let mut row = vec![self.label(id)];
            for (word, _) in columns {
                let cell = self.cell(id, rules().filter(|rule| rule.words.contains(word)))?;
                if cell.len() > 1 {
                    block.marked.push((block.rows.len(), row.len()));
                }
                row.push(cell.join(if self.table.is_mealy() { " | " } else { "," }));
            }
            if has_rest {
                row.push(self.cell(id, rules().filter(|rule| rule.otherwise))?.concat());
            }
            block.push(row.into_iter().chain(self.trailing(id, words)));
        }
        let several = block.marked.len();
        Ok((block.without_blank(&["Output", "Name"]), several))
    }

    fn list(&self, words: &StageWords, completed: bool) -> Result<PageBlock, Error> {
        let mut block = PageBlock::with_header(["State", "Input words", "Next", "Output", "Name"]);
        for (id, state) in self.table.state_ids().zip(&self.table.states) {
            let mut cells = Vec::new();
            for rule in state.transitions.iter().filter(|rule| completed || !rule.otherwise) {
                let label = words.inputs.labels(&rule.words).pop().filter(|_| !rule.otherwise);
                let label = label.map_or_else(|| "other words".to_owned(), |(_, label)| label);
                cells.push([label, self.outcome(id, rule)?]);
            }
            cells.resize(cells.len().max(1), Default::default());
            for cells in cells {
                block.push(
                    [self.label(id)].into_iter().chain(cells).chain(self.trailing(id, words)),
                );
            }
        }
        let block = block.without_blank(&["Output", "Name"]);
        Ok(if self.is_primitive {
            block
        } else {
            block.remark("Of a state's rows, the first that matches counts")
        })
    }

    /// The cells under `Output` and `Name`.
    fn trailing(&self, id: StateId, words: &StageWords) -> [String; 2] {
        let state = self.table.state(id);
        let is_named = self.is_primitive && state.name != format!("S{}", id.index());
        let name = if is_named { state.name.clone() } else { String::new() };
        [words.output(&state.output).cloned().unwrap_or_default(), name]
    }

    /// The words that lead from each state to each other.
    pub(super) fn by_states(&self, words: &StageWords) -> PageBlock {
        let mut pairs: BTreeMap<_, BTreeMap<usize, String>> = BTreeMap::new();
        for (id, state) in self.table.state_ids().zip(&self.table.states) {
            let mut taken = BTreeSet::new();
            for rule in state.transitions.iter().filter(|rule| !rule.otherwise) {
                let mut labels = words.inputs.labels(&rule.words);
                labels.retain(|(index, _)| {
                    taken.insert(*index) || self.is_primitive || self.is_disputed(rule)
                });
                if matches!(rule.kind, Kind::Goto | Kind::Reenter(_)) && !labels.is_empty() {
                    pairs.entry((id, rule.next)).or_default().extend(labels);
                }
            }
        }
        let joined =
            |labels: &BTreeMap<_, String>| labels.values().cloned().collect::<Vec<_>>().join(",");
        if self.table.states.len() > MOST_STATES {
            let mut block = PageBlock::with_header(["From", "To", "Input words"]);
            for (&(from, to), labels) in &pairs {
                block.push([self.label(from), self.label(to), joined(labels)]);
            }
            return block;
        }
        let states = || self.table.state_ids();
        let mut block = PageBlock::with_header(
            [String::new()].into_iter().chain(states().map(|to| self.label(to))),
        );
        for from in states() {
            let cells = states().map(|to| pairs.get(&(from, to)).map(joined).unwrap_or_default());
            block.push([self.label(from)].into_iter().chain(cells));
        }
        block.remark("The words that lead from the state of the row to that of the column")
    }
}
