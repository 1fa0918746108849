//! The `derive` command.
