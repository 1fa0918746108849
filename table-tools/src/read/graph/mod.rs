//! Machines from other tools: KISS2 files, and DOT graphs with `input/output` on their edges.

pub(super) mod dot;
pub(super) mod kiss2;
