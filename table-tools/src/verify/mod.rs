//! Proves requirements.
//!
//! A sentence becomes CTL (`sentence`). What one finite run can decide (`safety`) gets an `observer`
//! and goes to the SAT prover (`sat`). The rest, and what that leaves open, is projected onto what can
//! affect it (`cone`), and is checked (`check`) on that share of the system as decision diagrams
//! (`model`, `bdd`). Assumptions are checked first (`assumption_check`), as every proof rests on them.

mod assumption_check;
mod bdd;
mod cause;
mod check;
mod cone;
mod decide;
mod formula;
mod goal;
mod meter;
mod model;
pub(crate) mod observer;
mod outcome;
mod premises;
mod prover;
mod safety;
mod sat;
mod sentence;
pub(crate) mod workers;

pub(crate) use crate::system::Probe;
pub(crate) use cone::Cone;
pub(crate) use formula::{Formula, Proposition, Runs};
pub(crate) use meter::Stop;
pub(crate) use outcome::{
    AssumptionFault, Ending, Evidence, Ground, Outcome, Proofs, RangeProof, Reaction, Vacuity,
    Verdict,
};
pub(crate) use prover::Prover;
pub(crate) use sentence::{
    Assumed, Assumption, Claim, Form, Scope, Sentence, is_assumption, parse,
};
#[cfg(feature = "cli")]
pub(crate) use {
    meter::Meter,
    outcome::{Certificate, Induction},
    prover::Engines,
    sat::{Answer, Bit, Encoder, Likely, Methods, Netlist, Node, Search, Target, Tense, Way},
};
