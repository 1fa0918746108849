//! The command line and the library still do what the released version did.
//!
//! A failure here is a broken promise: mend the product, not the test or `tests/released`.

mod library;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::cli::{command, fed, rows};
use crate::support::{Folder, Outcome};

fn stored(name: &str) -> PathBuf {
    table_tests::root().join("tests/released").join(name)
}

fn stored_text(name: &str) -> String {
    std::fs::read_to_string(stored(name)).unwrap()
}

/// A copy of the stored files, which calls may write into.
fn scratch() -> Folder {
    fn copy(from: &Path, to: &Path) {
        std::fs::create_dir_all(to).unwrap();
        for entry in from.read_dir().unwrap().map(Result::unwrap) {
            match entry.path().is_dir() {
                true => copy(&entry.path(), &to.join(entry.file_name())),
                false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
            }
        }
    }
    let folder = Folder::new();
    copy(&stored(""), &folder.path(""));
    folder
}

fn call(folder: &Folder, line: &str, stdin: &str) -> Outcome {
    let args: Vec<&str> = line.split_whitespace().collect();
    fed(command(folder, &args).current_dir(folder.path("tables")), stdin)
}

/// The first stored field that is gone or has another value. New fields do not count.
fn difference(stored: &Value, now: &Value) -> Option<String> {
    match (stored, now) {
        (Value::Object(stored), Value::Object(now)) => stored.iter().find_map(|(key, stored)| {
            let found = match (key.as_str(), now.get(key)) {
                (_, None) => Some(" is gone".to_owned()),
                ("findings", Some(now)) => difference_in_findings(stored, now),
                // The keys of these are signals and parameters, so a new one is no new field.
                ("inputs" | "outputs" | "parameters" | "words", Some(now)) => unequal(stored, now),
                (_, Some(now)) => difference(stored, now),
            };
            found.map(|found| format!(".{key}{found}"))
        }),
        (Value::Array(stored), Value::Array(now)) if stored.len() == now.len() => {
            let found = |at| Some(format!("[{at}]{}", difference(&stored[at], &now[at])?));
            (0..stored.len()).find_map(found)
        }
        _ => unequal(stored, now),
    }
}

fn unequal(stored: &Value, now: &Value) -> Option<String> {
    (stored != now).then(|| format!(" was {stored}, and is {now}"))
}

/// Findings may be reworded, and notes and warnings may be added.
fn difference_in_findings(stored: &Value, now: &Value) -> Option<String> {
    let mut added: Vec<&Value> = now.as_array().unwrap().iter().collect();
    for finding in stored.as_array().unwrap() {
        let Some(at) = added.iter().position(|now| difference(finding, now).is_none()) else {
            return Some(format!(" lacks {finding}"));
        };
        let kept = added.remove(at);
        if !(kept["message"].is_string() && kept["details"].is_array() && kept["help"].is_string())
        {
            return Some(format!(" lacks the texts of {kept}"));
        }
    }
    let error = added.into_iter().find(|finding| finding["severity"] == "error");
    error.map(|error| format!(" has the new error {error}"))
}

fn assert_calls_answer_as_stored(file: &str, count: usize) {
    let (folder, calls) = (scratch(), stored_text(file));
    assert_eq!(calls.lines().count(), count);
    for stored in calls.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let line = stored["call"].as_str().unwrap();
        let now = call(&folder, line, stored["stdin"].as_str().unwrap_or_default());
        assert_eq!(stored["exit"], now.status, "{line}\n{}{}", now.stdout, now.stderr);
        if let Some(found) = stored.get("json").and_then(|json| difference(json, &now.json())) {
            panic!("{line}: {found}\n{}", now.stdout);
        }
        if let Some(stdout) = stored["stdout"].as_str() {
            assert_eq!(now.stdout, stdout, "{line}");
        }
        if let Some(part) = stored["stdout_has"].as_str() {
            assert!(now.stdout.contains(part), "{line}: no {part} in\n{}", now.stdout);
        }
        for name in stored["writes"].as_array().into_iter().flatten() {
            let file = folder.path("tables").join(name.as_str().unwrap()).metadata();
            assert!(file.is_ok_and(|file| file.len() > 0), "{line} did not write {name}");
        }
    }
}

#[test]
fn reports_keep_every_field() {
    assert_calls_answer_as_stored("reports.jsonl", 85);
}

#[test]
fn flags_and_exit_statuses_keep_their_meaning() {
    assert_calls_answer_as_stored("calls.jsonl", 125);
}

/// The value of each `FINGERPRINT` in generated code, however its number is spelt.
fn fingerprints(code: &str) -> BTreeSet<u64> {
    let value = |rest: &str| {
        let literal = rest.split(['=', ';']).nth(1).unwrap().replace("u64", "").replace('_', "");
        match literal.trim().strip_prefix("0x") {
            Some(digits) => u64::from_str_radix(digits, 16).unwrap(),
            None => literal.trim().parse().unwrap(),
        }
    };
    code.split("const FINGERPRINT").skip(1).map(value).collect()
}

#[test]
fn tables_keep_their_traces_and_fingerprints() {
    let (folder, machines) = (scratch(), rows(&stored_text("machines.csv")));
    assert_eq!(machines[1..].len(), 49);
    for machine in &machines[1..] {
        let [table, options, trace, stored] = &machine[..] else { panic!("{machine:?}") };
        let run = call(&folder, &format!("run {table} ../traces/{trace} {options}"), "");
        assert_eq!(run.exits(0).stdout, stored_text(&format!("traces/{trace}")), "{table}");

        let code = call(&folder, &format!("export {table} --to rust {options}"), "").exits(0);
        let stored = stored.split(' ').map(|digits| u64::from_str_radix(digits, 16).unwrap());
        assert_eq!(fingerprints(&code.stdout), stored.collect(), "{table}");
    }
}
