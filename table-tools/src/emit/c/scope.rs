//! C's identifiers for the table's names: Rust's words in ASCII, kept clear of one another and of
//! what C, C++ and their standard headers have taken.

use std::collections::BTreeSet;

use crate::emit::printer::{is_listed, spelt};

/// Keywords, and names of the standard headers that a member or a prefixed name could meet.
const RESERVED: &str = include_str!("reserved.txt");

/// The first words of whole families of standard names, such as `INT_FAST8_MAX` and `mtx_init`.
const FAMILIES: &str =
    "atomic cnd dbl fe flt fp int ldbl mb mtx pthread sa sem si sig sigev stdc thrd tss uint va";

/// What all names of a machine begin with.
pub(super) fn prefix(name: &str) -> String {
    let name = spelt([name]).concat();
    let is_family = name.split('_').next().is_some_and(|it| is_listed(FAMILIES, it));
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
        let name =
            free(&escaped(wanted), |it| self.globals.contains(it) || self.members.contains(it));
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
        let name = free(&escaped(wanted), |it| self.globals.contains(it) || others.contains(it));
        others.insert(name.clone());
        self.members.insert(name.clone());
        name
    }
}

/// The name itself, or with `_` after a reserved one. POSIX reserves the affixes.
fn escaped(name: &str) -> String {
    let is_reserved = name.ends_with("_t")
        || ["sa_", "si_", "sigev_"].iter().any(|it| name.starts_with(it))
        || is_listed(RESERVED, name);
    format!("{name}{}", if is_reserved { "_" } else { "" })
}

/// The name itself, or else with `_2`, `_3` and so on.
fn free(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let (mut name, mut tries) = (wanted.to_owned(), 1);
    while is_taken(&name) {
        tries += 1;
        name = format!("{}_{tries}", wanted.trim_end_matches('_'));
    }
    name
}
