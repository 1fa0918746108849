//! The `starter` command.
