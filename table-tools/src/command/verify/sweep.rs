//! Proves the requirements at every combination of parameter values, and keeps the worst of each.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::{Verified, VerifyOptions};
use crate::command::Table;
use crate::command::proofs::block::{ProofSet, Values};
use crate::command::proofs::findings::ProofFindings;
use crate::command::proofs::included;
use crate::emit::certificate::Proof;
use crate::minimize;
use crate::model::{Code, Error, Finding, Place};
use crate::read::{Parameter, Requirement};
use crate::verify::{Induction, Proofs, Prover, Stop, Verdict, is_assumption, workers};

const MOST_COMBINATIONS: usize = 1_000_000;

pub(super) struct Swept {
    pub(super) results: Vec<Verified>,
    /// On sentences and assumptions, and the table's errors at other values than the first.
    pub(super) findings: Vec<Finding>,
    pub(super) combinations: usize,
    /// The certificate of each combination and included table that has one.
    pub(super) proofs: Vec<String>,
}

/// What the combinations have shown so far. Each entry has the number of the combination that it
/// comes from, so that the order in which threads finish changes nothing.
#[derive(Default)]
struct Tally {
    /// By whether the file is an included one, the cell, and the row's place in its block.
    results: BTreeMap<(bool, Option<Place>, usize), (usize, Verified)>,
    findings: BTreeMap<(Vec<Place>, Code), (usize, Vec<Finding>)>,
    proofs: BTreeMap<(usize, usize), String>,
    error: Option<(usize, Error)>,
    is_cut_short: bool,
}

pub(super) fn sweep(
    table: &Table,
    rows: &[Requirement],
    options: &VerifyOptions,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Swept, Error> {
    let varied: Vec<&Parameter> =
        table.design.parameters.iter().filter(|each| each.values.len() > 1).collect();
    let combinations = if table.design.system.is_some() { count(&varied)? } else { 1 };
    let with_included = options.sentences.is_empty();
    let inner = included(&table.design).into_iter().filter(|_| with_included);
    let claims = rows
        .iter()
        .chain(inner.flat_map(|design| &design.requirements))
        .filter(|row| !is_assumption(row));
    let (total, done) = (combinations * claims.count(), AtomicUsize::new(0));

    let cores = Prover::for_build().threads;
    // A limit too far off to be a date is as good as a century.
    let deadline =
        Instant::now() + options.time_limit.min(std::time::Duration::from_secs(100 * 366 * 86_400));
    let prover = Prover {
        deadline: Some(deadline),
        bytes: options.memory_limit / cores.min(total).max(1) as u64,
        threads: cores.div_ceil(combinations),
        engines: options.engines,
        projects: options.projection,
        explains: true,
        proves_ranges: true,
        certifies: options.certifies,
        progress: &|| progress(done.fetch_add(1, Ordering::Relaxed) + 1, total),
    };
    progress(0, total);
    let tally = Mutex::new(Tally::default());
    let locked = || tally.lock().unwrap_or_else(PoisonError::into_inner);
    workers::for_each(0..combinations, cores, |number| {
        if number > 0 && Instant::now() >= deadline {
            locked().is_cut_short = true;
            return;
        }
        let values = if number == 0 { Vec::new() } else { values(&varied, number) };
        let other = (number > 0).then(|| table.with_parameters(&values)).transpose();
        let proved = other.and_then(|other| {
            let blocks =
                prove(other.as_ref().unwrap_or(table), rows, &values, with_included, &prover)?;
            Ok((other, blocks))
        });
        match proved {
            Ok((other, blocks)) => locked().add(table, other.as_ref(), number, blocks),
            Err(error) => locked().refuse(number, error),
        }
    });
    tally.into_inner().unwrap_or_else(PoisonError::into_inner).finish(combinations)
}

fn count(varied: &[&Parameter]) -> Result<usize, Error> {
    let product =
        varied.iter().try_fold(1usize, |product, each| product.checked_mul(each.values.len()));
    product.filter(|&product| product <= MOST_COMBINATIONS).ok_or_else(|| {
        Error::new(format!(
            "the parameters have more than the limit of {MOST_COMBINATIONS} combinations; give some one value with --param"
        ))
    })
}

/// The combination with this number. The last parameter changes fastest.
fn values(varied: &[&Parameter], mut number: usize) -> Values {
    let value = |each: &&Parameter| {
        let value = each.values[number % each.values.len()];
        number /= each.values.len();
        (each.name.clone(), value.to_string())
    };
    varied.iter().rev().map(value).collect()
}

/// The table's own block comes first.
fn prove(
    table: &Table,
    rows: &[Requirement],
    varied: &Values,
    with_included: bool,
    prover: &Prover<'_>,
) -> Result<Vec<ProofSet>, Error> {
    let built = table.design.system.as_ref().map(minimize::as_set).transpose()?;
    let mut blocks = vec![ProofSet::prove(&table.design, built.as_ref(), rows, varied, prover)];
    if with_included {
        blocks.extend(ProofSet::prove_included(&table.design, prover)?);
    }
    Ok(blocks)
}

impl Tally {
    /// `other` is the table as it was read again, for any combination but the first.
    fn add(&mut self, table: &Table, other: Option<&Table>, number: usize, blocks: Vec<ProofSet>) {
        let with =
            ProofFindings { sources: &table.sources, parameters: &blocks[0].parameters }.with();
        for error in other
            .iter()
            .flat_map(|other| &other.design.findings)
            .filter(|finding| finding.is_error())
        {
            self.add_finding(number, error.clone().detail(format!("this is so{with}")));
        }
        for (index, ProofSet { proofs, parameters, system, name }) in blocks.into_iter().enumerate()
        {
            let with = ProofFindings { sources: &table.sources, parameters: &parameters }.with();
            self.proofs.extend(
                proof(&proofs, format!("{name}{with}")).map(|text| ((number, index), text)),
            );
            for finding in
                (ProofFindings { sources: &table.sources, parameters: &parameters }).faults(&proofs)
            {
                self.add_finding(number, finding);
            }
            for (row, outcome) in proofs.outcomes.into_iter().enumerate() {
                let key = (index > 0, outcome.requirement.place, row);
                let failures = usize::from(outcome.verdict == Verdict::Fails);
                let (parameters, system) = (parameters.clone(), system.clone());
                let new = (
                    number,
                    Verified {
                        outcome,
                        parameters,
                        system,
                        included: (index > 0).then(|| name.clone()),
                        failures,
                    },
                );
                let merged = match self.results.remove(&key) {
                    Some(old) => worse(old, new),
                    None => new,
                };
                self.results.insert(key, merged);
            }
        }
    }

    /// Keeps what the first combination to fault these cells says about them.
    fn add_finding(&mut self, number: usize, finding: Finding) {
        match self.findings.entry((finding.places.clone(), finding.code)) {
            Entry::Occupied(entry) if entry.get().0 < number => {}
            Entry::Occupied(mut entry) if entry.get().0 == number => {
                if !entry.get().1.contains(&finding) {
                    entry.get_mut().1.push(finding);
                }
            }
            entry => drop(entry.insert_entry((number, vec![finding]))),
        }
    }

    fn refuse(&mut self, number: usize, error: Error) {
        if self.error.as_ref().is_none_or(|&(first, _)| number < first) {
            self.error = Some((number, error));
        }
    }

    fn finish(self, combinations: usize) -> Result<Swept, Error> {
        if let Some((_, error)) = self.error {
            return Err(error);
        }
        let mut results: Vec<Verified> =
            self.results.into_values().map(|(_, result)| result).collect();
        for result in results
            .iter_mut()
            .filter(|result| self.is_cut_short && result.outcome.verdict == Verdict::Holds)
        {
            result.outcome = result.outcome.with_verdict(Verdict::Undecided(Stop::Time));
            result.parameters.clear();
        }
        let findings = self.findings.into_values().flat_map(|(_, findings)| findings).collect();
        Ok(Swept { results, findings, combinations, proofs: self.proofs.into_values().collect() })
    }
}

/// The certificate of one block, if it proves anything.
fn proof(proofs: &Proofs, title: String) -> Option<String> {
    let requirements = proofs.outcomes.iter().filter_map(|outcome| {
        let Requirement { id, text, .. } = &outcome.requirement;
        Some((format!("{id}: {text}"), outcome.alarm?))
    });
    let ranges = proofs.ranges.iter().filter_map(|range| {
        Some((format!("that {} stays in its range", range.signal.name), range.outcome.alarm?))
    });
    let alarms: Vec<_> = requirements.chain(ranges).collect();
    let certificate = proofs.certificate.as_ref().filter(|_| !alarms.is_empty())?;
    Some(Proof { title, certificate, alarms }.to_string())
}

/// The result to show of two for one requirement, with what both say together.
fn worse(a: (usize, Verified), b: (usize, Verified)) -> (usize, Verified) {
    let rank = |(number, result): &(usize, Verified)| {
        let gravity = match (result.outcome.verdict, &result.outcome.induction) {
            (Verdict::Fails, _) => 0,
            (Verdict::Undecided(_), _) => 1,
            (Verdict::Unchecked, _) => 2,
            (Verdict::Holds, _) if result.outcome.unfinished.is_some() => 3,
            (Verdict::Holds, Some(Induction::Broken { .. })) => 4,
            (Verdict::Holds, _) => 5,
        };
        (gravity, *number)
    };
    let ((number, mut kept), (_, other)) = if rank(&a) <= rank(&b) { (a, b) } else { (b, a) };
    kept.failures += other.failures;
    if kept.outcome.verdict == Verdict::Holds {
        // A longest wait is known only if it is known for every combination.
        kept.outcome.reaction =
            kept.outcome.reaction.zip(other.outcome.reaction).map(|(a, b)| a.max(b));
        kept.outcome.alarm = kept.outcome.alarm.and(other.outcome.alarm);
        // A premise may be meant for some values only.
        kept.outcome.vacuity = kept.outcome.vacuity.filter(|_| other.outcome.vacuity.is_some());
    }
    (number, kept)
}
