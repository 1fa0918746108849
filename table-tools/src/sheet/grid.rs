//! A file as sheets of cells. Only cells with text are stored, so a stray one far away costs nothing.

use std::ops::Range;

/// What was read from one file.
#[derive(Debug)]
pub(crate) struct Book {
    pub(crate) content: Content,
    pub(crate) sheets: Vec<Sheet>,
    /// The name of the code page, where the file did not say and it had to be guessed.
    pub(crate) guessed_encoding: Option<&'static str>,
}

/// What a book's sheets hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Cells,
    /// One sheet, with each line of the file in column 0.
    Kiss2,
    /// One sheet, with each line of the file in column 0.
    Dot,
}

/// How a cell's text came about. Only the reader knows whether the cell matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellKind {
    Text,
    /// Stored as a number, so leading zeros, and digits past the 15th, are lost. The text has no
    /// exponent and no `.0`.
    Number,
    /// A date or a time of day, which is seldom what was typed.
    Date,
    /// A spreadsheet's error such as `#REF!`, in a text file too.
    Error,
    /// A formula with no trustworthy result. The text is the formula.
    #[cfg_attr(not(feature = "workbook"), expect(dead_code, reason = "text has no formulas"))]
    Uncalculated,
    /// Struck through, whole or in part. The text is all of it.
    Struck,
    /// Its format shows something other than what is stored. The text gives both, as in
    /// `2.5 (shown as 3)`.
    Disguised,
}

/// One sheet; a text file is one.
#[derive(Debug, Default)]
pub(crate) struct Sheet {
    /// `None` for a text file.
    pub(crate) name: Option<String>,
    /// A hidden sheet. It has its cells, so that the `sheet` setting can ask for it.
    pub(crate) hidden: bool,
    /// Sorted, and apart from each other; so are `hidden_columns`.
    pub(crate) hidden_rows: Vec<Range<u32>>,
    pub(crate) hidden_columns: Vec<Range<u32>>,
    /// In Markdown and the like, the lines of each table, from the top. All other lines are prose.
    pub(crate) drawn_tables: Vec<Range<u32>>,
    /// From each of these cells on, a text file has this many more lines than rows.
    pub(super) extra_lines: Vec<((u32, u32), u32)>,
    /// Each row that has cells, and where they end in `cells`.
    pub(super) rows: Vec<(u32, u32)>,
    pub(super) cells: Vec<Stored>,
    pub(super) text: String,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Stored {
    pub(super) column: u32,
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) kind: CellKind,
    pub(super) from_left: bool,
    pub(super) from_above: bool,
}

/// A cell that is not blank.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cell<'a> {
    pub(crate) row: u32,
    pub(crate) column: u32,
    /// Trimmed, in NFC, with `\n` between lines, and never empty.
    pub(crate) text: &'a str,
    pub(crate) kind: CellKind,
    /// Part of a merged range that begins further left, and a copy of its first cell.
    pub(crate) from_left: bool,
    /// Part of a merged range that begins further up, and a copy of its first cell.
    pub(crate) from_above: bool,
}

/// A row that is not blank.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Row<'a> {
    /// Counted from 0.
    pub(crate) number: u32,
    /// Its number if the rows that a reader ignores were deleted. It tells where blank rows are.
    pub(crate) position: u32,
    pub(super) cells: &'a [Stored],
    text: &'a str,
}

impl Sheet {
    /// The rows that are not blank, from the top.
    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| self.row_at(index))
    }

    /// The rows that are not blank, from this one down.
    pub(crate) fn rows_from(&self, number: u32) -> impl Iterator<Item = Row<'_>> {
        let first = self.rows.partition_point(|&(row, _)| row < number);
        (first..self.rows.len()).map(|index| self.row_at(index))
    }

    pub(crate) fn row(&self, number: u32) -> Option<Row<'_>> {
        let index = self.rows.binary_search_by_key(&number, |&(number, _)| number).ok()?;
        Some(self.row_at(index))
    }

    pub(crate) fn cell(&self, row: u32, column: u32) -> Option<Cell<'_>> {
        self.row(row)?.cell(column)
    }

    /// The line of a text file on which a cell begins, from 0. A cell may take several lines.
    pub(crate) fn line(&self, row: u32, column: u32) -> u32 {
        let before = self.extra_lines.partition_point(|&(from, _)| from <= (row, column));
        row.saturating_add(self.extra_lines[..before].last().map_or(0, |&(_, lines)| lines))
    }

    fn row_at(&self, index: usize) -> Row<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.rows[before].1);
        let (number, end) = self.rows[index];
        let cells = &self.cells[start as usize..end as usize];
        Row { number, position: number, cells, text: &self.text }
    }
}

impl<'a> Row<'a> {
    /// The cells that are not blank, from the left.
    pub(crate) fn cells(
        self,
    ) -> impl DoubleEndedIterator<Item = Cell<'a>> + ExactSizeIterator + Clone {
        self.cells.iter().map(move |stored| self.view(stored))
    }

    pub(crate) fn cell(self, column: u32) -> Option<Cell<'a>> {
        // Most rows have no blanks, and then the column says where its cell is.
        let guess = column.checked_sub(self.cells.first()?.column)? as usize;
        let index = match self.cells.get(guess) {
            Some(stored) if stored.column == column => guess,
            _ => self.cells.binary_search_by_key(&column, |stored| stored.column).ok()?,
        };
        Some(self.view(&self.cells[index]))
    }

    /// The same row, after this many rows above it were deleted.
    pub(crate) fn moved_up(self, rows: u32) -> Self {
        Self { position: self.position - rows, ..self }
    }

    /// How many blank rows lie between this one and a lower one.
    pub(crate) fn blanks_to(self, lower: Self) -> u32 {
        lower.position - self.position - 1
    }

    /// The part of the row that lies in these columns.
    pub(crate) fn within(self, columns: Range<u32>) -> Self {
        let at = |column: u32| self.cells.partition_point(|stored| stored.column < column);
        Self { cells: &self.cells[at(columns.start)..at(columns.end.max(columns.start))], ..self }
    }

    fn view(self, stored: &Stored) -> Cell<'a> {
        Cell {
            row: self.number,
            column: stored.column,
            text: &self.text[stored.start as usize..stored.end as usize],
            kind: stored.kind,
            from_left: stored.from_left,
            from_above: stored.from_above,
        }
    }
}
