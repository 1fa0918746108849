//! What OpenDocument styles say of struck text.

use std::collections::HashMap;

use crate::model::Error;
use crate::sheet::limits;
use crate::sheet::workbook::xml::Node;

/// Longer than any real line of parents, and an end to one that loops.
const ANCESTORS: usize = 32;

/// The styles of cells and of runs of text, by name.
#[derive(Debug, Default)]
pub(super) struct Styles {
    parents: HashMap<String, String>,
    struck: HashMap<String, bool>,
    any_struck: bool,
    current: Option<String>,
}

impl Styles {
    pub(super) fn visit(&mut self, node: &Node) -> Result<(), Error> {
        match (node, &self.current) {
            (Node::Open("style", tag), _) => {
                self.current = tag.get("name").map(String::from);
                let parent = tag.get("parent-style-name").map(String::from);
                self.parents.extend(self.current.clone().zip(parent));
            }
            (Node::Close("style"), _) => self.current = None,
            (Node::Open("text-properties", tag), Some(name)) => {
                let line = tag.get("text-line-through-style").or(tag.get("text-line-through-type"));
                if let Some(line) = line {
                    self.any_struck |= line != "none";
                    self.struck.insert(name.clone(), line != "none");
                }
            }
            _ => {}
        }
        limits::STYLES.check((self.parents.len() + self.struck.len()) as u64)
    }

    /// Whether a style strikes text through; `None` where it leaves that to what is around it.
    pub(super) fn strikes(&self, name: &str) -> Option<bool> {
        if !self.any_struck {
            return None;
        }
        let line = std::iter::successors(Some(name), |name| self.parents.get(*name).map(|s| &**s));
        line.take(ANCESTORS).find_map(|name| self.struck.get(name).copied())
    }
}
