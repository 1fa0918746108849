//! What a file says, before anything is judged.

use std::fmt;

use crate::model::{Duration, Place};

/// One row of a Requirements block. `verify` parses the sentence.
#[derive(Debug, Clone)]
pub(crate) struct Requirement {
    pub(crate) id: String,
    pub(crate) text: String,
    pub(crate) note: Option<String>,
    /// The sentence's cell; `None` for one given on the command line.
    pub(crate) place: Option<Place>,
}

/// A named number.
#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    /// `hold`, or `a.hold` for an instance's.
    pub(crate) name: String,
    /// Those that `verify` tries. Never empty; just one where `--param` or an instance's row gave it.
    pub(crate) values: Vec<Quantity>,
    pub(crate) place: Place,
}

impl Parameter {
    /// The value that the table was read with.
    pub(crate) fn value(&self) -> Quantity {
        self.values[0]
    }
}

/// A parameter's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Number(i64),
    Time(Duration),
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Time(time) => time.fmt(f),
        }
    }
}
