//! Tests: workbooks.
