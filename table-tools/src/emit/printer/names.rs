//! From the table's names to identifiers of ASCII letters, digits and single inner underscores.

use std::collections::{BTreeMap, HashMap};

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
        let stem = spelt([name]).concat();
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

/// Each name of one scope in lower case and ASCII. Two may be the same. Accents are dropped, unless
/// they tell names apart; any other letter is written as its code.
pub(crate) fn spelt<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let names = snake_case(&Vec::from_iter(names));
    let bare = |name: &str| String::from_iter(name.nfd().filter(|&c| !is_combining_mark(c)));
    let mut uses = BTreeMap::<String, usize>::new();
    names.iter().for_each(|name| *uses.entry(bare(name)).or_default() += 1);
    let ascii = |name: &String| {
        let letters = if uses[&bare(name)] == 1 { bare(name) } else { name.clone() };
        let letter =
            |c: char| if c.is_ascii() { c.into() } else { format!("_u{:x}_", u32::from(c)) };
        let text: String = letters.chars().map(letter).collect();
        let text = Vec::from_iter(text.split('_').filter(|word| !word.is_empty())).join("_");
        if text.starts_with(char::is_alphabetic) { text.to_lowercase() } else { format!("n{text}") }
    };
    names.iter().map(ascii).collect()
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
