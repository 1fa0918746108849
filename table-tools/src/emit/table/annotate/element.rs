//! Edits to an XML document that leave the rest of it exactly as it was.

use std::ops::Range;

use quick_xml::events::{BytesStart, Event};

use super::unusual;
use crate::model::Error;
use crate::sheet::workbook::xml::{self, Tag};

/// One element of a document. Its children are found only when asked for.
#[derive(Debug, Clone)]
pub(super) struct Element<'a> {
    document: &'a str,
    start: BytesStart<'a>,
    /// Its opening tag.
    opening: Range<usize>,
    /// `None` for `<name/>`.
    inner: Option<Range<usize>>,
    end: usize,
}

/// A document and the edits that wait to be made.
pub(super) struct Document<'a> {
    pub(super) root: Element<'a>,
    edits: Vec<(Range<usize>, String)>,
}

/// The text as the content of an element or an attribute, in Excel's way.
pub(super) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in quick_xml::escape::escape(text.replace("_x", "_x005F_x")).chars() {
        match c {
            '\n' | '\t' => escaped.push(c),
            ..' ' | '\u{fffe}' | '\u{ffff}' => escaped += &format!("_x{:04X}_", u32::from(c)),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// The elements that stand side by side in a part of a document.
fn elements(document: &str, within: Range<usize>) -> Result<Vec<Element<'_>>, Error> {
    let mut reader = quick_xml::Reader::from_str(&document[within.clone()]);
    let at = |position: u64| within.start + position as usize;
    let mut found = Vec::new();
    loop {
        let from = at(reader.buffer_position());
        let (start, is_empty) = match reader.read_event().map_err(|_| unusual())? {
            Event::Start(start) => (start, false),
            Event::Empty(start) => (start, true),
            Event::Eof => return Ok(found),
            _ => continue,
        };
        let opening = from..at(reader.buffer_position());
        let inner = (!is_empty).then(|| reader.read_to_end(start.name())).transpose();
        let inner = inner.map_err(|_| unusual())?.map(|span| at(span.start)..at(span.end));
        found.push(Element { document, start, opening, inner, end: at(reader.buffer_position()) });
    }
}

impl<'a> Element<'a> {
    pub(super) fn name(&self) -> &str {
        xml::local(self.start.name().0)
    }

    pub(super) fn attribute(&self, name: &str) -> Option<String> {
        Tag(&self.start).get(name).map(String::from)
    }

    /// That of a root, which must declare its own.
    pub(super) fn namespace(&self) -> Option<String> {
        let prefix = self.start.name().0.split_once(':').map(|(prefix, _)| prefix);
        let key = prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"));
        Some(self.start.try_get_attribute(&key).ok()??.value.into_owned())
    }

    /// Itself, or for `mc:AlternateContent` the element of its last choice, which asks the least.
    pub(super) fn or_fallback(&self) -> Result<Self, Error> {
        if self.name() != "AlternateContent" {
            return Ok(self.clone());
        }
        let choices = self.children()?.iter().map(Self::children).collect::<Result<Vec<_>, _>>()?;
        let mut firsts = choices.into_iter().filter_map(|choice| choice.into_iter().next());
        Ok(firsts.next_back().unwrap_or_else(|| self.clone()))
    }

    pub(super) fn children(&self) -> Result<Vec<Self>, Error> {
        self.inner.clone().map_or(Ok(Vec::new()), |inner| elements(self.document, inner))
    }

    pub(super) fn child(&self, name: &str) -> Result<Option<Self>, Error> {
        Ok(self.children()?.into_iter().find(|child| child.name() == name))
    }

    /// The opening tag with these attributes set, and not yet closed by `>` or `/>`.
    fn unclosed(&self, changes: &[(&str, &str)]) -> String {
        let mut tag = format!("<{}", self.start.name().0);
        for attribute in self.start.attributes().with_checks(false).map_while(Result::ok) {
            if !changes.iter().any(|(name, _)| *name == attribute.key.0) {
                tag +=
                    &format!(" {}=\"{}\"", attribute.key.0, attribute.value.replace('"', "&quot;"));
            }
        }
        tag.extend(changes.iter().map(|(name, value)| format!(" {name}=\"{value}\"")));
        tag
    }

    fn opening_with(&self, changes: &[(&str, &str)]) -> String {
        self.unclosed(changes) + if self.inner.is_some() { ">" } else { "/>" }
    }

    /// A copy of the whole element with these attributes set.
    pub(super) fn copy_with(&self, changes: &[(&str, &str)]) -> String {
        self.opening_with(changes) + &self.document[self.opening.end..self.end]
    }
}

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, Error> {
        let root = elements(text, 0..text.len())?.into_iter().next().ok_or_else(unusual)?;
        Ok(Self { root, edits: Vec::new() })
    }

    /// New elements take the root's namespace prefix, if it has one.
    fn prefixed(&self, xml: &str) -> String {
        let Some((prefix, _)) = self.root.start.name().0.split_once(':') else {
            return xml.to_owned();
        };
        let tags = xml.split('<').skip(1).map(|tag| {
            let (slash, tag) = tag.split_at(usize::from(tag.starts_with('/')));
            let has_prefix = tag.split([' ', '>']).next().is_some_and(|name| name.contains(':'));
            if has_prefix { format!("<{slash}{tag}") } else { format!("<{slash}{prefix}:{tag}") }
        });
        tags.collect()
    }

    pub(super) fn insert_before(&mut self, element: &Element, xml: &str) {
        let at = element.opening.start;
        self.edits.push((at..at, self.prefixed(xml)));
    }

    /// Adds a child of the root in the schema's order: before the first of those named `later`.
    pub(super) fn insert_in_order(&mut self, xml: &str, later: &[&str]) -> Result<(), Error> {
        for child in self.root.children()? {
            if later.contains(&child.or_fallback()?.name()) {
                self.insert_before(&child, xml);
                return Ok(());
            }
        }
        self.append(&self.root.clone(), xml);
        Ok(())
    }

    pub(super) fn set(&mut self, element: &Element, changes: &[(&str, &str)]) {
        self.edits.push((element.opening.clone(), element.opening_with(changes)));
    }

    pub(super) fn remove(&mut self, element: &Element) {
        self.edits.push((element.opening.start..element.end, String::new()));
    }

    /// Adds last children. Only once for each element.
    pub(super) fn append(&mut self, parent: &Element, xml: &str) {
        self.append_and_set(parent, xml, &[]);
    }

    pub(super) fn append_and_set(&mut self, parent: &Element, xml: &str, changes: &[(&str, &str)]) {
        let (opening, xml) = (parent.unclosed(changes) + ">", self.prefixed(xml));
        match &parent.inner {
            Some(inner) => {
                self.edits.extend([(parent.opening.clone(), opening), (inner.end..inner.end, xml)]);
            }
            None => {
                let whole = format!("{opening}{xml}</{}>", parent.start.name().0);
                self.edits.push((parent.opening.clone(), whole));
            }
        }
    }

    pub(super) fn finish(mut self) -> String {
        // Stable, so that insertions at one place keep their order.
        self.edits.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut text, mut copied) = (String::new(), 0);
        for (range, new) in &self.edits {
            text.extend([&self.root.document[copied..range.start], new]);
            copied = range.end;
        }
        text + &self.root.document[copied..]
    }
}
