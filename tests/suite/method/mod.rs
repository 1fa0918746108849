//! Tests: method.
