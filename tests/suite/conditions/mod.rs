//! Conditions as an author writes them: fixed point, terms, comparisons in cells, and patterns.

mod fuzz;
mod messages;

use table_tools::{ExportFormat, Options, Table};

use crate::support::Folder;

fn table(text: &str) -> Table {
    Table::from_bytes("t.csv", text, &Options::new().set("otherwise", "stay")).unwrap()
}

/// Insists that a table has no error or warning, and that it and its export run the trace.
#[track_caller]
fn assert_runs(text: &str, trace: &str) {
    let written = table(text);
    let export = written.export(ExportFormat::Csv).unwrap_or_else(|failure| panic!("{failure}"));
    for table in [&written, &table(str::from_utf8(export.bytes()).unwrap())] {
        let report = table.check().unwrap().down_to(table_tools::Severity::Warning);
        assert!(report.findings().is_empty(), "{report}");
        let run = table.run("trace.csv", trace).unwrap();
        assert!(run.passed(), "{run}");
    }
}

const HEATER: &str = "\
Signal,Direction,Values,Default
temp,in,-10.0..120.0 °C,
target,in,0..90 °C,
power,out,0.00..2.50 kW,0

State,Guard,Next,power
Cold,temp + 0.5 °C < target,Heating,2.5 kW
Heating,temp - 0.5 >= target || temp > 80,Cold,0.05
";

#[test]
fn numbers_with_different_decimals_compare_as_written() {
    assert_runs(
        HEATER,
        "temp,target,state,power\n19.5,20,Cold,0\n19.4 °C,20,Heating,2.50\n20.4,20,Heating,0\n\
         20.5,20,Cold,0.05\n-0.5,0,Cold,0\n-0.6,0,Heating,2.5 kW\n80,90,Heating,0\n80.1,90,Cold,0.05\n",
    );
}

#[test]
fn traces_show_every_decimal_and_no_unit() {
    let run = table(HEATER).run("trace.csv", "temp,target\n-3 °C,20\n").unwrap();
    assert_eq!(run.csv(), "step,temp,target,state,power\n1,-3.0,20,Heating,2.50\n");
}

const BRAKE: &str = "\
Signal,Direction,Values
speed,in,0..160
limit,in,0..160

Term,Definition
margin,limit - speed
too fast,margin < -5
slow,margin >= 10

State,Event,Next
Free,too fast,Braking
Braking,slow,Free
";

#[test]
fn a_term_can_be_an_event() {
    assert_runs(BRAKE, "speed,limit,state\n85,80,Free\n86,80,Braking\n71,80,Braking\n70,80,Free\n");
}

#[test]
fn requirements_read_terms_as_conditions_and_as_numbers() {
    let requirements = "\nId,Requirement\nbrakes,if too fast then state == Braking\n\
                        early,if margin < 0 then state == Braking\n";
    let folder = Folder::new().with("t.csv", format!("{BRAKE}{requirements}"));
    let report =
        folder.tabletool(&["verify", "t.csv", "--set", "otherwise=stay", "--format", "json"]);
    let requirements = &report.exits(1).json()["requirements"];
    assert_eq!([&requirements[0]["verdict"], &requirements[1]["verdict"]], ["holds", "fails"]);
    let input = |name| -> i32 {
        requirements[1]["trace"][0]["inputs"][name].as_str().unwrap().parse().unwrap()
    };
    assert!((1..=5).contains(&(input("speed") - input("limit"))), "{requirements}");
}

#[test]
fn an_export_keeps_the_terms_that_its_requirements_need() {
    let proved = format!("{BRAKE}\nId,Requirement\nbrakes,if too fast then state == Braking\n");
    assert_runs(&proved, "speed,limit,state\n86,80,Braking\n");
}

#[test]
fn a_cell_compares_its_column_with_other_signals() {
    assert_runs(
        "Signal,Direction,Values\nspeed,in,0..160\nlimit,in,0..160\n\n\
         State,speed,Next\nFree,> limit + 3,Braking\nBraking,<= limit / 2,Free\n",
        "speed,limit,state\n83,80,Free\n84,80,Braking\n41,81,Braking\n40,81,Free\n",
    );
}

#[test]
fn any_dash_subtracts() {
    for dash in ["-", "−", "–"] {
        let text = format!("State,Guard,Next\nA,a {dash} b > 3,B\nB,a > 9 && b > 9,A\n");
        assert_runs(&text, "a,b,state\n5,2,A\n6,2,B\n");
    }
}

#[test]
fn a_pattern_gives_the_lowest_bits() {
    assert_runs(
        "Signal,Direction,Values\ncw,in,u16\n\nState,cw,Next\nOff,0xxx x110,On\nOn,1---_----,Off\n",
        "cw,state\n0x86,Off\n0x07,Off\n0xFF7E,On\n0x17F,On\n128,Off\n",
    );
}

#[test]
fn a_gap_between_two_wide_signals_has_a_condition_and_a_witness() {
    let text = "Signal,Direction,Values\na,in,u32\nb,in,u32\n\n\
                State,Guard,Next\nA,a > b + 4000000000,B\nA,a < b + 4000000000,stay\nB,always,A\n";
    let outcome =
        Folder::new().with("t.csv", text).tabletool(&["check", "t.csv", "--format", "json"]);
    assert_eq!(outcome.findings(), ["gap A6"]);
    let gap = &outcome.json()["findings"][0];
    assert_eq!(gap["condition"], "a <= b + 4000000000 && a >= b + 4000000000");
    assert_eq!(gap["witness"], serde_json::json!({"a": "4000000000", "b": "0"}));
    assert_eq!(gap["complete"], false);
}

#[test]
fn each_exported_arm_of_a_rule_names_its_cell() {
    let export = table(HEATER).export(ExportFormat::Rust).unwrap();
    let code = str::from_utf8(export.bytes()).unwrap();
    let transition = code.split("pub const fn ").find(|it| it.starts_with("transition")).unwrap();
    let (_, heating) = transition.split_once("State::Heating => {").unwrap();
    assert_eq!((heating.matches("State::Cold").count(), heating.matches("// C8").count()), (2, 2));
}

#[test]
fn a_diagram_tells_a_division_from_the_slash_before_the_outputs() {
    let text = "Signal,Direction,Values\na,in,u8\nb,in,u8\n\n\
                State,Guard,Next,Action\nA,a > b / 2,B,brake\nB,a < b,A,coast\n";
    let export = table(text).export(ExportFormat::Dot).unwrap();
    let dot = str::from_utf8(export.bytes()).unwrap();
    assert!(dot.contains("[a > b / 2] / brake") && dot.contains("a < b / coast"), "{dot}");
}

#[test]
fn explain_shows_ranges_as_they_were_declared() {
    let text = "Signal,Direction,Values\ntemp,in,0.0..120.0 °C\ncw,in,0x00..0xFF\n\n\
                State,Guard,Next\nA,temp > 37.5 && cw.7,B\nA,else,stay\nB,always,A\n";
    let printed =
        Folder::new().with("t.csv", text).tabletool(&["explain", "t.csv"]).exits(0).stdout;
    assert!(printed.contains("0.0..120.0 °C\n") && printed.contains("0x00..0xFF\n"), "{printed}");
}
