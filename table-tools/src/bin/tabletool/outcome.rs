//! How a command ends.

use std::process::ExitCode;

use table_tools::{Error, Failure, Report, Severity};

use crate::print;

/// What a command's `run` returns. `?` turns the library's `Error` and `Failure` into an [`Exit`].
pub(crate) type CommandResult = Result<Status, Exit>;

/// The exit status, the worst last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Fine = 0,
    /// The table has an error, or a difference was found.
    Failed = 1,
    /// A wrong call, an unreadable file or a limit passed.
    Refused = 2,
}

/// An early end, with what is still to be said on standard error.
#[derive(Debug)]
pub(crate) enum Exit {
    Faulty(Report),
    /// One line that says what happened and what to do.
    Refused(String),
}

impl Status {
    pub(crate) fn failed_if(failed: bool) -> Self {
        if failed { Self::Failed } else { Self::Fine }
    }
}

/// Says why a command stopped, if it did.
pub(crate) fn finish(outcome: CommandResult) -> Status {
    match outcome {
        Ok(status) => status,
        Err(Exit::Faulty(report)) => {
            print::warnings(&report);
            print::to_stderr(&format!("failed: {}", report.down_to(Severity::Warning).summary()));
            Status::Failed
        }
        Err(Exit::Refused(message)) => {
            print::error(&message);
            Status::Refused
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        Self::Refused(error.to_string())
    }
}

impl From<Failure> for Exit {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Faulty(report) => Self::Faulty(report),
            other => Self::Refused(other.to_string()),
        }
    }
}
