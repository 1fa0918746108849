//! The text that Graphviz draws for a label.

use super::syntax::Id;
use super::tokens::fault;
use crate::model::Error;
use crate::sheet::entity;

/// In all labels together. One label can serve a million edges, and `\N` can repeat a long name.
const TEXT_BYTES: usize = 100_000_000;

/// A label as it is drawn.
#[derive(Debug, Default)]
pub(super) struct DrawnLabel {
    /// With `\n` between lines, and [`FIELD`] between the boxes of a record or a table.
    pub(super) text: String,
    pub(super) is_html: bool,
    pub(super) is_struck: bool,
}

/// No file can have this character, so no label means it literally.
pub(super) const FIELD: char = '\0';

/// Draws labels, within the limit on their text.
#[derive(Default)]
pub(super) struct Pen {
    used: usize,
}

impl Pen {
    /// `names` says what escapes such as `\N` stand for.
    pub(super) fn draw(
        &mut self,
        value: &Id,
        names: &[(char, &[&str])],
        is_record: bool,
    ) -> Result<DrawnLabel, Error> {
        self.spend(value.text.len(), value.line)?;
        let mut named = String::new();
        let mut chars = value.text.chars();
        while let Some(c) = chars.next() {
            let escaped = if c == '\\' { chars.next() } else { None };
            match names.iter().find(|(letter, _)| Some(*letter) == escaped) {
                Some((_, parts)) => {
                    self.spend(parts.iter().map(|part| part.len()).sum(), value.line)?;
                    named.extend(parts.iter().copied());
                }
                None => named.extend([c].into_iter().chain(escaped)),
            }
        }
        if value.is_html {
            return Ok(html(&named));
        }
        Ok(DrawnLabel {
            text: without_entities(&plain(&named, is_record)),
            ..DrawnLabel::default()
        })
    }

    pub(super) fn spend(&mut self, bytes: usize, line: u32) -> Result<(), Error> {
        self.used += bytes;
        if self.used > TEXT_BYTES {
            let most = TEXT_BYTES / 1_000_000;
            return Err(fault(line, &format!("the labels are past the limit of {most} MB")));
        }
        Ok(())
    }
}

/// In a record, `|` parts the fields, braces turn them, and `<port>` names one.
fn plain(label: &str, is_record: bool) -> String {
    let (mut text, mut chars) = (String::new(), label.chars());
    while let Some(c) = chars.next() {
        match c {
            '\\' => text.extend(chars.next().map(|c| if "nlr".contains(c) { '\n' } else { c })),
            '|' if is_record => text.push(FIELD),
            '{' | '}' if is_record => {}
            '<' if is_record => _ = chars.find(|&c| c == '>'),
            _ => text.push(c),
        }
    }
    text
}

fn html(label: &str) -> DrawnLabel {
    let mut drawn = DrawnLabel { is_html: true, ..DrawnLabel::default() };
    let mut rest = label;
    while let Some((text, after)) = rest.split_once('<') {
        // Only `<br/>` breaks a line.
        drawn.text += &text.replace('\n', " ");
        let end = if after.starts_with("!--") { "-->" } else { ">" };
        let (tag, after) = after.split_once(end).unwrap_or((after, ""));
        let name = tag.split_whitespace().next().unwrap_or_default().trim_end_matches('/');
        match &*name.to_ascii_lowercase() {
            "br" | "/tr" => drawn.text.push('\n'),
            "/td" => drawn.text.push(FIELD),
            "s" => drawn.is_struck = true,
            _ => {}
        }
        rest = after;
    }
    drawn.text = without_entities(&(drawn.text + &rest.replace('\n', " ")));
    drawn
}

fn without_entities(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some(at) = text.find('&') {
        let (c, length) = entity(&text[at..]).filter(|&(c, _)| c != FIELD).unwrap_or(('&', 1));
        plain += &text[..at];
        plain.push(c);
        text = &text[at + length..];
    }
    plain + text
}
