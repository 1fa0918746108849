//! Hidden rows and columns, formulas, and struck runs of text in an xlsx file.

use std::collections::HashSet;
use std::io::BufRead;

use super::address;
use crate::model::Error;
use crate::sheet::workbook::remarks::{At, CachedFormula, Remark, Remarks};
use crate::sheet::workbook::xml::{self, Tag, XmlEvent};
use crate::sheet::workbook::{COLUMNS, check_address, damaged};

/// Follows the runs of one shared or inline string.
#[derive(Debug, Default)]
struct TextRuns {
    in_struck_run: bool,
    any_struck: bool,
}

impl TextRuns {
    fn visit(&mut self, node: &XmlEvent) {
        match node {
            XmlEvent::Open("strike", tag) => self.in_struck_run = tag.flag("val").unwrap_or(true),
            XmlEvent::Close("r") => self.in_struck_run = false,
            XmlEvent::Text(text) => {
                self.any_struck |= self.in_struck_run && !text.trim().is_empty()
            }
            _ => {}
        }
    }
}

/// The numbers of the shared strings that are struck in part.
pub(super) fn struck_strings(part: &mut dyn BufRead) -> Result<HashSet<usize>, Error> {
    let (mut struck, mut count, mut runs) = (HashSet::new(), 0, TextRuns::default());
    xml::walk(part, &mut |node| {
        runs.visit(&node);
        if let XmlEvent::Close("si") = node {
            struck.extend(std::mem::take(&mut runs).any_struck.then_some(count));
            count += 1;
        }
        Ok(())
    })?;
    Ok(struck)
}

/// The cell that is being scanned.
#[derive(Debug, Default)]
struct XlsxCell {
    is_shared: bool,
    /// Its type is that of a formula's text.
    is_text: bool,
    value: Option<String>,
    formula: Option<String>,
    /// Text now belongs to the formula, to the value, or to neither.
    in_formula: bool,
    in_value: bool,
    runs: TextRuns,
}

#[derive(Debug, Default)]
struct Scan {
    remarks: Remarks,
    /// Rows and cells need not give their addresses; then they follow the one before.
    at: At,
    cell: Option<XlsxCell>,
}

pub(super) fn sheet(
    part: &mut dyn BufRead,
    struck_strings: &HashSet<usize>,
    was_calculated: bool,
) -> Result<Remarks, Error> {
    let mut scan = Scan::default();
    xml::walk(part, &mut |node| match (&mut scan.cell, node) {
        (_, XmlEvent::Close("c")) => scan.close_cell(struck_strings, was_calculated),
        (Some(cell), node) => {
            cell.visit(&node);
            Ok(())
        }
        (None, node) => scan.visit(&node),
    })?;
    Ok(scan.remarks)
}

fn is_hidden(tag: Tag, size: &str) -> bool {
    tag.flag("hidden") == Some(true) || tag.parse(size) == Some(0.0)
}

impl Scan {
    fn visit(&mut self, node: &XmlEvent) -> Result<(), Error> {
        match *node {
            XmlEvent::Open("col", tag) if is_hidden(tag, "width") => {
                let first = tag.parse("min").unwrap_or(1u32);
                let end = tag.parse("max").unwrap_or(first).min(COLUMNS);
                self.remarks.hidden_columns.push(first.saturating_sub(1)..end);
            }
            XmlEvent::Open("row", tag) => {
                let row = tag.parse("r").map_or(self.at.0, |number: u32| number.wrapping_sub(1));
                check_address(row, 0)?;
                self.at = (row, 0);
                self.remarks.hidden_rows.extend(is_hidden(tag, "ht").then(|| row..row + 1));
            }
            XmlEvent::Close("row") => self.at.0 += 1,
            XmlEvent::Open("c", tag) => self.open_cell(tag)?,
            _ => {}
        }
        Ok(())
    }

    fn open_cell(&mut self, tag: Tag) -> Result<(), Error> {
        let (mut cell, mut at) = (XlsxCell::default(), Some(self.at));
        tag.each(|name, value| match name {
            "r" => at = address(value),
            "t" => (cell.is_shared, cell.is_text) = (value == "s", value == "str"),
            _ => {}
        })?;
        self.at = at.ok_or_else(|| damaged("a cell has a wrong address"))?;
        self.cell = Some(cell);
        Ok(())
    }

    fn close_cell(
        &mut self,
        struck_strings: &HashSet<usize>,
        was_calculated: bool,
    ) -> Result<(), Error> {
        let (at, cell) = (self.at, self.cell.take().unwrap_or_default());
        self.at.1 += 1;
        let value = cell.value.as_deref().map(str::trim);
        let string = value.filter(|_| cell.is_shared).and_then(|index| index.parse().ok());
        if cell.runs.any_struck || string.is_some_and(|index| struck_strings.contains(&index)) {
            self.remarks.add(at, Remark::Struck)?;
        }
        let Some(text) = cell.formula else { return Ok(()) };
        let has_text = value.is_some() && (cell.is_text || cell.is_shared);
        let (source, trust_blank) = (address(&text), was_calculated && has_text);
        self.remarks.add(
            at,
            Remark::Formula(CachedFormula {
                text,
                trust_blank,
                trust_zero: was_calculated,
                source,
            }),
        )
    }
}

impl XlsxCell {
    fn visit(&mut self, node: &XmlEvent) {
        self.runs.visit(node);
        match *node {
            XmlEvent::Open("f", _) => (self.in_formula, self.formula) = (true, Some(String::new())),
            XmlEvent::Open("v", _) => (self.in_value, self.value) = (true, Some(String::new())),
            XmlEvent::Close(_) => (self.in_formula, self.in_value) = (false, false),
            XmlEvent::Text(text) if self.in_formula => {
                self.formula.get_or_insert_default().push_str(text)
            }
            XmlEvent::Text(text) if self.in_value && self.is_shared => {
                self.value.get_or_insert_default().push_str(text)
            }
            _ => {}
        }
    }
}
