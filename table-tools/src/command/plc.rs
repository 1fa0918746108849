//! The exports for a PLC.

use super::{Export, Failure, Table};
use crate::emit::plc::Project;

impl Table {
    /// The requirements must hold, as for Rust, but the names need not suit Rust.
    pub(super) fn for_plc(&self, write: fn(&Project) -> String) -> Result<Export, Failure> {
        let system = self.built()?.system;
        let report = self.report(self.requirement_findings(Some(&system))?);
        if report.has_errors() {
            return Err(Failure::Faulty(report));
        }
        match Project::new(&system, &self.sources) {
            Ok(project) => Ok(Export { bytes: write(&project).into(), report }),
            Err(errors) => Err(Failure::Faulty(self.report(errors))),
        }
    }
}
