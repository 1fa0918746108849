//! A cell's text with its place, and the marks and keywords that cells share.

use std::borrow::Cow;

use crate::model::{Place, name};
use crate::read::vocabulary::{self, Heading};
use crate::sheet::CellKind;

/// A spreadsheet keeps this many digits of a number.
const EXACT_DIGITS: usize = 15;

/// A cell, or a part of one. Blank where the text is empty.
#[derive(Debug, Clone, Copy)]
pub(in crate::read) struct Text<'a> {
    pub(in crate::read) text: &'a str,
    pub(in crate::read) place: Place,
    pub(in crate::read) kind: CellKind,
}

impl<'a> Text<'a> {
    pub(in crate::read) fn plain(text: &'a str, place: Place) -> Self {
        Self { text, place, kind: CellKind::Text }
    }

    pub(in crate::read) fn part(self, text: &'a str) -> Self {
        Self { text: text.trim(), ..self }
    }

    pub(in crate::read) fn is_blank(self) -> bool {
        self.text.is_empty()
    }

    pub(in crate::read) fn filled(self) -> Option<Self> {
        (!self.is_blank()).then_some(self)
    }

    /// The spreadsheet has spoilt it. That is reported once, and its text is then left alone.
    pub(in crate::read) fn is_spoilt(self) -> bool {
        match self.kind {
            CellKind::Text => false,
            CellKind::Number => {
                self.text.len() > EXACT_DIGITS && integer_digits(self.text) > EXACT_DIGITS
            }
            _ => true,
        }
    }

    pub(in crate::read) fn is_quoted(self) -> bool {
        self.text.starts_with('"') && name::unquoted(self.text).is_some()
    }

    /// The name that it holds: what is inside its quotes, or its words on one line.
    pub(in crate::read) fn name(self) -> Cow<'a, str> {
        match name::unquoted(self.text) {
            Some(literal) => literal.into(),
            None if self.text.contains('\n') => {
                self.text.split_whitespace().collect::<Vec<_>>().join(" ").into()
            }
            None => self.text.into(),
        }
    }

    /// What two cells have in common if they name the same thing. A heading or a mark in quotes is
    /// a name, and so differs from the bare one.
    pub(in crate::read) fn key(self) -> String {
        let name = self.name();
        let is_special =
            || !vocabulary::word(&name).is_plain() || !name.contains(char::is_alphanumeric);
        if self.text.starts_with('"') && is_special() {
            self.text.to_lowercase()
        } else {
            name.to_lowercase()
        }
    }

    /// The entries of a list.
    pub(in crate::read) fn entries(self) -> impl Iterator<Item = Self> {
        name::split_list(self.text).into_iter().map(move |entry| self.part(entry))
    }

    /// More words than most names have.
    pub(in crate::read) fn has_many_words(self) -> bool {
        self.text.split(' ').count() > 2
    }

    /// Several words that are no list, no `next / actions` and no guard.
    pub(in crate::read) fn is_prose(self) -> bool {
        self.has_many_words() && !self.text.contains(['/', '[', ',', '='])
    }

    pub(in crate::read) fn is_else(self) -> bool {
        let text = self.text.trim_matches(['[', ']', '(', ')', '<', '>']).trim();
        // Without its brackets, `default` may be a signal or an event.
        let is_default = text.len() < self.text.len() && text.eq_ignore_ascii_case("default");
        is_default || text.eq_ignore_ascii_case("else") || text.eq_ignore_ascii_case("otherwise")
    }

    /// A sign for "as above".
    pub(in crate::read) fn is_ditto(self) -> bool {
        let is_quotes = self.text.contains(['"', '„', '”', '″', '\''])
            && self.text.chars().all(|c| "\"„”“″' ".contains(c) || name::is_dash(c));
        (is_quotes && !self.is_quoted())
            || ["〃", "ditto", "dito", "dtto", "同上"]
                .iter()
                .any(|word| self.text.eq_ignore_ascii_case(word))
    }

    /// `*` or `any`, where a state is expected.
    pub(in crate::read) fn is_any_state(self) -> bool {
        const WORDS: [&str; 6] = ["*", "any", "any state", "all states", "(any)", "<any>"];
        WORDS.iter().any(|word| self.text.eq_ignore_ascii_case(word))
    }

    /// The list in `any except Idle, Done` or `* (except Idle)`, where a state is expected.
    pub(in crate::read) fn excepted_states(self) -> Option<Self> {
        let at = self.text.to_ascii_lowercase().find("except ")?;
        let (any, list) = (self.text[..at].trim_end(), &self.text[at + "except ".len()..]);
        let (any, list) = any.strip_suffix('(').zip(list.strip_suffix(')')).unwrap_or((any, list));
        (self.part(any).is_any_state() || any.trim().eq_ignore_ascii_case("all"))
            .then(|| self.part(list))
    }
}

fn integer_digits(number: &str) -> usize {
    number.trim_start_matches('-').bytes().take_while(u8::is_ascii_digit).count()
}

/// What a `Next` cell can say instead of naming a state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Keyword {
    Stay,
    Reenter,
    Forbidden,
    Any,
}

impl Keyword {
    pub(in crate::read) fn of(text: &str) -> Option<Self> {
        const WORDS: [(&str, Keyword); 6] = [
            ("stay", Keyword::Stay),
            ("ignore", Keyword::Stay),
            ("reenter", Keyword::Reenter),
            ("re-enter", Keyword::Reenter),
            ("forbidden", Keyword::Forbidden),
            ("any", Keyword::Any),
        ];
        WORDS.iter().find(|(word, _)| text.eq_ignore_ascii_case(word)).map(|&(_, keyword)| keyword)
    }
}

pub(in crate::read) fn is_dash(text: &str) -> bool {
    !text.is_empty() && text.chars().all(name::is_dash)
}

/// `-`, `x` or `*`, under an input or an output.
pub(in crate::read) fn is_any_value(text: &str) -> bool {
    matches!(text, "x" | "X" | "*") || is_dash(text)
}

/// A sign under `Next` that authors give different meanings: `-`, `x`, `/`, `0`, `N/A` and the like.
pub(in crate::read) fn is_mark(text: &str) -> bool {
    let is_word =
        ["x", "0", "n/a", "n.a.", "na"].iter().any(|mark| text.eq_ignore_ascii_case(mark));
    is_word || (!text.is_empty() && !text.contains('"') && !text.chars().any(char::is_alphanumeric))
}

/// The parts of `1|x`, `1 x` or `1, x`, if the text has several.
pub(in crate::read) fn values_in_one_cell(text: &str) -> Option<Vec<&str>> {
    let dividers: [fn(char) -> bool; 3] =
        [|c| c == '|', |c| ",;/".contains(c), char::is_whitespace];
    let split = |divider| {
        let mut parts = name::split_outside(text, divider);
        parts.retain(|part| !part.is_empty());
        parts
    };
    dividers.into_iter().map(split).find(|parts| parts.len() > 1)
}

/// A bit in any spelling.
pub(in crate::read) fn bit(text: &str) -> Option<bool> {
    if let Some(number) = integer(text) {
        return (0..=1).contains(&number).then_some(number == 1);
    }
    let meanings = vocabulary::word(text);
    let is_word = text.chars().all(char::is_alphanumeric);
    (is_word && meanings.has_any(&[Heading::True, Heading::False]))
        .then(|| meanings.has(Heading::True))
}

/// A whole number, also as `3.0`, `3E+00`, `0x1F`, `16#1F`, `0b101`, `2#101` or with a typographic minus.
pub(in crate::read) fn integer(text: &str) -> Option<i64> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    let (sign, digits) = text.strip_prefix(name::is_dash).map_or((1, text), |digits| (-1, digits));
    if digits.starts_with(|c: char| c.is_ascii_digit()) && digits.contains("E+") {
        let number: f64 = digits.parse().ok()?;
        return (number.fract() == 0.0 && number < 1e15).then(|| sign * number as i64);
    }
    // `1.000` is left out: in German it is a thousand.
    let digits = digits.strip_suffix(".0").or(digits.strip_suffix(".00")).unwrap_or(digits);
    let prefixes = [("0x", 16), ("16#", 16), ("0b", 2), ("2#", 2)];
    let marked =
        prefixes.iter().find_map(|&(prefix, radix)| Some((radix, digits.strip_prefix(prefix)?)));
    let (radix, digits) =
        marked.map_or((10, digits.into()), |(radix, it)| (radix, it.replace('_', "")));
    let unsigned = digits.starts_with(|c: char| c.is_digit(radix));
    i64::from_str_radix(&digits, radix).ok().filter(|_| unsigned).map(|number| sign * number)
}

/// A name as a cell must hold it to be read back as that name, whatever column or header it is in.
pub(crate) fn literal(name: &str) -> Cow<'_, str> {
    let text = Text::plain(name, Place { sheet: crate::model::SheetId(0), row: 0, column: 0 });
    let plain = name.starts_with(char::is_alphabetic)
        && matches!(name::in_condition(name), Cow::Borrowed(_))
        && Keyword::of(name.split(' ').next().unwrap_or(name)).is_none()
        && !(is_mark(name) || text.is_else() || text.is_any_state())
        && !["bit", "bool", "boolean", "true", "false", "u8", "u16", "u32", "i8", "i16", "i32"]
            .iter()
            .any(|word| name.eq_ignore_ascii_case(word))
        && vocabulary::word(name).is_plain();
    if plain { name.into() } else { name::quoted(name).into() }
}
