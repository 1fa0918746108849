//! Opening a table.

use std::path::Path;

use crate::load::Design;
use crate::model::Error;
use crate::read::Sources;

/// Settings and parameter values that override a file's own.
#[derive(Debug, Clone, Default)]
pub struct Options {
    settings: Vec<(String, String)>,
    parameters: Vec<(String, String)>,
}

impl Options {
    /// No overrides.
    pub fn new() -> Self {
        Self::default()
    }

    /// As `--set KEY=VALUE`. Opening a table reports a wrong key or value.
    #[must_use]
    pub fn set(mut self, key: &str, value: &str) -> Self {
        self.settings.push((key.to_owned(), value.to_owned()));
        self
    }

    /// As `--param NAME=VALUE`. Opening a table reports a wrong name or value.
    #[must_use]
    pub fn param(mut self, name: &str, value: &str) -> Self {
        self.parameters.push((name.to_owned(), value.to_owned()));
        self
    }
}

/// A file that was read: a state table or a system of them, with or without faults.
#[derive(Debug, Clone)]
pub struct Table {
    pub(crate) sources: Sources,
    pub(crate) design: Design,
}

impl Table {
    /// Reads a file, and the files that it includes.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or passes a limit, or an option is wrong. Faults in the table
    /// are no error here: they are the findings of [`Table::check`].
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::open_in(Path::new(""), path.as_ref(), options)
    }

    /// Reads `folder/path`, and calls it `path` in messages.
    pub(crate) fn open_in(folder: &Path, path: &Path, options: &Options) -> Result<Self, Error> {
        let _ = (folder, path, options);
        Err(Error::new("not built yet"))
    }

    /// Reads a file that is in memory. It can include its own sheets, but no other file.
    ///
    /// # Errors
    ///
    /// As [`Table::open`].
    pub fn from_bytes(
        file_name: &str,
        bytes: impl Into<Vec<u8>>,
        options: &Options,
    ) -> Result<Self, Error> {
        let _ = (file_name, bytes.into(), options);
        Err(Error::new("not built yet"))
    }

    /// The same files, read again with these parameter values.
    pub(crate) fn with_parameters(&self, values: &[(String, String)]) -> Result<Self, Error> {
        let _ = values;
        Err(Error::new("not built yet"))
    }
}
