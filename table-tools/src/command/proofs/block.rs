//! Proves the Requirements block of one file.

use crate::load::Design;
use crate::minimize;
use crate::model::Error;
use crate::read::Requirement;
use crate::system::System;
use crate::verify::{Proofs, Prover, Scope};

/// The name and value of each parameter.
pub(crate) type Values = Vec<(String, String)>;

/// The proofs of one file, at one set of parameter values.
#[derive(Debug)]
pub(crate) struct ProofSet {
    pub(crate) proofs: Proofs,
    pub(crate) parameters: Values,
    #[cfg(feature = "cli")]
    pub(crate) system: Option<System>,
    #[cfg(feature = "cli")]
    pub(crate) name: String,
}

impl ProofSet {
    /// `built` is the design's system as it is generated. `varied` are the values that it was read
    /// again with, if it was.
    pub(crate) fn prove(
        design: &Design,
        built: Option<&System>,
        rows: &[Requirement],
        varied: &[(String, String)],
        prover: &Prover<'_>,
    ) -> Self {
        let scope = match (built, &design.system, &design.draft) {
            _ if rows.is_empty() && !built.is_some_and(System::has_assignments) => None,
            (Some(built), Some(written), _) => {
                Some(Scope::new(built, written, &design.parameters, &design.terms))
            }
            (.., draft) => draft
                .as_ref()
                .map(|draft| Scope::of_draft(draft, &design.parameters, &design.terms)),
        };
        // A system may have hundreds of parameters that its Instances block fixes.
        let parameters = design.parameters.iter().filter(|each| {
            let is_own = !each.name.contains('.');
            is_own || each.values.len() > 1 || varied.iter().any(|(name, _)| *name == each.name)
        });
        Self {
            proofs: scope
                .map_or_else(|| Proofs::unchecked(rows), |scope| prover.prove(&scope, rows)),
            parameters: parameters
                .map(|each| (each.name.clone(), each.value().to_string()))
                .collect(),
            #[cfg(feature = "cli")]
            system: built.cloned(),
            #[cfg(feature = "cli")]
            name: design.name.clone(),
        }
    }

    /// The blocks of the files that a design includes. Each is about its table by itself.
    pub(crate) fn prove_included(design: &Design, prover: &Prover<'_>) -> Result<Vec<Self>, Error> {
        // Whether an instance's variables stay in their ranges depends on what it is connected to.
        let prover = &Prover { proves_ranges: false, ..*prover };
        let designs =
            super::included(design).into_iter().filter(|inner| !inner.requirements.is_empty());
        let prove = |inner: &Design| {
            let built = inner.system.as_ref().map(minimize::as_set).transpose()?;
            Ok(Self::prove(inner, built.as_ref(), &inner.requirements, &[], prover))
        };
        designs.map(prove).collect()
    }
}
