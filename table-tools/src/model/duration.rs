//! Times as engineers write them, kept exact.

use std::fmt;

/// A time in nanoseconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Duration(u64);

const SECOND: u64 = 1_000_000_000;

/// Largest first; a unit is printed in its first spelling.
const UNITS: [(u64, &[&str]); 6] = [
    (3600 * SECOND, &["h", "hr", "hour", "hours"]),
    (60 * SECOND, &["min", "minute", "minutes"]),
    (SECOND, &["s", "sec", "second", "seconds"]),
    (1_000_000, &["ms", "millisecond", "milliseconds"]),
    (1_000, &["us", "µs", "μs", "microsecond", "microseconds"]),
    (1, &["ns", "nanosecond", "nanoseconds"]),
];

impl Duration {
    /// Reads `100 ms`, `1.5 s` or `2min`. A decimal comma is refused: `1,500 s` has two readings.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
        let unit = unit.to_lowercase();
        let &(nanos, _) = UNITS.iter().find(|(_, names)| names.contains(&unit.as_str()))?;
        let number = number.trim();
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits = format!("{whole}{fraction}");
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let scaled = digits.parse::<u128>().ok()?.checked_mul(u128::from(nanos))?;
        let scale = 10u128.checked_pow(u32::try_from(fraction.len()).ok()?)?;
        let exact = scaled.is_multiple_of(scale).then_some(scaled / scale)?;
        u64::try_from(exact).ok().map(Self)
    }

    pub(crate) fn nanoseconds(self) -> u64 {
        self.0
    }

    pub(crate) fn is_zero(self) -> bool {
        self.0 == 0
    }

    /// Whole cycles, rounded up, as `after` needs them. The `cycle` setting is never zero.
    pub(crate) fn cycles_up(self, cycle: Self) -> u64 {
        self.0.div_ceil(cycle.0)
    }

    /// Whole cycles, rounded down, as `within` needs them.
    pub(crate) fn cycles_down(self, cycle: Self) -> u64 {
        self.0 / cycle.0
    }

    pub(crate) fn times(self, cycles: u64) -> Self {
        Self(self.0.saturating_mul(cycles))
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole =
            UNITS.iter().find(|(nanos, _)| self.0 >= *nanos && self.0.is_multiple_of(*nanos));
        match whole {
            Some((nanos, names)) => write!(f, "{} {}", self.0 / nanos, names[0]),
            None => f.write_str("0 s"),
        }
    }
}
