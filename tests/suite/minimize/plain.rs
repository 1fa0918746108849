//! Small machines with every cell spelt out, and brute force on them.

use std::collections::BTreeSet;

use table_tests::rng::Rng;
use table_tools::{Options, Table};

/// A `Next` cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Next {
    To(usize),
    Forbidden,
    Any,
}

/// An output; `None` is a don't-care.
pub(crate) type Bit = Option<bool>;

/// It reads one integer, starts in state 0, and has a Moore and a Mealy output.
#[derive(Debug, Clone)]
pub(crate) struct Plain {
    pub(crate) moore: Vec<Bit>,
    /// By state and input.
    pub(crate) cells: Vec<Vec<(Next, Bit)>>,
}

impl Plain {
    /// One cell in `open` is a don't-care; none if that is 0.
    pub(crate) fn random(rng: &mut Rng, states: usize, inputs: usize, open: usize) -> Self {
        // Outputs that are mostly 0 leave much to be joined.
        let (moore_odds, mealy_odds) = *rng.pick(&[(2, 1000), (1000, 2), (4, 4), (1000, 3)]);
        let is_open = |rng: &mut Rng| open > 0 && rng.one_in(open);
        let bit = |rng: &mut Rng, odds| (!is_open(rng)).then(|| rng.one_in(odds));
        let cell = |rng: &mut Rng| match () {
            () if is_open(rng) => (Next::Any, bit(rng, mealy_odds).filter(|_| rng.one_in(3))),
            () if rng.one_in(20) => (Next::Forbidden, Some(false)),
            () => (Next::To(rng.below(states)), bit(rng, mealy_odds)),
        };
        Self {
            moore: (0..states).map(|_| bit(rng, moore_odds)).collect(),
            cells: (0..states).map(|_| (0..inputs).map(|_| cell(rng)).collect()).collect(),
        }
    }

    /// A state for each set of this machine's states that a run reaches, when each step may add one
    /// to the set. It demands what they all agree on, so its classes want to overlap.
    pub(crate) fn blurred(&self, rng: &mut Rng) -> Self {
        let mut blurred = Self { moore: Vec::new(), cells: Vec::new() };
        let mut sets = vec![BTreeSet::from([0])];
        while let Some(set) = sets.get(blurred.cells.len()).cloned() {
            let common = |bit: &dyn Fn(usize) -> Bit| {
                set.iter().map(|&state| bit(state)).reduce(|a, b| a.filter(|_| a == b)).flatten()
            };
            let cell = |input: usize| {
                let target = |&state: &usize| match self.cells[state][input].0 {
                    Next::To(next) => next,
                    _ => state,
                };
                let more = Some(rng.below(self.moore.len())).filter(|_| rng.one_in(2));
                let next: BTreeSet<usize> = set.iter().map(target).chain(more).collect();
                let index = sets.iter().position(|it| *it == next).unwrap_or(sets.len());
                sets.extend((index == sets.len()).then_some(next));
                (Next::To(index), common(&|state| self.cells[state][input].1))
            };
            blurred.cells.push((0..self.inputs()).map(cell).collect());
            blurred.moore.push(common(&|state| self.moore[state]));
        }
        blurred
    }

    pub(crate) fn inputs(&self) -> usize {
        self.cells[0].len()
    }

    pub(crate) fn table(&self) -> Table {
        let text = |bit: Bit| bit.map_or("-", |bit| if bit { "1" } else { "0" });
        let last = self.inputs() - 1;
        let mut csv =
            format!("Signal,Direction,Values\nn,in,0..{last}\nlit,out,\nbeep,out,\n\nState,lit\n");
        for (state, &lit) in self.moore.iter().enumerate() {
            csv += &format!("Q{state},{}\n", text(lit));
        }
        csv += "\nState,n,Next,beep\n";
        for (state, cells) in self.cells.iter().enumerate() {
            for (input, &(next, beep)) in cells.iter().enumerate() {
                let next = if let Next::To(next) = next {
                    format!("Q{next}")
                } else {
                    format!("{next:?}").to_lowercase()
                };
                csv += &format!("Q{state},{input},{next},{}\n", text(beep));
            }
        }
        Table::from_bytes("plain.csv", csv, &Options::new()).unwrap()
    }

    /// The fewest states of a machine that does all that this one demands.
    pub(crate) fn fewest(&self) -> usize {
        let suffice = |&states: &usize| {
            let (moore, cells) =
                (vec![None; states], vec![vec![(Next::Any, None); self.inputs()]; states]);
            let mut draft =
                Draft { moore, cells, used: 1, seen: BTreeSet::new(), open: Vec::new() };
            draft.enter(self, 0, 0) && draft.can_meet(self)
        };
        (1..self.moore.len()).find(suffice).unwrap_or(self.moore.len())
    }
}

/// A machine whose cells are filled in as a walk beside the original needs them.
#[derive(Clone)]
struct Draft {
    moore: Vec<Bit>,
    cells: Vec<Vec<(Next, Bit)>>,
    used: usize,
    seen: BTreeSet<(usize, usize)>,
    /// Steps to be made: a state of the original, one of the draft, and an input.
    open: Vec<(usize, usize, usize)>,
}

fn agrees(own: &mut Bit, wanted: Bit) -> bool {
    wanted.is_none_or(|wanted| *own.get_or_insert(wanted) == wanted)
}

impl Draft {
    fn enter(&mut self, original: &Plain, state: usize, own: usize) -> bool {
        if self.seen.insert((state, own)) {
            self.open.extend((0..original.inputs()).map(|input| (state, own, input)));
        }
        agrees(&mut self.moore[own], original.moore[state])
    }

    /// Makes the steps whose targets are known, then tries each target for one of the others.
    fn can_meet(mut self, original: &Plain) -> bool {
        let mut waiting = Vec::new();
        while let Some((state, own, input)) = self.open.pop() {
            let ((next, beep), cell) = (original.cells[state][input], &mut self.cells[own][input]);
            let is_met = agrees(&mut cell.1, beep)
                && match (next, cell.0) {
                    (Next::Any, _) | (Next::Forbidden, Next::Forbidden) => true,
                    (Next::To(next), Next::To(target)) => self.enter(original, next, target),
                    (_, Next::Any) => {
                        waiting.push((state, own, input));
                        true
                    }
                    _ => false,
                };
            if !is_met {
                return false;
            }
        }
        let Some(&(_, own, input)) = waiting.first() else { return true };
        self.open = waiting;
        let targets = (0..self.moore.len().min(self.used + 1)).map(Next::To);
        targets.chain([Next::Forbidden]).any(|target| {
            let mut draft = self.clone();
            draft.cells[own][input].0 = target;
            draft.used += usize::from(target == Next::To(self.used));
            draft.can_meet(original)
        })
    }
}
