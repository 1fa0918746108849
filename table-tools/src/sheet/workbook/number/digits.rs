//! The digits that a format shows of a number, and whether they are all of it.

/// A formula's result may be off by this share, from binary arithmetic alone.
const NOISE: f64 = 1e-12;

/// How a format writes the number itself.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Digits {
    /// It shows only its words.
    #[default]
    None,
    /// `@`, the place of a text.
    Text,
    General,
    /// `000.0#` has a `width` of 3, and from 1 to 2 decimals.
    Fixed {
        width: usize,
        least_decimals: usize,
        decimals: usize,
    },
    /// `##0.0E+0` has one decimal, and an exponent that goes in steps of 3.
    Scientific {
        decimals: usize,
        step: usize,
    },
    /// `?/8` has a fixed denominator, and `??/??` any up to 99.
    Fraction {
        denominator: f64,
        is_fixed: bool,
    },
}

/// A number as a format shows it.
pub(super) struct Printed {
    /// For messages. It has no thousands separators, and a point in every language.
    pub(super) text: String,
    /// The same number in [`plain`] digits, unless rounding has changed it.
    pub(super) exact: Option<String>,
}

/// With no exponent, and a fraction to the 15 digits that a spreadsheet shows.
pub(in crate::sheet::workbook) fn plain(number: f64) -> String {
    if number.fract() == 0.0 {
        return if number.abs() < 1e15 { (number as i64).to_string() } else { number.to_string() };
    }
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

/// Times a power of ten. It moves the decimal point, since multiplying would add noise.
fn scaled(number: f64, power: i32) -> f64 {
    if power == 0 { number } else { format!("{number}e{power}").parse().unwrap_or(number) }
}

fn rounded(number: f64, decimals: i32) -> f64 {
    if number.fract() == 0.0 && decimals >= 0 {
        return number;
    }
    scaled(scaled(number, decimals).round(), -decimals)
}

impl Digits {
    /// Shows a number that is not negative, times ten to the power of `scale`.
    pub(super) fn show(self, stored: f64, scale: i32) -> Printed {
        let number = scaled(stored, scale);
        let (value, text) = match self {
            Self::None | Self::Text | Self::General => (number, plain(number)),
            Self::Fixed { decimals, .. } => {
                let value = rounded(number, decimals as i32);
                (value, self.with_decimals(self.padded(&plain(value))))
            }
            Self::Scientific { decimals, step } => {
                let power = format!("{number:e}").rsplit('e').next().and_then(|it| it.parse().ok());
                let power = power.map_or(0, |power: i32| power - power.rem_euclid(step as i32));
                let mantissa = rounded(scaled(number, -power), decimals as i32);
                (scaled(mantissa, power), format!("{mantissa:.decimals$}E{power:+03}"))
            }
            Self::Fraction { denominator, is_fixed } => {
                let below =
                    if is_fixed { denominator } else { best_denominator(number, denominator) };
                let above = (number * below).round();
                let text = match ((above / below).floor(), above % below) {
                    (whole, 0.0) => plain(whole),
                    (0.0, rest) => format!("{rest}/{below}"),
                    (whole, rest) => format!("{whole} {rest}/{below}"),
                };
                (above / below, text)
            }
        };
        let noise = if stored.fract() == 0.0 { 0.0 } else { NOISE * number };
        Printed { text, exact: ((value - number).abs() <= noise).then(|| plain(value)) }
    }

    /// `0000` shows 101 as the bits `0101`.
    pub(super) fn padded(self, digits: &str) -> String {
        match self {
            Self::Fixed { width, decimals: 0, .. } => format!("{digits:0>width$}"),
            _ => digits.to_owned(),
        }
    }

    /// With the zeros that the format puts after the point.
    pub(super) fn with_decimals(self, digits: String) -> String {
        let Self::Fixed { least_decimals: least @ 1.., .. } = self else { return digits };
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        format!("{whole}.{fraction:0<least$}")
    }
}

/// By continued fractions, which take a few steps however large `most` is.
fn best_denominator(number: f64, most: f64) -> f64 {
    let (mut before, mut best, mut rest) = (0.0, 1.0, number.fract());
    while rest > NOISE {
        let term = (rest.recip() + 1e-9).floor();
        if term * best + before > most {
            break;
        }
        (before, best, rest) = (best, term * best + before, rest.recip() - term);
    }
    best
}
