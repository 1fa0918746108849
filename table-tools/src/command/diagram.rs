//! The diagram and the review page of a table or a system, sound or not.

use super::proofs::findings::ProofFindings;
use super::verify::Verified;
use super::{Export, Failure, Table, VerifyOptions};
use crate::emit::diagram::{Graph, Picture};
use crate::emit::html::{Proof, Review};
use crate::load::Design;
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
        let (report, built) = self.checked(&|_, _| {})?;
        let verification = self.verify(&VerifyOptions::new(), |_, _| {})?;
        let assumptions = verification.assumptions.iter().map(|row| Proof {
            id: row.id.clone(),
            row,
            verdict: "assumed",
            details: String::new(),
            run: None,
        });
        let results =
            verification.results.iter().map(|it| self.proof(it, verification.combinations));
        let review = Review {
            name: &self.design.name,
            sources: &self.sources,
            summary: report.summary(),
            findings: &report.findings,
            graph: self.graph(built.as_ref())?,
            system: built.as_ref(),
            draft: self.design.draft.as_deref(),
            proofs: assumptions.chain(results).collect(),
        };
        Ok(Export { bytes: review.page().into(), report })
    }

    fn proof<'a>(&self, result: &'a Verified, combinations: usize) -> Proof<'a> {
        let outcome = &result.outcome;
        let mut details = result.notes(&self.sources, combinations);
        let wording = ProofFindings { sources: &self.sources, parameters: &result.parameters };
        if let Some(finding) = wording.verdict(outcome) {
            details.extend(finding.details.into_iter().chain([format!("help: {}", finding.help)]));
        }
        Proof {
            id: result.id(),
            row: &outcome.requirement,
            verdict: outcome.verdict.name(),
            details: details.join("\n"),
            run: outcome.run.as_ref().map(|run| (&run.system, &run.trace)),
        }
    }

    /// `None` where the faults leave nothing to draw.
    fn graph(&self, built: Option<&System>) -> Result<Option<Graph>, Error> {
        let Design { name, findings, draft, wiring, .. } = &self.design;
        match (built.and_then(System::single).map(|table| &**table).or(draft.as_deref()), built) {
            (Some(table), _) => Graph::draft(table, findings, &self.sources).map(Some),
            (None, Some(system)) => Ok(Some(Graph::wiring(system))),
            (None, None) => {
                Ok(wiring.as_ref().map(|it| Graph::draft_wiring(name, it, findings, &self.sources)))
            }
        }
    }
}
