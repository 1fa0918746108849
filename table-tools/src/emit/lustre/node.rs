//! The layout of a node.

use super::dialect::{comment, declaration};
use crate::emit::printer::{Operand, lines};

/// Each variable comes with a note, which may be empty.
#[derive(Default)]
pub(super) struct Node {
    pub(super) inputs: Vec<(Operand, String)>,
    pub(super) outputs: Vec<(Operand, String)>,
    pub(super) locals: Vec<(Operand, String)>,
    pub(super) body: Vec<String>,
}

impl Node {
    pub(super) fn text(&self, name: &str) -> String {
        let listed = |variables: &[(Operand, String)], end: &str| {
            let line = |(at, (variable, note)): (usize, &(Operand, String))| {
                let end = if at + 1 < variables.len() { ";" } else { end };
                let is_plain = note.is_empty() || note.eq_ignore_ascii_case(&variable.name);
                let note = if is_plain { String::new() } else { format!(" {}", comment(note)) };
                format!("{}{end}{note}", declaration(variable))
            };
            lines(2, variables.iter().enumerate().map(line))
        };
        format!(
            "node {name}(\n{}) returns (\n{});\n{}{}let\n{}tel;\n",
            listed(&self.inputs, ""),
            listed(&self.outputs, ""),
            if self.locals.is_empty() { "" } else { "var\n" },
            listed(&self.locals, ";"),
            lines(2, &self.body),
        )
    }
}
