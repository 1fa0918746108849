//! One cell of an OpenDocument sheet: its stored value, and the text that was shown for it.

use std::borrow::Cow;

use super::styles::Styles;
use crate::model::Error;
use crate::sheet::workbook::number::{self, Format};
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
    Bool,
    Date,
    Error,
}

/// The cell that is being read. Its buffers serve every cell in turn.
#[derive(Debug, Default)]
pub(super) struct Cell {
    pub(super) repeat: u32,
    /// The rows and columns that it is merged over.
    pub(super) span: (u32, u32),
    kind: Type,
    value: String,
    formula: String,
    shown: String,
    paragraphs: usize,
    /// Whether the cell's text is struck, then that of each open paragraph and run.
    struck: Vec<bool>,
    any_struck: bool,
}

impl Cell {
    /// `struck` is what the row or the column says of a cell with no style of its own.
    pub(super) fn open(
        &mut self,
        tag: Tag,
        mut struck: bool,
        styles: &Styles,
    ) -> Result<(), Error> {
        (self.repeat, self.span, self.kind) = (1, (1, 1), Type::None);
        (self.paragraphs, self.any_struck) = (0, false);
        for buffer in [&mut self.value, &mut self.formula, &mut self.shown] {
            buffer.clear();
        }
        let count = |value: &str| value.parse().unwrap_or(1);
        tag.each(|name, value| match xml::local(name) {
            // LibreOffice gives the type twice, and tells of an error only the second time.
            "value-type" if self.kind != Type::Error => self.kind = Type::named(value),
            "value" | "boolean-value" | "date-value" | "time-value" => {
                value.clone_into(&mut self.value)
            }
            "string-value" => self.value = xml::unescaped(value),
            "formula" => self.formula = xml::unescaped(value),
            "style-name" => struck = styles.strikes(value).unwrap_or(false),
            "number-columns-repeated" => self.repeat = count(value),
            "number-rows-spanned" => self.span.0 = count(value),
            "number-columns-spanned" => self.span.1 = count(value),
            _ => {}
        })?;
        self.struck.clear();
        self.struck.push(struck);
        Ok(())
    }

    pub(super) fn visit(&mut self, node: Node, styles: &Styles) -> Result<(), Error> {
        let struck = self.struck.last() == Some(&true);
        let in_paragraph = self.struck.len() > 1;
        match node {
            Node::Open(name @ ("p" | "h" | "span"), tag) => {
                if name != "span" {
                    self.shown.extend((self.paragraphs > 0).then_some('\n'));
                    self.paragraphs += 1;
                }
                let own = tag.get("style-name").and_then(|style| styles.strikes(&style));
                self.struck.push(own.unwrap_or(struck));
            }
            Node::Close("p" | "h" | "span") if in_paragraph => drop(self.struck.pop()),
            Node::Text(text) if in_paragraph => {
                self.any_struck |= struck && !text.trim().is_empty();
                self.shown += text;
            }
            Node::Open("s", tag) => {
                self.shown
                    .extend(std::iter::repeat_n(' ', tag.parse::<u8>("c").unwrap_or(1).into()));
            }
            Node::Open("tab", _) => self.shown.push('\t'),
            Node::Open("line-break", _) => self.shown.push('\n'),
            _ => {}
        }
        limits::CELL_TEXT.check(self.shown.len() as u64)
    }

    pub(super) fn content(&self) -> (Cow<'_, str>, CellKind) {
        let shown_or_value = if self.shown.is_empty() { &self.value } else { &self.shown };
        let number = || self.value.parse::<f64>().ok();
        let (text, kind) = match self.kind {
            Type::None if self.paragraphs == 0 && !self.formula.is_empty() => {
                let formula =
                    self.formula.find('=').map_or(&*self.formula, |at| &self.formula[at..]);
                return (formula.into(), CellKind::Uncalculated);
            }
            Type::Error if shown_or_value.is_empty() => return ("#N/A".into(), CellKind::Error),
            Type::Error => return (shown_or_value.into(), CellKind::Error),
            Type::Date => (shown_or_value.into(), CellKind::Date),
            Type::Bool => ((&self.value).into(), CellKind::Text),
            Type::Number if let Some(number) = number() => self.number(number),
            Type::Percent if let Some(number) = number() => {
                let (text, kind) = Format::Percent.show(number, false);
                (text.into(), kind)
            }
            _ if self.value.is_empty() => ((&self.shown).into(), CellKind::Text),
            _ => ((&self.value).into(), CellKind::Text),
        };
        let struck = self.any_struck || self.shown.is_empty() && self.struck.first() == Some(&true);
        (text, if struck { CellKind::Struck } else { kind })
    }

    /// The cell that it copies, if its formula is `=[.A3]` and gave 0.
    pub(super) fn source_of_zero(&self) -> Option<(u32, u32)> {
        let (_, reference) = self.formula.split_once("=[.").filter(|_| self.value == "0")?;
        xlsx::address(reference.strip_suffix(']')?)
            .filter(|_| self.formula.matches('=').count() == 1)
    }

    /// The shown text stands in for the format; see [`Format`] for what counts of it.
    fn number(&self, number: f64) -> (Cow<'_, str>, CellKind) {
        let shown = self.shown.trim();
        if shown.bytes().all(|byte| byte.is_ascii_digit()) && shown.parse() == Ok(number) {
            return (shown.into(), CellKind::Number);
        }
        if matches!(shown, "TRUE" | "FALSE") {
            return (shown.to_lowercase().into(), CellKind::Text);
        }
        let has_words = shown.contains(|c: char| c.is_alphabetic() && c != 'E');
        if has_words && shown.contains(|c: char| c.is_ascii_digit()) {
            (shown.into(), CellKind::Text)
        } else {
            (number::plain(number).into(), CellKind::Number)
        }
    }
}

impl Type {
    fn named(name: &str) -> Self {
        match name {
            "float" | "currency" => Self::Number,
            "percentage" => Self::Percent,
            "boolean" => Self::Bool,
            "date" | "time" => Self::Date,
            "error" => Self::Error,
            "string" => Self::Text,
            _ => Self::None,
        }
    }
}
