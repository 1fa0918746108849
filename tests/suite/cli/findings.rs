//! How `check` shows its findings.

use insta::assert_snapshot;
use serde_json::json;

use super::tables;
use crate::support::Folder;

fn check(name: &str, table: &str) -> String {
    Folder::new().with(name, table).tabletool(&["check", name]).exits(1).stdout
}

#[test]
fn a_finding_shows_its_rows_under_their_header() {
    assert_snapshot!(tables::folder().tabletool(&["check", "draft.csv"]).exits(1).stdout);
}

#[test]
fn a_wide_row_keeps_the_columns_that_say_something() {
    let header: String = (0..60).map(|input| format!("in{input},")).collect();
    let row =
        |one: usize| (0..60).map(|at| if at == one { "1," } else { "-," }).collect::<String>();
    let table = format!(
        "Setting,Value\notherwise,stay\n\nState,{header}Next\nA,{}B\nA,{}C\nB,{0}A\nC,{0}A\n",
        row(7),
        row(41)
    );
    assert_snapshot!(check("wide.csv", &table).split("\n\n").next().unwrap());
}

#[test]
fn wide_characters_line_up_and_control_characters_do_nothing() {
    let table = "State,go,Next\n待機,1,運転\n待機,-,Halt\x1b[2J\n運転,-,待機\nHalt\x1b[2J,-,待機\n";
    let text = check("script.csv", table);
    assert!(!text.contains('\x1b'));
    assert_snapshot!(text);
}

#[test]
fn a_long_list_is_cut_short_in_text_but_not_in_json() {
    let rows: String = (0..50).map(|state| format!("S{state},1,S{}\n", (state + 1) % 50)).collect();
    let folder = Folder::new().with("long.csv", format!("State,go,Next\n{rows}"));
    let text = folder.tabletool(&["check", "long.csv"]).exits(1).stdout;
    assert_eq!(text.matches("error[gap]").count(), 21, "{text}");
    assert!(text.contains("error[gap]: 30 more"), "{text}");
    let all = folder.tabletool(&["check", "long.csv", "--format", "json"]).exits(1).findings();
    assert_eq!(all.iter().filter(|it| it.starts_with("gap")).count(), 50);
}

#[test]
fn json_has_the_places_and_a_gaps_words() {
    let report =
        tables::folder().tabletool(&["check", "draft.csv", "--format", "json"]).exits(1).json();
    assert_eq!((&report["version"], &report["states"]), (&json!(1), &json!(null)));
    let find = |code: &str| {
        report["findings"].as_array().unwrap().iter().find(|it| it["code"] == code).unwrap()
    };
    assert_eq!(
        find("conflict")["places"][0],
        json!({"file": "draft.csv", "sheet": null, "cell": "D4"})
    );
    assert_eq!(find("gap")["state"], "Locked");
    assert_eq!(find("gap")["words"], json!([{"key": ["0"]}]));
    assert_eq!(find("gap")["complete"], true);
}

#[test]
fn a_place_in_kiss2_is_a_line() {
    let folder = Folder::new().with("m.kiss2", ".i 1\n.o 1\n1 a b 0\n- a a 1\n- b a 0\n");
    let report = folder.tabletool(&["check", "m.kiss2", "--format", "json"]).exits(1).json();
    let place = json!({"file": "m.kiss2", "sheet": null, "cell": null, "line": 3});
    assert_eq!(report["findings"][0]["places"][0], place);
    assert_snapshot!(folder.tabletool(&["check", "m.kiss2"]).stdout);
}

#[test]
fn several_files_make_one_report_and_the_worst_status() {
    let folder = tables::folder();
    let report =
        folder.tabletool(&["check", "door.csv", "draft.csv", "--format", "json"]).exits(1).json();
    assert_eq!(
        report["files"],
        json!([{"file": "door.csv", "states": 3}, {"file": "draft.csv", "states": null}])
    );

    let outcome = folder.tabletool(&["check", "missing.csv", "door.csv"]).exits(2);
    assert!(outcome.stdout.ends_with("\nok: door.csv: 3 states\n"), "{outcome:?}");
    assert!(outcome.stderr.contains("missing.csv") && outcome.stderr.lines().count() == 1);
    assert_eq!(
        folder.tabletool(&["check", "missing.csv", "door.csv", "--format", "json"]).exits(2).stdout,
        ""
    );
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = Folder::new().with("t.csv", "State,go,Next\nA,-,B\nB,-,stay\n");
    assert!(folder.tabletool(&["check", "t.csv"]).exits(0).stdout.contains("warning[dead-end]"));
    folder.tabletool(&["check", "t.csv", "--deny", "warnings"]).exits(1);
    tables::folder().tabletool(&["check", "door.csv", "--deny", "warnings"]).exits(0);
}

#[test]
fn an_annotation_is_one_line_whatever_the_names() {
    let folder = Folder::new().with("a,b.csv", "State,go,Next\n\"100%\n::error::x\",1,stay\n");
    let text = folder.tabletool(&["check", "a,b.csv", "--format", "github"]).exits(1).stdout;
    assert!(text.starts_with("::error file=a%2Cb.csv,line=2,title=gap at "), "{text}");
    assert!(
        text.contains("100%25") && text.lines().all(|line| !line.starts_with("::error::")),
        "{text}"
    );
}
