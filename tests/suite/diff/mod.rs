//! `tabletool diff`.

mod git;
pub(crate) mod properties;

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{Folder, Outcome};

const DOOR: &str = "Setting,Value\notherwise,stay\n\nState,open\nClosed,0\nOpen,1\nLocked,0\n\n\
    State,Event,Next\nClosed,push,Open\nOpen,pull,Closed\nClosed,lock,Locked\nLocked,unlock,Closed\n";

const LAMP: &str = "Setting,Value\notherwise,stay\ncycle,10 ms\n\nState,lit\nOff,0\nOn,1\n\n\
    State,Guard,Next\nOff,push,On\nOn,push,reenter\nOn,!push && after 1 h,Off\n";

fn diff(old: &str, new: &str, more: &[&str]) -> Outcome {
    let folder = Folder::new().with("old.csv", old).with("new.csv", new);
    folder.tabletool(&[&["diff", "old.csv", "new.csv"], more].concat())
}

#[track_caller]
fn edited(table: &str, from: &str, to: &str) -> String {
    assert!(table.contains(from));
    table.replace(from, to)
}

#[test]
fn shows_a_shortest_trace_and_the_cells_on_both_sides() {
    let new = edited(DOOR, "Locked,unlock,Closed", "Locked,unlock,Open");
    let (text, json) =
        (diff(DOOR, &new, &[]).exits(1), diff(DOOR, &new, &["--format", "json"]).exits(1));
    assert_snapshot!(text.stdout + &json.stdout);
}

#[test]
fn layout_order_names_and_redundant_states_do_not_count() {
    let matrix = "State,unlock,lock,pull,push,Output\n\
        Shut,stay,Bolted,stay,Ajar,0\nAjar,stay,stay,Shut,Wide,1\nWide,stay,stay,Shut,Ajar,1\nBolted,Shut,stay,stay,stay,0\n";
    let report =
        diff(&edited(DOOR, "open", "Output"), matrix, &["--format", "json"]).exits(0).json();
    assert_eq!((&report["equivalent"], &report["trace"]), (&json!(true), &json!([])));
    let (old, new) = (
        "State,a,b,Next,x,y\nS,1,-,S,1,0\nS,0,-,S,0,1\n",
        "State,b,A,Next,y,x\nT,-,0,T,1,0\nT,-,1,T,0,1\n",
    );
    diff(old, new, &[]).exits(0);
}

#[test]
fn a_table_without_outputs_is_compared_by_its_states() {
    let old = "State,Event,Next\nRed,tick,Green\nGreen,tick,Red\n";
    assert!(
        diff(old, &edited(old, "Green", "Go"), &[])
            .exits(1)
            .stdout
            .contains("state was Green and is now Go")
    );
}

#[test]
fn forbidden_cells_and_initial_outputs_are_behaviour() {
    let forbidding = diff(DOOR, &format!("{DOOR}Locked,push,forbidden\n"), &[]).exits(1);
    let boot = "State,lit\nBoot,0\nRun,1\n\nState,Event,Next\n*,tick,Run\n";
    assert_snapshot!(
        forbidding.stdout + &diff(boot, &edited(boot, "Boot,0", "Boot,1"), &[]).exits(1).stdout
    );
}

#[test]
fn signals_that_only_one_table_has() {
    let speed = |values: &str, limit: u32| {
        format!(
            "Signal,Direction,Values\nspeed,in,{values}\nhorn,out,\n\nState,speed,Next,horn\nS,>{limit},S,1\nS,<={limit},S,0\n"
        )
    };
    let texts = [
        diff(DOOR, &format!("{DOOR}Open,kick,stay\n"), &[]).exits(0),
        diff(DOOR, &format!("{DOOR}Locked,kick,Open\n"), &[]).exits(1),
        diff(DOOR, &edited(DOOR, "open", "ajar"), &[]).exits(1),
        diff(LAMP, &edited(LAMP, "Off,push", "Off,push && !fault"), &[]).exits(1),
        diff(&speed("0..200", 80), &speed("-50..200", 80), &[]).exits(0),
        diff(&speed("0..4000000000", 80), &speed("-50..200", 81), &[]).exits(1),
    ];
    assert_snapshot!(texts.map(|it| it.stdout).join("\n"));
}

#[test]
fn an_hour_is_not_counted_out() {
    diff(LAMP, &edited(LAMP, "1 h", "60 min"), &[]).exits(0);
    assert_snapshot!(diff(LAMP, &edited(LAMP, "1 h", "59 min"), &[]).exits(1).stdout);
    let (old, new) = (edited(LAMP, "1 h", "1000 h"), edited(LAMP, "1 h", "1001 h"));
    let report = diff(&old, &new, &["--format", "json"]).exits(1).json();
    let steps =
        report["trace"].as_array().unwrap().iter().map(|step| step["repeat"].as_u64().unwrap());
    assert_eq!(steps.sum::<u64>(), 360_000_001);
}

#[test]
fn waits_that_are_cut_differently_are_alike() {
    let head = "Setting,Value\notherwise,stay\n\nState,lit\nOff,0\nOn,1\n";
    let one = format!("{head}\nState,Guard,Next\nOff,push,On\nOn,after 500000,Off\n");
    let two = format!(
        "{head}Late,1\n\nState,Guard,Next\nOff,push,On\nOn,after 200000,Late\nLate,after 300000,Off\n"
    );
    diff(&one, &two, &[]).exits(0);
    diff(&one, &edited(&two, "300000", "300001"), &[]).exits(1);
}

#[test]
fn the_trace_passes_on_the_old_table_and_fails_on_the_new() {
    let folder = Folder::new()
        .with("old.csv", DOOR)
        .with("new.csv", edited(DOOR, "unlock,Closed", "unlock,Locked"));
    folder.tabletool(&["diff", "old.csv", "new.csv", "-o", "trace.csv"]).exits(1);
    folder.tabletool(&["run", "old.csv", "trace.csv"]).exits(0);
    folder.tabletool(&["run", "new.csv", "trace.csv"]).exits(1);
    folder.tabletool(&["diff", "old.csv", "new.csv", "-o", "new.csv"]).exits(2);
}

#[test]
fn a_faulty_table_is_not_compared() {
    let outcome =
        diff(DOOR, &edited(DOOR, "pull,Closed", "pull,Closd"), &["--format", "json"]).exits(1);
    assert_eq!(outcome.json()["equivalent"], false);
    assert!(outcome.findings().contains(&"unknown-state C11".to_owned()));
    Folder::new().with("old.csv", DOOR).tabletool(&["diff", "old.csv", "missing.csv"]).exits(2);
}

#[test]
fn in_a_large_system_only_what_changed_is_searched() {
    let stage = "State,count,Next,carry\nLow,0,stay,0\nLow,1,High,0\nHigh,0,stay,0\nHigh,1,Low,1\n";
    let system = |second: &str| {
        let rows =
            (0..40).map(|at| format!("s{at},{}\n", if at == 1 { second } else { "stage.csv" }));
        format!(
            "Instance,Table\n{}\nConnect,To,Delay\ns0.carry,s1.count,0\n",
            rows.collect::<String>()
        )
    };
    let folder = (Folder::new().with("stage.csv", stage).with("old.csv", system("stage.csv")))
        .with("renamed.csv", edited(stage, "High", "Up"))
        .with("stuck.csv", edited(stage, "High,1,Low", "High,1,High"))
        .with("same.csv", system("renamed.csv"))
        .with("new.csv", system("stuck.csv"));
    folder.tabletool(&["diff", "old.csv", "same.csv"]).exits(0);
    let folder =
        folder.with("more.csv", edited(&system("stage.csv"), "s2,", "added,stage.csv\ns2,"));
    assert!(
        folder.tabletool(&["diff", "old.csv", "more.csv"]).exits(1).stdout.contains("added.carry")
    );
    assert_snapshot!(folder.tabletool(&["diff", "old.csv", "new.csv"]).exits(1).stdout);
}
