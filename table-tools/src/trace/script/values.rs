//! What a trace's rows say: where to start, what to read and what to expect.

use super::{Case, Script, TraceError};
use crate::model::{Domain, Place, Timing, Value, name};
use crate::sheet::{Cell, Row};
use crate::system::{Moment, System};
use crate::trace::header::Role;
use crate::trace::{Column, cell};

/// A cell whose expected value the machine does not give.
#[derive(Debug)]
pub(crate) struct Mismatch<'a> {
    pub(crate) column: Column,
    pub(crate) expected: &'a str,
    pub(crate) place: Place,
}

impl<'a> Script<'a> {
    /// Each parameter that has a column, with the case's value; empty where it gives none.
    pub(crate) fn parameters(&self, case: &Case<'a>) -> Vec<(String, String)> {
        let given = |&(column, role): &(u32, Role)| {
            let Role::Parameter(index) = role else { return None };
            let value = case.start.and_then(|row| row.cell(column)).map_or("", |cell| cell.text);
            Some((self.parameters[index].clone(), value.to_owned()))
        };
        self.roles.iter().filter_map(given).collect()
    }

    /// The moment that a row of step 0 describes: states, timers, variables, and the Mealy outputs
    /// that a delayed connection delivers first.
    pub(crate) fn start(&self, row: Row<'a>, system: &System) -> Result<Moment, TraceError> {
        let mut start = system.start();
        let mut cells: Vec<_> = self.values(row).filter(|(_, _, text)| !text.is_empty()).collect();
        cells.sort_by_key(|(_, column, _)| !matches!(column, Column::State { .. }));
        for (at, column, text) in cells {
            if self.is_unchecked(column, text, system) {
                continue;
            }
            let value = |signal| cell::value(signal, text).map_err(self.error_at(row, at));
            match (column, column.signal(system)) {
                (Column::State { part }, _) => {
                    let state = self.states[part].only(text).map_err(self.error_at(row, at))?;
                    start.parts[part] = system.parts[part].at(state);
                }
                (Column::Timer { part, timer }, Some(signal)) => {
                    start.parts[part].timers[timer] = value(signal)?;
                }
                (Column::Variable { part, variable }, Some(signal)) => {
                    start.parts[part].variables[variable] = value(signal)?;
                }
                (Column::Output { part, output }, Some(signal)) => {
                    let (timing, own) = (
                        system.parts[part].automaton.outputs[output].timing,
                        &mut start.parts[part],
                    );
                    if timing != Timing::Moore {
                        own.outputs[output] = value(signal)?;
                    }
                    if let Timing::Held(variable) = timing {
                        own.variables[variable] = own.outputs[output];
                    }
                }
                (_, _) => {
                    let message =
                        "step 0 reads no input; clear the cell, or count the steps from 1";
                    return Err(self.error_at(row, at)(message.to_owned()));
                }
            }
        }
        match self.cell(row, Role::Word) {
            Some(cell) => Err(self.error_at(row, cell.column)(
                "step 0 reads no word; clear the cell, or count the steps from 1".to_owned(),
            )),
            None => Ok(start),
        }
    }

    /// The cells under the machine's own columns, blank ones too.
    fn values(&self, row: Row<'a>) -> impl Iterator<Item = (u32, Column, &'a str)> {
        self.roles.iter().filter_map(move |&(at, role)| match role {
            Role::Value(column) => Some((at, column, row.cell(at).map_or("", |cell| cell.text))),
            _ => None,
        })
    }

    /// The word that a row reads.
    pub(crate) fn inputs(&self, row: Row<'a>, system: &System) -> Result<Vec<Value>, TraceError> {
        let is_parameter =
            |cell: &Cell<'_>| matches!(self.role_at(cell.column), Some(Role::Parameter(_)));
        if let Some(cell) = row.cells().find(is_parameter) {
            let message = "a parameter is given once, in a row whose step is 0";
            return Err(self.error_at(row, cell.column)(message.to_owned()));
        }
        let mut word = vec![None; system.inputs.len()];
        if let Some(cell) = self.cell(row, Role::Word) {
            let values = self
                .words
                .word(&system.inputs, cell.text)
                .map_err(self.error_at(row, cell.column))?;
            word = values.into_iter().map(Some).collect();
        }
        for (at, column, text) in self.values(row).filter(|(_, _, text)| !text.is_empty()) {
            let Column::Input(input) = column else { continue };
            let signal = &system.inputs[input];
            let value = cell::value(signal, text).map_err(self.error_at(row, at))?;
            if word[input].replace(value).is_some_and(|of_word| of_word != value) {
                let message = format!(
                    "the row's word gives \"{}\" another value; clear one of them",
                    signal.name
                );
                return Err(self.error_at(row, at)(message));
            }
        }
        let given = |(input, value): (usize, Option<Value>)| {
            value.ok_or_else(|| {
                let at = self
                    .column_of(Role::Value(Column::Input(input)))
                    .or(self.column_of(Role::Word));
                let signal = &system.inputs[input];
                let message = format!(
                    "the step has no value for \"{}\"; write {}",
                    signal.name,
                    cell::choices(&signal.domain)
                );
                self.error_at(row, at.unwrap_or(0))(message)
            })
        };
        word.into_iter().enumerate().map(given).collect()
    }

    /// The row's expected values that the moment does not have.
    pub(crate) fn differences(
        &self,
        row: Row<'a>,
        system: &System,
        moment: &Moment,
    ) -> Vec<Mismatch<'a>> {
        let is_met = |column: Column, text: &str| match (column, column.signal(system)) {
            (Column::Input(_), _) => true,
            _ if column.text(system, moment) == text => true,
            (Column::State { part }, _) => {
                self.states[part].find(text).contains(&moment.parts[part].state)
            }
            (_, signal) => {
                signal.and_then(|signal| cell::value(signal, text).ok()) == column.value(moment)
            }
        };
        let is_wrong =
            |column, text| !self.is_unchecked(column, text, system) && !is_met(column, text);
        let wrong = self.values(row).filter(|&(_, column, text)| is_wrong(column, text));
        wrong
            .map(|(at, column, expected)| Mismatch { column, expected, place: self.place(row, at) })
            .collect()
    }

    /// A blank or a mark for any value expects nothing, unless the table gives it a meaning: a
    /// blank list of actions is the empty one, and a state or value may be called `-`.
    fn is_unchecked(&self, column: Column, text: &str, system: &System) -> bool {
        let domain = column.signal(system).map(|signal| &signal.domain);
        if text.is_empty() {
            return !matches!(domain, Some(Domain::Actions { .. }));
        }
        let is_mark = matches!(text, "x" | "X" | "*") || text.chars().all(name::is_dash);
        let is_name = || match (column, domain) {
            (Column::State { part }, _) => !self.states[part].find(text).is_empty(),
            (_, Some(Domain::Names(names) | Domain::Actions { names, .. })) => {
                names.iter().any(|name| name == text)
            }
            _ => false,
        };
        is_mark && !is_name()
    }
}
