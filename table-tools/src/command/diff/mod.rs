//! Whether two tables behave alike.

mod cells;
mod json;
mod text;

use super::suite::writer::CaseWriter;
use super::{Built, Failure, Report, Table};
use crate::compare::diff::{Comparison, Stretch, View, compare};
use crate::model::{Error, Kind, Transition};
use crate::read::Sources;
use crate::system::System;
use crate::trace;

/// The steps of a trace that are written one by one.
const MOST_STEPS: u64 = 500_000;

/// How a new table stands to an old one.
///
/// `Display` gives the verdict and, if they differ, a trace with the cells on both sides.
#[derive(Debug, Clone)]
pub struct Diff {
    reports: [Report; 2],
    /// `None` if either table has errors.
    compared: Option<Compared>,
}

#[derive(Debug, Clone)]
struct Compared {
    sources: [Sources; 2],
    systems: [System; 2],
    parameters: [Vec<(String, String)>; 2],
    comparison: Comparison,
}

impl Table {
    /// Compares what this table does with what a `new` one does, as [`Table::run`] runs them.
    ///
    /// # Errors
    ///
    /// If the search passes its limit before it finds a difference.
    pub fn diff(&self, new: &Self) -> Result<Diff, Error> {
        let built = |table: &Self| match table.built() {
            Ok(Built { system, report }) => Ok((Some(system), report)),
            Err(Failure::Faulty(report)) => Ok((None, report)),
            Err(Failure::Error(error)) => Err(error),
        };
        let ((old_system, old_report), (new_system, new_report)) = (built(self)?, built(new)?);
        let compared = old_system.zip(new_system).map(|systems| {
            let systems = <[System; 2]>::from(systems);
            let sources = [self, new].map(|table| table.sources.clone());
            compare(systems.each_ref()).map(|comparison| Compared {
                parameters: [self, new].map(|table| table.given_parameters().to_vec()),
                sources,
                systems,
                comparison,
            })
        });
        Ok(Diff { reports: [old_report, new_report], compared: compared.transpose()? })
    }
}

impl Diff {
    /// Whether both tables are sound and behave alike.
    pub fn is_equivalent(&self) -> bool {
        self.compared.as_ref().is_some_and(|compared| compared.comparison.is_equivalent)
    }

    /// The findings on the old table and on the new one.
    pub fn reports(&self) -> [&Report; 2] {
        self.reports.each_ref()
    }

    /// The trace that tells the tables apart, as CSV with what the old table does; with what the new
    /// one does, if only that has one of the values read. `None` if there is no trace.
    ///
    /// # Errors
    ///
    /// If the trace has too many steps for a file.
    pub fn to_csv(&self) -> Result<Option<String>, Error> {
        let Some(compared) = self.compared.as_ref().filter(|it| !it.runs().is_empty()) else {
            return Ok(None);
        };
        if compared.steps() > MOST_STEPS {
            return Err(Error::new(format!(
                "the trace passes the limit of {MOST_STEPS} steps in a file; shorten the timers with \
                 `--param` or a longer `--set cycle=`"
            )));
        }
        let side = compared.runs()[0].views[0].side;
        let mut writer = CaseWriter::new(
            &compared.sources[side],
            &compared.systems[side],
            &compared.parameters[side],
        );
        let words = compared
            .runs()
            .iter()
            .flat_map(|run| std::iter::repeat_n(&run.views[0].moment.inputs, run.steps as usize));
        writer.add(words);
        Ok(Some(trace::csv(&writer.rows)))
    }
}

impl Compared {
    fn runs(&self) -> &[Stretch] {
        self.comparison.difference.as_ref().map_or(&[], |difference| &difference.runs)
    }

    fn steps(&self) -> u64 {
        self.runs().iter().map(|run| run.steps).sum()
    }

    /// For each part, the transition that fired.
    fn fired<'a>(&'a self, view: &'a View) -> impl Iterator<Item = &'a Transition> + Clone {
        let parts = self.systems[view.side].parts.iter().zip(&view.moment.parts);
        parts.filter_map(|(part, moment)| part.fired(moment))
    }

    fn is_forbidden(&self, view: &View) -> bool {
        self.fired(view).any(|transition| transition.kind == Kind::Forbidden)
    }

    /// The inputs of either system by name, each with its value and whether that matters.
    fn inputs<'a>(&'a self, run: &'a Stretch) -> Vec<(&'a str, String, bool)> {
        let own = |view: &'a View| {
            let signals =
                self.systems[view.side].inputs.iter().zip(&view.moment.inputs).zip(&view.matters);
            signals.map(|((signal, &value), &matters)| {
                (signal.name.as_str(), signal.domain.text(value), matters)
            })
        };
        let mut seen = rustc_hash::FxHashSet::default();
        run.views.iter().flat_map(own).filter(|&(name, ..)| seen.insert(name)).collect()
    }
}
