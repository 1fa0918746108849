//! Spoils the corpus, and states layouts for it, at random. Whatever comes of it, nothing panics, every error leads to a cell,
//! and a table that passes is exported as one that passes too.
//!
//! `FUZZ_ROUNDS=200000 cargo test --release -p table-tests reading::fuzz` runs it for longer.

use table_tests::rng::Rng;
use table_tools::{ExportFormat, Options, Severity, Table};

use super::corpus::{CORPUS, Case, cases};

const PIECES: [&str; 64] = [
    ",",
    ",",
    ",,",
    "\n",
    "\n\n",
    "\"",
    "\"\"\"",
    "-",
    "x",
    "*",
    "/",
    "[",
    "]",
    "(",
    ")",
    "!",
    "&&",
    " or ",
    "==",
    "<",
    ">=",
    "..",
    "→",
    "->",
    "0",
    "1",
    "01",
    "-1",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "else",
    "any",
    "stay",
    "reenter",
    "reenter A",
    "forbidden",
    "after 2",
    "after 0 in A",
    "State",
    "Next",
    "Event",
    "Action",
    "Guard",
    "Mode",
    "Inputs",
    "Outputs",
    "Parent",
    "Initial",
    "Output",
    "Note",
    "#",
    "#REF!",
    "é",
    "待",
    "\u{301}",
    " ",
    "=",
    "{",
    "}",
    ";",
    ".i 0",
    "\nParameter,Values\nA,0\n",
    "\nInstance,Table\n",
];

fn spoilt(case: &Case, all: &[Case], rng: &mut Rng) -> String {
    let mut parts: Vec<&str> = case
        .text
        .split_inclusive([',', '\n', ' ', '/', '|'])
        .flat_map(|part| {
            let (text, end) =
                part.split_at(part.trim_end_matches([',', '\n', ' ', '/', '|']).len());
            [text, end]
        })
        .collect();
    for _ in 0..1 + rng.below(4) {
        let (at, other) = (rng.below(parts.len()), rng.below(parts.len()));
        match rng.below(8) {
            0 => parts[at] = "",
            1 => parts[at] = parts[other],
            2 => parts.swap(at, other),
            3 => parts.insert(at, rng.pick::<&str>(&PIECES)),
            4 => parts.extend(["\n", &rng.pick(all).text]),
            _ => parts[at & !1] = rng.pick::<&str>(&PIECES),
        }
    }
    parts.concat()
}

/// Some settings on layout, which may or may not fit the table, or be well formed.
fn stated(rng: &mut Rng) -> Vec<(&'static str, String)> {
    const ROLES: [&str; 20] = [
        "state",
        "state",
        "next",
        "next",
        "event",
        "guard",
        "action",
        "input",
        "input a|b",
        "output",
        "priority",
        "mode",
        "note",
        "ignore",
        "header",
        "number",
        "parent",
        "next go",
        "",
        "é \"",
    ];
    let roles = |lines: &[&str], rng: &mut Rng| {
        let entries = lines.iter().filter_map(|line| {
            let role = rng.one_in(3).then(|| rng.pick(&ROLES))?;
            Some(format!("{line} {role}"))
        });
        entries.collect::<Vec<_>>().join(", ")
    };
    let layouts = ["list", "scenarios", "states-down", "states-across", "from-to", "to-from"];
    let all = [
        ("columns", roles(&["A", "B", "C", "D:E", "H", "ZZZZZZZ"][..4 + rng.below(3)], rng)),
        ("rows", roles(&["1", "2", "3:4", "9"], rng)),
        (
            "rows",
            (*rng.pick(&["no header", "1 header", "2 header", "1 ignore", "1:2 header"]))
                .to_owned(),
        ),
        ("layout", (*rng.pick(&layouts)).to_owned()),
        ("range", (*rng.pick(&["A2:F9", "B1:Z99", "A1:A1"])).to_owned()),
        ("text", "literal".to_owned()),
        ("empty-marks", "x - A".to_owned()),
        ("footnote-marks", "* e 1 é".to_owned()),
    ];
    all.into_iter().filter(|(_, value)| rng.below(3) == 0 && !value.is_empty()).collect()
}

/// Whether the table passed.
fn survives(case: &Case, text: &str, stated: &[(&str, String)], lenient: bool) -> bool {
    let settings = case.settings.iter().chain(&case.mends).filter_map(|it| it.split_once('='));
    let settings = settings.chain(stated.iter().map(|(key, value)| (*key, value.as_str())));
    let more = [("otherwise", "stay"), ("blank", "any"), ("overlap", "merge")]
        .into_iter()
        .filter(|_| lenient);
    let options =
        settings.chain(more).fold(Options::new(), |options, (key, value)| options.set(key, value));
    let Ok(table) = Table::from_bytes(case.file, text, &options) else { return false };
    let Ok(report) = table.check() else { return false };
    let shown = report.to_string();
    let errors = report.findings().iter().filter(|finding| finding.severity() == Severity::Error);
    let is_placed = |message: &str| {
        shown
            .split_once(message)
            .is_none_or(|(_, rest)| rest.lines().nth(1).is_some_and(|line| line.contains("-->")))
    };
    assert!(
        errors
            .clone()
            .all(|error| is_placed(error.message()) || error.message().contains("setting")),
        "{shown}"
    );
    if report.has_errors() {
        return false;
    }
    let exported = table.export(ExportFormat::Csv).unwrap();
    let again = Table::from_bytes("t.csv", exported.bytes(), &Options::new())
        .and_then(|table| table.check())
        .unwrap();
    assert_eq!(
        (again.has_errors(), again.states()),
        (false, report.states()),
        "{again}\n{}",
        String::from_utf8_lossy(exported.bytes())
    );
    true
}

#[test]
fn spoilt_tables_get_an_answer() {
    let rounds = std::env::var("FUZZ_ROUNDS")
        .map_or(table_tests::scaled(3000), |rounds| rounds.parse().unwrap());
    let all: Vec<Case> = CORPUS.into_iter().flat_map(cases).collect();
    let (mut passed, mut finds) = (0, Vec::new());
    for seed in 0..rounds {
        let mut rng = Rng(seed);
        let case = rng.pick(&all);
        let text = spoilt(case, &all, &mut rng);
        let stated = if seed % 3 == 0 { stated(&mut rng) } else { Vec::new() };
        match std::panic::catch_unwind(|| survives(case, &text, &stated, seed % 2 == 0)) {
            Ok(has_passed) => passed += u64::from(has_passed),
            Err(_) => finds.push(format!("=== seed {seed} {stated:?}\n{text}")),
        }
    }
    assert!(finds.is_empty(), "{} finds\n{}", finds.len(), finds[..finds.len().min(10)].join("\n"));
    assert!(
        passed > rounds / 20,
        "only {passed} tables passed, so little beyond the reader was tried"
    );
}
