//! Plays a trace's cases, and notes where the table does not do what they expect.

use std::collections::{BTreeMap, BTreeSet};

use super::refusal;
use crate::command::{Failure, Table};
use crate::model::{Error, Kind, Place, Severity, Timing};
use crate::read::{SourceFile, Sources};
use crate::report::{cells_text, counted, fired_text, harmless};
use crate::sheet::Row;
use crate::system::{Moment, System, Trace};
use crate::trace::{Case, Column, Coverage, Difference, Layout, Script, csv_row};

/// The most steps of a case that are kept for a diagram.
pub(super) const DRAWN_STEPS: usize = 10_000;

/// Something to say about a trace, in the form of a finding.
#[derive(Debug)]
pub(super) struct Remark {
    pub(super) severity: Severity,
    pub(super) kind: &'static str,
    pub(super) text: String,
    pub(super) places: Vec<Place>,
    pub(super) details: Vec<String>,
    pub(super) help: &'static str,
}

impl Remark {
    fn warning(kind: &'static str, text: String, places: Vec<Place>, help: &'static str) -> Self {
        Self { severity: Severity::Warning, kind, text, places, details: Vec::new(), help }
    }
}

/// The system under one set of parameter values, and how much of it was used.
struct Variant {
    system: System,
    coverage: Coverage,
    steps: usize,
}

pub(super) struct Player<'a> {
    table: &'a Table,
    usual: &'a System,
    script: &'a Script<'a>,
    sources: &'a Sources,
    variants: BTreeMap<Vec<(String, String)>, Variant>,
    /// The part, state and transition of each forbidden step that has a remark.
    forbidden: BTreeSet<(usize, usize, usize)>,
    cases: usize,
    differing_steps: usize,
    /// The first case with a difference, else the first case.
    pub(super) shown: Option<(System, Trace)>,
    pub(super) csv: String,
    pub(super) remarks: Vec<Remark>,
}

/// One row of a case, once it is played.
struct Played<'a, 'm> {
    case: &'m Case<'a>,
    step: usize,
    row: Row<'a>,
    system: &'m System,
    moment: &'m Moment,
}

impl Played<'_, '_> {
    fn name(&self) -> String {
        match self.case.name {
            "" => format!("step {}", self.step),
            name => format!("case \"{name}\", step {}", self.step),
        }
    }
}

impl<'a> Player<'a> {
    pub(super) fn new(
        table: &'a Table,
        usual: &'a System,
        script: &'a Script<'a>,
        sources: &'a Sources,
    ) -> Self {
        Self {
            table,
            usual,
            script,
            sources,
            variants: BTreeMap::new(),
            forbidden: BTreeSet::new(),
            cases: 0,
            differing_steps: 0,
            shown: None,
            csv: String::new(),
            remarks: Vec::new(),
        }
    }

    pub(super) fn note_unread_sheets(&mut self, file: &SourceFile) {
        for (id, sheet) in file.sheets().filter(|&(id, _)| id != self.script.sheet()) {
            let Some(cell) = sheet.rows().flat_map(Row::cells).next() else { continue };
            self.remarks.push(Remark::warning(
                "unread",
                format!("the sheet \"{}\" was not run", sheet.name.as_deref().unwrap_or_default()),
                vec![Place { sheet: id, row: cell.row, column: cell.column }],
                "a file's first trace is run; keep all cases on one sheet, under a `case` column",
            ));
        }
    }

    pub(super) fn play(&mut self) -> Result<(), Failure> {
        let cases = self.script.cases(self.usual).map_err(|slip| refusal(self.sources, &slip))?;
        let parameters = self.script.parameters(&Case::default());
        self.write("case", self.layout(self.usual, &parameters).header());
        for case in &cases {
            let parameters = self.script.parameters(case);
            let mut variant = match self.variants.remove(&parameters) {
                Some(variant) => variant,
                None => self.variant(&parameters)?,
            };
            self.play_case(case, &parameters, &mut variant)?;
            self.variants.insert(parameters, variant);
        }
        self.note_numbering(&cases);
        self.cases = cases.len();
        Ok(())
    }

    fn variant(&self, parameters: &[(String, String)]) -> Result<Variant, Failure> {
        let given: Vec<_> =
            parameters.iter().filter(|(_, value)| !value.is_empty()).cloned().collect();
        let system = match given[..] {
            [] => self.usual.clone(),
            _ => self.table.with_parameters(&given)?.built()?.system,
        };
        let columns =
            |system: &System| Layout::new(system).with_timers(self.script.has_timers()).header();
        if columns(&system) != columns(self.usual) {
            let message =
                "the trace's parameters give the table other columns; pass them with `--param` too";
            return Err(Error::new(message).into());
        }
        Ok(Variant { coverage: Coverage::new(&system), system, steps: 0 })
    }

    fn layout<'s>(&self, system: &'s System, parameters: &'s [(String, String)]) -> Layout<'s> {
        Layout::new(system).with_timers(self.script.has_timers()).with_parameters(parameters)
    }

    fn write(&mut self, case: &str, mut row: Vec<String>) {
        if self.script.has_cases() {
            row.insert(0, crate::trace::cell_text(case));
        }
        self.csv += &csv_row(&row);
    }

    fn play_case(
        &mut self,
        case: &Case<'a>,
        parameters: &[(String, String)],
        variant: &mut Variant,
    ) -> Result<(), Error> {
        let Variant { system, coverage, steps } = variant;
        let (script, sources) = (self.script, self.sources);
        let layout = self.layout(system, parameters);
        let start = case.start.map(|row| script.start(row, system)).transpose();
        let mut moment =
            start.map_err(|slip| refusal(sources, &slip))?.unwrap_or_else(|| system.start());
        coverage.add(&moment);
        let mut trace = system.run(moment.clone(), []);
        let (was_faultless, mut has_differed) = (self.differing_steps == 0, false);
        let rows =
            case.start.map(|row| (0, row)).into_iter().chain((1..).zip(case.steps.iter().copied()));
        for (step, row) in rows {
            if step > 0 {
                let inputs = script.inputs(row, system).map_err(|slip| refusal(sources, &slip))?;
                moment = system.step(&moment, inputs);
                coverage.add(&moment);
                trace.steps.extend((step <= DRAWN_STEPS + 1).then(|| moment.clone()));
            }
            self.write(case.name, layout.row(step, &moment));
            let played = Played { case, step, row, system, moment: &moment };
            self.note_forbidden(&played);
            let differences = script.differences(row, system, &moment);
            self.differing_steps += usize::from(!differences.is_empty());
            // What follows a case's first difference is mostly its consequence.
            if !differences.is_empty() && !std::mem::replace(&mut has_differed, true) {
                self.remarks.push(self.difference(&played, &differences));
            }
        }
        *steps += case.steps.len();
        if self.shown.is_none() || (has_differed && was_faultless) {
            self.shown = Some((system.clone(), trace));
        }
        Ok(())
    }

    fn difference(&self, played: &Played<'a, '_>, differences: &[Difference<'_>]) -> Remark {
        let Played { system, moment, .. } = *played;
        let shown =
            |text: &str| if text.is_empty() { "empty".to_owned() } else { format!("\"{text}\"") };
        let mut sentences = differences.iter().map(|Difference { column, expected, .. }| {
            let (name, got) = (column.name(system), column.text(system, moment));
            format!("{name} is {}, not {}", shown(&got), shown(expected))
        });
        let text = format!("{}: {}", played.name(), sentences.next().unwrap_or_default());
        let mut details: Vec<String> = sentences.map(|it| harmless(&it).into_owned()).collect();
        let mut places: Vec<Place> =
            differences.iter().map(|difference| difference.place).collect();

        let parts: BTreeSet<usize> = differences.iter().filter_map(|it| it.column.part()).collect();
        for index in parts {
            let (part, moment) = (&system.parts[index], &moment.parts[index]);
            if let Some(((from, _), fired)) = moment.fired.zip(part.fired(moment)) {
                let (state, from) = (part.qualified("state"), &part.automaton.state(from).name);
                let rule = fired_text(&self.table.sources, fired);
                details.push(
                    harmless(&format!("in {state} \"{from}\" the step fired {rule}")).into_owned(),
                );
                places.extend(fired.places.iter());
            }
            let is_moore = |difference: &Difference<'_>| {
                matches!(difference.column, Column::Output { part: of, output }
                    if of == index && part.automaton.outputs[output].timing == Timing::Moore)
            };
            let has_state = differences.iter().any(|it| it.column == Column::State { part: index });
            if differences.iter().any(is_moore) && !has_state {
                places.extend(part.automaton.state(moment.state).places.iter());
            }
        }
        let mut seen = BTreeSet::new();
        places.retain(|&place| seen.insert(place));
        let help = "correct the table or the trace; `-` in the trace leaves a value unchecked";
        Remark { severity: Severity::Error, kind: "difference", text, places, details, help }
    }

    fn note_forbidden(&mut self, played: &Played<'a, '_>) {
        for (index, (part, moment)) in
            played.system.parts.iter().zip(&played.moment.parts).enumerate()
        {
            let Some(((from, rule), fired)) = moment.fired.zip(part.fired(moment)) else {
                continue;
            };
            if fired.kind == Kind::Forbidden && self.forbidden.insert((index, from.index(), rule)) {
                let (state, from) = (part.qualified("state"), &part.automaton.state(from).name);
                self.remarks.push(Remark::warning(
                    "forbidden",
                    format!("{}: this input is forbidden in {state} \"{from}\"", played.name()),
                    [&[self.script.place_of(played.row)], &fired.places[..]].concat(),
                    "the machine stays where it is, as `step` does; `try_step` reports such a step",
                ));
            }
        }
    }

    /// A jump in the numbers may have been meant as waiting, or as a restart.
    fn note_numbering(&mut self, cases: &[Case<'a>]) {
        let number = |row: Row<'a>| self.script.step_number(row);
        let mut pairs = cases.iter().flat_map(|case| case.steps.windows(2));
        let jump = pairs.find_map(|pair| {
            let (before, after) = number(pair[0]).zip(number(pair[1]))?;
            (after.checked_sub(before) != Some(1)).then_some((before, after, pair[1]))
        });
        self.remarks.extend(jump.map(|(before, after, row)| {
            Remark::warning(
                "step",
                format!("step {after} follows step {before}"),
                vec![self.script.place_of(row)],
                "each row is one step whatever its number; only `case` or step 0 restarts the machine",
            )
        }));
    }

    /// The steps and differences, then the coverage under each set of parameter values.
    pub(super) fn summary(&self) -> String {
        let steps = self.variants.values().map(|variant| variant.steps).sum();
        let cases =
            if self.cases > 1 { format!(" in {} cases", self.cases) } else { String::new() };
        let verdict = match self.differing_steps {
            0 => "no difference".to_owned(),
            count => format!("{count} with a difference"),
        };
        let mut lines = vec![format!("{}{cases}, {verdict}", counted(steps, "step"))];
        for (parameters, Variant { system, coverage, .. }) in &self.variants {
            let given = parameters.iter().filter(|(_, value)| !value.is_empty());
            let given: String = given.map(|(name, value)| format!(" {name}={value}")).collect();
            let (states, transitions) = (coverage.states(), coverage.transitions(system));
            let mut line = format!(
                "coverage{given}: {} of {}, {} of {}",
                states.used,
                counted(states.all, "state"),
                transitions.used,
                counted(transitions.all, "transition"),
            );
            let unfired = coverage.unfired(system);
            if !unfired.is_empty() {
                line += &format!("; not fired: {}", cells_text(&self.table.sources, &unfired));
            }
            lines.push(harmless(&line).into_owned());
        }
        lines.join("\n")
    }
}
