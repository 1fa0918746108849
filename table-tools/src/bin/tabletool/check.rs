//! `tabletool check`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use table_tools::{Report, Severity, Table};

use crate::args::Overrides;
use crate::outcome::{CommandResult, Exit, Status, finish};
use crate::watch::Watch;
use crate::{output, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tabletool check door.xlsx
  tabletool check door.xlsx --annotate door-findings.xlsx
  tabletool check door.xlsx --set otherwise=stay --watch
  tabletool check tables/*.xlsx --deny warnings --format github")]
pub(crate) struct Args {
    /// The tables: workbooks, CSV, TSV, Markdown, KISS2 or DOT
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: CheckFormat,
    /// Print the notes too: what was merged, and what was passed over
    #[arg(short, long)]
    verbose: bool,
    /// Fail on warnings too
    #[arg(long, value_enum, value_name = "WHAT")]
    deny: Option<Denied>,
    /// Write a copy with the findings marked in its cells
    #[arg(long, value_name = "OUT.xlsx")]
    annotate: Option<PathBuf>,
    /// Check again whenever a file is saved
    #[arg(long)]
    watch: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum CheckFormat {
    #[default]
    Text,
    Json,
    Github,
}

#[derive(Clone, Copy, ValueEnum)]
enum Denied {
    Warnings,
}

pub(crate) fn run(args: &Args) -> CommandResult {
    if let Some(copy) = &args.annotate {
        if args.files.len() > 1 {
            return Err(Exit::Refused(
                "`--annotate` marks one file; check each by itself".to_owned(),
            ));
        } else if output::extension(copy) != "xlsx" {
            return Err(Exit::Refused(
                "`--annotate` writes a workbook; end its name in .xlsx".to_owned(),
            ));
        }
    }
    let mut watch = Watch::new(&args.files);
    loop {
        let status = check_all(args, &mut watch)?;
        if !args.watch || print::is_closed() {
            return Ok(status);
        }
        print::to_stderr("watching for changes; Ctrl-C ends");
        watch.wait();
        print::clear_screen();
    }
}

/// A file that cannot be read does not keep the others from being checked.
fn check_all(args: &Args, watch: &mut Watch) -> CommandResult {
    let mut worst = Status::Fine;
    let mut reports = Vec::new();
    for file in &args.files {
        let checked = args.overrides.open(file).and_then(|table| {
            watch.add(table.files());
            Ok((print::proving(|progress| table.check_with_progress(progress))?, table))
        });
        worst = worst.max(finish(checked.map_err(Exit::from).and_then(|(report, table)| {
            let status = show(args, &table, &report)?;
            let annotated = args.annotate.as_deref().map(|copy| annotate(&table, &report, copy));
            reports.push(report);
            annotated.transpose().map(|_| status)
        })));
    }
    // A report that lacks a file could be taken for a clean one.
    if args.format == CheckFormat::Json && worst != Status::Refused {
        print::result(Report::to_json(&reports))?;
    }
    Ok(worst)
}

fn show(args: &Args, table: &Table, report: &Report) -> CommandResult {
    let has_warnings = report.findings().iter().any(|it| it.severity() == Severity::Warning);
    let is_denied = args.deny.is_some() && has_warnings;
    let verdict = match (report.has_errors(), is_denied) {
        (true, _) => "failed",
        (false, true) => "failed on warnings",
        (false, false) => "ok",
    };
    let quiet = report.down_to(Severity::Warning);
    let shown = if args.verbose || args.format == CheckFormat::Github { report } else { &quiet };
    match args.format {
        // What fails comes first, where the eye and `head` look.
        CheckFormat::Text if report.has_errors() => {
            print::findings(shown)?;
            print::result(table.outline())?;
        }
        CheckFormat::Text => {
            print::result(table.outline() + if shown.findings().is_empty() { "" } else { "\n" })?;
            print::findings(shown)?;
        }
        CheckFormat::Github => print::result(report.to_github())?,
        CheckFormat::Json => {}
    }
    if args.format != CheckFormat::Json {
        print::result(format!("{verdict}: {}\n", shown.summary()))?;
    }
    Ok(Status::failed_if(report.has_errors() || is_denied))
}

fn annotate(table: &Table, report: &Report, copy: &Path) -> Result<(), Exit> {
    let (workbook, losses) = table.annotate_and_tell_losses(report)?;
    output::write(copy, &workbook, &[table])?;
    losses.iter().for_each(|loss| print::to_stderr(&format!("{}: {loss}", copy.display())));
    Ok(())
}
