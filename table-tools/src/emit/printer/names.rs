//! From the table's names to identifiers of ASCII letters, digits and single inner underscores.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::emit::rust::snake_case;

/// The identifiers of one scope. They differ by more than case, and none is a keyword.
#[derive(Clone)]
pub(crate) struct Namespace {
    /// Each identifier, with the last number that was tried after it.
    taken: HashMap<String, usize>,
    is_reserved: fn(&str) -> bool,
}

/// Whether a list with spaces between its words has this one.
pub(crate) fn is_listed(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|it| it == word)
}

impl Namespace {
    pub(crate) fn new(is_reserved: fn(&str) -> bool) -> Self {
        Self { taken: HashMap::new(), is_reserved }
    }

    /// A new identifier in lower case: the name's words, and a number if those are not free.
    pub(crate) fn add(&mut self, name: &str) -> String {
        let stem = stem(name);
        let mut identifier = stem.clone();
        while self.taken.contains_key(&identifier) || (self.is_reserved)(&identifier) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            identifier = format!("{stem}_{number}");
        }
        self.taken.insert(identifier.clone(), 0);
        identifier
    }
}

/// Accents are dropped, and any other letter outside ASCII is spelt by its code.
pub(super) fn stem(name: &str) -> String {
    let spelt = |c: char| if c.is_ascii() { c.into() } else { format!("_u{:x}_", u32::from(c)) };
    let snake = snake_case(name);
    let text: String = snake.nfd().filter(|&c| !is_combining_mark(c)).map(spelt).collect();
    let text = text.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    if text.starts_with(|c: char| c.is_ascii_alphabetic()) { text } else { format!("n{text}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_gets_an_identifier_of_its_own() {
        let mut names = Namespace::new(|word| word == "on");
        let given = ["On", "on", "on 1", "a__b_", "a.b", "Počet +", "速", "7", "", "self", "type"];
        let expected = "on_1 on_2 on_1_1 a_b a_b_1 pocet_plus u901f n7 blank self type";
        assert_eq!(given.map(|name| names.add(name)).join(" "), expected);
    }
}
