//! Merging, against a reference that merges one pair at a time over explicit words.

use table_tests::rng::Rng;
use table_tests::scaled;

use crate::support::{Folder, tabletool};

/// One row of a scenario over two input bits and one output bit.
struct Row {
    starts: bool,
    /// `None` is `-`.
    inputs: [Option<usize>; 2],
    output: usize,
    name: Option<usize>,
}

impl Row {
    fn reads(&self, word: usize) -> bool {
        self.inputs
            .iter()
            .zip([word >> 1, word & 1])
            .all(|(cell, bit)| cell.is_none_or(|cell| cell == bit))
    }
}

fn random_rows(rng: &mut Rng) -> Vec<Row> {
    let row = |index: usize| {
        let starts = index == 0 || rng.one_in(4);
        let name = (starts || rng.one_in(6)).then(|| usize::from(rng.one_in(4)));
        // Mostly a function of the word, so that many merges succeed.
        let word = if starts { 0 } else { 1 + rng.below(3) };
        let output = name.map_or((word & 1) ^ usize::from(rng.one_in(12)), |name| name);
        Row {
            starts,
            inputs: [word >> 1, word & 1].map(|bit| (!rng.one_in(12)).then_some(bit)),
            output,
            name,
        }
    };
    (0..12).map(row).collect()
}

fn csv(rows: &[Row]) -> String {
    let line = |(index, row): (usize, &Row)| {
        let [a, b] = row.inputs.map(|cell| cell.map_or("-".to_owned(), |bit| bit.to_string()));
        let mode = if row.starts { format!("case {index}") } else { String::new() };
        format!(
            "{mode},{a},{b},{},{}\n",
            row.output,
            row.name.map_or("", |name| ["rest", "work"][name])
        )
    };
    ",Inputs,,Outputs,\nMode,a,b,y,State\n".to_owned()
        + &rows.iter().enumerate().map(line).collect::<String>()
}

/// Each row's class, or `None` if the scenarios contradict each other.
fn merged(rows: &[Row]) -> Option<Vec<usize>> {
    let first_named = |index: usize| {
        rows.iter().position(|row| row.name.is_some() && row.name == rows[index].name)
    };
    let mut class: Vec<usize> =
        (0..rows.len()).map(|index| first_named(index).unwrap_or(index)).collect();
    let source = |row: usize| if rows[row].starts { row } else { row - 1 };
    loop {
        let mut pairs = (0..rows.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let shares_cell = |&(a, b): &(usize, usize)| {
            class[source(a)] == class[source(b)]
                && class[a] != class[b]
                && (0..4).any(|word| rows[a].reads(word) && rows[b].reads(word))
        };
        let Some((a, b)) = pairs.find(shares_cell) else { return Some(class) };
        let is_named = |of: usize| {
            (0..rows.len()).any(|row| class[row] == class[of] && rows[row].name.is_some())
        };
        if rows[a].output != rows[b].output || (is_named(a) && is_named(b)) {
            return None;
        }
        let (kept, gone) = (class[a].min(class[b]), class[a].max(class[b]));
        class.iter_mut().filter(|class| **class == gone).for_each(|class| *class = kept);
    }
}

#[test]
fn merging_reaches_the_fixed_point_of_the_reference() {
    let (mut merges, mut conflicts) = (0, 0);
    for seed in 0..scaled(250) {
        let rows = random_rows(&mut Rng(seed));
        let folder = Folder::new().with("t.csv", csv(&rows));
        let outcome =
            folder.tabletool(&["check", "t.csv", "--set", "otherwise=stay", "--format", "json"]);
        let findings = outcome.findings();
        let Some(class) = merged(&rows) else {
            assert!(
                findings.iter().any(|finding| finding.starts_with("conflict")),
                "seed {seed}\n{}",
                csv(&rows)
            );
            conflicts += 1;
            continue;
        };
        let firsts: Vec<usize> = (0..rows.len()).filter(|&row| class[row] == row).collect();
        assert_eq!(outcome.exits(0).json()["states"], firsts.len(), "seed {seed}\n{}", csv(&rows));
        for first in firsts {
            let members: Vec<usize> = (0..rows.len()).filter(|&row| class[row] == first).collect();
            if members.len() > 1 && members.iter().any(|&row| rows[row].name.is_none()) {
                let cells: Vec<String> =
                    members.iter().map(|row| format!("E{}", row + 3)).collect();
                assert!(
                    findings.contains(&format!("merged {}", cells.join(" "))),
                    "seed {seed}: {cells:?} in {findings:?}"
                );
                merges += 1;
            }
        }
    }
    assert!(
        merges > scaled(30) && conflicts > scaled(30),
        "the scenarios are too tame: {merges}, {conflicts}"
    );
}

#[test]
fn the_switch_has_fifteen_states_after_eight_merges() {
    let outcome = tabletool(&["check", "tables/switch.xlsx", "--format", "json"]).exits(0);
    assert_eq!(outcome.json()["states"], 15);
    assert_eq!(
        outcome.findings().iter().filter(|finding| finding.starts_with("merged")).count(),
        8
    );
}
