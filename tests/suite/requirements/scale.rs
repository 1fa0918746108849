//! Tables whose moments could never be listed, and proofs that must give up.

use super::{assert_verdicts, folder, results, ring, verify_json};
use crate::support::Folder;

const PUMP: &str = "\
Setting,Value
cycle,10 ms
otherwise,stay

State,Parent
Idle,
Running,
Pumping,Running
Resting,Running
Done,

State,Guard,Next
Idle,start,Running
Pumping,after 10 s,Resting
Resting,after 2 s && start,Pumping
Running,after 25 s,Done
";

#[test]
fn an_hour_at_ten_milliseconds() {
    let table = "Setting,Value\ncycle,10 ms\notherwise,stay\n\nState,Guard,Next\nIdle,start,Running\nRunning,after 1 h,Done\nDone,!start,Idle\n";
    let results = assert_verdicts(
        table,
        &[
            ("assume infinitely often !start", "assumed"),
            ("state == Running leads to state == Done within 1 h", "holds"),
            ("state == Running leads to state == Idle", "holds"),
            ("no deadlock", "holds"),
        ],
    );
    assert_eq!(results[0]["reaction"]["steps"], 360_000);
    assert!(results[1]["reaction"]["steps"].is_null());
}

#[test]
fn long_timers_side_by_side() {
    let results = assert_verdicts(PUMP, &[("state == Pumping leads to state != Pumping", "holds")]);
    assert_eq!(results[0]["reaction"]["steps"], 1_000);
}

#[test]
fn a_long_counterexample_is_exact_and_told_briefly() {
    let table = "Setting,Value\notherwise,stay\n\nState,Guard,Next\nIdle,start,Running\nRunning,after 30000 && !start,Done\n";
    let folder = folder(table, &["never state == Done"]);
    let outcome = folder.tabletool(&["verify", "table.csv", "-o", "trace.csv"]).exits(1);
    assert!(
        outcome.stdout.contains("fires in step 30001") && outcome.stdout.lines().count() < 40,
        "{}",
        outcome.stdout
    );
    assert_eq!(folder.read("trace.csv").lines().count(), 1 + 30_001);
}

#[test]
fn a_verdict_stands_where_its_counterexample_is_too_long() {
    let instances: String = (0..24).map(|n| format!("s{n},stage.csv\n")).collect();
    let connections: String = (1..24).map(|n| format!("s{}.carry,s{n}.count,0\n", n - 1)).collect();
    let counter = format!("Instance,Table\n{instances}\nConnect,To,Delay\n{connections}");
    let outcome = verify_json(&folder(&counter, &["never s23.carry"]), &[]).exits(1);
    assert_eq!(results(&outcome)[0]["verdict"], "fails");
    assert!(outcome.stdout.contains("no counterexample is shown"), "{}", outcome.stdout);
}

#[test]
fn a_local_fact_needs_no_search_of_the_whole() {
    // What these timers can reach together is far too much to hold; the latch does not depend on it.
    let clock = "Parameter,Values\nperiod,1\n\nState,Guard,Next,tick\nRun,after period,reenter,1\nRun,else,stay,0\n";
    let periods = [1009, 1013, 1019, 1021, 1031];
    let names: Vec<String> = (0..periods.len()).map(|n| format!("t{n}")).collect();
    let latch =
        format!("State,Guard,Next\nIdle,{},Set\nArmed,,Fired\nany,else,stay\n", names.join(" || "));
    let clocks: String = periods
        .iter()
        .enumerate()
        .map(|(n, period)| format!("c{n},clock.csv,{period}\n"))
        .collect();
    let wires: String = (0..periods.len()).map(|n| format!("c{n}.tick,latch.t{n}\n")).collect();
    let system = format!("Instance,Table,period\n{clocks}latch,latch.csv,\n\nConnect,To\n{wires}");
    let folder = folder(&system, &["never latch.state == Fired"])
        .with("clock.csv", clock)
        .with("latch.csv", latch);
    folder.tabletool(&["check", "table.csv"]).exits(0);
}

#[test]
fn wide_integers_are_compared_bit_by_bit() {
    let table = "Signal,Direction,Values\nspeed,in,0..4000000000\nlimit,in,-10..2000000000\n\n\
                 State,Guard,Next\nOk,speed > 2000000000,Fast\nFast,speed <= 2000000000,Ok\nany,else,stay\n";
    let results = assert_verdicts(
        table,
        &[
            ("if state == Fast then speed > limit", "holds"),
            ("if speed > limit then state == Fast", "fails"),
        ],
    );
    assert_eq!(results[1]["steps"], 1);
}

fn ring_folder(stations: usize) -> Folder {
    ring::files(stations).iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text))
}

#[test]
fn a_token_ring_excludes_and_a_second_token_is_found() {
    let folder = ring_folder(12);
    folder.tabletool(&["check", "ring.csv"]).exits(0);
    let faulty = folder.read("station.csv").replace("Idle,1,1,Busy,0", "Idle,1,1,Busy,1");
    let outcome = folder.with("station.csv", faulty).tabletool(&["verify", "ring.csv"]).exits(1);
    assert!(outcome.stdout.contains("station.csv, D5"), "{}", outcome.stdout);
}

#[test]
fn rules_that_pair_distant_columns_stay_small() {
    let declared: String = ["a", "b"]
        .iter()
        .flat_map(|side| (0..32).map(move |n| format!("{side}{n},in\n")))
        .collect();
    let pairs: String = (0..32).map(|n| format!("Idle,a{n} && b{n},Match\n")).collect();
    let table = format!("Signal,Direction\n{declared}\nState,Guard,Next\n{pairs}any,else,Idle\n");
    assert_verdicts(
        &table,
        &[("given state == Idle when a31 && b31 then state == Match", "holds")],
    );
}

#[test]
fn a_proof_that_passes_a_limit_is_unknown() {
    // The variables of one instance all come before those of the other, so pairing them explodes.
    let inputs: Vec<String> = (0..40).map(|n| format!("x{n}")).collect();
    let wide = format!("State,Guard,Next\nOff,{},On\nany,else,Off\n", inputs.join(" && "));
    let pairs: Vec<String> = inputs.iter().map(|x| format!("a.{x} && b.{x}")).collect();
    let hard = format!("always possibly {}", pairs.join(" || "));
    let system = "Instance,Table\na,wide.csv\nb,wide.csv\n";
    let folder = folder(system, &["possibly a.state == On", &hard]).with("wide.csv", wide);
    for (option, value, reason) in
        [("--time-limit", "0.3", "time limit"), ("--memory-limit", "2", "memory limit")]
    {
        let outcome = verify_json(&folder, &[option, value]).exits(1);
        assert_eq!(results(&outcome)[1]["verdict"], "unknown");
        assert!(outcome.stdout.contains(reason), "{}", outcome.stdout);
        assert!(option == "--time-limit" || results(&outcome)[0]["verdict"] == "holds");
    }
}
