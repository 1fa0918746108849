//! What `check` says about conditions that are wrong or doubtful.

use crate::support::Folder;

/// Without the warnings on inputs that only the faulty cells name.
fn said(table: &str, status: i32) -> String {
    let folder = Folder::new().with("t.csv", table);
    let printed = folder.tabletool(&["check", "t.csv"]).exits(status).stdout;
    printed.split_inclusive("\n\n").filter(|it| !it.contains("[unused-signal]")).collect()
}

const SIGNALS: &str = "\
Setting,Value
otherwise,stay

Signal,Direction,Values
temp,in,0.0..120.0 °C
speed,in,0..160 km/h
limit,in,0..160 km/h
cw,in,0x00..0xFF

";

/// A table with a row for each cell, under this heading.
fn said_of(heading: &str, cells: &[&str]) -> String {
    let rows: String = cells.iter().map(|cell| format!("A,{cell},stay\n")).collect();
    said(&format!("{SIGNALS}State,{heading},Next\n{rows}"), 1)
}

#[test]
fn decimals_and_units() {
    let guards = ["temp > 37.55", "temp > 99 °F", "temp > speed", "cw > 3 V", "(temp & 1) == 1"];
    insta::assert_snapshot!(said_of("Guard", &guards));
}

#[test]
fn decimals_and_units_in_a_column() {
    insta::assert_snapshot!(said_of(
        "temp",
        &["> 37.55", "> 99 °F", "\"2,5\"", "\"2, 5\"", "\"2.5,3\""]
    ));
}

#[test]
fn arithmetic_and_masks() {
    let guards = [
        "cw & 0x80 == 0x80",
        "speed == limit == 3",
        "speed in 7..3",
        "cw.8",
        "speed / limit > 1",
        "speed + 1",
    ];
    insta::assert_snapshot!(said_of("Guard", &guards));
}

#[test]
fn a_pattern_that_may_be_a_number() {
    insta::assert_snapshot!(said_of("cw", &["1x0", "0x1", "101", "011"]));
}

#[test]
fn a_conflict_and_a_gap_between_two_signals() {
    insta::assert_snapshot!(said(
        "Signal,Direction,Values\nspeed,in,0..160\nlimit,in,40..160\n\nState,speed,Next\n\
         Free,> limit + 3,Braking\nFree,< limit,stay\nBraking,<= limit,Free\nBraking,>= limit - 2,stay\n",
        1
    ));
}

#[test]
fn phrases_that_may_be_no_inputs() {
    insta::assert_snapshot!(said(
        "Setting,Value\notherwise,stay\n\nTerm,Definition\nready,train && power\nclear,the section is empty\n\n\
         State,Guard,Next\nIdle,ready,Busy\nBusy,no train,Idle\nBusy,!Idle && clear,Idle\n",
        0
    ));
}

#[test]
fn faulty_terms() {
    insta::assert_snapshot!(said(
        "Term,Definition\nsafe,locked && !occupied\nsafe,locked || free\nloop,loop && locked\n\
         broken,locked &&\n\nState,Guard,Next\nA,safe,B\nA,else,stay\nB,loop,A\nB,broken,A\n",
        1
    ));
}

#[test]
#[ignore = "needs half a minute"]
fn a_product_of_wide_signals_names_its_cell() {
    let printed = said(
        "Signal,Direction,Values\na,in,u32\nb,in,u32\n\nState,Guard,Next\n\
         A,a + b == 7,B\nA,a * b == 4611686014133420611,B\nB,always,A\n",
        1,
    );
    let start = "error[bad-value]: this arithmetic passed the work limit, so gaps and conflicts are not known\n  --> t.csv, B7\n";
    assert!(printed.starts_with(start), "{printed}");
}
