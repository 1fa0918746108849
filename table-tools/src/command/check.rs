//! Checking a table, and the system that every other command starts from.

use std::fmt;

use super::Table;
use crate::model::{Error, Finding, Severity};
use crate::read::Sources;
use crate::report::{self, Style};
use crate::system::System;
use crate::{emit, minimize};

/// The findings on one table: errors first, then warnings, then notes.
///
/// `Display` writes them for people, each with its rows; `{:#}` adds a terminal's colours.
#[derive(Debug, Clone)]
pub struct Report {
    pub(crate) sources: Sources,
    pub(crate) findings: Vec<Finding>,
    states: Option<usize>,
}

/// Why a command that needs a sound table has no result.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Failure {
    /// The table has errors.
    Faulty(Report),
    /// A wrong call, an unreadable file or a limit passed.
    Error(Error),
}

/// A system to work on, and the findings that did not stand in its way.
#[derive(Debug, Clone)]
pub(crate) struct Built {
    pub(crate) system: System,
    pub(crate) report: Report,
}

impl Table {
    /// Every finding, those on requirements included. There is no error among them exactly when
    /// `table!` compiles the table.
    ///
    /// # Errors
    ///
    /// If the work passes a limit.
    pub fn check(&self) -> Result<Report, Error> {
        self.checked(&|_, _| {}).map(|(report, _)| report)
    }

    /// As [`Self::check`]. `progress` is told how many requirements are done with, and how many there are.
    #[cfg(feature = "cli")]
    #[doc(hidden)]
    pub fn check_with_progress(
        &self,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Report, Error> {
        self.checked(&progress).map(|(report, _)| report)
    }

    /// The system that is generated, if `check` finds no error.
    pub(crate) fn proved(&self) -> Result<Built, Failure> {
        match self.checked(&|_, _| {})? {
            (report, Some(system)) if !report.has_errors() => Ok(Built { system, report }),
            (report, _) => Err(Failure::Faulty(report)),
        }
    }

    /// The same system, whether or not its requirements hold and its names suit Rust.
    #[cfg(feature = "cli")]
    pub(crate) fn built(&self) -> Result<Built, Failure> {
        let Built { system, report } = self.written()?;
        Ok(Built { system: minimize::as_set(&system)?, report })
    }

    /// As [`Self::built`], before any `minimize` setting is applied.
    #[cfg(feature = "cli")]
    pub(crate) fn written(&self) -> Result<Built, Failure> {
        let report = self.report(Vec::new());
        match self.design.system.clone() {
            Some(system) => Ok(Built { system, report }),
            None => Err(Failure::Faulty(report)),
        }
    }

    /// The findings of reading and analysis, and `more`.
    pub(crate) fn report(&self, more: Vec<Finding>) -> Report {
        let mut findings = [self.design.findings.clone(), more].concat();
        // Stable, so that a cause found by an earlier stage stays ahead of its consequences.
        findings.sort_by_key(Finding::severity);
        let states =
            |system: &System| system.parts.iter().map(|part| part.automaton.states.len()).sum();
        Report {
            sources: self.sources.clone(),
            findings,
            states: self.design.system.as_ref().map(states),
        }
    }

    /// All findings, and the system that they are about where there is one.
    pub(super) fn checked(
        &self,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<(Report, Option<System>), Error> {
        let written = self.design.system.as_ref();
        let built = written.map(minimize::as_set).transpose()?;
        let mut findings = emit::rust::name_clashes_in(&self.design, &self.sources);
        findings.extend(self.requirement_findings(built.as_ref(), progress)?);
        findings.extend(written.into_iter().flat_map(minimize::redundant));
        Ok((self.report(findings), built))
    }
}

impl Report {
    /// All findings.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }

    /// The number of states after merging, summed over a system's instances; `None` where errors
    /// prevent it.
    pub fn states(&self) -> Option<usize> {
        self.states
    }

    /// The report without the findings that matter less than `severity`.
    #[must_use]
    pub fn down_to(&self, severity: Severity) -> Self {
        let findings = self.findings.iter().filter(|finding| finding.severity <= severity);
        Self { sources: self.sources.clone(), findings: findings.cloned().collect(), ..*self }
    }

    /// A command's JSON report: `version`, the fields of the struct `fields`, and `findings`.
    #[cfg(feature = "cli")]
    pub(crate) fn json_with(&self, fields: impl serde::Serialize) -> String {
        report::json::document(fields, self.json_findings())
    }

    #[cfg(feature = "cli")]
    pub(super) fn json_findings(&self) -> impl Iterator<Item = report::json::FindingEntry<'_>> {
        self.findings.iter().map(|finding| report::json::finding(&self.sources, finding))
    }

    /// What `check --format json` prints for these reports: one object.
    #[cfg(feature = "cli")]
    pub fn to_json(reports: &[Self]) -> String {
        #[derive(serde::Serialize)]
        struct CheckFields<'a> {
            states: Option<usize>,
            files: Vec<FileEntry<'a>>,
        }
        #[derive(serde::Serialize)]
        struct FileEntry<'a> {
            file: &'a str,
            states: Option<usize>,
        }
        let files = reports.iter().map(|it| FileEntry { file: it.file(), states: it.states });
        let fields =
            CheckFields { states: reports.iter().map(Self::states).sum(), files: files.collect() };
        report::json::document(fields, reports.iter().flat_map(Self::json_findings))
    }

    /// A workflow command for each finding, which GitHub Actions shows at the file's line.
    #[cfg(feature = "cli")]
    pub fn to_github(&self) -> String {
        let annotation = |finding| report::github::annotation(&self.sources, finding);
        self.findings.iter().map(annotation).collect()
    }

    /// One line with the file's name, its states and the number of findings of each severity.
    pub fn summary(&self) -> String {
        let counts = [Severity::Error, Severity::Warning, Severity::Note].into_iter().filter_map(
            |severity| {
                let count =
                    self.findings.iter().filter(|finding| finding.severity == severity).count();
                (count > 0).then(|| report::counted(count, severity.name()))
            },
        );
        let states = self.states.map(|states| report::counted(states, "state"));
        let parts: Vec<String> = states.into_iter().chain(counts).collect();
        format!("{}: {}", report::harmless(self.file()), parts.join(", "))
    }

    fn file(&self) -> &str {
        self.sources.files().first().map_or("", |file| &file.name)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&report::findings_text(&self.sources, &self.findings, Style::of(f)))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Faulty(report) => report.fmt(f),
            Self::Error(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Failure {}
