//! The failure that stops a command before it can judge a table.

use std::fmt;

use super::Exhausted;

/// A wrong call, an unreadable file or a limit passed.
///
/// A fault *in* a table is not an `Error` but a [`Finding`](crate::Finding).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
}

impl Error {
    /// The message is one line that says what happened and what to do.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }

    /// Names the file that the error is about.
    pub(crate) fn in_file(self, file: &str) -> Self {
        Self::new(format!("{file}: {}", self.message))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<Exhausted> for Error {
    fn from(exhausted: Exhausted) -> Self {
        if let Some(place) = exhausted.arithmetic {
            return Self::new(format!(
                "the arithmetic in cell {} passed the work limit; give its signals smaller ranges",
                place.address()
            ));
        }
        Self::new(
            "the conditions passed the work limit: they split the input words into too many sets; \
             simplify the state with the most rows, or split the table",
        )
    }
}
