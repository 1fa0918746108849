//! The workbooks that are shipped and written, before Microsoft's Open XML SDK.

use std::path::{Path, PathBuf};
use std::process::Command;

use table_tests::{root, shared};

use super::kept::{variants, zipped};
use crate::cli::tables;
use crate::support::from_npm;

#[track_caller]
fn assert_valid(workbook: &Path) {
    let output = Command::new(from_npm(".bin/ooxml-validator")).arg(workbook).output().unwrap();
    let said = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&said));
}

fn workbooks(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| workbooks(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter((path.extension() == Some("xlsx".as_ref())).then_some(path)),
    }
}

#[test]
#[ignore = "needs the OOXML validator"]
fn the_shipped_workbooks_are_valid() {
    for folder in ["tables", "examples"] {
        let workbooks = workbooks(root().join(folder));
        assert!(!workbooks.is_empty(), "{folder}");
        workbooks.iter().for_each(|workbook| assert_valid(workbook));
    }
}

#[test]
#[ignore = "needs the OOXML validator and ../shared"]
fn the_written_workbooks_are_valid() {
    let stored = |path: PathBuf| std::fs::read(path).unwrap();
    let mut folder = tables::folder()
        .with("draft.xlsx", stored(root().join("tables/switch-draft.xlsx")))
        .with("gate.ods", stored(root().join("tests/released/tables/formats/gate.ods")))
        .with("pictures.xlsx", stored(shared("cases/files/strict-with-pictures.xlsx")));
    let mut calls = [
        "new",
        "export lamp.csv -o",
        "export counter.csv -o",
        "export hostile.csv -o",
        "derive draft.xlsx -o",
        "derive lamp.csv -o",
        "minimize door.csv -o",
        "tests hostile.csv -o",
        "check draft.csv --annotate",
        "check hostile.csv --annotate",
        "check counter.csv --annotate",
        "check draft.xlsx --annotate",
        "check gate.ods --annotate",
        "check pictures.xlsx --annotate",
    ]
    .map(String::from)
    .to_vec();
    for (kind, parts) in variants() {
        folder = folder.with(&format!("{kind}.xlsx"), zipped(&parts));
        calls.push(format!("check {kind}.xlsx --annotate"));
    }
    for call in calls {
        let name = format!("{}.xlsx", call.replace(' ', "_"));
        let outcome = folder.tabletool(&Vec::from_iter(call.split(' ').chain([&*name])));
        assert!(outcome.status < 2, "{call}: {}", outcome.stderr);
        assert_valid(&folder.path(&name));
    }
}
