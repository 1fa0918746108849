//! What the tests and benchmarks share.

pub mod board;
pub mod examples;
pub mod measure;
pub mod random;
pub mod rng;
pub mod tool;

use std::path::{Path, PathBuf};

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests crate is inside the workspace")
}

/// A file of the cases and benchmark machines beside the checkout, for `#[ignore]`d tests and benchmarks.
pub fn shared(path: &str) -> PathBuf {
    let path = root().join("../shared").join(path);
    assert!(path.exists(), "this needs {}", path.display());
    path
}

/// Writes an interlocking into a folder with `../shared/data/station.py`, and gives its main file.
pub fn station(tracks: usize, folder: &Path, options: &[&str]) -> PathBuf {
    let mut command = std::process::Command::new("python3");
    command.arg(shared("data/station.py")).arg(tracks.to_string()).arg(folder).args(options);
    assert!(command.output().expect("this needs python3").status.success(), "{command:?}");
    folder.join("station.csv")
}

/// A number of cases: all of them if `LONG_SWEEPS` is set, as in `.ci/run`, and otherwise a fifth.
pub fn scaled(count: u64) -> u64 {
    if std::env::var_os("LONG_SWEEPS").is_some() { count } else { count.div_ceil(5) }
}
