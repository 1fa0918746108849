//! `tabletool export`, and `tabletool dot`, which is an export of the diagram.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use table_tools::ExportFormat;

use crate::args::Input;
use crate::outcome::{CommandResult, Exit, Status};
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool export door.xlsx --to markdown
  tabletool export door.xlsx -o review.html
  tabletool export door.xlsx -o src/door.rs
  tabletool export door.xlsx -o src/door.rs --check")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// The format, where OUT does not tell it
    #[arg(long, value_name = "FORMAT", value_parser = formats(), required_unless_present = "output")]
    to: Option<ExportFormat>,
    /// The file to write; its extension picks the format
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write nothing, and fail if OUT is out of date
    #[arg(long, requires = "output")]
    check: bool,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool dot door.xlsx -o door.svg
  tabletool dot door.xlsx | dot -Tpdf -o door.pdf")]
pub(crate) struct DotArgs {
    #[command(flatten)]
    input: Input,
    /// The file to write: .dot, .svg, or .mmd for Mermaid
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

fn formats() -> impl TypedValueParser<Value = ExportFormat> {
    let named = |name: String| ExportFormat::all().find(|&(_, it)| it == name).map(|(it, _)| it);
    PossibleValuesParser::new(ExportFormat::all().map(|(_, name)| name))
        .try_map(move |name| named(name).ok_or("no such format"))
}

pub(crate) fn run(args: &Args) -> CommandResult {
    let output = args.output.as_deref();
    let format = args.to.or(output.and_then(ExportFormat::of_path)).ok_or_else(|| {
        let names: Vec<&str> = ExportFormat::all().map(|(_, name)| name).collect();
        Exit::Refused(format!(
            "the extension of OUT names no format; add `--to` with one of {}",
            names.join(", ")
        ))
    })?;
    let is_binary = [ExportFormat::Xlsx, ExportFormat::Aiger].contains(&format);
    if is_binary && output.is_none() && io::stdout().is_terminal() {
        return Err(Exit::Refused("this format is no text; name a file with `-o`".to_owned()));
    }
    export(&args.input, format, output, args.check)
}

pub(crate) fn dot(args: &DotArgs) -> CommandResult {
    let output = args.output.as_deref().filter(|path| path.extension().is_some());
    match output.map_or(Some(ExportFormat::Dot), ExportFormat::of_path) {
        Some(format @ (ExportFormat::Dot | ExportFormat::Svg | ExportFormat::Mermaid)) => {
            export(&args.input, format, args.output.as_deref(), false)
        }
        _ => Err(Exit::Refused(
            "a diagram is written as .dot, .svg or .mmd; pipe it into Graphviz for others"
                .to_owned(),
        )),
    }
}

fn export(
    input: &Input,
    format: ExportFormat,
    output: Option<&Path>,
    only_check: bool,
) -> CommandResult {
    let table = input.open()?;
    let export = table.export(format)?;
    print::warnings(export.report());
    let status = match output {
        Some(path) if only_check => compare(path, export.bytes())?,
        _ => output::deliver(output, export.bytes(), &[&table]).map(|()| Status::Fine)?,
    };
    Ok(status.max(Status::failed_if(export.report().has_errors())))
}

fn compare(path: &Path, fresh: &[u8]) -> CommandResult {
    // Git may have changed the line ends of a text file on checkout.
    let is_same_text = |old: &[u8]| match (str::from_utf8(old), str::from_utf8(fresh)) {
        (Ok(old), Ok(fresh)) => old.replace("\r\n", "\n") == fresh.replace("\r\n", "\n"),
        _ => false,
    };
    let fault = match std::fs::read(path) {
        Ok(old) if old == fresh || is_same_text(&old) => return Ok(Status::Fine),
        Ok(_) => "is out of date",
        Err(error) if error.kind() == io::ErrorKind::NotFound => "does not exist",
        Err(error) => {
            return Err(Exit::Refused(format!("cannot read {}: {error}", path.display())));
        }
    };
    print::error(&format!("{} {fault}; run the same command without `--check`", path.display()));
    Ok(Status::Failed)
}
