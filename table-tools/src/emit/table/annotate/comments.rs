//! Comments on the marked cells, beside those that the author has made.
//!
//! A comment is in two parts: its text, and its box in a VML drawing.

use std::collections::BTreeMap;

use super::element::{Document, escaped};
use super::marks::Marks;
use super::package::{Package, PartKind};
use super::unusual;
use super::worksheet::address;
use crate::model::Error;
use crate::sheet::workbook::xlsx;

/// On one sheet. Spreadsheets crawl under more; further cells are only coloured.
const MOST: usize = 10_000;
/// The characters in a line of a box, and its width in points.
const BOX_WIDTH: (usize, usize) = (60, 330);

/// By row and column.
type Comments = BTreeMap<(u32, u32), String>;

/// Gives the reference to the drawing, if it is new and the sheet must point to it.
pub(super) fn add(
    package: &mut Package,
    sheet: &str,
    marks: &Marks,
) -> Result<Option<String>, Error> {
    let mut comments: Comments =
        marks.iter().filter_map(|(&at, mark)| Some((at, mark.comment()?))).take(MOST).collect();
    if comments.is_empty() {
        return Ok(None);
    }
    let relations = package.relations(sheet)?;
    let texts = match relations.find(PartKind::COMMENTS.relation) {
        Some(part) => part.to_owned(),
        None => {
            let namespace = package.namespaces.spreadsheet;
            let empty =
                format!(r#"<comments xmlns="{namespace}"><authors/><commentList/></comments>"#);
            package.add(sheet, PartKind::COMMENTS, empty)?.0
        }
    };
    package.edit(&texts, |document| add_texts(document, &mut comments))?;

    let sheet_text = package.text(sheet)?;
    let own = Document::parse(&sheet_text)?.root.child("legacyDrawing")?;
    let (drawing, reference) = match own.and_then(|element| element.attribute("id")) {
        Some(id) => (relations.by_id(&id).ok_or_else(unusual)?.part.clone(), None),
        None => {
            let (part, id) = package.add(sheet, PartKind::DRAWING, "<xml></xml>".to_owned())?;
            (part, Some(id))
        }
    };
    // Excel's VML is not always well-formed XML, nor in UTF-8, so it is edited as bytes.
    let mut boxes = package.bytes(&drawing)?;
    let end = boxes.windows(2).rposition(|pair| pair == b"</").ok_or_else(unusual)?;
    let new = shapes(&comments, &String::from_utf8_lossy(&boxes));
    boxes.splice(end..end, new.into_bytes());
    package.put(&drawing, boxes);
    Ok(reference)
}

/// Leaves in `comments` those that are new, and so need a box.
fn add_texts(document: &mut Document, comments: &mut Comments) -> Result<(), Error> {
    let run = |text: &str| format!(r#"<r><t xml:space="preserve">{}</t></r>"#, escaped(text));
    let authors = document.root.child("authors")?.ok_or_else(unusual)?;
    let author = authors.children()?.len();
    document.append(&authors, "<author>tabletool</author>");
    let list = document.root.child("commentList")?.ok_or_else(unusual)?;
    for own in list.children()? {
        let place = own.attribute("ref").and_then(|text| xlsx::address(&text));
        if let (Some(ours), Some(text)) =
            (place.and_then(|at| comments.remove(&at)), own.child("text")?)
        {
            let ours = run(&format!("\n\n{ours}"));
            match text.children()?.iter().find(|part| !matches!(part.name(), "t" | "r")) {
                Some(phonetic) => document.insert_before(phonetic, &ours),
                None => document.append(&text, &ours),
            }
        }
    }
    let new = comments.iter().map(|(&(row, column), text)| {
        let (cell, text) = (address(row, column), run(text));
        format!(r#"<comment ref="{cell}" authorId="{author}"><text>{text}</text></comment>"#)
    });
    document.append(&list, &new.collect::<String>());
    Ok(())
}

/// The hidden boxes of new comments, each with the namespaces that it needs.
fn shapes(comments: &Comments, drawing: &str) -> String {
    const NAMESPACES: &str = concat!(
        r#"xmlns:v="urn:schemas-microsoft-com:vml" "#,
        r#"xmlns:o="urn:schemas-microsoft-com:office:office" "#,
        r#"xmlns:x="urn:schemas-microsoft-com:office:excel""#
    );
    let mut xml = String::new();
    if !drawing.contains("_x0000_t202") {
        xml += &format!(
            r#"<v:shapetype {NAMESPACES} id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>"#
        );
    }
    let ids = drawing.split("_x0000_s").skip(1);
    let ids = ids
        .filter_map(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok());
    let first = u64::from(ids.max().unwrap_or(1024)) + 1;
    for (id, (&(row, column), text)) in (first..).zip(comments) {
        let lines: usize = text.lines().map(|line| line.chars().count() / BOX_WIDTH.0 + 1).sum();
        let (width, height) = (BOX_WIDTH.1, 14 * lines + 12);
        xml += &format!(
            r##"<v:shape {NAMESPACES} id="_x0000_s{id}" type="#_x0000_t202" style="position:absolute;margin-left:60pt;margin-top:2pt;width:{width}pt;height:{height}pt;z-index:1;visibility:hidden" fillcolor="#ffffe1" o:insetmode="auto"><v:fill color2="#ffffe1"/><v:shadow color="black" obscured="t"/><v:path o:connecttype="none"/><v:textbox/><x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/><x:AutoFill>False</x:AutoFill><x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"##
        );
    }
    xml
}
