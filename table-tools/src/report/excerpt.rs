//! The rows behind a finding, under their header, with its cells pointed out.

use std::collections::{BTreeMap, BTreeSet};

use unicode_width::UnicodeWidthStr;

use super::columns::{GUTTER, aligned, clipped};
use crate::model::{Place, SheetId};
use crate::read::Sources;
use crate::read::layout::Block;
use crate::sheet::{Content, Sheet};

/// Rows shown for one finding; the JSON report has all its places.
const ROWS: usize = 8;
const HEADER_ROWS: u32 = 3;
/// Display widths: of a line, of a guard or a cell that is pointed out, and of any other cell.
const LINE: usize = 110;
const POINTED_CELL: usize = 90;
const CELL: usize = 28;

/// Whether even a cell that is pointed out shows only the beginning of this text.
#[cfg(feature = "verify")]
pub(crate) fn is_clipped(text: &str) -> bool {
    super::harmless(text).width() > POINTED_CELL
}

/// One line of an excerpt.
pub(super) enum ExcerptLine {
    /// Where the lines below come from, when a finding has places on several sheets.
    Sheet(String),
    /// Between two blocks.
    Empty,
    Header(String),
    /// A row, and its number as a spreadsheet shows it.
    Row(u64, String),
    Pointers(String),
    /// So many more rows have cells of the finding.
    More(usize),
}

pub(super) fn excerpt(sources: &Sources, places: &[Place]) -> Vec<ExcerptLine> {
    let mut groups: Vec<Group> = Vec::new();
    let mut left_out = BTreeSet::new();
    for &place in places {
        let block = sources.block_at(place);
        let found = groups.iter().position(|group| {
            (group.id, group.block.map(Block::place)) == (place.sheet, block.map(Block::place))
        });
        let is_shown = found.is_some_and(|at| groups[at].pointed.contains_key(&place.row));
        if !is_shown && groups.iter().map(|group| group.pointed.len()).sum::<usize>() == ROWS {
            left_out.insert((place.sheet, place.row));
            continue;
        }
        let at = found.unwrap_or_else(|| {
            let sheet = sources.sheet(place.sheet);
            groups.push(Group { id: place.sheet, sheet, block, pointed: BTreeMap::new() });
            groups.len() - 1
        });
        groups[at].pointed.entry(place.row).or_default().insert(place.column);
    }

    let several_sheets = groups.iter().any(|group| group.id != groups[0].id);
    let mut lines = Vec::new();
    for group in &groups {
        let file = sources.file_of(group.id);
        if several_sheets {
            let sheet = group.sheet.name.iter().map(|name| format!(", {name}"));
            lines.push(ExcerptLine::Sheet(format!("{}{}", file.name, sheet.collect::<String>())));
        } else if !lines.is_empty() {
            lines.push(ExcerptLine::Empty);
        }
        match file.book.content {
            Content::Cells => lines.extend(group.table()),
            _ => lines.extend(group.source_lines()),
        }
    }
    lines.extend((!left_out.is_empty()).then_some(ExcerptLine::More(left_out.len())));
    lines
}

/// The places that lie in one block, or outside all blocks of one sheet.
struct Group<'a> {
    id: SheetId,
    sheet: &'a Sheet,
    block: Option<&'a Block>,
    /// For each row, the columns to point at.
    pointed: BTreeMap<u32, BTreeSet<u32>>,
}

impl Group<'_> {
    fn raw(&self, row: u32, column: u32) -> &str {
        self.sheet.cell(row, column).map_or("", |cell| cell.text)
    }

    fn is_pointed(&self, row: u32, column: u32) -> bool {
        self.pointed.get(&row).is_some_and(|columns| columns.contains(&column))
    }

    fn text(&self, row: u32, column: u32) -> String {
        let text = self.raw(row, column);
        let is_guard = self.block.is_some_and(|block| block.guard_column() == Some(column));
        if self.is_pointed(row, column) || is_guard && self.pointed.contains_key(&row) {
            clipped(text, POINTED_CELL)
        } else if !self.block.is_some_and(|block| block.header.contains(&row)) {
            clipped(text, CELL)
        } else if self.block.is_some_and(|block| row + 1 < block.header.end)
            && self.sheet.cell(row + 1, column).is_some_and(|below| below.from_above)
        {
            // A heading that is merged downward is shown once, at the bottom.
            String::new()
        } else {
            clipped(&text.replace('\n', " "), CELL)
        }
    }

    fn source_lines(&self) -> impl Iterator<Item = ExcerptLine> {
        self.pointed
            .keys()
            .map(|&row| ExcerptLine::Row(number(row), clipped(self.raw(row, 0), LINE)))
    }

    /// The header's rows and those with places, from the top.
    fn rows(&self) -> BTreeSet<u32> {
        let header = self.block.map_or(0..0, |block| block.header.clone());
        let header = header.start.max(header.end.saturating_sub(HEADER_ROWS))..header.end;
        header.chain(self.pointed.keys().copied()).collect()
    }

    /// The columns that fit, those that matter most first; `None` stands for those left out.
    fn columns(&self, rows: &BTreeSet<u32>) -> Vec<Option<u32>> {
        let pointed: BTreeSet<u32> = self.pointed.values().flatten().copied().collect();
        let within = self.block.map_or(0..u32::MAX, |block| block.span.clone());
        let filled = rows.iter().filter_map(|&row| self.sheet.row(row));
        let filled = filled.flat_map(|row| row.within(within.clone()).cells());
        let all: BTreeSet<u32> = filled.map(|cell| cell.column).chain(pointed.clone()).collect();

        let width = |column: u32| {
            let cells = rows.iter().map(|&row| self.text(row, column).width());
            cells.max().unwrap_or(0) + GUTTER.len()
        };
        if all.len() < LINE && all.iter().map(|&column| width(column)).sum::<usize>() <= LINE {
            return all.into_iter().map(Some).collect();
        }

        let key = self.block.map(|block| block.key_column()).filter(|key| all.contains(key));
        // In a matrix the other columns are other rules; elsewhere they are this rule's words.
        let is_matrix = self.block.is_some_and(|block| block.kind.is_matrix());
        let says_something = |column: &u32| {
            let mut cells = self.pointed.keys().map(|&row| self.raw(row, *column));
            !is_matrix && cells.any(|text| !matches!(text, "" | "-" | "x" | "X" | "*"))
        };
        let mut kept: BTreeSet<u32> = key.into_iter().chain(pointed.first().copied()).collect();
        let mut used: usize = kept.iter().map(|&column| width(column)).sum();
        for column in pointed.iter().copied().chain(all.iter().copied().filter(says_something)) {
            if !kept.contains(&column) && used + width(column) <= LINE {
                used += width(column);
                kept.insert(column);
            }
        }
        let mut shown: Vec<_> = all.iter().map(|column| kept.get(column).copied()).collect();
        shown.dedup();
        shown
    }

    fn table(&self) -> Vec<ExcerptLine> {
        let rows = self.rows();
        let columns = self.columns(&rows);
        let cells = |row: u32| -> Vec<String> {
            let text = |column: &Option<u32>| column.map_or("…".into(), |at| self.text(row, at));
            let mut cells: Vec<String> = columns.iter().map(text).collect();
            // A heading over several columns is shown once, at the left.
            for at in (1..cells.len()).rev().filter(|_| !self.pointed.contains_key(&row)) {
                let cell = columns[at].and_then(|column| self.sheet.cell(row, column));
                if cell.is_some_and(|cell| cell.from_left) && cells[at] == cells[at - 1] {
                    cells[at].clear();
                }
            }
            cells
        };
        let pointers = |run: &[u32]| -> Vec<String> {
            let under = |column: &Option<u32>| match *column {
                Some(column) if self.is_pointed(run[0], column) => {
                    let widths = run.iter().map(|&row| self.text(row, column).width());
                    "^".repeat(widths.fold(1, usize::max))
                }
                _ => String::new(),
            };
            columns.iter().map(under).collect()
        };

        // Rows that point at the same columns share one line of pointers.
        let rows: Vec<u32> = rows.into_iter().collect();
        let (mut table, mut owners) = (Vec::new(), Vec::new());
        for run in rows.chunk_by(|a, b| self.pointed.get(a) == self.pointed.get(b)) {
            table.extend(run.iter().map(|&row| cells(row)));
            owners.extend(run.iter().copied().map(Some));
            if self.pointed.contains_key(&run[0]) {
                table.push(pointers(run));
                owners.push(None);
            }
        }
        let line = |(owner, text): (Option<u32>, String)| match owner {
            Some(row) if self.pointed.contains_key(&row) => ExcerptLine::Row(number(row), text),
            Some(_) => ExcerptLine::Header(text),
            None => ExcerptLine::Pointers(text),
        };
        owners.into_iter().zip(aligned(&table)).map(line).collect()
    }
}

fn number(row: u32) -> u64 {
    u64::from(row) + 1
}
