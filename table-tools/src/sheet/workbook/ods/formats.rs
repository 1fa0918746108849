//! OpenDocument's number styles, translated into the format codes that Excel uses.

use std::cell::OnceCell;
use std::collections::HashMap;

use crate::sheet::workbook::number::{NumberFormat, is_grouping};
use crate::sheet::workbook::xml::{Tag, XmlEvent};

/// More digits than a number has, and more conditions than a spreadsheet offers.
const MOST: usize = 30;

/// A code that makes every number doubtful, for a style that has no translation.
const UNKNOWN: &str = "[h]";

/// The number styles, by name.
#[derive(Debug, Default)]
pub(super) struct NumberStyles {
    all: HashMap<String, NumberStyle>,
    current: Option<(String, NumberStyle)>,
}

#[derive(Debug, Default)]
struct NumberStyle {
    code: String,
    /// Conditions in the form `[>=0]`, each with the style that shows the numbers that meet it.
    maps: Vec<(String, String)>,
    is_percent: bool,
    is_for_text: bool,
    /// The element that the next text belongs to.
    element: String,
    format: OnceCell<Option<NumberFormat>>,
}

/// The literal text as a code.
pub(super) fn literal(text: &str) -> String {
    format!("\"{}\"", text.replace('"', r#""\"""#))
}

impl NumberStyles {
    pub(super) fn visit(&mut self, node: &XmlEvent) {
        let is_style = |name: &str| {
            ["number", "percentage", "currency", "text", "boolean", "date", "time"]
                .contains(&name.strip_suffix("-style").unwrap_or_default())
        };
        match (node, &mut self.current) {
            (XmlEvent::Open(kind, tag), _) if is_style(kind) => {
                let (is_percent, is_for_text) =
                    (*kind == "percentage-style", *kind == "text-style");
                let style = NumberStyle { is_percent, is_for_text, ..NumberStyle::default() };
                self.current = tag.get("name").map(|name| (name.into_owned(), style));
            }
            (XmlEvent::Close(kind), _) if is_style(kind) => self.all.extend(self.current.take()),
            (node, Some((_, style))) => style.visit(node),
            _ => {}
        }
    }

    pub(super) fn count(&self) -> usize {
        self.all.len()
    }

    /// `None` for a style that shows every value as it is.
    pub(super) fn get(&self, name: &str) -> Option<NumberFormat> {
        let style = self.all.get(name)?;
        let translate = || {
            if style.maps.is_empty() && !style.is_for_text {
                return NumberFormat::parse(&style.code);
            }
            let section = |(condition, name): &(String, String)| {
                format!("{condition}{}", self.all.get(name).map_or(UNKNOWN, |style| &style.code))
            };
            let own = (!style.is_for_text).then(|| style.code.clone());
            let numbers: Vec<String> = style.maps.iter().map(section).chain(own).collect();
            Some(NumberFormat::of_sections(&numbers, style.is_for_text.then_some(&style.code)))
        };
        style.format.get_or_init(translate).clone()
    }
}

impl NumberStyle {
    fn visit(&mut self, node: &XmlEvent) {
        let count = |tag: &Tag, name: &str| tag.parse::<usize>(name).map(|count| count.min(MOST));
        let piece = match node {
            XmlEvent::Open(name @ ("text" | "embedded-text" | "currency-symbol"), _) => {
                return self.element.push_str(name);
            }
            XmlEvent::Close(_) => return self.element.clear(),
            XmlEvent::Text(text) => return self.add_text(text),
            XmlEvent::Open("number", tag) => number(*tag, count(tag, "decimal-places")),
            XmlEvent::Open("scientific-number", tag) => {
                let whole = "#".repeat(count(tag, "exponent-interval").unwrap_or(1).max(1) - 1);
                format!("{whole}0.{}E+0", "0".repeat(count(tag, "decimal-places").unwrap_or(15)))
            }
            XmlEvent::Open("fraction", tag) => {
                let most = tag.get("max-denominator-value").map(|most| most.len().min(MOST));
                let places = most.or(count(tag, "min-denominator-digits")).unwrap_or(1);
                let fixed = tag.parse::<u32>("denominator-value").map(|fixed| fixed.to_string());
                format!("# ?/{}", fixed.unwrap_or("?".repeat(places)))
            }
            XmlEvent::Open("map", tag) => {
                let condition = tag.get("condition").unwrap_or_default().replace("!=", "<>");
                let condition = format!("[{}]", condition.trim_start_matches("value()").trim());
                let map = tag.get("apply-style-name").map(|name| (condition, name.into_owned()));
                return self.maps.extend(map.filter(|_| self.maps.len() < MOST));
            }
            XmlEvent::Open(name, tag) => match *name {
                "text-content" => "@",
                "boolean" => "General",
                "fill-character" => "* ",
                "text-properties" if tag.get("color").is_some() => "[Red]",
                "text-properties" => "",
                _ => UNKNOWN,
            }
            .to_owned(),
        };
        self.code += &piece;
    }

    fn add_text(&mut self, text: &str) {
        match &*self.element {
            "text" if self.is_percent => {
                self.code += &text.split('%').map(literal).collect::<Vec<_>>().join("%");
            }
            "text" => self.code += &literal(text),
            "currency-symbol" => self.code += &format!("[${text}]"),
            "embedded-text" if !text.chars().all(is_grouping) => self.code += UNKNOWN,
            _ => {}
        }
    }
}

fn number(tag: Tag, decimals: Option<usize>) -> String {
    let width = tag.parse("min-integer-digits").unwrap_or(1).min(MOST);
    let commas = match tag.parse::<f64>("display-factor").unwrap_or(1.0) {
        1.0 => "",
        1e3 => ",",
        1e6 => ",,",
        1e9 => ",,,",
        1e12 => ",,,,",
        _ => UNKNOWN,
    };
    if decimals.is_none() && width <= 1 && commas.is_empty() {
        return "General".to_owned();
    }
    let grouping = if tag.flag("grouping") == Some(true) { "#," } else { "" };
    let least = tag.parse("min-decimal-places").or(decimals).unwrap_or(0).min(MOST);
    let decimals = decimals.unwrap_or(if commas.is_empty() { 0 } else { 15 });
    format!("{grouping}#{}.{:#<decimals$}{commas}", "0".repeat(width), "0".repeat(least))
}
