//! Random changes to random tables and systems, against a search of the reference interpreter.

use std::collections::HashSet;

use serde_json::Value;
use table_tests::random::{Design, Features, Guard, Next, OutputCell, Snapshot};
use table_tests::rng::Rng;
use table_tests::scaled;
use table_tools::{Options, Table};

use crate::support::Folder;

pub(crate) fn opened(design: &Design) -> Table {
    Table::open(design.save(&Folder::new().path("")), &Options::new()).unwrap()
}

/// The design with one rule changed.
pub(crate) fn changed(design: &Design, rng: &mut Rng) -> Design {
    let mut design = design.clone();
    let used = rng.pick(&design.instances).table;
    let table = &mut design.tables[used];
    let at = rng.below(table.rules.len());
    let rule = &mut table.rules[at];
    let output = rule.outputs.iter_mut().find(|given| **given != OutputCell::Blank);
    match (rng.below(5), output) {
        (0, Some(given)) => *given = OutputCell::Value(rng.below(2)),
        (1, _) if !rule.is_else => rule.guard = Some(Guard::After(2 + rng.below(3) as u32)),
        (2, _) => rule.next = *rng.pick(&[Next::Stay, Next::Reenter, Next::Forbidden]),
        _ => rule.next = Next::Goto(rng.below(table.states.len())),
    }
    design
}

/// The table with one constant of its arithmetic, if it has any, one further from 0. Most such changes
/// do not show, so one that alters a random trace is preferred.
fn with_changed_constant(design: &Design, rng: &mut Rng) -> Design {
    let changed = |index: usize| {
        let mut design = design.clone();
        let constant = design.tables[0].constants().swap_remove(index);
        *constant += if *constant < 0 { -1 } else { 1 };
        design
    };
    let mut copies: Vec<Design> =
        (0..design.tables[0].clone().constants().len()).map(changed).collect();
    let words = design.random_words(rng.bits(), 100);
    let trace = design.trace(&words);
    match copies.iter().position(|copy| copy.trace(&words) != trace) {
        Some(index) => copies.swap_remove(index),
        None if copies.is_empty() => design.clone(),
        None => rng.pick(&copies).clone(),
    }
}

/// For each instance its outputs and variables, its state if it has none, and whether the step was forbidden.
fn shown(now: &Snapshot) -> Vec<(Vec<usize>, Option<usize>, bool)> {
    let instances = now.instances.iter();
    instances
        .map(|it| {
            (
                [&it.outputs[..], &it.variables].concat(),
                it.outputs.is_empty().then_some(it.state),
                it.forbidden,
            )
        })
        .collect()
}

/// The length of a shortest trace that tells the designs apart.
fn shortest(old: &Design, new: &Design) -> Option<usize> {
    let (words, mut seen) = (old.words(), HashSet::new());
    let mut level = vec![(old.start(), new.start())];
    for length in 1.. {
        let steps = level
            .iter()
            .flat_map(|(a, b)| words.iter().map(|it| (old.step(a, it), new.step(b, it))));
        level = steps.filter(|pair| seen.insert(pair.clone())).collect();
        if level.is_empty() || level.iter().any(|(a, b)| shown(a) != shown(b)) {
            return (!level.is_empty()).then_some(length);
        }
    }
    None
}

fn check(old: &Design, new: &Design, seed: u64) -> bool {
    let diff = opened(old).diff(&opened(new)).unwrap();
    let report: Value = serde_json::from_str(&diff.to_json()).unwrap();
    let (trace, expected) = (report["trace"].as_array().unwrap(), shortest(old, new));
    assert_eq!(diff.is_equivalent(), expected.is_none(), "seed {seed}: {diff}");
    assert_eq!(trace.len(), expected.unwrap_or(0), "seed {seed}: {diff}");
    let (mut a, mut b) = (old.start(), new.start());
    for step in trace {
        let value = |input: &table_tests::random::Signal| {
            input.values.iter().position(|value| step["inputs"][&input.name] == **value).unwrap()
        };
        let word: Vec<usize> = old.inputs.iter().map(value).collect();
        (a, b) = (old.step(&a, &word), new.step(&b, &word));
    }
    assert_eq!(shown(&a) != shown(&b), expected.is_some(), "seed {seed}: {diff}");
    expected.is_some()
}

/// Compares each design with a changed copy. Some must differ from it, and some must not.
fn assert_diff_is_exact(
    count: u64,
    design: impl Fn(u64) -> Design,
    change: fn(&Design, &mut Rng) -> Design,
) {
    let differs = |&seed: &u64| {
        let old = design(seed);
        check(&old, &change(&old, &mut Rng(seed)), seed)
    };
    let differing = (0..count).filter(differs).count() as u64;
    assert!(differing.min(count - differing) >= count.div_ceil(8), "{differing} of {count} differ");
}

#[test]
fn tables_differ_exactly_when_and_as_soon_as_the_interpreter_says() {
    assert_diff_is_exact(scaled(150), |seed| Design::table(seed, Features::ALL), changed);
}

#[test]
fn so_do_systems() {
    assert_diff_is_exact(24, |seed| Design::system(seed, Features::ALL), changed);
}

#[test]
fn so_do_tables_with_arithmetic_when_a_constant_changes() {
    let table = |seed| Design::table(seed, Features::ARITHMETIC);
    assert_diff_is_exact(scaled(150), table, with_changed_constant);
}

#[test]
fn so_do_tables_with_memory() {
    // A new target would need other values of `Action`, which the interpreter lists beforehand.
    let with_other_guard = |design: &Design, rng: &mut Rng| {
        let mut design = design.clone();
        let rules = &mut design.tables[0].rules;
        let (at, guard) = (rng.below(rules.len()), rng.pick(rules).guard.clone());
        rules[at].guard = guard;
        rules[at].is_else &= rules[at].guard.is_none();
        design
    };
    assert_diff_is_exact(
        scaled(150),
        |seed| Design::table(seed, Features::MEMORY),
        with_other_guard,
    );
}
