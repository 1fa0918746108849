//! Counterexamples, witnesses and the findings that keep a pass from being empty.

use super::{LAMP, STAGE, assert_verdicts, folder, results, verify_json, with_requirements};

const COUNTER: &str = "\
Instance,Table
a,stage.csv
b,stage.csv
c,stage.csv
other,stage.csv

Connect,To,Delay
a.carry,b.count,0
b.carry,c.count,0
";

const DOOR: &str = "\
Parameter,Values
hold,\"2, 3, 5\"
spare,\"0, 1\"

Setting,Value
otherwise,stay

State,Guard,Next
Closed,request,Open
Open,after hold,Closed
";

fn printed(table: &str, sentences: &[&str], command: &str) -> String {
    let outcome = folder(table, sentences).tabletool(&[command, "table.csv"]);
    format!("{}{}exit {}", outcome.stdout, outcome.stderr, outcome.status)
}

#[test]
fn verdicts_on_a_table() {
    let sentences = [
        "power leads to lamp",
        "given state == Warm when power then !lamp",
        "recovers to state != Lost",
        "possibly lamp",
        "possibly state == Lost",
        "if state == Lost then lamp",
        "invariant state != Lost",
        "lamp leads to power || !lamp",
    ];
    insta::assert_snapshot!(printed(LAMP, &sentences, "verify"));
}

#[test]
fn verdicts_on_a_system() {
    let sentences = ["if b.carry then a.carry", "never b.state == High", "never c.state == High"];
    insta::assert_snapshot!(printed(COUNTER, &sentences, "verify"));
}

#[test]
fn verdicts_over_parameters() {
    let sentences = [
        "state == Open leads to state == Closed within hold steps",
        "state == Open leads to state == Closed within 2 steps",
        "if hold == 5 && state == Open then hold > 4",
    ];
    insta::assert_snapshot!(printed(DOOR, &sentences, "verify"));
    let folder = folder(DOOR, &sentences);
    folder.tabletool(&["check", "table.csv"]).exits(0);
    folder.tabletool(&["check", "table.csv", "--param", "hold=3"]).exits(1);
    folder.tabletool(&["verify", "table.csv", "--param", "hold=2"]).exits(0);
}

#[test]
fn a_table_that_is_faulty_at_other_values_does_not_pass() {
    let table = "Parameter,Values\nedge,\"3, 4\"\n\nSignal,Direction,Values\nn,in,0..9\n\n\
                 State,Guard,Next\nA,n <= 3,B\nA,n > edge,A\nB,,A\n";
    let outcome = verify_json(&folder(table, &["no deadlock"]), &[]).exits(1);
    assert_eq!(results(&outcome)[0]["verdict"], "unknown");
    assert!(outcome.stdout.contains("this is so with edge = 4"), "{}", outcome.stdout);
}

#[test]
fn assumptions_that_would_hide_runs_are_refused() {
    let refused = [
        &["assume power && !power"][..],
        &["assume if lamp then next power", "assume if state == On then next !power"],
        &["assume power", "assume infinitely often !power"],
        &["assume !lamp"],
        &["assume state == Warm implies !power"],
        &["assume infinitely often !lamp", "recovers to !lamp"],
    ];
    let report = |sentences: &&[&str]| {
        let outcome = folder(LAMP, &[*sentences, &["never state == Lost"]].concat())
            .tabletool(&["check", "table.csv"])
            .exits(1);
        outcome.stdout.split("\n\n").next().unwrap().to_owned() + "\n\n"
    };
    insta::assert_snapshot!(refused.iter().map(report).collect::<String>());
}

#[test]
fn an_assumption_may_depend_on_the_moment_before() {
    assert_verdicts(
        LAMP,
        &[
            ("assume given state == Warm when true then power", "assumed"),
            ("assume lamp implies power", "assumed"),
            ("state == Warm leads to lamp within 1 step", "holds"),
            ("eventually lamp", "fails"),
        ],
    );
}

#[test]
fn each_kind_of_premise_can_be_vacuous() {
    let sentences = [
        ("if state == Lost then lamp", true),
        ("state == Lost leads to !lamp", true),
        ("given state == Lost when power then lamp", true),
        ("given state == Off when lamp then power", true),
        ("always state == Lost implies lamp", true),
        ("if state == Warm then next (lamp && !power implies state == Off)", true),
        ("given state == Warm when lamp then power", false),
        ("never state == Lost", false),
    ];
    let results = assert_verdicts(LAMP, &sentences.map(|(sentence, _)| (sentence, "holds")));
    for (result, (sentence, is_vacuous)) in results.iter().zip(sentences) {
        assert_eq!(result["vacuous"], is_vacuous, "{sentence}");
    }
}

#[test]
fn a_stronger_invariant_is_inductive() {
    let ring = super::ring::files(3);
    let ring_folder =
        ring.iter().fold(crate::support::Folder::new(), |all, (name, text)| all.with(name, text));
    let chain = "State,go,Next\nA,1,B\nB,1,A\nX,1,Y\nY,1,Bad\nBad,1,stay\nZ,1,A\nany,0,stay\n";
    let cases = [
        (
            folder(chain, &["no deadlock"]),
            "state != Bad",
            Some("state != Bad && state in (A, B, Z)"),
        ),
        (
            ring_folder.with("table.csv", &ring[2].1),
            "!(s0.state == Busy && s1.state == Busy)",
            None,
        ),
    ];
    for (folder, invariant, expected) in cases {
        let proved = |condition: &str| {
            results(
                &verify_json(&folder, &["--require", &format!("invariant {condition}")]).exits(0),
            )
            .remove(0)
        };
        let weak = proved(invariant);
        assert_eq!(weak["inductive"], false);
        assert_eq!(weak["breaking_step"]["trace"].as_array().unwrap().len(), 1);
        let stronger = weak["stronger"].as_str().unwrap();
        assert!(expected.is_none_or(|expected| expected == stronger), "{stronger}");
        assert_eq!(proved(stronger)["inductive"], true, "{stronger}");
    }
}

#[test]
fn written_counterexamples_replay() {
    let cases = [
        (LAMP, "recovers to !lamp"),
        (LAMP, "power leads to lamp"),
        (DOOR, "state == Open leads to state == Closed within 4 steps"),
        (COUNTER, "never c.carry"),
    ];
    for (table, sentence) in cases {
        let folder = folder(table, &[sentence]);
        let outcome =
            verify_json(&folder, &["-o", "trace.csv", "-o", "path.dot", "-o", "talk.mmd"]).exits(1);
        let replayed = folder.tabletool(&["run", "table.csv", "trace.csv"]).exits(0);
        let steps = replayed.stdout.lines().skip(1).filter(|row| !row.starts_with("0,")).count();
        assert_eq!(results(&outcome)[0]["steps"], steps, "{sentence}");
        assert!(
            folder.read("path.dot").contains("digraph")
                && folder.read("talk.mmd").contains("sequenceDiagram")
        );
    }
}

#[test]
fn a_run_is_chosen_by_its_id() {
    let folder = folder(LAMP, &["never state == Lost", "possibly lamp", "never state == Warm"]);
    let written =
        |options: &[&str]| folder.tabletool(&[&["verify", "table.csv", "-o"], options].concat());
    written(&["first.csv"]).exits(1);
    assert_eq!(folder.read("first.csv"), "step,power,state,lamp\n1,1,Warm,0\n");
    written(&["witness.csv", "--id", "r1"]).exits(1);
    assert!(folder.read("witness.csv").ends_with("2,1,On,1\n"));
    assert!(
        written(&["none.csv", "--id", "r0"]).stderr.contains("not written")
            && !folder.path("none.csv").exists()
    );
    assert!(written(&["x.csv", "--id", "r9"]).exits(2).stderr.contains("no requirement \"r9\""));
    assert!(written(&["table.csv"]).exits(2).stderr.contains("never overwritten"));
}

#[test]
fn included_tables_are_held_to_their_own_requirements() {
    let stage = with_requirements(STAGE, &["never carry"]);
    let folder = folder(COUNTER, &["possibly c.carry"]).with("stage.csv", stage);
    let findings =
        folder.tabletool(&["check", "table.csv", "--format", "json"]).exits(1).findings();
    assert_eq!(findings, ["requirement C5 B8"]);
    let results = results(&verify_json(&folder, &[]).exits(1));
    let verdicts: Vec<_> =
        results.iter().map(|result| [&result["id"], &result["verdict"]]).collect();
    assert_eq!(verdicts, [["r0", "holds"], ["stage.r0", "fails"]]);
}

#[test]
fn a_counterexample_obeys_the_assumptions_that_projection_left_out() {
    let sentences =
        ["assume other.count", "assume infinitely often other.carry", "a.count leads to a.carry"];
    let result = results(&verify_json(&folder(COUNTER, &sentences), &[]).exits(1)).remove(0);
    assert_eq!(result["kept"], serde_json::json!({"instances": ["a"], "inputs": ["a.count"]}));
    let trace = result["trace"].as_array().unwrap();
    assert!(trace.iter().all(|step| step["inputs"]["other.count"] == "1"));
    let repeated = &trace[result["loop"].as_u64().unwrap() as usize..];
    assert!(repeated.iter().any(|step| step["outputs"]["other.carry"] == "1"));
}
