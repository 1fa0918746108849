//! How the parts of an xlsx or xlsb file refer to each other.

use std::collections::{HashMap, HashSet};

use super::archive::{Archive, key};
use super::damaged;
use super::xml::{self, XmlEvent};
use crate::model::Error;
use crate::sheet::limits;

/// The parts that one part refers to.
#[derive(Debug, Default)]
pub(crate) struct Relations {
    all: Vec<Relation>,
    by_id: HashMap<String, usize>,
}

/// One reference.
#[derive(Debug)]
pub(crate) struct Relation {
    /// The last word of its type: `worksheet`, `styles`.
    pub(crate) kind: String,
    /// The name in the archive.
    pub(crate) part: String,
}

/// The workbook's own part.
pub(crate) fn main_part(archive: &mut Archive) -> Result<Option<String>, Error> {
    let declared = Relations::of(archive, "")?.find("officeDocument").map(str::to_owned);
    let usual = ["xl/workbook.xml", "xl/workbook.bin"].into_iter().find(|name| archive.has(name));
    Ok(declared.or(usual.map(str::to_owned)))
}

/// The name of the part that holds a part's references.
pub(crate) fn relations_part(part: &str) -> String {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folder}_rels/{file}.rels")
}

impl Relations {
    pub(crate) fn of(archive: &mut Archive, part: &str) -> Result<Self, Error> {
        let mut relations = Self::default();
        let name = relations_part(part);
        if !archive.has(&name) {
            return Ok(relations);
        }
        xml::walk(&mut archive.part(&name)?, &mut |node| {
            if let XmlEvent::Open("Relationship", tag) = node
                && let (Some(id), Some(kind), Some(target)) =
                    (tag.get("Id"), tag.get("Type"), tag.get("Target"))
            {
                relations.by_id.insert(id.into_owned(), relations.all.len());
                let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
                relations.all.push(Relation { kind, part: resolve(part, &target) });
            }
            limits::REFERENCES.check(relations.all.len() as u64)
        })?;
        Ok(relations)
    }

    /// The first part of a kind.
    pub(crate) fn find(&self, kind: &str) -> Option<&str> {
        self.all.iter().find(|relation| relation.kind == kind).map(|relation| &*relation.part)
    }

    pub(crate) fn by_id(&self, id: &str) -> Option<&Relation> {
        self.by_id.get(id).map(|&index| &self.all[index])
    }

    /// The part of a sheet that has cells. A chart, a dialog or a sheet of macros has none, and a
    /// module of macros has not even a reference.
    pub(super) fn worksheet(
        &self,
        id: &str,
        seen: &mut HashSet<String>,
    ) -> Result<Option<&str>, Error> {
        const WITHOUT_CELLS: [&str; 4] =
            ["chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet"];
        match self.by_id(id) {
            None if id.is_empty() => Ok(None),
            Some(relation) if WITHOUT_CELLS.contains(&&*relation.kind) => Ok(None),
            // No part may serve twice, or a small file could be read without end.
            Some(relation) if seen.insert(key(&relation.part)) => Ok(Some(&relation.part)),
            _ => Err(damaged("a sheet has no part of its own")),
        }
    }

    /// The workbook's `styles` or `sharedStrings`. Some writers leave out the reference, and count
    /// on the part's usual name.
    pub(super) fn shared(&self, kind: &str, workbook: &str, archive: &Archive) -> Option<String> {
        let extension = if workbook.ends_with(".bin") { "bin" } else { "xml" };
        let usual = resolve(workbook, &format!("{kind}.{extension}"));
        self.find(kind).map(str::to_owned).into_iter().chain([usual]).find(|it| archive.has(it))
    }
}

/// A part of references, each as its kind and its target. Their ids count from 0.
pub(super) fn relations_xml(relations: impl Iterator<Item = (&'static str, String)>) -> Vec<u8> {
    let relations = relations.enumerate().map(|(id, (kind, target))| {
        format!(r#"<Relationship Id="{id}" Type="/relationships/{kind}" Target="{target}"/>"#)
    });
    format!("<Relationships>{}</Relationships>", relations.collect::<String>()).into_bytes()
}

fn resolve(from: &str, target: &str) -> String {
    let mut path: Vec<&str> =
        if target.starts_with('/') { vec![] } else { from.split('/').collect() };
    path.pop();
    for step in target.split(['/', '\\']) {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            name => path.push(name),
        }
    }
    path.join("/")
}
