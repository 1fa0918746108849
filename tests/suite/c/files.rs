//! The files that `export` and `tests` write for C.

use table_tests::root;

use super::own;
use crate::support::{Folder, tabletool};

const GATE: &str = "State,coin,push\nShut,Free,Shut\nFree,Free,Shut\n";

fn gate() -> Folder {
    Folder::new().with("gate.csv", GATE)
}

fn c(table: &std::path::Path) -> String {
    tabletool(&["export", table.to_str().unwrap(), "--to", "c"]).exits(0).stdout
}

#[test]
fn a_table_reads_well() {
    insta::assert_snapshot!(c(&own("door")));
}

#[test]
fn a_system_reads_well() {
    insta::assert_snapshot!(c(&root().join("tests/compiled/tables/plant.csv")));
}

#[test]
fn names_and_notes_stay_text() {
    insta::assert_snapshot!(c(&own("int")));
}

#[test]
fn a_suite_reads_well() {
    let folder = gate();
    folder.tabletool(&["tests", "gate.csv", "-o", "suite.c"]).exits(0);
    insta::assert_snapshot!(folder.read("suite.c"));
}

#[test]
fn the_fingerprint_is_that_of_the_rust() {
    for table in ["tables/point-machine.xlsx", "tests/compiled/tables/plant.csv"] {
        let rust = tabletool(&["export", table, "--to", "rust"]).exits(0).stdout;
        let digits = rust.rsplit_once("FINGERPRINT: u64 = 0x").unwrap().1[..19].replace('_', "");
        let line = format!("_FINGERPRINT 0x{}ULL\n", digits.to_uppercase());
        assert!(c(&root().join(table)).contains(&line), "{table}");
    }
}

#[test]
fn check_looks_at_both_files() {
    for stale in ["out.c", "out.h"] {
        let folder = gate();
        let (write, check) = (
            ["export", "gate.csv", "-o", "out.c"],
            ["export", "gate.csv", "-o", "out.c", "--check"],
        );
        folder.tabletool(&write).exits(0);
        assert!(folder.read("out.c").contains("#include \"out.h\"\n"));
        folder.tabletool(&check).exits(0);
        let edited = folder.read(stale) + "\n";
        let folder = folder.with(stale, edited);
        assert!(
            folder.tabletool(&check).exits(1).stderr.contains(&format!("{stale} is out of date"))
        );
        folder.tabletool(&write).exits(0);
        folder.tabletool(&check).exits(0);
    }
}

#[test]
fn neither_file_is_written_if_one_cannot_be() {
    for (blocked, other) in [("gate.c", "gate.h"), ("gate.h", "gate.c")] {
        let folder = gate();
        std::fs::create_dir(folder.path(blocked)).unwrap();
        folder.tabletool(&["export", "gate.csv", "-o", "gate.c"]).exits(2);
        assert!(!folder.path(other).exists());
        assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
    }
}

#[test]
fn a_header_that_somebody_wrote_is_kept() {
    let folder = gate().with("gate.h", "int mine;\n");
    let refusal = folder.tabletool(&["export", "gate.csv", "-o", "gate.c"]).exits(2).stderr;
    assert!(refusal.contains("gate.h was not written by tabletool"), "{refusal}");
    assert!(folder.read("gate.h") == "int mine;\n" && !folder.path("gate.c").exists());
}

#[test]
fn a_name_that_makes_no_pair_is_refused() {
    for name in ["gate.h", "it's.c"] {
        let folder = gate();
        folder.tabletool(&["export", "gate.csv", "--to", "c", "-o", name]).exits(2);
        assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn a_failed_requirement_leaves_no_code() {
    let table = format!("{GATE}\nId,Requirement\nshut,never state == Free\n");
    let folder = Folder::new().with("gate.csv", table);
    folder.tabletool(&["export", "gate.csv", "-o", "gate.c"]).exits(1);
    assert_eq!(folder.tabletool(&["export", "gate.csv", "--to", "c"]).exits(1).stdout, "");
    assert!(!folder.path("gate.c").exists() && !folder.path("gate.h").exists());
}
