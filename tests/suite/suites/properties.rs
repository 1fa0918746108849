//! Suites for random tables, against every small implementation and against changed tables.

use std::collections::BTreeSet;

use table_tests::random::{Design, Features};
use table_tests::rng::Rng;
use table_tests::scaled;
use table_tools::{Suite, TestMethod};

use super::rows;
use crate::diff::properties::{changed, opened};
use crate::minimize::plain::{Bit, Next, Plain};

/// A step of a suite: whether it begins a case, its input, and the expected `lit` and `beep`.
type Step = (bool, usize, [Bit; 2]);

fn steps(suite: &Suite) -> Vec<Step> {
    let bit = |cell: &String| (cell != "-").then(|| cell == "1");
    let step =
        |row: &Vec<String>| (row[1] == "1", row[2].parse().unwrap(), [bit(&row[3]), bit(&row[4])]);
    rows(suite).iter().map(step).collect()
}

/// A Mealy machine whose cells are filled in as a suite needs them.
#[derive(Clone)]
struct Implementation {
    cells: Vec<Vec<(Option<usize>, [Bit; 2])>>,
    used: usize,
}

impl Implementation {
    /// Whether some way to fill it in passes the steps and yet is wrong.
    fn can_cheat(mut self, mut state: usize, steps: &[Step], table: &Plain) -> bool {
        for (index, &(is_first, input, expected)) in steps.iter().enumerate() {
            let from = if is_first { 0 } else { state };
            let (next, outputs) = &mut self.cells[from][input];
            if outputs
                .iter_mut()
                .zip(expected)
                .any(|(own, it)| it.is_some_and(|it| *own.get_or_insert(it) != it))
            {
                return false;
            }
            let Some(next) = *next else {
                return (0..self.cells.len().min(self.used + 1)).any(|next| {
                    let mut filled = Self { used: self.used.max(next + 1), ..self.clone() };
                    filled.cells[from][input].0 = Some(next);
                    filled.can_cheat(next, &steps[index + 1..], table)
                });
            };
            state = next;
        }
        self.can_be_wrong(table)
    }

    /// A cell that is still blank could be anything.
    fn can_be_wrong(&self, table: &Plain) -> bool {
        let (mut open, mut seen) = (vec![(0, Some(0))], BTreeSet::new());
        while let Some((state, own)) = open.pop() {
            for (input, &(next, beep)) in table.cells[state].iter().enumerate() {
                let Next::To(next) = next else { continue };
                let (target, outputs) = own.map_or((None, [None; 2]), |own| self.cells[own][input]);
                if [table.moore[next], beep]
                    .iter()
                    .zip(outputs)
                    .any(|(it, own)| it.is_some() && *it != own)
                {
                    return true;
                }
                open.extend(seen.insert((next, target)).then_some((next, target)));
            }
        }
        false
    }
}

fn bound(suite: &Suite) -> Option<usize> {
    let text = suite.to_string();
    text.split_once("at most ")?.1.split(' ').next()?.parse().ok()
}

#[test]
fn no_wrong_implementation_within_the_bound_passes() {
    let (mut complete, mut beaten_beyond) = (0, 0);
    for seed in 0..scaled(80) {
        let rng = &mut Rng(seed);
        let (states, open, extra) = (2 + rng.below(2), *rng.pick(&[0, 0, 5]), rng.below(2));
        let machine = Plain::random(rng, states, 2, open);
        let Ok(suite) = machine.table().tests(TestMethod::Complete(extra)) else { continue };
        let Some(bound) = bound(&suite) else { continue };
        let can_cheat = |states: usize| {
            let blank = Implementation { cells: vec![vec![(None, [None; 2]); 2]; states], used: 1 };
            blank.can_cheat(0, &steps(&suite), &machine)
        };
        assert!(!can_cheat(bound), "seed {seed}: {suite}");
        complete += 1;
        beaten_beyond += u64::from(bound < 4 && can_cheat(bound + 1));
    }
    assert!(complete > scaled(75) && beaten_beyond > scaled(10), "{complete} and {beaten_beyond}");
}

#[test]
fn a_tour_takes_every_specified_word_in_every_reachable_state() {
    for seed in 0..40 {
        let machine = Plain::random(&mut Rng(seed), 7, 3, 6);
        let (mut state, mut taken, mut reached) = (0, BTreeSet::new(), BTreeSet::from([0]));
        for (is_first, input, _) in steps(&machine.table().tests(TestMethod::Tour).unwrap()) {
            let from = if is_first { 0 } else { state };
            let Next::To(next) = machine.cells[from][input].0 else {
                panic!("seed {seed}: not specified")
            };
            taken.insert((from, input));
            reached.insert(next);
            state = next;
        }
        let cells = reached.iter().flat_map(|&state| (0..3).map(move |input| (state, input)));
        let specified =
            cells.filter(|&(state, input)| matches!(machine.cells[state][input].0, Next::To(_)));
        assert_eq!(taken, specified.collect(), "seed {seed}");
    }
}

#[test]
fn run_replays_every_suite_and_a_harmless_change_passes_it() {
    for seed in 0..12 {
        let features = Features { dont_cares: false, rich: seed % 2 == 0, ..Features::ALL };
        let design = if seed % 4 == 1 {
            Design::system(seed, features)
        } else {
            Design::table(seed, features)
        };
        let (table, other) = (opened(&design), opened(&changed(&design, &mut Rng(seed))));
        let method = if seed % 4 == 1 { TestMethod::Tour } else { TestMethod::Complete(0) };
        let suite = table.tests(method).unwrap().to_file("csv").unwrap();
        let passes =
            |table: &table_tools::Table| table.run("suite.csv", suite.clone()).unwrap().passed();
        assert!(passes(&table), "seed {seed}");
        assert!(!table.diff(&other).unwrap().is_equivalent() || passes(&other), "seed {seed}");
    }
}
