//! What `table!` expands to.

use std::path::Path;

use super::{Failure, Options, Report, Table};
use crate::emit::rust::expansion::{self, StandIn};
use crate::emit::rust::{Stepping, Style};
use crate::model::{Code, Finding, Severity};
use crate::read::{Quantity, is_setting};
use crate::report;

/// More diagnostics than this help nobody, and the compiler is slow to print them.
const MOST_SHOWN: usize = 200;

/// One use of `table!`. This is for `table-macro` of the same version, and is no public interface.
#[doc(hidden)]
#[derive(Debug, Clone, Default)]
pub struct MacroCall {
    options: Options,
    name: Option<String>,
    style: Style,
    allowed: Vec<String>,
    denies_warnings: bool,
}

impl MacroCall {
    /// Takes `key = value`: `step`, a parameter with its number or time, or else a setting.
    pub fn assign(&mut self, key: &str, value: &str) -> Result<(), String> {
        let is_number = value.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        // A parameter may be called `rows` or `text`; no such setting takes a bare number.
        let may_be_parameter = ["columns", "rows", "text", "source"].contains(&key)
            && Quantity::parse(value).is_some();
        if key == "step" {
            self.style.stepping = match value {
                "fastest" => Stepping::Fastest,
                "lookup" => Stepping::Lookup,
                "match" => Stepping::Match,
                _ => return Err("`step` is `fastest`, `lookup` or `match`".to_owned()),
            };
        } else if !is_number || (is_setting(key) && !may_be_parameter) {
            if key == "name" {
                self.name = Some(value.to_owned());
            }
            self.options = std::mem::take(&mut self.options).set(key, value);
        } else {
            self.parameter(key, value);
        }
        Ok(())
    }

    /// Takes an entry of `param(…)`.
    pub fn parameter(&mut self, name: &str, value: &str) {
        self.options = std::mem::take(&mut self.options).param(name, value);
    }

    /// Takes an entry of `derive(…)`, `allow(…)` or `deny(…)`.
    pub fn list(&mut self, list: &str, entry: &str) -> Result<(), String> {
        match (list, entry) {
            ("derive", path) => self.style.add_derive(&path.replace(' ', "")),
            ("allow", code) => self.allowed.push(code.replace('_', "-")),
            ("deny", "warnings") => self.denies_warnings = true,
            ("deny", _) => return Err("only `deny(warnings)` is known".to_owned()),
            _ => return Err(format!("`{list}` is none of `derive`, `param`, `allow` and `deny`")),
        }
        Ok(())
    }

    /// The Rust source for the table at `folder/path`, with its findings as diagnostics.
    pub fn expand(&self, folder: &Path, path: &str) -> String {
        let table = match Table::open_in(folder, Path::new(path), &self.options) {
            Ok(table) => table,
            Err(error) => return self.refuse(path, &[error.to_string()]),
        };
        let report = match table.proved() {
            Ok(built) if !self.denies_warnings || self.warnings(&built.report).is_empty() => {
                let warnings = self.warnings(&built.report);
                return expansion::module(&built.system, &table.sources, &self.style, &warnings);
            }
            Ok(built) => built.report,
            Err(Failure::Faulty(report)) => report,
            Err(Failure::Error(error)) => {
                return stand_in(&table, false).with(&self.style, &[error.to_string()], &[]);
            }
        };
        let mut errors = diagnostics(&report, Finding::is_error);
        let mut warnings = self.warnings(&report);
        if self.denies_warnings {
            errors.append(&mut warnings);
        }
        let keeps_names = |error: &Finding| matches!(error.code, Code::Gap | Code::Requirement);
        let whole = report.findings.iter().filter(|finding| finding.is_error()).all(keeps_names);
        stand_in(&table, whole).with(&self.style, &errors, &warnings)
    }

    /// These errors, in a stand-in for the table at `path`, which is not read.
    pub fn refuse(&self, path: &str, errors: &[String]) -> String {
        let name = self.name.as_deref().unwrap_or(stem(path));
        StandIn { name, design: None, whole: None }.with(&self.style, errors, &[])
    }

    fn warnings(&self, report: &Report) -> Vec<String> {
        diagnostics(report, |finding| {
            let allowed = |code: &String| code == finding.code() || code == "warnings";
            finding.severity == Severity::Warning && !self.allowed.iter().any(allowed)
        })
    }
}

fn stand_in(table: &Table, whole: bool) -> StandIn<'_> {
    let design = &table.design;
    StandIn {
        name: &design.name,
        design: Some(design),
        whole: design.draft.as_deref().filter(|_| whole),
    }
}

fn stem(path: &str) -> &str {
    Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or("table")
}

/// Findings as `check` prints them, less the word that the compiler puts in front.
fn diagnostics(report: &Report, wanted: impl Fn(&Finding) -> bool) -> Vec<String> {
    let mut findings = report.findings.iter().filter(|finding| wanted(finding));
    let text = |finding: &Finding| {
        let text = report::finding_text(&report.sources, finding, report::Style::Plain);
        text.trim_start_matches(finding.severity.name()).to_owned()
    };
    let mut texts: Vec<String> = findings.by_ref().take(MOST_SHOWN).map(text).collect();
    match findings.count() {
        0 => {}
        more => texts.push(format!("and {more} more; `tabletool check --format json` lists all")),
    }
    texts
}
