//! The names that a file gives to signals and states, as far as roles depend on them.

use crate::model::name::Names;
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::declaration::Direction;
use crate::read::cell::declaration::{direction, signal_name};
use crate::read::cell::{Keyword, Text, label};
use crate::read::detect::candidate::Candidate;
use crate::read::layout::{Block, BlockKind, Orientation, Role};
use crate::read::settings::Settings;
use crate::read::vocabulary::Heading;

/// What all blocks declare, and what those so far have used.
#[derive(Default)]
pub(in crate::read::detect) struct Known {
    declared: Names,
    /// For each of `declared`, its direction and whether its name is in quotes.
    declarations: Vec<(Direction, bool)>,
    /// The signals that have a column, and their directions.
    used: Names,
    directions: Vec<Direction>,
    pub(super) has_input_words: bool,
    pub(super) has_output_words: bool,
    /// All that a target may call a state: its label, the parts of that, and its number.
    states: Names,
}

impl Known {
    pub(super) fn declared(blocks: &[Candidate]) -> Self {
        let mut known = Self::default();
        for block in blocks.iter().filter(|block| block.kind == BlockKind::Signals) {
            for &row in &block.rows {
                let Some(direction) = block.under(row, Heading::Direction).and_then(direction)
                else {
                    continue;
                };
                let name =
                    signal_name(block.key(row), direction, block.under(row, Heading::Values));
                if known.declared.add(&name) == known.declarations.len() {
                    known.declarations.push((direction, block.key(row).is_quoted()));
                }
            }
        }
        known
    }

    pub(super) fn add_states(&mut self, block: &Candidate, kind: BlockKind) {
        let labels: Vec<Text> = match (kind, &block.frame) {
            (BlockKind::Matrix(Orientation::StatesAcross | Orientation::ToFrom), Some(frame)) => {
                frame
                    .columns
                    .iter()
                    .flat_map(|line| line.alias.into_iter().chain([line.label]))
                    .collect()
            }
            (_, frame) if kind.gives_rules() || kind == BlockKind::States => {
                let columns = frame
                    .as_ref()
                    .and_then(|it| it.alias_column)
                    .into_iter()
                    .chain([block.key_column()]);
                columns
                    .flat_map(|column| block.rows.iter().map(move |&row| block.text(row, column)))
                    .collect()
            }
            _ => Vec::new(),
        };
        for name in labels.into_iter().filter_map(Text::filled).flat_map(label::names) {
            self.states.add(&name.name());
        }
    }

    pub(super) fn add_signals(&mut self, block: &Block) {
        for line in block.columns.iter().chain(&block.row_lines) {
            let direction = if line.role == Role::Input { Direction::In } else { Direction::Out };
            for name in &line.signals {
                if self.used.add(name) == self.directions.len() {
                    self.directions.push(direction);
                }
            }
            if block.kind == BlockKind::Words && !block.rows.is_empty() {
                self.has_input_words |= line.role == Role::InputWord;
                self.has_output_words |= line.role == Role::OutputWord;
            }
        }
    }

    /// What a Signals block says that the name is. `At Plus` is the declared `at_plus`.
    pub(in crate::read::detect) fn declaration(&self, name: &str) -> Option<Direction> {
        self.declared.find_spaced(name).map(|at| self.declarations[at].0)
    }

    /// Whether a bare text means a declared signal, although it is also a heading.
    pub(super) fn claims(&self, text: &str) -> bool {
        self.declared.find(text).is_some_and(|at| !self.declarations[at].1)
    }

    /// The direction of a signal that is declared, or has a column in an earlier block.
    pub(super) fn direction(&self, name: &str) -> Option<Direction> {
        self.declaration(name).or_else(|| self.used.find(name).map(|at| self.directions[at]))
    }

    /// Whether the text is a state's name in its very spelling, or a word such as `stay`.
    pub(in crate::read::detect) fn is_exact_target(&self, text: Text) -> bool {
        Keyword::of(text.text).is_some() || self.states.exact(&text.name()).is_some()
    }

    pub(in crate::read::detect) fn is_state(&self, text: Text) -> bool {
        self.states.find(&text.name()).is_some()
    }

    /// Whether some part of the cell says where the machine goes, or nearly spells a state.
    pub(in crate::read::detect) fn has_target(&self, cell: Text, settings: &Settings) -> bool {
        let is_target = |part: Text| {
            self.is_state(part)
                || Keyword::of(part.text).is_some()
                || settings.mark(part.text).is_some()
                || settings.without_footnotes(part.text).any(|rest| self.is_state(part.part(rest)))
        };
        let is_slip = || {
            cell.text.contains(char::is_alphabetic)
                && self.states.suggestion(&cell.name()).is_some()
        };
        is_target(cell) || possible_targets(cell).into_iter().any(is_target) || is_slip()
    }
}
