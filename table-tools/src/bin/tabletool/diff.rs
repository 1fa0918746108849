//! `tabletool diff`.

use std::path::PathBuf;

use clap::ValueHint;
use table_tools::Table;

use crate::args::{Format, Overrides};
use crate::outcome::{CommandResult, Exit, Status};
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool diff door-old.xlsx door.xlsx
  tabletool diff door-old.xlsx door.xlsx -o trace.csv
  git difftool --no-prompt --extcmd \"tabletool diff\" -- door.xlsx
  git config diff.tabletool.textconv \"tabletool diff --textconv\"")]
pub(crate) struct Args {
    /// The table as it was
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,
    /// The table as it is now
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "textconv")]
    new: Option<PathBuf>,
    /// Compare nothing, and print the cells of one file as lines of text, for git
    #[arg(long, conflicts_with_all = ["new", "output", "format"])]
    textconv: bool,
    #[command(flatten)]
    overrides: Overrides,
    /// Write the trace that tells them apart as .csv, for `run`
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How to print the verdict
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let Some(new) = &args.new else {
        return print::result(Table::cells_as_text(&args.old)?).map(|()| Status::Fine);
    };
    if args.output.as_deref().is_some_and(|path| output::extension(path) != "csv") {
        return Err(Exit::Refused("the trace is written as .csv".to_owned()));
    }
    let (old, new) = (args.overrides.open(&args.old)?, args.overrides.open(new)?);
    let diff = old.diff(&new)?;
    if let Some(path) = &args.output {
        match diff.to_csv()? {
            Some(trace) => output::write(path, trace.as_bytes(), &[&old, &new])?,
            None => {
                print::to_stderr(&format!("{} was not written: there is no trace", path.display()))
            }
        }
    }
    match args.format {
        Format::Json => print::result(diff.to_json())?,
        Format::Text => {
            diff.reports().into_iter().for_each(print::warnings);
            print::result(diff.to_string())?;
        }
    }
    Ok(Status::failed_if(!diff.is_equivalent()))
}
