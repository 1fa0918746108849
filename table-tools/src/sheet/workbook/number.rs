//! Stored numbers as text, with as much of their format as changes what they say.

use crate::sheet::CellKind;

/// What a number format makes of a number.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) enum Format {
    /// Decimals, thousands and colours do not change what a number says.
    #[default]
    Plain,
    Date,
    Percent,
    /// `0000` shows 101 as the bits `0101`.
    Padded(usize),
    /// `0 "ms"` shows a time and `"S"0` a name. Without its words the number says something else.
    Worded {
        before: String,
        digits: usize,
        after: String,
    },
}

/// No more than Excel allows, so that a format cannot blow a cell up.
const LONGEST_CODE: usize = 255;

impl Format {
    /// One of the formats that files name by number alone.
    pub(super) fn built_in(id: u32) -> Self {
        match id {
            9 | 10 | 67 | 68 => Self::Percent,
            14..=22 | 27..=36 | 45..=47 | 50..=58 | 71..=81 => Self::Date,
            _ => Self::Plain,
        }
    }

    /// Reads the first section of a code such as `yyyy-mm-dd` or `0 "ms";-0 "ms"`.
    pub(super) fn parse(code: &str) -> Self {
        let code = code.replace("General", "#").replace("GENERAL", "#").replace("general", "#");
        let mut chars = code.chars().take(LONGEST_CODE);
        let (mut before, mut digits, mut after) = (String::new(), String::new(), String::new());
        while let Some(c) = chars.next() {
            let words = if digits.is_empty() { &mut before } else { &mut after };
            match c.to_ascii_lowercase() {
                ';' => break,
                '"' => words.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => words.extend(chars.next()),
                '_' | '*' => drop(chars.next()),
                '[' => {
                    let inside: String = chars.by_ref().take_while(|&c| c != ']').collect();
                    if inside.chars().all(|c| "hmsHMS".contains(c)) {
                        return Self::Date;
                    }
                }
                'd' | 'm' | 'y' | 'h' | 's' => return Self::Date,
                '%' => return Self::Percent,
                '0' | '#' | '?' | '.' | ',' => digits.push(c),
                ' ' => words.push(c),
                _ => {}
            }
        }
        let width = if digits.chars().all(|c| c == '0') { digits.len() } else { 0 };
        let has_words = [&before, &after].iter().any(|words| words.contains(char::is_alphabetic));
        match width {
            _ if has_words && !digits.is_empty() => Self::Worded { before, digits: width, after },
            2.. => Self::Padded(width),
            _ => Self::Plain,
        }
    }

    /// `from_1904` is the workbook's choice of the day that dates count from.
    pub(super) fn show(&self, number: f64, from_1904: bool) -> (String, CellKind) {
        let padded = |width: usize| match plain(number) {
            whole if whole.bytes().all(|byte| byte.is_ascii_digit()) => format!("{whole:0>width$}"),
            other => other,
        };
        match self {
            _ if !number.is_finite() => ("#NUM!".to_owned(), CellKind::Error),
            Self::Plain => (plain(number), CellKind::Number),
            Self::Date => (date(number, from_1904), CellKind::Date),
            Self::Percent => (plain(number * 100.0) + "%", CellKind::Text),
            Self::Padded(width) => (padded(*width), CellKind::Number),
            Self::Worded { before, digits, after } => {
                (format!("{before}{}{after}", padded(*digits)), CellKind::Text)
            }
        }
    }
}

/// With no exponent, and a fraction to the 15 digits that a spreadsheet shows.
pub(super) fn plain(number: f64) -> String {
    if number.fract() == 0.0 {
        return if number.abs() < 1e15 { (number as i64).to_string() } else { number.to_string() };
    }
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

/// `2026-01-02`, `01:30` or both.
fn date(serial: f64, from_1904: bool) -> String {
    let minutes = (serial.clamp(0.0, 3e6) * 1440.0).round() as u64;
    let (days, time) = (minutes / 1440, format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60));
    if days == 0 {
        return time;
    }
    // Counted from 1 March of the year 0, so that a leap day is the last of its year.
    let days = days + if from_1904 { 695_361 } else { 693_899 + u64::from(days < 61) };
    let (era, day) = (days / 146_097, days % 146_097);
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let day = day - (153 * month + 2) / 5 + 1;
    let (year, month) = (era * 400 + year + u64::from(month > 9), (month + 2) % 12 + 1);
    let date = format!("{year}-{month:02}-{day:02}");
    if minutes.is_multiple_of(1440) { date } else { format!("{date} {time}") }
}
