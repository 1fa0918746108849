//! A test suite as a trace table.

use std::fmt;

use super::{Built, Failure, Report, Table};
use crate::compare::suite::{self, Cases, Expected, Strength, Words};
use crate::emit::table::{Block, Page, Paper};
use crate::model::{Error, Kind, Transition, Value};
use crate::read::Sources;
use crate::report::{counted, fired_text, harmless, places_text};
use crate::system::{Moment, System};
use crate::trace::{self, Column, Coverage, Layout};

/// How a test suite is made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TestMethod {
    /// Take every transition.
    Tour,
    /// Fail every wrong implementation that has at most this many states more than the table.
    Complete(usize),
}

/// Test cases with their expected outputs.
///
/// `Display` says what the suite covers and what it guarantees.
#[derive(Debug, Clone)]
pub struct Suite {
    rows: Vec<Vec<String>>,
    summary: Vec<String>,
    report: Report,
}

impl Table {
    /// A suite that [`Table::run`] replays. Where a complete suite would pass the limit on size, a
    /// weaker one is given, and says so.
    ///
    /// # Errors
    ///
    /// If the table has errors other than in its requirements, or if extra states were asked for
    /// and no suite for them keeps to the limit.
    pub fn tests(&self, method: TestMethod) -> Result<Suite, Failure> {
        let Built { system, report } = self.built()?;
        let extra_states =
            if let TestMethod::Complete(extra) = method { Some(extra) } else { None };
        let mut writer = CaseWriter::new(&self.sources, &system);
        let cases = suite::cases(&system, &writer.expected, extra_states);
        let is_complete = matches!(cases.strength, Strength::Complete { .. });
        if let Some(extra) = extra_states.filter(|&extra| extra > 0 && !is_complete) {
            return Err(Failure::Error(Error::new(format!(
                "a complete suite for {} passes the limit of {} steps; lower `--extra-states`",
                counted(extra, "extra state"),
                cases.most_steps
            ))));
        }
        for case in &cases.cases {
            writer.add(case.iter().map(|&letter| &cases.words[letter]));
        }
        let mut summary = vec![format!(
            "{}, {}",
            counted(cases.cases.len(), "case"),
            counted(writer.rows.len() - 1, "step")
        )];
        summary.extend(guarantee(&system, &cases, method));
        summary.extend(omissions(&self.sources, &system, &writer.coverage));
        Ok(Suite { rows: writer.rows, summary, report })
    }
}

impl Suite {
    /// The suite as a file with this extension: `csv`, `xlsx` or `md`.
    ///
    /// # Errors
    ///
    /// If the extension is another.
    pub fn to_file(&self, extension: &str) -> Result<Vec<u8>, Error> {
        match Paper::of_extension(extension) {
            Some(Paper::Csv) => Ok(trace::csv(&self.rows).into_bytes()),
            Some(paper) => paper.write(&[Page::of("Tests", Block::new(self.rows.clone()))]),
            None => Err(Error::new("a test suite is written as .csv, .xlsx or .md")),
        }
    }

    /// The findings on the table. There is no error among them.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.summary.iter().try_for_each(|line| writeln!(f, "{}", harmless(line)))
    }
}

/// What passing the suite shows, and on which words.
fn guarantee(system: &System, cases: &Cases, method: TestMethod) -> Vec<String> {
    let mut lines = Vec::new();
    let words = match cases.choice {
        Words::Every => "every input word".to_owned(),
        Words::OfEachClass => format!("one word of each of {} classes", cases.words.len()),
        Words::OfEachRule => "one word for each rule".to_owned(),
    };
    if method != TestMethod::Tour && !matches!(cases.strength, Strength::Complete { .. }) {
        lines.push(format!(
            "warning: NOT complete: a complete suite passes the limit of {} steps",
            cases.most_steps
        ));
    }
    match cases.strength {
        Strength::Complete { bound, states, distinct } => {
            let bound = counted(bound, "state");
            lines.push(format!("complete on {words}: every wrong implementation with at most {bound} fails it"));
            if system.single().is_none_or(|table| !table.timers.is_empty()) {
                lines.push(format!("note: each combination of states and timer values is a state; the table has {states}"));
            }
            if distinct < states {
                lines.push(format!("note: only {distinct} of the table's {states} reachable states differ in behaviour"));
            }
        }
        Strength::Identifying => lines.push(format!("in each state it takes {words}, and then identifies the state entered")),
        Strength::Tour => lines.push(format!("a tour: in each state it takes {words}; a wrong next state may go unseen")),
        Strength::Sample => lines.push("a tour: it takes each rule once, not in every setting; a wrong next state may go unseen".to_owned()),
    }
    if cases.choice != Words::Every && cases.strength != Strength::Sample {
        let set = if cases.choice == Words::OfEachClass { "class" } else { "rule" };
        lines.push(format!(
            "note: there are too many words to try each, so this holds only for an implementation that, like the table, treats all words of a {set} alike"
        ));
    }
    lines
}

/// The cells that no case takes.
fn omissions(sources: &Sources, system: &System, coverage: &Coverage) -> Vec<String> {
    let mut lines = Vec::new();
    let states = system.parts.iter().flat_map(|part| &part.automaton.states);
    if states
        .flat_map(|it| &it.transitions)
        .any(|it| matches!(it.kind, Kind::Forbidden | Kind::Any))
    {
        lines.push(
            "note: no case takes a `forbidden` or `any` cell, so what happens there is not tested"
                .to_owned(),
        );
    }
    let unfired = coverage.unfired(system);
    if !unfired.is_empty() {
        lines.push(format!("warning: no case reaches {}", places_text(sources, &unfired)));
    }
    lines
}

/// Writes cases as the rows of a trace table, with what must be seen and the cells that are covered.
pub(super) struct CaseWriter<'a> {
    sources: &'a Sources,
    system: &'a System,
    expected: Expected<'a>,
    layout: Layout<'a>,
    /// For each expected column, its place in a row of the layout.
    places: Vec<usize>,
    coverage: Coverage,
    cases: usize,
    pub(super) rows: Vec<Vec<String>>,
}

impl<'a> CaseWriter<'a> {
    pub(super) fn new(sources: &'a Sources, system: &'a System) -> Self {
        let (expected, layout) = (Expected::of(system), Layout::new(system));
        let usual = (1..).zip(Column::usual(system));
        let places =
            usual.filter(|(_, it)| expected.columns.contains(it)).map(|(at, _)| at).collect();
        let coverage = Coverage::new(system);
        let mut writer = Self {
            sources,
            system,
            expected,
            layout,
            places,
            coverage,
            cases: 0,
            rows: Vec::new(),
        };
        writer.push("case".to_owned(), writer.layout.header(), "covers".to_owned());
        writer
    }

    /// A case that starts in the initial state.
    pub(super) fn add<'w>(&mut self, words: impl Iterator<Item = &'w Vec<Value>>) {
        self.cases += 1;
        let mut moment = self.system.start();
        self.coverage.add(&moment);
        for (step, word) in (1..).zip(words) {
            moment = self.system.step(&moment, word.clone());
            self.coverage.add(&moment);
            self.add_step(step, &moment);
        }
    }

    fn add_step(&mut self, step: usize, moment: &Moment) {
        let parts = self.system.parts.iter().zip(&moment.parts);
        let fired: Vec<&Transition> =
            parts.filter_map(|(part, moment)| part.fired(moment)).collect();
        let mut cells = self.layout.row(step, moment);
        for (&at, value) in self.places.iter().zip(self.expected.answer(&fired)) {
            if value.is_none() {
                cells[at] = "-".to_owned();
            }
        }
        let covers: Vec<String> = fired.iter().map(|it| fired_text(self.sources, it)).collect();
        self.push(self.cases.to_string(), cells, trace::cell_text(&covers.join("; ")));
    }

    fn push(&mut self, case: String, mut cells: Vec<String>, covers: String) {
        let kept = (0..=self.system.inputs.len()).chain(self.places.iter().copied());
        let cells = kept.map(|at| std::mem::take(&mut cells[at]));
        self.rows.push(std::iter::once(case).chain(cells).chain([covers]).collect());
    }
}
