//! Differences and test suites.
