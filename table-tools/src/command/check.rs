//! Every finding on a table.
