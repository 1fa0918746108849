//! Gaps, conflicts and idle rules, against a walk through every state and word.

use std::collections::BTreeSet;

use serde_json::Value;
use table_tests::random::{Design, Features, Next, Table};

use crate::support::Folder;

/// Tables whose gaps and overlaps no setting settles, with their reports.
fn faulty_tables() -> impl Iterator<Item = (Design, Value)> {
    (0..200).map(|seed| {
        let mut design =
            Design::table(seed, Features { timers: false, dont_cares: false, ..Features::ALL });
        (design.tables[0].otherwise, design.tables[0].upper_row_wins) = (None, false);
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

/// The cells of the rules that disagree on a word.
fn contradicting(table: &Table, leaf: usize, word: &[usize]) -> Vec<String> {
    let claiming = table.claiming(&table.at(leaf), word);
    let effect = |&rule: &usize| {
        let alone = Table { rules: vec![table.rules[rule].clone()], ..table.clone() };
        (alone.step(&table.at(leaf), word), table.rules[rule].next == Next::Forbidden)
    };
    let effects: BTreeSet<_> = claiming.iter().map(effect).collect();
    claiming.iter().filter(|_| effects.len() > 1).map(|&rule| table.address(rule)).collect()
}

#[test]
fn gaps_conflicts_and_idle_rules_are_exactly_those_of_a_full_walk() {
    let (mut gaps, mut conflicts, mut idle) = (0, 0, 0);
    for (design, report) in faulty_tables() {
        let table = &design.tables[0];
        let (mut contradicted, mut claimed) = (BTreeSet::new(), BTreeSet::new());
        for leaf in table.leaves() {
            let of_state =
                with_code(&report, "gap").filter(|gap| gap["state"] == table.states[leaf].name);
            let sets: Vec<&Value> =
                of_state.flat_map(|gap| gap["words"].as_array().unwrap()).collect();
            for word in design.words() {
                let claiming = table.claiming(&table.at(leaf), &word);
                assert_eq!(
                    sets.iter().any(|set| holds(set, table, &word)),
                    claiming.is_empty(),
                    "Q{leaf} on {word:?}\n{}",
                    table.csv()
                );
                gaps += usize::from(claiming.is_empty());
                contradicted.extend(contradicting(table, leaf, &word));
                claimed.extend(claiming.first().copied());
            }
        }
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
        gaps > 100 && conflicts > 100 && idle > 100,
        "the tables are too tame: {gaps}, {conflicts}, {idle}"
    );
}
