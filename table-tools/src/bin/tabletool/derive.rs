//! `tabletool derive`.

use std::path::PathBuf;

use crate::args::Input;
use crate::outcome::{CommandResult, Status};
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool derive switch.xlsx
  tabletool derive switch.xlsx -o stages.xlsx")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// Write the stages to a file: .xlsx (a sheet each), .md, .csv or .txt
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let table = args.input.open()?;
    let stages = table.derive()?;
    match &args.output {
        Some(path) => output::write(path, &stages.to_file(&output::extension(path))?, &[&table])?,
        None => print::result(stages.to_string())?,
    }
    print::warnings(stages.report());
    Ok(Status::failed_if(stages.report().has_errors()))
}
