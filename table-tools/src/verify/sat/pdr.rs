//! IC3, or property-directed reachability (Bradley; Eén, Mishchenko and Brayton), on the abstraction
//! of `leap`, which it refines when a run turns out not to be real.
//!
//! Frame `k` is a set of lemmas that hold for the first `k` steps. A state that leads to the target
//! is traced back until it is found unreachable, which gives a lemma, or the start is met. Two
//! equal frames are an inductive invariant. Its weak spot is a run that needs many different
//! steps, such as a binary counter that is built of instances.

use std::collections::BTreeSet;

use batsat::Lit;

use super::aig::{Bit, value};
use super::cube::{Cube, Literal, holds_start};
use super::facts::Facts;
use super::leap::Leaps;
use super::netlist::{Kind, Leg, Netlist, Way};
use super::recheck::Lemmas;
use super::unrolling::{From, Unrolling};
use crate::model::Value;
use crate::verify::meter::{Limited, Meter, Stop};

pub(super) enum Found {
    /// One of them denies the target.
    Invariant(Lemmas),
    Way(Way),
}

/// The cubes that are unreachable within some number of steps, but not known to be for one more.
struct Frame {
    cubes: Vec<Cube>,
    /// It turns on their lemmas, and those of all later frames.
    switch: Lit,
}

/// States from which a word leads on towards the target.
struct Obligation {
    cube: Cube,
    word: Vec<Value>,
    /// Those that the cube speaks of.
    registers: Vec<usize>,
}

pub(super) struct Pdr<'a> {
    netlist: &'a mut Netlist,
    leaps: &'a Leaps,
    meter: &'a Meter,
    solver: Unrolling<'a>,
    frames: Vec<Frame>,
    known: Facts,
    /// What each step must meet: the assumptions, and the exactness of some registers.
    constraints: Vec<Bit>,
}

impl<'a> Pdr<'a> {
    pub(super) fn new(
        netlist: &'a mut Netlist,
        leaps: &'a Leaps,
        known: &[Bit],
        meter: &'a Meter,
    ) -> Self {
        let solver = Unrolling::with_next(leaps.next.clone(), From::Anywhere, meter);
        let frames = vec![Frame { cubes: Vec::new(), switch: solver.at_start }];
        let known = Facts::new(netlist, known);
        Self { netlist, leaps, meter, solver, frames, known, constraints: Vec::new() }
    }

    /// The target must be false at the start.
    pub(super) fn search(mut self, target: Bit) -> Limited<Found> {
        self.meter.spend(4 * self.netlist.cost())?;
        self.constrain(self.netlist.allowed)?;
        self.add_frame();
        loop {
            while let Some(chain) = self.block(target)? {
                let (used, inexact) = self.false_moves(&chain);
                // A run may have the counters' moves, so they are the last to be made exact.
                let is_counter =
                    |it: &usize| matches!(self.netlist.registers[*it].kind, Kind::Number);
                let others: BTreeSet<usize> =
                    used.iter().copied().filter(|it| !is_counter(it)).collect();
                if let Some(way) = self.realize(&chain, target, others.is_empty())? {
                    return Ok(Found::Way(way));
                } else if inexact.is_empty() {
                    // A leap passed a threshold that lies hidden in arithmetic.
                    return Err(Stop::Work);
                }
                let culprits = [others, used, inexact].into_iter().find(|it| !it.is_empty());
                for register in culprits.unwrap_or_default() {
                    self.constrain(self.leaps.exact[register])?;
                }
            }
            self.add_frame();
            if let Some(level) = self.propagate()? {
                let cubes = self.frames[level..].iter().flat_map(|frame| &frame.cubes);
                let lemmas = cubes.map(|cube| !self.netlist.aig.all(cube.iter().map(|it| it.bit)));
                let proved: Vec<Bit> = lemmas.collect();
                return Ok(Found::Invariant(Lemmas {
                    given: [&proved[..], &self.known.used].concat(),
                    proved,
                }));
            }
        }
    }

    fn constrain(&mut self, bit: Bit) -> Limited<()> {
        self.constraints.push(bit);
        self.solver.demand(self.netlist, bit, 0)
    }

    fn add_frame(&mut self) {
        let switch = self.solver.switch();
        if let [_, .., last] = &self.frames[..] {
            self.solver.add([!last.switch, switch]);
        }
        self.frames.push(Frame { cubes: Vec::new(), switch });
    }

    /// Rules the target out of the last frame, or gives a way to it, from its end backward.
    fn block(&mut self, target: Bit) -> Limited<Option<Vec<Obligation>>> {
        let goal = vec![Literal { bit: target, at_start: false, bound: None }];
        let mut chain: Vec<Obligation> = Vec::new();
        loop {
            let cube = chain.last().map_or(&goal, |last| &last.cube).clone();
            let level = self.frames.len() - 1 - chain.len();
            if level == 0 || holds_start(&cube) {
                return Ok(Some(chain));
            }
            match self.blocked(&cube, level)? {
                Some(core) => {
                    let cube = self.generalize(core, level)?;
                    self.learn(cube, level)?;
                    if chain.pop().is_none() {
                        return Ok(None);
                    }
                }
                None => chain.push(self.lift(&cube)?),
            }
        }
    }

    /// Looks for a step into the cube from a state outside it in the frame before `level`. If there
    /// is none, it gives a cube with fewer literals that has none either.
    fn blocked(&mut self, cube: &[Literal], level: usize) -> Limited<Option<Cube>> {
        let (before, after) = (self.lits(cube, 0)?, self.lits(cube, 1)?);
        let outside = self.solver.switch();
        self.solver.add(before.into_iter().map(|lit| !lit).chain([!outside]));
        let switches = [self.frames[level - 1].switch, outside];
        let assumed: Vec<Lit> = switches.into_iter().chain(after.iter().rev().copied()).collect();
        let is_entered = self.known.solve(&mut self.solver, self.netlist, &assumed, self.meter)?;
        let core = (!is_entered).then(|| {
            // The solver would often keep two bounds where their difference is the better lemma.
            let is_needed =
                |&(it, &lit): &(&Literal, &Lit)| it.bound.is_some() || self.solver.is_to_blame(lit);
            let mut core: Cube =
                cube.iter().zip(&after).filter(is_needed).map(|it| *it.0).collect();
            if holds_start(&core) {
                core.extend(cube.iter().rfind(|literal| !literal.at_start));
            }
            core
        });
        self.solver.add([!outside]);
        Ok(core)
    }

    fn lits(&mut self, cube: &[Literal], step: usize) -> Limited<Vec<Lit>> {
        cube.iter().map(|literal| self.solver.lit(self.netlist, literal.bit, step)).collect()
    }

    /// Widens the state of the step that was found into the cube to all for which its word does the same.
    fn lift(&mut self, cube: &[Literal]) -> Limited<Obligation> {
        let (state, word) = (self.solver.state(self.netlist), self.solver.word(self.netlist, 0));
        let roots = cube.iter().map(|literal| (literal.bit, 1));
        let roots: Vec<_> = roots.chain(self.constraints.iter().map(|&bit| (bit, 0))).collect();
        let masks = self.solver.lift(&state, &word, &roots)?;
        let registers = masks.iter().map(|it| it.0).collect();
        Ok(Obligation { cube: self.netlist.cube(&state, &masks), word, registers })
    }

    /// Drops literals and loosens bounds while the cube stays unreachable at this level.
    fn generalize(&mut self, mut cube: Cube, level: usize) -> Limited<Cube> {
        for literal in cube.clone() {
            let rest: Cube = cube.iter().copied().filter(|&other| other != literal).collect();
            if rest.len() < cube.len()
                && !holds_start(&rest)
                && let Some(core) = self.blocked(&rest, level)?
            {
                cube = core;
            }
        }
        for index in 0..cube.len() {
            let Some(mut bound) = cube[index].bound else { continue };
            let (mut too_loose, mut fine) = (bound.loosest(self.netlist), bound.least);
            let mut trial = cube.clone();
            while fine - too_loose > 1 {
                bound.least = too_loose.midpoint(fine);
                trial[index] = bound.literal(self.netlist);
                if !holds_start(&trial) && self.blocked(&trial, level)?.is_some() {
                    (fine, cube[index]) = (bound.least, trial[index]);
                } else {
                    too_loose = bound.least;
                }
            }
        }
        Ok(cube)
    }

    /// Puts a cube that is unreachable at this level into the last frame in which it still is.
    fn learn(&mut self, cube: Cube, mut level: usize) -> Limited<()> {
        while level + 1 < self.frames.len() && self.blocked(&cube, level + 1)?.is_some() {
            level += 1;
        }
        for frame in &mut self.frames[..=level] {
            self.meter.spend(frame.cubes.len() as u64)?;
            frame.cubes.retain(|other| !cube.iter().all(|literal| other.contains(literal)));
        }
        let lits = self.lits(&cube, 0)?;
        self.solver.add(lits.into_iter().map(|lit| !lit).chain([!self.frames[level].switch]));
        self.frames[level].cubes.push(cube);
        Ok(())
    }

    /// Moves lemmas to later frames, and gives the level of a frame that is left without any.
    fn propagate(&mut self) -> Limited<Option<usize>> {
        for level in 1..self.frames.len() - 1 {
            for cube in self.frames[level].cubes.clone() {
                if self.frames[level].cubes.contains(&cube)
                    && self.blocked(&cube, level + 1)?.is_some()
                {
                    self.learn(cube, level + 1)?;
                }
            }
            if self.frames[level].cubes.is_empty() {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }

    /// A run of the netlist itself to the target that has the chain's words: each once, or
    /// with `leaps` as often as the chain says.
    fn realize(&self, chain: &[Obligation], target: Bit, leaps: bool) -> Limited<Option<Way>> {
        let long = self.leaps.legs(self.netlist, chain.iter().rev().map(|step| &step.word));
        let once: Vec<Leg> = long.iter().map(|leg| Leg { steps: 1, ..leg.clone() }).collect();
        let long = (leaps && long != once).then_some(long);
        for mut legs in [once].into_iter().chain(long) {
            if self.leaps.reaches(self.netlist, &legs, target, self.meter)? {
                // A run is worth having even if the work does not suffice to shorten it.
                let _ = self.leaps.shorten(self.netlist, &mut legs, target, self.meter);
                // The abstraction has every real run, and none with fewer steps than there are frames.
                return Ok(Some(Way { is_shortest: legs.iter().all(|leg| leg.steps == 1), legs }));
            }
        }
        Ok(None)
    }

    /// The registers that move in a chain as they really cannot: those on which it rests, and all.
    fn false_moves(&self, chain: &[Obligation]) -> (BTreeSet<usize>, BTreeSet<usize>) {
        let (mut state, mut inexact) = (self.netlist.start(), BTreeSet::new());
        for step in chain.iter().rev() {
            let truths = self.netlist.evaluate(&state, &step.word);
            inexact.extend((0..state.len()).filter(|&it| !self.leaps.exact[it].truth(&truths)));
            state = self.leaps.next.iter().map(|next| value(next, &truths)).collect();
        }
        let named = chain.iter().flat_map(|step| step.registers.iter().copied());
        (named.filter(|it| inexact.contains(it)).collect(), inexact)
    }
}
