//! What `check` says about each kind of fault.

use crate::support::Folder;

fn said(table: &str, status: i32) -> String {
    Folder::new().with("t.csv", table).tabletool(&["check", "t.csv"]).exits(status).stdout
}

#[test]
fn all_faults_come_at_once() {
    insta::assert_snapshot!(said(
        "State,push,key,Next,bell\nShut,1,-,Open,1\nShut,-,1,Locked,0\nShut,1,1,forbidden,\nOpen,,0,Shut,0\n\
         Open,0,1,,\nLocked,-,-,N/A,0\nJammed,-,O,shut,1\n",
        1
    ));
}

#[test]
fn warnings_do_not_fail_a_table() {
    insta::assert_snapshot!(said(
        "Setting,Value\notherwise,stay\n\nState,go,stop,spare,Next,horn\nIdle,1,0,-,Run,1\nIdle,1,0,-,Run,1\n\
         Run,1,-,-,Stuck,0\nStuck,-,1,-,stay,0\nLost,1,0,-,Idle,0\n*,-,1,-,Idle,0\n",
        0
    ));
}

#[test]
fn scenarios_that_contradict_each_other_name_both_rows() {
    insta::assert_snapshot!(said(
        "Setting,Value\notherwise,stay\n\n,Inputs,,Outputs,\nMode,train,down,lamp,State\nshort,0,0,0,open\n,1,0,1,\n,1,1,1,\n\
         long,0,0,0,open\n,1,0,1,\n,1,1,0,\nagain,0,0,1,open\n",
        1
    ));
}

#[test]
fn a_gap_of_too_many_parts_is_shown_by_an_example() {
    let inputs: Vec<String> = (0..64).map(|bit| format!("i{bit}")).collect();
    let row = |pair: usize| {
        format!(
            "A,{},B\n",
            (0..64)
                .map(|bit| if bit / 2 == pair { "1" } else { "-" })
                .collect::<Vec<_>>()
                .join(",")
        )
    };
    let table =
        format!("State,{},Next\n{}", inputs.join(","), (0..32).map(row).collect::<String>());
    let folder = Folder::new().with("t.csv", table);
    let report = folder.tabletool(&["check", "t.csv", "--format", "json"]).exits(1).json();
    assert_eq!(
        (&report["findings"][0]["code"], &report["findings"][0]["complete"]),
        (&"gap".into(), &false.into())
    );
    // Completing it needs no complement.
    folder.tabletool(&["check", "t.csv", "--set", "otherwise=stay"]).exits(0);
}
