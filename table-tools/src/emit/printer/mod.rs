//! What Structured Text, Lustre and UPPAAL share: identifiers, types, expressions, and each table's
//! registers with what its rules give them. C shares the spelling of names, and the comments.

mod comment;
mod expression;
mod moment;
mod names;
mod range;
mod types;
mod unit;

pub(crate) use comment::{about_rule, about_state, comment, origin, parted};
pub(crate) use expression::{Cases, Dialect, Level, Printer, Spelling, Text};
pub(crate) use moment::{Fields, heading, sentence};
pub(crate) use names::{Namespace, is_listed, spelt};
pub(crate) use range::{beyond, magnitude, too_large};
pub(crate) use types::{Enumeration, Operand, Type};
pub(crate) use unit::{Model, Slot, Unit, about, probe};

/// Lines of code, each ended.
pub(crate) fn lines(indent: usize, lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = String::new();
    for block in lines {
        text.extend(block.as_ref().lines().map(|line| format!("{:indent$}{line}\n", "")));
    }
    text
}
