//! `run` with typed steps.

use super::{command, fed, rows, tables};
use crate::support::Outcome;

fn typed(table: &str, lines: &str) -> Outcome {
    fed(&mut command(&tables::folder(), &["run", table]), lines)
}

#[test]
fn inputs_can_be_typed_in_several_ways() {
    for line in ["push=1 key=0", "push", "PUSH = yes, !key", "1,0", "1 0", "word=2"] {
        assert_eq!(
            typed("door.csv", line).exits(0).stdout,
            "step,push,key,state,bell\n1,1,0,Open,1\n",
            "{line}"
        );
    }
}

#[test]
fn inputs_keep_their_values_and_waiting_lets_a_timer_run_out() {
    let printed = rows(
        &typed("lamp.csv", "power level=7\nup\ntick\n\n:wait 2\n:quit\npower\n").exits(0).stdout,
    );
    let column =
        |at: usize| printed[1..].iter().map(|row| row[at].as_str()).collect::<Vec<_>>().join(" ");
    assert_eq!(column(2), "7 7 7 7 7 7");
    assert_eq!(column(3), "Dim Bright Bright Bright Dim Dim");
}

#[test]
fn names_may_have_spaces_and_be_those_of_commands() {
    let folder = tables::folder()
        .with("t.csv", "State,Event,Guard,Next\nA,go on,doors closed,B\nB,undo,,A\n");
    let mut run = command(&folder, &["run", "t.csv", "--set", "otherwise=stay"]);
    let printed = fed(&mut run, "go on doors closed=1\nundo\n").exits(0).stdout;
    assert_eq!(printed, "step,Event,doors closed,state\n1,go on,1,B\n2,undo,1,A\n");
}

#[test]
fn what_is_printed_or_saved_after_an_undo_runs_as_a_trace() {
    let folder = tables::folder();
    let printed = fed(
        &mut command(&folder, &["run", "gate.csv"]),
        "coin\ncoin\n:undo\npush\n:save kept.csv\n",
    )
    .exits(0)
    .stdout;
    assert_eq!(
        folder.read("kept.csv"),
        "step,Event,state,Action\n1,coin,Free,\"unlock, thank\"\n2,push,Shut,lock\n"
    );
    assert_eq!(
        fed(&mut command(&folder, &["run", "gate.csv", "-"]), &printed).exits(0).stdout,
        printed
    );
}

#[test]
fn a_script_stops_at_a_line_that_cannot_be_read() {
    let outcome = typed("gate.csv", "coin\npusj\npush\n").exits(2);
    assert_eq!(rows(&outcome.stdout).len(), 2);
    assert_eq!(outcome.stderr, "error: line 2: \"pusj\" is no input; did you mean \"push\"?\n");
    assert!(typed("gate.csv", "\n").exits(2).stderr.contains("\"Event\" has no value yet"));
}
