//! What the tool has to say about a table.

use super::{Place, name};

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The table cannot be used.
    Error,
    /// The table can be used, but may not say what its author meant.
    Warning,
    /// Something that the tool did, or could do.
    Note,
}

impl Severity {
    /// `error`, `warning` or `note`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident,)*) => {
        /// The kind of a finding. `docs/findings.md` explains each.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Code { $($code,)* }

        impl Code {
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$code => $name,)* }
            }

            fn severity(self) -> Severity {
                match self { $(Self::$code => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    BlankCell "blank-cell" Error,
    Gap "gap" Error,
    Ambiguous "ambiguous" Error,
    Conflict "conflict" Error,
    UnknownState "unknown-state" Error,
    BadValue "bad-value" Error,
    NameClash "name-clash" Error,
    Requirement "requirement" Error,
    Overflow "overflow" Error,
    Unreachable "unreachable" Warning,
    DeadEnd "dead-end" Warning,
    Shadowed "shadowed" Warning,
    Spelling "spelling" Warning,
    Encoding "encoding" Warning,
    Hidden "hidden" Warning,
    Vacuous "vacuous" Warning,
    UnusedSignal "unused-signal" Warning,
    Unread "unread" Warning,
    Overridden "overridden" Warning,
    Default "default" Warning,
    Guessed "guessed" Warning,
    NoIdle "no-idle" Warning,
    LeftOut "left-out" Warning,
    Merged "merged" Note,
    Redundant "redundant" Note,
    Ignored "ignored" Note,
}

/// One fault in a table, or one remark on it, with its cells and a remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    /// One line, in the table's own names.
    pub(crate) message: String,
    /// Evidence, shown under the rows. An entry of several lines keeps its layout.
    pub(crate) details: Vec<String>,
    pub(crate) help: String,
    /// The cell to look at comes first.
    pub(crate) places: Vec<Place>,
    pub(crate) gap: Option<Box<Gap>>,
}

/// The words for which one state has no rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) state: String,
    /// Sets of words, each a list of signals with their values (`0`, `red`, `3..7`).
    /// A signal that is left out is free.
    pub(crate) words: Vec<Vec<(String, Vec<String>)>>,
    /// False when the gap has too many parts to list or has a `condition`, and `words` is only an example.
    pub(crate) complete: bool,
    /// For a gap that is no union of ranges: a guard that describes it, and the inputs of one word in it.
    pub(crate) condition: Option<String>,
    pub(crate) witness: Option<Vec<(String, String)>>,
    /// The gap over its table's alphabet; only a part of it unless `is_whole`.
    pub(crate) set: super::WordSet,
    pub(crate) is_whole: bool,
}

impl Finding {
    pub(crate) fn new(code: Code, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            message: name::with_short_quotes(message.into()),
            details: Vec::new(),
            help: name::with_short_quotes(help.into()),
            places: Vec::new(),
            gap: None,
        }
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.places.push(place);
        self
    }

    pub(crate) fn at_all(mut self, places: impl IntoIterator<Item = Place>) -> Self {
        let mut seen: std::collections::HashSet<Place> = self.places.iter().copied().collect();
        self.places.extend(places.into_iter().filter(|&place| seen.insert(place)));
        self
    }

    pub(crate) fn detail(mut self, detail: impl Into<String>) -> Self {
        self.details.push(detail.into());
        self
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The kind of finding, such as `gap` or `conflict`.
    pub fn code(&self) -> &'static str {
        self.code.name()
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong. The wording may change in any release.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it. The wording may change in any release.
    pub fn help(&self) -> &str {
        &self.help
    }
}
