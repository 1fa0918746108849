//! A block together with its cells.

use super::{Block, BlockKind, Label, Line, Role};
use crate::read::cell::{Text, text_at};
use crate::read::settings::Settings;
use crate::sheet::{Row, Sheet};

/// The cells of a block's rows.
pub(in crate::read) struct Grid<'a> {
    block: &'a Block,
    pub(in crate::read) rows: Vec<Row<'a>>,
    /// Those whose `empty-marks` apply, in a block where they do.
    marks: Option<&'a Settings>,
}

impl std::ops::Deref for Grid<'_> {
    type Target = Block;

    fn deref(&self) -> &Block {
        self.block
    }
}

impl<'a> Grid<'a> {
    pub(in crate::read) fn new(block: &'a Block, sheet: &'a Sheet, settings: &'a Settings) -> Self {
        let rows = block.rows.iter().filter_map(|&number| sheet.row(number));
        let has_marks = block.kind.gives_rules() && settings.has_empty_marks();
        Self {
            block,
            rows: rows.map(|row| row.within(block.span.clone())).collect(),
            marks: has_marks.then_some(settings),
        }
    }

    /// The block, for as long as its texts last.
    pub(in crate::read) fn block(&self) -> &'a Block {
        self.block
    }

    pub(in crate::read) fn text(&self, row: Row<'a>, column: u32) -> Text<'a> {
        let cell = text_at(self.sheet, row, column);
        let is_empty = self.marks.is_some_and(|marks| marks.is_empty_mark(cell.text));
        if is_empty && !cell.is_spoilt() { cell.part("") } else { cell }
    }

    /// A row's text in the column with this role, if there is one and the cell is not blank.
    pub(in crate::read) fn under(&self, row: Row<'a>, role: Role) -> Option<Text<'a>> {
        self.text(row, self.column(role)?).filled()
    }

    /// A row's key cell, blank or not.
    pub(in crate::read) fn key(&self, row: Row<'a>) -> Text<'a> {
        self.text(row, self.key_column())
    }

    /// The cells of a column that are not blank.
    pub(in crate::read) fn cells(&self, column: u32) -> impl Iterator<Item = Text<'a>> + Clone {
        self.rows.iter().filter_map(move |&row| self.text(row, column).filled())
    }

    /// The text of a row's notes.
    pub(in crate::read) fn note(&self, row: Row<'a>) -> Option<String> {
        let notes =
            self.columns_of(Role::Note).filter_map(|line| self.text(row, line.index).filled());
        let notes: Vec<&str> = notes.map(|note| note.text).collect();
        (!notes.is_empty()).then(|| notes.join("\n"))
    }

    /// In a matrix: the lines of the states that are left, and those of the other edge.
    pub(in crate::read) fn edges(&self) -> (&'a [Line], &'a [Line]) {
        let Block { columns, row_lines, .. } = self.block;
        if self.is_across() { (columns, row_lines) } else { (row_lines, columns) }
    }

    /// In a matrix: the cell where two lines meet, each given by its place in [`Self::edges`].
    pub(in crate::read) fn crossing(&self, state: usize, other: usize) -> Text<'a> {
        let (row, column) = if self.is_across() { (other, state) } else { (state, other) };
        self.text(self.rows[row], self.columns[column].index)
    }

    /// In a matrix: the cells of a line of the other edge that belong to states and are not blank.
    pub(in crate::read) fn along(&self, other: usize) -> impl Iterator<Item = Text<'a>> + Clone {
        let states = self.edges().0.iter().enumerate().filter(|(_, line)| line.role == Role::State);
        states.filter_map(move |(state, _)| self.crossing(state, other).filled())
    }

    /// The cells that say where the machine goes, and are not blank.
    pub(in crate::read) fn targets(&self) -> Vec<Text<'a>> {
        if !self.kind.is_matrix() {
            return self.columns_of(Role::Next).flat_map(|line| self.cells(line.index)).collect();
        }
        let lines = self.edges().1.iter().enumerate().filter(|(_, line)| line.role == Role::Next);
        if self.is_square() {
            lines.map(|(_, line)| line.title()).collect()
        } else {
            lines.flat_map(|(other, _)| self.along(other)).collect()
        }
    }

    /// Whether it only says which moves are allowed: a list with nothing but states and targets,
    /// in which some cell has several states.
    pub(in crate::read) fn lists_moves(&self, is_state: impl Fn(Text) -> bool) -> bool {
        let has_states = |cell: Text| {
            !is_state(cell) && cell.entries().count() > 1 && cell.entries().all(&is_state)
        };
        self.kind == BlockKind::Transitions
            && self.cell_order.is_none()
            && self.columns.iter().filter(|it| it.role.is_read()).count() == 2
            && self.targets().into_iter().any(has_states)
    }

    /// The cells that name the states that rows or columns are about.
    pub(in crate::read) fn labels(&self) -> Vec<Text<'a>> {
        if self.kind.is_matrix() {
            self.edges().0.iter().filter(|line| line.role == Role::State).map(Line::title).collect()
        } else {
            self.columns_of(Role::State).flat_map(|line| self.cells(line.index)).collect()
        }
    }
}

impl Line {
    pub(in crate::read) fn title(&self) -> Text<'_> {
        self.heading.text()
    }
}

impl Label {
    pub(in crate::read) fn text(&self) -> Text<'_> {
        Text { text: &self.text, place: self.place, kind: self.kind }
    }
}

impl From<Text<'_>> for Label {
    fn from(Text { text, place, kind }: Text) -> Self {
        Self { text: text.to_owned(), place, kind }
    }
}
