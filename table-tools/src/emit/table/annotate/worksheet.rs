//! Colours the marked cells of a worksheet. A blank cell, or its whole row, may have to be made.

use std::iter::Peekable;

use super::element::{Document, Element};
use super::marks::Marks;
use super::package::RELATIONSHIPS;
use super::styles::{Look, Styles};
use super::unusual;
use crate::model::{Error, Severity, column_letters};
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
pub(super) fn marked(
    text: &str,
    marks: &Marks,
    drawing: Option<String>,
    styles: &mut Styles,
) -> Result<String, Error> {
    let mut document = Document::parse(text)?;
    let parts = document.root.children()?;
    let data = parts.iter().find(|part| part.name() == "sheetData").ok_or_else(unusual)?;
    let pending = marks.iter().map(|(&place, mark)| (place, mark.severity())).peekable();
    Painter { document: &mut document, styles, pending }.rows(data)?;
    // A reader may trust the stated extent, and the new cells may lie outside it.
    parts.iter().filter(|part| part.name() == "dimension").for_each(|part| document.remove(part));
    if let Some(id) = drawing {
        let reference = format!(r#"<legacyDrawing xmlns:r="{RELATIONSHIPS}" r:id="{id}"/>"#);
        match parts.iter().find(|part| AFTER_DRAWING.contains(&part.name())) {
            Some(later) => document.insert_before(later, &reference),
            None => document.append(&document.root.clone(), &reference),
        }
    }
    Ok(document.finish())
}

/// Goes through the rows and the marks side by side.
struct Painter<'a, 'b, I: Iterator> {
    document: &'a mut Document<'b>,
    styles: &'a mut Styles,
    pending: Peekable<I>,
}

impl<I: Iterator<Item = ((u32, u32), Severity)>> Painter<'_, '_, I> {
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
        let mut next = 0;
        for cell in element.children()?.iter().filter(|cell| cell.name() == "c") {
            let given = cell.attribute("r").and_then(|text| xlsx::address(&text));
            let column = given.map_or(next, |(_, column)| column);
            next = column + 1;
            let missing = self.new_cells_before(row, column);
            self.document.insert_before(cell, &missing);
            if let Some((_, severity)) = self.pending.next_if(|(place, _)| *place == (row, column))
            {
                let own = cell.attribute("s").and_then(|text| text.parse().ok()).unwrap_or(0);
                let style = self.styles.index(Look::Marked(own, severity)).to_string();
                self.document.set(cell, &[("s", &style)]);
            }
        }
        let missing = self.new_cells_before(row, u32::MAX);
        self.document.append(element, &missing);
        Ok(())
    }

    fn new_rows_before(&mut self, end: u32) -> String {
        let mut xml = String::new();
        while let Some(&((row, _), _)) = self.pending.peek().filter(|((row, _), _)| *row < end) {
            xml +=
                &format!(r#"<row r="{}">{}</row>"#, row + 1, self.new_cells_before(row, u32::MAX));
        }
        xml
    }

    fn new_cells_before(&mut self, row: u32, end: u32) -> String {
        let mut xml = String::new();
        while let Some(((_, column), severity)) =
            self.pending.next_if(|(place, _)| *place < (row, end))
        {
            let style = self.styles.index(Look::Marked(0, severity));
            xml += &format!(r#"<c r="{}" s="{style}"/>"#, address(row, column));
        }
        xml
    }
}
