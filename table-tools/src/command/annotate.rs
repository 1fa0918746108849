//! A copy of a table's file with the findings marked in it.

use super::{Report, Table};
use crate::emit;
use crate::model::Error;

impl Table {
    /// The file as an xlsx workbook in which each cell with an error or a warning is coloured and
    /// commented. A new sheet lists the report's findings with links, and another the gaps as rows
    /// to fill in. An xlsx file keeps its own formatting.
    ///
    /// `report` is what [`Table::check`] gave for this table.
    ///
    /// # Errors
    ///
    /// If the table is larger than a workbook can be.
    pub fn annotate(&self, report: &Report) -> Result<Vec<u8>, Error> {
        emit::table::annotate::write(&report.sources, &self.design, &report.findings)
    }
}
