//! Collects findings while reading, so that one slip in many cells is one finding.

use std::collections::{BTreeMap, HashSet};

use crate::model::{Code, Finding, Place};
use crate::read::cell::Text;

/// The findings so far.
#[derive(Default)]
pub(in crate::read) struct Remarks {
    findings: Vec<Finding>,
    /// Where findings that differ only in their cells are.
    by_message: BTreeMap<(Code, String), usize>,
}

impl Remarks {
    pub(in crate::read) fn push(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Adds the cell to the finding with this message, which is made if it is the first.
    pub(in crate::read) fn gather(
        &mut self,
        code: Code,
        message: String,
        place: Place,
        make: impl FnOnce(Finding) -> Finding,
    ) {
        let index =
            *self.by_message.entry((code, message)).or_insert_with_key(|(code, message)| {
                self.findings.push(make(Finding::new(*code, message.clone(), "")));
                self.findings.len() - 1
            });
        self.findings[index].places.push(place);
    }

    /// An error in one cell. A spoilt cell has had its own.
    pub(in crate::read) fn error(
        &mut self,
        code: Code,
        cell: Text,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        if !cell.is_spoilt() {
            self.gather(code, message.into(), cell.place, |finding| Finding {
                help: help.into(),
                ..finding
            });
        }
    }

    pub(in crate::read) fn bad(
        &mut self,
        cell: Text,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.error(Code::BadValue, cell, message, help);
    }

    /// Warns if a cell does not spell a name as it was first written.
    pub(in crate::read) fn spelling(&mut self, cell: Text, name: &str) {
        let written = cell.name();
        // A number is only short of its leading zeros.
        if written != name && !name.bytes().all(|byte| byte.is_ascii_digit()) {
            let help = format!(
                "write \"{name}\" everywhere; if they are two names, make them differ in more than case"
            );
            self.error(Code::Spelling, cell, format!("\"{written}\" was read as \"{name}\""), help);
        }
    }

    pub(in crate::read) fn has_errors(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }

    pub(in crate::read) fn into_findings(mut self) -> Vec<Finding> {
        for finding in &mut self.findings {
            let mut seen = HashSet::new();
            finding.places.retain(|&place| seen.insert(place));
        }
        self.findings
    }
}
