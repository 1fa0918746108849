//! A table that takes one typed step at a time.

use crate::command::{Built, Failure, Report, Table};
use crate::model::{Domain, Error, Signal, Value, ValueSet, name};
use crate::report::{aligned, fired_text, harmless};
use crate::system::{Moment, System, Trace};
use crate::trace::{self, Column, TraceColumns, WordNames};

/// A running machine that remembers its steps.
#[derive(Debug)]
pub struct Simulator {
    system: System,
    report: Report,
    words: WordNames,
    trace: Trace,
}

impl Table {
    /// The machine at its start.
    ///
    /// # Errors
    ///
    /// If the table has errors other than in its requirements.
    pub fn simulator(&self) -> Result<Simulator, Failure> {
        let Built { system, report } = self.built()?;
        let trace = system.run(system.start(), []);
        let words = WordNames::new(&self.design.words, &system.inputs);
        Ok(Simulator { system, report, words, trace })
    }
}

impl Simulator {
    /// The table's own warnings and notes.
    pub fn report(&self) -> &Report {
        &self.report
    }

    fn now(&self) -> &Moment {
        self.trace.steps.last().unwrap_or(&self.trace.start)
    }

    /// Takes one step on inputs such as `push=1 key=0`, `push !key`, `coin`, `1,0` or `word=2`.
    /// Those that are not named keep their values.
    ///
    /// # Errors
    ///
    /// If the text names no input or value. Then no step is taken.
    pub fn step(&mut self, inputs: &str) -> Result<(), Error> {
        let signals = &self.system.inputs;
        // The first of some names is no default that anybody chose.
        let held = |(signal, &value): (&Signal, &Value)| {
            let is_known =
                signal.declared_default.is_some() || !matches!(signal.domain, Domain::Names(_));
            (is_known || !self.trace.steps.is_empty()).then_some(value)
        };
        let held: Vec<_> = signals.iter().zip(&self.now().inputs).map(held).collect();
        let typed = trace::typed_word(signals, &self.words, &held, inputs).map_err(Error::new)?;
        let given = |(signal, value): (&Signal, Option<Value>)| {
            value.ok_or_else(|| {
                Error::new(format!("\"{}\" has no value yet; name one", signal.name))
            })
        };
        let word = signals.iter().zip(typed).map(given).collect::<Result<_, _>>()?;
        self.trace.steps.push(self.system.step(self.now(), word));
        Ok(())
    }

    /// The number of steps taken.
    pub fn steps(&self) -> usize {
        self.trace.steps.len()
    }

    /// Takes back all but the first `steps` steps.
    pub fn rewind(&mut self, steps: usize) {
        self.trace.steps.truncate(steps);
    }

    /// The last step on one line: its inputs, the state, the outputs and the cell that fired.
    pub fn status(&self) -> String {
        let (system, now) = (&self.system, self.now());
        let values = |wanted: fn(&Column) -> bool| {
            let columns = Column::usual(system).into_iter().filter(wanted);
            let values = columns
                .map(|column| format!("{}={}", column.name(system), column.text(system, now)));
            values.collect::<Vec<_>>().join("  ")
        };
        let answer = values(|column| column.part().is_some());
        let fired = system.parts.iter().zip(&now.parts).filter_map(|(part, now)| part.fired(now));
        let fired =
            name::abridged(fired.map(|fired| fired_text(&self.report.sources, fired)), "; ");
        let line = match self.steps() {
            0 => format!("start: {answer}"),
            step => format!(
                "{step}: {}  →  {answer}  ({fired})",
                values(|column| column.part().is_none())
            ),
        };
        harmless(&line).into_owned()
    }

    /// The inputs with their values, then the rules of the present state in the order they are tried.
    pub fn choices(&self) -> String {
        let inputs = self.system.inputs.iter().map(|input| {
            let values = input.domain.listed(&ValueSet::between(0, input.domain.last()));
            vec![input.name.clone(), values.join(", ")]
        });
        let mut lines = vec!["inputs:".to_owned()];
        let indented =
            |rows: Vec<Vec<String>>| aligned(&rows).into_iter().map(|line| format!("  {line}"));
        lines.extend(indented(inputs.collect()));
        for (part, now) in self.system.parts.iter().zip(&self.now().parts) {
            let (table, state) = (&part.automaton, part.automaton.state(now.state));
            let rules = state.transitions.iter().map(|rule| {
                let words = rule.words.cubes().iter().map(|cube| table.alphabet.phrase(cube));
                let next = format!("→ {}", table.state(rule.next).name);
                vec![name::abridged(words, " or "), next, fired_text(&self.report.sources, rule)]
            });
            lines.push(
                harmless(&format!("in {} \"{}\":", part.qualified("state"), state.name))
                    .into_owned(),
            );
            lines.extend(indented(rules.collect()));
        }
        lines.join("\n")
    }

    /// The header of the trace as CSV.
    pub fn csv_header(&self) -> String {
        trace::csv_row(&TraceColumns::new(&self.system).header())
    }

    /// The rows of the trace as CSV from this step on, where step 0 is the start.
    pub fn csv_from(&self, step: usize) -> String {
        let layout = TraceColumns::new(&self.system);
        let moments = std::iter::once(&self.trace.start).chain(&self.trace.steps).enumerate();
        moments.skip(step).map(|(step, moment)| trace::csv_row(&layout.row(step, moment))).collect()
    }
}
