//! The command line: findings, exit statuses, output files, `run` and habits.

mod equations;
mod findings;
pub(crate) mod formula;
mod habits;
mod output;
mod prompt;
mod run;
pub(crate) mod tables;

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{Folder, Outcome, TABLETOOL};

/// `tabletool` in a folder, for a test that needs its own environment or pipes.
pub(crate) fn command(folder: &Folder, args: &[&str]) -> Command {
    let mut command = Command::new(TABLETOOL);
    command.current_dir(folder.path("")).args(args);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs a command with this text on its standard input.
pub(crate) fn fed(command: &mut Command, input: &str) -> Outcome {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// The rows of a CSV text, its header first.
pub(crate) fn rows(csv: &str) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(csv.as_bytes());
    reader.into_records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}
