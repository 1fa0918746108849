//! Decides with a SAT solver whether a machine can reach some targets.
//!
//! `encoder` turns the machine into a `netlist`. A search tries induction on all targets together,
//! looks for short runs by bounded model checking, and gives the rest to `pdr`. Every lemma that is
//! proved serves all later targets, and `recheck` confirms them before any target counts as unreachable.

mod aig;
mod cube;
mod encoder;
mod evidence;
mod leap;
mod netlist;
mod pdr;
mod recheck;
mod unrolling;

pub(crate) use aig::Bit;
#[cfg(feature = "cli")]
pub(crate) use aig::Node;
pub(crate) use encoder::Encoder;
pub(super) use evidence::Replay;
use leap::Leaps;
use netlist::Leg;
pub(crate) use netlist::{Netlist, Way};
use pdr::{Found, Pdr};
use unrolling::{From, Unrolling};

use super::meter::{Allowance, Limited, Meter, Stop};

/// The first look for short runs ends when this many steps more have reached no further target.
const PATIENCE: usize = 4;
/// Induction is quick where it works at all, so it gets only this part of a target's work.
const INDUCTION_SHARE: u64 = 8;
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
        let lemmas = in_range.filter(|&lemma| lemma != Bit::TRUE).collect();
        Self { netlist, targets, lemmas, likely, leaps: None }
    }

    /// Goes on with the targets that are open. Each may take this much work.
    pub(crate) fn run(&mut self, meter: &Meter, work: u64, methods: Methods) {
        let (known, were_open) = (self.lemmas.len(), self.those(Target::is_open));
        let total = work.saturating_mul(were_open.len() as u64);
        meter.allow(total);
        let _ = meter.spend(16 * self.netlist.cost());
        // A method that passes a limit leaves its targets to the next.
        let t0 = std::time::Instant::now(); // DBG
        let dbg = |w: &str, s: &Self| {
            if std::env::var("DBG").is_ok() {
                eprintln!(
                    "DBG {:?} {w} work {work} spent {} open {} of {} lemmas {} nodes {} {:?}",
                    s.likely,
                    meter.spent(),
                    s.those(Target::is_open).len(),
                    s.targets.len(),
                    s.lemmas.len(),
                    s.netlist.aig.nodes.len(),
                    t0.elapsed()
                )
            }
        }; // DBG
        let _ = match self.likely {
            Likely::Unreachable => self.induct(meter, work),
            Likely::Reachable => self.unroll(meter, work, PATIENCE),
        };
        dbg("first", self); // DBG
        let mut allowance = Allowance::new(work);
        for index in self.those(Target::is_open) {
            if methods == Methods::Quick || !meter.has_work_left() {
                break;
            }
            meter.allow(allowance.next());
            self.targets[index].answer = self.pdr(index, meter).unwrap_or_else(Answer::Open);
            if methods == Methods::UntilStuck && self.targets[index].is_open() {
                break;
            }
            allowance.note(self.targets[index].is_open());
        }
        dbg("pdr", self); // DBG
        let is_settled = !self.wants_work();
        if methods == Methods::All || methods == Methods::UntilStuck && is_settled {
            let _ = self.unroll(meter, work / 4, usize::MAX);
        }
        dbg("bmc", self); // DBG

        let proved = self.those(|target| matches!(target.answer, Answer::Never));
        if proved.iter().any(|index| were_open.contains(index)) {
            let bits: Vec<Bit> = proved.iter().map(|&index| self.targets[index].bit).collect();
            meter.allow(total);
            let stop = match recheck::recheck(&self.netlist, &self.lemmas, &bits, meter) {
                Ok(true) => return,
                Ok(false) => Stop::Mismatch,
                Err(stop) => stop,
            };
            self.lemmas.truncate(known);
            for index in proved.into_iter().filter(|index| were_open.contains(index)) {
                self.targets[index].answer = Answer::Open(stop);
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

    /// Finds the most targets that no step can reach while none of them is reached (Houdini).
    fn induct(&mut self, meter: &Meter, work: u64) -> Limited<()> {
        let (netlist, mut candidates) = (&self.netlist, self.those(Target::is_open));
        let mut allowance = Allowance::new(work / INDUCTION_SHARE);
        while !candidates.is_empty() {
            meter.allow(work);
            let mut solver = Unrolling::new(netlist, From::Anywhere, meter);
            let assumed = candidates.iter().map(|&index| !self.targets[index].bit);
            for fact in assumed.chain(self.lemmas.iter().copied()).chain([netlist.allowed]) {
                solver.demand(netlist, fact, 0)?;
            }
            let count = candidates.len();
            candidates.retain(|&index| {
                meter.allow(allowance.next());
                let after = solver.lit(netlist, self.targets[index].bit, 1);
                let is_entered = after.and_then(|after| solver.solve(&[after]));
                allowance.note(is_entered.is_err());
                is_entered == Ok(false)
            });
            if candidates.len() == count {
                break;
            }
        }
        for index in candidates {
            self.targets[index].answer = Answer::Never;
            self.lemmas.push(!self.targets[index].bit);
        }
        Ok(())
    }

    /// Bounded model checking: tries each target after one step, then after two, and so on.
    fn unroll(&mut self, meter: &Meter, work: u64, patience: usize) -> Limited<()> {
        let (netlist, targets) = (&self.netlist, &mut self.targets);
        let mut solver = Unrolling::new(netlist, From::Start, meter);
        let own_inputs = self.leaps.as_ref().map_or(netlist.inputs.len(), |leaps| leaps.extra);
        let (mut steps, mut last_success) = (0, 0);
        meter.allow(work);
        while targets.iter().any(Target::wants_run) && steps - last_success < patience {
            solver.demand(netlist, netlist.allowed, steps)?;
            steps += 1;
            meter.spend(netlist.cost())?;
            for index in 0..targets.len() {
                if let Answer::Reached(way) = &mut targets[index].answer {
                    way.is_shortest |= way.steps() == steps as u64;
                }
                if !targets[index].wants_run() {
                    continue;
                }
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

    fn pdr(&mut self, index: usize, meter: &Meter) -> Limited<Answer> {
        let leaps = self.leaps.get_or_insert_with(|| self.netlist.add_leaps());
        let pdr = Pdr::new(&mut self.netlist, leaps, &self.lemmas, meter);
        Ok(match pdr.search(self.targets[index].bit)? {
            Found::Way(way) => Answer::Reached(way),
            Found::Invariant(lemmas) => {
                self.lemmas.extend(lemmas);
                Answer::Never
            }
        })
    }
}
