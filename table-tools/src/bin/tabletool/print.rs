//! Standard output and standard error. `println!` would panic on a closed pipe; these do not.
//!
//! Colours pass through `anstream`, which keeps them for terminals and obeys `NO_COLOR`.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use table_tools::{Report, Severity};

use crate::outcome::Exit;

static CLOSED: AtomicBool = AtomicBool::new(false);

/// A command's result, byte for byte.
pub(crate) fn result(bytes: impl AsRef<[u8]>) -> Result<(), Exit> {
    send(io::stdout().lock(), bytes.as_ref())
}

/// Findings or verdicts that are the result, and have colours under `{:#}`.
pub(crate) fn findings(report: &impl Display) -> Result<(), Exit> {
    send(anstream::stdout().lock(), format!("{report:#}").as_bytes())
}

/// Whether the reader of standard output has gone, so that a command without an end can stop.
pub(crate) fn is_closed() -> bool {
    CLOSED.load(Ordering::Relaxed)
}

pub(crate) fn clear_screen() {
    if io::stdout().is_terminal() {
        // The next result reports a failure to write.
        let _ = result("\x1b[2J\x1b[H");
    }
}

/// The errors and warnings beside a result, on standard error. Notes are left to `check`.
pub(crate) fn warnings(report: &Report) {
    remarks(&report.down_to(Severity::Warning));
}

/// Text that ends its own lines and has colours under `{:#}`, on standard error.
pub(crate) fn remarks(text: &impl Display) {
    // There is nowhere left to report a failure to.
    let _ = anstream::stderr().write_all(format!("{text:#}").as_bytes());
}

/// A line on standard error.
pub(crate) fn to_stderr(line: &str) {
    remarks(&format_args!("{line}\n"));
}

/// The line that says why a command cannot go on.
pub(crate) fn error(message: &str) {
    to_stderr(&format!("\x1b[1;31merror\x1b[0m: {}", message.replace(char::is_control, " ")));
}

/// Progress on standard error, if that is a terminal, in one of indicatif's templates.
pub(crate) fn spinner(template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
    let spinner = ProgressBar::new(0).with_style(style);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(200));
    }
    spinner
}

/// Does work that reports how many of its proofs are done, and shows that meanwhile.
pub(crate) fn proving<T>(work: impl FnOnce(&(dyn Fn(usize, usize) + Sync)) -> T) -> T {
    let bar = spinner("{spinner} proving{msg}, {elapsed}");
    let result = work(&|done, total| bar.set_message(format!(": {done} of {total} done")));
    bar.finish_and_clear();
    result
}

/// A closed pipe is no failure, so the exit status stays the table's.
fn send(mut stream: impl Write, bytes: &[u8]) -> Result<(), Exit> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            CLOSED.store(true, Ordering::Relaxed)
        }
        Err(error) => {
            return Err(Exit::Refused(format!("cannot write to standard output: {error}")));
        }
        Ok(()) => {}
    }
    Ok(())
}
