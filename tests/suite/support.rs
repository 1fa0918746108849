//! Runs `tabletool` as a user does, in a folder of the test's own.

use std::path::{Path, PathBuf};

use table_tests::root;

/// The binary under test.
pub(crate) const TABLETOOL: &str = env!("CARGO_BIN_EXE_tabletool-under-test");

/// What one call printed, and its exit status.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Outcome {
    /// Insists on an exit status.
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Each finding of a JSON report as its code and cells: `conflict D4 D7`.
    #[track_caller]
    pub(crate) fn findings(&self) -> Vec<String> {
        let line = |finding: &serde_json::Value| {
            let cells = finding["places"]
                .as_array()
                .unwrap()
                .iter()
                .filter_map(|place| place["cell"].as_str());
            finding["code"].as_str().into_iter().chain(cells).collect::<Vec<_>>().join(" ")
        };
        self.json()["findings"].as_array().unwrap().iter().map(line).collect()
    }
}

fn call(folder: &Path, args: &[&str]) -> Outcome {
    let output =
        std::process::Command::new(TABLETOOL).current_dir(folder).args(args).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).expect("tabletool prints UTF-8");
    let status = output.status.code().expect("tabletool was not killed");
    Outcome { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// Calls `tabletool` at the root of the checkout.
pub(crate) fn tabletool(args: &[&str]) -> Outcome {
    call(root(), args)
}

/// A file of an npm package, in the folder that the environment variable `NODE_MODULES` names.
pub(crate) fn from_npm(file: &str) -> PathBuf {
    let folder = std::env::var_os("NODE_MODULES").expect("set NODE_MODULES as .ci/run does");
    let path = Path::new(&folder).join(file);
    assert!(path.exists(), "this needs {}", path.display());
    path
}

/// A folder that is removed after the test.
pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn tabletool(&self, args: &[&str]) -> Outcome {
        call(self.0.path(), args)
    }
}
