//! XML documents: a walk with namespaces ignored and entities resolved, and a filtered copy.

use std::borrow::Cow;
use std::io::BufRead;
use std::str::FromStr;

use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, BytesText, Event};

use super::damaged;
use crate::model::Error;

/// No workbook nests its elements nearly this deep.
const DEPTH: usize = 256;

/// One step of the walk. An empty element opens and closes.
pub(crate) enum XmlEvent<'a> {
    Open(&'a str, Tag<'a>),
    Close(&'a str),
    /// A piece of text; more may follow.
    Text(&'a str),
}

/// An element's attributes.
#[derive(Clone, Copy)]
pub(crate) struct Tag<'a>(pub(crate) &'a BytesStart<'a>);

pub(crate) fn walk(
    source: &mut dyn BufRead,
    visit: &mut dyn FnMut(XmlEvent) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut reader = quick_xml::Reader::from_reader(source);
    let (mut buffer, mut depth) = (Vec::new(), 0);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(_) if depth == DEPTH => return Err(too_deep()),
            Event::Start(start) => {
                depth += 1;
                visit(XmlEvent::Open(local(start.name().0), Tag(&start)))?;
            }
            Event::End(end) => {
                depth -= 1;
                visit(XmlEvent::Close(local(end.name().0)))?;
            }
            Event::Empty(start) => {
                let name = local(start.name().0);
                visit(XmlEvent::Open(name, Tag(&start)))?;
                visit(XmlEvent::Close(name))?;
            }
            Event::Text(text) => visit(XmlEvent::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(XmlEvent::Text(&text))?,
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                Some(c) => visit(XmlEvent::Text(c.encode_utf8(&mut [0; 4])))?,
                None => {
                    let text = resolve_xml_entity(&name).ok_or_else(|| damaged("unknown entity"));
                    visit(XmlEvent::Text(text?))?;
                }
            },
            Event::Eof if depth > 0 => return Err(cut_short()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// What [`filtered`] does with an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Keep,
    /// Its content stays, without the tags around it.
    Unwrap,
    Drop,
}

/// A copy of a document, with each element as `fate` decides. That is given the element's name
/// with its prefix, its attributes, its parent's local name and its depth. Comments are left out.
pub(super) fn filtered(
    source: &mut dyn BufRead,
    fate: &mut dyn FnMut(&str, Tag, &str, usize) -> Fate,
) -> Result<Vec<u8>, Error> {
    let mut reader = quick_xml::Reader::from_reader(source);
    let (mut buffer, mut copy) = (Vec::new(), quick_xml::Writer::new(Vec::new()));
    let mut open: Vec<(String, Fate)> = Vec::new();
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
        let (parent, around) = open.last().map_or(("", Fate::Keep), |(name, it)| (name, *it));
        let mut fate_of = |start: &BytesStart| match around {
            Fate::Drop => Fate::Drop,
            _ => fate(start.name().0, Tag(start), parent, open.len()),
        };
        let is_kept = match &event {
            Event::Start(_) if open.len() == DEPTH => return Err(too_deep()),
            Event::Start(start) => {
                let fate = fate_of(start);
                open.push((local(start.name().0).to_owned(), fate));
                fate == Fate::Keep
            }
            Event::End(_) => open.pop().is_some_and(|(_, fate)| fate == Fate::Keep),
            Event::Empty(start) => fate_of(start) == Fate::Keep,
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) => around != Fate::Drop,
            Event::Eof if open.is_empty() => return Ok(copy.into_inner()),
            Event::Eof => return Err(cut_short()),
            _ => false,
        };
        match event {
            _ if !is_kept => Ok(()),
            // calamine overlooks CDATA in an ods file.
            Event::CData(text) => copy.write_event(Event::Text(BytesText::new(&text))),
            event => copy.write_event(event),
        }
        .map_err(damaged)?;
    }
}

fn too_deep() -> Error {
    damaged("elements nest too deep")
}

fn cut_short() -> Error {
    damaged("a part ends too early")
}

/// A name without its namespace prefix.
pub(crate) fn local(name: &str) -> &str {
    let mut rest = name.as_bytes();
    while let [before @ .., last] = rest {
        if *last == b':' {
            return &name[rest.len()..];
        }
        rest = before;
    }
    name
}

impl<'a> Tag<'a> {
    /// Calls `visit` with each attribute's full name, and its value with entities as they stand.
    pub(crate) fn each(self, mut visit: impl FnMut(&str, &str)) -> Result<(), Error> {
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            visit(attribute.key.0, &attribute.value);
        }
        Ok(())
    }

    pub(crate) fn get(self, name: &str) -> Option<Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        let mut attributes = attributes.with_checks(false).map_while(Result::ok);
        let value = attributes.find(|attribute| local(attribute.key.0) == name)?.value;
        Some(if value.contains('&') { unescaped(&value).into() } else { value })
    }

    pub(crate) fn parse<T: FromStr>(self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub(crate) fn flag(self, name: &str) -> Option<bool> {
        self.get(name).map(|value| matches!(&*value, "1" | "true" | "on"))
    }
}

pub(super) fn unescaped(value: &str) -> String {
    unescape(value).map_or_else(|_| value.to_owned(), String::from)
}
