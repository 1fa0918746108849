//! The requirements of a table, as `check` and `table!` enforce them.

#[cfg(feature = "verify")]
pub(super) mod block;
#[cfg(feature = "verify")]
pub(super) mod counterexample;
#[cfg(feature = "verify")]
pub(super) mod findings;

use std::collections::HashSet;

use super::Table;
use crate::load::Design;
use crate::model::{Error, Finding};
use crate::system::System;

impl Table {
    /// The findings on all requirements, those of included tables too. `built` is the system that
    /// is generated, or `None` where errors prevent it.
    #[cfg(feature = "verify")]
    pub(crate) fn requirement_findings(
        &self,
        built: Option<&System>,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Vec<Finding>, Error> {
        use std::sync::atomic::{AtomicUsize, Ordering};

        use crate::verify::{Prover, is_assumption};
        let designs = std::iter::once(&self.design).chain(included(&self.design));
        let rows = designs.flat_map(|design| &design.requirements);
        let (total, done) = (rows.filter(|row| !is_assumption(row)).count(), AtomicUsize::new(0));
        progress(0, total);
        let progress = &|| progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
        let prover = Prover { progress, ..Prover::for_build() };
        let mut blocks = vec![block::ProofSet::prove(
            &self.design,
            built,
            &self.design.requirements,
            &[],
            &prover,
        )];
        blocks.extend(block::ProofSet::prove_included(&self.design, &prover)?);
        let mut findings = Vec::new();
        for block in &blocks {
            let wording =
                findings::ProofFindings { sources: &self.sources, parameters: &block.parameters };
            let verdicts =
                block.proofs.outcomes.iter().filter_map(|outcome| wording.verdict(outcome));
            for finding in wording.faults(&block.proofs).into_iter().chain(verdicts) {
                // A table that is included with several parameter values has its slips only once.
                if !findings.contains(&finding) {
                    findings.push(finding);
                }
            }
        }
        Ok(findings)
    }

    /// A build that cannot prove requirements must not pass a table that has some.
    #[cfg(not(feature = "verify"))]
    pub(crate) fn requirement_findings(
        &self,
        built: Option<&System>,
        _: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Vec<Finding>, Error> {
        let designs = std::iter::once(&self.design).chain(included(&self.design));
        let rows: Vec<_> = designs.filter_map(|design| design.requirements.first()).collect();
        let finding = Finding::new(
            crate::model::Code::Requirement,
            "the table has requirements, and proving them needs the feature `verify`",
            "turn on the feature `verify` of `table-macro` in Cargo.toml",
        );
        let parts = built.into_iter().flat_map(|system| &system.parts);
        let risks: Vec<_> =
            parts.flat_map(|part| crate::model::Program::of(&part.automaton).at_risk()).collect();
        let overflow = Finding::new(
            crate::model::Code::Overflow,
            "an assignment may leave its variable's range, and proving that it does not needs the feature `verify`",
            "turn on the feature `verify` of `table-macro` in Cargo.toml, or keep it in range by a guard or `min`",
        );
        let unproved =
            rows.first().map(|_| finding.at_all(rows.iter().filter_map(|row| row.place)));
        let overflow =
            risks.first().map(|_| overflow.at_all(risks.iter().map(|&(_, place)| place)));
        Ok(unproved.into_iter().chain(overflow).collect())
    }
}

/// The tables and systems inside a design, at any depth, each once.
pub(super) fn included(design: &Design) -> Vec<&Design> {
    let (mut found, mut seen) = (vec![design], HashSet::new());
    let mut next = 0;
    while let Some(&outer) = found.get(next) {
        let inner =
            outer.included.iter().filter(|inner| seen.insert(std::sync::Arc::as_ptr(inner)));
        found.extend(inner.map(|inner| &**inner));
        next += 1;
    }
    found.split_off(1)
}
