//! Whether cells name the labels on an edge, which is what makes a grid a matrix.

use std::collections::{HashMap, HashSet};

use super::candidate::{Frame, Lane};
use super::thresholds::{MIRRORED_LABELS, SAMPLED_LINES, Share};
use crate::model::SheetId;
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::text_at;
use crate::read::cell::{Keyword, Text, integer, is_mark, label};
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

/// The texts in each column of some rows, gathered when first asked for.
pub(super) struct ColumnTexts<'r, 'a> {
    pub(super) sheet: SheetId,
    rows: &'r [Row<'a>],
    /// Each spelling, with the last row that has it.
    texts: HashMap<u32, HashMap<String, u32>>,
}

impl<'r, 'a> ColumnTexts<'r, 'a> {
    pub(super) fn new(sheet: SheetId, rows: &'r [Row<'a>]) -> Self {
        Self { sheet, rows, texts: HashMap::new() }
    }

    /// Whether a cell of the column, in row `from` or below, has this name.
    pub(super) fn holds(&mut self, column: u32, from: u32, name: Text) -> bool {
        let texts = self.texts.entry(column).or_insert_with(|| {
            let cells =
                self.rows.iter().filter_map(|&row| text_at(self.sheet, row, column).filled());
            cells
                .flat_map(|cell| {
                    label::spellings(cell).into_iter().map(move |text| (text, cell.place.row))
                })
                .collect()
        });
        texts.get(&name.key()).is_some_and(|&last| last >= from)
    }

    /// Whether some part of the cell is a keyword, or a name in the column.
    pub(super) fn is_target(&mut self, column: u32, from: u32, cell: Text) -> bool {
        let mut fits =
            |part: Text| Keyword::of(part.text).is_some() || self.holds(column, from, part);
        !cell.is_blank() && (fits(cell) || possible_targets(cell).into_iter().any(fits))
    }
}

/// What a sample of a grid's cells refers to.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Hits {
    /// Cells that are neither blank nor a mark.
    pub(super) cells: usize,
    /// Cells that name a row, a column, or say `stay` or the like.
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) keywords: usize,
    /// Hits that are more than a bare number.
    pub(super) by_name: usize,
    /// Rows and columns have the same labels, as in a from-to matrix.
    pub(super) square: bool,
}

impl Hits {
    /// Over a whole matrix.
    pub(super) fn of(sheet: SheetId, frame: &Frame, rows: &[Row]) -> Self {
        Self::sample(
            frame,
            &rows[..rows.len().min(SAMPLED_LINES)],
            &mut ColumnTexts::new(sheet, rows),
        )
    }

    pub(super) fn sample(frame: &Frame, sample: &[Row], columns: &mut ColumnTexts) -> Self {
        let labels =
            frame.columns.iter().flat_map(|line| line.alias.into_iter().chain([line.label]));
        let across: HashSet<String> = labels.clone().flat_map(label::spellings).collect();
        let column_labels: HashSet<&str> = labels.map(|label| label.text).collect();
        let row_labels: HashSet<&str> =
            sample.iter().filter_map(|row| Some(row.cell(frame.name_column)?.text)).collect();
        let is_across = |text: Text| across.contains(&text.key());
        let (sheet, from) = (columns.sheet, sample.first().map_or(0, |row| row.number));
        let is_aside = |label: Text| {
            vocabulary::header(label.text).has_any(&[Heading::Outputs, Heading::Note])
        };
        let lines =
            frame.columns.iter().filter(|line| line.role.is_none_or(|role| role == Heading::Next));
        let lines: Vec<_> =
            lines.take(SAMPLED_LINES).filter(|line| !is_aside(line.label)).collect();

        let mut hits = Self::default();
        let (mut labelled, mut mirrored) = (0, 0);
        for &row in sample {
            let label = text_at(sheet, row, frame.name_column);
            let role = frame
                .role_column
                .map(|column| vocabulary::header(text_at(sheet, row, column).text));
            if is_aside(label) || role.is_some_and(|role| !role.has(Heading::Next)) {
                continue;
            }
            labelled += 1;
            mirrored +=
                usize::from(column_labels.contains(label.text) && integer(label.text).is_none());
            // A title that is merged over a label and the cells beside it would name itself.
            let is_own = |line: &&&Lane| {
                row.cell(line.index).is_some_and(|cell| {
                    let is_copy = (cell.from_above && cell.text == line.label.text)
                        || (cell.from_left && cell.text == label.text);
                    !is_copy
                })
            };
            for cell in lines.iter().filter(is_own).map(|line| text_at(sheet, row, line.index)) {
                let parts = possible_targets(cell);
                let mut edges = frame.alias_column.into_iter().chain([frame.name_column]);
                let down =
                    edges.any(|column| parts.iter().any(|&part| columns.holds(column, from, part)));
                let across = parts.iter().any(|&part| is_across(part));
                // States `A` and `B` often meet events `a` and `b`; then only the very spelling counts.
                let exactly =
                    |labels: &HashSet<&str>| parts.iter().any(|part| labels.contains(part.text));
                let (down, across) = match (exactly(&row_labels), exactly(&column_labels)) {
                    (true, false) => (true, false),
                    (false, true)
                        if down && !parts.iter().any(|part| integer(part.text).is_some()) =>
                    {
                        (false, true)
                    }
                    _ => (down, across),
                };
                let keyword = parts.iter().any(|part| Keyword::of(part.text).is_some());
                let hit = down || across || keyword;
                hits.cells += usize::from(hit || !is_mark(cell.text));
                hits.rows += usize::from(down);
                hits.columns += usize::from(across);
                hits.keywords += usize::from(keyword && !down && !across);
                hits.by_name += usize::from(hit && integer(cell.text).is_none());
            }
        }
        hits.square =
            lines.len() > 1 && mirrored > 1 && MIRRORED_LABELS.is_reached(mirrored, labelled);
        hits
    }

    /// Whether at least this share of the cells could be targets.
    pub(super) fn reach(self, share: Share) -> bool {
        share.is_reached(self.rows.max(self.columns) + self.keywords, self.cells)
    }
}
