//! How the integers of one signal are written: with decimals, a unit, or in hexadecimal.

use std::fmt;

/// A number as written: `37.50` is 375 with one decimal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) count: i128,
    pub(crate) decimals: u32,
}

/// The notation of a range. By default, whole decimal numbers without a unit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Notation {
    /// The range counts in steps of the last of these decimals.
    pub(crate) decimals: u32,
    pub(crate) unit: Option<String>,
    /// Only for people to read: files and JSON have decimal numbers.
    pub(crate) is_hexadecimal: bool,
}

impl Decimal {
    /// Digits with an optional sign and fraction, at most 18 in all. Every decimal written counts.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (sign, digits) =
            text.strip_prefix(super::name::is_dash).map_or((1, text), |it| (-1, it));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let all = [whole, fraction].concat();
        let is_sound =
            !whole.is_empty() && all.len() <= 18 && all.bytes().all(|it| it.is_ascii_digit());
        let count: i128 = all.parse().ok().filter(|_| is_sound && !digits.ends_with('.'))?;
        Some(Self { count: sign * count, decimals: fraction.len() as u32 })
    }

    /// Its count in steps of this many decimals; `None` if it is finer.
    pub(crate) fn in_steps_of(self, decimals: u32) -> Option<i128> {
        let scaled = self.count.checked_mul(10i128.checked_pow(decimals)?)?;
        let step = 10i128.checked_pow(self.decimals)?;
        (scaled % step == 0).then_some(scaled / step)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.decimals as usize;
        let digits = format!("{:0>1$}", self.count.unsigned_abs(), places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let (sign, point) =
            (if self.count < 0 { "-" } else { "" }, if places > 0 { "." } else { "" });
        write!(f, "{sign}{whole}{point}{fraction}")
    }
}

impl Notation {
    /// A count as traces write it: `37.5`.
    pub(crate) fn text(&self, count: impl Into<i128>) -> String {
        Decimal { count: count.into(), decimals: self.decimals }.to_string()
    }

    /// Whether a count means the same quantity in both.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        self.decimals == other.decimals
            && (self.unit == other.unit || self.unit.is_none() || other.unit.is_none())
    }
}
