//! The choices that the caller of `table!` has about the code, as opposed to its behaviour.

use super::code::{Code, emit};

/// What every generated type derives.
const DERIVED: &str = "Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash";

/// The fastest way that `step` may take.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Stepping {
    #[default]
    Fastest,
    /// Tables of bytes, and no arithmetic on 64 bits.
    Lookup,
    /// No tables.
    Match,
}

/// How the code is written.
#[derive(Debug, Clone, Default)]
pub(crate) struct Style {
    pub(crate) stepping: Stepping,
    /// The paths of further derive macros, as the caller wrote them.
    pub(super) derives: Vec<String>,
}

impl Style {
    /// Adds a derive macro, unless all types have that trait anyway.
    pub(crate) fn add_derive(&mut self, path: &str) {
        let standard = !path.contains("::") || ["core", "std"].contains(&first_segment(path));
        let name = last_segment(path);
        let had = DERIVED.split(", ").chain(["Debug", "Default"]).any(|derived| derived == name);
        if !(standard && had || self.derives.iter().any(|other| other == path)) {
            self.derives.push(path.to_owned());
        }
    }

    /// A type's `derive` attribute. `own` is a list that ends in a comma. A type that does not own
    /// its data cannot be deserialized.
    pub(super) fn derive(&self, code: &mut Code, own: &str, owns_its_data: bool) {
        let wanted =
            self.derives.iter().filter(|path| owns_its_data || last_segment(path) != "Deserialize");
        let more: String = wanted.map(|path| format!(", {path}")).collect();
        emit!(code, "#[derive({own}{DERIVED}{more})]");
    }

    pub(super) fn derives_serde(&self) -> bool {
        self.derives.iter().any(|path| {
            ["Serialize", "Deserialize"].contains(&last_segment(path))
                && (!path.contains("::") || first_segment(path).starts_with("serde"))
        })
    }

    /// Brings in the macros that the caller imported and named by one word. Importing all of the
    /// caller's names would let them hide the prelude's.
    pub(super) fn import_derives(&self, code: &mut Code) {
        for name in self.derives.iter().filter(|path| !path.contains("::")) {
            emit!(code, "use super::{name};");
        }
    }
}

fn first_segment(path: &str) -> &str {
    path.trim_start_matches(':').split("::").next().unwrap_or(path)
}

fn last_segment(path: &str) -> &str {
    path.rsplit("::").next().unwrap_or(path)
}
