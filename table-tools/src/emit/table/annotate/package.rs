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

pub(super) const RELATIONSHIPS: &str =
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
pub(super) const SPREADSHEET: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const CONTENT_TYPES: &str = "[Content_Types].xml";
const OFFICE_TYPE: &str = "application/vnd.openxmlformats-officedocument";
const NO_RELATIONS: &str =
    r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>"#;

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
    /// Each part's name and text, by [`key`]; no text for one that is left out.
    changed: BTreeMap<String, (String, Option<String>)>,
}

impl<'a> Package<'a> {
    /// Fails on anything but the usual, transitional kind of xlsx and xlsm.
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut archive = Archive::open(bytes)?;
        let main = package::main_part(&mut archive)?.ok_or_else(unusual)?;
        let mut package = Self { bytes, archive, main: main.clone(), changed: BTreeMap::new() };
        if !package.text(&main)?.contains(SPREADSHEET) {
            return Err(unusual());
        }
        package.drop_macros()?;
        Ok(package)
    }

    /// Excel opens no file named xlsx that says it has macros, or is a template.
    fn drop_macros(&mut self) -> Result<(), Error> {
        let macros = self.relations(&self.main.clone())?.find("vbaProject").map(str::to_owned);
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
        let Some(macros) = macros else { return Ok(()) };
        for part in [package::relations_part(&macros), macros] {
            self.changed.insert(key(&part), (part, None));
        }
        self.edit(&package::relations_part(&self.main), |document| {
            for entry in document.root.children()? {
                if entry.attribute("Type").is_some_and(|kind| kind.ends_with("/vbaProject")) {
                    document.remove(&entry);
                }
            }
            Ok(())
        })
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

    pub(super) fn text(&mut self, part: &str) -> Result<String, Error> {
        if let Some((_, Some(text))) = self.changed.get(&key(part)) {
            return Ok(text.clone());
        }
        let bytes = self.archive.bytes(part)?;
        let text = std::str::from_utf8(&bytes).map_err(|_| unusual())?;
        Ok(text.trim_start_matches('\u{feff}').to_owned())
    }

    pub(super) fn put(&mut self, part: &str, text: String) {
        self.changed.insert(key(part), (part.to_owned(), Some(text)));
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
        let (relation, target) = (kind.relation, relative(owner, &part));
        self.append(
            &relations,
            &format!(
                r#"<Relationship Id="{id}" Type="{RELATIONSHIPS}/{relation}" Target="{target}"/>"#
            ),
        )?;
        Ok((part, id))
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, Error> {
        self.zipped().map_err(|error| Error::new(format!("cannot make the workbook: {error}")))
    }

    fn zipped(mut self) -> Result<Vec<u8>, ZipError> {
        let mut original = ZipArchive::new(Cursor::new(self.bytes))?;
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        let write = |zip: &mut ZipWriter<_>, (name, text): (String, Option<String>)| {
            let Some(text) = text else { return Ok(()) };
            zip.start_file(
                name,
                SimpleFileOptions::default().last_modified_time(DateTime::default()),
            )?;
            Ok::<_, ZipError>(zip.write_all(text.as_bytes())?)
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

/// The way to a part from the folder of another, as Excel itself writes it.
fn relative(from: &str, to: &str) -> String {
    let folders: Vec<&str> = from.split('/').collect();
    let folders = &folders[..folders.len() - 1];
    let shared = folders.iter().zip(to.split('/')).take_while(|(a, b)| *a == b).count();
    "../".repeat(folders.len() - shared) + &to.split('/').skip(shared).collect::<Vec<_>>().join("/")
}
