//! Partition refinement: the states that demand exactly the same, a don't-care counting as a value.
//!
//! A state's signature is its decision diagram with each leaf renamed to its demand and its target's
//! block. Only states whose targets have changed block get a new one, and the largest part of a
//! split block keeps its number, so a state changes block at most log n times.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::machine::{Reachable, StateRow};
use super::search::Cover;
use crate::decision::{Decisions, Node};
use crate::model::Exhausted;

/// The blocks of equivalent rows, each sorted, in the order of their first rows.
pub(super) fn equivalent_rows(machine: &mut Reachable) -> Result<Cover, Exhausted> {
    let count = machine.rows.len();
    let start =
        grouped((0..count).map(|row| ((machine.rows[row].scope, machine.moore_output(row)), row)));
    let mut blocks = Blocks::new(start, count);
    let sources = sources(&machine.rows);
    let mut is_stale = vec![true; count];
    let mut stale: Vec<usize> = (0..count).collect();
    while !stale.is_empty() {
        stale.iter().for_each(|&row| is_stale[row] = false);
        let by_block = grouped(stale.drain(..).map(|row| (blocks.of_row[row], row)));
        for rows in by_block {
            let block = blocks.of_row[rows[0]];
            if blocks.members[block].len() == 1 {
                continue;
            }
            let parts = machine.decisions.briefly(|decisions| {
                let signed = rows.iter().map(|&row| {
                    Ok((signature(decisions, &machine.rows[row], row, &blocks.of_row)?, row))
                });
                let mut signed = signed.collect::<Result<Vec<_>, Exhausted>>()?;
                decisions.unify(signed.iter_mut().map(|(signature, _)| signature))?;
                Ok::<_, Exhausted>(grouped(signed))
            })?;
            for moved in blocks.split(block, parts) {
                let sources = sources[moved].iter().map(|&source| source as usize);
                stale.extend(sources.filter(|&row| !std::mem::replace(&mut is_stale[row], true)));
            }
        }
    }
    Ok(grouped((0..count).map(|row| (blocks.of_row[row], row))))
}

fn signature(
    decisions: &mut Decisions,
    row: &StateRow,
    index: usize,
    block_of: &[usize],
) -> Result<Node, Exhausted> {
    decisions.relabel(row.rules, |transition| {
        let taken = row.moves[transition];
        let block = taken.step.target(index).map_or(0, |next| block_of[next]);
        u64::from(taken.demand) << 32 | block as u64
    })
}

/// For each row, those that lead to it.
fn sources(rows: &[StateRow]) -> Vec<Vec<u32>> {
    let mut sources: Vec<Vec<u32>> = vec![Vec::new(); rows.len()];
    for (index, row) in rows.iter().enumerate() {
        for next in row.moves.iter().filter_map(|taken| taken.step.target(index)) {
            if sources[next].last() != Some(&(index as u32)) {
                sources[next].push(index as u32);
            }
        }
    }
    sources
}

/// The items of each key, in the order of first appearance.
pub(super) fn grouped<K: Hash + Eq, T>(items: impl IntoIterator<Item = (K, T)>) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    let mut group_of = FxHashMap::default();
    for (key, item) in items {
        let group = *group_of.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(item);
    }
    groups
}

/// A partition of the rows, from which a row is taken out in constant time.
struct Blocks {
    members: Vec<Vec<usize>>,
    of_row: Vec<usize>,
    /// Each row's place among the members of its block.
    place: Vec<usize>,
}

impl Blocks {
    fn new(blocks: Cover, rows: usize) -> Self {
        let mut all = Self { members: Vec::new(), of_row: vec![0; rows], place: vec![0; rows] };
        blocks.into_iter().for_each(|rows| all.open(rows));
        all
    }

    fn open(&mut self, rows: Vec<usize>) {
        self.members.push(Vec::new());
        self.fill(self.members.len() - 1, rows);
    }

    fn fill(&mut self, block: usize, rows: Vec<usize>) {
        for (place, &row) in rows.iter().enumerate() {
            (self.of_row[row], self.place[row]) = (block, place);
        }
        self.members[block] = rows;
    }

    /// Parts a block into `parts` and its other rows, and returns the rows that changed block.
    fn split(&mut self, block: usize, mut parts: Cover) -> Vec<usize> {
        let rest = &mut self.members[block];
        for &row in parts.iter().flatten() {
            rest.swap_remove(self.place[row]);
            if let Some(&swapped) = rest.get(self.place[row]) {
                self.place[swapped] = self.place[row];
            }
        }
        if let Some(largest) = parts.iter_mut().max_by_key(|part| part.len())
            && largest.len() > rest.len()
        {
            let kept = std::mem::replace(largest, std::mem::take(rest));
            self.fill(block, kept);
        }
        let moved = parts.concat();
        parts.into_iter().filter(|part| !part.is_empty()).for_each(|part| self.open(part));
        moved
    }
}
