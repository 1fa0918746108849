//! Tests: requirements.
