//! Takes the rows of a Requirements block from sentences to verdicts.

use std::collections::BTreeMap;
use std::time::Instant;

use super::cone::World;
use super::decide::{Bench, Task};
use super::meter::{Meter, Stop};
use super::safety::Safety;
use super::sat::Methods;
use super::{AssumptionFault, Claim, Cone, Outcome, Proofs, Scope, Sentence, Verdict};
use super::{Form, Formula, Probe, RangeProof, is_assumption, parse, workers};
use crate::model::{Program, Signal};
use crate::read::Requirement;
use crate::system::System;

/// The units of work that a build spends on one requirement, and more for each rule of the tables.
const WORK: u64 = 40_000_000;
const WORK_PER_RULE: u64 = 4_000;
/// The work of the first try at a requirement, by induction, and more for each gate.
const FIRST_TRY: u64 = 20_000;
const FIRST_TRY_PER_GATE: u64 = 150;
/// With fewer instances than this, diagrams are usually quicker than IC3, and go before it.
const MANY_PARTS: usize = 6;
/// With more, and where induction has done well, IC3 goes first with this part of its work.
const SECOND_TRY: u64 = 8;
/// Diagrams tell a run better, but get only this part of their work if the SAT prover has one.
const RETELLING: u64 = 16;
/// Only diagrams find a longest wait or a stronger invariant. In a system that is the SAT prover's,
/// they get one try at that, with this part of their work.
const EXPLAINING: u64 = 4;
/// Until a deadline, each turn of the two provers has this many times the work of the last.
const GROWTH: u64 = 4;
/// The memory that a build may use for each cone.
const BYTES: u64 = 400 << 20;

/// Which provers may work. Only tests, which hold one against the other, leave one out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Engines {
    Both,
    Sat,
    Diagrams,
}

/// How to prove, and how much may be spent on it.
#[derive(Clone, Copy)]
pub(crate) struct Prover<'a> {
    /// With a deadline, what a build's work did not settle is tried again until then.
    pub(crate) deadline: Option<Instant>,
    /// For each thread.
    pub(crate) bytes: u64,
    pub(crate) threads: usize,
    pub(crate) engines: Engines,
    pub(crate) projects: bool,
    /// Whether to find witnesses, reaction times and stronger invariants.
    pub(crate) explains: bool,
    /// Whether to prove that no assignment leaves its variable's range.
    pub(crate) proves_ranges: bool,
    /// Whether to keep the inductive invariant, and to look for one where diagrams gave the verdict.
    pub(crate) certifies: bool,
    /// Called as each requirement is done with.
    pub(crate) progress: &'a (dyn Fn() + Sync),
}

impl Prover<'_> {
    /// As a build proves. Only work and memory are counted, so a table has one result everywhere.
    pub(crate) fn for_build() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            deadline: None,
            bytes: BYTES,
            threads,
            engines: Engines::Both,
            projects: true,
            explains: false,
            proves_ranges: true,
            certifies: false,
            progress: &|| {},
        }
    }

    /// Without a system, as for a table with faults, only the sentences are checked.
    pub(crate) fn prove(&self, scope: &Scope<'_>, rows: &[Requirement]) -> Proofs {
        let (mut proofs, mut claims, mut assumptions) = (Proofs::default(), Vec::new(), Vec::new());
        let mut is_grounded = true;
        for row in rows {
            match parse(row, scope) {
                Ok(Sentence::Assumption(assumption)) => assumptions.push((row, assumption)),
                Ok(Sentence::Claim(claim)) => {
                    proofs.outcomes.push(Outcome::unchecked(row, claim.formula.to_string()));
                    claims.push((proofs.outcomes.len() - 1, claim));
                }
                Err(slip) => {
                    proofs.slips.push(slip);
                    is_grounded &= !is_assumption(row);
                    proofs.outcomes.extend(
                        (!is_assumption(row)).then(|| Outcome::unchecked(row, String::new())),
                    );
                }
            }
        }
        let Some(system) = scope.system().filter(|_| is_grounded) else { return proofs };
        let (rows, assumptions): (Vec<_>, _) =
            assumptions.iter().map(|(row, meaning)| (*row, meaning)).unzip();
        let world = World::new(&system, assumptions);

        proofs.assumption_faults = self.assumption_faults(&world, &rows, false);
        if !proofs.assumption_faults.is_empty() {
            return proofs;
        }
        if claims.iter().any(|(_, claim)| claim.starts_anywhere()) {
            proofs.assumption_faults = self.assumption_faults(&world, &rows, true);
            claims.retain(|(_, claim)| {
                !claim.starts_anywhere() || proofs.assumption_faults.is_empty()
            });
        }
        let ranges = if self.proves_ranges { ranges(&system) } else { Vec::new() };
        let (indices, mut claims): (Vec<usize>, Vec<Claim>) = claims.into_iter().unzip();
        let mut outcomes: Vec<Outcome> =
            indices.iter().map(|&it| proofs.outcomes[it].clone()).collect();
        for &RangeProof { part, variable, ref outcome, .. } in &ranges {
            let formula = (!Formula::set(Probe::Overflow(part, variable))).always();
            claims.push(Claim { formula, form: Form::Plain });
            outcomes.push(outcome.clone());
        }
        let _safety = self.settle(&world, &claims, &mut outcomes);
        #[cfg(feature = "cli")]
        if self.certifies {
            proofs.certificate = _safety.map(|safety| safety.into_certificate(&mut outcomes));
        }
        let of_ranges = ranges.into_iter().zip(outcomes.split_off(indices.len()));
        proofs.ranges = of_ranges.map(|(proof, outcome)| RangeProof { outcome, ..proof }).collect();
        for (index, outcome) in indices.into_iter().zip(outcomes) {
            proofs.outcomes[index] = outcome;
        }
        proofs
    }

    /// Either prover can be slow where the other is quick, so they take turns.
    fn settle<'w>(
        &self,
        world: &'w World<'w>,
        claims: &[Claim],
        outcomes: &mut [Outcome],
    ) -> Option<Safety<'w>> {
        let new_safety =
            || (self.engines != Engines::Diagrams).then(|| Safety::new(world, claims))?;
        // Diagrams that are built for one claim of a small system soon decide its others too.
        let is_large = world.system.parts.len() >= MANY_PARTS;
        let sat_begins = is_large || claims.iter().all(Safety::is_safety);
        let mut safety = sat_begins.then(new_safety).flatten();
        outcomes.iter_mut().for_each(|outcome| outcome.verdict = Verdict::Undecided(Stop::Work));
        let tell = |safety: &mut Safety, outcomes: &mut [Outcome], shows_runs| {
            for (index, task) in claims.iter().zip(outcomes).enumerate() {
                let was_open = task.1.wants_work();
                safety.tell(self, index, (task.0, task.1), shows_runs);
                if was_open {
                    self.report(task.1);
                }
            }
        };
        let (mut work, mut sat_leads) = (work_for(world.system), false);
        if let Some(safety) = &mut safety {
            let first_try = FIRST_TRY + FIRST_TRY_PER_GATE * safety.gates();
            safety.run(self, outcomes, first_try, Methods::Quick);
            tell(safety, outcomes, false);
            sat_leads = is_large && safety.has_proved_many();
            if sat_leads {
                safety.run(self, outcomes, work / SECOND_TRY, Methods::UntilStuck);
                tell(safety, outcomes, false);
            }
        }
        loop {
            if self.engines != Engines::Sat {
                let divisor = |index: usize, outcome: &Outcome| {
                    if safety.as_ref().is_some_and(|safety| safety.has_run(index)) {
                        Some(RETELLING)
                    } else if sat_leads && outcome.is_proved() {
                        (work == work_for(world.system)).then_some(EXPLAINING)
                    } else {
                        Some(1)
                    }
                };
                self.decide(world, claims, outcomes, divisor, work);
            }
            if safety.is_none() && (self.certifies || !outcomes.iter().all(Outcome::is_finished)) {
                safety = new_safety();
            }
            let mut has_searched = false;
            if let Some(safety) = &mut safety {
                tell(safety, outcomes, true);
                has_searched = safety.run(self, outcomes, work, Methods::All);
                tell(safety, outcomes, true);
            }
            if self.deadline.is_none() || work == u64::MAX {
                break;
            }
            work = if has_searched { work.saturating_mul(GROWTH) } else { u64::MAX };
        }
        for (claim, outcome) in claims.iter().zip(outcomes) {
            if self.explains {
                outcome.kept = self.cone(world, claim);
            }
            if outcome.wants_work() && !outcome.requirement.text.is_empty() {
                (self.progress)();
            }
        }
        safety
    }

    /// Counts a requirement that needs no more work. A range is no requirement.
    fn report(&self, outcome: &Outcome) {
        if !outcome.wants_work() && !outcome.requirement.text.is_empty() {
            (self.progress)();
        }
    }

    fn cone(&self, world: &World<'_>, claim: &Claim) -> Cone {
        if self.projects { world.cone(claim.formula.probes()) } else { world.whole() }
    }

    fn bench<'a>(&self, world: &'a World<'a>, cone: &'a Cone, work: u64) -> Bench<'a> {
        let meter = Meter::new(self.deadline, self.bytes).into();
        Bench { world, cone, meter, work, explains: self.explains, projects: self.projects }
    }

    fn assumption_faults(
        &self,
        world: &World<'_>,
        rows: &[&Requirement],
        anywhere: bool,
    ) -> Vec<AssumptionFault> {
        let work = if self.deadline.is_some() { u64::MAX } else { work_for(world.system) };
        let assumption_check = |cone: &Cone| {
            let fault = self.bench(world, cone, work).assumption_check(anywhere)?;
            let assumptions = fault.assumptions.iter().map(|&index| rows[index].clone()).collect();
            Some(AssumptionFault { assumptions, ground: fault.ground, run: fault.run })
        };
        world.assumption_groups().iter().filter_map(assumption_check).collect()
    }

    /// Gives the claims that want work to the decision diagrams, each with this part of the work or with none.
    fn decide(
        &self,
        world: &World<'_>,
        claims: &[Claim],
        outcomes: &mut [Outcome],
        divisor: impl Fn(usize, &Outcome) -> Option<u64>,
        work: u64,
    ) {
        let mut groups: BTreeMap<Cone, Vec<Task<'_>>> = BTreeMap::new();
        for (index, (claim, outcome)) in claims.iter().zip(outcomes).enumerate() {
            if let Some(divisor) = divisor(index, outcome).filter(|_| outcome.wants_work()) {
                let task = Task { claim, outcome, divisor };
                groups.entry(self.cone(world, claim)).or_default().push(task);
            }
        }
        // A system's only cone is halved so that two cores share it, however many there are.
        let is_halved = groups.len() == 1 && world.system.single().is_none();
        let jobs = groups.iter_mut().flat_map(|(cone, tasks)| {
            let share = tasks.len().div_ceil(if is_halved { 2 } else { 1 });
            tasks.chunks_mut(share).map(move |tasks| (cone, tasks))
        });
        workers::for_each(jobs.collect::<Vec<_>>().into_iter(), self.threads, |(cone, tasks)| {
            self.bench(world, cone, work).decide(tasks, &|outcome| self.report(outcome));
        });
    }
}

/// The variables that the guards alone do not keep in their ranges, each still unchecked.
fn ranges(system: &System) -> Vec<RangeProof> {
    let unnamed = Requirement { id: String::new(), text: String::new(), note: None, place: None };
    let mut ranges = Vec::new();
    for (index, part) in system.parts.iter().enumerate() {
        for cells in Program::of(&part.automaton).at_risk().chunk_by(|a, b| a.0 == b.0) {
            let (variable, own) = (cells[0].0, part.automaton.variable(cells[0].0));
            let places = cells.iter().map(|&(_, place)| place).collect();
            let signal = Signal { name: part.qualified(&own.name), places, ..own.clone() };
            let outcome = Outcome::unchecked(&unnamed, String::new());
            ranges.push(RangeProof { part: index, variable, signal, outcome });
        }
    }
    ranges
}

fn work_for(system: &System) -> u64 {
    let states = system.parts.iter().flat_map(|part| &part.automaton.states);
    WORK + WORK_PER_RULE * states.map(|state| state.transitions.len() as u64).sum::<u64>()
}
