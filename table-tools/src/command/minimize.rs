//! The `minimize` command.
