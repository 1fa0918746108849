//! An annotated copy keeps all of a workbook, or says what it has lost.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{Chart, Format, Note, Workbook};

use crate::files::sheet;
use crate::support::Folder;

/// By name.
type Parts = BTreeMap<String, Vec<u8>>;

const STYLES: &str = "xl/styles.xml";
const SHEET: &str = "xl/worksheets/sheet1.xml";
const RELATIONS: &str = "xl/_rels/workbook.xml.rels";
const TRANSITIONAL: &str = "schemas.openxmlformats.org/spreadsheetml/2006";

fn unzipped(workbook: Vec<u8>) -> Parts {
    let mut zip = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let part = |index| {
        let (mut file, mut bytes) = (zip.by_index(index).ok()?, Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        Some((String::from_utf8(file.name_raw().to_vec()).unwrap(), bytes))
    };
    (0..).map_while(part).collect()
}

pub(super) fn zipped(parts: &Parts) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn text(parts: &Parts, name: &str) -> String {
    String::from_utf8_lossy(&parts[name]).into_owned()
}

/// In every part and in its name.
fn replaced(parts: Parts, changes: &[(&str, &str)]) -> Parts {
    let change = |parts: Parts, (old, new): &(&str, &str)| {
        assert!(parts.keys().any(|name| text(&parts, name).contains(old)), "{old}");
        let part =
            |name: &String| (name.replace(old, new), text(&parts, name).replace(old, new).into());
        parts.keys().map(part).collect()
    };
    changes.iter().fold(parts, change)
}

/// A table whose `C3` is blank by mistake, with a chart and a comment.
fn usual() -> Parts {
    let mut workbook = Workbook::new();
    let own = workbook.add_worksheet().set_name("Door").unwrap();
    own.set_column_format(2, &Format::new().set_rotation(30)).unwrap();
    for (row, line) in (0..).zip(["State,Event,Next", "Shut,push,Open", "Open,push"]) {
        own.write_row(row, 0, line.split(',')).unwrap();
    }
    own.insert_note(1, 2, &Note::new("Ask the customer")).unwrap();
    let mut chart = Chart::new_line();
    chart.add_series().set_values("Door!$A$2:$A$3");
    own.insert_chart(5, 5, &chart).unwrap();
    unzipped(workbook.save_to_buffer().unwrap())
}

/// That workbook as other writers would save it.
pub(super) fn variants() -> Vec<(&'static str, Parts)> {
    let with = |name: &str, bytes: Vec<u8>| {
        usual().into_iter().chain([(name.to_owned(), bytes)]).collect::<Parts>()
    };
    let strict = [
        (TRANSITIONAL, "purl.oclc.org/ooxml/spreadsheetml"),
        ("schemas.openxmlformats.org/drawingml/2006", "purl.oclc.org/ooxml/drawingml"),
        (
            "schemas.openxmlformats.org/officeDocument/2006/relationships",
            "purl.oclc.org/ooxml/officeDocument/relationships",
        ),
    ];
    let renamed = [("styles.xml", "looks.xml"), ("comments1", "notes"), ("vmlDrawing1", "boxes")];

    let mut unstyled = replaced(usual(), &[(r#" s="1""#, ""), (r#" style="1""#, "")]);
    let empty = format!(r#"<styleSheet xmlns="http://{TRANSITIONAL}/main"><fills/></styleSheet>"#);
    unstyled.insert(STYLES.to_owned(), empty.into());
    let mut without_styles = unstyled.clone();
    without_styles.remove(STYLES);
    for name in [RELATIONS, "[Content_Types].xml"] {
        let listing = text(&without_styles, name);
        let others = listing.split_inclusive('>').filter(|tag| !tag.contains("styles.xml"));
        without_styles.insert(name.to_owned(), others.collect::<String>().into());
    }

    let comments = text(&usual(), "xl/comments1.xml").replace("UTF-8", "UTF-16");
    let wide = format!("\u{feff}{comments}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let boxes = "xl/drawings/vmlDrawing1.vml";
    let latin = [b"<?xml version='1.0' encoding='ISO-8859-1'?><!-- \xe9 -->", &usual()[boxes][..]];

    let open = r#"<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" xmlns:own="urn:own"><mc:Choice Requires="own"><xf/></mc:Choice><mc:Fallback>"#;
    let turned = text(&usual(), STYLES);
    let turned = turned.split_inclusive("</xf>").next().unwrap().rsplit("<xf ").next().unwrap();
    let turned = format!("<xf {turned}");
    let alternative = format!("{open}{turned}</mc:Fallback></mc:AlternateContent>");
    vec![
        ("usual", usual()),
        ("strict", replaced(usual(), &strict)),
        ("renamed", replaced(usual(), &renamed)),
        ("unstyled", unstyled),
        ("without-styles", without_styles),
        ("utf-16", with("xl/comments1.xml", wide)),
        ("code-page", with(boxes, latin.concat())),
        ("alternatives", replaced(usual(), &[(&turned, &alternative)])),
    ]
}

/// The copy, and what the command said of it.
fn annotated(name: &str, file: Vec<u8>) -> (Parts, String) {
    let folder = Folder::new().with(name, file);
    let said = folder.tabletool(&["check", name, "--annotate", "marked.xlsx"]).stderr;
    let listed = sheet(&folder.path("marked.xlsx"), "Findings").concat().concat();
    for line in said.lines() {
        assert!(listed.contains(line.strip_prefix("marked.xlsx: ").unwrap()), "{line}");
    }
    (unzipped(std::fs::read(folder.path("marked.xlsx")).unwrap()), said)
}

#[test]
fn every_kind_of_xlsx_keeps_its_parts() {
    for (kind, original) in variants() {
        let (copy, said) = annotated("door.xlsx", zipped(&original));
        assert_eq!(said, "", "{kind}");
        assert!(original.keys().all(|name| copy.contains_key(name)), "{kind}");
        for name in ["xl/charts/chart1.xml", "xl/drawings/drawing1.xml"] {
            assert_eq!(copy[name], original[name], "{kind}");
        }
        let all: String = copy.keys().map(|name| text(&copy, name)).collect();
        for wanted in ["Ask the customer", r#"<comment ref="C3""#, "FFFFC7CE", "<drawing "] {
            assert!(all.contains(wanted), "{kind}: {wanted}");
        }
        assert_eq!(all.contains(TRANSITIONAL), kind != "strict", "{kind}");
        // The marked blank cell takes after its column, and so does the heading above it.
        let turned = if kind.contains("style") { 0 } else { 3 };
        assert_eq!(all.matches(r#"textRotation="30""#).count(), turned, "{kind}");
        assert!(text(&copy, SHEET).contains(r#"<c r="C3" s=""#), "{kind}");
    }
}

#[test]
fn macros_and_signatures_are_said_to_be_lost() {
    let mut parts = usual();
    for (relations, kind, part) in
        [(RELATIONS, "vbaProject", "xl/macros.bin"), ("_rels/.rels", "origin", "origin.sigs")]
    {
        let added = format!(r#"<Relationship Id="own" Type="x/{kind}" Target="/{part}"/></"#);
        parts.insert(relations.to_owned(), text(&parts, relations).replace("</", &added).into());
        parts.insert(part.to_owned(), Vec::new());
    }
    let (copy, said) = annotated("door.xlsm", zipped(&parts));
    assert!(said.contains("macros") && said.contains("signature"), "{said}");
    assert!(copy.contains_key("xl/charts/chart1.xml") && !copy.contains_key("xl/macros.bin"));
}

#[test]
fn a_plain_copy_of_a_workbook_says_so() {
    let stored = |name: &str| {
        let folder = table_tests::root().join("tests/released/tables/formats");
        std::fs::read(folder.join(name)).unwrap()
    };
    let mut damaged = usual();
    damaged.insert("xl/comments1.xml".to_owned(), b"<comments>".to_vec());
    let workbooks = [
        ("a.ods", stored("gate.ods")),
        ("a.xls", stored("gate.xls")),
        ("a.xlsx", zipped(&damaged)),
    ];
    for (name, file) in workbooks {
        assert!(annotated(name, file).1.contains("formulas, comments, pictures"), "{name}");
    }
    assert_eq!(annotated("a.txt", stored("gate.txt")).1, "");
}
