//! The fonts, number formats and cell styles of an xlsx file.

use std::io::BufRead;

use crate::model::Error;
use crate::sheet::workbook::number::NumberFormat;
use crate::sheet::workbook::styles::Styles;
use crate::sheet::workbook::xml::{self, XmlEvent};

/// Conditional formats and named styles use the same elements, in lists of their own.
const LISTS: [&str; 3] = ["numFmts", "fonts", "cellXfs"];

pub(super) fn read(part: &mut dyn BufRead, styles: &mut Styles) -> Result<(), Error> {
    let (mut is_in_list, mut cell_styles) = (false, Vec::new());
    xml::walk(part, &mut |node| {
        match node {
            XmlEvent::Open(name, _) if LISTS.contains(&name) => is_in_list = true,
            XmlEvent::Close(name) if LISTS.contains(&name) => is_in_list = false,
            _ if !is_in_list => {}
            XmlEvent::Open("numFmt", tag) => {
                let format = tag.get("formatCode").map(|code| NumberFormat::parse(&code));
                styles.formats.extend(tag.parse::<u32>("numFmtId").zip(format));
            }
            XmlEvent::Open("font", _) => styles.fonts.push(false),
            XmlEvent::Open("strike", tag) => {
                if let Some(is_struck) = styles.fonts.last_mut() {
                    *is_struck = tag.flag("val").unwrap_or(true);
                }
            }
            XmlEvent::Open("xf", tag) => {
                cell_styles.push(["fontId", "numFmtId"].map(|id| tag.parse(id).unwrap_or(0)));
            }
            _ => {}
        }
        Ok(())
    })?;
    cell_styles.into_iter().try_for_each(|[font, format]| styles.add(font, format))
}
