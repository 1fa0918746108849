//! Opening a table.

use std::path::Path;
use std::sync::Arc;

use crate::load::{Design, Loader};
use crate::model::Error;
use crate::read::{Settings, SourceFile, Sources};

/// Settings and parameter values that override a file's own.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(super) settings: Vec<(String, String)>,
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

    #[cfg(feature = "cli")]
    pub(super) fn without_settings(&self) -> Self {
        Self { settings: Vec::new(), ..self.clone() }
    }
}

/// A file that was read: a state table or a system of them, with or without faults.
#[derive(Debug, Clone)]
pub struct Table {
    pub(crate) sources: Sources,
    pub(crate) design: Design,
    pub(super) options: Options,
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
        let name = path.to_string_lossy().into_owned();
        Self::load(Sources::default(), options, |loader| {
            loader.file(name, &folder.join(path), None)
        })
    }

    /// As [`Self::open`], but a file without a table is no error. `bytes` stand in for the file's own.
    #[cfg(feature = "cli")]
    pub(super) fn open_any(
        path: &Path,
        bytes: Option<Vec<u8>>,
        options: &Options,
    ) -> Result<Self, Error> {
        let name = path.to_string_lossy().into_owned();
        Self::load(Sources::default(), options, |loader| {
            loader.accepts_no_table = true;
            match bytes {
                Some(bytes) => loader.bytes(name, Some(path.to_owned()), bytes, None),
                None => loader.file(name, path, None),
            }
        })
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
        Self::load(Sources::default(), options, |loader| {
            loader.bytes(file_name.to_owned(), None, bytes.into(), None)
        })
    }

    /// The parameter values that override the file's.
    pub(crate) fn given_parameters(&self) -> &[(String, String)] {
        &self.options.parameters
    }

    /// The same files, read again with these parameter values.
    pub(crate) fn with_parameters(&self, values: &[(String, String)]) -> Result<Self, Error> {
        let mut options = self.options.clone();
        options.parameters.extend_from_slice(values);
        Self::load(self.sources.clone(), &options, |_| Ok(Arc::clone(&self.sources.files()[0])))
    }

    fn load(
        sources: Sources,
        options: &Options,
        first: impl FnOnce(&mut Loader) -> Result<Arc<SourceFile>, Error>,
    ) -> Result<Self, Error> {
        let mut loader = Loader::new(sources, Settings::given(&options.settings)?);
        let file = first(&mut loader)?;
        let design = loader.root(file, &options.parameters)?;
        Ok(Self { sources: loader.sources, design, options: options.clone() })
    }
}
