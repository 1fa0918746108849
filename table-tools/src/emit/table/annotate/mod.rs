//! A copy of a table's file with its findings marked in it.
//!
//! An xlsx file is edited as XML, and every part that need not change is copied byte for byte, so
//! its formatting, formulas and pictures stay. Any other file is first written as a plain workbook.
//! Whatever the copy lacks is named, in its list of findings too.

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
use styles::StyleSheet;

use super::page::xlsx::SheetNames;
use crate::load::Design;
use crate::model::{Error, Finding, SheetId};
use crate::read::Sources;
use crate::sheet::workbook::xlsx::Index;

/// The file that holds the table, which for a companion is its source, as xlsx, and a sentence on each thing that the copy has lost.
/// Findings in other files are listed, but not marked.
pub(crate) fn write(
    sources: &Sources,
    design: &Design,
    findings: &[Finding],
) -> Result<(Vec<u8>, Vec<&'static str>), Error> {
    let rules = design.blocks.iter().rfind(|block| block.kind.gives_rules());
    let file = rules.map_or(&sources.files()[0], |block| sources.file_of(block.sheet));
    let annotation = Annotation { sources, design, findings };
    let own_names: BTreeMap<_, _> =
        file.sheets().filter_map(|(id, sheet)| Some((id, sheet.name.clone()?))).collect();
    annotation.add_to(&file.bytes, &own_names, Vec::new()).or_else(|_| {
        let (bytes, names) = copy::plain(file)?;
        // Only a workbook's sheets have names, and a text file has nothing but its cells.
        let losses = Vec::from_iter((!own_names.is_empty()).then_some(ONLY_VALUES));
        annotation.add_to(&bytes, &names, losses)
    })
}

const ONLY_VALUES: &str = "the copy has only the cells' values, and none of the original's \
    formatting, formulas, comments, pictures, charts or macros; to keep all but the macros, \
    let a spreadsheet save the original as xlsx first";

struct Annotation<'a> {
    sources: &'a Sources,
    design: &'a Design,
    findings: &'a [Finding],
}

impl Annotation<'_> {
    /// `names` has the name that each sheet of the file goes by in this workbook.
    fn add_to(
        &self,
        workbook: &[u8],
        names: &BTreeMap<SheetId, String>,
        mut losses: Vec<&'static str>,
    ) -> Result<(Vec<u8>, Vec<&'static str>), Error> {
        let mut package = Package::open(workbook)?;
        losses.extend(package.make_xlsx()?);
        let main = package.main_part().to_owned();
        let index = Index::read(package.archive(), &main)?;
        let relations = package.relations(&main)?;
        let mut styles = StyleSheet::of(&mut package)?;
        let namespaces = package.namespaces;

        for (sheet, marks) in marks::by_sheet(self.sources, self.findings) {
            let entry = index.sheets.iter().find(|entry| names.get(&sheet) == Some(&entry.name));
            let Some(entry) = entry else { continue };
            let part = &relations.by_id(&entry.relation).ok_or_else(unusual)?.part;
            let drawing = comments::add(&mut package, part, &marks)?;
            let drawing = drawing.map(|id| namespaces.reference(&id));
            package.edit(part, |sheet| worksheet::mark(sheet, &marks, drawing, &mut styles))?;
        }

        let mut taken = SheetNames::default();
        index.sheets.iter().for_each(|entry| drop(taken.take(&entry.name)));
        let mut listings =
            vec![("Findings", listing::findings(self.sources, self.findings, names, &losses))];
        let questions = questions::blocks(self.sources, self.design);
        if !questions.is_empty() {
            listings.push(("Open questions", listing::questions(&questions)));
        }
        for (name, listing) in listings {
            let xml = listing.xml(namespaces.spreadsheet, &mut styles);
            add_sheet(&mut package, &main, &taken.take(name), xml)?;
        }
        styles.save(&mut package)?;
        Ok((package.finish()?, losses))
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
    let (name, reference) = (element::escaped(name), package.namespaces.reference(&relation));
    document.append(&sheets, &format!(r#"<sheet name="{name}" sheetId="{id}" {reference}/>"#));
    package.put(main, document.finish());
    Ok(())
}

/// The workbook lacks something that every spreadsheet writes. A plain copy is marked instead.
fn unusual() -> Error {
    Error::new("the workbook's parts are not laid out as usual")
}
