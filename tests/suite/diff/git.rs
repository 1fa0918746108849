//! The set-up of `docs/testing.md`, in a real repository.

use std::process::Command;

use super::{DOOR, edited};
use crate::support::{Folder, TABLETOOL};

#[test]
#[ignore = "needs git"]
fn git_shows_what_changed_in_a_workbook() {
    let folder = Folder::new().with(".gitattributes", "*.xlsx diff=tabletool\n");
    let git = |args: &[&str]| {
        let mut command = Command::new("git");
        command.env("GIT_CONFIG_GLOBAL", folder.path("none")).env("GIT_CONFIG_NOSYSTEM", "1");
        let output =
            command.current_dir(folder.path("")).args(args).output().expect("git is installed");
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    let save = |table: &str| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet().set_name("Door").unwrap();
        for (row, line) in (0..).zip(table.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
        book.save(folder.path("door.xlsx")).unwrap();
    };
    git(&["init"]);
    git(&["config", "diff.tabletool.textconv", &format!("'{TABLETOOL}' diff --textconv")]);
    save(DOOR);
    git(&["add", "door.xlsx"]);

    // A draft with a fault shows too.
    save(&edited(DOOR, "unlock,Closed", "unlock,Opn"));
    let text = git(&["diff", "--unified=0"]);
    let lines = "@@ Sheet Door\n-| Locked | unlock | Closed |\n+| Locked | unlock | Opn |\n";
    assert!(text.ends_with(lines), "{text}");

    save(&edited(DOOR, "unlock,Closed", "unlock,Open"));
    let text = git(&[
        "difftool",
        "--no-prompt",
        "--extcmd",
        &format!("'{TABLETOOL}' diff"),
        "--",
        "door.xlsx",
    ]);
    assert!(text.contains("differ after 2 steps"), "{text}");
}

#[test]
fn each_row_is_one_line_whatever_its_cells_hold() {
    let table = format!("a,,\"b|c\nd\"\n\n\n{}far\n", ",".repeat(30));
    let text = Folder::new()
        .with("t.csv", table)
        .tabletool(&["diff", "--textconv", "t.csv"])
        .exits(0)
        .stdout;
    assert_eq!(text, "| a | | b\\|c\\nd |\n\n| (30 blank cells) | far |\n");
}
