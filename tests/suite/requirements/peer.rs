//! What the tests and the benchmark beside NuSMV share.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The NuSMV that the environment variable `NUSMV` names, with its own folder on the library path.
pub(crate) fn nusmv() -> Command {
    let path = PathBuf::from(std::env::var_os("NUSMV").expect("set NUSMV to the path of NuSMV"));
    let mut command = Command::new(&path);
    command.env("LD_LIBRARY_PATH", path.parent().expect("NUSMV names a file"));
    command
}

/// What `verify --format json` prints. A crash or a refusal fails the caller.
pub(crate) fn report(tabletool: &str, table: &Path, options: &[String]) -> serde_json::Value {
    let mut command = Command::new(tabletool);
    let output = command.args(["verify", "--format", "json"]).args(options).arg(table).output();
    let Output { status, stdout, stderr } = output.unwrap();
    let said = String::from_utf8_lossy(&stderr);
    assert!(matches!(status.code(), Some(0 | 1)), "verify {}: {status}\n{said}", table.display());
    serde_json::from_slice(&stdout).expect("verify prints JSON")
}

/// Each file under `tables/` that has requirements.
pub(crate) fn tables_with_requirements(tabletool: &str) -> Vec<PathBuf> {
    let (mut pending, mut tables) = (vec![table_tests::root().join("tables")], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if report(tabletool, &path, &["--time-limit=0".to_owned()])["requirements"][0]
            .is_object()
        {
            tables.push(path);
        }
    }
    assert!(!tables.is_empty(), "no table has requirements");
    tables.sort();
    tables
}

/// The options that hold each parameter at the value that an exported model has.
pub(crate) fn first_values(model: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(model).unwrap();
    let values = text.lines().filter_map(|line| line.strip_prefix("-- Parameter "));
    values.map(|pair| format!("--param={pair}")).collect()
}
