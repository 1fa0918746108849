//! Each requirement of the point machine can be broken, so none passes by saying nothing.

use calamine::{Reader, Xlsx, open_workbook};
use rust_xlsxwriter::Workbook;
use table_tests::root;

use super::with_verdict;
use crate::support::{Folder, tabletool};

/// A requirement, and one edit that breaks it: the sheet, the cell and its new text.
const EDITS: [(&str, &str, &str, &str); 19] = [
    ("locked-plus", "Transitions", "B4", "-"),
    ("locked-minus", "Transitions", "B3", "-"),
    ("occupied-plus", "Transitions", "D6", "-"),
    ("occupied-minus", "Transitions", "D5", "-"),
    ("start-plus", "Transitions", "K4", "stay"),
    ("start-minus", "Transitions", "K3", "stay"),
    ("reverse-plus", "Transitions", "K7", "stay"),
    ("reverse-minus", "Transitions", "K10", "stay"),
    ("finish-plus", "Transitions", "C12", "1"),
    ("finish-minus", "Transitions", "C9", "1"),
    ("stop-plus", "Transitions", "E12", "-"),
    ("stop-minus", "Transitions", "F9", "-"),
    ("one-way", "States", "E6", "1"),
    ("trailing", "Transitions", "B2", "0"),
    ("refusal", "Transitions", "K13", "Resting"),
    ("release", "Transitions", "C14", "-"),
    ("shows-plus", "Transitions", "K18", "Plus"),
    ("shows-minus", "Transitions", "K17", "Minus"),
    ("usable", "Transitions", "I13", "-"),
];

/// The workbook with one cell changed.
fn edited(sheet: &str, address: &str, text: &str) -> Vec<u8> {
    let mut original: Xlsx<_> = open_workbook(root().join("tables/point-machine.xlsx")).unwrap();
    let mut copy = Workbook::new();
    for (name, cells) in original.worksheets() {
        let page = copy.add_worksheet().set_name(&name).unwrap();
        for (row, column, cell) in cells.used_cells() {
            page.write(row as u32, column as u16, cell.to_string()).unwrap();
        }
        if name == sheet {
            page.write(
                address[1..].parse::<u32>().unwrap() - 1,
                u16::from(address.as_bytes()[0] - b'A'),
                text,
            )
            .unwrap();
        }
    }
    copy.save_to_buffer().unwrap()
}

#[test]
fn an_edit_of_one_cell_breaks_each_requirement() {
    let sound =
        tabletool(&["verify", "tables/point-machine.xlsx", "--format", "json"]).exits(0).json();
    assert_eq!(with_verdict(&sound, "holds"), EDITS.map(|(id, ..)| id));
    for (id, sheet, address, text) in EDITS {
        let folder = Folder::new().with("t.xlsx", edited(sheet, address, text));
        let report = folder.tabletool(&["verify", "t.xlsx", "--format", "json"]).exits(1).json();
        assert!(
            with_verdict(&report, "fails").iter().any(|failed| failed == id),
            "{id} survives {text} in {address}"
        );
    }
}
