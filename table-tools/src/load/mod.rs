//! From a file to a checked system: reads it and the tables that it includes, and joins them.

use std::sync::Arc;

use crate::analyze::Derivation;
use crate::model::{Finding, StateTable};
use crate::read::{Parameter, Requirement};
use crate::system::System;

/// All that one file describes.
#[derive(Debug, Clone)]
pub(crate) struct Design {
    /// From reading, analysis and wiring, those of included tables too.
    pub(crate) findings: Vec<Finding>,
    /// `None` exactly when `findings` has an error. No `minimize` setting has been applied.
    pub(crate) system: Option<System>,
    /// A table by itself after merging, faults included; `None` for a system or with no states.
    pub(crate) draft: Option<Arc<StateTable>>,
    /// `None` where the draft is its own primitive table: no scenarios, and nothing merged.
    pub(crate) derivation: Option<Derivation>,
    pub(crate) requirements: Vec<Requirement>,
    /// Its own, then those of its instances.
    pub(crate) parameters: Vec<Parameter>,
    /// The tables and systems that it has instances of, once for each set of parameter values.
    /// Their requirements are about each by itself.
    pub(crate) included: Vec<Arc<Design>>,
}
