//! Every number that detection goes by. None of them limits what a setting can state.

/// A share of some cells, in percent.
#[derive(Debug, Clone, Copy)]
pub(super) struct Share(usize);

impl Share {
    /// Whether `part` is at least this share of `all`, and is not nothing.
    pub(super) fn is_reached(self, part: usize, all: usize) -> bool {
        part > 0 && part * 100 >= all * self.0
    }
}

// How many of a grid's cells must name its labels for it to be a matrix. The less its header and
// its place say, the more its cells have to.

/// The cells name labels only by number, and small numbers agree by chance.
pub(super) const MATRIX_BY_NUMBERS: Share = Share(80);
/// It follows a list, or stands beside other rules. A list's own `Next` column can be half its cells.
pub(super) const MATRIX_BESIDE_RULES: Share = Share(70);
/// Some of its cells say `stay` or `forbidden`, which few other tables do.
pub(super) const MATRIX_WITH_KEYWORDS: Share = Share(50);
/// No word heads it. This leaves room for columns of outputs and for marks in words.
pub(super) const MATRIX_BY_NAMES: Share = Share(40);
/// It is headed `State`, and nothing else in the file gives rules.
pub(super) const MATRIX_ALONE: Share = Share(30);

/// The cells that name states, where no other table is found. One may be chance.
pub(super) const FEWEST_TARGETS: usize = 2;

/// The rows whose label is also a column's, in a matrix of states by states. A final state may
/// lack its row, and an initial state its column.
pub(super) const MIRRORED_LABELS: Share = Share(66);
/// The cells that name states, in a column of targets. The others may be slips or final states.
pub(super) const TARGETS_IN_COLUMN: Share = Share(50);
/// "Most" of a block's cells or rows, where they show that it was misread.
pub(super) const MOST: Share = Share(60);

/// The most rows that a header has: a title over a group, the group, a name and a number.
pub(super) const HEADER_ROWS: usize = 4;
/// The most columns that label a matrix's rows.
pub(super) const LABEL_COLUMNS: usize = 8;
/// How many blocks may stand side by side. Each costs one more pass over the sheet.
pub(super) const BLOCKS_SIDE_BY_SIDE: usize = 8;
/// How many stretches of a header row, between blank cells, are tried as one header.
pub(super) const HEADER_STRETCHES: usize = 32;

// Samples keep detection linear in the size of a sheet.

/// The rows that are looked at under each row that might be a header.
pub(super) const FIRST_ROWS: usize = 12;
/// The cells of one row that are looked at, to tell whether it belongs to the block above.
pub(super) const FIRST_CELLS: usize = 8;
/// The rows and the columns of a matrix that show how it lies.
pub(super) const SAMPLED_LINES: usize = 32;
/// The rows or columns that are compared each with each.
pub(super) const COMPARED_LINES: usize = 256;

/// A row with this many cells is more likely a table's than a legend's, which has a sign and its meaning.
pub(super) const TABLE_WIDTH: usize = 3;
/// A sentence of more words is prose, unless it has an operator.
pub(super) const BARE_REQUIREMENT_WORDS: usize = 4;
/// A column whose cells have more words on average holds notes, and no events or actions.
pub(super) const WORDS_IN_A_NAME: usize = 8;
/// A finding points at no more cells than this.
pub(super) const POINTED_CELLS: usize = 200;
