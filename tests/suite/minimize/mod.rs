//! Tests: minimize.
