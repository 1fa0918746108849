//! `tabletool new`.

use std::path::PathBuf;

use table_tools::Table;

use crate::outcome::{CommandResult, Status};
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool new door.xlsx
  tabletool new door.csv")]
pub(crate) struct Args {
    /// The file to make: .xlsx (the default), .csv or .md. It must not exist yet
    file: PathBuf,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let mut file = args.file.clone();
    if file.extension().is_none() && !file.is_dir() {
        file.set_extension("xlsx");
    }
    output::create(&file, &Table::starter(&output::extension(&file))?)?;
    print::to_stderr(&format!(
        "wrote {0}; edit it, then run `tabletool check {0}`",
        file.display()
    ));
    Ok(Status::Fine)
}
