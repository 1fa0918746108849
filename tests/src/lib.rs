//! What the tests and benchmarks share.

pub mod measure;
pub mod random;
pub mod rng;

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
