//! An abstraction of a netlist in which the length of a timer or a counter does not matter.
//!
//! One step may stand for a whole wait: all long clocks that count then *leap* by the same number of
//! steps. A long counter that moves may go any distance further. That allows more runs than there
//! are, so a proof on it is a proof. Where it allows too many, single registers are made *exact*. An
//! exact register follows its rules, and allows a leap only if all its steps would be alike to it.

use super::aig::{Bit, value, width};
use super::netlist::{Kind, Leg, Netlist, Register};
use crate::model::{Expr, Operator, Value};
use crate::verify::meter::{Limited, Meter};

/// Shorter clocks and counters are cheaper to count out.
const LONG_CLOCK: Value = 8;
const LONG_COUNTER: Value = 32;
/// In a replay, each stride is this many times the last.
const STRIDE: u64 = 8;

#[derive(Debug, Clone)]
pub(super) struct Leaps {
    /// The input that gives the steps of a leap, less one. The system's own come before it.
    pub(super) extra: usize,
    /// What each register becomes.
    pub(super) next: Vec<Vec<Bit>>,
    /// For each register, whether the step is one that it can really take.
    pub(super) exact: Vec<Bit>,
    /// Whether the leap's steps would be alike to every register.
    is_steady: Bit,
    /// How many nodes the netlist had before, and then with these gates. Lemmas come later.
    sizes: [usize; 2],
}

fn is_long_clock(register: &Register) -> bool {
    matches!(register.kind, Kind::Clock(_)) && register.last >= LONG_CLOCK
}

impl Netlist {
    pub(super) fn add_leaps(&mut self) -> Leaps {
        let sizes = [self.aig.nodes.len(); 2];
        let clocks = self.registers.iter().filter(|it| is_long_clock(it));
        let longest = clocks.map(|it| width(it.last)).max().unwrap_or(0);
        let longest = ((1u64 << longest) - 1) as Value;
        let (extra, bits) = (self.inputs.len(), self.add_input(longest, 0));
        let is_single = self.aig.equals(&bits, 0);
        let steps = Expr::Variable(self.aig.variable(bits, 1, longest));
        let mut leaps =
            Leaps { extra, next: Vec::new(), exact: Vec::new(), is_steady: Bit::TRUE, sizes };
        for register in self.registers.clone() {
            let (next, is_alike) = match &register.kind {
                _ if is_long_clock(&register) => self.leaping(&register, &steps),
                Kind::Number if register.last >= LONG_COUNTER => {
                    (self.overshooting(&register), self.aig.same(&register.now, &register.next))
                }
                _ => (register.next.clone(), self.aig.same(&register.now, &register.next)),
            };
            let is_steady = self.aig.or(is_single, is_alike);
            let follows = match register.kind {
                Kind::Number => self.aig.same(&next, &register.next),
                _ => Bit::TRUE,
            };
            leaps.is_steady = self.aig.and(leaps.is_steady, is_steady);
            leaps.exact.push(self.aig.and(is_steady, follows));
            leaps.next.push(next);
        }
        leaps.sizes[1] = self.aig.nodes.len();
        leaps
    }

    /// A counter after a step that may carry it further in the direction in which it moves.
    fn overshooting(&mut self, counter: &Register) -> Vec<Bit> {
        let any = self.add_input(counter.last, counter.start);
        let aig = &mut self.aig;
        let (now, next) = (&counter.now, &counter.next);
        let rises = [aig.is_below(now, next), aig.is_below(next, &any)];
        let falls = [aig.is_below(next, now), aig.is_below(&any, next)];
        let (rises, falls) = (aig.all(rises), aig.all(falls));
        let overshoots = aig.or(rises, falls);
        any.iter().zip(next).map(|(&any, &next)| aig.either(overshoots, any, next)).collect()
    }

    /// A clock after a leap, and whether the leap passes none of its thresholds.
    fn leaping(&mut self, clock: &Register, steps: &Expr<usize>) -> (Vec<Bit>, Bit) {
        let aig = &mut self.aig;
        let now = Expr::Variable(aig.variable(clock.now.clone(), 0, clock.last));
        let later = now.then(Operator::Add, steps.clone());
        let later = aig.bits(&later, Value::BITS as u8 + 1);
        let is_full = aig.at_least(&later, clock.last.into());
        let counts = aig.any(clock.next.iter().copied());
        let bit = |place: usize| {
            let last = Bit::FALSE.negated_if(clock.last >> place & 1 == 1);
            let count = aig.either(is_full, last, later[place]);
            aig.and(counts, count)
        };
        let next = (0..clock.now.len()).map(bit).collect();

        let mut passes = Bit::FALSE;
        if let Kind::Clock(thresholds) = &clock.kind {
            for threshold in thresholds.range(1..=clock.last).copied().map(u64::from) {
                let ends =
                    [!aig.at_least(&clock.now, threshold), aig.at_least(&later, threshold + 1)];
                let passes_this = aig.all(ends);
                passes = aig.or(passes, passes_this);
            }
        }
        let rests = aig.equals(&clock.now, 0);
        (next, aig.either(counts, !passes, rests))
    }
}

impl Leaps {
    /// The real run that the abstraction's words stand for, if each counter keeps its pace.
    pub(super) fn legs<'w>(
        &self,
        netlist: &Netlist,
        words: impl Iterator<Item = &'w Vec<Value>>,
    ) -> Vec<Leg> {
        let mut state = netlist.start();
        let leg = |word: &Vec<Value>| {
            let (truths, mut steps) =
                (netlist.evaluate(&state, word), 1 + u64::from(word[self.extra]));
            for ((now, register), leapt) in state.iter_mut().zip(&netlist.registers).zip(&self.next)
            {
                let (pace, leapt) =
                    (value(&register.next, &truths).abs_diff(*now), value(leapt, &truths));
                if matches!(register.kind, Kind::Number) && pace > 0 {
                    steps = steps.max(leapt.abs_diff(*now).div_ceil(pace).into());
                }
                *now = leapt;
            }
            Leg { word: word[..self.extra].to_vec(), steps }
        };
        words.map(leg).collect()
    }

    /// Whether the netlist itself allows these legs and ends at the target. A wait is taken in
    /// strides that grow while they are steady, so an hour costs little more than a second.
    pub(super) fn reaches(
        &self,
        netlist: &Netlist,
        legs: &[Leg],
        target: Bit,
        meter: &Meter,
    ) -> Limited<bool> {
        let mut state = netlist.start();
        for leg in legs {
            let (mut left, mut stride, mut word) = (leg.steps, 1, leg.word.clone());
            word.resize(netlist.inputs.len(), 0);
            let mut single_steps: u64 = 0;
            while left > 0 {
                stride = left.min(stride).min(u64::from(netlist.inputs[self.extra].last) + 1);
                word[self.extra] = (stride - 1) as Value;
                let (leaps, size) = (stride > 1, self.sizes[usize::from(stride > 1)]);
                meter.spend(size as u64 / 8)?;
                let truths = netlist.aig.evaluate_first(size, &state, &word);
                if !netlist.allowed.truth(&truths) {
                    return Ok(false);
                } else if leaps && !self.is_steady.truth(&truths) {
                    stride /= 2;
                    continue;
                }
                let after = |(register, leapt): (&Register, &Vec<Bit>)| {
                    value(
                        if leaps && is_long_clock(register) { leapt } else { &register.next },
                        &truths,
                    )
                };
                state = netlist.registers.iter().zip(&self.next).map(after).collect();
                // While a counter runs no stride is steady, so they are tried ever more rarely.
                single_steps = if leaps { 0 } else { single_steps + 1 };
                let grows = leaps || single_steps.is_power_of_two();
                (left, stride) = (left - stride, if grows { STRIDE * stride } else { 1 });
            }
        }
        Ok(target.truth(&netlist.aig.evaluate_first(self.sizes[0], &state, &vec![0; self.extra])))
    }

    /// Cuts each wait of a run to the target as far as bisection finds that it can be cut.
    pub(super) fn shorten(
        &self,
        netlist: &Netlist,
        legs: &mut [Leg],
        target: Bit,
        meter: &Meter,
    ) -> Limited<()> {
        for index in 0..legs.len() {
            let (mut too_few, mut trial) = (0, legs.to_vec());
            // Most waits are as short as can be, so that is tried first.
            trial[index].steps -= 1;
            while trial[index].steps > too_few {
                if self.reaches(netlist, &trial, target, meter)? {
                    legs[index].steps = trial[index].steps;
                } else {
                    too_few = trial[index].steps;
                }
                trial[index].steps = too_few.midpoint(legs[index].steps);
            }
        }
        Ok(())
    }
}
