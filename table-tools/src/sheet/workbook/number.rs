//! Stored numbers as text, with as much of their format as changes what they say.

use std::rc::Rc;

use crate::sheet::CellKind;

/// A number format that matters. Decimals, thousands and colours do not, and calamine knows dates.
#[derive(Debug, Clone)]
pub(super) enum Format {
    Percent,
    /// `0000` shows 101 as the bits `0101`.
    Padded(usize),
    /// `0 "ms"` shows a time and `"S"0` a name. These are the words before and after the digits.
    Worded(usize, Rc<[String; 2]>),
}

/// No more than Excel allows, so that a format cannot blow a cell up.
const LONGEST_CODE: usize = 255;

impl Format {
    /// Reads the first section of a code such as `0 "ms";-0 "ms"`.
    pub(super) fn parse(code: &str) -> Option<Self> {
        let code = code.replace("General", "#").replace("GENERAL", "#").replace("general", "#");
        let mut chars = code.chars().take(LONGEST_CODE);
        let (mut words, mut digits) = ([String::new(), String::new()], String::new());
        while let Some(c) = chars.next() {
            let words = &mut words[usize::from(!digits.is_empty())];
            match c {
                ';' => break,
                '"' => words.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => words.extend(chars.next()),
                '_' | '*' => drop(chars.next()),
                '[' => drop(chars.find(|&c| c == ']')),
                '%' => return Some(Self::Percent),
                '0' | '#' | '?' | '.' | ',' => digits.push(c),
                ' ' => words.push(c),
                _ => {}
            }
        }
        let width = if digits.chars().all(|c| c == '0') { digits.len() } else { 0 };
        if words.concat().contains(char::is_alphabetic) && !digits.is_empty() {
            return Some(Self::Worded(width, Rc::new(words)));
        }
        (width > 1).then_some(Self::Padded(width))
    }

    pub(super) fn show(&self, number: f64) -> (String, CellKind) {
        let padded = |width: usize| match plain(number) {
            whole if whole.bytes().all(|byte| byte.is_ascii_digit()) => format!("{whole:0>width$}"),
            other => other,
        };
        match self {
            Self::Percent => (plain(number * 100.0) + "%", CellKind::Text),
            Self::Padded(width) => (padded(*width), CellKind::Number),
            Self::Worded(width, words) => (words.join(&padded(*width)), CellKind::Text),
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
