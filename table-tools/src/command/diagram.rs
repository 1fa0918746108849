//! The diagram and the review page of a table or a system, sound or not.

use super::{Export, Failure, Table};
use crate::emit::diagram::{Graph, Picture};
use crate::emit::html::Review;
use crate::minimize;
use crate::model::Error;
use crate::system::System;

impl Table {
    pub(super) fn diagram(&self, picture: Picture) -> Result<Export, Failure> {
        let built = self.design.system.as_ref().map(minimize::as_set).transpose()?;
        let report = self.report(Vec::new());
        match self.graph(built.as_ref())? {
            Some(graph) => Ok(Export { bytes: graph.draw(picture)?.into(), report }),
            None => Err(Failure::Faulty(report)),
        }
    }

    pub(super) fn page(&self) -> Result<Export, Failure> {
        let (report, built) = self.checked()?;
        let review = Review {
            sources: &self.sources,
            summary: report.summary(),
            findings: &report.findings,
            graph: self.graph(built.as_ref())?,
            system: built.as_ref(),
            draft: self.design.draft.as_deref(),
            proofs: Vec::new(),
        };
        Ok(Export { bytes: review.page().into(), report })
    }

    /// `None` where the faults leave nothing to draw.
    fn graph(&self, built: Option<&System>) -> Result<Option<Graph>, Error> {
        let table =
            built.and_then(System::single).map(|table| &**table).or(self.design.draft.as_deref());
        match table {
            Some(table) => Graph::draft(table, &self.design.findings, &self.sources).map(Some),
            None => Ok(built.map(Graph::wiring)),
        }
    }
}
