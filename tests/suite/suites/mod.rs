//! `tabletool tests`.

mod properties;
mod switch;
mod thresholds;

use insta::assert_snapshot;
use table_tools::Suite;

use crate::support::Folder;

const TURNSTILE: &str = "State,Event,Next,Action\nLocked,coin,Open,unlock\nLocked,push,stay,\n\
    Open,coin,stay,\"thank, refund\"\nOpen,push,Locked,lock\n";

/// The rows under the header.
fn rows(suite: &Suite) -> Vec<Vec<String>> {
    let csv = suite.to_file("csv").unwrap();
    let records = csv::Reader::from_reader(&csv[..]).into_records();
    records.map(|record| record.unwrap().iter().map(str::to_owned).collect()).collect()
}

/// What `tests` says of a table's suite, which `run` must then pass.
fn summary(table: &str, more: &[&str]) -> String {
    summary_in(&Folder::new().with("t.csv", table), more)
}

fn summary_in(folder: &Folder, more: &[&str]) -> String {
    let said =
        folder.tabletool(&[&["tests", "t.csv", "-o", "suite.csv"], more].concat()).exits(0).stderr;
    folder.tabletool(&["run", "t.csv", "suite.csv"]).exits(0);
    // The table's own warnings come first, and end with an empty line.
    said.rsplit("\n\n").next().unwrap().to_owned()
}

#[test]
fn each_step_names_the_cell_that_it_covers() {
    let folder = Folder::new().with("t.csv", TURNSTILE);
    let suites = ["tour", "complete"]
        .map(|method| folder.tabletool(&["tests", "t.csv", "--method", method]).exits(0));
    assert_snapshot!(suites.map(|it| it.stdout + &it.stderr).join("\n"));
}

#[test]
fn run_replays_every_format_whatever_the_names() {
    let table = "State,Event,Next,Action\nA,=1+1,B,<img src=x>\nA,\"\"\"#2\"\"\",A,\nB,=1+1,A,\"say \"\"hi\"\"\\\"\nB,\"\"\"#2\"\"\",B,a|b\n";
    let folder = Folder::new().with("t.csv", table);
    for out in ["suite.csv", "suite.xlsx", "suite.md"] {
        folder.tabletool(&["tests", "t.csv", "-o", out]).exits(0);
        assert!(
            folder.tabletool(&["run", "t.csv", out]).exits(0).stderr.contains("4 of 4 transitions"),
            "{out}"
        );
    }
}

#[test]
fn wrong_calls_write_nothing() {
    let folder = Folder::new().with("t.csv", TURNSTILE);
    for more in
        [&["-o", "t.csv"][..], &["-o", "suite.pdf"], &["--method", "tour", "--extra-states", "1"]]
    {
        folder.tabletool(&[&["tests", "t.csv"], more].concat()).exits(2);
    }
    let refused =
        folder.tabletool(&["tests", "t.csv", "--extra-states", "18446744073709551615"]).exits(2);
    assert!(refused.stdout.is_empty() && refused.stderr.contains("lower `--extra-states`"));
    assert_eq!(folder.read("t.csv"), TURNSTILE);
}

#[test]
fn it_says_what_the_guarantee_is() {
    let classes = "Signal,Direction,Values\nspeed,in,0..4000000000\nhorn,out,\n\nState,speed,Next,horn\n\
        Slow,>80,Fast,1\nSlow,<=80,stay,0\nFast,<60,Slow,0\nFast,>=60,stay,0\n";
    let partial = "State,Event,Next,bell\nA,go,B,0\nA,ring,A,1\nB,go,A,-\nB,ring,forbidden,0\nLost,\"go, ring\",A,0\n";
    let rules = (0..30).map(|bit| format!("Q{bit},b{bit},Q{}\n", (bit + 1) % 30));
    let wide =
        format!("Setting,Value\notherwise,stay\n\nState,Guard,Next\n{}", rules.collect::<String>());
    let timer = |steps: u32| {
        format!(
            "Setting,Value\notherwise,stay\n\nState,lit\nOff,0\nOn,1\n\nState,Guard,Next\nOff,push,On\nOn,after {steps},Off\n"
        )
    };
    let summaries = [
        summary(TURNSTILE, &["--extra-states", "2"]),
        summary(classes, &[]),
        summary(partial, &[]),
        summary(&wide, &[]),
        summary(&timer(5), &[]),
        summary(&timer(5_000), &[]),
        summary(&timer(5_000_000), &["--method", "tour"]),
    ];
    assert_snapshot!(summaries.join("\n"));
}

#[test]
fn a_system_too_large_to_unroll_still_has_each_rule_taken() {
    let stage = "State,count,Next,carry\nLow,0,stay,0\nLow,1,High,0\nHigh,0,stay,0\nHigh,1,Low,1\n";
    let instances: String = (0..24).map(|at| format!("s{at},stage.csv\n")).collect();
    let folder = Folder::new()
        .with("stage.csv", stage)
        .with("t.csv", format!("Instance,Table\n{instances}"));
    assert!(summary_in(&folder, &[]).contains("NOT complete"));
    assert!(
        folder.tabletool(&["run", "t.csv", "suite.csv"]).stderr.contains("96 of 96 transitions")
    );
}

#[test]
fn a_suite_and_a_difference_carry_the_parameter_values_that_they_are_for() {
    let table = "Parameter,Values\nwait,\"3, 1\"\n\nState,Guard,Next,y\nA,after wait,B,1\nA,else,stay,0\nB,,A,0\n";
    let folder =
        Folder::new().with("old.csv", table).with("new.csv", table.replace("B,,A,0", "B,,A,1"));
    folder.tabletool(&["tests", "old.csv", "--param", "wait=1", "-o", "suite.csv"]).exits(0);
    folder
        .tabletool(&["diff", "old.csv", "new.csv", "--param", "wait=1", "-o", "apart.csv"])
        .exits(1);
    for trace in ["suite.csv", "apart.csv"] {
        folder.tabletool(&["run", "old.csv", trace]).exits(0);
        folder.tabletool(&["run", "new.csv", trace]).exits(1);
    }
}
