//! The cells of one row of a Signals block.

use super::{Text, bit};
use crate::model::{ACTION, EVENT};
use crate::read::vocabulary::{self, Heading};

/// Whether a signal is read, written, or kept by the machine.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Direction {
    In,
    Out,
    Var,
}

pub(in crate::read) fn direction(cell: Text) -> Option<Direction> {
    let says = |heading, letter: &str| {
        vocabulary::word(cell.text).has(heading) || cell.text.eq_ignore_ascii_case(letter)
    };
    if says(Heading::Inputs, "i") {
        Some(Direction::In)
    } else if says(Heading::Local, "v") {
        Some(Direction::Var)
    } else {
        says(Heading::Outputs, "o").then_some(Direction::Out)
    }
}

/// Events and actions have their usual names, however they are spelt here.
pub(in crate::read) fn signal_name(
    cell: Text,
    direction: Direction,
    values: Option<Text>,
) -> String {
    let (usual, heading) = match direction {
        Direction::In => (EVENT, Heading::Event),
        Direction::Out => (ACTION, Heading::Action),
        Direction::Var => return cell.name().into_owned(),
    };
    let is_range = |text: &str| {
        text.contains(['…', '<', '>'])
            || text.contains("..")
            || (!text.contains(char::is_alphabetic) && !text.contains([',', ';']))
    };
    let lists_names = |values: Text| {
        !is_bit_type(values) && integer_type(values.text).is_none() && !is_range(values.text)
    };
    let has_names = values.is_some_and(lists_names) && vocabulary::word(cell.text).has(heading);
    let is_usual = !cell.is_quoted() && (has_names || cell.text.eq_ignore_ascii_case(usual));
    if is_usual { usual.to_owned() } else { cell.name().into_owned() }
}

/// `bit`, `0, 1` or `true, false`; but `on, off` are names.
pub(in crate::read) fn is_bit_type(values: Text) -> bool {
    let is_one_of = |text: Text, words: &[&str]| words.contains(&text.text.to_lowercase().as_str());
    let is_sure = |text| is_one_of(text, &["0", "1", "true", "false"]);
    match values.entries().collect::<Vec<_>>()[..] {
        [only] => is_one_of(only, &["bit", "bool", "boolean", "0/1"]),
        [a, b] => is_sure(a) && is_sure(b) && bit(a.text) != bit(b.text),
        _ => false,
    }
}

/// `u8`, `i16` and the like.
pub(in crate::read) fn integer_type(text: &str) -> Option<(i64, i64)> {
    let (sign, bits) = text.split_at_checked(1)?;
    let bits: u32 = bits.parse().ok().filter(|bits| [8, 16, 32].contains(bits))?;
    match sign {
        "u" => Some((0, (1 << bits) - 1)),
        "i" => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
        _ => None,
    }
}
