//! Each format, from bytes to cells.

mod damage;
mod drawn;
mod formats;
mod parts;
mod separated;
mod workbooks;

use std::io::{Cursor, Read, Write};

use proptest::prelude::ProptestConfig;

use super::{Book, CellKind, Sheet, open};
use crate::model::column_letters;

/// One sheet with every trap, as LibreOffice saves it. It writes no xlsb, so that file was put
/// together record by record.
const TRAPS: [(&str, &[u8]); 4] = [
    ("xlsx", include_bytes!("files/traps.xlsx")),
    ("xlsb", include_bytes!("files/traps.xlsb")),
    ("xls", include_bytes!("files/traps.xls")),
    ("ods", include_bytes!("files/traps.ods")),
];

/// Each cell as `C7 text`, with its kind unless that is text, and `<` or `^` if a merge copied it.
fn listed(sheet: &Sheet) -> Vec<String> {
    let cells = sheet.rows().flat_map(|row| row.cells()).map(|cell| {
        let kind =
            if cell.kind == CellKind::Text { String::new() } else { format!(" ({:?})", cell.kind) };
        let merged = [(cell.from_left, "<"), (cell.from_above, "^")]
            .map(|(is, sign)| if is { sign } else { "" });
        format!(
            "{}{}{} {}{kind}",
            column_letters(cell.column),
            cell.row + 1,
            merged.concat(),
            cell.text
        )
    });
    cells.collect()
}

#[track_caller]
fn book(name: &str, bytes: impl AsRef<[u8]>) -> Book {
    open(name, bytes.as_ref(), None).unwrap()
}

#[track_caller]
fn cells(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    listed(&book(name, bytes).sheets[0])
}

/// The rows that are not blank, each as its number and its cells between bars.
#[track_caller]
fn rows(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    let line = |row: super::Row| {
        let width = row.cells().next_back().map_or(0, |last| last.column + 1);
        let texts = (0..width).map(|column| row.cell(column).map_or("", |cell| cell.text));
        format!("{} {}", row.number + 1, texts.collect::<Vec<_>>().join("¦"))
    };
    book(name, bytes).sheets[0].rows().map(line).collect()
}

#[track_caller]
fn refuses(name: &str, bytes: impl AsRef<[u8]>, says: &str) {
    let message = open(name, bytes.as_ref(), None).expect_err("it is refused").to_string();
    assert!(message.contains(says) && !message.contains('\n'), "{message}");
}

/// `FUZZ_ROUNDS` makes the seeded runs longer.
fn config() -> ProptestConfig {
    ProptestConfig {
        cases: std::env::var("FUZZ_ROUNDS").map_or(200, |rounds| rounds.parse().unwrap()),
        rng_seed: proptest::test_runner::RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

type Parts = Vec<(String, Vec<u8>)>;

fn unzipped(bytes: &[u8]) -> Parts {
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let part = |index| {
        let (mut part, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        (String::from_utf8(part.name_raw().to_vec()).unwrap(), bytes)
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(part).collect()
}

fn zipped(parts: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in parts {
        zip.start_file(name.as_ref(), options).unwrap();
        zip.write_all(bytes.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// An xlsx file with this inside its one worksheet.
fn xlsx(worksheet: &str) -> Vec<u8> {
    zipped(&[
        (
            "_rels/.rels",
            r#"<Relationships><Relationship Id="a" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#,
        ),
        ("xl/workbook.xml", r#"<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>"#),
        (
            "xl/_rels/workbook.xml.rels",
            r#"<Relationships><Relationship Id="a" Type="/worksheet" Target="/XL/s.xml"/></Relationships>"#,
        ),
        ("xl\\s.xml", &format!("<worksheet>{worksheet}</worksheet>")),
    ])
}

/// A flat ods file with these styles, and this inside its one sheet.
fn fods(styles: &str, table: &str) -> String {
    format!(
        r#"<office:document xmlns:office="o">{styles}<office:spreadsheet><table:table table:name="S">{table}</table:table></office:spreadsheet></office:document>"#
    )
}

fn compound(name: &str, stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(name).unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}
