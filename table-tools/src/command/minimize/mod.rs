//! The table with the fewest states.

mod account;
mod json;

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Built, Failure, Report, Table};
use crate::compare;
use crate::minimize::{self, Account, CountBounds};
use crate::model::{Error, StateTable};
use crate::system::System;
use account::Told;

/// A table or system with as few states as were found, and how that came about.
///
/// `Display` says which states were joined or left out and which don't-cares were decided.
#[derive(Debug, Clone)]
pub struct Minimized {
    table: Table,
    report: Report,
    /// One for each table, with the names of its instances.
    tables: Vec<MinimizedTable>,
}

#[derive(Debug, Clone)]
struct MinimizedTable {
    instances: Vec<String>,
    account: Account,
    /// For any table at all, where the account's is for those with the same timers, variables and entry actions.
    lower_bound: usize,
}

impl Table {
    /// Finds the fewest states that do all that the table demands; for a system, table by table.
    ///
    /// Only the search over don't-cares can be slow. It ends at `time_limit` with the best so far,
    /// and meanwhile tells `progress` its lower bound and that best size.
    ///
    /// # Errors
    ///
    /// If the table has errors other than in its requirements, or its words pass the work limit.
    pub fn minimize(
        &self,
        time_limit: Duration,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Minimized, Failure> {
        let Built { mut system, report } = self.written()?;
        let tables = outcomes(&system, time_limit, &mut |CountBounds { lower, upper }| {
            progress(lower, upper)
        })?;
        for part in &mut system.parts {
            let own = tables.iter().find(|it| it.account.original.is_same(&part.automaton));
            part.automaton = own.map_or(&part.automaton, |it| &it.account.result).clone();
            part.minimize = false;
        }
        let mut table = self.clone();
        if tables.iter().any(|it| !it.account.result.is_same(&it.account.original)) {
            // What was found and derived is about states and rules that are gone.
            table.design.draft = system.single().map(|result| Arc::new(StateTable::clone(result)));
            (table.design.findings, table.design.derivation) = (Vec::new(), None);
        }
        table.design.system = Some(system);
        Ok(Minimized { table, report, tables })
    }
}

/// Minimizes each table once. Each gets an equal share of the time that is left.
fn outcomes(
    system: &System,
    time_limit: Duration,
    watch: &mut dyn FnMut(CountBounds),
) -> Result<Vec<MinimizedTable>, Error> {
    let started = Instant::now();
    let mut tables: Vec<(&crate::analyze::Automaton, Vec<String>)> = Vec::new();
    for part in &system.parts {
        match tables.iter_mut().find(|(table, _)| table.is_same(&part.automaton)) {
            Some((_, instances)) => instances.push(part.name.clone()),
            None => tables.push((&part.automaton, vec![part.name.clone()])),
        }
    }
    let mut outcomes = Vec::new();
    for (left, (table, instances)) in (1..=tables.len() as u32).rev().zip(tables) {
        let share = time_limit.saturating_sub(started.elapsed()) / left;
        let account = minimize::account(table, Instant::now().checked_add(share), watch)?;
        let lower_bound =
            if table.timers.is_empty() && table.variables.is_empty() && !table.has_boundaries() {
                account.lower_bound
            } else {
                minimize::bound_by_outputs(table, &compare::reached_states(table))
            };
        outcomes.push(MinimizedTable { instances, account, lower_bound });
    }
    Ok(outcomes)
}

impl Minimized {
    /// The result, to be exported or run like any table.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The findings on the original table. There is no error among them.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The states of the result, summed over a system's instances.
    pub fn states(&self) -> usize {
        self.sum(|outcome| outcome.account.result.states.len())
    }

    /// A number of states that no table can go below. It equals [`Self::states`] exactly when the
    /// result is proved to be the smallest.
    pub fn lower_bound(&self) -> usize {
        self.sum(|outcome| outcome.lower_bound)
    }

    fn states_before(&self) -> usize {
        self.sum(|outcome| outcome.account.original.states.len())
    }

    fn sum(&self, count: impl Fn(&MinimizedTable) -> usize) -> usize {
        self.tables.iter().map(|outcome| outcome.instances.len() * count(outcome)).sum()
    }

    fn told(&self) -> impl Iterator<Item = Told<'_>> {
        self.tables.iter().map(|outcome| Told { sources: &self.table.sources, outcome })
    }
}

impl fmt::Display for Minimized {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.told().try_for_each(|told| told.fmt(f))?;
        if self.table.design.system.as_ref().is_some_and(|system| system.single().is_none()) {
            writeln!(
                f,
                "in all instances: {} states before, {} now",
                self.states_before(),
                self.states()
            )?;
        }
        Ok(())
    }
}
