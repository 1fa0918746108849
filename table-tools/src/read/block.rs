//! A header and the rows under it.

use std::ops::Range;

use super::cell::Text;
use super::sources::{BlockKind, Extent};
use super::vocabulary::{Heading, Meanings};
use crate::model::{Place, SheetId};
use crate::sheet::{Cell, CellKind, Row};

/// One block of a sheet.
#[derive(Debug, Clone)]
pub(super) struct Block<'a> {
    pub(super) kind: BlockKind,
    pub(super) sheet: SheetId,
    pub(super) header: Range<u32>,
    pub(super) span: Range<u32>,
    /// The header as a list of columns. A matrix uses `frame` instead.
    pub(super) columns: Vec<Column<'a>>,
    pub(super) frame: Option<Frame<'a>>,
    pub(super) rows: Vec<Row<'a>>,
}

/// One column of a header, whose rows may be stacked.
#[derive(Debug, Clone)]
pub(super) struct Column<'a> {
    /// The lowest of its header cells.
    pub(super) title: Text<'a>,
    /// The title, after the labels above it where it needs them to be told apart.
    pub(super) name: String,
    pub(super) meanings: Meanings,
    /// `Inputs`, `Outputs`, `State` or `Next`, from a row above.
    pub(super) group: Option<Heading>,
}

/// The edges of a matrix.
#[derive(Debug, Clone)]
pub(super) struct Frame<'a> {
    /// The header cells over the rows' labels.
    pub(super) corner: Vec<Text<'a>>,
    /// What a label over all the columns, or beside all the rows, says they are.
    pub(super) across: Meanings,
    pub(super) down: Meanings,
    pub(super) columns: Vec<Line<'a>>,
    /// The columns that hold each row's name, its number, and `Next` or `Action`.
    pub(super) name_column: u32,
    pub(super) alias_column: Option<u32>,
    pub(super) role_column: Option<u32>,
    pub(super) note_column: Option<u32>,
}

/// One row or column of a matrix.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) index: u32,
    pub(super) label: Text<'a>,
    /// A number or a short code beside the label.
    pub(super) alias: Option<Text<'a>>,
    /// `Next`, `Action` or `Outputs`, where a second label says what its cells hold.
    pub(super) role: Option<Heading>,
}

/// A sheet's cell as a text with its place.
pub(super) fn text(sheet: SheetId, cell: Cell<'_>) -> Text<'_> {
    Text {
        text: cell.text,
        kind: cell.kind,
        place: Place { sheet, row: cell.row, column: cell.column },
    }
}

/// The text in one column of a row, blank or not.
pub(super) fn text_at(sheet: SheetId, row: Row<'_>, column: u32) -> Text<'_> {
    let blank =
        Text { text: "", kind: CellKind::Text, place: Place { sheet, row: row.number, column } };
    row.cell(column).map_or(blank, |cell| text(sheet, cell))
}

/// The cells of a row, a range that is merged across counted once.
pub(super) fn own_cells(row: Row<'_>) -> impl Iterator<Item = Cell<'_>> + Clone {
    row.cells().filter(|cell| !cell.from_left)
}

/// The row's one cell, if it has no other.
pub(super) fn lone_cell(row: Row<'_>) -> Option<Cell<'_>> {
    let mut cells = own_cells(row);
    cells.next().filter(|_| cells.next().is_none())
}

/// The column with this meaning: the first that surely has it, else the first that may.
pub(super) fn find<'c, 'a>(columns: &'c [Column<'a>], heading: Heading) -> Option<&'c Column<'a>> {
    let sure = columns.iter().find(|column| column.meanings.surely(heading));
    sure.or_else(|| columns.iter().find(|column| column.meanings.has(heading)))
}

/// The column for `State` or `Next`, or the group of bit columns.
pub(super) fn find_group<'c, 'a>(
    columns: &'c [Column<'a>],
    heading: Heading,
) -> Vec<&'c Column<'a>> {
    let group: Vec<_> = columns.iter().filter(|column| column.group == Some(heading)).collect();
    if group.is_empty() { find(columns, heading).into_iter().collect() } else { group }
}

impl Column<'_> {
    pub(super) fn index(&self) -> u32 {
        self.title.place.column
    }
}

impl<'a> Block<'a> {
    pub(super) fn text(&self, row: Row<'a>, column: u32) -> Text<'a> {
        text_at(self.sheet, row, column)
    }

    pub(super) fn column(&self, heading: Heading) -> Option<u32> {
        find(&self.columns, heading).map(Column::index)
    }

    /// A row's text under a heading, if the block has that column and the cell is not blank.
    pub(super) fn under(&self, row: Row<'a>, heading: Heading) -> Option<Text<'a>> {
        self.text(row, self.column(heading)?).filled()
    }

    /// A row's key cell, blank or not.
    pub(super) fn key(&self, row: Row<'a>) -> Text<'a> {
        self.text(row, self.key_column())
    }

    /// The column that says what a row is about.
    pub(super) fn key_column(&self) -> u32 {
        let headings: &[Heading] = match self.kind {
            BlockKind::Matrix => {
                return self.frame.as_ref().map_or(self.span.start, |frame| frame.name_column);
            }
            BlockKind::Scenarios | BlockKind::Transitions | BlockKind::States => &[Heading::State],
            BlockKind::Words => &[Heading::InputWord, Heading::OutputWord],
            BlockKind::Signals => &[Heading::Signal],
            BlockKind::Requirements => &[Heading::Id, Heading::Number, Heading::Requirement],
            BlockKind::Parameters => &[Heading::Parameter],
            BlockKind::Instances => &[Heading::Instance],
            BlockKind::Connections => &[Heading::Connect],
            BlockKind::Settings => &[Heading::Setting],
        };
        let found = headings
            .iter()
            .find_map(|&heading| find_group(&self.columns, heading).first().copied());
        found.map_or(self.span.start, Column::index)
    }

    /// The columns that are documentation.
    pub(super) fn note_columns(&self) -> Vec<u32> {
        let notes = self.columns.iter().filter(|column| column.meanings.has(Heading::Note));
        notes.map(Column::index).collect()
    }

    /// The text of a row's notes.
    pub(super) fn note(&self, row: Row<'a>, columns: &[u32]) -> Option<String> {
        let notes: Vec<&str> =
            columns.iter().filter_map(|&column| Some(row.cell(column)?.text)).collect();
        (!notes.is_empty()).then(|| notes.join("\n"))
    }

    pub(super) fn gives_rules(&self) -> bool {
        matches!(self.kind, BlockKind::Scenarios | BlockKind::Transitions | BlockKind::Matrix)
    }

    /// A cell of the header, to point at the block.
    pub(super) fn place(&self) -> Place {
        Place { sheet: self.sheet, row: self.header.end - 1, column: self.key_column() }
    }

    pub(super) fn extent(&self) -> Extent {
        Extent {
            kind: self.kind,
            sheet: self.sheet,
            header: self.header.clone(),
            rows: self.header.end..self.rows.last().map_or(self.header.end, |row| row.number + 1),
            columns: self.span.clone(),
            key_column: self.key_column(),
        }
    }
}
