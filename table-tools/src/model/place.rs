//! Where something was written.

use std::sync::Arc;

/// One sheet among all the files that were read. A text file is one sheet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SheetId(pub(crate) u32);

/// A cell, counted from 0. In KISS2 and DOT, `row` is the line and `column` is 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    pub(crate) sheet: SheetId,
    pub(crate) row: u32,
    pub(crate) column: u32,
}

impl Place {
    /// The address that a spreadsheet shows, such as `C7`.
    pub(crate) fn address(self) -> String {
        format!("{}{}", column_letters(self.column), u64::from(self.row) + 1)
    }
}

/// `A` for column 0, `AA` for column 26.
pub(crate) fn column_letters(column: u32) -> String {
    let mut letters = Vec::new();
    let mut rest = u64::from(column) + 1;
    while rest > 0 {
        letters.push(char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    letters.iter().rev().collect()
}

/// The column that these letters name, in any case.
pub(crate) fn column_number(letters: &str) -> Option<u32> {
    let digit = |sum: u32, letter: u8| {
        let value = letter.is_ascii_alphabetic().then(|| letter.to_ascii_uppercase() - b'A' + 1)?;
        sum.checked_mul(26)?.checked_add(value.into())
    };
    letters.bytes().try_fold(0, digit)?.checked_sub(1)
}

/// The cells behind one thing. Nearly always one, which then needs no allocation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Places(Repr);

#[derive(Debug, Clone, Default, PartialEq, Eq)]
enum Repr {
    #[default]
    None,
    One(Place),
    Many(Arc<Vec<Place>>),
}

impl Places {
    /// Both sets of cells, in reading order.
    pub(crate) fn joined(&self, other: &Self) -> Self {
        self.iter().chain(other.iter()).copied().collect()
    }
}

impl std::ops::Deref for Places {
    type Target = [Place];

    fn deref(&self) -> &[Place] {
        match &self.0 {
            Repr::None => &[],
            Repr::One(place) => std::slice::from_ref(place),
            Repr::Many(places) => places,
        }
    }
}

impl From<Place> for Places {
    fn from(place: Place) -> Self {
        Self(Repr::One(place))
    }
}

impl FromIterator<Place> for Places {
    fn from_iter<I: IntoIterator<Item = Place>>(places: I) -> Self {
        let mut places: Vec<Place> = places.into_iter().collect();
        places.sort_unstable();
        places.dedup();
        Self(match places[..] {
            [] => Repr::None,
            [place] => Repr::One(place),
            _ => Repr::Many(Arc::new(places)),
        })
    }
}
