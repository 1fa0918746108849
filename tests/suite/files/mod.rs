//! The same table in every kind of file, through the command line.

mod formats;
mod graphviz;

use std::path::Path;
use std::process::Command;

use calamine::Reader;
use table_tests::root;

use crate::support::Folder;

pub(crate) fn table(name: &str) -> Vec<u8> {
    std::fs::read(root().join("tables").join(name)).unwrap()
}

/// Has LibreOffice save a file of the folder in another format, under `into/`.
pub(crate) fn convert(folder: &Folder, name: &str, filter: &str, into: &str) {
    let profile = format!("-env:UserInstallation=file://{}", folder.path("profile").display());
    let mut soffice = Command::new("soffice");
    soffice.args([&profile, "--headless", "--convert-to", filter, "--outdir"]);
    let output = soffice.args([folder.path(into), folder.path(name)]).output();
    assert!(output.expect("this needs LibreOffice").status.success());
}

/// A sheet as calamine reads it, from A1.
pub(crate) fn sheet(path: &Path, name: &str) -> Vec<Vec<String>> {
    let range = calamine::open_workbook_auto(path).unwrap().worksheet_range(name).unwrap();
    let (height, width) = range.end().unwrap();
    let cell = |row, column| range.get_value((row, column)).map(ToString::to_string);
    (0..=height)
        .map(|row| (0..=width).map(|column| cell(row, column).unwrap_or_default()).collect())
        .collect()
}

fn finished(folder: &Folder, name: &str) -> String {
    folder.tabletool(&["export", name, "--to", "csv", "--set", "name=switch"]).exits(0).stdout
}

#[test]
fn the_switch_is_the_same_through_calamine_and_any_csv() {
    let folder = Folder::new().with("switch.xlsx", table("switch.xlsx"));
    let expected = finished(&folder, "switch.xlsx");
    let sheets =
        ["Scenarios", "Signals", "Settings"].map(|name| sheet(&folder.path("switch.xlsx"), name));
    let mut folder = folder;
    for (separator, utf16) in [(b',', false), (b';', false), (b'\t', true), (b'|', false)] {
        let mut writer = csv::WriterBuilder::new();
        let writer = writer.delimiter(separator).flexible(true).terminator(csv::Terminator::CRLF);
        let mut writer = writer.from_writer(Vec::new());
        for row in sheets.join(&vec![String::new(); 2]) {
            writer.write_record(row).unwrap();
        }
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let wide = || text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        folder = folder.with("switch.txt", if utf16 { wide() } else { text.clone().into_bytes() });
        assert_eq!(finished(&folder, "switch.txt"), expected, "{}", char::from(separator));
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_switch_is_the_same_in_every_format_that_libreoffice_writes() {
    let folder = Folder::new().with("switch.xlsx", table("switch.xlsx"));
    let expected = finished(&folder, "switch.xlsx");
    for format in ["xlsx", "xlsm", "xls", "ods", "fods"] {
        convert(&folder, "switch.xlsx", format, "saved");
        let saved = format!("saved/switch.{format}");
        assert_eq!(finished(&folder, &saved), expected, "{format}");
    }
    for (format, says) in [("html", "web page"), ("slk", "SYLK"), ("dif", "DIF"), ("pdf", "PDF")] {
        convert(&folder, "switch.xlsx", format, "saved");
        let refusal = folder.tabletool(&["check", &format!("saved/switch.{format}")]).exits(2);
        assert!(refusal.stderr.contains(says), "{}", refusal.stderr);
    }
}

#[test]
fn an_unreadable_file_gets_one_line() {
    let whole = table("switch.xlsx");
    let folder = Folder::new()
        .with("cut.xlsx", &whole[..whole.len() / 2])
        .with("empty.csv", "")
        .with("quote.csv", "State,Event,Next\nIdle,\"go,Busy\nBusy,halt,Idle\n")
        .with("page.xls", "<html><table>");
    std::fs::create_dir(folder.path("folder")).unwrap();
    let names = ["cut.xlsx", "empty.csv", "quote.csv", "page.xls", "folder", "missing.ods"];
    insta::assert_snapshot!(
        names.map(|name| folder.tabletool(&["check", name]).exits(2).stderr).concat()
    );
}

#[test]
fn a_panic_in_calamine_prints_nothing() {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    // The list of shared strings begins, but without its count.
    for (name, part) in [("xl/workbook.bin", &[][..]), ("xl/sharedStrings.bin", &[0x9f, 1, 0])] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, part).unwrap();
    }
    let folder = Folder::new().with("a.xlsb", zip.finish().unwrap().into_inner());
    let said = folder.tabletool(&["check", "a.xlsb"]).exits(2).stderr;
    assert!(said.lines().count() == 1 && said.contains("its records make no sense"), "{said}");
}

#[test]
fn an_annotation_names_the_line_of_the_file_and_not_the_row() {
    let table = "State,Event,Next,Note\nA,go,B,\"one\ntwo\"\n\nB,go,A,\nB,#REF!,B,\n";
    let folder = Folder::new().with("t.csv", table);
    let said = folder.tabletool(&["check", "t.csv", "--format", "github"]).exits(1).stdout;
    assert!(said.contains("line=6,title=bad-value at B5"), "{said}");
}
