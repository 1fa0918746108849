//! The SAT prover, the decision diagrams, the plain checker, ABC and z3, each against the others.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use insta::assert_snapshot;
use serde_json::Value;
use table_tests::{root, scaled};
use table_tools::{Options, Table, VerifyOptions};

use super::random::{Case, Context, check_vacuity};
use super::replay::Reported;
use super::{LAMP, folder};
use crate::support::Folder;

/// Tables and systems of every kind, in turn.
fn case(seed: u64) -> Case {
    match seed % 6 {
        0 => Case::new(seed, false),
        1 | 2 => Case::new(seed, true),
        3 => Case::with_arithmetic(seed / 6),
        4 => Case::with_memory(seed / 6, seed.is_multiple_of(4)),
        _ => Case::slow(seed),
    }
}

fn results(case: &Case, is_sat: bool) -> Vec<Value> {
    case.report(&VerifyOptions::new().only_sat(is_sat))["requirements"].as_array().unwrap().clone()
}

/// Holds both provers against the plain checker, and gives the SAT prover's verdicts by their ids.
fn agreed_verdicts(case: &mut Case) -> Option<BTreeMap<String, bool>> {
    let graph = (case.design.words().len() <= 48).then(|| case.graph())??;
    [false, true].iter().all(|&anywhere| graph.always_goes_on(anywhere)).then_some(())?;
    let (mut verdicts, both) =
        (BTreeMap::new(), results(case, true).into_iter().zip(results(case, false)));
    for (sentence, (result, by_diagrams)) in case.claims.iter().zip(both) {
        let (_context, holds) = (Context(case, &result), graph.holds(sentence));
        assert_eq!(by_diagrams["verdict"], if holds { "holds" } else { "fails" });
        if result["verdict"] == "unknown" {
            continue;
        }
        assert_eq!(result["verdict"], by_diagrams["verdict"]);
        Reported { graph: &graph, sentence, result: &result }.check(case.assumptions.is_empty());
        if holds {
            check_vacuity(&graph, sentence, &result);
        }
        verdicts.insert(result["id"].as_str().unwrap().to_owned(), holds);
    }
    Some(verdicts)
}

#[test]
fn both_provers_agree_with_the_plain_checker() {
    let verdicts = (0..scaled(60)).filter_map(|seed| agreed_verdicts(&mut case(2000 + seed)));
    let verdicts: Vec<bool> = verdicts.flat_map(BTreeMap::into_values).collect();
    let holding = verdicts.iter().filter(|&&holds| holds).count();
    assert!(
        holding.min(verdicts.len() - holding) as u64 >= scaled(100),
        "{holding} of {}",
        verdicts.len()
    );
}

#[test]
fn a_long_count_is_found_without_a_frame_for_each_step() {
    let table = "Setting,Value\notherwise,stay\n\nSignal,Direction,Values\nn,var,0..9000\n\n\
        State,Event,Guard,Next,Action\nIdle,start,,Run,\nRun,up,n < 8000,stay,n += 3\nRun,stop,n > 3000,Done,\n\
        Done,start,,Idle,n := 0\n";
    let folder = folder(table, &["never state == Done", "never n > 8002"]);
    let table = Table::open(folder.path("table.csv"), &Options::new()).unwrap();
    let verification = table.verify(&VerifyOptions::new().only_sat(true), |_, _| {}).unwrap();
    let report: Value = serde_json::from_str(&verification.to_json()).unwrap();
    assert_eq!(report["requirements"][0]["steps"], 1 + 1001 + 1);
    assert_eq!(report["requirements"][1]["verdict"], "holds");
}

#[test]
fn the_edge_of_a_long_hold_comes_in_its_very_step() {
    let table = "Setting,Value\notherwise,stay\n\nSignal,Direction\nbutton,in\n\nState,Guard,Next\n\
        Off,rising(button for 20),On\nOn,falling(button for 20),Off\n";
    let sentences = [
        "never state == On",
        "if rising(state == On) then button for 20",
        "if rising(state == On) then button for 21",
        "if falling(state == On) then previous(button for 20)",
        "if falling(state == On) then previous(button for 21)",
    ];
    let folder = folder(table, &sentences);
    let table = Table::open(folder.path("table.csv"), &Options::new()).unwrap();
    for is_sat in [false, true] {
        let verification = table.verify(&VerifyOptions::new().only_sat(is_sat), |_, _| {}).unwrap();
        let report: Value = serde_json::from_str(&verification.to_json()).unwrap();
        let results = report["requirements"].as_array().unwrap().iter();
        let results: Vec<_> =
            results.map(|it| (it["verdict"].as_str().unwrap(), it["steps"].as_u64())).collect();
        let (holds, fails) = (("holds", None), |steps| ("fails", Some(steps)));
        assert_eq!(results, [fails(21), holds, fails(21), holds, fails(22)], "{is_sat}");
    }
}

/// Whether each bad-state output of the table's AIGER export is unreachable, by its name.
pub(super) fn abc_verdicts(table: &Path) -> BTreeMap<String, bool> {
    let folder = Folder::new();
    folder.tabletool(&["export", table.to_str().unwrap(), "-o", "model.aig"]).exits(0);
    let bytes = std::fs::read(folder.path("model.aig")).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let count: usize = text.split([' ', '\n']).nth(6).unwrap().parse().unwrap();
    if count == 0 {
        return BTreeMap::new();
    }
    let mut abc = Command::new("berkeley-abc");
    let output =
        abc.current_dir(folder.path("")).args(["-c", "read model.aig; fold; pdr -a"]).output();
    let said = String::from_utf8(output.expect("this needs berkeley-abc").stdout).unwrap();
    assert!(said.contains(&format!("All = {count}.")) && said.contains("Undecided = 0."), "{said}");
    let failed =
        said.lines().filter_map(|line| line.strip_prefix("Output")?.split_whitespace().next());
    let failed: Vec<usize> = failed.map(|output| output.parse().unwrap()).collect();
    let verdict = |output| {
        let name = text.rsplit_once(&format!("\nb{output} ")).unwrap().1.lines().next().unwrap();
        (name.to_owned(), !failed.contains(&output))
    };
    (0..count).map(verdict).collect()
}

/// What z3 answers to each question of a certificate.
pub(super) fn z3(certificate: &str) -> Vec<String> {
    let folder = Folder::new().with("proof.smt2", certificate);
    let output = Command::new("z3").arg(folder.path("proof.smt2")).output().expect("this needs z3");
    let answers: Vec<String> =
        String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect();
    assert_eq!(answers.len(), certificate.matches("\n(check-sat)").count(), "{answers:?}");
    answers
}

/// Has z3 confirm a table's certificate, and gives the ids of the requirements that it covers.
pub(super) fn confirmed(table: &Path) -> Vec<String> {
    let options = VerifyOptions::new().certificate(true);
    let verification =
        Table::open(table, &Options::new()).unwrap().verify(&options, |_, _| {}).unwrap();
    let certificate = verification.certificate().unwrap_or_default();
    assert!(z3(certificate).iter().all(|answer| answer == "unsat"), "{}", table.display());
    let claims =
        certificate.lines().filter_map(|line| line.strip_prefix("; It implies ")?.split_once(':'));
    claims.map(|(id, _)| id.to_owned()).collect()
}

#[test]
#[ignore = "needs ABC and z3"]
fn abc_agrees_with_all_three_and_z3_confirms_each_proof() {
    let mut counts = [0; 2];
    for mut case in (3000..3060).map(case) {
        let Some(ours) = agreed_verdicts(&mut case) else { continue };
        let (_context, covered) = (Context(&case, &Value::Null), confirmed(&case.saved()));
        for (id, holds) in
            abc_verdicts(&case.saved()).into_iter().filter(|it| it.0 != "no overflow")
        {
            assert_eq!((ours.get(&id), covered.contains(&id)), (Some(&holds), holds), "{id}");
            counts[usize::from(holds)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= 80), "{counts:?}");
}

#[test]
#[ignore = "needs z3"]
fn z3_confirms_the_project_s_tables() {
    let tables = [
        ("axle-counter.csv", 4),
        ("can.csv", 3),
        ("drive.csv", 3),
        ("level-crossing.csv", 6),
        ("passing-loop.csv", 18),
        ("point-machine.xlsx", 18),
        ("single-line.csv", 5),
    ];
    for (table, count) in tables {
        assert_eq!(confirmed(&root().join("tables").join(table)).len(), count, "{table}");
    }
}

const SENTENCES: [&str; 4] = [
    "never state == Lost",
    "given state == Warm when power then lamp",
    "always possibly lamp",
    "never lamp",
];

fn lamp_certificate() -> (String, String) {
    let folder = folder(LAMP, &SENTENCES);
    let said = folder.tabletool(&["verify", "table.csv", "--certificate", "proof.smt2"]).exits(1);
    (folder.read("proof.smt2"), said.stderr)
}

#[test]
fn a_certificate_says_what_it_covers() {
    let (certificate, warnings) = lamp_certificate();
    assert!(warnings.contains("\"r2\" holds, but is left out of the certificate"), "{warnings}");
    assert_snapshot!(certificate);
}

#[test]
#[ignore = "needs z3"]
fn z3_refuses_a_certificate_that_was_tampered_with() {
    let (certificate, _) = lamp_certificate();
    assert_eq!(z3(&certificate), ["unsat"; 4]);
    let all = certificate.lines().find(|line| line.starts_with("  (and true true ")).unwrap();
    let brackets = ")".repeat(all.matches(')').count() - all.matches('(').count());
    let with = |invariant: &str| z3(&certificate.replace(all, &format!("{invariant}{brackets}")));
    assert_eq!(with("false")[0], "sat", "it does not hold at the start");
    assert_eq!(with("(not r0_0)")[1], "sat", "a step breaks it");
    assert_eq!(with("true")[2..], ["sat"; 2], "it implies nothing");
}

#[test]
fn aiger_names_its_outputs_and_says_what_it_leaves_out() {
    let folder = folder(LAMP, &[&SENTENCES[..], &["assume if lamp then next power"]].concat());
    let said = folder.tabletool(&["export", "table.csv", "-o", "lamp.aig"]).exits(0).stderr;
    assert!(said.contains("warning[left-out]: requirement \"r2\""), "{said}");
    assert_snapshot!(
        std::fs::read(folder.path("lamp.aig"))
            .unwrap()
            .escape_ascii()
            .to_string()
            .replace("\\n", "\n")
    );
    folder.tabletool(&["export", "table.csv", "-o", "lamp.aig", "--check"]).exits(0);
}
