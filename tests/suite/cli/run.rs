//! `run` with a trace file.

use insta::assert_snapshot;

use super::{command, fed, rows, tables};
use crate::support::Outcome;

fn run(table: &str, trace: &str) -> Outcome {
    tables::folder().with("trace.csv", trace).tabletool(&["run", table, "trace.csv"])
}

#[test]
fn prints_every_column_and_the_coverage() {
    let outcome =
        run("door.csv", "Door test\n\nKEY,Push,note\nno,true,open it\n# and again\n0,1,\n")
            .exits(0);
    assert_eq!(outcome.stdout, "step,push,key,state,bell\n1,1,0,Open,1\n2,1,0,Closed,0\n");
    assert_snapshot!(outcome.stderr);
}

#[test]
fn its_own_output_runs_again() {
    for (seed, (table, words)) in (0..).zip(tables::SOUND) {
        let printed = run(table, &tables::random_trace(seed, words, 200)).exits(0).stdout;
        assert_eq!(rows(&printed).len(), 201);
        assert_eq!(run(table, &printed).exits(0).stdout, printed);
    }
}

#[test]
fn every_changed_state_or_output_is_a_difference() {
    let printed = rows(&run("lamp.csv", "Event,level\npower,3\nup,0\n").exits(0).stdout);
    for (column, other) in [(3, "Off"), (3, "Nowhere"), (4, "0"), (4, "2"), (5, "none")] {
        let mut changed = printed.clone();
        changed[2][column] = other.to_owned();
        let trace: String = changed.iter().map(|row| row.join(",") + "\n").collect();
        let cell = format!("trace.csv, {}3", char::from(b'A' + column as u8));
        assert!(run("lamp.csv", &trace).exits(1).stderr.contains(&cell), "{trace}");
    }
}

#[test]
fn a_difference_shows_the_traces_cell_and_the_tables() {
    let outcome = run(
        "door.csv",
        "case,push,key,state,bell\nfine,1,0,Open,1\nwrong,0,1,Open,1\n,0,0,Open,-\n",
    )
    .exits(1);
    assert_eq!(rows(&outcome.stdout).len(), 4);
    assert_snapshot!(outcome.stderr);
}

#[test]
fn blanks_and_dashes_are_unchecked_but_a_blank_action_is_none() {
    run("door.csv", "push,key,state,bell\n1,0,,-\n1,0,-,\n").exits(0);
    run("gate.csv", "Event,Action\ncoin,-\ncoin,\n").exits(0);
    assert!(
        run("gate.csv", "Event,Action\ncoin,\n")
            .exits(1)
            .stderr
            .contains("Action is \"unlock, thank\", not empty")
    );
    run("gate.csv", "Event,Action\ncoin,\"thank, unlock\"\n").exits(1);
}

#[test]
fn a_parents_name_stands_for_its_children() {
    run("lamp.csv", "Event,level,state\npower,1,On\n").exits(0);
    run("lamp.csv", "Event,level,state\npower,0,On\n").exits(1);
}

#[test]
fn a_new_case_restarts_the_machine() {
    let printed = run("door.csv", "case,word\none,X2\n,0\none,0\ntwo,0\n").exits(0).stdout;
    assert_eq!(
        printed,
        "case,step,push,key,state,bell\none,1,1,0,Open,1\none,2,0,0,Open,0\none,3,0,0,Open,0\ntwo,1,0,0,Closed,0\n"
    );
}

#[test]
fn a_words_block_decides_what_a_words_name_means() {
    let table = "Setting,Value\notherwise,stay\n\n\
                 Input word,a,b\nX1,1,0\nX2,0,1\nboth,1,1\nleft,1,-\n\n,X1,X2\nA,B,A\nB,B,A\n";
    let folder = tables::folder().with("t.csv", table);
    let run = |trace: &str| fed(&mut command(&folder, &["run", "t.csv", "-"]), trace);
    let printed = run("word\nX1\n1\nboth\n").exits(0).stdout;
    assert_eq!(printed, "step,a,b,state\n1,1,0,B\n2,0,1,A\n3,1,1,A\n");
    assert!(run("word\nX3\n").exits(2).stderr.contains("names no word"));
    assert!(run("word\nleft\n").exits(2).stderr.contains("several words"));
}

#[test]
fn step_0_gives_the_state_the_timers_and_the_parameters() {
    let states = |timer: usize, hold: &str| {
        let ticks = ",tick,0,,,\n".repeat(3);
        let trace =
            format!("step,Event,level,state,timer,hold\n0,,,Bright,{timer},{hold}\n{ticks}");
        let printed = run("lamp.csv", &trace).exits(0).stdout;
        assert_eq!(run("lamp.csv", &printed).exits(0).stdout, printed);
        rows(&printed)[2..].iter().map(|row| row[3].clone()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(states(0, ""), "Bright Bright Dim");
    assert_eq!(states(1, ""), "Bright Dim Dim");
    assert_eq!(states(0, "5"), "Bright Bright Bright");
    assert_eq!(states(3, "5"), "Bright Dim Dim");
}

#[test]
fn step_0_gives_what_a_delayed_connection_delivers_first() {
    run("counter.csv", "step,a.count,b.carry,c.state\n0,,1,Low\n1,0,0,High\n").exits(0);
}

#[test]
fn a_forbidden_step_is_reported() {
    let outcome = run("door.csv", "push,key\n0,1\n1,0\n1,0\n").exits(0);
    assert_snapshot!(outcome.stderr);
}

#[test]
fn signals_may_have_the_names_of_the_formats_own_columns() {
    let folder = tables::folder()
        .with("t.csv", "Signal,Direction\nstep,in\ncase,out\n\nState,step,Next,case\nA,1,B,1\nA,0,A,0\nB,-,A,0\n")
        .with("trace.csv", "step,case\n1,1\n0,0\n");
    let printed = folder.tabletool(&["run", "t.csv", "trace.csv"]).exits(0).stdout;
    assert_eq!(rows(&printed)[0], ["step", "\"step\"", "state", "\"case\""]);
    assert_eq!(
        fed(&mut command(&folder, &["run", "t.csv", "-"]), &printed).exits(0).stdout,
        printed
    );
}

#[test]
fn names_that_look_like_marks_run_again() {
    for name in ["-", "x", "none", "#REF!", "// a", "a\nb", "a;b", "\"q\"", "01", "+5V"] {
        let cell = tables::literal(name);
        let table = format!(
            "State,Event,Next,Action\nA,*,{cell},{cell}\n{cell},{cell},stay,\n{cell},go,A,ring\n"
        );
        let folder = tables::folder().with("t.csv", table);
        let run =
            |trace: &str| fed(&mut command(&folder, &["run", "t.csv", "-"]), trace).exits(0).stdout;
        let printed = run("word\n0\n0\n1\n1\n");
        assert_eq!(run(&printed), printed);
    }
}

#[test]
fn no_cell_is_a_formula() {
    let printed = run("hostile.csv", &tables::random_trace(1, 8, 300)).exits(0).stdout;
    assert!(printed.contains("=1+1"));
    assert!(rows(&printed).iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cell() {
    let traces = [
        "push,key,bel\n1,0,1\n",
        "push,key,weather\n1,0,fine\n",
        "push,state\n1,Open\n",
        "push,key,push\n1,0,1\n",
        "push,key\n1,\n",
        "push,key\n1,-\n",
        "push,key\n1,0,1\n",
        "word\n4\n",
        "word\n01\n",
        "word,push\n2,0\n",
        "step,push,key\n0,1,0\n",
        "step,push,key\nfirst,1,0\n",
        "step,push,key,state\n0,,,Opne\n",
        "push,key\n#REF!,0\n",
    ];
    let refusal = |trace: &str| {
        let outcome = run("door.csv", trace).exits(2);
        assert_eq!(outcome.stdout, "");
        outcome.stderr
    };
    assert_snapshot!(traces.map(refusal).concat());
}

#[test]
fn a_jump_in_the_step_numbers_is_pointed_out() {
    assert!(
        run("door.csv", "step,word\n1,0\n10,0\n")
            .exits(0)
            .stderr
            .contains("step 10 follows step 1")
    );
}

#[test]
fn a_trace_may_be_a_workbook_or_markdown() {
    let folder = tables::folder()
        .with("trace.md", "| push | key | state |\n|---|---|---|\n| 1 | 0 | Open |\n");
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().set_name("About").unwrap().write(0, 0, "Acceptance test").unwrap();
    let sheet = book.add_worksheet();
    sheet
        .write_row(2, 1, ["push", "key", "state"])
        .unwrap()
        .write_row(3, 1, [1, 0])
        .unwrap()
        .write(3, 3, "Open")
        .unwrap();
    book.save(folder.path("trace.xlsx")).unwrap();
    let [markdown, workbook] = ["trace.md", "trace.xlsx"]
        .map(|trace| folder.tabletool(&["run", "door.csv", trace]).exits(0));
    assert_eq!(markdown.stdout, "step,push,key,state,bell\n1,1,0,Open,1\n");
    assert_eq!(workbook.stdout, markdown.stdout);
    assert!(workbook.stderr.contains("the sheet \"About\" was not run"));
}

#[test]
fn a_faulty_table_does_not_run() {
    let outcome = run("draft.csv", "word\n0\n").exits(1);
    assert!(outcome.stdout.is_empty() && outcome.stderr.contains("error[conflict]"));
}
