//! Decides what a block with only `State` in its header is: a matrix's cells hold targets, and a
//! States block's hold values.

use std::collections::HashSet;

use super::Found;
use super::body::Mentions;
use super::candidate::{Candidate, Frame, Lane, MATRIX, find};
use super::evidence::Hits;
use super::region::Region;
use super::thresholds::{
    MATRIX_ALONE, MATRIX_BESIDE_RULES, MATRIX_BY_NUMBERS, MATRIX_WITH_KEYWORDS,
};
use crate::model::{Code, Finding, SheetId};
use crate::read::cell::Text;
use crate::read::cell::alternative::possible_targets;
use crate::read::layout::BlockKind;
use crate::read::settings::is_near_setting;
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

enum GridKind {
    Is(BlockKind),
    /// Some other table, which happens to have a column of that name.
    Unrelated,
    Unclear(Finding),
}

pub(super) fn decide<'a>(found: &mut Found<'a>, regions: &[Region<'a>]) {
    let file = File::new(&found.blocks, regions.iter().any(|region| region.expects_matrix));
    let verdicts: Vec<GridKind> =
        (0..found.blocks.len()).map(|index| file.verdict(index)).collect();
    let is_system = file.is_system;
    let mut unrelated = Vec::new();
    for (mut block, verdict) in std::mem::take(&mut found.blocks).into_iter().zip(verdicts) {
        match verdict {
            GridKind::Is(kind) => {
                block.kind = kind;
                if kind.is_matrix() {
                    block.columns.clear()
                } else {
                    block.frame = None
                }
                found.blocks.push(block);
            }
            GridKind::Unclear(finding) => found.findings.push(finding),
            GridKind::Unrelated => unrelated.push(block),
        }
    }
    // A glossary, or a cover sheet with the line `State: released`, lists no state of the machine.
    let is_stranger = |it: &Candidate| {
        it.kind == BlockKind::States && !is_system && !it.shares_a_state(&found.blocks)
    };
    let strangers: Vec<bool> = found.blocks.iter().map(is_stranger).collect();
    let mut strangers = strangers.into_iter();
    unrelated.extend(found.blocks.extract_if(.., |_| strangers.next() == Some(true)));
    for block in unrelated {
        let region = regions.iter().find(|region| region.id == block.sheet);
        let header = region.into_iter().flat_map(|region| region.rows_in(block.header.clone()));
        let rows =
            header.map(|row| row.within(block.span.clone())).chain(block.rows.iter().copied());
        found.left.extend(rows.map(|row| (block.sheet, row)));
    }
}

struct File<'b, 'a> {
    blocks: &'b [Candidate<'a>],
    mentions: Mentions<'b, 'a>,
    expects_matrix: bool,
    /// The sheets on which a block surely gives rules.
    with_rules: HashSet<SheetId>,
    is_system: bool,
    /// The signals that are declared as outputs, in lower case.
    outputs: HashSet<String>,
}

impl<'b, 'a> File<'b, 'a> {
    fn new(blocks: &'b [Candidate<'a>], expects_matrix: bool) -> Self {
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
        let with_rules = blocks
            .iter()
            .filter(|block| block.kind.gives_rules())
            .map(|block| block.sheet)
            .collect();
        let is_system = blocks.iter().any(|block| block.kind == BlockKind::Instances);
        Self {
            blocks,
            mentions: Mentions::new(blocks),
            expects_matrix,
            with_rules,
            is_system,
            outputs: declared.collect(),
        }
    }

    fn verdict(&self, index: usize) -> GridKind {
        let block = &self.blocks[index];
        if block.is_stated {
            return GridKind::Is(block.kind);
        }
        if block.kind == BlockKind::Scenarios && self.lists_modes(index) {
            return GridKind::Is(BlockKind::States);
        }
        // Other programs have settings too.
        let is_ours = |&row: &Row<'a>| is_near_setting(block.key(row).text);
        if block.kind == BlockKind::Settings
            && block.rows.len() > 1
            && !block.rows.iter().any(is_ours)
        {
            return GridKind::Unrelated;
        }
        if block.kind != BlockKind::States {
            return GridKind::Is(block.kind);
        }
        if let Some(frame) = &block.frame {
            return self.framed(index, block, frame);
        }
        let is_first =
            block.key_column() == block.span.start || block.column(Heading::Parent).is_some();
        let is_related =
            || block.rows.iter().any(|&row| self.mentions.outside(index, block.key(row)));
        if is_first || is_related() { GridKind::Is(BlockKind::States) } else { GridKind::Unrelated }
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

    fn framed(&self, index: usize, block: &Candidate<'a>, frame: &Frame<'a>) -> GridKind {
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
        let hits = Hits::of(block.sheet, &rest, &block.rows);
        let is_matrix = if rest.columns.is_empty() {
            Some(false)
        } else if hits.square || (hits.keywords > 0 && hits.reach(MATRIX_WITH_KEYWORDS)) {
            Some(true)
        } else if is_alone {
            Some(self.is_the_matrix(block, &rest, hits))
        } else {
            self.is_another_matrix(index, &rest, hits)
        };
        let unclear = || {
            let help = "declare its columns as outputs in a Signals block, or set `layout` to `states-down` if they are events";
            GridKind::Unclear(
                Finding::new(
                    Code::Ambiguous,
                    "this block may be a matrix of targets, or list the states' outputs",
                    help,
                )
                .at(block.place()),
            )
        };
        is_matrix.map_or_else(unclear, |is_matrix| {
            GridKind::Is(if is_matrix { MATRIX } else { BlockKind::States })
        })
    }

    /// Whether a column's label says that it holds no targets.
    fn holds_values(&self, line: &Lane) -> bool {
        vocabulary::header(line.label.text).has_any(&[
            Heading::Parent,
            Heading::Initial,
            Heading::Note,
            Heading::Outputs,
        ]) || line.role == Some(Heading::Outputs)
            || self.outputs.contains(&line.label.name().to_lowercase())
    }

    /// No block surely gives rules, so one of those with `State` in the corner must.
    fn is_the_matrix(&self, block: &Candidate, frame: &Frame, hits: Hits) -> bool {
        let is_rival = |other: &&Candidate| {
            other.frame.is_some() && (other.sheet == block.sheet || !self.is_system)
        };
        if self.blocks.iter().filter(is_rival).count() == 1 {
            return true;
        }
        let only_bits = cells(block, frame).all(|cell| matches!(cell.text, "0" | "1" | "-" | ""));
        hits.reach(if hits.by_name > 0 { MATRIX_ALONE } else { MATRIX_BY_NUMBERS })
            && !only_bits
            && !names_itself(block, frame)
    }

    /// Other blocks give rules, so this one most likely gives outputs. `None` if it could be either.
    fn is_another_matrix(&self, index: usize, frame: &Frame, hits: Hits) -> Option<bool> {
        let block = &self.blocks[index];
        if hits.by_name == 0
            || !hits.reach(MATRIX_BESIDE_RULES)
            || names_itself(block, frame)
            || !names_exactly(block, frame)
        {
            return Some(false);
        }
        let has_known_event =
            frame.columns.iter().any(|line| self.mentions.outside(index, line.label));
        let leaves_room = |other: &Candidate| {
            other.kind.is_matrix() || other.rows.iter().all(|&row| other.key(row).is_any_state())
        };
        (self.expects_matrix
            || has_known_event
            || self.blocks.iter().filter(|other| other.kind.gives_rules()).all(leaves_room))
        .then_some(true)
    }
}

fn cells<'a>(block: &Candidate<'a>, frame: &Frame) -> impl Iterator<Item = Text<'a>> {
    block
        .rows
        .iter()
        .flat_map(move |&row| frame.columns.iter().map(move |line| block.text(row, line.index)))
}

/// Every row has only its own name, as the state `Red` has the output `Red`.
fn names_itself(block: &Candidate, frame: &Frame) -> bool {
    block.rows.iter().all(|&row| {
        frame
            .columns
            .iter()
            .all(|line| block.text(row, line.index).text.eq_ignore_ascii_case(block.key(row).text))
    })
}

/// Some cell has a state's name in its very spelling, and not as the output `red` has that of `Red`.
fn names_exactly(block: &Candidate, frame: &Frame) -> bool {
    let keys: HashSet<&str> = block.rows.iter().map(|&row| block.key(row).text).collect();
    cells(block, frame)
        .any(|cell| possible_targets(cell).iter().any(|part| keys.contains(part.text)))
}
