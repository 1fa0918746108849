//! A machine as gates and registers, and its runs.

use std::collections::BTreeSet;

use super::aig::{Aig, Bit, Node, value, width};
use crate::model::Value;
use crate::verify::Probe;

/// A sequential circuit. Each register takes its `next` in every step.
#[derive(Debug, Clone)]
pub(crate) struct Netlist {
    pub(crate) aig: Aig,
    /// Those of the system, then any that [`Netlist::add_leaps`] needs.
    pub(crate) inputs: Vec<Input>,
    pub(crate) registers: Vec<Register>,
    /// Whether the assumptions allow the step.
    pub(crate) allowed: Bit,
    /// For each part, whether each of its rules fires in the step, state by state.
    pub(crate) fires: Vec<Vec<Bit>>,
}

/// A number that the environment chooses. A code above `last` is read as 0.
#[derive(Debug, Clone)]
pub(crate) struct Input {
    pub(crate) bits: Vec<Bit>,
    pub(super) last: Value,
    pub(super) default: Value,
}

/// A number that is kept from one step to the next. Bits are listed from the lowest.
#[derive(Debug, Clone)]
pub(crate) struct Register {
    /// `None` for what only an observer keeps.
    pub(crate) probe: Option<Probe>,
    pub(crate) start: Value,
    pub(crate) now: Vec<Bit>,
    pub(crate) next: Vec<Bit>,
    pub(super) last: Value,
    pub(super) kind: Kind,
}

/// What a register's values mean, which decides what lemmas may say of it.
#[derive(Debug, Clone)]
pub(super) enum Kind {
    /// States and other values without an order.
    Names,
    Number,
    /// In each step it counts up by one, as far as its last value, or goes back to 0. The set has
    /// each value from which on some condition on it has another truth.
    Clock(BTreeSet<Value>),
}

/// One word, read for some steps in a row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Leg {
    pub(crate) word: Vec<Value>,
    pub(crate) steps: u64,
}

/// A run from the start.
#[derive(Debug, Clone, Default)]
pub(crate) struct Way {
    pub(crate) legs: Vec<Leg>,
    /// No run to the same target has fewer steps.
    pub(crate) is_shortest: bool,
}

#[cfg(feature = "cli")]
impl Register {
    /// What an export calls the register with this index.
    pub(crate) fn name(&self, index: usize, system: &crate::system::System) -> String {
        self.probe.map_or_else(
            || format!("observer {index}"),
            |probe| match probe {
                Probe::Input(_) | Probe::Fed(..) => format!("last {}", probe.name(system)),
                _ => probe.name(system),
            },
        )
    }
}

impl Way {
    pub(crate) fn steps(&self) -> u64 {
        self.legs.iter().map(|leg| leg.steps).sum()
    }

    /// The word of each step.
    pub(crate) fn words(&self) -> impl Iterator<Item = &Vec<Value>> {
        self.legs.iter().flat_map(|leg| (0..leg.steps).map(|_| &leg.word))
    }
}

impl Netlist {
    pub(super) fn new(parts: usize) -> Self {
        let fires = vec![Vec::new(); parts];
        Self {
            aig: Aig::new(),
            inputs: Vec::new(),
            registers: Vec::new(),
            allowed: Bit::TRUE,
            fires,
        }
    }

    /// Adds an input, and gives the bits of the value that is read.
    pub(super) fn add_input(&mut self, last: Value, default: Value) -> Vec<Bit> {
        let (aig, index) = (&mut self.aig, self.inputs.len() as u32);
        let bits: Vec<Bit> = (0..width(last)).map(|it| aig.add(Node::Input(index, it))).collect();
        let is_valid = !aig.at_least(&bits, u64::from(last) + 1);
        let read = bits.iter().map(|&bit| aig.and(is_valid, bit)).collect();
        self.inputs.push(Input { bits, last, default });
        read
    }

    /// Adds a register whose `next` is still to be given.
    pub(super) fn add_register(
        &mut self,
        probe: Option<Probe>,
        kind: Kind,
        last: Value,
        start: Value,
    ) -> usize {
        let index = self.registers.len();
        let now = (0..width(last)).map(|it| self.aig.add(Node::Latch(index as u32, it))).collect();
        self.registers.push(Register { probe, start, now, next: Vec::new(), last, kind });
        index
    }

    /// "In the step before, this bit was true"; `start` at the start moment.
    pub(crate) fn delayed(&mut self, bit: Bit, start: bool) -> Bit {
        let index = self.add_register(None, Kind::Names, 1, start.into());
        self.registers[index].next = vec![bit];
        self.registers[index].now[0]
    }

    pub(super) fn start(&self) -> Vec<Value> {
        self.registers.iter().map(|register| register.start).collect()
    }

    /// The truth of every node. Inputs that the word lacks are 0.
    pub(super) fn evaluate(&self, state: &[Value], word: &[Value]) -> Vec<bool> {
        let mut word = word.to_vec();
        word.resize(self.inputs.len(), 0);
        self.aig.evaluate(state, &word)
    }

    pub(super) fn after(&self, truths: &[bool]) -> Vec<Value> {
        self.registers.iter().map(|register| value(&register.next, truths)).collect()
    }

    /// The truths before each of these words, and after the last.
    pub(super) fn simulate<'w>(
        &self,
        words: impl Iterator<Item = &'w Vec<Value>>,
    ) -> Vec<Vec<bool>> {
        let (mut state, mut all) = (self.start(), Vec::new());
        for word in words {
            all.push(self.evaluate(&state, word));
            state = self.after(&all[all.len() - 1]);
        }
        all.push(self.evaluate(&state, &[]));
        all
    }

    /// What one evaluation of all gates costs, in units of work.
    pub(super) fn cost(&self) -> u64 {
        16 + self.aig.nodes.len() as u64 / 8
    }
}
