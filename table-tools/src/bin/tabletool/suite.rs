//! `tabletool tests`.

use std::path::PathBuf;

use clap::ValueEnum;
use table_tools::TestMethod;

use crate::args::Input;
use crate::outcome::{CommandResult, Exit, Status};
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool tests door.xlsx -o suite.csv
  tabletool tests door.xlsx --extra-states 1 -o suite.xlsx
  tabletool tests door.xlsx --method tour")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// The file to write: .csv, .xlsx, .md, or .c to test the exported C
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How thorough the suite is
    #[arg(long, value_enum, default_value = "complete")]
    method: Method,
    /// Also catch implementations with up to K states more than the table
    #[arg(long, value_name = "K", default_value_t = 0)]
    extra_states: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Take every transition
    Tour,
    /// Catch every wrong implementation with no more states than the table
    Complete,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let method = match (args.method, args.extra_states) {
        (Method::Complete, extra) => TestMethod::Complete(extra),
        (Method::Tour, 0) => TestMethod::Tour,
        (Method::Tour, _) => {
            return Err(Exit::Refused("`--extra-states` needs `--method complete`".to_owned()));
        }
    };
    let table = args.input.open()?;
    let spinner = print::spinner("{spinner} looking for test cases, {elapsed}");
    let suite = table.tests(method);
    spinner.finish_and_clear();
    let suite = suite?;
    let path = args.output.as_deref();
    let extension = path.filter(|path| path.extension().is_some()).map(output::extension);
    output::deliver(path, &suite.to_file(extension.as_deref().unwrap_or("csv"))?, &[&table])?;
    print::warnings(suite.report());
    print::remarks(&suite);
    Ok(Status::Fine)
}
