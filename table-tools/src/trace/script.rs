//! A trace table that someone wrote: its cases, their inputs and what they expect.

use super::Column;
use super::cell::{self, StateNames};
use super::header::{Headers, Role};
use crate::model::{Domain, Place, SheetId, Timing, Value, name};
use crate::read::{BlockKind, Extent};
use crate::sheet::{Cell, CellKind, Row, Sheet};
use crate::system::{Moment, System};

/// A cell of a trace that cannot be read.
#[derive(Debug)]
pub(crate) struct Slip {
    pub(crate) place: Place,
    /// What is wrong, and what to do.
    pub(crate) message: String,
}

impl Slip {
    pub(super) fn at(place: Place, message: String) -> Self {
        Self { place, message }
    }
}

/// A sheet that has a trace's header.
pub(crate) struct Script<'a> {
    id: SheetId,
    sheet: &'a Sheet,
    header_row: u32,
    roles: Vec<(u32, Role)>,
    parameters: &'a [String],
    states: Vec<StateNames<'a>>,
}

/// The rows from one restart to the next.
#[derive(Default)]
pub(crate) struct Case<'a> {
    pub(crate) name: &'a str,
    /// Its row of step 0.
    pub(crate) start: Option<Row<'a>>,
    pub(crate) steps: Vec<Row<'a>>,
}

/// A cell whose expected value the machine does not give.
#[derive(Debug)]
pub(crate) struct Difference<'a> {
    pub(crate) column: Column,
    pub(crate) expected: &'a str,
    pub(crate) place: Place,
}

impl<'a> Script<'a> {
    /// `parameters` are the names of the table's. Rows above the header are titles.
    pub(crate) fn new(
        (id, sheet): (SheetId, &'a Sheet),
        system: &'a System,
        parameters: &'a [String],
    ) -> Result<Self, Slip> {
        let headers = Headers::new(system, parameters);
        let header = sheet.rows().find(|&row| headers.is_header(row)).or(sheet.rows().next());
        let header = header.ok_or_else(|| {
            Slip::at(Place { sheet: id, row: 0, column: 0 }, "the trace is empty".to_owned())
        })?;
        Ok(Self {
            id,
            sheet,
            header_row: header.number,
            roles: headers.roles(id, header)?,
            parameters,
            states: system.parts.iter().map(|part| StateNames::new(&part.automaton)).collect(),
        })
    }

    pub(crate) fn sheet(&self) -> SheetId {
        self.id
    }

    /// Where the trace lies, so that messages show its rows under their header.
    pub(crate) fn extent(&self) -> Extent {
        Extent {
            kind: BlockKind::Transitions,
            sheet: self.id,
            header: self.header_row..self.header_row + 1,
            rows: self.header_row + 1..u32::MAX,
            columns: 0..u32::MAX,
            key_column: self.roles[0].0,
        }
    }

    pub(crate) fn has_cases(&self) -> bool {
        self.column_of(Role::Case).is_some()
    }

    pub(crate) fn has_timers(&self) -> bool {
        self.roles.iter().any(|(_, role)| matches!(role, Role::Value(Column::Timer { .. })))
    }

    fn column_of(&self, wanted: Role) -> Option<u32> {
        self.roles.iter().find(|&&(_, role)| role == wanted).map(|&(column, _)| column)
    }

    fn cell(&self, row: Row<'a>, role: Role) -> Option<Cell<'a>> {
        row.cell(self.column_of(role)?)
    }

    fn role_at(&self, column: u32) -> Option<Role> {
        let index = self.roles.binary_search_by_key(&column, |&(column, _)| column).ok()?;
        Some(self.roles[index].1)
    }

    fn place(&self, row: Row<'_>, column: u32) -> Place {
        Place { sheet: self.id, row: row.number, column }
    }

    /// The first cell of a row.
    pub(crate) fn place_of(&self, row: Row<'_>) -> Place {
        self.place(row, row.cells().next().map_or(0, |cell| cell.column))
    }

    fn slip(&self, row: Row<'_>, column: u32) -> impl FnOnce(String) -> Slip + use<> {
        let place = self.place(row, column);
        move |message| Slip::at(place, message)
    }

    /// A new text under `case`, or a row of step 0, starts a case.
    pub(crate) fn cases(&self, system: &System) -> Result<Vec<Case<'a>>, Slip> {
        let mut cases = Vec::new();
        let mut case = Case::default();
        let rows = self.sheet.rows().filter(|row| row.number > self.header_row);
        for row in rows.filter(|&row| !self.is_comment(row, system)) {
            row.cells().try_for_each(|cell| self.vet(cell).map_err(self.slip(row, cell.column)))?;
            let name = self.cell(row, Role::Case).map_or(case.name, |cell| cell.text);
            let is_start = self.step_number(row) == Some(0);
            if is_start || name != case.name {
                cases.push(std::mem::replace(&mut case, Case { name, ..Case::default() }));
            }
            let is_for_people = |cell: Cell<'_>| {
                matches!(self.role_at(cell.column), Some(Role::Case | Role::Remark))
            };
            if is_start {
                case.start = Some(row);
            } else if !row.cells().all(is_for_people) {
                case.steps.push(row);
            }
        }
        cases.push(case);
        cases.retain(|case| case.start.is_some() || !case.steps.is_empty());
        Ok(cases)
    }

    fn is_comment(&self, row: Row<'_>, system: &System) -> bool {
        let is_input = |cell: Cell<'_>| match self.role_at(cell.column) {
            Some(Role::Value(Column::Input(input))) => {
                cell::value(&system.inputs[input], cell.text).is_ok()
            }
            _ => false,
        };
        let is_marked = |cell: Cell<'_>| cell.text.starts_with('#') || cell.text.starts_with("//");
        row.cells().len() == 1
            && row
                .cells()
                .all(|cell| is_marked(cell) && cell.kind != CellKind::Error && !is_input(cell))
    }

    /// Refuses a cell whose text is not what its author typed, or that no column takes.
    fn vet(&self, cell: Cell<'_>) -> Result<(), String> {
        let fault = match (self.role_at(cell.column), cell.kind) {
            (None, _) => "is in a column without a header; call the column `note`, or clear it",
            (Some(Role::Remark | Role::Case), _) => return Ok(()),
            (Some(Role::Step), _) if cell.text.parse::<u64>().is_err() => {
                "is no step; write a number, or leave the cell blank"
            }
            (_, CellKind::Date) => "is a date; format the cell as text and type it again",
            (_, CellKind::Error | CellKind::Uncalculated) => "is no result; recalculate and save",
            (_, CellKind::Struck) => "is struck through; remove the row or the line through it",
            (_, CellKind::Number) if cell.text.len() > 15 => {
                "may have lost digits; type it as text"
            }
            _ => return Ok(()),
        };
        Err(format!("\"{}\" {fault}", cell.text))
    }

    /// The number in a row's `step` cell.
    pub(crate) fn step_number(&self, row: Row<'a>) -> Option<usize> {
        self.cell(row, Role::Step)?.text.parse().ok()
    }

    /// Each parameter that has a column, with the case's value; empty where it gives none.
    pub(crate) fn parameters(&self, case: &Case<'a>) -> Vec<(String, String)> {
        let given = |&(column, role): &(u32, Role)| {
            let Role::Parameter(index) = role else { return None };
            let value = case.start.and_then(|row| row.cell(column)).map_or("", |cell| cell.text);
            Some((self.parameters[index].clone(), value.to_owned()))
        };
        self.roles.iter().filter_map(given).collect()
    }

    /// The moment that a row of step 0 describes: states, timers, and the Mealy outputs that a
    /// delayed connection delivers first.
    pub(crate) fn start(&self, row: Row<'a>, system: &System) -> Result<Moment, Slip> {
        let mut start = system.start();
        let mut cells: Vec<_> = self.values(row).filter(|(_, _, text)| !text.is_empty()).collect();
        cells.sort_by_key(|(_, column, _)| !matches!(column, Column::State { .. }));
        for (at, column, text) in cells {
            if self.is_unchecked(column, text, system) {
                continue;
            }
            let value = |signal| cell::value(signal, text).map_err(self.slip(row, at));
            match (column, column.signal(system)) {
                (Column::State { part }, _) => {
                    let state = self.states[part].only(text).map_err(self.slip(row, at))?;
                    start.parts[part] = system.parts[part].at(state);
                }
                (Column::Timer { part, timer }, Some(signal)) => {
                    start.parts[part].timers[timer] = value(signal)?;
                }
                (Column::Output { part, output }, Some(signal)) => {
                    if system.parts[part].automaton.outputs[output].timing == Timing::Mealy {
                        start.parts[part].outputs[output] = value(signal)?;
                    }
                }
                (_, _) => {
                    let message =
                        "step 0 reads no input; clear the cell, or count the steps from 1";
                    return Err(self.slip(row, at)(message.to_owned()));
                }
            }
        }
        match self.cell(row, Role::Word) {
            Some(cell) => Err(self.slip(row, cell.column)(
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
    pub(crate) fn inputs(&self, row: Row<'a>, system: &System) -> Result<Vec<Value>, Slip> {
        let is_parameter =
            |cell: &Cell<'_>| matches!(self.role_at(cell.column), Some(Role::Parameter(_)));
        if let Some(cell) = row.cells().find(is_parameter) {
            let message = "a parameter is given once, in a row whose step is 0";
            return Err(self.slip(row, cell.column)(message.to_owned()));
        }
        let mut word = vec![None; system.inputs.len()];
        if let Some(cell) = self.cell(row, Role::Word) {
            let values =
                cell::word(&system.inputs, cell.text).map_err(self.slip(row, cell.column))?;
            word = values.into_iter().map(Some).collect();
        }
        for (at, column, text) in self.values(row).filter(|(_, _, text)| !text.is_empty()) {
            let Column::Input(input) = column else { continue };
            let signal = &system.inputs[input];
            let value = cell::value(signal, text).map_err(self.slip(row, at))?;
            if word[input].replace(value).is_some_and(|of_word| of_word != value) {
                let message = format!(
                    "the row's word gives \"{}\" another value; clear one of them",
                    signal.name
                );
                return Err(self.slip(row, at)(message));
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
                self.slip(row, at.unwrap_or(0))(message)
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
    ) -> Vec<Difference<'a>> {
        let is_met = |column: Column, text: &str| match (column, column.signal(system)) {
            (Column::Input(_), _) => true,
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
            .map(|(at, column, expected)| Difference {
                column,
                expected,
                place: self.place(row, at),
            })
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
