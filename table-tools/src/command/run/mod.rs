//! Running a table: through a trace file, or a typed step at a time.

mod player;
mod remark;
mod simulator;

use std::fmt;
use std::path::Path;

pub use simulator::Simulator;

use super::{Built, ExportFormat, Failure, Report, Table};
use crate::emit::diagram::draw_trace;
use crate::load::Design;
use crate::model::{Error, Severity};
use crate::read::{SourceFile, Sources};
use crate::report::{Style, counted, places_text};
use crate::sheet::{self, Content};
use crate::system::{System, Trace};
use crate::trace::{Script, TraceError};
use player::{DRAWN_STEPS, Player};
use remark::RunFinding;

/// Remarks of one kind that are shown; the summary counts them all.
const SHOWN: usize = 10;

/// What a table did on a trace.
///
/// `Display` writes each difference and forbidden step with its cells, then the coverage; `{:#}`
/// adds a terminal's colours.
#[derive(Debug)]
pub struct Run {
    report: Report,
    /// The table's files, then the trace's.
    sources: Sources,
    csv: String,
    remarks: Vec<RunFinding>,
    summary: String,
    /// The case that a diagram shows.
    shown: Option<(System, Trace)>,
}

impl Table {
    /// Steps through a trace table, in any format that holds cells, and compares the states and
    /// outputs that it expects. `file_name` is for messages and helps to tell text formats apart.
    ///
    /// # Errors
    ///
    /// If the table has errors other than in its requirements, or the trace cannot be read.
    pub fn run(&self, file_name: &str, trace: impl Into<Vec<u8>>) -> Result<Run, Failure> {
        let Built { system, report } = self.built()?;
        let bytes = trace.into();
        let book =
            sheet::open(file_name, &bytes, None).map_err(|error| error.in_file(file_name))?;
        if book.content != Content::Cells {
            let message =
                "this is a machine and no trace; a trace is a table with a column for each input";
            return Err(Error::new(message).in_file(file_name).into());
        }
        let mut sources = self.sources.clone();
        let file = sources.add(file_name.to_owned(), None, bytes, book);

        let script = script_in(&file, &system, &self.design, &sources)?;
        sources.add_block(script.block(&file).into());
        let mut player = Player::new(self, &system, &script, &sources);
        let others = file.sheets().filter(|&(id, _)| id != script.sheet());
        player.remarks.extend(others.filter_map(RunFinding::unread));
        player.play()?;
        let summary = player.summary();
        let Player { csv, remarks, shown, .. } = player;
        Ok(Run { report, sources, csv, remarks, summary, shown })
    }

    /// [`Table::run`] on a file.
    ///
    /// # Errors
    ///
    /// As [`Table::run`].
    pub fn run_file(&self, trace: impl AsRef<Path>) -> Result<Run, Failure> {
        let name = trace.as_ref().display().to_string();
        self.run(&name, sheet::read_file(trace.as_ref()).map_err(|error| error.in_file(&name))?)
    }
}

/// The first visible sheet that is a trace of this system.
fn script_in<'a>(
    file: &'a SourceFile,
    system: &'a System,
    design: &Design,
    sources: &Sources,
) -> Result<Script<'a>, Error> {
    let mut first_slip = None;
    for sheet in file.sheets().filter(|(_, sheet)| !sheet.hidden && sheet.rows().len() > 0) {
        match Script::new(sheet, system, design) {
            Ok(script) => return Ok(script),
            Err(error_at) => first_slip = first_slip.or(Some(error_at)),
        }
    }
    let empty = || Error::new("the trace is empty").in_file(&file.name);
    Err(first_slip.map_or_else(empty, |error_at| refusal(sources, &error_at)))
}

fn refusal(sources: &Sources, error_at: &TraceError) -> Error {
    Error::new(format!("{}: {}", places_text(sources, &[error_at.place]), error_at.message))
}

impl Run {
    /// The trace with every input, state and output, as CSV that runs again.
    pub fn csv(&self) -> &str {
        &self.csv
    }

    /// The first case with a difference, or else the first case: its path through the states in DOT
    /// or SVG, or its messages as a Mermaid sequence diagram.
    ///
    /// # Errors
    ///
    /// If the format is none of these, or the case is empty or too long to draw.
    pub fn diagram(&self, format: ExportFormat) -> Result<String, Error> {
        match (format.picture(), &self.shown) {
            (None, _) => Err(Error::new("a run is drawn as DOT, SVG or Mermaid")),
            (Some(picture), Some((system, trace))) if trace.steps.len() <= DRAWN_STEPS => {
                draw_trace(system, trace, picture)
            }
            _ => Err(Error::new(format!("only a case of 1 to {DRAWN_STEPS} steps can be drawn"))),
        }
    }

    /// Whether every expected value came about.
    pub fn passed(&self) -> bool {
        self.remarks.iter().all(|remark| remark.severity != Severity::Error)
    }

    /// The table's own warnings and notes.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut remarks: Vec<&RunFinding> = self.remarks.iter().collect();
        remarks.sort_by_key(|remark| (std::cmp::Reverse(remark.severity), remark.kind));
        for alike in remarks.chunk_by(|a, b| a.kind == b.kind) {
            for remark in alike.iter().take(SHOWN) {
                writeln!(f, "{}\n", remark.text(&self.sources, Style::of(f)))?;
            }
            if alike.len() > SHOWN {
                writeln!(
                    f,
                    "and {} like those above\n",
                    counted(alike.len() - SHOWN, "more step")
                )?;
            }
        }
        writeln!(f, "{}", self.summary)
    }
}
