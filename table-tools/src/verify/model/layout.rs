//! Probes as bits of a diagram, and conditions as sets.
//!
//! Every value is a binary number, so a timer of an hour at 10 ms is 19 bits. Each bit has a level
//! for each [`Tense`], side by side.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use crate::model::{Value, ValueSet};
use crate::system::{Moment, System};
use crate::verify::Probe;
use crate::verify::bdd::{Level, Set, Space};
use crate::verify::meter::{Limited, Meter};

/// Which moment of a step a variable speaks of. Sets of moments are always over `Now`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::verify) enum Tense {
    Now,
    /// Where two steps are joined into one.
    Between,
    Next,
}

const TENSES: usize = 3;

impl Tense {
    pub(in crate::verify) fn has(self, level: Level) -> bool {
        level % TENSES == self as usize
    }

    /// The same bit's level in this tense.
    pub(in crate::verify) fn of(self, level: Level) -> Level {
        level - level % TENSES + self as usize
    }

    /// The set with its variables of this tense put into another, which must not lie beyond a third
    /// that the set uses.
    pub(in crate::verify) fn shift(self, to: Self, set: &Set) -> Set {
        set.moved(|level| if self.has(level) { to.of(level) } else { level })
    }
}

/// The bits of the values from 0 to `last`.
pub(super) fn width(last: Value) -> u32 {
    Value::BITS - last.leading_zeros()
}

#[derive(Debug)]
pub(in crate::verify) struct Encoding<'a> {
    pub(in crate::verify) system: &'a System,
    pub(in crate::verify) space: Space,
    /// Each variable's levels in the present tense, the lowest bit first.
    variables: BTreeMap<Probe, Vec<Level>>,
    /// Each bit's variable and place in it, from the top down.
    bits: Vec<(Probe, u32)>,
    known: RefCell<HashMap<(Probe, Tense, ValueSet), Set>>,
}

impl<'a> Encoding<'a> {
    pub(super) fn new(
        system: &'a System,
        groups: &[Vec<Probe>],
        meter: Rc<Meter>,
    ) -> Limited<Self> {
        let mut variables: BTreeMap<Probe, Vec<Level>> =
            groups.iter().flatten().map(|&probe| (probe, Vec::new())).collect();
        let mut bits = Vec::new();
        for group in groups {
            let widths: Vec<u32> = group.iter().map(|probe| width(probe.last(system))).collect();
            for place in (0..widths.iter().copied().max().unwrap_or(0)).rev() {
                for (&probe, _) in group.iter().zip(&widths).filter(|&(_, &width)| place < width) {
                    variables.entry(probe).or_default().insert(0, bits.len() * TENSES);
                    bits.push((probe, place));
                }
            }
        }
        let space = Space::new(meter, bits.len() * TENSES)?;
        Ok(Self { system, space, variables, bits, known: RefCell::default() })
    }

    pub(in crate::verify) fn variables(&self) -> impl Iterator<Item = Probe> {
        self.variables.keys().copied()
    }

    /// A variable's levels, the lowest bit first.
    pub(in crate::verify) fn levels(
        &self,
        probe: Probe,
        tense: Tense,
    ) -> impl Iterator<Item = Level> {
        self.variables[&probe].iter().map(move |&level| tense.of(level))
    }

    /// The variable that a level belongs to, and its place in that.
    pub(in crate::verify) fn bit(&self, level: Level) -> (Probe, u32) {
        self.bits[level / TENSES]
    }

    pub(in crate::verify) fn value(&self, level: Level, moment: &Moment) -> bool {
        let (probe, place) = self.bit(level);
        probe.read(self.system, moment) >> place & 1 == 1
    }

    pub(in crate::verify) fn contains(&self, set: &Set, moment: &Moment) -> bool {
        set.contains(|level| self.value(level, moment))
    }

    /// The assignments that give these variables exactly these values.
    pub(in crate::verify) fn assigned(
        &self,
        tense: Tense,
        values: impl IntoIterator<Item = (Probe, Value)>,
    ) -> Set {
        let literals = values.into_iter().flat_map(|(probe, value)| {
            self.levels(probe, tense)
                .zip(0..)
                .map(move |(level, place)| (level, value >> place & 1 == 1))
        });
        self.space.cube(literals.collect())
    }

    /// The assignments that agree with a moment on these variables.
    pub(in crate::verify) fn like(
        &self,
        moment: &Moment,
        tense: Tense,
        probes: impl IntoIterator<Item = Probe>,
    ) -> Set {
        self.assigned(
            tense,
            probes.into_iter().map(|probe| (probe, probe.read(self.system, moment))),
        )
    }

    /// "The probe has one of `values`". Codes beyond its last value count as that value, so that a
    /// rule for every state does not depend on the state.
    pub(in crate::verify) fn among(
        &self,
        probe: Probe,
        tense: Tense,
        values: &ValueSet,
    ) -> Limited<Set> {
        let key = (probe, tense, values.clone());
        if let Some(set) = self.known.borrow().get(&key) {
            return Ok(set.clone());
        }
        let set = match probe {
            Probe::Output(part, output) if probe.is_moore(self.system) => {
                let table = &self.system.parts[part].automaton;
                let default = table.outputs[output].signal.default();
                let states = (0..).zip(&table.states).filter(|(_, state)| {
                    let value = state.output[output].unwrap_or(default);
                    values.intervals().iter().any(|&(low, high)| (low..=high).contains(&value))
                });
                self.among(Probe::State(part), tense, &states.map(|(id, _)| (id, id)).collect())?
            }
            _ => {
                let last = probe.last(self.system);
                let open = |&(low, high)| (low, if high == last { Value::MAX } else { high });
                self.coded(probe, tense, &values.intervals().iter().map(open).collect())?
            }
        };
        self.known.borrow_mut().insert(key, set.clone());
        Ok(set)
    }

    /// "The variable's code is one of `codes`".
    pub(in crate::verify) fn coded(
        &self,
        probe: Probe,
        tense: Tense,
        codes: &ValueSet,
    ) -> Limited<Set> {
        self.below(&self.levels(probe, tense).collect::<Vec<_>>(), 0, codes.intervals())
    }

    /// The codes among `intervals` that start with the bits of `base` above `levels`.
    fn below(&self, levels: &[Level], base: u64, intervals: &[(Value, Value)]) -> Limited<Set> {
        let top = base + (1 << levels.len()) - 1;
        let intervals =
            &intervals[intervals.partition_point(|&(_, high)| u64::from(high) < base)..];
        match (intervals.first(), levels.split_last()) {
            (Some(&(low, high)), Some((&level, lower)))
                if u64::from(low) <= top && (base < low.into() || top > high.into()) =>
            {
                let halves =
                    [base, base + (1 << lower.len())].map(|b| self.below(lower, b, intervals));
                let [low, high] = halves;
                self.space.branch(level, &low?, &high?)
            }
            (first, _) => {
                Ok(self.space.constant(first.is_some_and(|&(low, _)| base >= low.into())))
            }
        }
    }
}
