//! C's identifiers for the table's names: Rust's words in ASCII, kept clear of one another and of
//! what C, C++ and their standard headers have taken.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::emit::rust::snake_case;

/// Keywords, and names of the standard headers that a member or a prefixed name could meet.
const RESERVED: &str = include_str!("reserved.txt");

/// The first words of whole families of standard names, such as `INT_FAST8_MAX` and `mtx_init`.
const FAMILIES: &str =
    "atomic cnd dbl fe flt fp int ldbl mb mtx pthread sa sem si sig sigev stdc thrd tss uint va";

/// Each name of one scope in lower case and ASCII. Two may be the same.
pub(super) fn spelt<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let ascii = |name: String| {
        let letters = name.nfd().filter(|&c| !is_combining_mark(c));
        let letter =
            |c: char| if c.is_ascii() { c.into() } else { format!("_u{:x}_", u32::from(c)) };
        let text: String = letters.map(letter).collect();
        Vec::from_iter(text.split('_').filter(|word| !word.is_empty())).join("_").to_lowercase()
    };
    let lettered =
        |it: String| if it.starts_with(char::is_alphabetic) { it } else { format!("n{it}") };
    snake_case(&Vec::from_iter(names)).into_iter().map(ascii).map(lettered).collect()
}

/// What all names of a machine begin with.
pub(super) fn prefix(name: &str) -> String {
    let name = spelt([name]).concat();
    let is_family = FAMILIES.split(' ').any(|it| name.split('_').next() == Some(it));
    if is_family { format!("table_{name}") } else { name }
}

/// The identifiers of one file. A member may not share a type's name: C++ and MISRA refuse that.
#[derive(Debug, Clone, Default)]
pub(super) struct Scope {
    globals: BTreeSet<String>,
    members: BTreeSet<String>,
}

impl Scope {
    /// A new name for a type, a function or a constant.
    pub(super) fn global(&mut self, wanted: &str) -> String {
        let name = free(wanted, |it| self.globals.contains(it) || self.members.contains(it));
        self.globals.insert(name.clone());
        name
    }

    /// A prefix that makes a new name with each of these endings.
    pub(super) fn family(&mut self, wanted: &str, endings: &[&str]) -> String {
        let names =
            |prefix: &str| Vec::from_iter(endings.iter().map(|it| format!("{prefix}_{it}")));
        let prefix = free(wanted, |it| names(it).iter().any(|name| self.globals.contains(name)));
        self.globals.extend(names(&prefix));
        prefix
    }

    /// A name for a further member of a struct that has `others`.
    pub(super) fn member(&mut self, wanted: &str, others: &mut BTreeSet<String>) -> String {
        let name = free(wanted, |it| self.globals.contains(it) || others.contains(it));
        others.insert(name.clone());
        self.members.insert(name.clone());
        name
    }
}

/// The name itself, or with `_` after a reserved one, or else with `_2`, `_3` and so on.
fn free(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let is_reserved = wanted.ends_with("_t") || RESERVED.split_whitespace().any(|it| it == wanted);
    let mut name = format!("{wanted}{}", if is_reserved { "_" } else { "" });
    let mut tries = 1;
    while is_taken(&name) {
        tries += 1;
        name = format!("{wanted}_{tries}");
    }
    name
}
