//! The fewest states where the table has don't-cares: a closed cover of its blocks of equivalent
//! states.
//!
//! Which blocks are apart is decided on all words, pair by pair, so the cost is quadratic in the
//! states. The search sees only a word for each rule, and is given more whenever a cover that it
//! offers is not closed on them. So the words of a wide table are never listed.

use rustc_hash::FxHashSet;

use super::join::{Joined, join};
use super::machine::Reachable;
use super::refine::grouped;
use super::search::{
    BitSet, ClosureCheck, CountBounds, Cover, CoverProblem, Effort, Letter, Step, Stopped, narrow,
};
use crate::model::{Budget, Exhausted, Value};

/// With more blocks than this, a bit for each pair takes too much memory.
const MOST_BLOCKS: usize = 20_000;
/// The search starts with at most this many letters, and this many steps in all of them.
const FIRST_LETTERS: usize = 256;
const FIRST_STEPS: usize = 1_000_000;

/// The smallest cover of the rows that was found, and a size that none can go below.
pub(super) fn best_cover(
    machine: &mut Reachable,
    blocks: Cover,
    effort: &mut Effort,
    watch: &mut dyn FnMut(CountBounds),
) -> (Cover, usize) {
    let mut bounds = CountBounds { lower: 1, upper: blocks.len() };
    let mut block_of = vec![0; machine.rows.len()];
    for (block, rows) in blocks.iter().enumerate() {
        rows.iter().for_each(|&row| block_of[row] = block);
    }
    let (budget, best) = (machine.table.budget(), blocks.clone());
    let mut quotient = Quotient { machine, budget, blocks, block_of, best, watch };
    if (2..=MOST_BLOCKS).contains(&bounds.upper) {
        // Stopping early leaves the best cover so far, and the bounds say that it is not proved.
        let _ = quotient.search(&mut bounds, effort);
    }
    (quotient.best, bounds.lower)
}

/// The machine with a state for each block, whose first row speaks for it.
struct Quotient<'m, 'a> {
    machine: &'m mut Reachable<'a>,
    /// For each operation on words; `Effort` bounds their number.
    budget: Budget,
    blocks: Cover,
    block_of: Vec<usize>,
    best: Cover,
    watch: &'m mut dyn FnMut(CountBounds),
}

impl From<Exhausted> for Stopped {
    fn from(_: Exhausted) -> Self {
        Self
    }
}

impl Quotient<'_, '_> {
    fn search(&mut self, bounds: &mut CountBounds, effort: &mut Effort) -> Result<(), Stopped> {
        let (looks, clashes) = self.looks(effort)?;
        let apart = self.apart(&looks, &clashes, effort)?;
        if apart.iter().all(|others| others.count() + 1 == apart.len()) {
            bounds.lower = apart.len();
            return Ok(());
        }
        let letters = self.first_letters(effort)?;
        narrow(CoverProblem { apart, looks, clashes, letters }, bounds, self, effort)
    }

    fn rows(&self) -> Vec<usize> {
        self.blocks.iter().map(|rows| rows[0]).collect()
    }

    /// For each block its look, and for each look those that demand something else on some word.
    fn looks(&mut self, effort: &mut Effort) -> Result<(Vec<usize>, Vec<BitSet>), Stopped> {
        let (rows, machine) = (self.rows(), &mut *self.machine);
        machine.refill(&self.budget);
        let mut keys = Vec::new();
        for (block, &index) in rows.iter().enumerate() {
            let row = &machine.rows[index];
            let demands = machine.decisions.relabel(row.rules, |it| row.moves[it].demand.into())?;
            keys.push(((row.scope, machine.moore_output(index), demands), block));
        }
        let alike = grouped(keys.iter().copied());
        let mut looks = vec![0; rows.len()];
        let mut clashes = vec![BitSet::none(alike.len()); alike.len()];
        for (a, blocks) in alike.iter().enumerate() {
            blocks.iter().for_each(|&block| looks[block] = a);
            for b in 0..a {
                let (ours, theirs) = (rows[blocks[0]], rows[alike[b][0]]);
                if self.clash(ours, theirs, effort)? {
                    clashes[a].add(b);
                    clashes[b].add(a);
                }
            }
        }
        Ok((looks, clashes))
    }

    fn clash(&mut self, a: usize, b: usize, effort: &mut Effort) -> Result<bool, Stopped> {
        let machine = &mut *self.machine;
        effort.spend(4)?;
        if machine.rows[a].scope != machine.rows[b].scope
            || machine.moore_output(a).clashes(machine.moore_output(b)).next().is_some()
        {
            return Ok(true);
        }
        self.any_together(a, b, effort, |quotient, ours, theirs| {
            !quotient.machine.demand(a, ours).allows(quotient.machine.demand(b, theirs))
        })
    }

    /// Whether any transitions of two rows that fire on one word pass a test.
    fn any_together(
        &mut self,
        a: usize,
        b: usize,
        effort: &mut Effort,
        test: impl Fn(&Self, usize, usize) -> bool,
    ) -> Result<bool, Stopped> {
        self.machine.refill(&self.budget);
        let pairs = self.machine.together(a, b)?;
        let found = pairs.iter().position(|&(ours, theirs)| test(self, ours, theirs));
        let walked = self.machine.decisions.take_work();
        effort.spend(4 + found.unwrap_or(pairs.len()) + 4 * walked)?;
        Ok(found.is_some())
    }

    /// Blocks are apart if they clash, or if one word leads them to blocks that are apart.
    fn apart(
        &mut self,
        looks: &[usize],
        clashes: &[BitSet],
        effort: &mut Effort,
    ) -> Result<Vec<BitSet>, Stopped> {
        let (rows, count) = (self.rows(), looks.len());
        let mut apart = vec![BitSet::none(count); count];
        for (a, apart) in apart.iter_mut().enumerate() {
            (0..count).filter(|&b| clashes[looks[a]].has(looks[b])).for_each(|b| apart.add(b));
        }
        let mut has_changed = clashes.iter().any(|others| others.count() > 0);
        while std::mem::take(&mut has_changed) {
            // The far states first: most transitions lead further on, so one sweep does most.
            for a in (0..count).rev() {
                effort.spend(a / 4)?;
                for b in (0..a).rev() {
                    let part = |quotient: &Self, ours, theirs| {
                        let targets = quotient.step(rows[a], ours).target(a);
                        let targets = targets.zip(quotient.step(rows[b], theirs).target(b));
                        targets.is_some_and(|(a, b)| apart[a].has(b))
                    };
                    if !apart[a].has(b) && self.any_together(rows[a], rows[b], effort, part)? {
                        apart[a].add(b);
                        apart[b].add(a);
                        has_changed = true;
                    }
                }
            }
        }
        Ok(apart)
    }

    /// A transition's step, to a block.
    fn step(&self, row: usize, transition: usize) -> Step {
        match self.machine.rows[row].moves[transition].step {
            Step::To(next) => Step::To(self.block_of[next as usize] as u32),
            other => other,
        }
    }

    /// The distinct letters of some words.
    fn letters(&self, words: &[Vec<Value>], effort: &mut Effort) -> Result<Vec<Letter>, Stopped> {
        let letter = |word: &Vec<Value>| -> Letter {
            let step = |rows: &Vec<usize>| {
                let fired = self.machine.decisions.leaf_for(self.machine.rows[rows[0]].rules, word);
                fired.map_or(Step::Free, |transition| self.step(rows[0], transition))
            };
            self.blocks.iter().map(step).collect()
        };
        effort.spend(4 * words.len() * self.blocks.len())?;
        let mut seen = FxHashSet::default();
        Ok(words.iter().map(letter).filter(|letter| seen.insert(letter.clone())).collect())
    }

    /// A word for each rule that has a target, as far as there is room.
    fn first_letters(&mut self, effort: &mut Effort) -> Result<Vec<Letter>, Stopped> {
        let room = FIRST_LETTERS.min(FIRST_STEPS / self.blocks.len());
        let mut words: Vec<Vec<Value>> = Vec::new();
        self.machine.refill(&self.budget);
        for row in self.rows() {
            let Reachable { rows, decisions, .. } = &mut *self.machine;
            let (rules, moves) = (rows[row].rules, &rows[row].moves);
            let fired: Vec<_> = words.iter().map(|word| decisions.leaf_for(rules, word)).collect();
            for (index, taken) in moves.iter().enumerate() {
                if words.len() < room && taken.step != Step::Free && !fired.contains(&Some(index)) {
                    words.push(decisions.word_for((rules, rules), (index, index))?);
                }
            }
        }
        self.letters(&words, effort)
    }
}

impl ClosureCheck for Quotient<'_, '_> {
    fn offer(&mut self, cover: Cover, effort: &mut Effort) -> Result<Vec<Letter>, Stopped> {
        let rows =
            |blocks: &Vec<usize>| blocks.iter().flat_map(|&it| &self.blocks[it]).copied().collect();
        let cover: Cover = cover.iter().map(rows).collect();
        let moves = cover.iter().flatten().map(|&row| self.machine.rows[row].moves.len());
        let work = 40 * moves.sum::<usize>();
        self.machine.refill(&self.budget);
        match join(self.machine, &cover)? {
            Joined::Closed(_) => {
                self.best = cover;
                // The cover is kept; if the effort is spent, the search stops at its next step.
                let _ = effort.spend(work);
                Ok(Vec::new())
            }
            Joined::Open(words) => effort.spend(work).and_then(|()| self.letters(&words, effort)),
        }
    }

    fn note(&mut self, bounds: CountBounds) {
        (self.watch)(bounds);
    }
}
