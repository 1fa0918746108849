//! A trace table that someone wrote: its cases and the rows of each.

mod values;

pub(crate) use values::Mismatch;

use super::cell::{self, StateLookup};
use super::header::{Headers, Role};
use super::{Column, WordNames};
use crate::load::Design;
use crate::model::{Place, SheetId};
use crate::read::SourceFile;
use crate::read::layout::{Block, BlockKind};
use crate::sheet::{Cell, CellKind, Row, Sheet};
use crate::system::System;

/// A cell of a trace that cannot be read.
#[derive(Debug)]
pub(crate) struct TraceError {
    pub(crate) place: Place,
    /// What is wrong, and what to do.
    pub(crate) message: String,
}

impl TraceError {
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
    parameters: Vec<String>,
    words: WordNames,
    states: Vec<StateLookup<'a>>,
}

/// The rows from one restart to the next.
#[derive(Default)]
pub(crate) struct Case<'a> {
    pub(crate) name: &'a str,
    /// Its row of step 0.
    pub(crate) start: Option<Row<'a>>,
    pub(crate) steps: Vec<Row<'a>>,
}

impl<'a> Script<'a> {
    /// `system` is the design's. Rows above the header are titles.
    pub(crate) fn new(
        (id, sheet): (SheetId, &'a Sheet),
        system: &'a System,
        design: &Design,
    ) -> Result<Self, TraceError> {
        let parameters: Vec<String> = design.parameters.iter().map(|it| it.name.clone()).collect();
        let headers = Headers::new(system, &parameters);
        let header = sheet.rows().find(|&row| headers.is_header(row)).or(sheet.rows().next());
        let header = header.ok_or_else(|| {
            TraceError::at(Place { sheet: id, row: 0, column: 0 }, "the trace is empty".to_owned())
        })?;
        Ok(Self {
            id,
            sheet,
            header_row: header.number,
            roles: headers.roles(id, header)?,
            parameters,
            words: WordNames::new(&design.words, &system.inputs),
            states: system.parts.iter().map(|part| StateLookup::new(&part.automaton)).collect(),
        })
    }

    pub(crate) fn sheet(&self) -> SheetId {
        self.id
    }

    /// Where the trace lies, so that messages show its rows under their header.
    pub(crate) fn block(&self, file: &SourceFile) -> Block {
        let header = self.header_row..self.header_row + 1;
        let rows = file.sheet(self.id).rows_from(header.end).map(|row| row.number).collect();
        Block::bare(BlockKind::Transitions, self.id, header, rows, self.roles[0].0..u32::MAX)
    }

    pub(crate) fn has_cases(&self) -> bool {
        self.column_of(Role::Case).is_some()
    }

    pub(crate) fn has_inner(&self, system: &System) -> bool {
        self.roles.iter().any(|(_, role)| matches!(role, Role::Value(it) if it.is_inner(system)))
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

    fn error_at(&self, row: Row<'_>, column: u32) -> impl FnOnce(String) -> TraceError + use<> {
        let place = self.place(row, column);
        move |message| TraceError::at(place, message)
    }

    /// A new text under `case`, or a row of step 0, starts a case.
    pub(crate) fn cases(&self, system: &System) -> Result<Vec<Case<'a>>, TraceError> {
        let mut cases = Vec::new();
        let mut case = Case::default();
        let rows = self.sheet.rows().filter(|row| row.number > self.header_row);
        for row in rows.filter(|&row| !self.is_comment(row, system)) {
            row.cells()
                .try_for_each(|cell| self.vet(cell).map_err(self.error_at(row, cell.column)))?;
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
            (_, CellKind::Disguised) => "has two readings; set the cell's format to General",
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
}
