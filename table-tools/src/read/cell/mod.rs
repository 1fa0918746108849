//! What the text of one cell says, apart from the table around it.

pub(super) mod alternative;
pub(super) mod entry;
pub(super) mod guard;
pub(super) mod label;
mod text;

pub(crate) use text::literal;
pub(super) use text::{Keyword, Text, bit, integer, is_any_value, is_dash, is_mark};
