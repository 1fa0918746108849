//! Plays a trace's cases, and notes where the table does not do what they expect.

use std::collections::{BTreeMap, BTreeSet};

use super::refusal;
use super::remark::{Played, RunFinding};
use crate::command::{Failure, Table};
use crate::model::{Error, Kind, Place, StateId};
use crate::read::Sources;
use crate::report::{cells_text, counted, harmless};
use crate::sheet::Row;
use crate::system::{System, Trace};
use crate::trace::{Case, Coverage, Script, TraceColumns, cell_text, csv_row};

/// The most steps of a case that are kept for a diagram.
pub(super) const DRAWN_STEPS: usize = 10_000;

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
    forbidden: BTreeSet<(usize, Option<(StateId, usize)>)>,
    /// The cells whose overflow has a remark.
    overflowed: BTreeSet<Place>,
    cases: usize,
    differing_steps: usize,
    /// The first case with a difference, else the first case.
    pub(super) shown: Option<(System, Trace)>,
    pub(super) csv: String,
    pub(super) remarks: Vec<RunFinding>,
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
            overflowed: BTreeSet::new(),
            cases: 0,
            differing_steps: 0,
            shown: None,
            csv: String::new(),
            remarks: Vec::new(),
        }
    }

    pub(super) fn play(&mut self) -> Result<(), Failure> {
        let cases =
            self.script.cases(self.usual).map_err(|error_at| refusal(self.sources, &error_at))?;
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
        self.remarks.extend(self.first_jump(&cases));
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
        let columns = |system: &System| {
            TraceColumns::new(system).with_inner(self.script.has_inner(self.usual)).header()
        };
        if columns(&system) != columns(self.usual) {
            let message =
                "the trace's parameters give the table other columns; pass them with `--param` too";
            return Err(Error::new(message).into());
        }
        Ok(Variant { coverage: Coverage::new(&system), system, steps: 0 })
    }

    fn layout<'s>(
        &self,
        system: &'s System,
        parameters: &'s [(String, String)],
    ) -> TraceColumns<'s> {
        TraceColumns::new(system)
            .with_inner(self.script.has_inner(self.usual))
            .with_parameters(parameters)
    }

    fn write(&mut self, case: &str, mut row: Vec<String>) {
        if self.script.has_cases() {
            row.insert(0, cell_text(case));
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
        let mut moment = start
            .map_err(|error_at| refusal(sources, &error_at))?
            .unwrap_or_else(|| system.start());
        coverage.add(&moment);
        let mut trace = system.run(moment.clone(), []);
        let (was_faultless, mut has_differed) = (self.differing_steps == 0, false);
        let rows =
            case.start.map(|row| (0, row)).into_iter().chain((1..).zip(case.steps.iter().copied()));
        for (step, row) in rows {
            if step > 0 {
                let inputs =
                    script.inputs(row, system).map_err(|error_at| refusal(sources, &error_at))?;
                moment = system.step(&moment, inputs);
                coverage.add(&moment);
                trace.steps.extend((step <= DRAWN_STEPS + 1).then(|| moment.clone()));
            }
            self.write(case.name, layout.row(step, &moment));
            let played = Played {
                case: case.name,
                step,
                place: script.place_of(row),
                system,
                moment: &moment,
            };
            self.note_faults(&played);
            let differences = script.differences(row, system, &moment);
            self.differing_steps += usize::from(!differences.is_empty());
            // What follows a case's first difference is mostly its consequence.
            if !differences.is_empty() && !std::mem::replace(&mut has_differed, true) {
                self.remarks.push(RunFinding::difference(
                    &played,
                    &differences,
                    &self.table.sources,
                ));
            }
        }
        *steps += case.steps.len();
        if self.shown.is_none() || (has_differed && was_faultless) {
            self.shown = Some((system.clone(), trace));
        }
        Ok(())
    }

    fn note_faults(&mut self, played: &Played<'_>) {
        for (index, (part, moment)) in
            played.system.parts.iter().zip(&played.moment.parts).enumerate()
        {
            let is_forbidden = part.fired(moment).is_some_and(|it| it.kind == Kind::Forbidden);
            if is_forbidden && self.forbidden.insert((index, moment.fired)) {
                self.remarks.extend(RunFinding::forbidden(played, index));
            }
            for overflow in moment.overflows.iter().filter(|it| self.overflowed.insert(it.place)) {
                self.remarks.push(RunFinding::overflow(played, index, overflow));
            }
        }
    }

    fn first_jump(&self, cases: &[Case<'a>]) -> Option<RunFinding> {
        let number = |row: Row<'a>| self.script.step_number(row);
        cases.iter().flat_map(|case| case.steps.windows(2)).find_map(|pair| {
            let (before, after) = number(pair[0]).zip(number(pair[1]))?;
            let is_jump = after.checked_sub(before) != Some(1);
            is_jump.then(|| RunFinding::jump(before, after, self.script.place_of(pair[1])))
        })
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
