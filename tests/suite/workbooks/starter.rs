//! `tabletool new`.

use super::part;
use crate::support::Folder;

#[test]
fn a_new_table_passes_without_a_warning() {
    let folder = Folder::new();
    for name in ["door.xlsx", "door.csv", "door.md"] {
        folder.tabletool(&["new", name]).exits(0);
        let checked = folder.tabletool(&["check", name, "--deny", "warnings"]).exits(0);
        assert!(checked.stdout.ends_with(&format!("\nok: {name}: 3 states\n")), "{checked:?}");
    }
    insta::assert_snapshot!(folder.read("door.csv"));
    let transitions = part(&folder.path("door.xlsx"), "xl/worksheets/sheet1.xml");
    assert_eq!(transitions.matches("<dataValidation ").count(), 3);
}

#[test]
fn nothing_is_overwritten() {
    let folder = Folder::new().with("mine.csv", "mine").with("mine.xlsx", "mine");
    for name in ["mine.csv", "mine"] {
        assert!(folder.tabletool(&["new", name]).exits(2).stderr.contains("exists already"));
    }
    assert_eq!([folder.read("mine.csv"), folder.read("mine.xlsx")], ["mine", "mine"]);
    assert!(folder.tabletool(&["new", "door.pdf"]).exits(2).stderr.contains(".xlsx, .csv or .md"));
    assert!(!folder.path("door.pdf").exists());
}
