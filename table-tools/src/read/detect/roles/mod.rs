//! Gives each column, and each row of a matrix, its role and the reason for it.
//!
//! A setting says most, then a declaration, then the heading, then the cells and the place.

mod declarations;
mod known;
mod list;
mod matrix;

pub(super) use declarations::by_headings;
pub(super) use known::Known;
pub(super) use list::{COUNTS_UP, LEFT_OF_NEXT, MISSPELT, RIGHT_OF_NEXT, WEAK_NUMBER};

use super::Scene;
use super::candidate::Candidate;
use crate::model::Finding;
use crate::read::cell::Text;
use crate::read::cell::label::are_coded;
use crate::read::layout::{Block, BlockKind, Grid, Line, Role};

/// The reason for a role that `columns` or `rows` gives.
pub(super) const STATED: &str = "a setting says so";
const HEADED: &str = "its heading";

/// The blocks in the order of `candidates`, and what they declare.
pub(super) fn assign(
    candidates: &[Candidate],
    scene: &Scene,
    findings: &mut Vec<Finding>,
) -> (Vec<Block>, Known) {
    let mut known = Known::declared(candidates);
    let mut lying = None;
    let orient = |block: &Candidate| match &block.frame {
        Some(frame) => {
            BlockKind::Matrix(matrix::orientation(block, frame, &mut lying, scene, findings))
        }
        None => block.kind,
    };
    let kinds: Vec<BlockKind> = candidates.iter().map(orient).collect();
    candidates.iter().zip(&kinds).for_each(|(block, &kind)| known.add_states(block, kind));

    // Words and states are read first, and the rules may then use their signals.
    let mut order: Vec<usize> = (0..candidates.len()).collect();
    order.sort_by_key(|&at| (kinds[at] != BlockKind::Words, kinds[at] != BlockKind::States));
    let mut blocks: Vec<(usize, Block)> = Vec::new();
    for at in order {
        let candidate = &candidates[at];
        let block = match (kinds[at], &candidate.frame) {
            (kind, Some(frame)) => matrix::block(candidate, frame, kind, &known, scene, findings),
            (
                BlockKind::Transitions
                | BlockKind::Scenarios
                | BlockKind::States
                | BlockKind::Words,
                _,
            ) => list::block(candidate, &known, scene, findings),
            _ => by_headings(candidate),
        };
        known.add_signals(&block);
        blocks.push((at, block));
    }
    blocks.sort_by_key(|&(at, _)| at);
    let mut blocks: Vec<Block> = blocks.into_iter().map(|(_, block)| block).collect();

    let grids: Vec<Grid> =
        blocks.iter().map(|it| Grid::new(it, scene.sheet(it.sheet), scene.settings)).collect();
    let targets = || grids.iter().flat_map(Grid::targets).collect();
    let has_codes = |grid: &Grid| {
        let has_own_codes = grid
            .row_lines
            .iter()
            .chain(&grid.columns)
            .any(|it| it.role == Role::State && it.code.is_some());
        !has_own_codes
            && grid.kind != BlockKind::Scenarios
            && are_coded(&grid.labels(), grid.kind.is_matrix(), targets)
    };
    let coded: Vec<bool> = grids.iter().map(has_codes).collect();
    blocks.iter_mut().zip(coded).for_each(|(block, is_coded)| block.has_coded_labels = is_coded);
    (blocks, known)
}

fn line(index: u32, heading: Text, role: Role, why: &'static str) -> Line {
    Line { index, heading: heading.into(), code: None, role, signals: Vec::new(), why }
}

/// The block with these columns. Its span takes in the cells that adjoin it, so that they are reported.
fn block(candidate: &Candidate, kind: BlockKind, columns: Vec<Line>) -> Block {
    let Candidate { sheet, header, span, rows, .. } = candidate;
    let ends = rows.iter().filter_map(|row| row.cells().next_back()).map(|cell| cell.column + 1);
    let (span, rows) =
        (span.start..ends.fold(span.end, u32::max), rows.iter().map(|row| row.number));
    Block { columns, ..Block::bare(kind, *sheet, header.clone(), rows.collect(), span) }
}
