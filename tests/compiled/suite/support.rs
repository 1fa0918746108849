//! Tables and scratch crates for the tests.

use std::path::{Path, PathBuf};

use table_tests::random::{Design, Features};
use table_tests_compiled::Application;
use table_tools::{ExportFormat, Options, Table};

pub(crate) fn application(name: &str) -> Application {
    Application::new(env!("CARGO_TARGET_TMPDIR"), name)
}

/// A file in this crate's `tables`.
pub(crate) fn table(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tables").join(name)
}

/// The files of a folder that have one of these extensions, sorted.
pub(crate) fn files(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let all = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let wanted = |path: &PathBuf| {
        path.extension().is_some_and(|found| extensions.iter().any(|wanted| found == *wanted))
    };
    let mut files: Vec<PathBuf> = all.filter(wanted).collect();
    files.sort();
    assert!(!files.is_empty(), "no {extensions:?} in {}", folder.display());
    files
}

/// For each seed, a table that lookups can serve, one with everything, and a system.
pub(crate) fn random_tables(
    folder: &str,
    seeds: std::ops::Range<u64>,
    features: Features,
) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
    std::fs::create_dir_all(&folder).unwrap();
    let designs = |seed| {
        [
            Design::table(2 * seed, Features { timers: false, ..features }),
            Design::table(2 * seed + 1, features),
            Design::system(seed, features),
        ]
    };
    seeds.flat_map(designs).map(|design| design.save(&folder)).collect()
}

/// What `export` makes of a table.
#[track_caller]
pub(crate) fn exported(table: &Table, format: ExportFormat) -> String {
    let export = table.export(format).unwrap_or_else(|failure| panic!("{failure}"));
    String::from_utf8(export.bytes().to_vec()).unwrap()
}

#[track_caller]
pub(crate) fn rust(path: &Path) -> String {
    exported(&Table::open(path, &Options::new()).unwrap(), ExportFormat::Rust)
}

#[track_caller]
pub(crate) fn from_text(name: &str, text: &str) -> Table {
    Table::from_bytes(name, text, &Options::new()).unwrap()
}
