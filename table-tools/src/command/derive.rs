//! The method's stages, shown one by one.

use std::fmt;

use super::{Failure, Report, Table};
use crate::emit::table::{Page, SheetFormat, stages};
use crate::model::Error;

/// The stages of the method for a table, or for each table of a system: its words, the matrix of
/// words, the primitive table, the merges and the finished table.
///
/// `Display` writes them for a terminal.
#[derive(Debug, Clone)]
pub struct Stages {
    pages: Vec<Page>,
    report: Report,
}

impl Table {
    /// The method's stages. Those of a faulty table are shown as far as they can be.
    ///
    /// # Errors
    ///
    /// If the faults leave no state to show.
    pub fn derive(&self) -> Result<Stages, Failure> {
        let (pages, report) = (stages::pages(&self.design)?, self.report(Vec::new()));
        if pages.is_empty() { Err(Failure::Faulty(report)) } else { Ok(Stages { pages, report }) }
    }
}

impl Stages {
    /// The findings of reading and analysis.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The bytes of a file with this extension: `xlsx`, with a sheet for each stage, `md`, `csv`
    /// or `txt`.
    ///
    /// # Errors
    ///
    /// For any other extension, and if a stage is larger than a sheet can be.
    pub fn to_file(&self, extension: &str) -> Result<Vec<u8>, Error> {
        match SheetFormat::of_extension(extension) {
            Some(sheet_format) => sheet_format.write(&self.pages),
            None if extension == "txt" => Ok(self.to_string().into_bytes()),
            None => Err(Error::new("the stages are written as .xlsx, .md, .csv or .txt")),
        }
    }
}

impl fmt::Display for Stages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.pages.iter().map(Page::text).collect::<Vec<_>>().join("\n"))
    }
}
