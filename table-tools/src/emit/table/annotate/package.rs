//! An xlsx file whose parts can be changed and added to.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipArchive, ZipWriter};

use super::element::Document;
use super::unusual;
use crate::model::Error;
use crate::sheet::workbook::archive::{Archive, key};
use crate::sheet::workbook::package::{self, Relations};

const CONTENT_TYPES: &str = "[Content_Types].xml";
const OFFICE_TYPE: &str = "application/vnd.openxmlformats-officedocument";
const NO_RELATIONS: &str =
    r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>"#;

/// Transitional and Strict OOXML differ in these, and a workbook must keep to one kind.
#[derive(Debug, Clone, Copy)]
pub(super) struct Namespaces {
    pub(super) spreadsheet: &'static str,
    relationships: &'static str,
}

impl Namespaces {
    const TRANSITIONAL: Self = Self {
        spreadsheet: "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
        relationships: "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    };
    const STRICT: Self = Self {
        spreadsheet: "http://purl.oclc.org/ooxml/spreadsheetml/main",
        relationships: "http://purl.oclc.org/ooxml/officeDocument/relationships",
    };

    /// The attributes by which an element refers to another part.
    pub(super) fn reference(self, id: &str) -> String {
        format!(r#"xmlns:r="{}" r:id="{id}""#, self.relationships)
    }
}

/// What a new part is called, and how the package declares it.
#[derive(Debug, Clone, Copy)]
pub(super) struct PartKind {
    /// Before and after the part's number.
    name: (&'static str, &'static str),
    pub(super) relation: &'static str,
    content_type: &'static str,
}

impl PartKind {
    pub(super) const WORKSHEET: Self = Self {
        name: ("xl/worksheets/sheet", ".xml"),
        relation: "worksheet",
        content_type: "spreadsheetml.worksheet+xml",
    };
    pub(super) const STYLES: Self = Self {
        name: ("xl/styles", ".xml"),
        relation: "styles",
        content_type: "spreadsheetml.styles+xml",
    };
    pub(super) const COMMENTS: Self = Self {
        name: ("xl/comments", ".xml"),
        relation: "comments",
        content_type: "spreadsheetml.comments+xml",
    };
    pub(super) const DRAWING: Self = Self {
        name: ("xl/drawings/vmlDrawing", ".vml"),
        relation: "vmlDrawing",
        content_type: "vmlDrawing",
    };
}

/// The original, and the parts that differ from it.
pub(super) struct Package<'a> {
    bytes: &'a [u8],
    archive: Archive<'a>,
    main: String,
    pub(super) namespaces: Namespaces,
    /// Each part's name and content, by [`key`]; no content for one that is left out.
    changed: BTreeMap<String, (String, Option<Vec<u8>>)>,
}

impl<'a> Package<'a> {
    /// Fails on anything but a workbook in XML: xlsx, xlsm and their templates.
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut archive = Archive::open(bytes)?;
        let main = package::main_part(&mut archive)?.ok_or_else(unusual)?;
        let text = as_text(as_utf8(archive.bytes(&main)?))?;
        let namespace = Document::parse(&text)?.root.namespace();
        let namespaces = [Namespaces::TRANSITIONAL, Namespaces::STRICT]
            .into_iter()
            .find(|it| namespace.as_deref() == Some(it.spreadsheet))
            .ok_or_else(unusual)?;
        Ok(Self { bytes, archive, main, namespaces, changed: BTreeMap::new() })
    }

    /// Excel opens no file named xlsx that says it has macros, or is a template. Gives a sentence
    /// on each thing that is lost.
    pub(super) fn make_xlsx(&mut self) -> Result<Vec<&'static str>, Error> {
        let relations = self.relations(&self.main.clone())?;
        // A sheet of macros cannot be taken out, as others are referred to by their positions.
        if relations.find("xlMacrosheet").or(relations.find("xlIntlMacrosheet")).is_some() {
            return Err(unusual());
        }
        let mut losses = Vec::new();
        if self.relations("")?.find("origin").is_some() {
            losses.push("the original's digital signature does not hold for the copy");
        }
        let main = key(&self.main);
        self.edit(CONTENT_TYPES, |document| {
            for entry in document.root.children()? {
                let part = entry.attribute("PartName").map(|name| key(&name));
                if part.as_ref() == Some(&main) {
                    let plain = format!("{OFFICE_TYPE}.spreadsheetml.sheet.main+xml");
                    document.set(&entry, &[("ContentType", &plain)]);
                } else if entry
                    .attribute("ContentType")
                    .is_some_and(|kind| kind.ends_with(".vbaProject"))
                    && part.is_some()
                {
                    document.remove(&entry);
                }
            }
            Ok(())
        })?;
        let Some(macros) = relations.find("vbaProject") else { return Ok(losses) };
        losses.push("the copy lacks the original's macros, which xlsx cannot hold");
        for part in [package::relations_part(macros), macros.to_owned()] {
            self.changed.insert(key(&part), (part, None));
        }
        self.edit(&package::relations_part(&self.main), |document| {
            for entry in document.root.children()? {
                if entry.attribute("Type").is_some_and(|kind| kind.ends_with("/vbaProject")) {
                    document.remove(&entry);
                }
            }
            Ok(())
        })?;
        Ok(losses)
    }

    pub(super) fn main_part(&self) -> &str {
        &self.main
    }

    /// The original's parts.
    pub(super) fn archive(&mut self) -> &mut Archive<'a> {
        &mut self.archive
    }

    /// Those of the original.
    pub(super) fn relations(&mut self, part: &str) -> Result<Relations, Error> {
        Relations::of(&mut self.archive, part)
    }

    fn has(&self, part: &str) -> bool {
        self.changed.contains_key(&key(part)) || self.archive.has(part)
    }

    pub(super) fn bytes(&mut self, part: &str) -> Result<Vec<u8>, Error> {
        match self.changed.get(&key(part)) {
            Some((_, Some(bytes))) => Ok(bytes.clone()),
            _ => self.archive.bytes(part).map(as_utf8),
        }
    }

    pub(super) fn text(&mut self, part: &str) -> Result<String, Error> {
        as_text(self.bytes(part)?)
    }

    pub(super) fn put(&mut self, part: &str, content: impl Into<Vec<u8>>) {
        self.changed.insert(key(part), (part.to_owned(), Some(content.into())));
    }

    pub(super) fn edit(
        &mut self,
        part: &str,
        edit: impl FnOnce(&mut Document) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let text = self.text(part)?;
        let mut document = Document::parse(&text)?;
        edit(&mut document)?;
        self.put(part, document.finish());
        Ok(())
    }

    fn append(&mut self, part: &str, xml: &str) -> Result<(), Error> {
        self.edit(part, |document| {
            document.append(&document.root.clone(), xml);
            Ok(())
        })
    }

    /// Adds a part that `owner` refers to. Gives its name, and the id of that reference.
    pub(super) fn add(
        &mut self,
        owner: &str,
        kind: PartKind,
        text: String,
    ) -> Result<(String, String), Error> {
        let mut names = (1..).map(|number| format!("{}{number}{}", kind.name.0, kind.name.1));
        let part = names.find(|name| !self.has(name)).ok_or_else(unusual)?;
        self.put(&part, text);
        let content_type = format!("{OFFICE_TYPE}.{}", kind.content_type);
        self.append(
            CONTENT_TYPES,
            &format!(r#"<Override PartName="/{part}" ContentType="{content_type}"/>"#),
        )?;

        let relations = package::relations_part(owner);
        if !self.has(&relations) {
            self.put(&relations, NO_RELATIONS.to_owned());
        }
        let known = self.text(&relations)?;
        let id = (1..)
            .map(|number| format!("rId{number}"))
            .find(|id| !known.contains(id))
            .ok_or_else(unusual)?;
        let kind = format!("{}/{}", self.namespaces.relationships, kind.relation);
        let target = relative(owner, &part);
        let relation = format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#);
        self.append(&relations, &relation)?;
        Ok((part, id))
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, Error> {
        self.zipped().map_err(|error| Error::new(format!("cannot make the workbook: {error}")))
    }

    fn zipped(mut self) -> Result<Vec<u8>, ZipError> {
        let mut original = ZipArchive::new(Cursor::new(self.bytes))?;
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        let write = |zip: &mut ZipWriter<_>, (name, content): (String, Option<Vec<u8>>)| {
            let Some(content) = content else { return Ok(()) };
            zip.start_file(
                name,
                SimpleFileOptions::default().last_modified_time(DateTime::default()),
            )?;
            Ok::<_, ZipError>(zip.write_all(&content)?)
        };
        for index in 0..original.len() {
            let part = original.by_index_raw(index)?;
            match self.changed.remove(&key(&String::from_utf8_lossy(part.name_raw()))) {
                Some(changed) => write(&mut zip, changed)?,
                None => zip.raw_copy_file(part)?,
            }
        }
        self.changed.into_values().try_for_each(|added| write(&mut zip, added))?;
        Ok(zip.finish()?.into_inner())
    }
}

/// A part with a byte order mark may be in UTF-16. It loses the mark, and its declaration, which
/// would name the wrong encoding.
fn as_utf8(bytes: Vec<u8>) -> Vec<u8> {
    let Some((encoding, _)) = encoding_rs::Encoding::for_bom(&bytes) else { return bytes };
    let text = encoding.decode(&bytes).0;
    let declared = text.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    declared.map_or(&*text, |(_, rest)| rest).into()
}

fn as_text(bytes: Vec<u8>) -> Result<String, Error> {
    String::from_utf8(bytes).map_err(|_| unusual())
}

/// The way to a part from the folder of another, as Excel itself writes it.
fn relative(from: &str, to: &str) -> String {
    let folders: Vec<&str> = from.split('/').collect();
    let folders = &folders[..folders.len() - 1];
    let shared = folders.iter().zip(to.split('/')).take_while(|(a, b)| *a == b).count();
    "../".repeat(folders.len() - shared) + &to.split('/').skip(shared).collect::<Vec<_>>().join("/")
}
