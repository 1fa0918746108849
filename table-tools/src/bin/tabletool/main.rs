//! The command line: arguments and printing. The library does the work.

mod args;
mod check;
mod derive;
mod diff;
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

use clap::{Parser, Subcommand};

use outcome::Outcome;

/// Check, minimize, prove, draw and compile state tables kept in spreadsheets
#[derive(Parser)]
#[command(name = "tabletool", bin_name = "tabletool", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a starter workbook
    New(new::Args),
    /// Find a table's gaps, conflicts and broken requirements
    Check(check::Args),
    /// Show each stage from scenarios to the finished table
    Derive(derive::Args),
    /// Find the fewest states that behave as the table asks
    Minimize(minimize::Args),
    /// Step through a trace, or through inputs that you type
    Run(run::Args),
    /// Prove each requirement, or show how it fails
    Verify(verify::Args),
    /// Tell whether two tables behave alike
    Diff(diff::Args),
    /// Write a test suite as a trace table
    Tests(suite::Args),
}

impl Command {
    fn run(&self) -> Outcome {
        match self {
            Self::New(args) => new::run(args),
            Self::Check(args) => check::run(args),
            Self::Derive(args) => derive::run(args),
            Self::Minimize(args) => minimize::run(args),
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
