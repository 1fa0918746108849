//! What `table!` expands to.

use std::path::Path;

use proc_macro2::TokenStream;

use super::check::{Failure, Report};
use super::table::{Options, Table};
use crate::emit::rust::expansion::{self, StandIn, diagnostics};
use crate::emit::rust::{CodegenOptions, StepStrategy};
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
    codegen: CodegenOptions,
    allowed: Vec<String>,
    denies_warnings: bool,
}

impl MacroCall {
    /// Takes `key = value`: `step`, a parameter with its number or time, or else a setting.
    pub fn assign(&mut self, key: &str, value: &str) -> Result<(), String> {
        let is_number = value.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        // A parameter may be called `rows` or `text`; no such setting takes a bare number.
        let may_be_parameter = ["columns", "rows", "text", "source", "idle", "precedence", "self"]
            .contains(&key)
            && Quantity::parse(value).is_some();
        if key == "step" {
            self.codegen.step = match value {
                "fastest" => StepStrategy::Fastest,
                "lookup" => StepStrategy::Lookup,
                "match" => StepStrategy::Match,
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
            ("derive", path) => self.codegen.add_derive(&path.replace(' ', ""))?,
            ("allow", code) => self.allowed.push(code.replace('_', "-")),
            ("deny", "warnings") => self.denies_warnings = true,
            ("deny", _) => return Err("only `deny(warnings)` is known".to_owned()),
            _ => return Err(format!("`{list}` is none of `derive`, `param`, `allow` and `deny`")),
        }
        Ok(())
    }

    /// The module for the table at `folder/path`, with its findings as diagnostics.
    pub fn expand(&self, folder: &Path, path: &str) -> TokenStream {
        let table = match Table::open_in(folder, Path::new(path), &self.options) {
            Ok(table) => table,
            Err(error) => return self.stand_in(path, diagnostics(&[error.to_string()], &[])),
        };
        let report = match table.proved() {
            Ok(built) if !self.denies_warnings || self.warnings(&built.report).is_empty() => {
                let warnings = self.warnings(&built.report);
                return expansion::expand(&built.system, &table.sources, &self.codegen, &warnings);
            }
            Ok(built) => built.report,
            Err(Failure::Faulty(report)) => report,
            Err(Failure::Error(error)) => {
                return stand_in_for(&table, false)
                    .module(&self.codegen, diagnostics(&[error.to_string()], &[]));
            }
        };
        let mut errors = messages(&report, Finding::is_error);
        let mut warnings = self.warnings(&report);
        if self.denies_warnings {
            errors.append(&mut warnings);
        }
        let keeps_names =
            |error: &Finding| matches!(error.code, Code::Gap | Code::Requirement | Code::Overflow);
        let complete = report.findings.iter().filter(|finding| finding.is_error()).all(keeps_names);
        stand_in_for(&table, complete).module(&self.codegen, diagnostics(&errors, &warnings))
    }

    /// These errors, in a stand-in for the table at `path`, which is not read.
    pub fn stand_in(&self, path: &str, errors: TokenStream) -> TokenStream {
        let name = self.name.as_deref().unwrap_or(stem(path));
        StandIn { name, design: None, complete: None }.module(&self.codegen, errors)
    }

    fn warnings(&self, report: &Report) -> Vec<String> {
        messages(report, |finding| {
            let allowed = |code: &String| code == finding.code() || code == "warnings";
            finding.severity == Severity::Warning && !self.allowed.iter().any(allowed)
        })
    }
}

fn stand_in_for(table: &Table, complete: bool) -> StandIn<'_> {
    let design = &table.design;
    StandIn {
        name: &design.name,
        design: Some(design),
        complete: design.draft.as_deref().filter(|_| complete),
    }
}

fn stem(path: &str) -> &str {
    Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or("table")
}

/// Findings as `check` prints them, less the word that the compiler puts in front.
fn messages(report: &Report, wanted: impl Fn(&Finding) -> bool) -> Vec<String> {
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
