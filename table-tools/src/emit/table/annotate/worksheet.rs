//! Colours the marked cells of a worksheet. A blank cell, or its whole row, may have to be made.

use std::iter::Peekable;
use std::ops::RangeInclusive;

use super::element::{Document, Element};
use super::marks::Marks;
use super::styles::{Fill, Look, StyleSheet};
use super::unusual;
use crate::model::{Error, column_letters};
use crate::sheet::workbook::xlsx;

/// The elements that the schema puts after `legacyDrawing`.
const AFTER_DRAWING: [&str; 8] = [
    "legacyDrawingHF",
    "drawingHF",
    "picture",
    "oleObjects",
    "controls",
    "webPublishItems",
    "tableParts",
    "extLst",
];

pub(super) fn address(row: u32, column: u32) -> String {
    format!("{}{}", column_letters(column), row + 1)
}

/// `drawing` is the reference to the comments' boxes, if the sheet had none before.
pub(super) fn mark(
    document: &mut Document,
    marks: &Marks,
    drawing: Option<String>,
    styles: &mut StyleSheet,
) -> Result<(), Error> {
    let parts = document.root.children()?;
    let named = |name| parts.iter().filter(move |part| part.name() == name);
    let data = named("sheetData").next().ok_or_else(unusual)?;
    let mut column_styles = Vec::new();
    for columns in named("cols") {
        column_styles.extend(columns.children()?.iter().filter_map(|it| {
            Some((number(it, "min")?..=number(it, "max")?, number(it, "style")?))
        }));
    }
    let pending = marks.iter().map(|(&place, mark)| (place, mark.fill())).peekable();
    Painter { document, styles, column_styles, pending }.rows(data)?;
    // A reader may trust the stated extent, and the new cells may lie outside it.
    named("dimension").for_each(|part| document.remove(part));
    drawing.map_or(Ok(()), |reference| {
        document.insert_in_order(&format!("<legacyDrawing {reference}/>"), &AFTER_DRAWING)
    })
}

fn number(element: &Element, attribute: &str) -> Option<usize> {
    element.attribute(attribute)?.parse().ok()
}

/// Goes through the rows and the marks side by side.
struct Painter<'a, 'b, I: Iterator> {
    document: &'a mut Document<'b>,
    styles: &'a mut StyleSheet,
    /// For columns counted from 1.
    column_styles: Vec<(RangeInclusive<usize>, usize)>,
    pending: Peekable<I>,
}

impl<I: Iterator<Item = ((u32, u32), Fill)>> Painter<'_, '_, I> {
    fn rows(&mut self, data: &Element) -> Result<(), Error> {
        let mut number = 0;
        for row in data.children()? {
            number = row.attribute("r").and_then(|text| text.parse().ok()).unwrap_or(number + 1);
            let missing = self.new_rows_before(number - 1);
            if !missing.is_empty() {
                self.document.insert_before(&row, &missing);
            }
            if self.pending.peek().is_some_and(|((marked, _), _)| *marked == number - 1) {
                self.cells(&row, number - 1)?;
            }
        }
        let missing = self.new_rows_before(u32::MAX);
        self.document.append(data, &missing);
        Ok(())
    }

    fn cells(&mut self, element: &Element, row: u32) -> Result<(), Error> {
        let has_style = matches!(element.attribute("customFormat").as_deref(), Some("1" | "true"));
        let row_style = number(element, "s").filter(|_| has_style);
        let mut next = 0;
        for cell in element.children()?.iter().filter(|cell| cell.name() == "c") {
            let given = cell.attribute("r").and_then(|text| xlsx::address(&text));
            let column = given.map_or(next, |(_, column)| column);
            next = column + 1;
            let missing = self.new_cells_before(row, column, row_style);
            self.document.insert_before(cell, &missing);
            if let Some((_, fill)) = self.pending.next_if(|(place, _)| *place == (row, column)) {
                let own = number(cell, "s").unwrap_or(0);
                let style = self.styles.index(Look::Marked(own, fill)).to_string();
                self.document.set(cell, &[("s", &style)]);
            }
        }
        let missing = self.new_cells_before(row, u32::MAX, row_style);
        self.document.append(element, &missing);
        Ok(())
    }

    fn new_rows_before(&mut self, end: u32) -> String {
        let mut xml = String::new();
        while let Some(&((row, _), _)) = self.pending.peek().filter(|((row, _), _)| *row < end) {
            xml += &format!(
                r#"<row r="{}">{}</row>"#,
                row + 1,
                self.new_cells_before(row, u32::MAX, None)
            );
        }
        xml
    }

    /// A blank cell has the style of its row, or else that of its column.
    fn new_cells_before(&mut self, row: u32, end: u32, row_style: Option<usize>) -> String {
        let mut xml = String::new();
        while let Some(((_, column), fill)) = self.pending.next_if(|(place, _)| *place < (row, end))
        {
            let of_column =
                self.column_styles.iter().find(|(it, _)| it.contains(&(column as usize + 1)));
            let own = row_style.or(of_column.map(|&(_, style)| style)).unwrap_or(0);
            let style = self.styles.index(Look::Marked(own, fill));
            xml += &format!(r#"<c r="{}" s="{style}"/>"#, address(row, column));
        }
        xml
    }
}
