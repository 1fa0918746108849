//! What the text of one cell says, apart from the table around it.

pub(super) mod alternative;
pub(super) mod declaration;
pub(super) mod entry;
pub(super) mod label;
mod row;
mod text;

pub(super) use row::{lone_cell, own_cells, text, text_at};
pub(crate) use text::literal;
pub(super) use text::{
    Keyword, Text, bit, integer, is_any_value, is_dash, is_mark, values_in_one_cell,
};
