//! The styles that marks and listings add to a workbook's own.

use std::collections::BTreeSet;

use super::element::{Document, Element};
use super::package::{Package, PartKind};
use super::unusual;
use crate::emit::table::page::xlsx::{HEADER_COLOR, MARK_COLOR};
use crate::model::{Error, Severity};

/// The lists that a cell's style points into, in the schema's order, each with the first entry that
/// a workbook without it is taken to have.
const LISTS: [(&str, &str); 5] = [
    ("fonts", FONTS[0]),
    ("fills", r#"<fill><patternFill patternType="none"/></fill>"#),
    ("borders", "<border/>"),
    ("cellStyleXfs", PLAIN),
    ("cellXfs", PLAIN),
];
const AFTER_LISTS: [&str; 5] = ["cellStyles", "dxfs", "tableStyles", "colors", "extLst"];
const PLAIN: &str = r#"<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>"#;
/// In the order of [`Font`].
const FONTS: [&str; 4] = [
    r#"<font><sz val="11"/><name val="Calibri"/></font>"#,
    r#"<font><b/><sz val="11"/><color rgb="FFFFFFFF"/><name val="Calibri"/></font>"#,
    r#"<font><u/><sz val="11"/><color rgb="FF0563C1"/><name val="Calibri"/></font>"#,
    r#"<font><sz val="9"/><name val="Courier New"/><family val="3"/></font>"#,
];

/// A cell's background, as `0xRRGGBB`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fill(pub(super) u32);

impl Fill {
    pub(super) fn of(severity: Severity) -> Self {
        Self(match severity {
            Severity::Error => 0xff_c7ce,
            Severity::Warning => MARK_COLOR,
            Severity::Note => 0xdd_ebf7,
        })
    }
}

#[derive(Debug, Clone, Copy)]
enum Font {
    Plain,
    Header,
    Link,
    Fixed,
}

/// How a cell looks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Look {
    /// One of the workbook's own styles, with another background.
    Marked(usize, Fill),
    Header,
    Wrapped,
    /// Runs on into the next cells.
    Remark,
    Link,
    /// For details that are laid out with spaces.
    Fixed,
    Colored(Fill),
}

impl Look {
    fn fill(self) -> Option<Fill> {
        match self {
            Self::Marked(_, fill) | Self::Colored(fill) => Some(fill),
            Self::Header => Some(Fill(HEADER_COLOR)),
            Self::Wrapped | Self::Remark | Self::Link | Self::Fixed => None,
        }
    }
}

/// A workbook's styles, and the looks that have been asked for.
pub(super) struct StyleSheet {
    part: String,
    /// How many cell styles it has of its own.
    own: usize,
    added: Vec<Look>,
}

fn list<'a>(root: &Element<'a>, name: &str) -> Result<(Element<'a>, Vec<Element<'a>>), Error> {
    let list = root.child(name)?.ok_or_else(unusual)?;
    let entries = list.children()?;
    Ok((list, entries))
}

/// Makes a list that is missing or empty hold its first entry.
fn complete(document: &mut Document, position: usize) -> Result<(), Error> {
    let (name, first) = LISTS[position];
    let later = LISTS[position + 1..].iter().map(|(name, _)| *name).chain(AFTER_LISTS);
    match document.root.child(name)? {
        None => document
            .insert_in_order(&format!("<{name}>{first}</{name}>"), &Vec::from_iter(later))?,
        Some(list) if list.children()?.is_empty() => {
            document.append_and_set(&list, first, &[("count", "1")]);
        }
        Some(_) => {}
    }
    Ok(())
}

impl StyleSheet {
    /// A workbook needs no styles, so what it lacks of them is added.
    pub(super) fn of(package: &mut Package) -> Result<Self, Error> {
        let main = package.main_part().to_owned();
        let part = match package.relations(&main)?.find(PartKind::STYLES.relation) {
            Some(part) => part.to_owned(),
            None => {
                let empty = format!(r#"<styleSheet xmlns="{}"/>"#, package.namespaces.spreadsheet);
                // Some writers count on the usual name, and leave out the reference.
                let text = package.text("xl/styles.xml").unwrap_or(empty);
                package.add(&main, PartKind::STYLES, text)?.0
            }
        };
        for position in 0..LISTS.len() {
            package.edit(&part, |document| complete(document, position))?;
        }
        let own = list(&Document::parse(&package.text(&part)?)?.root, "cellXfs")?.1.len();
        Ok(Self { part, own, added: Vec::new() })
    }

    /// The number that a cell gives for this look.
    pub(super) fn index(&mut self, look: Look) -> usize {
        let known = self.added.iter().position(|&added| added == look);
        self.added.extend(known.is_none().then_some(look));
        self.own + known.unwrap_or(self.added.len() - 1)
    }

    pub(super) fn save(self, package: &mut Package) -> Result<(), Error> {
        package.edit(&self.part, |document| self.add_looks(document))
    }

    fn add_looks(&self, document: &mut Document) -> Result<(), Error> {
        let root = document.root.clone();
        let mut extend = |name: &str, new: Vec<String>| {
            let (list, own) = list(&root, name)?;
            let count = (own.len() + new.len()).to_string();
            document.append_and_set(&list, &new.concat(), &[("count", &count)]);
            Ok::<_, Error>(own.len())
        };
        let solid = |Fill(color): &Fill| {
            format!(
                r#"<fill><patternFill patternType="solid"><fgColor rgb="FF{color:06X}"/></patternFill></fill>"#
            )
        };
        // Excel takes the first two fills to be "none" and "grey", whatever they say.
        let spare = r#"<fill><patternFill patternType="gray125"/></fill>"#.to_owned();
        let fills: BTreeSet<Fill> = self.added.iter().filter_map(|look| look.fill()).collect();
        let first_fill =
            1 + extend("fills", [spare].into_iter().chain(fills.iter().map(solid)).collect())?;
        let fonts = extend("fonts", FONTS.map(String::from).to_vec())?;
        let own = list(&root, "cellXfs")?.1;
        let own = own.iter().map(Element::or_fallback).collect::<Result<Vec<_>, _>>()?;
        let new = |font: Font, fill: usize, wraps: bool| {
            let (font, wraps) = (fonts + font as usize, u8::from(wraps));
            format!(
                r#"<xf numFmtId="49" fontId="{font}" fillId="{fill}" borderId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1"><alignment vertical="top" wrapText="{wraps}"/></xf>"#
            )
        };
        let style = |&look: &Look| {
            let fill = look.fill().map_or(0, |fill| first_fill + fills.range(..fill).count());
            match look {
                Look::Marked(base, _) => {
                    let changes = [("fillId", &*fill.to_string()), ("applyFill", "1")];
                    own.get(base).unwrap_or(&own[0]).copy_with(&changes)
                }
                Look::Header => new(Font::Header, fill, false),
                Look::Wrapped => new(Font::Plain, fill, true),
                Look::Remark | Look::Colored(_) => new(Font::Plain, fill, false),
                Look::Link => new(Font::Link, fill, false),
                Look::Fixed => new(Font::Fixed, fill, true),
            }
        };
        extend("cellXfs", self.added.iter().map(style).collect()).map(drop)
    }
}
