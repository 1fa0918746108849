//! `tabletool check`.

use std::path::PathBuf;

use table_tools::Report;

use crate::args::{Format, Overrides};
use crate::outcome::{Outcome, Status};
use crate::print;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The tables
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let mut reports = Vec::new();
    for file in &args.files {
        reports.push(args.overrides.open(file)?.check()?);
    }
    match args.format {
        Format::Json => print::result(Report::to_json(&reports))?,
        Format::Text => {
            for report in &reports {
                print::findings(report)?;
                print::result(report.summary() + "\n")?;
            }
        }
    }
    Ok(Status::failed_if(reports.iter().any(Report::has_errors)))
}
