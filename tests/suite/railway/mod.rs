//! Tests: railway.
