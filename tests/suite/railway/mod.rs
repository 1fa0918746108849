//! The tables in `tables/`: they meet their requirements, and a fault in them is caught at its cell.

mod point_machine;

use std::path::Path;

use serde_json::Value;
use table_tests::root;

use crate::support::{Folder, tabletool};

/// The ids of the requirements with this verdict.
fn with_verdict(report: &Value, verdict: &str) -> Vec<String> {
    let requirements = report["requirements"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|requirement| requirement["verdict"] == verdict);
    requirements.map(|requirement| requirement["id"].as_str().unwrap().to_owned()).collect()
}

/// The cells that fire in a requirement's counterexample, as `file cell`.
fn fired(report: &Value, id: &str) -> Vec<String> {
    let requirement = report["requirements"]
        .as_array()
        .unwrap()
        .iter()
        .find(|requirement| requirement["id"] == id)
        .unwrap();
    let places = requirement["trace"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|step| step["places"].as_array().unwrap());
    places
        .map(|place| {
            format!("{} {}", place["file"].as_str().unwrap(), place["cell"].as_str().unwrap())
        })
        .collect()
}

pub(crate) fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// Changes one row of a file, and insists that `id` then fails on a trace through that row.
fn is_caught(case: &str, file: &str, (sound, faulty): (&str, &str), id: &str) -> Vec<String> {
    let folder = Folder::new();
    copy(&root().join("tables"), &folder.path(""));
    let text = folder.read(file);
    let row =
        1 + text.lines().position(|line| line.contains(sound)).expect("the row to spoil is there");
    let report = folder
        .with(file, text.replacen(sound, faulty, 1))
        .tabletool(&["verify", case, "--format", "json"])
        .exits(1)
        .json();
    let is_row = |place: &String| {
        place.strip_prefix(file).is_some_and(|cell| {
            cell.trim_start_matches(|c: char| !c.is_ascii_digit()) == row.to_string()
        })
    };
    assert!(fired(&report, id).iter().any(is_row), "row {row} is not in {:?}", fired(&report, id));
    with_verdict(&report, "fails")
}

#[test]
fn every_table_passes_with_no_warning() {
    for file in [
        "detector.csv",
        "single-line.csv",
        "point-machine.xlsx",
        "ppp.md",
        "tcp.csv",
        "traffic-light.csv",
        "axle-counter.csv",
        "level-crossing.csv",
        "can.csv",
        "drive.csv",
        "emergency-stop.csv",
        "ppp-counter.csv",
        "zone-controller.csv",
    ] {
        tabletool(&["check", &format!("tables/{file}"), "--deny", "warnings"]).exits(0);
    }
}

#[test]
fn the_detector_holds_in_ninety_combinations() {
    let outcome = tabletool(&["verify", "tables/detector.csv"]).exits(0);
    assert!(
        outcome.stdout.contains("90 combinations") && !outcome.stdout.contains("vacuous"),
        "{}",
        outcome.stdout
    );
}

#[test]
fn a_detector_that_ignores_one_channel_is_caught() {
    let fault =
        ("Free,0,0,presence_p || presence_n,Occupied", "Free,0,0,presence_p || presence_n,stay");
    assert!(
        is_caught("detector.csv", "detector.csv", fault, "presence")
            .contains(&"presence".to_owned())
    );
}

#[test]
fn the_published_station_loses_the_permission_with_one_lost_message() {
    let report = tabletool(&["verify", "tables/single-line/published.csv", "--format", "json"])
        .exits(1)
        .json();
    assert_eq!(with_verdict(&report, "fails"), ["to-west", "to-east"]);
    let trace = report["requirements"][5]["trace"].as_array().unwrap();
    let last = trace.last().unwrap();
    assert_eq!((trace.len(), &last["inputs"]["eastward.fate"]), (6, &"lose".into()));
    assert_eq!(
        (&last["outputs"]["west.holds"], &last["outputs"]["east.holds"]),
        (&"0".into(), &"0".into())
    );
}

#[test]
fn a_station_that_grants_and_keeps_the_permission_is_caught() {
    let fault = ("agree,vacant,Handing over", "agree,vacant,Held");
    assert!(
        is_caught("single-line.csv", "single-line/station.csv", fault, "exclusive")
            .contains(&"exclusive".to_owned())
    );
}

#[test]
fn a_fault_in_each_controller_is_caught() {
    for (file, fault, id) in [
        (
            "axle-counter.csv",
            ("axles <= 1,Clear,axles := 0", "axles <= 1,Clear,axles := 1"),
            "empty",
        ),
        ("level-crossing.csv", ("after 19 s", "after 18 s"), "least-warning"),
        ("can.csv", ("tec + 8 >= 128", "tec + 8 >= 120"), "active"),
        ("drive.csv", ("rising(controlword.7) &&", "controlword.7 &&"), "reset"),
        ("emergency-stop.csv", ("after 200 ms", "after 100 ms"), "held"),
        ("ppp-counter.csv", ("tld, sta\",0", "tld, sta\",5"), "terminates"),
    ] {
        assert_eq!(is_caught(file, file, fault, id), [id]);
    }
}

#[test]
#[ignore = "slow: finds eight counterexamples"]
fn a_search_that_forgets_the_margin_breaks_all_eight_requirements() {
    let fault = ("max(nearest - margin, 0)", "nearest");
    let broken = is_caught("zone-controller.csv", "zone-controller/authority.csv", fault, "points");
    assert_eq!(broken.len(), 8);
}

#[test]
#[ignore = "slow: proves the zone controller eight times"]
fn a_search_that_is_told_of_the_wrong_place_breaks_that_obstacles_requirement() {
    for (id, obstacle) in [
        ("track-end", "track_end"),
        ("train-tail", "ahead1"),
        ("points", "points"),
        ("boundary", "boundary"),
        ("direction", "direction"),
        ("buffer-zone", "buffer"),
        ("chain-break", "chain"),
        ("overlap", "overlap"),
    ] {
        let folder = Folder::new();
        copy(&root().join("tables"), &folder.path(""));
        let (text, input) = (folder.read("zone-controller.csv"), format!("search1.{obstacle}.at"));
        let faulty = (text.replace(&format!("{input}, "), "").replace(&format!(", {input}"), ""))
            .replace("train1.horizon,", &format!("train2.head,{input},0\ntrain1.horizon,"));
        let folder = folder.with("zone-controller.csv", faulty);
        let outcome = folder.tabletool(&["verify", "zone-controller.csv", "--format", "json"]);
        let report = outcome.exits(1).json();
        assert_eq!(with_verdict(&report, "fails"), [id]);
        assert!(!fired(&report, id).is_empty());
    }
}

#[test]
fn the_axle_counters_code_does_not_grow_with_its_count() {
    let table = std::fs::read_to_string(root().join("tables/axle-counter.csv")).unwrap();
    let lines = [("0..15", "15"), ("u16", "65535"), ("u32", "4294967295")].map(|(values, last)| {
        let table = table.replace("u16", values).replace("65535", last);
        let folder = Folder::new().with("counter.csv", table);
        folder.tabletool(&["export", "counter.csv", "--to", "rust"]).exits(0).stdout.lines().count()
    });
    assert!(lines.iter().all(|&count| count <= lines[0]), "{lines:?}");
}

fn runs(table: &str, trace: &str) {
    let folder = Folder::new().with("trace.csv", trace);
    tabletool(&["run", table, folder.path("trace.csv").to_str().unwrap()]).exits(0);
}

#[test]
fn ppp_opens_and_closes_a_link() {
    runs(
        "tables/ppp.md",
        "Event,state,Action\nOpen,Starting,tls\nUp,Req-Sent,\"irc, scr\"\nTO+,Req-Sent,scr\nRCR+,Ack-Sent,sca\nRCA,Opened,\"irc, tlu\"\n\
         RXR,Opened,ser\nClose,Closing,\"tld, irc, str\"\nRTA,Closed,tlf\nDown,Initial,\n",
    );
}

#[test]
fn tcp_shakes_hands_and_closes_from_either_side() {
    runs(
        "tables/tcp.csv",
        "case,Event,state\nclient,active OPEN,SYN-SENT\n,rcv SYN-ACK,ESTABLISHED\n,CLOSE,FIN-WAIT-1\n,rcv ACK of FIN,FIN-WAIT-2\n\
         ,rcv FIN,TIME-WAIT\n,timeout 2MSL,CLOSED\nserver,passive OPEN,LISTEN\n,rcv SYN,SYN-RECEIVED\n,rcv ACK of SYN,ESTABLISHED\n\
         ,rcv FIN,CLOSE-WAIT\n,CLOSE,LAST-ACK\n,rcv ACK of FIN,CLOSED\n",
    );
}

#[test]
fn the_traffic_light_keeps_its_times() {
    let phases = [
        (29, "green,red"),
        (3, "amber,red"),
        (20, "red,green"),
        (3, "red,amber"),
        (1, "green,red"),
    ];
    let rows: String =
        phases.iter().map(|&(steps, lights)| format!("1,{lights}\n").repeat(steps)).collect();
    runs("tables/traffic-light.csv", &format!("car waiting,highway,side road\n{rows}"));
}
