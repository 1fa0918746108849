//! One cell of an OpenDocument sheet. The text that was shown for it stands in for its format.

use super::styles::Styles;
use crate::model::Error;
use crate::sheet::workbook::number::Format;
use crate::sheet::workbook::remarks::{Formula, Remark};
use crate::sheet::workbook::xlsx;
use crate::sheet::workbook::xml::{self, Node, Tag};
use crate::sheet::{CellKind, limits};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Type {
    #[default]
    None,
    Text,
    Number,
    Percent,
    Other,
}

/// The cell that is being scanned.
#[derive(Debug, Default)]
pub(super) struct Cell {
    /// The rows and columns that it is merged over.
    pub(super) span: (u32, u32),
    pub(super) has_drawing: bool,
    kind: Type,
    /// The length of its attributes.
    stored: usize,
    has_value: bool,
    formula: Option<String>,
    shown: String,
    paragraphs: usize,
    /// Whether its own style strikes text through, and that of each open paragraph and run.
    struck: bool,
    runs: Vec<bool>,
    any_struck: bool,
}

impl Cell {
    /// `struck` is what the row or the column says of a cell with no style of its own.
    pub(super) fn open(tag: Tag, struck: bool, styles: &Styles) -> Result<Self, Error> {
        let mut cell = Self { span: (1, 1), struck, ..Self::default() };
        let count = |value: &str| value.parse().unwrap_or(1).max(1);
        tag.each(|name, value| match xml::local(name) {
            "value-type" => cell.kind = Type::named(value),
            "value" | "string-value" | "boolean-value" | "date-value" | "time-value" => {
                (cell.has_value, cell.stored) = (true, cell.stored + value.len());
            }
            "formula" => {
                (cell.formula, cell.stored) =
                    (Some(xml::unescaped(value)), cell.stored + value.len())
            }
            "style-name" => cell.struck = styles.strikes(value).unwrap_or(false),
            "number-rows-spanned" => cell.span.0 = count(value),
            "number-columns-spanned" => cell.span.1 = count(value),
            _ => {}
        })?;
        Ok(cell)
    }

    pub(super) fn visit(&mut self, node: Node, styles: &Styles) -> Result<(), Error> {
        let struck = self.runs.last().copied().unwrap_or(self.struck);
        match node {
            Node::Open(name @ ("p" | "h" | "span"), tag) => {
                if name != "span" {
                    self.shown.extend((self.paragraphs > 0).then_some('\n'));
                    self.paragraphs += 1;
                }
                let own = tag.get("style-name").and_then(|style| styles.strikes(&style));
                self.runs.push(own.unwrap_or(struck));
            }
            Node::Close("p" | "h" | "span") => drop(self.runs.pop()),
            Node::Text(text) if !self.runs.is_empty() => {
                self.any_struck |= struck && !text.trim().is_empty();
                self.shown += text;
            }
            Node::Open("s", tag) => {
                let count = tag.parse("c").unwrap_or(1);
                limits::CELL_TEXT.check(count)?;
                self.shown += &" ".repeat(count as usize);
            }
            Node::Open("tab", _) => self.shown.push('\t'),
            Node::Open("line-break", _) => self.shown.push('\n'),
            _ => {}
        }
        limits::CELL_TEXT.check(self.shown.len() as u64)
    }

    pub(super) fn is_blank(&self) -> bool {
        self.kind == Type::None
            && !self.has_value
            && self.formula.is_none()
            && self.shown.is_empty()
    }

    /// In bytes.
    pub(super) fn size(&self) -> usize {
        self.stored + self.shown.len()
    }

    pub(super) fn remarks(self) -> Vec<Remark> {
        let formula = self.formula.as_deref().map(|formula| {
            let text = formula.split_once('=').map_or(formula, |(_, text)| text);
            let source =
                text.strip_prefix("[.").and_then(|text| xlsx::address(text.strip_suffix(']')?));
            let text = if source.is_some() { String::new() } else { text.to_owned() };
            let trust_blank = self.kind != Type::None || self.paragraphs > 0;
            Remark::Formula(Formula { text, trust_blank, trust_zero: true, source })
        });
        self.appearance().into_iter().chain(formula).collect()
    }

    fn appearance(self) -> Option<Remark> {
        let shown = self.shown.trim();
        let is_digit = |c: char| c.is_ascii_digit();
        let has_words =
            shown.contains(|c: char| c.is_alphabetic() && c != 'E') && shown.contains(is_digit);
        match self.kind {
            _ if self.any_struck => Some(Remark::Shown(self.shown, CellKind::Struck)),
            _ if self.struck && shown.is_empty() => Some(Remark::Struck),
            Type::Percent => Some(Remark::Formatted(Format::Percent)),
            Type::Number if matches!(shown, "TRUE" | "FALSE") => {
                Some(Remark::Shown(shown.to_lowercase(), CellKind::Text))
            }
            Type::Number if has_words => Some(Remark::Shown(self.shown, CellKind::Text)),
            Type::Number
                if shown.len() > 1 && shown.starts_with('0') && shown.chars().all(is_digit) =>
            {
                Some(Remark::Formatted(Format::Padded(shown.len())))
            }
            // calamine passes over text without a type, and takes in the indentation between
            // paragraphs and the words of a text box that is anchored in the cell.
            Type::None if !self.has_value => Some(Remark::Shown(self.shown, CellKind::Text)),
            Type::Text if (self.paragraphs > 1 || self.has_drawing) && !self.has_value => {
                Some(Remark::Shown(self.shown, CellKind::Text))
            }
            _ => None,
        }
    }
}

impl Type {
    fn named(name: &str) -> Self {
        match name {
            "string" => Self::Text,
            "float" | "currency" => Self::Number,
            "percentage" => Self::Percent,
            _ => Self::Other,
        }
    }
}
