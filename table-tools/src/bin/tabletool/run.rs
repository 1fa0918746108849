//! `tabletool run`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use table_tools::{ExportFormat, Run};

use crate::args::Input;
use crate::outcome::{CommandResult, Exit, Status};
use crate::{output, print, prompt};

/// The most that is read from standard input, which might never end.
const PIPE_LIMIT: u64 = 256 << 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool run door.xlsx trace.csv
  tabletool run door.xlsx
  tabletool run line.xlsx trace.csv -o messages.mmd
  tabletool tests door.xlsx | tabletool run new-door.xlsx -")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// A table with a column for each input, and any expected states and outputs; `-` reads it from
    /// standard input. Without it, you type the steps
    trace: Option<PathBuf>,
    /// Write the trace (.csv), its path on the diagram (.svg, .dot) or a sequence diagram (.mmd)
    #[arg(short, long, value_name = "OUT", requires = "trace")]
    output: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let table = args.input.open()?;
    let run = match args.trace.as_deref() {
        None => return prompt::run(&table),
        Some(path) if path == Path::new("-") => table.run("standard input", piped()?)?,
        Some(path) => table.run_file(path)?,
    };
    print::warnings(run.report());
    match args.output.as_deref() {
        None => print::result(run.csv())?,
        Some(path) => {
            output::protect(path, args.trace.as_deref())?;
            output::write(path, written(&run, path)?.as_bytes(), &[&table])?;
        }
    }
    print::remarks(&run);
    Ok(Status::failed_if(!run.passed()))
}

fn written(run: &Run, path: &Path) -> Result<String, Exit> {
    match ExportFormat::of_path(path) {
        Some(ExportFormat::Csv) => Ok(run.csv().to_owned()),
        Some(format @ (ExportFormat::Dot | ExportFormat::Svg | ExportFormat::Mermaid)) => {
            Ok(run.diagram(format)?)
        }
        _ => Err(Exit::Refused("a run is written as .csv, .svg, .dot or .mmd".to_owned())),
    }
}

fn piped() -> Result<Vec<u8>, Exit> {
    let mut bytes = Vec::new();
    let size = io::stdin().take(PIPE_LIMIT).read_to_end(&mut bytes);
    match size.map_err(prompt::unreadable)? as u64 {
        PIPE_LIMIT => Err(Exit::Refused(format!(
            "standard input passes the limit of {} MB",
            PIPE_LIMIT >> 20
        ))),
        _ => Ok(bytes),
    }
}
