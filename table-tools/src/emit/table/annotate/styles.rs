//! The styles that marks and listings add to a workbook's own.

use super::element::{Document, Element};
use super::unusual;
use crate::emit::table::page::xlsx::{HEADER_COLOR, MARK_COLOR};
use crate::model::{Error, Severity};

const ERROR_COLOR: u32 = 0xff_c7ce;
const NOTE_COLOR: u32 = 0xdd_ebf7;
/// In the order of [`Fill`].
const COLORS: [u32; 4] = [ERROR_COLOR, MARK_COLOR, NOTE_COLOR, HEADER_COLOR];
/// In the order of [`Font`].
const FONTS: [&str; 4] = [
    r#"<font><sz val="11"/><name val="Calibri"/></font>"#,
    r#"<font><b/><sz val="11"/><color rgb="FFFFFFFF"/><name val="Calibri"/></font>"#,
    r#"<font><u/><sz val="11"/><color rgb="FF0563C1"/><name val="Calibri"/></font>"#,
    r#"<font><sz val="9"/><name val="Courier New"/><family val="3"/></font>"#,
];

#[derive(Debug, Clone, Copy)]
enum Fill {
    Error,
    Warning,
    Note,
    Header,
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
    /// One of the workbook's own styles, with a finding's colour.
    Marked(usize, Severity),
    Header,
    Wrapped,
    /// Runs on into the next cells.
    Remark,
    Link,
    /// For details that are laid out with spaces.
    Fixed,
    Colored(Severity),
}

/// A workbook's styles, and the looks that have been asked for.
pub(super) struct Styles {
    text: String,
    /// How many cell styles it has of its own.
    own: usize,
    added: Vec<Look>,
}

fn list<'a>(root: &Element<'a>, name: &str) -> Result<(Element<'a>, Vec<Element<'a>>), Error> {
    let list = root.child(name)?.ok_or_else(unusual)?;
    let entries = list.children()?;
    if entries.is_empty() { Err(unusual()) } else { Ok((list, entries)) }
}

fn fill_of(severity: Severity) -> Fill {
    match severity {
        Severity::Error => Fill::Error,
        Severity::Warning => Fill::Warning,
        Severity::Note => Fill::Note,
    }
}

impl Styles {
    pub(super) fn new(text: String) -> Result<Self, Error> {
        let own = list(&Document::parse(&text)?.root, "cellXfs")?.1.len();
        Ok(Self { text, own, added: Vec::new() })
    }

    /// The number that a cell gives for this look.
    pub(super) fn index(&mut self, look: Look) -> usize {
        let known = self.added.iter().position(|&added| added == look);
        self.added.extend(known.is_none().then_some(look));
        self.own + known.unwrap_or(self.added.len() - 1)
    }

    pub(super) fn finish(self) -> Result<String, Error> {
        let mut document = Document::parse(&self.text)?;
        let root = document.root.clone();
        let mut extend = |name: &str, new: Vec<String>| {
            let (list, own) = list(&root, name)?;
            let count = (own.len() + new.len()).to_string();
            document.append_and_set(&list, &new.concat(), &[("count", &count)]);
            Ok::<_, Error>(own.len())
        };
        let solid = |color: u32| {
            format!(
                r#"<fill><patternFill patternType="solid"><fgColor rgb="FF{color:06X}"/></patternFill></fill>"#
            )
        };
        // Excel takes the first two fills to be "none" and "grey", whatever they say.
        let spare = r#"<fill><patternFill patternType="gray125"/></fill>"#.to_owned();
        let fills = 1 + extend("fills", [spare].into_iter().chain(COLORS.map(solid)).collect())?;
        let fonts = extend("fonts", FONTS.map(String::from).to_vec())?;
        let (_, own) = list(&root, "cellXfs")?;
        let new = |font: Font, fill: Option<Fill>, wraps: bool| {
            let (font, fill) =
                (fonts + font as usize, fill.map_or(0, |fill| fills + fill as usize));
            let wraps = u8::from(wraps);
            format!(
                r#"<xf numFmtId="49" fontId="{font}" fillId="{fill}" borderId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1"><alignment vertical="top" wrapText="{wraps}"/></xf>"#
            )
        };
        let style = |&look: &Look| match look {
            Look::Marked(base, severity) => {
                let fill = (fills + fill_of(severity) as usize).to_string();
                own.get(base).unwrap_or(&own[0]).copy_with(&[("fillId", &fill), ("applyFill", "1")])
            }
            Look::Header => new(Font::Header, Some(Fill::Header), false),
            Look::Wrapped => new(Font::Plain, None, true),
            Look::Remark => new(Font::Plain, None, false),
            Look::Link => new(Font::Link, None, false),
            Look::Fixed => new(Font::Fixed, None, true),
            Look::Colored(severity) => new(Font::Plain, Some(fill_of(severity)), false),
        };
        extend("cellXfs", self.added.iter().map(style).collect())?;
        Ok(document.finish())
    }
}
