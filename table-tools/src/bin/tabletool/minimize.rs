//! `tabletool minimize`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use table_tools::{ExportFormat, Failure, Minimized};

use crate::args::{Format, Input, seconds};
use crate::outcome::{CommandResult, Exit, Status};
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool minimize door.xlsx
  tabletool minimize door.xlsx -o smaller.xlsx
  tabletool minimize learned.kiss2 --time-limit 600 -o smaller.kiss2")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// Write the result; the extension picks any format of `export`
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// End the search after this time, with the best machine so far
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// How to say what was done
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let table = args.input.open()?;
    // A wrong OUT is refused before the search, not after it.
    let target = args.output.as_deref().map(|path| {
        output::protect(path, table.files())?;
        format_of(path).map(|format| (path, format))
    });
    let target = target.transpose()?;

    let spinner = print::spinner("{spinner} minimizing{msg}, {elapsed}");
    let minimized = table.minimize(args.time_limit, |lower, best| {
        spinner.set_message(format!(": {best} states so far, at least {lower} needed"));
    });
    spinner.finish_and_clear();
    let minimized = match minimized {
        Err(Failure::Faulty(report)) if args.format == Format::Json => {
            return print::result(Minimized::faulty_json(&report)).map(|()| Status::Failed);
        }
        other => other?,
    };

    if let Some((path, format)) = target {
        output::write(path, minimized.table().export(format)?.bytes(), &[&table])?;
    }
    match args.format {
        Format::Json => print::result(minimized.to_json())?,
        Format::Text => {
            print::warnings(minimized.report());
            print::result(minimized.to_string())?;
        }
    }
    Ok(Status::Fine)
}

fn format_of(path: &Path) -> Result<ExportFormat, Exit> {
    ExportFormat::of_path(path).ok_or_else(|| {
        let message = "the extension of OUT names no format; use .xlsx, .csv, .md, .kiss2 or another of `export`";
        Exit::Refused(message.to_owned())
    })
}
