//! A block that has been found, before its columns have roles.

use std::collections::HashSet;
use std::ops::Range;

use crate::model::{Place, SheetId};
use crate::read::cell::{Keyword, Text, label, text_at};
use crate::read::layout::{BlockKind, Orientation};
use crate::read::vocabulary::{Heading, Meanings};
use crate::sheet::Row;

/// The kind of every matrix, until `roles` finds out how it lies.
pub(super) const MATRIX: BlockKind = BlockKind::Matrix(Orientation::StatesDown);

/// A header and the rows under it.
#[derive(Debug, Clone)]
pub(super) struct Candidate<'a> {
    pub(super) kind: BlockKind,
    pub(super) sheet: SheetId,
    pub(super) header: Range<u32>,
    pub(super) span: Range<u32>,
    /// The header as a list of columns. A matrix uses `frame` instead.
    pub(super) columns: Vec<Column<'a>>,
    pub(super) frame: Option<Frame<'a>>,
    pub(super) rows: Vec<Row<'a>>,
    /// The [`Row::position`] of a row right under the header.
    pub(super) body_position: u32,
    /// The rows at which its header stands again, as at the top of each printed page.
    pub(super) repeats: Vec<u32>,
    /// The settings `columns` and `rows` are about this one.
    pub(super) is_stated: bool,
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
    /// Its meaning is that of a word which its title nearly spells.
    pub(super) is_misspelt: bool,
}

/// The edges of a matrix.
#[derive(Debug, Clone, Default)]
pub(super) struct Frame<'a> {
    /// The header cells over the rows' labels.
    pub(super) corner: Vec<Text<'a>>,
    /// What a label over all the columns, or beside all the rows, says they are.
    pub(super) across: Meanings,
    pub(super) down: Meanings,
    pub(super) columns: Vec<Lane<'a>>,
    /// The columns that hold each row's name, its number, and `Next` or `Action`.
    pub(super) name_column: u32,
    pub(super) alias_column: Option<u32>,
    pub(super) role_column: Option<u32>,
    pub(super) note_column: Option<u32>,
    /// How the stated roles say that it lies.
    pub(super) orientation: Option<Orientation>,
}

/// One row or column of a matrix.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lane<'a> {
    pub(super) index: u32,
    pub(super) label: Text<'a>,
    /// A number or a short code beside the label.
    pub(super) alias: Option<Text<'a>>,
    /// `Next`, `Action` or `Outputs`, where a second label says what its cells hold.
    pub(super) role: Option<Heading>,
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

impl<'a> Candidate<'a> {
    /// One with no columns and no rows yet.
    pub(super) fn new(
        kind: BlockKind,
        sheet: SheetId,
        header: Range<u32>,
        span: Range<u32>,
    ) -> Self {
        let (columns, frame, rows, body_position, repeats, is_stated) = Default::default();
        Self { kind, sheet, header, span, columns, frame, rows, body_position, repeats, is_stated }
    }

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
            BlockKind::Matrix(_) => {
                return self.frame.as_ref().map_or(self.span.start, |frame| frame.name_column);
            }
            BlockKind::Scenarios | BlockKind::Transitions | BlockKind::States => &[Heading::State],
            BlockKind::Words => &[Heading::InputWord, Heading::OutputWord],
            BlockKind::Signals => &[Heading::Signal],
            BlockKind::Requirements => &[Heading::Id, Heading::Number, Heading::Requirement],
            BlockKind::Parameters => &[Heading::Parameter],
            BlockKind::Terms => &[Heading::Term],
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

    /// From the top of the header to the last row.
    pub(super) fn all_rows(&self) -> Range<u32> {
        self.header.start..self.rows.last().map_or(self.header.end, |row| row.number + 1)
    }

    pub(super) fn has_row(&self, number: u32) -> bool {
        self.all_rows().contains(&number)
    }

    /// Whether it lists states and says nothing of them but notes.
    pub(super) fn is_glossary(&self) -> bool {
        self.kind == BlockKind::States && self.columns.len() == self.note_columns().len() + 1
    }

    /// Whether the rules among `blocks` name any state of this list, or name none at all.
    pub(super) fn shares_a_state(&self, blocks: &[Candidate]) -> bool {
        let columns =
            [Some(self.span.start), Some(self.key_column()), self.column(Heading::Number)];
        let cells =
            |row| columns.into_iter().flatten().filter_map(move |it| self.text(row, it).filled());
        let own: HashSet<String> =
            self.rows.iter().copied().flat_map(cells).flat_map(label::spellings).collect();
        let rules = blocks.iter().filter(|block| block.kind.gives_rules());
        let named = rules.flat_map(|block| {
            let columns = [Some(block.key_column()), block.column(Heading::Next)];
            let cells =
                move |&row| columns.into_iter().flatten().map(move |it| block.text(row, it));
            let labels = block.frame.iter().flat_map(|frame| &frame.columns).map(|line| line.label);
            block.rows.iter().flat_map(cells).chain(labels)
        });
        let is_name = |cell: &Text| {
            !cell.is_blank() && !cell.is_any_state() && Keyword::of(cell.text).is_none()
        };
        let mut named = named.filter(is_name).flat_map(Text::entries).peekable();
        let has_bit_columns =
            || blocks.iter().any(|it| find_group(&it.columns, Heading::State).len() > 1);
        named.peek().is_none()
            || named.flat_map(label::spellings).any(|name| own.contains(&name))
            || has_bit_columns()
    }

    /// A cell of the header, to point at the block.
    pub(super) fn place(&self) -> Place {
        let row = self.header.clone().last().unwrap_or(self.header.start);
        Place { sheet: self.sheet, row, column: self.key_column() }
    }
}
