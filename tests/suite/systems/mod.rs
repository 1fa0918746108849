//! Tests: systems.
