//! Proves requirements.
//!
//! A sentence becomes CTL (`sentence`), is projected onto what can affect it (`cone`), and is checked
//! (`check`) on that share of the system as decision diagrams (`model`, `bdd`). Assumptions are
//! checked first (`assumption_check`), as every proof rests on them.

mod assumption_check;
mod bdd;
mod check;
mod cone;
mod decide;
mod formula;
mod model;
mod outcome;
mod premises;
mod prover;
mod sentence;
pub(crate) mod workers;

pub(crate) use crate::system::Probe;
pub(crate) use bdd::Stop;
pub(crate) use cone::Cone;
pub(crate) use formula::{Formula, Proposition, Runs};
#[cfg(feature = "cli")]
pub(crate) use outcome::Induction;
pub(crate) use outcome::{
    AssumptionFault, Ending, Evidence, Ground, Outcome, Proofs, RangeProof, Reaction, Vacuity,
    Verdict,
};
pub(crate) use prover::Prover;
pub(crate) use sentence::{
    Assumed, Assumption, Claim, Form, Scope, Sentence, is_assumption, parse,
};
