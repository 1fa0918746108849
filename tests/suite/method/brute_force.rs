//! Gaps, conflicts and idle rules, against a walk through every state and word.

use std::collections::BTreeSet;

use serde_json::Value;
use table_tests::random::{Design, Features, Next, Table};
use table_tests::scaled;

use crate::support::Folder;

/// Tables whose gaps and overlaps no setting settles, with their reports.
fn faulty_tables(count: u64, features: Features) -> impl Iterator<Item = (Design, Value)> {
    (0..count).map(move |seed| {
        let mut design =
            Design::table(seed, Features { timers: false, dont_cares: false, ..features });
        (design.tables[0].otherwise, design.tables[0].first_match_wins) = (None, false);
        let report = Folder::new()
            .with("t.csv", design.tables[0].csv())
            .tabletool(&["check", "t.csv", "--format", "json"])
            .json();
        (design, report)
    })
}

fn with_code<'a>(report: &'a Value, code: &'a str) -> impl Iterator<Item = &'a Value> {
    report["findings"].as_array().unwrap().iter().filter(move |finding| finding["code"] == code)
}

fn cells(finding: &Value) -> impl Iterator<Item = String> {
    finding["places"]
        .as_array()
        .unwrap()
        .iter()
        .map(|place| place["cell"].as_str().unwrap().to_owned())
}

/// Whether a gap's set of words holds a word.
fn holds(set: &Value, table: &Table, word: &[usize]) -> bool {
    table.inputs.iter().zip(word).all(|(input, &value)| {
        let text = input.values[value].as_str();
        let covers = |listed: &Value| match listed.as_str().unwrap().split_once("..") {
            Some((low, high)) => (low.parse::<i32>().unwrap()..=high.parse().unwrap())
                .contains(&text.parse().unwrap()),
            None => listed == text,
        };
        set.get(&input.name).is_none_or(|values| values.as_array().unwrap().iter().any(covers))
    })
}

/// The rules that disagree on a word.
fn contradicting(table: &Table, leaf: usize, word: &[usize]) -> Vec<usize> {
    let enabled = table.enabled_rules(&table.at(leaf, Vec::new()), word);
    if enabled.len() < 2 {
        return Vec::new();
    }
    let effect = |&rule: &usize| {
        let alone = Table { rules: vec![table.rules[rule].clone()], ..table.clone() };
        (alone.step(&table.at(leaf, Vec::new()), word), table.rules[rule].next == Next::Forbidden)
    };
    let effects: BTreeSet<_> = enabled.iter().map(effect).collect();
    if effects.len() > 1 { enabled } else { Vec::new() }
}

/// Holds the gaps reported for a leaf against the words that no rule claims. Returns whether it has any.
fn assert_gaps(design: &Design, leaf: usize, report: &Value) -> bool {
    let (table, words) = (&design.tables[0], design.words());
    let is_open =
        |word: &[usize]| table.enabled_rules(&table.at(leaf, Vec::new()), word).is_empty();
    let gaps: Vec<&Value> =
        with_code(report, "gap").filter(|gap| gap["state"] == table.states[leaf].name).collect();
    let context = format!("Q{leaf} in\n{}\n{gaps:?}", table.csv());
    assert_eq!(!gaps.is_empty(), words.iter().any(|word| is_open(word)), "{context}");

    // A gap that is given as a condition need not list all its words, but has a witness.
    let conditions: Vec<_> = gaps.iter().filter(|gap| gap["condition"].is_string()).collect();
    for gap in &conditions {
        let witness = gap["witness"].as_object().expect(&context);
        let is_witness = |word: &[usize]| {
            table.inputs.iter().zip(word).all(|(input, &value)| {
                witness.get(&input.name).is_none_or(|given| *given == input.values[value])
            })
        };
        assert!(words.iter().any(|word| is_witness(word) && is_open(word)), "{context}");
    }
    let sets: Vec<&Value> = gaps.iter().flat_map(|gap| gap["words"].as_array().unwrap()).collect();
    let may_omit = conditions.iter().any(|gap| gap["complete"] == false);
    for word in &words {
        let is_listed = sets.iter().any(|set| holds(set, table, word));
        assert!(is_listed == is_open(word) || may_omit && !is_listed, "{word:?} of {context}");
    }
    !gaps.is_empty()
}

fn assert_findings_are_exact(count: u64, features: Features) {
    let (mut gaps, mut complete, mut conflicts, mut idle) = (0, 0, 0, 0);
    for (design, report) in faulty_tables(count, features) {
        let table = &design.tables[0];
        let (mut contradicted, mut claimed) = (BTreeSet::new(), BTreeSet::new());
        for leaf in table.leaves() {
            *if assert_gaps(&design, leaf, &report) { &mut gaps } else { &mut complete } += 1;
            for word in design.words() {
                contradicted.extend(contradicting(table, leaf, &word));
                claimed.extend(
                    table.enabled_rules(&table.at(leaf, Vec::new()), &word).first().copied(),
                );
            }
        }
        let contradicted: BTreeSet<String> =
            contradicted.into_iter().map(|rule| table.address(rule)).collect();
        let reported: BTreeSet<String> = with_code(&report, "conflict").flat_map(cells).collect();
        assert_eq!(reported, contradicted, "\n{}", table.csv());
        conflicts += reported.len();

        let never = (0..table.rules.len())
            .filter(|rule| !claimed.contains(rule))
            .map(|rule| table.address(rule));
        let never: BTreeSet<String> = never.filter(|cell| !reported.contains(cell)).collect();
        let shadowed: BTreeSet<String> =
            with_code(&report, "shadowed").filter_map(|finding| cells(finding).next()).collect();
        assert_eq!(shadowed, never, "\n{}", table.csv());
        idle += never.len();
    }
    assert!(
        gaps.min(conflicts).min(idle) > count as usize / 2 && complete > count as usize / 4,
        "the tables are too tame: {gaps}, {complete}, {conflicts}, {idle}"
    );
}

#[test]
fn gaps_conflicts_and_idle_rules_are_exactly_those_of_a_full_walk() {
    assert_findings_are_exact(scaled(200), Features::ALL);
}

#[test]
fn with_arithmetic_they_are_those_of_a_full_walk_too() {
    assert_findings_are_exact(scaled(150), Features::ARITHMETIC);
}
