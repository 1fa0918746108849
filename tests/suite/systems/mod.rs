//! Timers, nested states and systems of tables.

use table_tests::random::{Design, Features};
use table_tests::scaled;

use crate::method::agrees_with_interpreter;
use crate::support::Folder;

#[test]
fn timers_and_nesting_run_as_the_format_says() {
    (0..scaled(250))
        .for_each(|seed| agrees_with_interpreter(&Design::table(seed, Features::ALL), seed));
}

#[test]
fn systems_run_as_the_format_says() {
    (0..scaled(120))
        .for_each(|seed| agrees_with_interpreter(&Design::system(seed, Features::ALL), seed));
}

const STAGE: &str =
    "State,count,Next,carry\nLow,0,stay,0\nLow,1,High,0\nHigh,0,stay,0\nHigh,1,Low,1\n";

#[test]
fn faulty_wiring_is_reported_at_its_cells() {
    let folder = Folder::new()
        .with("stage.csv", STAGE)
        .with("lamp.csv", "State,aspect,Next\nOff,red,stay\nOff,green,stay\n")
        .with("inner.csv", "Instance,Table\nback,t.csv\n")
        .with(
            "t.csv",
            "Instance,Table,hold\na,stage.csv,\nb,stage.csv,3\nc,stage.csv,\nl,lamp.csv,\nx,missing.csv,\ny,inner.csv,\n\n\
             Connect,To,Delay\na.carry,b.count,0\nb.carry,a.count,0\na.carry,c.count,\nb.carry,c.count,\na.carry,l.aspect,\n\
             a.cary,x.input,\nl.aspect,a.carry,2\n",
        );
    insta::assert_snapshot!(folder.tabletool(&["check", "t.csv"]).exits(1).stdout);
}

#[test]
fn a_system_can_be_an_instance_with_shared_inputs_and_its_own_parameters() {
    let folder = Folder::new()
        .with("wait.csv", "Setting,Value\notherwise,stay\n\nParameter,Values\nhold,9\n\nState,Guard,Next\nIdle,go,Busy\nBusy,after hold,Idle\n")
        .with("pair.csv", "Parameter,Values\nslow,5\n\nSignal,Direction\ngo,in\n\nInstance,Table,hold\nx,wait.csv,1\ny,wait.csv,slow\n\nConnect,To\ngo,\"x.go, y.go\"\n")
        .with("t.csv", "Instance,Table,Parameters\np,pair.csv,slow = 2\n")
        .with("trace.csv", "p.go,p.x.state,p.y.state\n1,Busy,Busy\n0,Idle,Busy\n0,Idle,Idle\n");
    folder.tabletool(&["run", "t.csv", "trace.csv"]).exits(0);
    folder.tabletool(&["run", "t.csv", "trace.csv", "--param", "p.y.hold=3"]).exits(1);
    assert!(
        folder
            .tabletool(&["check", "t.csv", "--param", "p.slw=3"])
            .exits(2)
            .stderr
            .contains("\"p.slow\"")
    );
}

#[test]
fn an_hour_is_not_unrolled_and_gaps_speak_of_the_timer() {
    let table = "Setting,Value\ncycle,10 ms\n\nState,Guard,Next\nOn,after 1 h,Off\nOn,!after 30 min,stay\nOff,-,On\n";
    let folder = Folder::new().with("t.csv", table);
    let report = folder.tabletool(&["check", "t.csv", "--format", "json"]).exits(1).json();
    assert_eq!(report["findings"][0]["words"], serde_json::json!([{"timer": ["180000..359999"]}]));
    assert_eq!(
        folder
            .tabletool(&["check", "t.csv", "--set", "otherwise=stay", "--format", "json"])
            .exits(0)
            .json()["states"],
        2
    );
}
