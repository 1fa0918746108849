//! `tabletool minimize`.

mod benchmarks;
pub(crate) mod plain;
mod properties;

use insta::assert_snapshot;
use serde_json::json;
use table_tests::rng::Rng;

use crate::support::Folder;

const PARITY: &str = "State,bit,Next,odd\nA,0,C,0\nA,1,B,1\nB,0,D,1\nB,1,C,0\n\
    C,0,A,0\nC,1,D,1\nD,0,B,1\nD,1,A,0\n";

/// Two states that differ only in what `cell` says.
fn twins(cell: &str) -> Folder {
    let rows = "State,Event,Next,bell\nA,go,B,0\nA,ring,A,1\nB,go,A,0\nB,ring,";
    Folder::new().with("t.csv", format!("{rows}{cell}\n"))
}

fn report(folder: &Folder, more: &[&str]) -> serde_json::Value {
    folder.tabletool(&[&["minimize", "t.csv", "--format", "json"], more].concat()).exits(0).json()
}

fn counts(folder: &Folder) -> serde_json::Value {
    let report = report(folder, &[]);
    json!([report["states_before"], report["states"], report["lower_bound"], report["optimal"]])
}

#[test]
fn says_what_it_joined_left_out_and_decided() {
    let table = "State,lit\nIdle,0\nArmed,-\nOn,1\nOld,1\n\nState,Event,Next,bell\n\
        Idle,arm,Armed,0\nIdle,fire,any,-\nArmed,arm,any,-\nArmed,fire,On,1\n\
        On,arm,forbidden,0\nOn,fire,Idle,0\nOld,\"arm, fire\",Idle,0\n";
    let folder = Folder::new().with("t.csv", table);
    let text = folder.tabletool(&["minimize", "t.csv", "-o", "out.csv"]).exits(0).stdout;
    assert_snapshot!(
        [text, folder.read("out.csv"), format!("{:#}", report(&folder, &[])["tables"])].join("\n")
    );
}

#[test]
fn only_any_and_a_dash_are_freedom() {
    for (cell, states) in
        [("any,-", 1), ("B,-", 1), ("stay,1", 1), ("stay,0", 2), ("forbidden,1", 2)]
    {
        assert_eq!(counts(&twins(cell)), json!([2, states, states, true]), "{cell}");
    }
    let gap =
        Folder::new().with("t.csv", "State,Event,Next,bell\nA,go,B,0\nA,ring,A,1\nB,go,A,0\n");
    for (otherwise, states) in [("stay", 2), ("forbidden", 2), ("any", 1)] {
        let setting = format!("otherwise={otherwise}");
        assert_eq!(report(&gap, &["--set", &setting])["states"], states, "{otherwise}");
    }
    let faulty =
        gap.tabletool(&["minimize", "t.csv", "--format", "json", "-o", "out.csv"]).exits(1);
    assert_eq!((&faulty.json()["states"], faulty.findings()[0].as_str()), (&json!(null), "gap A4"));
    assert!(!gap.path("out.csv").exists());
}

#[test]
fn a_table_without_outputs_keeps_its_states() {
    let folder = Folder::new().with("t.csv", "State,Event,Next\nRed,tick,Green\nGreen,tick,any\n");
    assert_eq!(counts(&folder), json!([2, 2, 2, true]));
}

#[test]
fn every_format_gets_the_minimized_table() {
    let folder = Folder::new().with("t.csv", PARITY);
    for out in ["out.csv", "out.xlsx", "out.md", "out.kiss2"] {
        folder.tabletool(&["minimize", "t.csv", "-o", out]).exits(0);
        assert_eq!(
            folder.tabletool(&["check", out, "--format", "json"]).exits(0).json()["states"],
            2
        );
        folder.tabletool(&["diff", "t.csv", out]).exits(0);
    }
    for (out, joined) in [("out.rs", "Self::C"), ("out.dot", "\"C\""), ("out.smv", "= C")] {
        folder.tabletool(&["minimize", "t.csv", "-o", out]).exits(0);
        assert!(!folder.read(out).contains(joined), "{out}");
    }
    folder.tabletool(&["minimize", "t.csv", "-o", "t.csv"]).exits(2);
    folder.tabletool(&["minimize", "t.csv", "-o", "out.pdf"]).exits(2);
    assert_eq!(folder.read("t.csv"), PARITY);
}

#[test]
fn the_setting_minimizes_what_is_exported_and_proved() {
    let table = format!("{PARITY}\nId,Requirement\nd,if state == D then odd\n");
    let folder = Folder::new().with("t.csv", table);
    assert_eq!(
        folder.tabletool(&["check", "t.csv", "--format", "json"]).findings(),
        ["redundant A2 A6", "redundant A4 A8"]
    );
    let set = ["--set", "minimize=true"];
    assert!(
        folder
            .tabletool(&[&["check", "t.csv", "--format", "json"], &set[..]].concat())
            .exits(0)
            .findings()
            .is_empty()
    );
    let kiss =
        folder.tabletool(&[&["export", "t.csv", "--to", "kiss2"], &set[..]].concat()).exits(0);
    assert!(kiss.stdout.contains(".s 2\n"), "{}", kiss.stdout);
}

#[test]
fn a_move_between_joined_states_still_restarts_the_timer() {
    let table = "Setting,Value\notherwise,stay\ncycle,10 ms\n\nState,lit\nOff,0\nA,1\nB,1\n\n\
        State,Guard,Next\nOff,push,A\nA,push,B\nB,push,A\n\
        A,!push && after 1 h,Off\nB,!push && after 1 h,Off\n";
    let folder = Folder::new().with("t.csv", table);
    assert_eq!(counts(&folder), json!([3, 2, 2, true]));
    folder.tabletool(&["minimize", "t.csv", "-o", "out.csv"]).exits(0);
    assert!(folder.read("out.csv").contains("reenter"));
    folder.tabletool(&["diff", "t.csv", "out.csv"]).exits(0);
}

#[test]
fn waits_in_a_row_are_kept_and_not_called_the_fewest() {
    let table = "Setting,Value\notherwise,stay\n\nState,lit\nA,1\nB,1\nOff,0\n\n\
        State,Guard,Next\nA,after 3,B\nB,after 3,Off\nOff,push,A\n";
    assert_eq!(counts(&Folder::new().with("t.csv", table)), json!([3, 3, 2, false]));
}

#[test]
fn a_parent_that_is_left_empty_goes_with_its_timer() {
    let table = "Setting,Value\notherwise,stay\n\nState,Parent,lit\nOff,,0\nLost,,1\nL,Lost,\nOn,,1\nDim,On,\nBright,On,\n\n\
        State,Guard,Next\nOff,push,On\nLost,after 2,Off\nOn,after 4 && !push,Off\nOn,push,reenter\n\
        Dim,flip && !push && !after 4 in On,Bright\nBright,flip && !push && !after 4 in On,Dim\n";
    let folder = Folder::new().with("t.csv", table);
    folder.tabletool(&["minimize", "t.csv", "-o", "out.csv"]).exits(0);
    assert!(!folder.read("out.csv").contains("Lost") && !folder.read("out.csv").contains("Bright"));
    folder.tabletool(&["diff", "t.csv", "out.csv"]).exits(0);
}

#[test]
fn a_system_is_minimized_table_by_table() {
    let system = "Instance,Table\na,parity.csv\nb,parity.csv\n\nConnect,To\na.odd,b.bit\n";
    let folder = Folder::new().with("t.csv", system).with("parity.csv", PARITY);
    assert_eq!(counts(&folder), json!([8, 4, 4, true]));
    assert_snapshot!(folder.tabletool(&["minimize", "t.csv", "-o", "out.xlsx"]).exits(0).stdout);
    assert_eq!(
        folder.tabletool(&["check", "out.xlsx", "--format", "json"]).exits(0).json()["states"],
        4
    );
    folder.tabletool(&["diff", "t.csv", "out.xlsx"]).exits(0);
}

#[test]
fn wide_words_are_never_listed() {
    // Each state asks two more of 64 bits and another part of a wide range, and leaves the rest open.
    let mut table = "Setting,Value\notherwise,any\n\nSignal,Direction,Values\nspeed,in,0..4000000000\nhorn,out,\n".to_owned();
    (0..64).for_each(|bit| table += &format!("b{bit},in,\n"));
    table += "\nState,Guard,Next,horn\n";
    for state in 0..32u64 {
        let (next, horn) = ((state + 1) % 32, state % 2);
        table += &format!(
            "Q{state},b{state} && !b{} && speed > {},Q{next},{horn}\n",
            state + 32,
            state * 100_000_000
        );
    }
    let folder = Folder::new().with("t.csv", table);
    assert_eq!(counts(&folder), json!([32, 2, 2, true]));
}

#[test]
fn at_the_time_limit_the_best_machine_so_far_is_written() {
    let rng = &mut Rng(1);
    let step = |at: usize| format!("{} s{at} s{} {}\n", rng.below(2), at + 1, rng.below(2));
    let folder = Folder::new()
        .with("t.kiss2", format!(".i 1\n.o 1\n{}", (0..200).map(step).collect::<String>()));
    for limit in ["0", "0.5"] {
        let args = ["minimize", "t.kiss2", "--time-limit", limit, "-o", "out.kiss2"];
        assert!(folder.tabletool(&args).exits(0).stdout.contains("NOT proved"));
        let diff = folder.tabletool(&["diff", "t.kiss2", "out.kiss2", "--format", "json"]).json();
        assert!(diff["equivalent"] == true || diff["within_dont_cares"] == true);
    }
}
