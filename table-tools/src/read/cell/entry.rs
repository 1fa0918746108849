//! One entry of an input or output cell: a name, a number, a range or a comparison.

use super::guard::Comparison;
use super::{Text, integer};
use crate::model::name;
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
        let text = entry.text;
        let number = |text: &str| number(text, parameters);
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
        let by_dash =
            || text.split_once(name::is_dash).filter(|(low, _)| integer(low.trim()).is_some());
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

/// A text that starts like a comparison or holds a range, and so cannot be meant as a name.
pub(in crate::read) fn looks_numeric(text: &str) -> bool {
    let compares = COMPARISONS.iter().any(|(sign, _)| text.starts_with(sign))
        && text.chars().any(char::is_alphanumeric);
    compares || (text.contains("..") && text.bytes().any(|byte| byte.is_ascii_digit()))
}
