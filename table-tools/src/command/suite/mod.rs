//! A test suite as a trace table.

mod summary;
pub(super) mod writer;

use std::fmt;

use super::{Built, Failure, Report, Table};
use crate::compare::suite::{self, Strength};
use crate::emit::c;
use crate::emit::table::{Page, PageBlock, SheetFormat};
use crate::model::Error;
use crate::report::{counted, harmless};
use crate::system::System;
use crate::trace;
use summary::{guarantee, omissions, shortfalls};
use writer::CaseWriter;

/// How a test suite is made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TestMethod {
    /// Take every transition.
    Tour,
    /// Fail every wrong implementation that has at most this many states more than the table.
    Complete(usize),
}

/// Test cases with their expected outputs.
///
/// `Display` says what the suite covers and what it guarantees.
#[derive(Debug, Clone)]
pub struct Suite {
    rows: Vec<Vec<String>>,
    summary: Vec<String>,
    report: Report,
    system: System,
    cases: suite::Cases,
}

impl Table {
    /// A suite that [`Table::run`] replays. Where a complete suite would pass the limit on size, a
    /// weaker one is given, and says so.
    ///
    /// # Errors
    ///
    /// If the table has errors other than in its requirements, or if extra states were asked for
    /// and no suite for them keeps to the limit.
    pub fn tests(&self, method: TestMethod) -> Result<Suite, Failure> {
        let Built { system, report } = self.built()?;
        let extra_states =
            if let TestMethod::Complete(extra) = method { Some(extra) } else { None };
        let mut writer = CaseWriter::new(&self.sources, &system, self.given_parameters());
        let cases = suite::cases(&system, &writer.expected, extra_states);
        let is_complete = matches!(cases.strength, Strength::Complete { .. });
        if let Some(extra) = extra_states.filter(|&extra| extra > 0 && !is_complete) {
            return Err(Failure::Error(Error::new(format!(
                "a complete suite for {} passes the limit of {} steps; lower `--extra-states`",
                counted(extra, "extra state"),
                cases.most_steps
            ))));
        }
        for case in &cases.cases {
            writer.add(case.iter().map(|&letter| &cases.words[letter]));
        }
        let mut summary = shortfalls(&self.sources, &cases, method);
        summary.push(format!(
            "{}, {}",
            counted(cases.cases.len(), "case"),
            counted(writer.steps, "step")
        ));
        summary.extend(guarantee(&system, &cases));
        summary.extend(omissions(&self.sources, &system, &cases, &writer.coverage));
        Ok(Suite { rows: writer.rows, summary, report, system, cases })
    }
}

impl Suite {
    /// The suite as a file with this extension: `csv`, `xlsx`, `md`, or `c` for a program that
    /// runs it against the exported C.
    ///
    /// # Errors
    ///
    /// If the extension is another.
    pub fn to_file(&self, extension: &str) -> Result<Vec<u8>, Error> {
        match SheetFormat::of_extension(extension) {
            Some(SheetFormat::Csv) => Ok(trace::csv(&self.rows).into_bytes()),
            Some(sheet_format) => {
                sheet_format.write(&[Page::of("Tests", PageBlock::new(self.rows.clone()))])
            }
            None if extension == "c" => {
                let suite::Cases { words, cases, .. } = &self.cases;
                let cases = cases.iter().map(|case| case.iter().map(|&letter| &words[letter]));
                Ok(c::suite(&self.system, &self.report.sources, cases).into_bytes())
            }
            None => Err(Error::new("a test suite is written as .csv, .xlsx, .md or .c")),
        }
    }

    /// The findings on the table. There is no error among them.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.summary.iter().try_for_each(|line| writeln!(f, "{}", harmless(line)))
    }
}
