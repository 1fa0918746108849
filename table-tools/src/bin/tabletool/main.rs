//! The command line: arguments and printing. The library does the work.

mod args;
mod check;
mod completions;
mod derive;
mod diff;
mod explain;
mod export;
mod minimize;
mod new;
mod outcome;
mod output;
mod print;
mod prompt;
mod run;
mod suite;
mod verify;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use outcome::CommandResult;

/// Check, minimize, prove, draw and compile state tables kept in spreadsheets
#[derive(Parser)]
#[command(name = "tabletool", bin_name = "tabletool", version)]
#[command(after_help = "Examples:
  tabletool new door.xlsx                    start a workbook
  tabletool check door.xlsx                  find what is missing or contradictory
  tabletool explain door.xlsx                see how it is read
  tabletool run door.xlsx                    try it out
  tabletool export door.xlsx -o door.html    take it to a review

Exit status: 0 fine; 1 the table has an error, or a difference was found;
2 a wrong call, an unreadable file or a limit passed.")]
struct Cli {
    #[command(subcommand)]
    command: Subcommands,
}

#[derive(Subcommand)]
enum Subcommands {
    /// Write a starter workbook
    New(new::Args),
    /// Find a table's gaps, conflicts and broken requirements
    Check(check::Args),
    /// Show how a file is read: its blocks, and the role of each column
    Explain(explain::Args),
    /// Show each stage from scenarios to the finished table
    Derive(derive::Args),
    /// Find the fewest states that behave as the table asks
    Minimize(minimize::Args),
    /// Draw the state diagram, or a system's wiring
    Dot(export::DotArgs),
    /// Write the finished table as a table, code, formulas, a diagram or a page
    Export(export::Args),
    /// Step through a trace, or through inputs that you type
    Run(run::Args),
    /// Prove each requirement, or show how it fails
    Verify(verify::Args),
    /// Tell whether two tables behave alike
    Diff(diff::Args),
    /// Write a test suite as a trace table
    Tests(suite::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

impl Subcommands {
    fn run(&self) -> CommandResult {
        match self {
            Self::New(args) => new::run(args),
            Self::Check(args) => check::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Derive(args) => derive::run(args),
            Self::Minimize(args) => minimize::run(args),
            Self::Dot(args) => export::dot(args),
            Self::Export(args) => export::run(args),
            Self::Completions(args) => completions::run(args, Cli::command()),
            Self::Run(args) => run::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Tests(args) => suite::run(args),
        }
    }
}

fn main() -> ExitCode {
    outcome::finish(Cli::parse().command.run()).into()
}
