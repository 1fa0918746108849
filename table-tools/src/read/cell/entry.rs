//! One entry of an input or output cell: a name, a number, a range or a comparison.

use super::{Text, integer};
use crate::model::{Comparison, Notation, name};
use crate::read::expression::quantity;
use crate::read::spec::{Parameter, Quantity};

/// What one entry of a list of values looks like.
#[derive(Debug, Clone, Copy)]
pub(in crate::read) enum Entry<'a> {
    Name(Text<'a>),
    /// `!red` or `not red`.
    Except(Text<'a>),
    /// A number or a range; both ends are in.
    Between(i64, i64),
    Compared(Comparison, i64),
}

/// A whole number, or a parameter that is one.
pub(in crate::read) fn number(text: &str, parameters: &[Parameter]) -> Option<i64> {
    integer(text.trim()).or_else(|| match parameter(text.trim(), parameters)? {
        Quantity::Number(number) => Some(number),
        Quantity::Time(_) => None,
    })
}

/// A number in the steps of a notation; `None` if it is finer, or has another unit.
fn count(text: &str, parameters: &[Parameter], notation: &Notation) -> Option<i64> {
    if notation.decimals == 0 && notation.unit.is_none() {
        return number(text, parameters);
    }
    let value = parameter(text.trim(), parameters).map(|value| value.to_string());
    let (number, unit) = quantity(value.as_deref().unwrap_or(text.trim()))?;
    let count = number.in_steps_of(notation.decimals)?.try_into().ok();
    count.filter(|_| unit.is_none() || unit == notation.unit.as_deref())
}

/// The notation that a declared range shows: `0.0..120.0 °C`, `0x00..0xFF`.
pub(in crate::read) fn notation_of(range: &str) -> Notation {
    let ends = range.split_once("..").or_else(|| range.split_once('…'));
    let ends: Vec<&str> =
        ends.into_iter().flat_map(|(low, high)| [low.trim(), high.trim()]).collect();
    let numbers = || ends.iter().filter_map(|end| quantity(end));
    Notation {
        decimals: numbers().map(|(number, _)| number.decimals).max().unwrap_or(0),
        unit: numbers().filter_map(|(_, unit)| unit).next_back().map(str::to_owned),
        is_hexadecimal: ends.iter().any(|end| is_hexadecimal(end)),
    }
}

pub(in crate::read) fn is_hexadecimal(text: &str) -> bool {
    (text.starts_with("0x") || text.starts_with("16#")) && integer(text).is_some()
}

/// What follows the sign in a cell such as `> limit + 3`, and the comparison.
pub(in crate::read) fn compared_with(text: &str) -> Option<(Comparison, &str)> {
    COMPARISONS
        .iter()
        .find_map(|&(sign, comparison)| Some((comparison, text.strip_prefix(sign)?.trim())))
}

pub(in crate::read) fn parameter(name: &str, parameters: &[Parameter]) -> Option<Quantity> {
    let exact = parameters.iter().find(|parameter| parameter.name == name);
    exact
        .or_else(|| parameters.iter().find(|parameter| parameter.name.eq_ignore_ascii_case(name)))
        .map(Parameter::value)
}

const COMPARISONS: [(&str, Comparison); 11] = [
    ("<=", Comparison::AtMost),
    ("≤", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("≥", Comparison::AtLeast),
    ("!=", Comparison::Unequal),
    ("<>", Comparison::Unequal),
    ("≠", Comparison::Unequal),
    ("==", Comparison::Equal),
    ("=", Comparison::Equal),
    ("<", Comparison::Below),
    (">", Comparison::Above),
];

impl<'a> Entry<'a> {
    pub(in crate::read) fn of(entry: Text<'a>, parameters: &[Parameter]) -> Self {
        Self::in_notation(entry, parameters, &Notation::default())
    }

    /// With each number as a count of the notation's smallest step.
    pub(in crate::read) fn in_notation(
        entry: Text<'a>,
        parameters: &[Parameter],
        notation: &Notation,
    ) -> Self {
        let text = entry.text;
        let number = |text: &str| count(text, parameters, notation);
        if let Some(number) = number(text) {
            return Self::Between(number, number);
        }
        for (sign, comparison) in COMPARISONS {
            match text.strip_prefix(sign).map(|rest| (rest, number(rest))) {
                Some((_, Some(bound))) => return Self::Compared(comparison, bound),
                Some((rest, None)) if comparison == Comparison::Unequal && !rest.is_empty() => {
                    return Self::Except(entry.part(rest));
                }
                _ => {}
            }
        }
        let by_dash = || {
            text.split_once(name::is_dash).filter(|(low, _)| count(low, &[], notation).is_some())
        };
        let ends = text.split_once("..").or_else(|| text.split_once('…')).or_else(by_dash);
        if let Some((Some(low), Some(high))) = ends.map(|(low, high)| (number(low), number(high))) {
            return Self::Between(low, high);
        }
        match text.strip_prefix(['!', '¬']).filter(|rest| !rest.is_empty()) {
            Some(rest) => Self::Except(entry.part(rest)),
            None => Self::Name(entry),
        }
    }
}

/// Whether a comma between digits may be part of one number, as in `>1,500`, `1,5 s` or `1,000`.
pub(in crate::read) fn has_number_comma(text: &str) -> bool {
    let parts: Vec<&str> = text.split(',').collect();
    parts.windows(2).any(|pair| {
        let is_digit = |c: char| c.is_ascii_digit();
        let (before, after) =
            (pair[0].trim_end_matches(is_digit), pair[1].trim_start_matches(is_digit));
        let (whole, fraction) = (&pair[0][before.len()..], &pair[1][..pair[1].len() - after.len()]);
        let has_lost_zero =
            fraction.len() > 1 && fraction.starts_with('0') && fraction.len() != whole.len();
        let is_thousand = fraction.len() == 3
            && (whole.len() == 1 || before.ends_with('.') || after.starts_with('.'));
        let is_compared = before.trim_end().ends_with(['<', '>', '=', '≤', '≥']);
        let has_unit = after.trim_start().starts_with(char::is_alphabetic);
        let is_number = !whole.is_empty()
            && !fraction.is_empty()
            && !before.ends_with(char::is_alphabetic)
            && !text.contains(['"', '(']);
        is_number && (has_lost_zero || is_thousand || is_compared || has_unit)
    })
}

/// A text that starts like a comparison or holds a range, and so cannot be meant as a name.
pub(in crate::read) fn looks_numeric(text: &str) -> bool {
    let compares = COMPARISONS.iter().any(|(sign, _)| text.starts_with(sign))
        && text.chars().any(char::is_alphanumeric);
    compares || (text.contains("..") && text.bytes().any(|byte| byte.is_ascii_digit()))
}
