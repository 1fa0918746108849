//! One cell of an OpenDocument sheet, which has both its value and the text that was shown for it.

use super::formats::literal;
use super::styles::{CellStyle, NamedStyles};
use crate::model::Error;
use crate::sheet::workbook::number::{self, Displayed, NumberFormat};
use crate::sheet::workbook::remarks::{CachedFormula, Remark};
use crate::sheet::workbook::xlsx;
use crate::sheet::workbook::xml::{self, Tag, XmlEvent};
use crate::sheet::{CellKind, limits};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Type {
    #[default]
    None,
    Text,
    Number,
    Percent,
    Currency,
    Other,
}

/// The cell that is being scanned.
#[derive(Debug, Default)]
pub(super) struct OdsCell {
    /// The rows and columns that it is merged over.
    pub(super) span: (u32, u32),
    kind: Type,
    /// The length of its attributes.
    stored: usize,
    has_value: bool,
    number: Option<f64>,
    formula: Option<String>,
    shown: String,
    paragraphs: usize,
    style: Option<CellStyle>,
    /// Whether each open paragraph and run strikes text through; `None` leaves it to the cell.
    runs: Vec<Option<bool>>,
    has_struck_run: bool,
    has_text_in_own_style: bool,
}

impl OdsCell {
    pub(super) fn open(tag: Tag, styles: &NamedStyles) -> Result<Self, Error> {
        let mut cell = Self { span: (1, 1), ..Self::default() };
        let count = |value: &str| value.parse().unwrap_or(1).max(1);
        tag.each(|name, value| match xml::local(name) {
            "value-type" => cell.kind = Type::named(value),
            name @ ("value" | "string-value" | "boolean-value" | "date-value" | "time-value") => {
                (cell.has_value, cell.stored) = (true, cell.stored + value.len());
                if name == "value" {
                    cell.number = value.parse().ok().filter(|number: &f64| number.is_finite());
                }
            }
            "formula" => {
                (cell.formula, cell.stored) =
                    (Some(xml::unescaped(value)), cell.stored + value.len())
            }
            "style-name" => cell.style = Some(styles.get(&xml::unescaped(value))),
            "number-rows-spanned" => cell.span.0 = count(value),
            "number-columns-spanned" => cell.span.1 = count(value),
            _ => {}
        })?;
        Ok(cell)
    }

    pub(super) fn visit(&mut self, node: XmlEvent, styles: &NamedStyles) -> Result<(), Error> {
        let struck = self.runs.last().copied().flatten();
        match node {
            XmlEvent::Open(name @ ("p" | "h" | "span"), tag) => {
                if name != "span" {
                    self.shown.extend((self.paragraphs > 0).then_some('\n'));
                    self.paragraphs += 1;
                }
                let own = tag.get("style-name").and_then(|style| styles.get(&style).strikes);
                self.runs.push(own.or(struck));
            }
            XmlEvent::Close("p" | "h" | "span") => drop(self.runs.pop()),
            XmlEvent::Text(text) if !self.runs.is_empty() => {
                let is_seen = !text.trim().is_empty();
                self.has_struck_run |= is_seen && struck == Some(true);
                self.has_text_in_own_style |= is_seen && struck.is_none();
                self.shown += text;
            }
            XmlEvent::Open("s", tag) => {
                let count = tag.parse("c").unwrap_or(1);
                limits::CELL_TEXT.check(count)?;
                self.shown += &" ".repeat(count as usize);
            }
            XmlEvent::Open("tab", _) => self.shown.push('\t'),
            XmlEvent::Open("line-break", _) => self.shown.push('\n'),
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

    /// `default` is the style of its row or its column.
    pub(super) fn remarks(&self, default: &CellStyle) -> Vec<Remark> {
        let formula = self.formula.as_deref().map(|formula| {
            let text = formula.split_once('=').map_or(formula, |(_, text)| text);
            let source =
                text.strip_prefix("[.").and_then(|text| xlsx::address(text.strip_suffix(']')?));
            let text = if source.is_some() { String::new() } else { text.to_owned() };
            let trust_blank = self.kind != Type::None || self.paragraphs > 0;
            Remark::Formula(CachedFormula { text, trust_blank, trust_zero: true, source })
        });
        self.appearance(self.style.as_ref().unwrap_or(default)).into_iter().chain(formula).collect()
    }

    fn appearance(&self, style: &CellStyle) -> Option<Remark> {
        let as_shown = |kind| Some(Remark::Shown(self.shown.clone(), kind));
        let strikes = style.strikes == Some(true);
        match (self.kind, self.number) {
            _ if self.has_struck_run || strikes && self.has_text_in_own_style => {
                as_shown(CellKind::Struck)
            }
            _ if strikes && self.shown.trim().is_empty() => Some(Remark::Struck),
            (Type::Number | Type::Percent | Type::Currency | Type::None, Some(number)) => {
                let reading = self.reading(number, style.format.as_ref());
                reading.map(|(text, kind)| Remark::Shown(text, kind))
            }
            (Type::Text, _) if self.has_value => style.format.clone().map(Remark::Formatted),
            // calamine passes over text without a type, and takes in the indentation between
            // paragraphs.
            (Type::None, _) if !self.has_value => as_shown(CellKind::Text),
            (Type::Text, _) if self.paragraphs > 1 => as_shown(CellKind::Text),
            _ => None,
        }
    }

    /// The format decides, since the shown text has the separators of the author's language:
    /// `1.500 ms` may be 1500 ms. `None` if the number says what it shows.
    fn reading(&self, number: f64, format: Option<&NumberFormat>) -> Option<Displayed> {
        let shown = self.shown.trim();
        if matches!(shown, "TRUE" | "FALSE") {
            return Some((shown.to_lowercase(), CellKind::Text));
        }
        if shown == number::plain(number) {
            return None;
        }
        let Some(format) = format else { return self.reading_without_format(number) };
        let (text, kind) = format.number(number);
        // A conditional format can add a unit, or put another in its place.
        let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic() || c == 'E', "");
        let has_other_words = letters(&text) != letters(shown);
        match kind {
            _ if shown.is_empty() => Some((text, kind)),
            CellKind::Number if has_other_words && self.kind != Type::Currency => {
                self.reading_without_format(number)
            }
            CellKind::Number => Some((text, kind)),
            CellKind::Text if !has_other_words => Some((text, kind)),
            _ => Some(number::disguised(&number::plain(number), shown)),
        }
    }

    /// A formula shows the format of the cells that it refers to, without having a style.
    fn reading_without_format(&self, number: f64) -> Option<Displayed> {
        let shown = self.shown.trim();
        if self.kind == Type::Percent {
            return Some(NumberFormat::parse("General%")?.number(number));
        }
        let is_digit = |c: char| c.is_ascii_digit();
        let (start, end) = (shown.find(is_digit)?, shown.rfind(is_digit)? + 1);
        let (before, digits, after) = (&shown[..start], &shown[start..end], &shown[end..]);
        let has_words = [before, after].concat().contains(char::is_alphabetic);
        if digits.replace(',', ".").parse() != Ok(number.abs()) {
            return has_words.then(|| number::disguised(&number::plain(number), shown));
        }
        let zeros = "0".repeat(digits.len());
        let is_padded = digits.len() > 1 && digits.starts_with('0') && digits.chars().all(is_digit);
        (has_words || is_padded).then(|| {
            let digits = if is_padded { &zeros } else { "General" };
            let code = [&literal(before), digits, &literal(after)].concat();
            NumberFormat::parse(&format!("{code};{code}")).map(|format| format.number(number))
        })?
    }
}

impl Type {
    fn named(name: &str) -> Self {
        match name {
            "string" => Self::Text,
            "float" => Self::Number,
            "currency" => Self::Currency,
            "percentage" => Self::Percent,
            _ => Self::Other,
        }
    }
}
