//! Interlockings: many instances, each with a long timer.

use std::collections::BTreeSet;

use insta::assert_snapshot;
use table_tests::{root, station};
use table_tools::{Options, Table, VerifyOptions};

use super::provers::{abc_verdicts, confirmed};
use crate::railway::copy;
use crate::support::Folder;

/// The example station, with one text of one of its files replaced.
fn passing_loop(file: &str, old: &str, new: &str) -> Folder {
    let folder = Folder::new();
    copy(&root().join("tables"), &folder.path(""));
    let text = folder.read(file);
    assert!(text.contains(old), "{old}");
    folder.with(file, text.replacen(old, new, 1))
}

/// The ids of the requirements that `check` finds to fail. It must find nothing else.
fn failing(folder: &Folder, file: &str) -> BTreeSet<String> {
    let report = folder.tabletool(&["check", file, "--format", "json"]).json();
    let findings =
        report["findings"].as_array().unwrap().iter().filter(|it| it["severity"] != "note");
    let id = |finding: &serde_json::Value| {
        let message = finding["message"].as_str().unwrap();
        assert!(message.contains("\" fails"), "{message}");
        message.split('"').nth(1).unwrap().to_owned()
    };
    findings.map(id).collect()
}

#[test]
fn a_forgotten_conflict_leads_to_the_guard_that_lacks_it() {
    let folder = passing_loop("passing-loop/route.csv", " && !head_on,", ",");
    let said = folder.tabletool(&["check", "passing-loop.csv"]).exits(1).stdout;
    assert_snapshot!(said.split("\n\n").next().unwrap());
}

#[test]
fn a_timer_that_is_a_step_too_long_is_found_by_waiting_for_it() {
    let folder = passing_loop("passing-loop/route.csv", "release,120 s", "release,120.5 s");
    let table = Table::open(folder.path("passing-loop.csv"), &Options::new()).unwrap();
    let verification = table.verify(&VerifyOptions::new().only_sat(true), |_, _| {}).unwrap();
    let report: serde_json::Value = serde_json::from_str(&verification.to_json()).unwrap();
    let failed =
        report["requirements"].as_array().unwrap().iter().filter(|it| it["verdict"] != "holds");
    let failed: Vec<_> =
        failed.map(|it| format!("{} {} {}", it["id"], it["steps"], it["shortest"])).collect();
    // Three steps to lock, clear and cancel the route, and 240 more to miss the bound.
    assert_eq!(failed, ["\"released\" 243 false"]);
    assert!(verification.to_string().contains("a shorter run may exist"));
}

#[test]
fn an_assumption_about_the_state_needs_no_model_of_the_station() {
    let assumption =
        "slow,assume if west_points.state == Main then next !west_points.detected\nheld,";
    let folder = passing_loop("passing-loop.csv", "held,", assumption);
    assert_eq!(failing(&folder, "passing-loop.csv"), BTreeSet::new());
}

#[test]
#[ignore = "needs ../shared"]
fn stations_of_8_40_and_100_routes_are_proved_and_their_faults_found() {
    let faults: [(&[&str], &[&str]); 3] = [
        (&[], &[]),
        (&["--release", "1 s"], &["held"]),
        (&["--forget", "Win2", "Ein2"], &["alone-Ein2", "alone-Win2"]),
    ];
    for (tracks, faults) in [(2, &faults[..]), (10, &faults[..]), (25, &faults[..1])] {
        for (options, expected) in faults {
            let folder = Folder::new();
            station(tracks, &folder.path(""), options);
            assert_eq!(
                Vec::from_iter(failing(&folder, "station.csv")),
                *expected,
                "{tracks} tracks"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn both_failures_name_the_faulty_guard_first_and_show_it_whole() {
    let folder = Folder::new();
    station(5, &folder.path(""), &["--forget", "Win2", "Ein2"]);
    let table = folder.read("Win2.csv");
    let (row, line) =
        table.lines().enumerate().find(|(_, it)| it.starts_with("Idle,request")).unwrap();
    let said = folder.tabletool(&["check", "station.csv"]).exits(1).stdout;
    assert_eq!(said.matches(&format!("--> Win2.csv, B{},", row + 1)).count(), 2, "{said}");
    assert_eq!(said.matches(line.split(',').nth(1).unwrap()).count(), 2, "{said}");
}

#[test]
#[ignore = "needs ABC, z3 and ../shared"]
fn abc_and_z3_confirm_a_station() {
    let folder = Folder::new();
    let sound = station(10, &folder.path("sound"), &[]);
    assert_eq!(confirmed(&sound).len(), 121);
    let faulty = station(2, &folder.path("faulty"), &["--forget", "Win2", "Ein2"]);
    let failed = abc_verdicts(&faulty).into_iter().filter(|it| !it.1).map(|it| it.0);
    assert_eq!(Vec::from_iter(failed), ["alone-Ein2", "alone-Win2"]);
    let example = passing_loop("passing-loop.csv", "119 s", "1 s");
    let example = example.with(
        "passing-loop/route.csv",
        std::fs::read_to_string(root().join("tables/passing-loop/route.csv"))
            .unwrap()
            .replace("120 s", "2 s"),
    );
    let verdicts = abc_verdicts(&example.path("passing-loop.csv"));
    assert!(verdicts.len() == 18 && verdicts.values().all(|&holds| holds), "{verdicts:?}");
}
