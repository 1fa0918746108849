//! A copy of a table's file with the findings marked in it.

use super::{Report, Table};
use crate::emit;
use crate::model::Error;

impl Table {
    /// The file as an xlsx workbook in which each cell with an error or a warning is coloured and
    /// commented. A new sheet lists the report's findings with links, and another the gaps as rows
    /// to fill in. An xlsx file keeps all that it has. The list of findings ends with what the
    /// copy of another workbook has lost.
    ///
    /// `report` is what [`Table::check`] gave for this table.
    ///
    /// # Errors
    ///
    /// If the table is larger than a workbook can be.
    pub fn annotate(&self, report: &Report) -> Result<Vec<u8>, Error> {
        self.annotate_and_tell_losses(report).map(|(workbook, _)| workbook)
    }

    /// This is for `tabletool` of the same version, and is no public interface.
    #[doc(hidden)]
    pub fn annotate_and_tell_losses(
        &self,
        report: &Report,
    ) -> Result<(Vec<u8>, Vec<&'static str>), Error> {
        emit::table::annotate::write(&report.sources, &self.design, &report.findings)
    }
}
