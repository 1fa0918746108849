//! A crate outside the workspace, built by Cargo as a user's would be.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// A crate in a scratch folder. It shares the workspace's target folder, where the macro's
/// dependencies are built already.
#[derive(Debug)]
pub struct Application {
    folder: PathBuf,
    name: String,
    target: PathBuf,
    offline: bool,
}

/// What one call of Cargo printed.
#[derive(Debug)]
pub struct Outcome {
    /// Whether its exit status was 0.
    pub success: bool,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

impl Outcome {
    /// Insists on success, and gives the standard output.
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert!(self.success, "\n{}\n{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Insists on success without a warning, other than on the library's own source.
    #[track_caller]
    pub fn is_silent(self) -> String {
        let mut messages = self.stderr.split_terminator("\n\n");
        assert!(messages.all(|message| message.contains("table-tools/src")), "\n{}", self.stderr);
        self.succeeds()
    }
}

impl Application {
    /// An empty crate in `scratch/name` that depends on the macro; `scratch` is
    /// `CARGO_TARGET_TMPDIR`.
    pub fn new(scratch: &str, name: &str) -> Self {
        let folder = Path::new(scratch).join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder).unwrap();
        }
        let target = Path::new(scratch).parent().unwrap().to_owned();
        let application = Self { folder, name: name.to_owned(), target, offline: true };
        // The workspace's versions are at hand without a network.
        application.write("Cargo.lock", fs::read(Path::new(ROOT).join("Cargo.lock")).unwrap());
        application.manifest("2024", &Self::macro_dependency(true));
        application
    }

    /// The line of a manifest that brings in the macro.
    pub fn macro_dependency(default_features: bool) -> String {
        let path = Path::new(ROOT).join("table-macro");
        format!("table-macro = {{ path = {path:?}, default-features = {default_features} }}")
    }

    /// Lets Cargo download what the workspace does not have.
    #[must_use]
    pub fn online(self) -> Self {
        Self { offline: false, ..self }
    }

    /// Gives the crate a target folder to itself.
    #[must_use]
    pub fn apart(self) -> Self {
        Self { target: self.path("target"), ..self }
    }

    /// Replaces the manifest. `rest` follows the line `[dependencies]`.
    pub fn manifest(&self, edition: &str, rest: &str) {
        let package = format!("name = {:?}\nedition = {edition:?}", self.name);
        self.write(
            "Cargo.toml",
            format!("[workspace]\n[package]\n{package}\n[dependencies]\n{rest}\n"),
        );
    }

    /// A file of the crate.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Writes a file of the crate.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Runs Cargo in the crate, with its progress lines off.
    pub fn cargo(&self, arguments: &str) -> Outcome {
        let mut command = Command::new(env!("CARGO"));
        command.current_dir(&self.folder).env("CARGO_TARGET_DIR", &self.target);
        command.envs([("CARGO_TERM_QUIET", "true"), ("CARGO_TERM_COLOR", "never")]);
        command.envs(self.offline.then_some(("CARGO_NET_OFFLINE", "true")));
        let output = command.args(arguments.split(' ')).output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        Outcome {
            success: output.status.success(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}
