//! Decides with a SAT solver whether a machine can reach some targets.
//!
//! `encoder` turns the machine into a `netlist`. A search tries induction on all targets together,
//! looks for short runs by bounded model checking, and gives the rest to `pdr`. Every lemma that is
//! proved serves all later targets, and `recheck` confirms them before any target counts as unreachable.

mod aig;
mod cube;
mod encoder;
mod evidence;
mod facts;
mod induction;
mod leap;
mod netlist;
mod pdr;
mod recheck;
mod unrolling;

pub(crate) use aig::Bit;
#[cfg(feature = "cli")]
pub(crate) use aig::Node;
pub(crate) use encoder::Encoder;
#[cfg(feature = "cli")]
pub(crate) use encoder::Tense;
pub(super) use evidence::Replay;
use leap::Leaps;
use netlist::Leg;
pub(crate) use netlist::{Netlist, Way};
use pdr::{Found, Pdr};
use recheck::Lemmas;
use rustc_hash::FxHashSet;
use unrolling::{From, Unrolling};

use super::meter::{Allowance, Limited, Meter, Stop};

/// The first look for short runs ends when this many steps more have reached no further target.
const PATIENCE: usize = 4;
/// Induction is quick where it works at all, so it gets only this part of a target's work.
const INDUCTION_SHARE: u64 = 8;
const RANGES_AT_ONCE: usize = 64;
/// The work that may go into making one run easier to read.
const TIDYING: u64 = 20_000_000;

/// What is known of a target.
#[derive(Debug, Clone)]
pub(crate) enum Answer {
    /// The search stopped for this reason.
    Open(Stop),
    Never,
    Reached(Way),
}

/// What most targets of a search are likely to be, which decides what is tried first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likely {
    Unreachable,
    Reachable,
}

/// How far a search goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Methods {
    /// Only induction, or the look for short runs.
    Quick,
    /// Then IC3, up to the first target that is too hard for it.
    UntilStuck,
    All,
}

/// A condition on a netlist's registers.
#[derive(Debug, Clone)]
pub(crate) struct Target {
    pub(crate) bit: Bit,
    pub(crate) answer: Answer,
    /// No more work goes into one that is not.
    pub(crate) is_wanted: bool,
    /// Whether a run to it is worth more work as long as a shorter one may exist.
    wants_shortest: bool,
}

/// The work on some targets of one netlist. It can be taken up again with more work allowed.
#[derive(Debug, Clone)]
pub(crate) struct Search {
    pub(crate) netlist: Netlist,
    pub(crate) targets: Vec<Target>,
    /// Together they are an inductive invariant, which rules out each target that is `Never`.
    pub(crate) lemmas: Vec<Bit>,
    /// What was found since the last check. All of it is at the end of `lemmas`.
    unchecked: Vec<Lemmas>,
    likely: Likely,
    leaps: Option<Leaps>,
}

impl Target {
    pub(crate) fn new(bit: Bit, wants_shortest: bool) -> Self {
        Self { bit, answer: Answer::Open(Stop::Work), is_wanted: true, wants_shortest }
    }

    fn is_open(&self) -> bool {
        self.is_wanted && matches!(self.answer, Answer::Open(Stop::Work))
    }

    fn wants_run(&self) -> bool {
        let may_be_long = matches!(&self.answer, Answer::Reached(way) if !way.is_shortest);
        self.is_open() || self.is_wanted && self.wants_shortest && may_be_long
    }
}

impl Search {
    pub(crate) fn new(mut netlist: Netlist, mut targets: Vec<Target>, likely: Likely) -> Self {
        let start = netlist.evaluate(&netlist.start(), &[]);
        for target in targets.iter_mut().filter(|target| target.bit.truth(&start)) {
            target.answer = Answer::Reached(Way { legs: Vec::new(), is_shortest: true });
        }
        let registers = netlist.registers.iter();
        let in_range = registers.map(|it| !netlist.aig.at_least(&it.now, u64::from(it.last) + 1));
        let lemmas: Vec<Bit> = in_range.filter(|&lemma| lemma != Bit::TRUE).collect();
        let ranges = |some: &[Bit]| Lemmas { proved: some.to_vec(), given: lemmas.clone() };
        let unchecked = lemmas.chunks(RANGES_AT_ONCE).map(ranges).collect();
        Self { netlist, targets, lemmas, unchecked, likely, leaps: None }
    }

    /// Goes on with the targets that are open. Each may take this much work.
    pub(crate) fn run(&mut self, meter: &Meter, work: u64, methods: Methods) {
        let open = self.those(Target::is_open);
        // A method that passes a limit leaves its targets to the next.
        meter.allow(work);
        let _ = meter.spend(16 * self.netlist.cost());
        if self.likely == Likely::Unreachable {
            let candidates = open.iter().map(|&index| !self.targets[index].bit).collect();
            let share = work / INDUCTION_SHARE;
            let groups = induction::induct(&self.netlist, candidates, &self.lemmas, meter, share);
            groups.into_iter().for_each(|lemmas| self.add(lemmas));
        } else {
            let _ = self.unroll(meter, work, PATIENCE);
        }
        let mut allowance = Allowance::new(work);
        for &index in open.iter().filter(|_| methods != Methods::Quick) {
            if self.targets[index].is_open() && meter.has_work_left() {
                meter.allow(allowance.next());
                if let Err(stop) = self.pdr(index, meter) {
                    self.targets[index].answer = Answer::Open(stop);
                    allowance.note(stop == Stop::Work);
                    if methods == Methods::UntilStuck {
                        break;
                    }
                }
            }
        }
        if methods == Methods::All || methods == Methods::UntilStuck && !self.wants_work() {
            let _ = self.unroll(meter, work / 4, usize::MAX);
        }
        meter.allow(work.saturating_mul(open.len() as u64));
        self.recheck(meter);
    }

    fn add(&mut self, lemmas: Lemmas) {
        for target in self.targets.iter_mut().filter(|it| lemmas.proved.contains(&!it.bit)) {
            target.answer = Answer::Never;
        }
        self.lemmas.extend(&lemmas.proved);
        self.unchecked.push(lemmas);
    }

    /// Confirms the new lemmas, or withdraws them and all answers that rest on them.
    fn recheck(&mut self, meter: &Meter) {
        let new = self.unchecked.iter().map(|lemmas| lemmas.proved.len()).sum::<usize>();
        let (known, new) = self.lemmas.split_at(self.lemmas.len() - new);
        let denied: FxHashSet<Bit> = new.iter().map(|&lemma| !lemma).collect();
        let is_denied =
            |it: &Target| matches!(it.answer, Answer::Never) && denied.contains(&it.bit);
        if !self.targets.iter().any(is_denied) {
            return;
        }
        let verdict = recheck::recheck(&self.netlist, known, &self.unchecked, meter);
        self.unchecked.clear();
        if verdict != Ok(true) {
            self.lemmas.truncate(known.len());
            for target in self.targets.iter_mut().filter(|target| is_denied(target)) {
                target.answer = Answer::Open(verdict.err().unwrap_or(Stop::Mismatch));
            }
        }
    }

    pub(crate) fn wants_work(&self) -> bool {
        self.targets.iter().any(Target::is_open)
    }

    /// Gives the inputs of a target's run their defaults wherever the run still gets there.
    pub(crate) fn tidy(&mut self, index: usize, meter: &Meter) {
        let Target { bit, answer: Answer::Reached(way), .. } = &mut self.targets[index] else {
            return;
        };
        let leaps = self.leaps.get_or_insert_with(|| self.netlist.add_leaps());
        let default = |input: usize| self.netlist.inputs[input].default;
        let places = (0..way.legs.len()).flat_map(|leg| (0..leaps.extra).map(move |it| (leg, it)));
        let unusual: Vec<_> =
            places.filter(|&(leg, it)| way.legs[leg].word[it] != default(it)).collect();
        meter.allow(TIDYING);
        // Most can go, so they are tried all at once, and then in halves.
        let mut shares = vec![&unusual[..]];
        while let Some(share) = shares.pop() {
            let mut legs = way.legs.clone();
            share.iter().for_each(|&(leg, input)| legs[leg].word[input] = default(input));
            match leaps.reaches(&self.netlist, &legs, *bit, meter) {
                Ok(true) => way.legs = legs,
                Ok(false) if share.len() > 1 => {
                    shares.extend(share.chunks(share.len().div_ceil(2)))
                }
                Ok(false) => {}
                Err(_) => return,
            }
        }
    }

    fn those(&self, is_wanted: impl Fn(&Target) -> bool) -> Vec<usize> {
        (0..self.targets.len()).filter(|&index| is_wanted(&self.targets[index])).collect()
    }

    /// Bounded model checking: tries each target after one step, then after two, and so on.
    fn unroll(&mut self, meter: &Meter, work: u64, patience: usize) -> Limited<()> {
        let (netlist, targets) = (&self.netlist, &mut self.targets);
        let mut solver = Unrolling::new(netlist, From::Start, meter);
        let own_inputs = self.leaps.as_ref().map_or(netlist.inputs.len(), |leaps| leaps.extra);
        let (mut steps, mut allowed, mut last_success) = (0, 0, 0);
        meter.allow(work);
        while targets.iter().any(Target::wants_run) && steps - last_success < patience {
            steps += 1;
            meter.spend(netlist.cost())?;
            for index in 0..targets.len() {
                if let Answer::Reached(way) = &mut targets[index].answer {
                    way.is_shortest |= way.steps() == steps as u64;
                }
                if !targets[index].wants_run() {
                    continue;
                }
                if solver.is_crowded() {
                    (solver, allowed) = (Unrolling::new(netlist, From::Start, meter), 0);
                }
                (allowed..steps)
                    .try_for_each(|step| solver.demand(netlist, netlist.allowed, step))?;
                allowed = steps;
                let reached = solver.lit(netlist, targets[index].bit, steps)?;
                if !solver.solve(&[reached])? {
                    solver.add([!reached]);
                    continue;
                }
                let word = |step| solver.word(netlist, step)[..own_inputs].to_vec();
                let legs = (0..steps).map(|step| Leg { word: word(step), steps: 1 }).collect();
                let way = Way { legs, is_shortest: true };
                let end = netlist.simulate(way.words()).pop().unwrap_or_default();
                for target in targets.iter_mut().filter(|it| it.wants_run() && it.bit.truth(&end)) {
                    target.answer = Answer::Reached(way.clone());
                }
                last_success = steps;
                meter.allow(work);
            }
        }
        Ok(())
    }

    fn pdr(&mut self, index: usize, meter: &Meter) -> Limited<()> {
        let leaps = self.leaps.get_or_insert_with(|| self.netlist.add_leaps());
        let pdr = Pdr::new(&mut self.netlist, leaps, &self.lemmas, meter);
        match pdr.search(self.targets[index].bit)? {
            Found::Way(way) => self.targets[index].answer = Answer::Reached(way),
            Found::Invariant(lemmas) => self.add(lemmas),
        }
        Ok(())
    }
}
