//! The `annotate` command.
