//! `tabletool explain`.

use std::path::PathBuf;

use table_tools::{Explanation, Severity};

use crate::args::{Format, Input};
use crate::outcome::{CommandResult, Status};
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool explain customer.xlsx
  tabletool explain customer.xlsx --set \"columns=A state, B event, C action, D next\"
  tabletool explain customer.xlsx --set sheet=\"Rev C\" -o door.csv")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// Write a companion file that states the reading: .csv, .xlsx or .md
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How to print the reading
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let explanation = Explanation::open(&args.input.file, &args.input.overrides.options())?;
    if let Some(path) = &args.output {
        output::protect(path, explanation.files())?;
        output::write(path, &explanation.companion(path)?, &[])?;
    }
    let report = explanation.report();
    if args.format == Format::Json {
        print::result(explanation.to_json())?;
    } else {
        print::findings(&explanation)?;
        print::result(format!("{}\n", report.down_to(Severity::Warning).summary()))?;
    }
    Ok(Status::failed_if(report.has_errors()))
}
