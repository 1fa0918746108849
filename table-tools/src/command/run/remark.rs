//! What there is to say about a trace, in the form of findings.

use std::collections::BTreeSet;

use crate::model::{Overflow, Place, Severity, SheetId, Timing, Transition};
use crate::read::Sources;
use crate::report::{Message, Style, fired_text, harmless};
use crate::sheet::{Row, Sheet};
use crate::system::{Moment, System};
use crate::trace::{Column, Mismatch};

#[derive(Debug)]
pub(super) struct RunFinding {
    pub(super) severity: Severity,
    pub(super) kind: &'static str,
    text: String,
    places: Vec<Place>,
    details: Vec<String>,
    help: &'static str,
}

/// One row of a case, once it is played.
pub(super) struct Played<'a> {
    pub(super) case: &'a str,
    pub(super) step: usize,
    /// The row's first cell.
    pub(super) place: Place,
    pub(super) system: &'a System,
    pub(super) moment: &'a Moment,
}

impl Played<'_> {
    fn name(&self) -> String {
        match self.case {
            "" => format!("step {}", self.step),
            case => format!("case \"{case}\", step {}", self.step),
        }
    }

    /// The state that a part left, as `state "Closed"`, and the cells that fired.
    fn origin(&self, part: usize) -> Option<(String, &Transition)> {
        let (part, moment) = (&self.system.parts[part], &self.moment.parts[part]);
        let from = &part.automaton.state(moment.fired?.0).name;
        Some((format!("{} \"{from}\"", part.qualified("state")), part.fired(moment)?))
    }

    /// The cells that gave a column its value.
    fn cells_behind(&self, column: Column) -> Vec<Place> {
        let Some(index) = column.part() else { return Vec::new() };
        let table = &self.system.parts[index].automaton;
        let fired = self.origin(index).into_iter().flat_map(|(_, fired)| fired.places.iter());
        let is_moore = match column {
            Column::Output { output, .. } => table.outputs[output].timing == Timing::Moore,
            _ => false,
        };
        let entered =
            table.state(self.moment.parts[index].state).places.iter().filter(|_| is_moore);
        fired.chain(entered).copied().collect()
    }
}

impl RunFinding {
    fn warning(kind: &'static str, text: String, places: Vec<Place>, help: &'static str) -> Self {
        Self { severity: Severity::Warning, kind, text, places, details: Vec::new(), help }
    }

    /// `sources` are the table's, without the trace.
    pub(super) fn difference(
        played: &Played<'_>,
        differences: &[Mismatch<'_>],
        sources: &Sources,
    ) -> Self {
        let shown =
            |text: &str| if text.is_empty() { "empty".to_owned() } else { format!("\"{text}\"") };
        let mut sentences = differences.iter().map(|Mismatch { column, expected, .. }| {
            let (name, got) =
                (column.name(played.system), column.text(played.system, played.moment));
            format!("{name} is {}, not {}", shown(&got), shown(expected))
        });
        let text = format!("{}: {}", played.name(), sentences.next().unwrap_or_default());
        let parts: BTreeSet<usize> = differences.iter().filter_map(|it| it.column.part()).collect();
        let origins = parts.into_iter().filter_map(|part| played.origin(part));
        let origins = origins.map(|(from, fired)| {
            format!("in {from} the step fired {}", fired_text(sources, fired))
        });

        let mut seen = BTreeSet::new();
        let behind = differences.iter().flat_map(|it| played.cells_behind(it.column));
        let places = differences.iter().map(|it| it.place).chain(behind);
        Self {
            severity: Severity::Error,
            kind: "difference",
            text,
            places: places.filter(|&place| seen.insert(place)).collect(),
            details: sentences.chain(origins).map(|it| harmless(&it).into_owned()).collect(),
            help: "correct the table or the trace; `-` in the trace leaves a value unchecked",
        }
    }

    pub(super) fn forbidden(played: &Played<'_>, part: usize) -> Option<Self> {
        let (from, fired) = played.origin(part)?;
        Some(Self::warning(
            "forbidden",
            format!("{}: this input is forbidden in {from}", played.name()),
            [&[played.place], &fired.places[..]].concat(),
            "the machine stays where it is, as `step` does; `try_step` reports such a step",
        ))
    }

    pub(super) fn overflow(played: &Played<'_>, part: usize, overflow: &Overflow) -> Self {
        let part = &played.system.parts[part];
        let signal = part.automaton.variable(overflow.variable);
        Self::warning(
            "overflow",
            format!(
                "{}: {}",
                played.name(),
                overflow.text(&part.qualified(&signal.name), &signal.domain)
            ),
            vec![played.place, overflow.place],
            "it takes the nearest value in its range, as in `step`; `try_step` reports such a step",
        )
    }

    /// A jump in the numbers may have been meant as waiting, or as a restart.
    pub(super) fn jump(before: usize, after: usize, place: Place) -> Self {
        Self::warning(
            "step",
            format!("step {after} follows step {before}"),
            vec![place],
            "each row is one step whatever its number; only `case` or step 0 restarts the machine",
        )
    }

    /// `None` for an empty sheet.
    pub(super) fn unread((id, sheet): (SheetId, &Sheet)) -> Option<Self> {
        let cell = sheet.rows().flat_map(Row::cells).next()?;
        Some(Self::warning(
            "unread",
            format!("the sheet \"{}\" was not run", sheet.name.as_deref().unwrap_or_default()),
            vec![Place { sheet: id, row: cell.row, column: cell.column }],
            "a file's first trace is run; keep all cases on one sheet, under a `case` column",
        ))
    }

    pub(super) fn text(&self, sources: &Sources, style: Style) -> String {
        let Self { severity, kind, text, places, details, help } = self;
        Message { severity: *severity, kind, text, places, details, help }.text(sources, style)
    }
}
