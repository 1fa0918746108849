//! How a file is read, as plain data: its blocks, and the role of each of their columns.
//!
//! `detect` makes a [`Layout`] from the cells and the settings. `blocks` follows it and decides no
//! role again, so what `tabletool explain` shows is what was read.

mod grid;
mod role;
pub(crate) mod stated;

use std::ops::Range;

pub(super) use grid::Grid;
pub(crate) use role::Role;

use crate::model::{Finding, Place, SheetId, column_letters};
use crate::sheet::CellKind;

/// So many different faults are reported one by one. More of one kind point to a wrong layout.
pub(super) const SLIPS: usize = 3;

/// The blocks of one table or system, and what became of all other cells.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// In reading order.
    pub(crate) blocks: Vec<Block>,
    /// What was passed over, what was guessed, and why a block makes no sense.
    pub(crate) findings: Vec<Finding>,
    /// No finding is an error, so the rules can be read.
    pub(crate) is_readable: bool,
}

/// A header and the rows under it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) kind: BlockKind,
    pub(crate) sheet: SheetId,
    /// The header's rows; the last has the columns' names. Empty under `rows = no header`.
    pub(crate) header: Range<u32>,
    /// The rows that are read, from the top. Titles, comments and ignored rows are not among them.
    pub(crate) rows: Vec<u32>,
    /// Its columns. A cell among them that is under no heading is an error.
    pub(crate) span: Range<u32>,
    pub(crate) columns: Vec<Line>,
    /// In a matrix, a line for each of `rows`; elsewhere none.
    pub(crate) row_lines: Vec<Line>,
    /// Each state's label has a code beside the name, as in `T1) Ready`, and targets use one of the two.
    pub(crate) has_coded_labels: bool,
    /// What a heading such as `Next / action` says of the cells under it.
    pub(crate) cell_order: Option<CellOrder>,
}

/// The kinds of block that a file can hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Scenarios,
    Transitions,
    Matrix(Orientation),
    Words,
    Signals,
    States,
    Requirements,
    Parameters,
    Terms,
    Instances,
    Connections,
    Settings,
}

/// How a matrix lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Orientation {
    /// A row for each state.
    StatesDown,
    /// A column for each state.
    StatesAcross,
    /// From the row's state to the column's, with events in the cells.
    FromTo,
    ToFrom,
}

/// Which side of a cell's slash names the state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellOrder {
    NextFirst,
    ActionsFirst,
}

/// A column of a block, or a row of a matrix.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Line {
    /// The number of the column or row, from 0.
    pub(crate) index: u32,
    /// In a matrix, the lines of one state or event all have its label.
    pub(crate) heading: Label,
    /// In a matrix, a number or a short code beside the label.
    pub(crate) code: Option<Label>,
    pub(crate) role: Role,
    /// The signal that it gives; several where a cell holds a value for each.
    pub(crate) signals: Vec<String>,
    /// The reason for the role, in a few words.
    pub(crate) why: &'static str,
}

/// The text of a heading, and its cell.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Label {
    pub(crate) text: String,
    pub(crate) place: Place,
    pub(crate) kind: CellKind,
}

impl BlockKind {
    pub(crate) fn gives_rules(self) -> bool {
        matches!(self, Self::Scenarios | Self::Transitions | Self::Matrix(_))
    }

    pub(crate) fn is_matrix(self) -> bool {
        matches!(self, Self::Matrix(_))
    }

    /// Its name in JSON, and the words for it in a sentence.
    pub(crate) fn names(self) -> (&'static str, &'static str) {
        use Orientation::{FromTo, StatesAcross, StatesDown, ToFrom};
        match self {
            Self::Scenarios => ("scenarios", "scenarios"),
            Self::Transitions => ("list", "a list of transitions"),
            Self::Matrix(StatesDown) => ("matrix", "a matrix with a row for each state"),
            Self::Matrix(StatesAcross) => ("matrix", "a matrix with a column for each state"),
            Self::Matrix(FromTo) => ("matrix", "a matrix from the row's state to the column's"),
            Self::Matrix(ToFrom) => ("matrix", "a matrix from the column's state to the row's"),
            Self::Words => ("words", "named words"),
            Self::Signals => ("signals", "signals"),
            Self::States => ("states", "states"),
            Self::Requirements => ("requirements", "requirements"),
            Self::Parameters => ("parameters", "parameters"),
            Self::Terms => ("terms", "terms"),
            Self::Instances => ("instances", "instances"),
            Self::Connections => ("connections", "connections"),
            Self::Settings => ("settings", "settings"),
        }
    }
}

impl Block {
    /// A block of which only the place is known.
    pub(crate) fn bare(
        kind: BlockKind,
        sheet: SheetId,
        header: Range<u32>,
        rows: Vec<u32>,
        span: Range<u32>,
    ) -> Self {
        let (columns, row_lines) = (Vec::new(), Vec::new());
        let (has_coded_labels, cell_order) = (false, None);
        Self { kind, sheet, header, rows, span, columns, row_lines, has_coded_labels, cell_order }
    }

    /// Whether it is a matrix in which the states that are left are those of the columns.
    pub(crate) fn is_across(&self) -> bool {
        matches!(self.kind, BlockKind::Matrix(Orientation::StatesAcross | Orientation::ToFrom))
    }

    /// Whether it is a matrix with states on both edges, and events in its cells.
    pub(crate) fn is_square(&self) -> bool {
        matches!(self.kind, BlockKind::Matrix(Orientation::FromTo | Orientation::ToFrom))
    }

    /// The columns with this role, from the left.
    pub(crate) fn columns_of(&self, role: Role) -> impl Iterator<Item = &Line> + Clone {
        self.columns.iter().filter(move |line| line.role == role)
    }

    pub(crate) fn column(&self, role: Role) -> Option<u32> {
        self.columns_of(role).next().map(|line| line.index)
    }

    /// In a list of transitions, the first column of guards.
    pub(crate) fn guard_column(&self) -> Option<u32> {
        let mut columns = self.columns.iter().filter(|_| self.kind == BlockKind::Transitions);
        columns.find(|line| line.role == Role::Guard).map(|line| line.index)
    }

    /// The column that says what a row is about, such as its state.
    pub(crate) fn key_column(&self) -> u32 {
        let roles: &[Role] = match self.kind {
            _ if self.is_across() => &[Role::Header],
            BlockKind::Words => &[Role::InputWord, Role::OutputWord],
            BlockKind::Signals => &[Role::Signal],
            BlockKind::Requirements => &[Role::Id, Role::Requirement],
            BlockKind::Parameters => &[Role::Parameter],
            BlockKind::Terms => &[Role::Term],
            BlockKind::Instances => &[Role::Instance],
            BlockKind::Connections => &[Role::Connect],
            BlockKind::Settings => &[Role::Setting],
            _ => &[Role::State],
        };
        roles.iter().find_map(|&role| self.column(role)).unwrap_or(self.span.start)
    }

    /// A cell of the header, to point at the block.
    pub(crate) fn place(&self) -> Place {
        let row = self.header.clone().last().unwrap_or(self.header.start);
        Place { sheet: self.sheet, row, column: self.key_column() }
    }

    /// From the top of the header to the last row.
    pub(crate) fn all_rows(&self) -> Range<u32> {
        self.header.start..self.rows.last().map_or(self.header.end, |last| last + 1)
    }

    pub(crate) fn contains(&self, place: Place) -> bool {
        self.sheet == place.sheet
            && self.all_rows().contains(&place.row)
            && self.span.contains(&place.column)
    }

    /// The cell of each heading, with its line. A row of a matrix is headed by its label.
    pub(crate) fn headings(&self) -> impl Iterator<Item = (Place, &Line)> {
        let columns = self.columns.iter().filter(|_| !self.header.is_empty());
        columns.chain(&self.row_lines).map(|line| (line.heading.place, line))
    }

    /// Its corners, as in `A2:L44`.
    pub(crate) fn range(&self) -> String {
        let (rows, last) = (self.all_rows(), self.columns.last().map(|line| line.index));
        let right = column_letters(last.unwrap_or(self.span.end - 1));
        format!("{}{}:{right}{}", column_letters(self.span.start), rows.start + 1, rows.end)
    }
}
