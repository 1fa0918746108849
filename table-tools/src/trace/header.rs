//! What each column of a trace table is for.

use super::{Column, TraceError};
use crate::model::name::{self, Names};
use crate::model::{Place, SheetId};
use crate::sheet::{Cell, Row};
use crate::system::System;

/// What a column is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Case,
    Step,
    Word,
    /// Text for people.
    Remark,
    Value(Column),
    /// An index into the parameters' names.
    Parameter(usize),
}

const REMARKS: [&str; 11] = [
    "covers",
    "cell",
    "cells",
    "note",
    "notes",
    "comment",
    "comments",
    "description",
    "remark",
    "remarks",
    "#",
];

impl Role {
    /// The role of a header that is the format's own.
    pub(super) fn of_own(header: &str) -> Option<Self> {
        match header.to_lowercase().as_str() {
            "case" => Some(Self::Case),
            "step" => Some(Self::Step),
            "word" => Some(Self::Word),
            other => REMARKS.contains(&other).then_some(Self::Remark),
        }
    }
}

/// The headers that a system's trace can have.
pub(super) struct Headers<'a> {
    system: &'a System,
    names: Names,
    /// For each of `names`, its roles in the order of writing: an input may share an output's name.
    roles: Vec<Vec<Role>>,
}

impl<'a> Headers<'a> {
    pub(super) fn new(system: &'a System, parameters: &[String]) -> Self {
        let columns = Column::usual(system).into_iter().chain(Column::inner(system));
        let columns = columns.map(|column| (column.name(system), Role::Value(column)));
        let parameters = parameters.iter().cloned().zip((0..).map(Role::Parameter));
        let mut headers = Self { system, names: Names::default(), roles: Vec::new() };
        for (name, role) in columns.chain(parameters) {
            let index = headers.names.add(&name);
            headers.roles.resize(headers.names.len(), Vec::new());
            headers.roles[index].push(role);
        }
        headers
    }

    /// What a header can mean, the likeliest first.
    fn meanings(&self, text: &str) -> Vec<Role> {
        let literal = name::unquoted(text);
        let named = self.names.find(literal.as_deref().unwrap_or(text));
        let named = named.into_iter().flat_map(|index| self.roles[index].iter().copied());
        let is_state = |role: &Role| matches!(role, Role::Value(Column::State { .. }));
        let (states, signals): (Vec<Role>, Vec<Role>) = named.partition(is_state);
        match literal {
            Some(_) => [signals, states].concat(),
            None => states.into_iter().chain(signals).chain(Role::of_own(text)).collect(),
        }
    }

    /// Whether the row is a header, and not a title above it.
    pub(super) fn is_header(&self, row: Row<'_>) -> bool {
        let meanings = row.cells().flat_map(|cell| self.meanings(cell.text));
        meanings.into_iter().any(|role| role != Role::Remark)
    }

    /// Each column of a header row, from the left, with its role.
    pub(super) fn roles(
        &self,
        sheet: SheetId,
        row: Row<'_>,
    ) -> Result<Vec<(u32, Role)>, TraceError> {
        let place = |cell: &Cell<'_>| Place { sheet, row: cell.row, column: cell.column };
        // A name in quotes takes its signal first, which leaves the bare word its own meaning.
        let mut cells: Vec<Cell<'_>> = row.cells().collect();
        cells.sort_by_key(|cell| name::unquoted(cell.text).is_none());
        let mut roles: Vec<(u32, Role)> = Vec::new();
        for cell in &cells {
            let meanings = self.meanings(cell.text);
            let is_free = |role: &&Role| {
                **role == Role::Remark || roles.iter().all(|(_, taken)| taken != *role)
            };
            match meanings.iter().find(is_free) {
                Some(&role) => roles.push((cell.column, role)),
                None if meanings.is_empty() => {
                    return Err(TraceError::at(place(cell), self.unknown(cell.text)));
                }
                None => {
                    let message =
                        format!("the column \"{}\" is there twice; remove one", cell.text);
                    return Err(TraceError::at(place(cell), message));
                }
            }
        }
        roles.sort_by_key(|&(column, _)| column);
        match self.missing(&roles) {
            Some(message) => Err(TraceError::at(place(&cells[0]), message)),
            None => Ok(roles),
        }
    }

    fn unknown(&self, header: &str) -> String {
        let remedy = self.names.suggestion(header).unwrap_or_else(|| {
            let names = name::abridged(self.names.iter().cloned(), ", ");
            format!("the table has {names}; call a column of remarks `note`")
        });
        format!("the column \"{header}\" is no input, state, variable or output; {remedy}")
    }

    fn missing(&self, roles: &[(u32, Role)]) -> Option<String> {
        let has = |wanted: Role| roles.iter().any(|&(_, role)| role == wanted);
        let inputs = self.system.inputs.iter().enumerate();
        let missing = inputs.filter(|&(input, _)| !has(Role::Value(Column::Input(input))));
        let missing = name::abridged(missing.map(|(_, input)| format!("\"{}\"", input.name)), ", ");
        (!missing.is_empty() && !has(Role::Word)).then(|| {
            format!("the trace has no column for {missing}; give each input one, or use `word`")
        })
    }
}
