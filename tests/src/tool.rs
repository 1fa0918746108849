//! Calls of outside tools.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The file or folder that an environment variable names. It must be there.
#[track_caller]
pub fn named(variable: &str) -> PathBuf {
    let path = std::env::var_os(variable);
    let path = path.unwrap_or_else(|| panic!("set {variable}, as docs/targets.md says"));
    std::fs::canonicalize(&path).unwrap_or_else(|error| panic!("{variable}={path:?}: {error}"))
}

/// Runs a command line, whose words have no spaces, in a folder. It must succeed. Returns all that
/// it printed.
#[track_caller]
pub fn call(folder: &Path, line: &str) -> String {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().expect("a command line names its program"));
    printed(command.args(words).current_dir(folder))
}

/// Runs a command, which must succeed, and returns all that it printed.
#[track_caller]
pub fn printed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("this needs {command:?}: {error}"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?}: {}\n{text:.6000}", output.status);
    text
}
