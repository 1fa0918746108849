//! The `verify` command.

mod json;
mod sweep;
mod text;

use std::time::Duration;

use super::proofs::block::Values;
use super::proofs::findings::ProofFindings;
use super::{ExportFormat, Report, Table};
use crate::emit::certificate;
use crate::emit::diagram::draw_trace;
use crate::model::name::Names;
use crate::model::{Code, Error, Finding};
use crate::read::Requirement;
use crate::report::harmless;
use crate::system::System;
use crate::trace;
use crate::verify::{self, Engines, Outcome, Verdict};

/// What [`Table::verify`] proves, and how much it may spend.
#[derive(Debug, Clone)]
pub struct VerifyOptions {
    sentences: Vec<String>,
    time_limit: Duration,
    memory_limit: u64,
    projection: bool,
    certifies: bool,
    engines: Engines,
}

impl Default for VerifyOptions {
    fn default() -> Self {
        Self {
            sentences: Vec::new(),
            time_limit: Duration::from_secs(60),
            memory_limit: 800 << 20,
            projection: true,
            certifies: false,
            engines: Engines::Both,
        }
    }
}

impl VerifyOptions {
    /// The file's own requirements, with projection, in a minute and 800 MB.
    pub fn new() -> Self {
        Self::default()
    }

    /// Proves this sentence instead of the file's requirements, under the file's assumptions.
    #[must_use]
    pub fn require(mut self, sentence: &str) -> Self {
        self.sentences.push(sentence.to_owned());
        self
    }

    /// What is not decided after this time is `unknown`.
    #[must_use]
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// The bytes that all proofs together may hold; one that needs more is `unknown`.
    #[must_use]
    pub fn memory_limit(self, memory_limit: u64) -> Self {
        Self { memory_limit, ..self }
    }

    /// Whether each proof leaves out what cannot affect it. The verdicts are the same either way.
    #[must_use]
    pub fn projection(self, projection: bool) -> Self {
        Self { projection, ..self }
    }

    /// Whether to make a [`Verification::certificate`], which may take until the time limit.
    #[must_use]
    pub fn certificate(self, certifies: bool) -> Self {
        Self { certifies, ..self }
    }

    /// For this project's tests: only the SAT prover, or with `false` only decision diagrams.
    #[doc(hidden)]
    #[must_use]
    pub fn only_sat(self, is_sat: bool) -> Self {
        Self { engines: if is_sat { Engines::Sat } else { Engines::Diagrams }, ..self }
    }
}

/// The verdict on each requirement. `Display` writes them for people, then each failure with its
/// counterexample; `{:#}` adds a terminal's colours.
#[derive(Debug, Clone)]
pub struct Verification {
    pub(crate) results: Vec<Verified>,
    pub(crate) assumptions: Vec<Requirement>,
    pub(crate) combinations: usize,
    certificate: Option<String>,
    report: Report,
}

/// One requirement, over all combinations of parameter values.
#[derive(Debug, Clone)]
pub(crate) struct Verified {
    /// That of the first combination with the worst verdict.
    pub(crate) outcome: Outcome,
    /// That combination.
    pub(crate) parameters: Values,
    /// The system of that combination; `None` where errors prevent it.
    system: Option<System>,
    /// The included table that it stands in, and is about by itself.
    included: Option<String>,
    /// In how many combinations it fails.
    failures: usize,
}

impl Table {
    /// Proves each requirement, those of included tables too, for every combination of parameter
    /// values. `progress` is told how many proofs are done, and how many there are.
    ///
    /// # Errors
    ///
    /// If reading the table with other parameter values passes a limit. A table with errors is no
    /// error here: its requirements are `unknown`.
    pub fn verify(
        &self,
        options: &VerifyOptions,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Verification, Error> {
        let mut rows = self.design.requirements.clone();
        if !options.sentences.is_empty() {
            rows.retain(verify::is_assumption);
            rows.extend(options.sentences.iter().zip(1..).map(|(text, number): (_, usize)| {
                Requirement {
                    id: format!("require-{number}"),
                    text: text.clone(),
                    note: None,
                    place: None,
                }
            }));
        }
        let sweep::Swept { results, mut findings, combinations, proofs } =
            sweep::sweep(self, &rows, options, &progress)?;
        findings.extend(results.iter().filter_map(|result| {
            ProofFindings { sources: &self.sources, parameters: &result.parameters }
                .verdict(&result.outcome)
        }));
        let left_out = results.iter().filter(|it| {
            options.certifies && it.outcome.verdict == Verdict::Holds && it.outcome.alarm.is_none()
        });
        findings.extend(left_out.map(|result| {
            let message = format!("requirement \"{}\" holds, but is left out of the certificate", result.id());
            let help = "only a safety requirement has a certificate, and only if the SAT prover proves it in time; `export --to smv` lets NuSMV confirm the others";
            Finding::new(Code::LeftOut, message, help).at_all(result.outcome.requirement.place)
        }));
        let certificate = (!proofs.is_empty()).then(|| {
            let omissions = results.iter().filter(|it| it.outcome.alarm.is_none());
            let omissions = omissions.map(|it| {
                format!("; Not covered: {} ({})\n", harmless(&it.id()), it.outcome.verdict.name())
            });
            [certificate::HEAD.to_owned()].into_iter().chain(omissions).chain(proofs).collect()
        });
        rows.retain(verify::is_assumption);
        Ok(Verification {
            results,
            assumptions: rows,
            combinations,
            certificate,
            report: self.report(findings),
        })
    }
}

impl Verification {
    /// Whether the table has no error and every requirement holds.
    pub fn passed(&self) -> bool {
        !self.report.has_errors()
    }

    /// All findings: the table's own, and one for each requirement that fails or is vacuous.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The findings that `Display` leaves out: all but those on verdicts.
    pub fn other_findings(&self) -> Report {
        let mut report = self.report.clone();
        report.findings.retain(|finding| finding.code != Code::Requirement);
        report
    }

    /// The inductive invariants behind the safety requirements that hold, as SMT-LIB text that z3
    /// can confirm. `None` if none was asked for, or it would prove nothing.
    pub fn certificate(&self) -> Option<&str> {
        self.certificate.as_deref()
    }

    /// The counterexample or witness of the requirement with this id, as a trace (`Csv`), a diagram
    /// with its path marked (`Dot`, `Svg`) or a sequence diagram (`Mermaid`). Without an id, the
    /// first counterexample, else the first witness. `None` if there is no such run.
    ///
    /// # Errors
    ///
    /// If no requirement has that id, or a run cannot be written in that format.
    pub fn run(&self, id: Option<&str>, format: ExportFormat) -> Result<Option<String>, Error> {
        let chosen = match id {
            Some(id) => Some(self.result(id)?),
            None => (self.results.iter().filter(|result| result.outcome.run.is_some()))
                .min_by_key(|result| result.outcome.verdict != Verdict::Fails),
        };
        let Some((result, run)) =
            chosen.and_then(|result| Some((result, result.outcome.run.as_ref()?)))
        else {
            return Ok(None);
        };
        match format.picture() {
            Some(picture) => draw_trace(&run.system, &run.trace, picture).map(Some),
            None if format == ExportFormat::Csv => {
                Ok(Some(trace::csv(&trace::rows(&run.system, &run.trace, &result.parameters))))
            }
            None => Err(Error::new("a run is written as CSV, SVG, DOT or Mermaid")),
        }
    }

    fn result(&self, id: &str) -> Result<&Verified, Error> {
        let ids: Names = self.results.iter().map(Verified::id).collect();
        let found = ids
            .find(id)
            .and_then(|index| self.results.iter().find(|result| result.id() == ids[index]));
        found.ok_or_else(|| {
            let hint = ids.suggestion(id).map(|hint| format!("; {hint}")).unwrap_or_default();
            Error::new(format!("there is no requirement \"{id}\"{hint}"))
        })
    }
}

impl Verified {
    /// An included table's requirement has that table's name before its id.
    pub(crate) fn id(&self) -> String {
        let id = &self.outcome.requirement.id;
        self.included.as_ref().map_or_else(|| id.clone(), |table| format!("{table}.{id}"))
    }
}
