//! Runs the tables of `corpus/`.
//!
//! A case begins with `=== name`, and may go on with lines `set: KEY=VALUE`, `file: NAME` and
//! `finds: CODE CELL…`, then has its table. It must have exactly the errors and warnings that it
//! lists, and any note that it lists. A case named `trace` is no table: every table after it that
//! has no error must run it as written.
//!
//! A line `mends: KEY=VALUE` gives a setting that the first message must offer. With all of those
//! the table must have no finding, and it is then that it must run the trace.

use crate::support::Folder;

#[derive(Default, Clone)]
pub(super) struct Case {
    pub(super) name: &'static str,
    pub(super) file: &'static str,
    pub(super) settings: Vec<&'static str>,
    pub(super) mends: Vec<&'static str>,
    finds: Vec<&'static str>,
    pub(super) text: String,
}

pub(super) const CORPUS: [&str; 6] = [
    include_str!("corpus/events.txt"),
    include_str!("corpus/matrices.txt"),
    include_str!("corpus/bits.txt"),
    include_str!("corpus/cells.txt"),
    include_str!("corpus/doubts.txt"),
    include_str!("corpus/strangers.txt"),
];

pub(super) fn cases(corpus: &'static str) -> Vec<Case> {
    let case = |text: &'static str| {
        let mut lines = text.lines();
        let mut case = Case { name: lines.next().unwrap(), file: "t.csv", ..Case::default() };
        for line in lines {
            match line.split_once(": ").filter(|_| case.text.is_empty()) {
                Some(("set", setting)) => case.settings.push(setting),
                Some(("mends", setting)) => case.mends.push(setting),
                Some(("file", file)) => case.file = file,
                Some(("finds", finding)) => case.finds.push(finding),
                _ => case.text += &format!("{line}\n"),
            }
        }
        case
    };
    corpus.split("=== ").skip(1).map(case).collect()
}

fn fault(case: &Case, trace: Option<&str>) -> Option<String> {
    let folder =
        Folder::new().with(case.file, &case.text).with("trace.csv", trace.unwrap_or_default());
    let call = |args: &[&str]| {
        folder.tabletool(
            &[
                args,
                &case.settings.iter().flat_map(|setting| ["--set", setting]).collect::<Vec<_>>(),
            ]
            .concat(),
        )
    };
    let outcome = call(&["check", case.file, "--format", "json"]);
    if outcome.status == 2 {
        let is_expected = case.finds.iter().any(|finds| {
            finds.strip_prefix("refusal ").is_some_and(|says| outcome.stderr.contains(says))
        });
        return (!is_expected).then_some(outcome.stderr);
    }
    let is_note = |finding: &&str| {
        ["merged", "redundant", "ignored"].iter().any(|note| finding.starts_with(note))
    };
    let findings = outcome.findings();
    let mut found: Vec<&str> = findings
        .iter()
        .map(String::as_str)
        .filter(|finding| !is_note(finding) || case.finds.contains(finding))
        .collect();
    let mut expected = case.finds.clone();
    found.sort_unstable();
    expected.sort_unstable();
    if found != expected {
        return Some(format!("{findings:?}\n{}", call(&["check", case.file]).stdout));
    }
    if !case.mends.is_empty() {
        let printed = call(&["check", case.file]).stdout;
        let help = printed.lines().find(|line| line.contains("= help:")).unwrap_or_default();
        let is_offered =
            |setting: &&str| setting.split('=').all(|part| help.contains(&format!("`{part}`")));
        let settings = [&case.settings[..], &case.mends].concat();
        let mended = Case { settings, mends: Vec::new(), finds: Vec::new(), ..case.clone() };
        return if case.mends.iter().all(is_offered) {
            fault(&mended, trace)
        } else {
            Some(printed)
        };
    }
    let run =
        trace.filter(|_| outcome.status == 0).map(|_| call(&["run", case.file, "trace.csv"]))?;
    (run.status != 0).then_some(run.stderr)
}

fn passes(corpus: &'static str) {
    let mut trace = None;
    let mut faults = Vec::new();
    for case in &cases(corpus) {
        if case.name == "trace" {
            trace = Some(case.text.as_str());
        } else {
            faults.extend(fault(case, trace).map(|fault| format!("=== {}\n{fault}", case.name)));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn lists_of_events() {
    passes(CORPUS[0]);
}

#[test]
fn matrices() {
    passes(CORPUS[1]);
}

#[test]
fn tables_of_bits() {
    passes(CORPUS[2]);
}

#[test]
fn values_and_guards() {
    passes(CORPUS[3]);
}

#[test]
fn what_is_in_doubt_is_named() {
    passes(CORPUS[4]);
}

#[test]
fn tables_that_were_written_for_people() {
    passes(CORPUS[5]);
}
