//! One sheet of an OpenDocument file.

use super::cell::Cell;
use super::styles::Styles;
use crate::model::Error;
use crate::sheet::Sheet;
use crate::sheet::builder::{Area, SheetBuilder};
use crate::sheet::limits::Usage;
use crate::sheet::workbook::damaged;
use crate::sheet::workbook::xml::{Node, Tag};

/// The most rows that LibreOffice can have. Writers pad a sheet with blank ones, so only text
/// further out is an error.
const SIZE: u32 = 1 << 24;

/// A sheet that is being read.
pub(super) struct Table {
    sheet: SheetBuilder,
    /// The end of each run of columns, and whether its style strikes text through.
    columns: Vec<(u32, bool)>,
    /// The rows that the current one stands for.
    rows: std::ops::Range<u32>,
    row_struck: Option<bool>,
    column: u32,
    cell: Cell,
    in_cell: bool,
    /// How deep we are within a comment or a drawing, whose text is not the cell's.
    skipping: usize,
}

fn is_hidden(tag: Tag) -> bool {
    tag.get("visibility").is_some_and(|visibility| visibility != "visible")
}

impl Table {
    pub(super) fn new(sheet: SheetBuilder) -> Self {
        Self {
            sheet,
            columns: Vec::new(),
            rows: 0..0,
            row_struck: None,
            column: 0,
            cell: Cell::default(),
            in_cell: false,
            skipping: 0,
        }
    }

    pub(super) fn is_skipping(&self) -> bool {
        self.skipping > 0
    }

    pub(super) fn visit(&mut self, node: Node, styles: &Styles) -> Result<(), Error> {
        let default_strike = |tag: Tag| {
            let style = tag.get("default-cell-style-name");
            style.map(|style| styles.strikes(&style).unwrap_or(false))
        };
        match node {
            Node::Open(..) if self.skipping > 0 => self.skipping += 1,
            Node::Close(_) if self.skipping > 0 => self.skipping -= 1,
            Node::Text(_) if self.skipping > 0 => {}
            Node::Open("table-cell" | "covered-table-cell", tag) => {
                let run = self.columns.partition_point(|&(end, _)| end <= self.column);
                let struck = self.row_struck.or(self.columns.get(run).map(|&(_, struck)| struck));
                self.cell.open(tag, struck.unwrap_or(false), styles)?;
                self.in_cell = true;
            }
            Node::Close("table-cell" | "covered-table-cell") => self.close_cell()?,
            Node::Open(_, tag) if self.in_cell && !tag.0.name().0.starts_with("text:") => {
                self.skipping = 1;
            }
            node if self.in_cell => self.cell.visit(node, styles)?,
            Node::Open("shapes" | "table", _) => self.skipping = 1,
            Node::Open("table-row", tag) => {
                let (first, count) =
                    (self.rows.end, tag.parse("number-rows-repeated").unwrap_or(1));
                (self.rows, self.column) = (first..first.saturating_add(count), 0);
                self.row_struck = default_strike(tag);
                if is_hidden(tag) {
                    self.sheet.hide_rows(self.rows.clone());
                }
            }
            Node::Open("table-column", tag) => {
                let first = self.columns.last().map_or(0, |&(end, _)| end);
                let end = first.saturating_add(tag.parse("number-columns-repeated").unwrap_or(1));
                self.columns.push((end, default_strike(tag).unwrap_or(false)));
                if is_hidden(tag) {
                    self.sheet.hide_columns(first..end);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), Error> {
        self.in_cell = false;
        let columns = self.column..self.column.saturating_add(self.cell.repeat);
        self.column = columns.end;
        let (text, kind) = self.cell.content();
        if !text.is_empty() {
            self.sheet.fill(
                &Area { rows: self.rows.clone(), columns: columns.clone() },
                &text,
                kind,
            )?;
            if self.rows.end > SIZE || columns.end > SIZE {
                return Err(damaged("a cell lies outside its sheet"));
            }
        }
        if let Some(source) = self.cell.source_of_zero() {
            self.sheet.doubt_zero((self.rows.start, columns.start), source)?;
        }
        let (height, width) = self.cell.span;
        if height > 1 || width > 1 {
            // A repeated blank merge has nothing to copy, nor anything under it.
            let repeats = if text.is_empty() { 1 } else { self.rows.len() };
            for row in self.rows.clone().take(repeats) {
                self.sheet.merge(Area {
                    rows: row..row.saturating_add(height),
                    columns: columns.start..columns.start.saturating_add(width),
                })?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, usage: &mut Usage) -> Result<Sheet, Error> {
        self.sheet.finish(usage)
    }
}
