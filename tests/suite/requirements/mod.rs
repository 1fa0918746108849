//! Requirements: their language, their proofs and what is said about them.

mod evidence;
mod explicit;
mod explore;
mod language;
mod peer;
mod provers;
mod random;
mod replay;
mod ring;
mod scale;
mod sentence;
mod smv;
mod station;

use serde_json::Value;

use crate::support::{Folder, Outcome};

const LAMP: &str = "\
State,lamp
Off,0
Warm,0
On,1
Lost,1

State,power,Next
Off,1,Warm
Off,0,stay
Warm,1,On
Warm,0,Off
On,1,stay
On,0,Off
Lost,-,stay
";

/// Half of a binary counter.
const STAGE: &str = "\
State,count,Next,carry
Low,0,stay,0
Low,1,High,0
High,0,stay,0
High,1,Low,1
";

/// The table with a Requirements block, whose ids are `r0`, `r1` and so on.
fn with_requirements(table: &str, sentences: &[impl AsRef<str>]) -> String {
    let row = |(sentence, number): (&str, usize)| {
        format!("r{number},\"{}\"\n", sentence.replace('"', "\"\""))
    };
    let rows: String = sentences.iter().map(AsRef::as_ref).zip(0..).map(row).collect();
    format!("{table}\nId,Requirement\n{rows}")
}

/// A folder with that as `table.csv`.
fn folder(table: &str, sentences: &[impl AsRef<str>]) -> Folder {
    Folder::new().with("table.csv", with_requirements(table, sentences)).with("stage.csv", STAGE)
}

fn verify_json(folder: &Folder, options: &[&str]) -> Outcome {
    folder.tabletool(&[&["verify", "table.csv", "--format", "json"], options].concat())
}

fn results(outcome: &Outcome) -> Vec<Value> {
    outcome.json()["requirements"].as_array().unwrap().clone()
}

/// Insists on the verdict of each sentence. An assumption's is `assumed`.
#[track_caller]
fn assert_verdicts(table: &str, expected: &[(&str, &str)]) -> Vec<Value> {
    let sentences: Vec<&str> = expected.iter().map(|&(sentence, _)| sentence).collect();
    let outcome = verify_json(&folder(table, &sentences), &[]);
    let results = results(&outcome);
    let verdicts: Vec<_> = results
        .iter()
        .map(|r| (r["text"].as_str().unwrap(), r["verdict"].as_str().unwrap()))
        .collect();
    let claims: Vec<_> =
        expected.iter().copied().filter(|&(_, verdict)| verdict != "assumed").collect();
    assert_eq!(verdicts, claims, "{:#}", outcome.json()["findings"]);
    results
}
