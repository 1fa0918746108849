//! The C against `run`, under the sanitizer for undefined behaviour.
//!
//! One program holds many machines. It learns their members from their headers, as a user would.

use std::collections::BTreeMap;
use std::path::Path;

use table_tests::examples::{copied_for_code, tables_below};
use table_tests::random::Design;
use table_tests::rng::Rng;
use table_tests::scaled;

use super::interface::{Member, members};
use super::{Exported, SANITIZER, call, included, lints, own, random};
use crate::support::Folder;

/// One machine, and the words that it is given. Some are out of range.
struct Walk<'a> {
    exported: &'a Exported,
    inputs: Vec<Member>,
    machine: Vec<Member>,
    outputs: Vec<Member>,
    words: Vec<Vec<i128>>,
}

/// How many steps there were of each kind.
#[derive(Debug, Default)]
struct Counts {
    taken: usize,
    refused: usize,
    out_of_range: usize,
}

/// A name without regard to how each side spells it.
fn plain(name: &str) -> String {
    name.replace("variables.", "").to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

impl<'a> Walk<'a> {
    fn new(folder: &Folder, exported: &'a Exported, steps: usize) -> Self {
        let [header, source] = ["h", "c"].map(|it| folder.read(&format!("{}.{it}", exported.name)));
        let [inputs, machine, outputs] = ["input", "machine", "output"]
            .map(|it| members(&header, &format!("{}_{it}", exported.name)));
        // Chance alone would not meet a threshold, nor make two wide inputs equal.
        let numbers = source.split(|c: char| !c.is_ascii_digit() && c != '-');
        let thresholds = Vec::from_iter(numbers.filter_map(|it| it.parse::<i128>().ok()));
        let (mut rng, mut words) = (Rng(1), Vec::new());
        let mut word = Vec::from_iter(inputs.iter().map(|it| it.range.0));
        while words.len() < steps {
            let changes_all = rng.one_in(2);
            for (at, Member { range: (low, high), .. }) in inputs.iter().enumerate() {
                let near = [
                    *low,
                    *high,
                    word[rng.below(word.len())],
                    thresholds[rng.below(thresholds.len())],
                ];
                let near = near[rng.below(4)] + rng.below(3) as i128 - 1;
                let any = low + i128::from(rng.bits()) % (high - low + 1);
                if changes_all || rng.one_in(inputs.len()) {
                    word[at] =
                        if (low..=high).contains(&&near) && rng.one_in(2) { near } else { any };
                }
            }
            // Timers run out only while a word is held.
            words.extend(vec![word.clone(); if rng.one_in(40) { 70 } else { 1 + rng.below(2) }]);
        }
        for (at, input) in inputs.iter().enumerate() {
            for number in input.beyond() {
                word = words[0].clone();
                word[at] = number;
                words.insert(1 + rng.below(steps), word);
            }
        }
        Self { exported, inputs, machine, outputs, words }
    }

    fn driver(&self) -> String {
        let name = &self.exported.name;
        let read: String =
            self.inputs.iter().map(|it| format!("in.{} = number();", it.path)).collect();
        let shown = |owner: &str, it: &Member| match it.length {
            Some(length) => {
                (0..length).map(|at| format!("SHOWN({owner}.{}[{at}])", it.path)).collect()
            }
            None => format!("SHOWN({owner}.{})", it.path),
        };
        let show: String = (self.machine.iter().map(|it| shown("m", it)))
            .chain(self.outputs.iter().map(|it| shown("out", it)))
            .collect();
        let mut damage = String::new();
        for Member { path, .. } in
            self.machine.iter().filter(|it| it.ty == "bool" && !it.path.ends_with("refused"))
        {
            damage += &format!("DAMAGED({name}, memset(&m.{path}, 2, 1))");
        }
        for it in &self.machine {
            damage.extend(
                it.beyond().iter().map(|to| format!("DAMAGED({name}, m.{} = {to})", it.path)),
            );
        }
        format!("DRIVER({name}, {read}, {show}, {damage})\n")
    }

    /// A line's machine and outputs as the cells of a trace.
    fn cells(&self, numbers: &[i128]) -> BTreeMap<String, String> {
        let (mut cells, mut numbers) = (BTreeMap::new(), numbers.iter().copied());
        let mut members = self.machine.iter().chain(&self.outputs);
        while let Some(it) = members.next() {
            let all = numbers.by_ref().take(it.length.unwrap_or(1));
            let mut texts = Vec::from_iter(all.map(|number| it.text(number)));
            if it.length.is_some() {
                members.next();
                texts.truncate(numbers.next().unwrap() as usize);
            }
            cells.insert(plain(&it.path), texts.join(", "));
        }
        cells
    }

    /// Checks what `try_step` and `step` printed against one another, and then against `run`.
    fn check(&self, printed: &str, counts: &mut Counts) {
        let (name, size) = (&self.exported.name, 1 + self.machine.len());
        let numbers =
            |line: &str| Vec::from_iter(line.split(' ').map(|it| it.parse::<i128>().unwrap()));
        let lines = Vec::from_iter(printed.lines().map(numbers));
        assert_eq!(lines.len(), 2 * self.words.len(), "{name}");
        let (mut trace, mut seen, mut refused, mut defaults) =
            (Vec::new(), Vec::new(), Vec::new(), None);
        for (at, word) in self.words.iter().enumerate() {
            let (tried, stepped) = (&lines[2 * at], &lines[2 * at + 1]);
            let before = (at > 0).then(|| &lines[2 * at - 1]);
            if let Some(expected) = if tried[0] == 1 { Some(stepped) } else { before } {
                assert_eq!(tried[1..], expected[1..], "{name}: try_step, word {at}");
            }
            let values = || self.inputs.iter().zip(word);
            if values().all(|(it, number)| (it.range.0..=it.range.1).contains(number)) {
                trace.push(Vec::from_iter(values().map(|(it, &number)| it.text(number))));
                seen.push(self.cells(&stepped[1..]));
                refused.push(tried[0] == 0);
            } else {
                assert_eq!((tried[0], &stepped[..size]), (0, &before.unwrap()[..size]), "{name}");
                assert_eq!(*defaults.get_or_insert(&stepped[size..]), &stepped[size..], "{name}");
                counts.out_of_range += 1;
            }
        }
        self.check_with_run(&trace, &seen, &refused);
        if let Some(design) = &self.exported.design {
            assert_eq!(refused, refusals(design, &trace), "{name}");
        }
        counts.taken += refused.iter().filter(|&&it| !it).count();
        counts.refused += refused.iter().filter(|&&it| it).count();
    }

    fn check_with_run(
        &self,
        trace: &[Vec<String>],
        seen: &[BTreeMap<String, String>],
        refused: &[bool],
    ) {
        let Exported { name, table, .. } = self.exported;
        let (header, given) = (table.simulator().unwrap().csv_header(), 1 + self.inputs.len());
        let header = csv::Reader::from_reader(header.as_bytes()).headers().unwrap().clone();
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(header.iter().take(given)).unwrap();
        for (step, word) in (1..).zip(trace) {
            writer.write_record([&step.to_string()].into_iter().chain(word)).unwrap();
        }
        let run = table.run("words.csv", writer.into_inner().unwrap());
        let run = run.unwrap_or_else(|failure| panic!("{name}: {failure}"));
        let rows = Vec::from_iter(csv::Reader::from_reader(run.csv().as_bytes()).into_records());
        assert_eq!(rows.len(), seen.len(), "{name}");
        for (row, seen) in rows.into_iter().map(Result::unwrap).zip(seen) {
            for (column, cell) in header.iter().zip(&row).skip(given) {
                let seen = seen.get(&plain(column)).map(|it| it.replace('"', ""));
                assert_eq!(seen, Some(cell.trim().replace('"', "")), "{name}: {column} in {row:?}");
            }
        }

        // `run` remarks on a forbidden cell or an overflow only when it first occurs.
        let remarks = run.to_string();
        let remarked = remarks.lines().filter_map(|line| {
            let rest = ["forbidden", "overflow"]
                .iter()
                .find_map(|it| line.split_once(&format!("[{it}]: step ")))?
                .1;
            Some(rest.split(':').next()?.parse::<usize>().ok()? - 1)
        });
        let remarked = Vec::from_iter(remarked);
        assert_eq!(
            refused.iter().position(|&it| it),
            remarked.iter().min().copied(),
            "{name}\n{remarks}"
        );
        assert!(remarked.iter().all(|&step| refused[step]), "{name}\n{remarks}");
    }
}

/// The steps that the tests' own interpreter would refuse.
fn refusals(design: &Design, trace: &[Vec<String>]) -> Vec<bool> {
    let mut now = design.start();
    let refuses = |texts: &Vec<String>| {
        let values = design.inputs.iter().zip(texts);
        let word =
            values.map(|(input, text)| input.values.iter().position(|it| it == text).unwrap());
        now = design.step(&now, &Vec::from_iter(word));
        now.instances.iter().any(|it| it.forbidden || it.overflows)
    };
    trace.iter().map(refuses).collect()
}

fn assert_all_agree(folder: Folder, all: &[Exported], steps: usize, counts: &mut Counts) {
    lints::assert_no_warnings(&folder, all);
    let walks = Vec::from_iter(all.iter().map(|it| Walk::new(&folder, it, steps)));
    let (mut program, mut calls, mut words) = (included(all), String::new(), String::new());
    program += include_str!("driver.h");
    for walk in &walks {
        program += &walk.driver();
        calls += &format!("{}_drive();\n", walk.exported.name);
        words += &format!("{}\n", walk.words.len());
        words.extend(walk.words.concat().iter().map(|it| format!("{it} ")));
    }
    program += &format!("int main(void) {{\nwords = fopen(\"words\", \"r\");\n{calls}}}\n");
    let folder = folder.with("main.c", program).with("words", words);
    call(&folder, &format!("gcc -std=c99 {SANITIZER} main.c -o main"));
    let printed = call(&folder, "./main");
    assert_eq!(printed.matches("\n\n").count(), walks.len());
    walks.iter().zip(printed.split("\n\n")).for_each(|(walk, it)| walk.check(it, counts));
}

#[test]
#[ignore = "needs gcc and clang"]
fn the_example_tables_step_as_run_does() {
    let (copies, mut counts) = (Folder::new(), Counts::default());
    let mut paths = copied_for_code(&copies.path(""));
    paths.sort_by_key(|it| it.parent().map(Path::to_owned));
    // Tables of different folders may have the same name.
    for paths in paths.chunk_by(|a, b| a.parent() == b.parent()) {
        let folder = Folder::new();
        let all = Vec::from_iter(paths.iter().map(|path| Exported::new(&folder, path)));
        assert_all_agree(folder, &all, 2000, &mut counts);
    }
    assert!(paths.len() >= 29 && counts.refused > 100 && counts.out_of_range > 20, "{counts:?}");
}

#[test]
#[ignore = "needs gcc and clang"]
fn tables_with_corner_cases_step_as_run_does() {
    let folder = Folder::new();
    // Its names are spelt too differently in C to be compared this way.
    let folder_of_corners = table_tests::root().join("tests/compiled/tables");
    let mut paths = tables_below(&folder_of_corners);
    paths.retain(|it| it.parent() == Some(&folder_of_corners) && !it.ends_with("names.csv"));
    paths.extend(["door", "overflow", "wide"].map(own));
    // Its states fill a byte.
    let ring = (0..256).map(|it| format!("s{it},1,s{}\ns{it},0,stay\n", (it + 1) % 256));
    let folder = folder.with("ring.csv", format!("State,go,Next\n{}", String::from_iter(ring)));
    paths.push(folder.path("ring.csv"));
    let all = Vec::from_iter(paths.iter().map(|path| Exported::new(&folder, path)));
    let mut counts = Counts::default();
    assert_all_agree(folder, &all, 1000, &mut counts);
    assert!(counts.refused > 100 && counts.out_of_range > 20, "{counts:?}");
}

#[test]
#[ignore = "needs gcc and clang"]
fn random_tables_and_systems_step_as_run_does() {
    let folder = Folder::new();
    let all = random(&folder, scaled(25));
    let mut counts = Counts::default();
    assert_all_agree(folder, &all, 300, &mut counts);
    let Counts { taken, refused, out_of_range } = counts;
    assert!(taken > 150 * all.len() && refused > all.len() && out_of_range > all.len());
}
