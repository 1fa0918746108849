//! The workbooks that the tool writes for people: annotated copies, the method's stages, the starter.

mod annotated;
mod kept;
mod stages;
mod starter;
mod valid;

use std::io::Read;
use std::path::Path;

/// One part of a workbook, as text.
fn part(path: &Path, name: &str) -> String {
    let mut zip = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let mut text = String::new();
    zip.by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

fn sheet_names(path: &Path) -> Vec<String> {
    calamine::Reader::sheet_names(&calamine::open_workbook_auto(path).unwrap())
}
