//! The text of a shared or inline string, which may come in runs with fonts of their own.

use std::borrow::Cow;

use crate::model::Error;
use crate::sheet::limits;
use crate::sheet::workbook::excel::Strike;
use crate::sheet::workbook::xml::Node;

/// Collects one string from its nodes.
#[derive(Debug, Default)]
pub(super) struct RichText {
    text: String,
    pub(super) strike: Strike,
    /// Whether the current run is struck, if it has a font of its own.
    run: Option<bool>,
    in_text: bool,
    /// The reading of Japanese text is stored within it.
    in_phonetic: bool,
}

impl RichText {
    pub(super) fn visit(&mut self, node: Node) -> Result<(), Error> {
        match node {
            Node::Open("t", _) => self.in_text = !self.in_phonetic,
            Node::Close("t") => self.in_text = false,
            Node::Text(text) if self.in_text => {
                limits::CELL_TEXT.check((self.text.len() + text.len()) as u64)?;
                self.text += text;
                if !text.trim_ascii().is_empty() {
                    self.strike = self.strike.max(match self.run {
                        None => Strike::AsCell,
                        Some(true) => Strike::Yes,
                        Some(false) => Strike::No,
                    });
                }
            }
            Node::Open("rPr", _) => self.run = Some(false),
            Node::Open("strike", tag) => self.run = tag.flag("val").or(Some(true)),
            Node::Close("r") => self.run = None,
            Node::Open("rPh", _) => self.in_phonetic = true,
            Node::Close("rPh") => self.in_phonetic = false,
            _ => {}
        }
        Ok(())
    }

    pub(super) fn text(&self) -> Cow<'_, str> {
        unescaped(&self.text)
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.strike = Strike::No;
    }
}

/// Undoes `_x000D_`, which stands for a character that XML cannot hold.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    if text.len() < 7 || !text.contains("_x") {
        return text.into();
    }
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("_x") {
        plain += before;
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_'));
        let digits = digits.filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(c) => {
                plain.push(c);
                rest = &after[5..];
            }
            None => {
                plain += "_x";
                rest = after;
            }
        }
    }
    (plain + rest).into()
}
