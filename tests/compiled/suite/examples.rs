//! The example crates hold copies of their tables, since a package cannot reach outside its folder.

use std::fs::read;

use table_tests::root;

#[test]
fn the_examples_have_the_current_tables() {
    for (example, table) in [
        ("points", "switch.xlsx"),
        ("single-line", "single-line.csv"),
        ("single-line", "single-line/station.csv"),
        ("single-line", "single-line/line-point.csv"),
    ] {
        let (original, copy) = (format!("tables/{table}"), format!("examples/{example}/{table}"));
        let same = read(root().join(&original)).unwrap() == read(root().join(&copy)).unwrap();
        assert!(same, "out of date: cp {original} {copy}");
    }
}
