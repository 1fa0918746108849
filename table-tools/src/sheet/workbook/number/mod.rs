//! Number formats, which can make a cell show something other than what it stores.
//!
//! A format that only dresses a number, as `#,##0.00` does, is passed over. One that adds a unit or
//! a name, as `0 "ms"` does, is read as it shows. Where what is stored and what is shown disagree,
//! the cell is [`CellKind::Disguised`].

mod code;
mod digits;

use std::rc::Rc;

use code::FormatSection;
pub(super) use code::is_grouping;
use digits::Digits;
pub(super) use digits::plain;

use crate::model::name::is_dash;
use crate::sheet::CellKind;

/// A cell's text and kind.
pub(super) type Displayed = (String, CellKind);

/// Words for 0 and for 1, which say no more than the number does.
const BIT_WORDS: [[&str; 6]; 2] =
    [["false", "no", "off", "low", "nein", "falsch"], ["true", "yes", "on", "high", "ja", "wahr"]];

/// A format that may change what a cell says. Dates are calamine's to find.
#[derive(Debug, Clone)]
pub(super) struct NumberFormat(Rc<Sections>);

#[derive(Debug)]
struct Sections {
    /// The first whose condition holds shows a number.
    numbers: Vec<FormatSection>,
    text: Option<FormatSection>,
}

impl NumberFormat {
    /// Reads a code such as `0 "ms";-0 "ms"`. `None` if it shows every value as it is.
    pub(super) fn parse(code: &str) -> Option<Self> {
        if ["", "General", "@"].iter().any(|plain| code.eq_ignore_ascii_case(plain)) {
            return None;
        }
        let mut numbers = code::sections(code);
        let has_four = numbers.len() == 4;
        let text = numbers.pop_if(|last| has_four || last.digits == Digits::Text);
        code::imply_conditions(&mut numbers);
        Some(Self(Rc::new(Sections { numbers, text })))
    }

    /// From the code of each section, with every condition written out.
    pub(super) fn of_sections(numbers: &[String], text: Option<&str>) -> Self {
        let numbers = numbers.iter().flat_map(|code| code::sections(code)).collect();
        let text = text.and_then(|code| code::sections(code).pop());
        Self(Rc::new(Sections { numbers, text }))
    }

    /// The formats that a workbook names by number alone, but for the dates that calamine knows.
    pub(super) fn built_in(id: u32) -> Option<Self> {
        Self::parse(match id {
            1 | 3 | 5 | 6 | 37 | 38 | 41 | 42 | 59 | 61 | 63 | 64 => "0",
            2 | 4 | 7 | 8 | 39 | 40 | 43 | 44 | 60 | 62 | 65 | 66 => "0.00",
            9 | 67 => "0%",
            10 | 68 => "0.00%",
            11 => "0.00E+00",
            12 | 69 => "# ?/?",
            13 | 70 => "# ??/??",
            48 => "##0.0E+0",
            71..=81 => "d/m/yyyy",
            _ => return None,
        })
    }

    pub(super) fn number(&self, number: f64) -> Displayed {
        let Sections { numbers, text } = &*self.0;
        match (numbers.iter().position(|section| section.takes(number)), text) {
            (Some(index), _) => numbers[index].number(number, code::hides_minus(numbers, index)),
            // Spreadsheets differ on whether the words for a text are shown with a number.
            (None, Some(text)) if numbers.is_empty() && text.has_words() => text.unknown(number),
            (None, _) => (plain(number), CellKind::Number),
        }
    }

    /// `None` if the text says what it shows.
    pub(super) fn text(&self, text: &str) -> Option<Displayed> {
        let section = self.0.text.as_ref()?;
        if section.digits != Digits::Text || section.is_unknown {
            return Some(disguised(text, &section.around("")));
        }
        section.has_words().then(|| (section.around(text), CellKind::Text))
    }
}

/// The reading of a cell that stores one thing and shows another.
pub(super) fn disguised(stored: &str, shown: &str) -> Displayed {
    let shown = Some(shown.trim()).filter(|shown| !shown.is_empty()).unwrap_or("a blank");
    (format!("{stored} (shown as {shown})"), CellKind::Disguised)
}

impl FormatSection {
    fn around(&self, digits: &str) -> String {
        [&self.before, digits, &self.after].concat()
    }

    /// A unit, a name or a comparison. Currency signs, brackets and stops say nothing.
    fn has_words(&self) -> bool {
        self.is_percent
            || self.around("").contains(|c: char| c.is_alphabetic() || "<>=≤≥≠!¬±".contains(c))
    }

    fn unknown(&self, number: f64) -> Displayed {
        (format!("{} (in the format {})", plain(number), self.code), CellKind::Disguised)
    }

    fn number(&self, number: f64, hides_minus: bool) -> Displayed {
        if self.is_unknown || self.digits == Digits::Text {
            return self.unknown(number);
        }
        if self.digits == Digits::None {
            return self.without_digits(number);
        }
        let shown = self.digits.show(number.abs(), self.scale);
        let reading = shown.exact.as_deref().and_then(|digits| {
            let is_signed = number >= 0.0 || !hides_minus || self.marks_negative();
            let read = if self.has_words() { Self::with_words } else { Self::without_words };
            read(self, number, digits).filter(|_| is_signed)
        });
        reading.unwrap_or_else(|| {
            let minus = if number < 0.0 && !hides_minus { "-" } else { "" };
            disguised(&plain(number), &format!("{minus}{}", self.around(&shown.text)))
        })
    }

    /// By a minus, by brackets or in red.
    fn marks_negative(&self) -> bool {
        self.has_colour || self.around("").contains(|c| is_dash(c) || "(▲△".contains(c))
    }

    /// As in `"on";;"off"`.
    fn without_digits(&self, number: f64) -> Displayed {
        let (stored, shown) = (plain(number), self.before.trim());
        let is_bit_word = |words: [&str; 6]| words.iter().any(|it| it.eq_ignore_ascii_case(shown));
        let agrees = match number {
            0.0 => is_bit_word(BIT_WORDS[0]) || shown.is_empty() || self.is_accountants_zero(),
            1.0 => is_bit_word(BIT_WORDS[1]),
            _ => false,
        };
        match shown.strip_prefix(&stored).map(str::trim) {
            _ if agrees => (stored, CellKind::Number),
            Some("") => (stored, CellKind::Number),
            Some(unit) if unit.chars().all(char::is_alphabetic) => (shown.into(), CellKind::Text),
            _ => disguised(&stored, shown),
        }
    }

    /// The accounting formats show 0 as a dash. In any other, a dash may well mean "any value".
    fn is_accountants_zero(&self) -> bool {
        self.has_fill && !self.has_words()
    }

    fn without_words(&self, number: f64, digits: &str) -> Option<Displayed> {
        let adds_minus = self.before.contains(is_dash)
            && (number > 0.0 || number == 0.0 && !self.is_accountants_zero());
        let adds_digits = self.around("").contains(|c: char| c.is_ascii_digit());
        if adds_minus || adds_digits || self.scale != 0 && number != 0.0 {
            return None;
        }
        let text = if number < 0.0 { format!("-{digits}") } else { self.digits.padded(digits) };
        Some((text, CellKind::Number))
    }

    fn with_words(&self, number: f64, digits: &str) -> Option<Displayed> {
        let is_sign = |c: char| is_dash(c) || "() ".contains(c);
        let unit = if self.after.trim() == "%" { "%" } else { &self.after };
        let text = if number < 0.0 && self.before.chars().all(is_sign) {
            let unit = unit.strip_suffix(')').filter(|_| self.before.contains('(')).unwrap_or(unit);
            format!("-{digits}{}", unit.trim_end_matches(is_dash))
        } else if number < 0.0 && !self.before.trim_end().ends_with(is_dash) {
            return None;
        } else if self.before.trim().is_empty() {
            self.digits.padded(digits) + unit
        } else {
            // In a name such as `v1.0`, every zero counts.
            self.around(&self.digits.with_decimals(self.digits.padded(digits)))
        };
        Some((text, CellKind::Text))
    }
}
