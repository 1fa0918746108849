//! The `suite` command.
