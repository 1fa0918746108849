//! Tests of generated code, as the compiler and its callers meet it.

mod api;
mod builds;
mod examples;
mod extremes;
mod fingerprint;
mod lints;
mod manual;
mod random;
mod released;
mod snapshots;
mod support;
mod switch;
