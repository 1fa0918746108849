//! Every change to one cell of the published switch, against `diff` and the complete suite.

use std::collections::BTreeSet;

use table_tests::root;
use table_tools::{Options, Table, TestMethod};

use super::rows;

/// The file's cells, of which the rows with these numbers hold words, outputs and states.
type Grid = Vec<Vec<String>>;
const WORDS: std::ops::Range<usize> = 4..22;
const OUTPUTS: std::ops::Range<usize> = 24..28;
const STATES: std::ops::Range<usize> = 30..45;

/// For each state, its outputs as a number and its successor on each of the 128 words.
struct Machine(Vec<(usize, [usize; 128])>);

fn number(bits: &[String]) -> usize {
    usize::from_str_radix(&bits.concat(), 2).unwrap()
}

impl Machine {
    fn of(grid: &Grid) -> Self {
        let state = |(index, row): (usize, &Vec<String>)| {
            let mut next = [index; 128];
            for (word, cell) in grid[WORDS].iter().zip(&row[1..]) {
                next[number(&word[1..])] =
                    cell.strip_prefix('S').map_or(index, |it| it.parse().unwrap());
            }
            (number(&grid[OUTPUTS].iter().find(|it| it[0] == row[19]).unwrap()[1..]), next)
        };
        Self(grid[STATES].iter().enumerate().map(state).collect())
    }

    fn is_like(&self, other: &Self) -> bool {
        let (mut open, mut seen) = (vec![(0, 0)], BTreeSet::new());
        while let Some((a, b)) = open.pop() {
            if seen.insert((a, b)) {
                open.extend((0..128).map(|word| (self.0[a].1[word], other.0[b].1[word])));
            }
        }
        seen.iter().all(|&(a, b)| self.0[a].0 == other.0[b].0)
    }

    /// A step is whether it begins a case, its word and its outputs.
    fn passes(&self, suite: &[(bool, usize, usize)]) -> bool {
        let mut state = 0;
        suite.iter().all(|&(is_first, word, outputs)| {
            state = self.0[if is_first { 0 } else { state }].1[word];
            self.0[state].0 == outputs
        })
    }
}

/// Each cell that holds behaviour, with each other text that it could have.
fn changes(grid: &Grid) -> Vec<(usize, usize, String)> {
    let names = |rows: std::ops::Range<usize>| grid[rows].iter().map(|row| row[0].clone());
    let mut changes = Vec::new();
    for row in WORDS.chain(OUTPUTS).chain(STATES) {
        for (column, cell) in grid[row].iter().enumerate().skip(1) {
            let texts: Vec<String> = match column {
                _ if !STATES.contains(&row) => vec!["0".into(), "1".into()],
                19 => names(OUTPUTS).collect(),
                _ => names(STATES).chain(["stay".into()]).collect(),
            };
            changes.extend(texts.into_iter().filter(|it| it != cell).map(|it| (row, column, it)));
        }
    }
    changes
}

/// Tries every `stride`th change from the `first`, and counts those that are harmless and those that are not.
fn sweep(first: usize, stride: usize) -> (usize, usize) {
    let text = std::fs::read_to_string(root().join("tests/compiled/tables/finished.csv")).unwrap();
    let grid: Grid =
        text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect();
    let open = |grid: &Grid| {
        let text: String = grid.iter().map(|row| row.join(",") + "\n").collect();
        Table::from_bytes("switch.csv", text, &Options::new()).unwrap()
    };
    let (table, machine) = (open(&grid), Machine::of(&grid));
    let rows = rows(&table.tests(TestMethod::Complete(0)).unwrap());
    let suite: Vec<_> =
        rows.iter().map(|row| (row[1] == "1", number(&row[2..9]), number(&row[9..12]))).collect();
    let (mut harmless, mut harmful) = (0, 0);
    for (row, column, text) in changes(&grid).into_iter().skip(first).step_by(stride) {
        let mut grid = grid.clone();
        grid[row][column] = text;
        let diff = table.diff(&open(&grid)).unwrap();
        if diff.reports()[1].has_errors() {
            // One word now has two names, which `check` refuses.
            assert!(!STATES.contains(&row), "{diff}");
            continue;
        }
        let changed = Machine::of(&grid);
        let is_harmless = machine.is_like(&changed);
        assert_eq!(
            [diff.is_equivalent(), changed.passes(&suite)],
            [is_harmless; 2],
            "{:?}",
            grid[row]
        );
        *if is_harmless { &mut harmless } else { &mut harmful } += 1;
    }
    (harmless, harmful)
}

#[test]
fn a_sample_of_changes_is_caught_exactly_when_harmful() {
    let (harmless, harmful) = sweep(0, 97);
    assert!(harmless > 0 && harmful > 30, "{harmless} and {harmful}");
}

#[test]
#[ignore = "needs a minute"]
fn every_change_is_caught_exactly_when_harmful() {
    let odd = std::thread::spawn(|| sweep(1, 2));
    let (even, odd) = (sweep(0, 2), odd.join().unwrap());
    let (harmless, harmful) = (even.0 + odd.0, even.1 + odd.1);
    println!("{harmless} harmless and {harmful} harmful changes");
    assert!(harmless > 200 && harmful > 3_800, "{harmless} and {harmful}");
}
