//! Generated code and the findings on names, to be read by people.

use table_tools::ExportFormat;

use crate::support::{exported, from_text, rust, table};

/// Without the header, which the first snapshot shows.
fn module(name: &str) -> String {
    let code = rust(&table(name));
    code[code.find("pub mod").unwrap()..].to_owned()
}

#[test]
fn events_actions_and_the_packed_step() {
    insta::assert_snapshot!(rust(&table("gate.csv")));
}

#[test]
fn ranges_names_and_mixed_outputs() {
    insta::assert_snapshot!(module("lift.csv"));
}

#[test]
fn timers_and_nested_states() {
    insta::assert_snapshot!(module("barrier.csv"));
}

#[test]
fn a_system() {
    insta::assert_snapshot!(module("counter.csv"));
}

#[test]
fn clashes_name_their_cells_even_in_a_faulty_table() {
    let text = "\
State,Event,at plus,at_plus,Next,Action
door open,go on,0,-,Door-Open,\"ring, set lamp\"
Door-Open,go_on,1,-,door open,SetLamp
";
    let report = from_text("clash.csv", text).check().unwrap().to_string();
    let clashes: Vec<&str> =
        report.split("\n\n").filter(|finding| finding.contains("[name-clash]")).collect();
    assert!(report.contains("error[gap]"));
    insta::assert_snapshot!(clashes.join("\n\n"));
}

#[test]
fn a_note_stays_text_in_the_comment_of_its_arm() {
    let text = "State,go,Next,Note\nA,1,B,\"*/ } \"\"x\"\"\npanic!();\u{202e}\"\nA,0,A,\nB,-,A,\n";
    let code = exported(&from_text("notes.csv", text), ExportFormat::Rust);
    assert!(code.contains("true => State::B, // C2: */ } \"x\" panic!();\n"), "{code}");
}
