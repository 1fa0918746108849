//! `-o`, `--to` and `--check`.

use std::fs;

use super::tables;

#[test]
fn the_extension_picks_the_format() {
    let folder = tables::folder();
    let formats = [
        ("csv", "csv"),
        ("md", "markdown"),
        ("kiss2", "kiss2"),
        ("rs", "rust"),
        ("eqn", "equations"),
        ("DOT", "dot"),
        ("mmd", "mermaid"),
        ("svg", "svg"),
        ("smv", "smv"),
        ("html", "html"),
        ("st", "st"),
        ("lus", "lustre"),
    ];
    for (extension, format) in formats {
        let name = format!("out.{extension}");
        assert_eq!(folder.tabletool(&["export", "stage.csv", "-o", &name]).exits(0).stdout, "");
        assert_eq!(
            folder.read(&name),
            folder.tabletool(&["export", "stage.csv", "--to", format]).exits(0).stdout
        );
    }
    folder.tabletool(&["export", "door.csv", "-o", "out.pdf"]).exits(2);
    folder.tabletool(&["dot", "door.csv", "-o", "out.png"]).exits(2);
    folder.tabletool(&["export", "door.csv"]).exits(2);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = tables::folder().with("trace.csv", "word\n1\n");
    fs::hard_link(folder.path("door.csv"), folder.path("hard.csv")).unwrap();
    let mut names = vec!["door.csv", "./door.csv", "hard.csv"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("door.csv", folder.path("soft.csv")).unwrap();
        names.push("soft.csv");
    }
    let read_all = || ["door.csv", "stage.csv", "trace.csv"].map(|name| folder.read(name));
    let before = read_all();
    let mut calls: Vec<Vec<&str>> =
        names.iter().map(|name| vec!["export", "door.csv", "-o", name]).collect();
    calls.push(vec!["export", "counter.csv", "--to", "dot", "-o", "stage.csv"]);
    calls.push(vec!["run", "door.csv", "trace.csv", "-o", "trace.csv"]);
    for call in calls {
        assert!(folder.tabletool(&call).exits(2).stderr.contains("is an input"), "{call:?}");
    }
    assert_eq!(read_all(), before);
}

#[test]
fn a_failure_leaves_the_old_file_and_no_other() {
    let folder = tables::folder().with("out.rs", "old");
    let count = || fs::read_dir(folder.path("")).unwrap().count();
    let before = count();
    folder.tabletool(&["export", "draft.csv", "-o", "out.rs"]).exits(1);
    folder.tabletool(&["export", "door.csv", "-o", "no/such/out.rs"]).exits(2);
    assert_eq!((folder.read("out.rs").as_str(), count()), ("old", before));
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tables::folder().with("real.dot", "old");
    fs::set_permissions(folder.path("real.dot"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.dot", folder.path("link.dot")).unwrap();
    folder.tabletool(&["dot", "door.csv", "-o", "link.dot"]).exits(0);
    assert!(folder.path("link.dot").is_symlink() && folder.read("real.dot").contains("digraph"));
    assert_eq!(fs::metadata(folder.path("real.dot")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn check_fails_on_a_stale_file_and_writes_nothing() {
    for name in ["out.rs", "out.xlsx"] {
        let folder = tables::folder();
        let check = ["export", "door.csv", "-o", name, "--check"];
        assert!(folder.tabletool(&check).exits(1).stderr.contains("does not exist"));
        folder.tabletool(&check[..4]).exits(0);
        folder.tabletool(&check).exits(0);

        let written = fs::read(folder.path(name)).unwrap();
        let edited = folder.read("door.csv").replace("Open,1,-,Closed,0", "Open,1,-,Closed,1");
        let folder = folder.with("door.csv", edited);
        assert!(folder.tabletool(&check).exits(1).stderr.contains("is out of date"));
        assert_eq!(fs::read(folder.path(name)).unwrap(), written);
    }
}

#[test]
fn only_rust_needs_the_requirements_to_hold() {
    let folder = tables::folder();
    let outcome = folder.tabletool(&["export", "counter.csv", "--to", "rust"]).exits(1);
    assert!(outcome.stdout.is_empty() && outcome.stderr.contains("error[requirement]"));
    for format in ["smv", "dot", "equations"] {
        assert_ne!(
            folder.tabletool(&["export", "counter.csv", "--to", format]).exits(0).stdout,
            ""
        );
    }
}

#[test]
fn annotating_writes_a_workbook_beside_the_findings() {
    let folder = tables::folder();
    let outcome = folder.tabletool(&["check", "draft.csv", "--annotate", "marked.xlsx"]).exits(1);
    assert!(outcome.stdout.contains("error[conflict]"));
    assert!(fs::read(folder.path("marked.xlsx")).unwrap().starts_with(b"PK"));
    folder.tabletool(&["check", "draft.csv", "--annotate", "marked.csv"]).exits(2);
    folder.tabletool(&["check", "draft.csv", "door.csv", "--annotate", "marked.xlsx"]).exits(2);
}
