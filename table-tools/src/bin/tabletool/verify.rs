//! `tabletool verify`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use table_tools::{ExportFormat, VerifyOptions};

use crate::args::{Format, Input, seconds};
use crate::outcome::{CommandResult, Exit, Status};
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool verify points.xlsx
  tabletool verify points.xlsx --require \"never drive_plus && drive_minus\"
  tabletool verify points.xlsx --id reversal -o trace.csv -o path.svg
  tabletool verify line.xlsx -o messages.mmd
  tabletool verify station.xlsx --certificate proof.smt2")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// Prove this instead of the file's requirements, under the file's assumptions
    #[arg(long, value_name = "SENTENCE")]
    require: Vec<String>,
    /// Write the first counterexample as a trace (.csv), a path on the diagram (.svg, .dot) or a
    /// sequence diagram (.mmd)
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    /// Write the counterexample or witness of this requirement instead
    #[arg(long, requires = "output")]
    id: Option<String>,
    /// Write the proofs of the safety requirements, for z3 to confirm
    #[arg(long, value_name = "FILE.smt2")]
    certificate: Option<PathBuf>,
    /// Give up after this time; what is not decided by then is unknown
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// The memory that the proofs may hold
    #[arg(long, value_name = "MB", default_value_t = 800, value_parser = clap::value_parser!(u32).range(1..))]
    memory_limit: u32,
    /// Prove each requirement on the whole system, not only on what can affect it
    #[arg(long)]
    no_projection: bool,
    /// How to print the verdicts
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let formats = args.output.iter().map(|path| format_of(path)).collect::<Result<Vec<_>, _>>()?;
    let table = args.input.open()?;
    let options = (args.require.iter())
        .fold(VerifyOptions::new(), |options, sentence| options.require(sentence))
        .time_limit(args.time_limit)
        .memory_limit(u64::from(args.memory_limit) << 20)
        .projection(!args.no_projection)
        .certificate(args.certificate.is_some());

    let verification = print::proving(|progress| table.verify(&options, progress))?;

    for (path, format) in args.output.iter().zip(formats) {
        match verification.run(args.id.as_deref(), format)? {
            Some(text) => output::write(path, text.as_bytes(), &[&table])?,
            None => print::to_stderr(&format!(
                "{} was not written: there is no counterexample",
                path.display()
            )),
        }
    }
    if let Some(path) = &args.certificate {
        match verification.certificate() {
            Some(text) => output::write(path, text.as_bytes(), &[&table])?,
            None => print::to_stderr(&format!(
                "{} was not written: no safety requirement was proved",
                path.display()
            )),
        }
    }
    match args.format {
        Format::Json => print::result(verification.to_json())?,
        Format::Text => {
            print::warnings(&verification.other_findings());
            print::findings(&verification)?;
        }
    }
    Ok(Status::failed_if(!verification.passed()))
}

fn format_of(path: &Path) -> Result<ExportFormat, Exit> {
    use ExportFormat::{Csv, Dot, Mermaid, Svg};
    let format =
        ExportFormat::of_path(path).filter(|format| [Csv, Dot, Mermaid, Svg].contains(format));
    format.ok_or_else(|| {
        Exit::Refused("a counterexample is written as .csv, .svg, .dot or .mmd".to_owned())
    })
}
