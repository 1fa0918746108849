//! The exports for a PLC.

use super::{Export, Failure, Table};
use crate::emit::plc::Project;

impl Table {
    /// The requirements must hold, as for Rust, but the names need not suit Rust.
    pub(super) fn for_plc(&self, write: fn(&Project) -> String) -> Result<Export, Failure> {
        let system = self.built()?.system;
        let project = Project::new(&system, &self.sources)
            .map_err(|errors| Failure::Faulty(self.report(errors)))?;
        match self.report(self.requirement_findings(Some(&system), &|_, _| {})?) {
            report if report.has_errors() => Err(Failure::Faulty(report)),
            report => Ok(Export { bytes: write(&project).into(), report }),
        }
    }
}
