//! What OpenDocument styles say of struck text and of number formats.

use std::collections::HashMap;

use super::formats::NumberStyles;
use crate::model::Error;
use crate::sheet::limits;
use crate::sheet::workbook::number::NumberFormat;
use crate::sheet::workbook::xml::XmlEvent;

/// Longer than any real line of parents, and an end to one that loops.
const ANCESTORS: usize = 32;

/// A style, with what it inherits.
#[derive(Debug, Clone, Default)]
pub(super) struct CellStyle {
    /// `None` where it leaves that to what is around it.
    pub(super) strikes: Option<bool>,
    pub(super) format: Option<NumberFormat>,
}

/// A style as it is written.
#[derive(Debug, Default)]
struct WrittenStyle {
    parent: Option<String>,
    strikes: Option<bool>,
    format: Option<String>,
}

/// The styles of cells and of runs of text, by name.
#[derive(Debug, Default)]
pub(super) struct NamedStyles {
    declared: HashMap<String, WrittenStyle>,
    current: Option<String>,
    formats: NumberStyles,
}

impl NamedStyles {
    pub(super) fn visit(&mut self, node: &XmlEvent) -> Result<(), Error> {
        match (node, &self.current) {
            (XmlEvent::Open("style", tag), _) => {
                let [name, parent, format] = ["name", "parent-style-name", "data-style-name"]
                    .map(|attribute| tag.get(attribute).map(String::from));
                // Pictures and pages have names of their own, such as another `Default`.
                let is_ours = tag.get("family").is_none_or(|it| it == "table-cell" || it == "text");
                self.current = name.filter(|_| is_ours);
                let style = WrittenStyle { parent, strikes: None, format };
                self.declared.extend(self.current.clone().map(|name| (name, style)));
            }
            (XmlEvent::Close("style"), _) => self.current = None,
            (XmlEvent::Open("text-properties", tag), Some(name)) => {
                let line = tag.get("text-line-through-style").or(tag.get("text-line-through-type"));
                if let (Some(line), Some(style)) = (line, self.declared.get_mut(name)) {
                    style.strikes = Some(line != "none");
                }
            }
            _ => self.formats.visit(node),
        }
        limits::STYLES.check((self.declared.len() + self.formats.count()) as u64)
    }

    pub(super) fn get(&self, name: &str) -> CellStyle {
        let parent = |style: &&WrittenStyle| self.declared.get(style.parent.as_ref()?);
        let line = || std::iter::successors(self.declared.get(name), parent).take(ANCESTORS);
        let format = line().find_map(|style| style.format.as_ref());
        CellStyle {
            strikes: line().find_map(|style| style.strikes),
            format: format.and_then(|name| self.formats.get(name)),
        }
    }
}
