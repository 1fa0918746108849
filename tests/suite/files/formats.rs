//! Number formats, with LibreOffice as the judge of what a cell shows.

use rust_xlsxwriter::{Format, Workbook};

use super::convert;
use crate::support::Folder;

const CASES: &str = include_str!("../../../table-tools/src/sheet/tests/formats.txt");

/// Each case's format code, and its value. One with `'` before it is a text.
fn cases() -> Vec<(&'static str, &'static str)> {
    let case = |line: &'static str| line.rsplit_once('\t')?.0.split_once('\t');
    CASES.lines().filter_map(case).collect()
}

/// One case a row, with `locale` before each format code that has none.
fn workbook(locale: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, (code, value)) in (0..).zip(cases()) {
        let locale = if code.starts_with("[$") { "" } else { locale };
        let format = Format::new().set_num_format(format!("{locale}{code}"));
        match value.strip_prefix('\'') {
            Some(text) => sheet.write_with_format(row, 0, text, &format),
            None => sheet.write_with_format(row, 0, value.parse::<f64>().unwrap(), &format),
        }
        .unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

fn readings(folder: &Folder, name: &str) -> Vec<String> {
    let text = folder.tabletool(&["diff", "--textconv", name]).exits(0).stdout;
    let lines: Vec<&str> = text.lines().collect();
    lines[lines.len() - cases().len()..]
        .iter()
        .map(|&line| line.trim_matches(['|', ' ']).to_owned())
        .collect()
}

/// Without thousands separators and spaces, and without zeros at the end of a fraction.
fn gist(text: &str) -> String {
    let text = text.replace([',', ' '], "");
    let (number, unit) = text.split_at(text.find(|c| !"-.0123456789E+".contains(c)).unwrap_or(0));
    number.parse::<f64>().map_or(text.clone(), |number| format!("{number}{unit}"))
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_reading_is_what_libreoffice_shows() {
    let folder = Folder::new().with("t.xlsx", workbook(""));
    convert(&folder, "t.xlsx", "csv:Text - txt - csv (StarCalc):9,,76", "shown");
    let shown = folder.read("shown/t.csv");
    assert_eq!(shown.lines().count(), cases().len());
    for ((read, shown), case) in readings(&folder, "t.xlsx").iter().zip(shown.lines()).zip(cases())
    {
        match read.split_once(" (shown as ") {
            Some((_, "a blank)")) => assert_eq!(shown, "", "{case:?}"),
            Some((_, said)) => assert_eq!(said, format!("{})", shown.trim()), "{case:?}"),
            None if read.parse::<f64>().is_ok() => {
                let stored = case.1.parse::<f64>().unwrap();
                assert!((read.parse::<f64>().unwrap() - stored).abs() < 1e-12, "{case:?}");
            }
            // Brackets stand for a minus.
            None if shown.starts_with('(') => assert_eq!(read[1..], shown[1..shown.len() - 1]),
            None => assert_eq!(gist(read), gist(shown), "{case:?}: {read} and {shown}"),
        }
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_format_reads_the_same_in_every_kind_of_workbook_and_language() {
    let english = Folder::new().with("t.xlsx", workbook(""));
    let expected = readings(&english, "t.xlsx");
    // What is said to be shown has the language's separators in an ods file.
    let stored = |read: &str| read.split_once(" (").map(|(stored, _)| stored.to_owned());
    let mut differences = Vec::new();
    for locale in ["", "[$-407]", "[$-807]"] {
        let folder = Folder::new().with("t.xlsx", workbook(locale));
        for kind in ["xlsx", "xls", "ods", "fods"] {
            convert(&folder, "t.xlsx", kind, "saved");
            let read = readings(&folder, &format!("saved/t.{kind}"));
            for ((read, expected), case) in read.iter().zip(&expected).zip(cases()) {
                if read != expected && stored(read).is_none_or(|it| Some(it) != stored(expected)) {
                    differences.push(format!("{kind} {locale} {case:?}: {read}, not {expected}"));
                }
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn a_cell_that_shows_another_number_than_it_stores_is_ambiguous() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    let rows = [["State", "Event", "Next", "Note"], ["A", "", "B", ""], ["B", "back", "A", ""]];
    sheet.write_row_matrix(0, 0, rows).unwrap();
    for column in [1, 3] {
        sheet.write_with_format(1, column, 2.5, &Format::new().set_num_format("0")).unwrap();
    }
    let folder = Folder::new().with("t.xlsx", workbook.save_to_buffer().unwrap());
    let said =
        folder.tabletool(&["check", "t.xlsx", "--set", "otherwise=stay", "--format", "json"]);
    assert_eq!(said.findings(), ["ambiguous B2"]);
    assert!(said.stdout.contains("holds 2.5 (shown as 3)"), "{}", said.stdout);
}
