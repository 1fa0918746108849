//! Takes the rows of a Requirements block from sentences to verdicts.

use std::collections::BTreeMap;
use std::time::Instant;

use super::bdd::Meter;
use super::cone::World;
use super::decide::Bench;
use super::{AssumptionFault, Claim, Cone, Outcome, Proofs, Scope, Sentence, Verdict};
use super::{Form, Formula, Probe, RangeProof, is_assumption, parse, workers};
use crate::model::{Program, Signal};
use crate::read::Requirement;
use crate::system::System;

/// The units of work that a build spends on one requirement, and more for each rule of the tables.
const WORK: u64 = 40_000_000;
const WORK_PER_RULE: u64 = 4_000;
/// The memory that a build may use for each cone.
const BYTES: u64 = 400 << 20;

/// How to prove, and how much may be spent on it.
#[derive(Clone, Copy)]
pub(crate) struct Prover<'a> {
    /// With a deadline, what a build's work did not settle is tried again until then.
    pub(crate) deadline: Option<Instant>,
    /// For each thread.
    pub(crate) bytes: u64,
    pub(crate) threads: usize,
    pub(crate) projects: bool,
    /// Whether to find witnesses, reaction times and stronger invariants.
    pub(crate) explains: bool,
    /// Whether to prove that no assignment leaves its variable's range.
    pub(crate) proves_ranges: bool,
    /// Called as each requirement is done with.
    pub(crate) progress: &'a (dyn Fn() + Sync),
}

type Pending<'a> = Vec<(&'a Claim, Outcome)>;

impl Prover<'_> {
    /// As a build proves. Only work and memory are counted, so a table has one result everywhere.
    pub(crate) fn for_build() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            deadline: None,
            bytes: BYTES,
            threads,
            projects: true,
            explains: false,
            proves_ranges: true,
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
        self.settle(&world, claims, &mut proofs.outcomes);
        if self.proves_ranges {
            proofs.ranges = Self { explains: false, progress: &|| {}, ..*self }.ranges(&world);
        }
        proofs
    }

    fn settle(&self, world: &World<'_>, mut claims: Vec<(usize, Claim)>, outcomes: &mut [Outcome]) {
        self.decide(world, &claims, outcomes, work_for(world.system));
        if self.deadline.is_some() {
            claims.retain(|&(index, _)| outcomes[index].wants_work());
            self.decide(world, &claims, outcomes, u64::MAX);
        }
    }

    fn ranges(&self, world: &World<'_>) -> Vec<RangeProof> {
        let (mut proofs, mut claims) = (Vec::new(), Vec::new());
        for (index, part) in world.system.parts.iter().enumerate() {
            for cells in Program::of(&part.automaton).at_risk().chunk_by(|a, b| a.0 == b.0) {
                let (variable, own) = (cells[0].0, part.automaton.variable(cells[0].0));
                let places = cells.iter().map(|&(_, place)| place).collect();
                let signal = Signal { name: part.qualified(&own.name), places, ..own.clone() };
                let formula = (!Formula::set(Probe::Overflow(index, variable))).always();
                claims.push((claims.len(), Claim { formula, form: Form::Plain }));
                proofs.push((index, variable, signal));
            }
        }
        let unnamed =
            Requirement { id: String::new(), text: String::new(), note: None, place: None };
        let mut outcomes = vec![Outcome::unchecked(&unnamed, String::new()); claims.len()];
        self.settle(world, claims, &mut outcomes);
        let proof =
            |((part, variable, signal), outcome)| RangeProof { part, variable, signal, outcome };
        proofs.into_iter().zip(outcomes).map(proof).collect()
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

    /// Decides the claims, each given with the index of its outcome.
    fn decide(
        &self,
        world: &World<'_>,
        claims: &[(usize, Claim)],
        outcomes: &mut [Outcome],
        work: u64,
    ) {
        let mut groups: BTreeMap<Cone, (Vec<usize>, Pending<'_>)> = BTreeMap::new();
        for (index, claim) in claims {
            let cone =
                if self.projects { world.cone(claim.formula.probes()) } else { world.whole() };
            let outcome =
                Outcome { kept: cone.clone(), ..outcomes[*index].with_verdict(Verdict::Unchecked) };
            let (indices, pending) = groups.entry(cone).or_default();
            indices.push(*index);
            pending.push((claim, outcome));
        }
        // A system's only cone is halved so that two cores share it, however many there are.
        let is_halved = groups.len() == 1 && world.system.single().is_none();
        let jobs = groups.iter_mut().flat_map(|(cone, (_, pending))| {
            let share = pending.len().div_ceil(if is_halved { 2 } else { 1 });
            pending.chunks_mut(share).map(move |claims| (cone, claims))
        });
        let is_last_round = self.deadline.is_none() || work == u64::MAX;
        workers::for_each(jobs.collect::<Vec<_>>().into_iter(), self.threads, |(cone, claims)| {
            self.bench(world, cone, work).decide(claims, &|outcome| {
                if is_last_round || !outcome.wants_work() {
                    (self.progress)();
                }
            });
        });
        for (indices, pending) in groups.into_values() {
            for (index, (_, outcome)) in indices.into_iter().zip(pending) {
                // A second round that runs out of time must not undo a verdict of the first.
                if outcome.verdict.is_decided() || !outcomes[index].verdict.is_decided() {
                    outcomes[index] = outcome;
                }
            }
        }
    }
}

fn work_for(system: &System) -> u64 {
    let states = system.parts.iter().flat_map(|part| &part.automaton.states);
    WORK + WORK_PER_RULE * states.map(|state| state.transitions.len() as u64).sum::<u64>()
}
