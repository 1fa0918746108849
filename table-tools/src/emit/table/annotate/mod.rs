//! A copy of a table's file with its findings marked in it.
//!
//! An xlsx file is edited as XML, and every part that need not change is copied byte for byte, so
//! its formatting, formulas and pictures stay. Any other file is first written as a plain workbook.

mod comments;
mod copy;
mod element;
mod listing;
mod marks;
mod package;
mod questions;
mod styles;
mod worksheet;

use std::collections::BTreeMap;

use element::Document;
use package::{Package, PartKind};
use styles::Styles;

use super::page::xlsx::SheetNames;
use crate::load::Design;
use crate::model::{Error, Finding, SheetId};
use crate::read::Sources;
use crate::sheet::workbook::xlsx::Index;

/// The first file of `sources` as xlsx. Findings in other files are listed, but not marked.
pub(crate) fn write(
    sources: &Sources,
    design: &Design,
    findings: &[Finding],
) -> Result<Vec<u8>, Error> {
    let file = &sources.files()[0];
    let annotation = Annotation { sources, design, findings };
    let own_names = file.sheets().filter_map(|(id, sheet)| Some((id, sheet.name.clone()?)));
    annotation.add_to(&file.bytes, &own_names.collect()).or_else(|_| {
        let (bytes, names) = copy::plain(file)?;
        annotation.add_to(&bytes, &names)
    })
}

struct Annotation<'a> {
    sources: &'a Sources,
    design: &'a Design,
    findings: &'a [Finding],
}

impl Annotation<'_> {
    /// `names` has the name that each sheet of the file goes by in this workbook.
    fn add_to(&self, workbook: &[u8], names: &BTreeMap<SheetId, String>) -> Result<Vec<u8>, Error> {
        let mut package = Package::open(workbook)?;
        let main = package.main_part().to_owned();
        let index = Index::read(package.archive(), &main)?;
        let relations = package.relations(&main)?;
        let styles_part = relations.find("styles").ok_or_else(unusual)?;
        let mut styles = Styles::new(package.text(styles_part)?)?;

        for (sheet, marks) in marks::by_sheet(self.sources, self.findings) {
            let entry = index.sheets.iter().find(|entry| names.get(&sheet) == Some(&entry.name));
            let Some(entry) = entry else { continue };
            let part = &relations.by_id(&entry.relation).ok_or_else(unusual)?.part;
            let drawing = comments::add(&mut package, part, &marks)?;
            let marked = worksheet::marked(&package.text(part)?, &marks, drawing, &mut styles)?;
            package.put(part, marked);
        }

        let mut taken = SheetNames::default();
        index.sheets.iter().for_each(|entry| drop(taken.take(&entry.name)));
        let mut listings =
            vec![("Findings", listing::findings(self.sources, self.findings, names))];
        let questions = questions::blocks(self.sources, self.design);
        if !questions.is_empty() {
            listings.push(("Open questions", listing::questions(&questions)));
        }
        for (name, listing) in listings {
            add_sheet(&mut package, &main, &taken.take(name), listing.xml(&mut styles))?;
        }
        package.put(styles_part, styles.finish()?);
        package.finish()
    }
}

/// After the others, which are referred to by their positions.
fn add_sheet(package: &mut Package, main: &str, name: &str, xml: String) -> Result<(), Error> {
    let (_, relation) = package.add(main, PartKind::WORKSHEET, xml)?;
    let text = package.text(main)?;
    let mut document = Document::parse(&text)?;
    let sheets = document.root.child("sheets")?.ok_or_else(unusual)?;
    let ids =
        sheets.children()?.into_iter().filter_map(|sheet| sheet.attribute("sheetId")?.parse().ok());
    let id = ids.max().unwrap_or(0u32).saturating_add(1);
    let (namespace, name) = (package::RELATIONSHIPS, element::escaped(name));
    document.append(
        &sheets,
        &format!(
            r#"<sheet xmlns:r="{namespace}" name="{name}" sheetId="{id}" r:id="{relation}"/>"#
        ),
    );
    package.put(main, document.finish());
    Ok(())
}

/// The workbook lacks something that every spreadsheet writes. A plain copy is marked instead.
fn unusual() -> Error {
    Error::new("the workbook's parts are not laid out as usual")
}
