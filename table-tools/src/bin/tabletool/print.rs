//! Standard output and standard error. `println!` would panic on a closed pipe; these do not.

use std::io::{self, Write};

use table_tools::{Report, Severity};

use crate::outcome::Stop;

/// A command's result, byte for byte.
pub(crate) fn result(bytes: impl AsRef<[u8]>) -> Result<(), Stop> {
    send(io::stdout().lock(), bytes.as_ref()).map(drop)
}

/// Findings that are the result.
pub(crate) fn findings(report: &Report) -> Result<(), Stop> {
    send(anstream::stdout().lock(), format!("{report:#}").as_bytes()).map(drop)
}

/// The errors and warnings beside a result, on standard error. Notes are left to `check`.
pub(crate) fn warnings(report: &Report) {
    to_stderr(&format!("{:#}", report.down_to(Severity::Warning)));
}

/// A line on standard error.
pub(crate) fn aside(line: &str) {
    to_stderr(&format!("{line}\n"));
}

/// The line that says why a command cannot go on.
pub(crate) fn error(message: &str) {
    let message = message.replace(char::is_control, " ");
    to_stderr(&format!("\x1b[1;31merror\x1b[0m: {message}\n"));
}

fn to_stderr(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Whether anyone still reads. A closed pipe is no failure, so the exit status stays the table's.
fn send(mut stream: impl Write, bytes: &[u8]) -> Result<bool, Stop> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Stop::Refused(format!("cannot write to standard output: {error}"))),
    }
}
