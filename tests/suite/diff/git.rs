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
        std::fs::write(folder.path("door.csv"), table).unwrap();
        folder.tabletool(&["export", "door.csv", "-o", "door.xlsx"]).exits(0);
    };
    git(&["init"]);
    git(&["config", "diff.tabletool.textconv", &format!("'{TABLETOOL}' export --to markdown")]);
    save(DOOR);
    git(&["add", "door.xlsx"]);
    save(&edited(DOOR, "unlock,Closed", "unlock,Open"));

    let text = git(&["diff", "--unified=0"]);
    let changes = text.lines().filter(|line| line.starts_with("-|") || line.starts_with("+|"));
    let changes: Vec<String> = changes.map(|line| line.replace(' ', "")).collect();
    assert_eq!(changes, ["-|Locked|unlock|Closed|", "+|Locked|unlock|Open|"], "{text}");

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
