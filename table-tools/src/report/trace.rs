//! A trace for people: a step a row, with the cell that fired it.

use std::fmt;

use super::{aligned, cells_text};
use crate::model::{Kind, Transition};
use crate::read::Sources;
use crate::system::{Moment, Part, PartMoment, System, Trace};

/// A trace longer than this loses the middle of each run of rows that are equal but for counts.
const SHORT: usize = 24;

/// A trace as aligned rows. `Display` writes them without a line end after the last.
pub(crate) struct TraceText<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) system: &'a System,
    pub(crate) trace: &'a Trace,
    /// Whether an input matters, by its step's index and its own. Where it does not it shows as
    /// `-`, and one that never does has no column.
    pub(crate) input_matters: &'a dyn Fn(usize, usize) -> bool,
    /// Whether a part, by its index, has columns.
    pub(crate) part_matters: &'a dyn Fn(usize) -> bool,
}

/// A heading, then a cell for the start moment and for each step.
type PrintedColumn = Vec<String>;

impl<'a> TraceText<'a> {
    /// With every input and every part.
    pub(crate) fn new(sources: &'a Sources, system: &'a System, trace: &'a Trace) -> Self {
        Self { sources, system, trace, input_matters: &|_, _| true, part_matters: &|_| true }
    }

    fn moments(&self) -> impl Iterator<Item = &'a Moment> + use<'a> {
        std::iter::once(&self.trace.start).chain(&self.trace.steps)
    }

    fn input_columns(&self) -> impl Iterator<Item = PrintedColumn> {
        self.system.inputs.iter().enumerate().filter_map(|(input, signal)| {
            let steps = self.trace.steps.iter().enumerate();
            let matters = |step: usize| (self.input_matters)(step, input);
            let cells = steps.map(|(step, moment)| {
                if matters(step) { signal.domain.shown(moment.inputs[input]) } else { "-".into() }
            });
            let column = [signal.name.clone(), String::new()].into_iter().chain(cells);
            (0..self.trace.steps.len()).any(matters).then(|| column.collect())
        })
    }

    fn part_columns(&self, index: usize, part: &Part) -> Vec<PrintedColumn> {
        let column = |name: &str, cell: &dyn Fn(&PartMoment) -> String| -> PrintedColumn {
            let cells = self.moments().map(|moment| cell(&moment.parts[index]));
            std::iter::once(part.qualified(name)).chain(cells).collect()
        };
        let table = &part.automaton;
        let mut columns = vec![column("state", &|moment| table.state(moment.state).name.clone())];
        for at in table.declared_variables() {
            let signal = table.variable(at);
            columns.push(column(&signal.name, &|moment| signal.domain.shown(moment.variables[at])));
        }
        for (at, signal) in table.outputs.iter().map(|output| &output.signal).enumerate() {
            // A system has too many outputs to show those that never leave their defaults.
            let is_set = |moment: &Moment| moment.parts[index].outputs[at] != signal.default();
            if part.name.is_empty() || self.moments().any(is_set) {
                columns
                    .push(column(&signal.name, &|moment| signal.domain.shown(moment.outputs[at])));
            }
        }
        columns.push(column("cell", &|moment| {
            part.fired(moment).map(|fired| fired_text(self.sources, fired)).unwrap_or_default()
        }));
        columns
    }
}

/// The cells behind a transition, or the setting.
pub(crate) fn fired_text(sources: &Sources, transition: &Transition) -> String {
    let cells = cells_text(sources, &transition.places);
    let cells = match (transition.otherwise, cells.is_empty()) {
        (true, true) => "otherwise".to_owned(),
        (true, false) => format!("otherwise ({cells})"),
        (false, _) => cells,
    };
    if transition.kind == Kind::Forbidden { format!("{cells}: forbidden") } else { cells }
}

impl fmt::Display for TraceText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.system.parts.iter().enumerate();
        let parts = parts.filter(|&(index, _)| (self.part_matters)(index));
        let columns: Vec<PrintedColumn> = self
            .input_columns()
            .chain(parts.flat_map(|(index, part)| self.part_columns(index, part)))
            .collect();

        // Line 0 of a column is its heading, and line n + 1 is step n.
        let last = self.trace.steps.len();
        let loop_start = self.trace.returns_to.map(|index| index + 1);
        let counts: Vec<String> = self
            .system
            .parts
            .iter()
            .flat_map(|part| {
                (0..part.automaton.assignable())
                    .map(|it| part.qualified(&part.automaton.variable(it).name))
            })
            .collect();
        let repeats = |step: usize| {
            columns.iter().all(|it| it[step] == it[step + 1] || counts.contains(&it[0]))
        };
        let is_skipped = |step: usize| {
            last > SHORT
                && (2..last).contains(&step)
                && Some(step) != loop_start
                && repeats(step)
                && repeats(step + 1)
        };
        let row = |label: String, line: usize| -> Vec<String> {
            std::iter::once(label)
                .chain(columns.iter().map(|column| column[line].clone()))
                .collect()
        };
        let mut rows = vec![row("step".to_owned(), 0), row("start".to_owned(), 1)];
        for step in 1..=last {
            if !is_skipped(step) {
                rows.push(row(step.to_string(), step + 1));
            } else if !is_skipped(step - 1) {
                rows.push(vec!["…".to_owned()]);
            }
        }
        f.write_str(&aligned(&rows).join("\n"))?;
        match loop_start {
            Some(step) if step == last => write!(f, "\nstep {step} repeats for ever"),
            Some(step) => write!(f, "\nsteps {step} to {last} repeat for ever"),
            None => Ok(()),
        }
    }
}
