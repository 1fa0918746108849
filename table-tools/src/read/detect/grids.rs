//! Decides what a block with only `State` in its header is: a matrix's cells hold targets, and a
//! States block's hold values.

use std::collections::HashSet;

use super::body::Mentions;
use super::evidence::{Columns, Hits};
use crate::model::{Code, Finding, SheetId};
use crate::read::block::{Block, Frame, Line, find};
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::{Text, integer};
use crate::read::settings::Layout;
use crate::read::sources::BlockKind;
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

enum Verdict {
    Is(BlockKind),
    /// Some other table, which happens to have a column of that name.
    Unrelated,
    Unclear(Finding),
}

pub(super) fn decide<'a>(
    blocks: &mut Vec<Block<'a>>,
    layout: Option<Layout>,
    left: &mut Vec<(SheetId, Row<'a>)>,
    findings: &mut Vec<Finding>,
) {
    let file = File::new(blocks, layout);
    let verdicts: Vec<Verdict> = (0..blocks.len()).map(|index| file.verdict(index)).collect();
    let mut verdicts = verdicts.into_iter();
    blocks.retain_mut(|block| match verdicts.next() {
        Some(Verdict::Is(kind)) => {
            block.kind = kind;
            if kind == BlockKind::Matrix {
                block.columns.clear()
            } else {
                block.frame = None
            }
            true
        }
        Some(Verdict::Unclear(finding)) => {
            findings.push(finding);
            false
        }
        _ => {
            left.extend(block.rows.iter().map(|&row| (block.sheet, row)));
            false
        }
    });
}

struct File<'b, 'a> {
    blocks: &'b [Block<'a>],
    mentions: Mentions<'b, 'a>,
    layout: Option<Layout>,
    /// The sheets on which a block surely gives rules.
    with_rules: HashSet<SheetId>,
    is_system: bool,
    /// The signals that are declared as outputs, in lower case.
    outputs: HashSet<String>,
}

impl<'b, 'a> File<'b, 'a> {
    fn new(blocks: &'b [Block<'a>], layout: Option<Layout>) -> Self {
        let declared =
            blocks.iter().filter(|block| block.kind == BlockKind::Signals).flat_map(|block| {
                let is_output = |&row: &Row<'a>| {
                    block
                        .under(row, Heading::Direction)
                        .is_some_and(|cell| vocabulary::word(cell.text).has(Heading::Outputs))
                };
                block
                    .rows
                    .iter()
                    .copied()
                    .filter(is_output)
                    .map(|row| block.key(row).name().to_lowercase())
            });
        let with_rules =
            blocks.iter().filter(|block| block.gives_rules()).map(|block| block.sheet).collect();
        let is_system = blocks.iter().any(|block| block.kind == BlockKind::Instances);
        Self {
            blocks,
            mentions: Mentions::new(blocks),
            layout,
            with_rules,
            is_system,
            outputs: declared.collect(),
        }
    }

    fn verdict(&self, index: usize) -> Verdict {
        let block = &self.blocks[index];
        if block.kind == BlockKind::Scenarios && self.lists_modes(index) {
            return Verdict::Is(BlockKind::States);
        }
        if block.kind != BlockKind::States {
            return Verdict::Is(block.kind);
        }
        if let Some(frame) = &block.frame {
            return self.framed(index, block, frame);
        }
        let is_first =
            block.key_column() == block.span.start || block.column(Heading::Parent).is_some();
        let is_related =
            || block.rows.iter().any(|&row| self.mentions.outside(index, block.key(row)));
        if is_first || is_related() { Verdict::Is(BlockKind::States) } else { Verdict::Unrelated }
    }

    /// Whether `mode` is an output in a States block, and heads no scenarios.
    fn lists_modes(&self, index: usize) -> bool {
        let block = &self.blocks[index];
        let Some(mode) = find(&block.columns, Heading::Mode) else { return false };
        let is_plain = block.columns.iter().all(|column| column.group.is_none())
            && block.key_column() < mode.index();
        let is_listed =
            || block.rows.iter().all(|&row| self.mentions.outside(index, block.key(row)));
        self.outputs.contains(&mode.name.to_lowercase()) || (is_plain && is_listed())
    }

    fn framed(&self, index: usize, block: &Block<'a>, frame: &Frame<'a>) -> Verdict {
        let rest = Frame {
            columns: frame
                .columns
                .iter()
                .filter(|line| !self.holds_values(line))
                .copied()
                .collect(),
            ..frame.clone()
        };
        // In a system's workbook, each sheet is a table of its own.
        let is_alone = if self.is_system {
            !self.with_rules.contains(&block.sheet)
        } else {
            self.with_rules.is_empty()
        };
        if is_alone && let Some(finding) = lacks_next(block, frame) {
            return Verdict::Unclear(finding);
        }
        let hits = Hits::of(block.sheet, &rest, &block.rows);
        let is_matrix = if rest.columns.is_empty() {
            Some(false)
        } else if hits.square || (hits.keywords > 0 && hits.reach(5)) {
            Some(true)
        } else if is_alone {
            Some(self.is_the_matrix(block, &rest, hits))
        } else {
            self.is_another_matrix(index, &rest, hits)
        };
        let unclear = || {
            let help = "declare its columns as outputs in a Signals block, or set `layout` to `states-down` if they are events";
            Verdict::Unclear(
                Finding::new(
                    Code::Ambiguous,
                    "this block may be a matrix of targets, or list the states' outputs",
                    help,
                )
                .at(block.place()),
            )
        };
        is_matrix.map_or_else(unclear, |is_matrix| {
            Verdict::Is(if is_matrix { BlockKind::Matrix } else { BlockKind::States })
        })
    }

    /// Whether a column's label says that it holds no targets.
    fn holds_values(&self, line: &Line) -> bool {
        vocabulary::header(line.label.text).has_any(&[
            Heading::Parent,
            Heading::Initial,
            Heading::Note,
            Heading::Outputs,
        ]) || line.role == Some(Heading::Outputs)
            || self.outputs.contains(&line.label.name().to_lowercase())
    }

    /// No block surely gives rules, so one of those with `State` in the corner must.
    fn is_the_matrix(&self, block: &Block, frame: &Frame, hits: Hits) -> bool {
        let is_rival = |other: &&Block| {
            other.frame.is_some() && (other.sheet == block.sheet || !self.is_system)
        };
        if self.blocks.iter().filter(is_rival).count() == 1 {
            return true;
        }
        let only_bits = cells(block, frame).all(|cell| matches!(cell.text, "0" | "1" | "-" | ""));
        hits.reach(if hits.by_name > 0 { 3 } else { 8 })
            && !only_bits
            && !names_itself(block, frame)
    }

    /// Other blocks give rules, so this one most likely gives outputs. `None` if it could be either.
    fn is_another_matrix(&self, index: usize, frame: &Frame, hits: Hits) -> Option<bool> {
        let block = &self.blocks[index];
        if hits.by_name == 0
            || !hits.reach(7)
            || names_itself(block, frame)
            || !names_exactly(block, frame)
        {
            return Some(false);
        }
        let has_known_event =
            frame.columns.iter().any(|line| self.mentions.outside(index, line.label));
        let leaves_room = |other: &Block| {
            other.kind == BlockKind::Matrix
                || other.rows.iter().all(|&row| other.key(row).is_any_state())
        };
        (self.layout.is_some()
            || has_known_event
            || self.blocks.iter().filter(|other| other.gives_rules()).all(leaves_room))
        .then_some(true)
    }
}

fn cells<'a>(block: &Block<'a>, frame: &Frame) -> impl Iterator<Item = Text<'a>> {
    block
        .rows
        .iter()
        .flat_map(move |&row| frame.columns.iter().map(move |line| block.text(row, line.index)))
}

/// Every row has only its own name, as the state `Red` has the output `Red`.
fn names_itself(block: &Block, frame: &Frame) -> bool {
    block.rows.iter().all(|&row| {
        frame
            .columns
            .iter()
            .all(|line| block.text(row, line.index).text.eq_ignore_ascii_case(block.key(row).text))
    })
}

/// Some cell has a state's name in its very spelling, and not as the output `red` has that of `Red`.
fn names_exactly(block: &Block, frame: &Frame) -> bool {
    let keys: HashSet<&str> = block.rows.iter().map(|&row| block.key(row).text).collect();
    cells(block, frame)
        .any(|cell| possible_targets(cell).iter().any(|part| keys.contains(part.text)))
}

/// A list of transitions whose `Next` column has a heading that is not known.
fn lacks_next(block: &Block, frame: &Frame) -> Option<Finding> {
    let mut keys = HashSet::new();
    let repeats = block.rows.iter().any(|&row| !keys.insert(block.key(row).text));
    let has_events = block.columns.iter().any(|column| {
        column.index() != block.key_column()
            && column.meanings.has_any(&[Heading::Event, Heading::Guard])
    });
    let mut known = Columns::new(block.sheet, &block.rows);
    let mut names_states = |index: u32| {
        let cells = block.rows.iter().take(64).map(|&row| block.text(row, index));
        cells
            .filter(|&cell| {
                integer(cell.text).is_none() && known.is_target(frame.name_column, 0, cell)
            })
            .count()
            * 2
            > block.rows.len().min(64)
    };
    let targets: Vec<_> =
        frame.columns.iter().take(256).filter(|line| names_states(line.index)).collect();
    let ([target], true) = (&targets[..], has_events || (repeats && frame.columns.len() > 1))
    else {
        return None;
    };
    let message = format!(
        "this looks like a list of transitions, but \"{}\" is not a known heading",
        target.label.name()
    );
    Some(
        Finding::new(
            Code::Ambiguous,
            message,
            "if this column holds the next state, head it `Next`",
        )
        .at(target.label.place),
    )
}
