//! Random tables against brute force and the reference interpreter.

use std::time::Duration;

use serde_json::Value;
use table_tests::random::{self, Design, Features};
use table_tests::rng::Rng;
use table_tests::scaled;
use table_tools::{ExportFormat, Minimized, Options, Table};

use super::plain::{Next, Plain};

fn minimized(table: &Table) -> Minimized {
    table.minimize(Duration::MAX, |_, _| {}).unwrap()
}

/// The result, written as CSV and read again.
fn reread(minimized: &Minimized) -> Table {
    let export = minimized.table().export(ExportFormat::Csv).unwrap();
    Table::from_bytes("result.csv", export.bytes(), &Options::new()).unwrap()
}

/// Random runs of a machine as a trace, each as far as the machine is specified.
fn walks(machine: &Plain, rng: &mut Rng) -> String {
    let text = |bit: Option<bool>| bit.map_or("-".to_owned(), |bit| u8::from(bit).to_string());
    let mut trace = "case,n,lit,beep\n".to_owned();
    for case in 0..12 {
        let mut state = 0;
        for _ in 0..12 {
            let input = rng.below(machine.inputs());
            let (next, beep) = machine.cells[state][input];
            state = if let Next::To(next) = next { next } else { state };
            let lit = machine.moore[state].filter(|_| next != Next::Any);
            trace += &format!("{case},{input},{},{}\n", text(lit), text(beep));
            if next == Next::Any {
                break;
            }
        }
    }
    trace
}

/// A random table in which the initial state has a copy. Some rules lead to the copy instead, those
/// that stay among them, which then restart a timer.
fn with_twin(seed: u64, features: Features) -> (Design, Table) {
    let (mut design, rng) = (Design::table(seed, features), &mut Rng(seed));
    let table = &mut design.tables[0];
    let (leaf, twin) = (table.initial_leaf(None), table.states.len());
    table.states.push(random::State {
        name: "Twin".into(),
        is_initial: false,
        ..table.states[leaf].clone()
    });
    let mut copies = table.rules.clone();
    copies.retain(|rule| rule.state == Some(leaf));
    table.rules.extend(copies.into_iter().map(|rule| random::Rule { state: Some(twin), ..rule }));
    for rule in &mut table.rules {
        let stays = [random::Next::Stay, random::Next::Reenter].contains(&rule.next);
        if (rule.next == random::Next::Goto(leaf) || (stays && rule.state == Some(leaf)))
            && !rng.one_in(3)
        {
            rule.next = random::Next::Goto(twin);
        }
    }
    let table = Table::from_bytes("table.csv", table.csv(), &Options::new()).unwrap();
    (design, table)
}

#[test]
fn the_count_is_the_brute_force_minimum() {
    let mut overlapping = 0;
    for seed in 0..scaled(160) {
        let rng = &mut Rng(seed);
        let (inputs, open) = (2 + rng.below(2), *rng.pick(&[0, 3, 4, 6]));
        let states = 3 + rng.below(6 - inputs);
        let machine = match seed % 2 {
            0 => Plain::random(rng, states, inputs, open),
            _ => Plain::random(rng, 4, inputs, 0).blurred(rng),
        };
        let result = minimized(&machine.table());
        let fewest = machine.fewest();
        assert_eq!((result.states(), result.lower_bound()), (fewest, fewest), "seed {seed}");

        let written = reread(&result);
        assert_eq!(written.check().unwrap().states(), Some(fewest), "seed {seed}");
        let run = written.run("walks.csv", walks(&machine, rng)).unwrap();
        assert!(run.passed(), "seed {seed}: {run}");

        let report: Value = serde_json::from_str(&result.to_json()).unwrap();
        let classes = report["tables"][0]["joined"].as_array().unwrap();
        let members: Vec<&Value> =
            classes.iter().flat_map(|it| it["members"].as_array().unwrap()).collect();
        overlapping +=
            usize::from((1..members.len()).any(|at| members[..at].contains(&members[at])));
    }
    assert!(overlapping > 0, "no case needed classes that overlap");
}

#[test]
fn check_notes_redundant_states_exactly_when_a_complete_table_has_them() {
    for seed in 0..50 {
        let table = Plain::random(&mut Rng(seed), 6, 2, 0).table();
        let has_note = table.check().unwrap().findings().iter().any(|it| it.code() == "redundant");
        assert_eq!(has_note, minimized(&table).to_string().contains("joined:"), "seed {seed}");
    }
}

#[test]
fn timers_and_nesting_keep_their_behaviour() {
    let mut joined_with_timers = 0;
    for seed in 0..scaled(80) {
        let (design, table) = with_twin(seed, Features { dont_cares: false, ..Features::ALL });
        let result = minimized(&table);
        // The trace names the original states, which the joined ones still answer to.
        let run =
            result.table().run("walk.csv", design.trace(&design.random_words(seed, 100))).unwrap();
        assert!(run.passed(), "seed {seed}: {run}");
        let diff = table.diff(&reread(&result)).unwrap();
        assert!(diff.is_equivalent(), "seed {seed}: {diff}");
        let is_timed = design.tables[0].timer_limit() > 0;
        joined_with_timers += usize::from(is_timed && result.to_string().contains("joined:"));
    }
    assert!(
        joined_with_timers as u64 >= scaled(10),
        "only {joined_with_timers} cases joined states"
    );
}

#[test]
fn with_dont_cares_too_the_result_does_all_that_is_demanded() {
    for seed in 0..scaled(80) {
        let (_, table) = with_twin(seed, Features::ALL);
        let result = minimized(&table);
        assert!(result.lower_bound() <= result.states(), "seed {seed}");
        let diff = table.diff(&reread(&result)).unwrap();
        let report: Value = serde_json::from_str(&diff.to_json()).unwrap();
        assert!(diff.is_equivalent() || report["within_dont_cares"] == true, "seed {seed}: {diff}");
    }
}
