//! The Rust type of a signal, and how its values are written.

use super::identifier::{Case, identifiers};
use crate::model::{Domain, Value};

/// What a field's type is. A `name` is a path where the type lives in another module.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum SignalType {
    Bool,
    Enum {
        name: String,
        variants: Vec<String>,
    },
    Integer(Integer),
    /// A slice of the enum; `lists` are the values.
    Actions {
        name: String,
        variants: Vec<String>,
        lists: Vec<Vec<u32>>,
    },
}

/// A range in the smallest integer that holds it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Integer {
    pub(super) low: i64,
    pub(super) high: i64,
    pub(super) signed: bool,
    pub(super) bits: u32,
    /// The type with a checked constructor, for a range that does not fill the integer.
    pub(super) wrapper: Option<String>,
}

impl Integer {
    fn holding(low: i64, high: i64) -> Self {
        let mut integer = Self { low, high, signed: low < 0, bits: 8, wrapper: None };
        while integer.limits().0 > low.into() || integer.limits().1 < high.into() {
            integer.bits *= 2;
        }
        integer
    }

    /// The lowest and highest values of the Rust integer.
    pub(super) fn limits(&self) -> (i128, i128) {
        let lowest = if self.signed { -(1 << (self.bits - 1)) } else { 0 };
        (lowest, lowest + (1 << self.bits) - 1)
    }

    pub(super) fn primitive(&self) -> String {
        format!("{}{}", if self.signed { 'i' } else { 'u' }, self.bits)
    }

    /// The Rust integer inside a value of this type.
    pub(super) fn unwrapped(&self, value: &str) -> String {
        if self.wrapper.is_some() { format!("{value}.get()") } else { value.to_owned() }
    }

    /// A value of this type from a Rust integer that is in range.
    pub(super) fn wrapped(&self, number: &str) -> String {
        match &self.wrapper {
            Some(name) => format!("{name}::saturating({number})"),
            None => number.to_owned(),
        }
    }

    /// The ends of the range are left open, so that rules cover the whole Rust integer.
    fn pattern(&self, (from, to): (Value, Value)) -> String {
        let (from, to) = (self.low + i64::from(from), self.low + i64::from(to));
        let (lowest, highest) = self.limits();
        let open_below = from == self.low && lowest < from.into();
        let open_above = to == self.high && (highest > to.into() || from < to);
        match (open_below, open_above) {
            (true, true) => "_".to_owned(),
            (true, false) => format!("..={to}"),
            (false, true) => format!("{from}.."),
            (false, false) if from == to => from.to_string(),
            (false, false) => format!("{from}..={to}"),
        }
    }
}

impl SignalType {
    /// `name` is called only if the type is one that must be generated.
    pub(super) fn of(domain: &Domain, name: impl FnOnce() -> String) -> Self {
        let variants = |names: &[String]| {
            identifiers(&names.iter().map(String::as_str).collect::<Vec<_>>(), Case::Camel)
        };
        match domain {
            Domain::Bit => Self::Bool,
            Domain::Names(names) => Self::Enum { name: name(), variants: variants(names) },
            Domain::Actions { names, lists } => {
                Self::Actions { name: name(), variants: variants(names), lists: lists.clone() }
            }
            Domain::Timer { last, .. } => Self::Integer(Integer::holding(0, i64::from(*last))),
            &Domain::Range { low, high, .. } => {
                let integer = Integer::holding(low, high);
                let fills = integer.limits() == (low.into(), high.into());
                Self::Integer(Integer { wrapper: (!fills).then(name), ..integer })
            }
        }
    }

    /// The name of the generated type, if there is one.
    pub(super) fn generated(&self) -> Option<&str> {
        match self {
            Self::Bool => None,
            Self::Enum { name, .. } | Self::Actions { name, .. } => Some(name),
            Self::Integer(integer) => integer.wrapper.as_deref(),
        }
    }

    /// The same type, as the parent of its module calls it.
    pub(super) fn inside(&self, module: &str) -> Self {
        let mut seen = self.clone();
        if let Self::Enum { name, .. }
        | Self::Actions { name, .. }
        | Self::Integer(Integer { wrapper: Some(name), .. }) = &mut seen
        {
            *name = format!("{module}::{name}");
        }
        seen
    }

    pub(super) fn path(&self) -> String {
        match self {
            Self::Bool => "bool".to_owned(),
            Self::Enum { name, .. } => name.clone(),
            Self::Integer(integer) => {
                integer.wrapper.clone().unwrap_or_else(|| integer.primitive())
            }
            Self::Actions { name, .. } => format!("&'static [{name}]"),
        }
    }

    /// At most this many bytes, on a 64-bit target.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Bool => 1,
            Self::Enum { variants, .. } => {
                if variants.len() <= 256 {
                    1
                } else {
                    4
                }
            }
            Self::Integer(integer) => integer.bits as usize / 8,
            Self::Actions { .. } => 16,
        }
    }

    /// The value as a constant expression.
    pub(super) fn literal(&self, value: Value) -> String {
        match self {
            Self::Bool => (value == 1).to_string(),
            Self::Enum { name, variants } => format!("{name}::{}", variants[value as usize]),
            Self::Integer(integer) => {
                let number = integer.low + i64::from(value);
                match &integer.wrapper {
                    Some(name) if !name.contains("::") => format!("{name}({number})"),
                    _ => integer.wrapped(&number.to_string()),
                }
            }
            Self::Actions { name, variants, lists } => {
                let actions = lists[value as usize].iter();
                let actions =
                    actions.map(|&action| format!("{name}::{}", variants[action as usize]));
                format!("&[{}]", actions.collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// A pattern for these values, inside the module that defines the type.
    pub(super) fn pattern(&self, intervals: impl Iterator<Item = (Value, Value)>) -> String {
        let Self::Integer(integer) = self else {
            let values = intervals.flat_map(|(from, to)| from..=to);
            return values.map(|value| self.literal(value)).collect::<Vec<_>>().join(" | ");
        };
        let ranges = intervals.map(|range| integer.pattern(range)).collect::<Vec<_>>().join(" | ");
        match &integer.wrapper {
            Some(name) => format!("{name}({ranges})"),
            None => ranges,
        }
    }

    /// The place of `value` in its domain, as a `u64`.
    pub(super) fn place_of(&self, value: &str) -> String {
        match self {
            Self::Integer(integer) if integer.low != 0 => {
                format!("({} as i64).abs_diff({})", integer.unwrapped(value), integer.low)
            }
            Self::Integer(integer) => format!("{} as u64", integer.unwrapped(value)),
            _ => format!("{value} as u64"),
        }
    }

    /// The value at a place in the domain, which is given as a `u64`. Not for actions.
    pub(super) fn value_at(&self, place: &str) -> String {
        match self {
            Self::Bool => format!("{place} == 1"),
            Self::Integer(integer) if integer.low != 0 => {
                let (low, primitive) = (integer.low, integer.primitive());
                integer.wrapped(&format!("({low} + ({place}) as i64) as {primitive}"))
            }
            Self::Integer(integer) => {
                integer.wrapped(&format!("({place}) as {}", integer.primitive()))
            }
            _ => format!("{}::ALL[({place}) as usize]", self.path()),
        }
    }
}
