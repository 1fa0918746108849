//! The `diagram` command.
