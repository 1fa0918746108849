//! Differences between machines, and test suites that would find them.

pub(crate) mod diff;
mod explore;
pub(crate) mod suite;

pub(crate) use explore::reached_states;
