//! `tabletool check --annotate`.

use rust_xlsxwriter::{Format, Note, Workbook};

use super::{part, sheet_names};
use crate::files::{convert, sheet, table};
use crate::support::Folder;

const SHEET: &str = "xl/worksheets/sheet1.xml";
const DOOR: &str =
    "State,push,key,Next\nClosed,1,-,Open\nClosed,-,1,=1+1\nOpen,,-,Closed\n=1+1,-,-,Closed\n";

fn annotated(folder: &Folder, name: &str, status: i32) -> std::path::PathBuf {
    folder.tabletool(&["check", name, "--annotate", "marked.xlsx"]).exits(status);
    folder.path("marked.xlsx")
}

/// The value of each attribute that follows `start`.
fn values<'a>(xml: &'a str, start: &str) -> Vec<&'a str> {
    xml.split(start).skip(1).filter_map(|rest| rest.split('"').next()).collect()
}

/// A cell's `xf` element, and the colour of its fill.
fn style(path: &std::path::Path, cell: &str) -> (String, String) {
    let styles = part(path, "xl/styles.xml");
    let number =
        |xml: &str, start: &str| values(xml, start).first().map_or(0, |text| text.parse().unwrap());
    let sheet = part(path, SHEET);
    let tag = sheet.split('<').find(|tag| tag.starts_with(&format!("c r=\"{cell}\""))).unwrap();
    let index: usize = number(tag, " s=\"");
    let xf = styles.split("<cellXfs").nth(1).unwrap().split("<xf ").nth(index + 1).unwrap();
    let fill = styles.split("<fill>").nth(number(xf, "fillId=\"") + 1).unwrap();
    let fill = fill.split("</fill>").next().unwrap();
    (xf.to_owned(), values(fill, "fgColor rgb=\"").concat())
}

#[test]
fn a_csv_file_becomes_a_workbook_with_its_faults_marked() {
    let folder = Folder::new().with("door.csv", DOOR);
    let path = annotated(&folder, "door.csv", 1);
    assert_eq!(folder.read("door.csv"), DOOR);
    assert_eq!(sheet_names(&path), ["door", "Findings", "Open questions"]);
    let rows: Vec<String> = sheet(&path, "door").iter().map(|row| row.join(",") + "\n").collect();
    assert_eq!(rows.concat(), DOOR);
    assert!(!part(&path, SHEET).contains("<f>"));

    let comments = part(&path, "xl/comments1.xml");
    for cell in ["D2", "D3", "B4"] {
        assert!(values(&comments, "<comment ref=\"").contains(&cell), "{comments}");
        assert_eq!(style(&path, cell).1, "FFFFC7CE");
    }
    assert_eq!(style(&path, "D5").1, "");
    let links = part(&path, "xl/worksheets/sheet2.xml");
    assert!(values(&links, "location=\"").contains(&"&apos;door&apos;!B4"), "{links}");
    let codes: Vec<String> =
        sheet(&path, "Findings").into_iter().map(|row| row[1].clone()).collect();
    let reported = folder.tabletool(&["check", "door.csv", "--format", "json"]).findings();
    assert!(codes[1..].iter().eq(reported.iter().filter_map(|line| line.split(' ').next())));
}

#[test]
fn answering_the_open_questions_closes_the_gaps() {
    let gate = "Signal,Direction,Values\nEvent,in,\"go, \"\"stay\"\", halt\"\nspeed,in,-5..99\n\n\
                State,Event,speed,Guard,Next\nIdle,go,<10,,Busy\nBusy,halt,-,after 3,Idle\n";
    let folder = Folder::new().with("gate.csv", gate);
    let mut rows = sheet(&annotated(&folder, "gate.csv", 1), "Open questions").split_off(1);
    assert_eq!(rows[0], ["State", "Event", "speed", "Guard", "Next", "Note"]);
    let mut answers = csv::Writer::from_writer(gate.as_bytes().to_vec());
    // The answers differ, so rows that overlapped would conflict.
    for (row, answer) in rows[1..].iter_mut().zip(["Idle", "Busy", "forbidden"].iter().cycle()) {
        assert_eq!(std::mem::replace(&mut row[4], (*answer).to_owned()), "");
        answers.write_record(&row[..5]).unwrap();
    }
    let folder = folder.with("gate.csv", answers.into_inner().unwrap());
    folder.tabletool(&["check", "gate.csv"]).exits(0);
}

#[test]
fn a_workbook_keeps_its_formats_formulas_and_comments() {
    let mut workbook = Workbook::new();
    let own = workbook.add_worksheet().set_name("It's <mine>").unwrap();
    for (row, line) in (0..).zip(DOOR.lines()) {
        own.write_row_with_format(row, 0, line.split(','), &Format::new().set_rotation(30))
            .unwrap();
    }
    own.insert_note(1, 3, &Note::new("Ask the customer")).unwrap();
    own.insert_note(0, 0, &Note::new("Untouched")).unwrap();
    workbook.add_worksheet().set_name("Findings").unwrap().write_formula(0, 0, "=2*21").unwrap();
    let folder = Folder::new().with("door.xlsx", workbook.save_to_buffer().unwrap());
    let path = annotated(&folder, "door.xlsx", 1);

    assert_eq!(sheet_names(&path), ["It's <mine>", "Findings", "Findings 2", "Open questions"]);
    let other = "xl/worksheets/sheet2.xml";
    assert_eq!(part(&path, other), part(&folder.path("door.xlsx"), other));
    let (xf, color) = style(&path, "D2");
    assert!(xf.contains("textRotation=\"30\"") && color == "FFFFC7CE", "{xf}");
    let comments = part(&path, "xl/comments1.xml");
    let on_d2: Vec<_> =
        comments.split("<comment ").filter(|text| text.starts_with("ref=\"D2\"")).collect();
    assert!(
        matches!(on_d2[..], [text] if text.contains("Ask the customer") && text.contains("conflict"))
    );
    assert!(comments.contains("Untouched"));
    let boxes = part(&path, "xl/drawings/vmlDrawing1.vml").matches("<v:shape ").count();
    assert_eq!(boxes, comments.matches("<comment ").count());
}

#[test]
fn a_failed_requirement_marks_its_sentence_and_the_rule() {
    let lamp =
        "State,Event,Next\nOff,press,On\nOn,press,Off\n\nId,Requirement\ndark,never state == On\n";
    let folder = Folder::new().with("lamp.csv", lamp);
    let path = annotated(&folder, "lamp.csv", 1);
    assert_eq!(values(&part(&path, "xl/comments1.xml"), "<comment ref=\""), ["C2", "B6"]);
}

#[test]
fn the_copy_of_a_sound_table_is_sound_and_always_the_same() {
    let folder = Folder::new().with("switch.xlsx", table("switch.xlsx"));
    let bytes = || std::fs::read(annotated(&folder, "switch.xlsx", 0)).unwrap();
    assert_eq!(bytes(), bytes());
    folder.tabletool(&["diff", "switch.xlsx", "marked.xlsx"]).exits(0);
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_shows_the_colours_comments_and_links() {
    let folder = Folder::new().with("draft.xlsx", table("switch-draft.xlsx"));
    convert(&folder, "draft.xlsx", "ods", "");
    for name in ["draft.xlsx", "draft.ods"] {
        let comments = part(&annotated(&folder, name, 1), "xl/comments1.xml");
        convert(&folder, "marked.xlsx", "fods", "");
        let shown = folder.read("marked.fods");
        assert_eq!(
            shown.matches("<office:annotation ").count(),
            comments.matches("<comment ").count()
        );
        assert!(
            shown.contains("error[blank-cell]") && shown.contains("background-color=\"#ffc7ce\"")
        );
        assert!(shown.contains("xlink:href=\"#&apos;Scenarios&apos;.B42\""), "{name}");
    }
}
