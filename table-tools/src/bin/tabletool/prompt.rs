//! `tabletool run` without a trace: a step for each line of standard input.
//!
//! A terminal gets a line for people after each step; anything else gets the trace as CSV.

use std::io::{self, IsTerminal};
use std::path::Path;

use table_tools::{Simulator, Table};

use crate::outcome::{CommandResult, Exit, Status};
use crate::{output, print};

const HELP: &str = "\
Each line is one step. Inputs that it does not name keep their values.
  push=1 speed=30   set inputs; for a bit, `push` and `!push` do as well
  coin              an event, or another value by its name
  1,0               all inputs in order; or word=2
  (an empty line)   the same inputs again
  :wait N           the same inputs, N times
  :rules            the inputs, and the rules of the present state
  :undo  :reset     take back one step, or all
  :save FILE.csv    write the steps so far as a trace
  :help  :quit";

/// The most steps of one `:wait`: each is kept, for `:undo` and `:save`.
const LONGEST_WAIT: usize = 1_000_000;

struct Prompt<'a> {
    table: &'a Table,
    simulator: Simulator,
    for_people: bool,
    /// The first step that is not yet printed as CSV.
    printed: usize,
    has_quit: bool,
}

pub(crate) fn run(table: &Table) -> CommandResult {
    let is_typed = io::stdin().is_terminal();
    let for_people = is_typed && io::stdout().is_terminal();
    let mut prompt =
        Prompt { table, simulator: table.simulator()?, for_people, printed: 1, has_quit: false };
    print::warnings(prompt.simulator.report());
    if is_typed {
        print::to_stderr(&format!(
            "{}\nType inputs to take a step, or :help.",
            prompt.simulator.choices()
        ));
    }
    let mut lines = io::stdin().lines().zip(1..);
    if !for_people {
        print::result(prompt.simulator.csv_header())?;
    }
    prompt.show()?;
    while !prompt.has_quit && !print::is_closed() {
        if is_typed {
            print::remarks(&"> ");
        }
        let Some((line, number)) = lines.next() else { break };
        match prompt.obey(line.map_err(unreadable)?.trim()) {
            Err(Exit::Refused(message)) if is_typed => print::error(&message),
            // Every later step would start from a state that the script did not mean.
            Err(Exit::Refused(message)) => {
                let hint =
                    if number == 1 { " (to pipe in a trace table, give `-` as TRACE)" } else { "" };
                return Err(Exit::Refused(format!("line {number}: {message}{hint}")));
            }
            other => other?,
        }
    }
    Ok(Status::Fine)
}

pub(crate) fn unreadable(error: io::Error) -> Exit {
    Exit::Refused(format!("cannot read standard input: {error}"))
}

impl Prompt<'_> {
    fn obey(&mut self, line: &str) -> Result<(), Exit> {
        let command = match line.strip_prefix(':') {
            Some(command) => command,
            // The table's own names come first, so an event may be called `reset`.
            None => match self.simulator.step(line) {
                Ok(()) => return self.show(),
                Err(_) if matches!(line, "help" | "?" | "quit" | "exit" | "q" | "undo") => line,
                Err(error) => return Err(error.into()),
            },
        };
        let (verb, argument) = command.split_once(' ').unwrap_or((command, ""));
        match (verb, argument.trim()) {
            ("quit" | "exit" | "q", "") => self.has_quit = true,
            ("help" | "?", "") => print::to_stderr(HELP),
            ("rules", "") => print::to_stderr(&self.simulator.choices()),
            ("undo", "") => self.rewind(self.simulator.steps().saturating_sub(1))?,
            ("reset", "") => self.rewind(0)?,
            ("wait", steps) => self.wait(steps)?,
            ("save", file) => self.save(Path::new(file))?,
            _ => return Err(Exit::Refused(format!("`{line}` is no command; `:help` lists them"))),
        }
        Ok(())
    }

    fn wait(&mut self, steps: &str) -> Result<(), Exit> {
        let steps = steps.parse().ok().filter(|&steps: &usize| steps <= LONGEST_WAIT);
        let wrong =
            || Exit::Refused(format!("`:wait` takes a number of steps up to {LONGEST_WAIT}"));
        (0..steps.ok_or_else(wrong)?).try_for_each(|_| self.simulator.step(""))?;
        self.show()
    }

    /// In CSV, a row of step 0 restarts the machine and the steps that stand follow it again, so
    /// that all that was printed still runs as a trace.
    fn rewind(&mut self, steps: usize) -> Result<(), Exit> {
        self.simulator.rewind(steps);
        self.printed = 0;
        self.show()
    }

    fn save(&self, file: &Path) -> Result<(), Exit> {
        if output::extension(file) != "csv" {
            return Err(Exit::Refused("`:save` takes the name of a .csv file".to_owned()));
        }
        output::write(
            file,
            (self.simulator.csv_header() + &self.simulator.csv_from(1)).as_bytes(),
            &[self.table],
        )?;
        print::to_stderr(&format!("wrote {}", file.display()));
        Ok(())
    }

    fn show(&mut self) -> Result<(), Exit> {
        if self.for_people {
            return print::result(self.simulator.status() + "\n");
        }
        let from = std::mem::replace(&mut self.printed, self.simulator.steps() + 1);
        print::result(self.simulator.csv_from(from))
    }
}
