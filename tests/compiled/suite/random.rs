//! Compiled code against `run`, on seeded random tables and on each way that `step` can take.
//!
//! One program holds all the tables. It walks each with random words and prints what it sees; `run`
//! is then given the same words.

use std::path::PathBuf;

use table_tests::random::{Design, Features};
use table_tests::scaled;
use table_tools::{ExportFormat, Options, Table};

use crate::fingerprint::fingerprint;
use crate::support::{application, exported, files, from_text, random_tables, table};

const WAYS: [&str; 3] = ["fastest", "lookup", "match"];

/// Prints the size of the lookup tables, then a line a step: its word, whether it is forbidden, and
/// its input, state and output.
const WALK: &str = r#"
mod rng;

macro_rules! walk {
    ($table:ident) => {{
        use $table::{Input, Machine};
        let words = (0..64).rev().fold(0, |last, bit| Input::from_word(last | 1 << bit).map_or(last, Input::word)) + 1;
        let (mut rng, mut machine, mut word) = (rng::Rng(1), Machine::new(), 0);
        println!("{}", Machine::TABLE_BYTES);
        for _ in 0..300 {
            // Timers run out only while a word is held.
            word = if rng.one_in(2) { word } else { rng.bits() % words };
            let (input, before) = (Input::from_word(word).unwrap(), machine);
            let mut careful = machine;
            let (tried, output) = (careful.try_step(input), machine.step(input));
            assert_eq!(careful, if tried.is_ok() { machine } else { before });
            assert_eq!(tried.unwrap_or(output), output);
            assert_eq!(Machine::restore(&machine.store()), Ok(machine));
            println!("{word};{};{input:?} {:?} {output:?}", tried.is_err(), machine.state());
        }
        println!();
    }};
}
"#;

/// The values in a text, without regard to how each side spells them.
fn values<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    let plain = |word: &str| match word
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    {
        bit if bit == "false" => "0".to_owned(),
        bit if bit == "true" => "1".to_owned(),
        other => other,
    };
    words.map(plain).filter(|value| !value.is_empty()).collect()
}

/// The values in `Debug` output: all but the names of types and fields.
fn debugged(text: &str) -> Vec<String> {
    let is_value = |word: &&str| {
        !word.ends_with([':', '(']) && !["Input", "State", "Output"].contains(&word.trim())
    };
    values(text.split_inclusive('(').flat_map(str::split_whitespace).filter(is_value))
}

fn assert_agrees(table: &Table, steps: &[Vec<&str>], what: &str) {
    let words: String = steps.iter().map(|step| format!("{}\n", step[0])).collect();
    let run = table.run("words.csv", format!("word\n{words}")).unwrap();
    let rows: Vec<_> =
        csv::Reader::from_reader(run.csv().as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), steps.len(), "{what}");
    // Not every machine has `variables()`. Their values show in later steps' states and outputs.
    let header = csv::Reader::from_reader(run.csv().as_bytes()).headers().unwrap().clone();
    let is_shown =
        |name: &str| !["step", "tally", "mark"].contains(&name.rsplit('.').next().unwrap());
    for (row, step) in rows.iter().zip(steps) {
        let cells = header.iter().zip(row).filter(|(name, _)| is_shown(name));
        let expected = values(cells.flat_map(|(_, cell)| cell.split(',')));
        assert_eq!(debugged(step[2]), expected, "{what}, step {}", &row[0]);
    }

    // `run` remarks on each forbidden cell when it first fires.
    let remarks = run.to_string();
    let remarked = |step: usize| remarks.contains(&format!("step {step}: this input is forbidden"));
    let refused = |step: &usize| steps[step - 1][1] == "true";
    let by_run: Vec<usize> = (1..=steps.len()).filter(|&step| remarked(step)).collect();
    assert_eq!((1..=steps.len()).find(refused), by_run.first().copied(), "{what}\n{remarks}");
    assert!(by_run.iter().all(refused), "{what}");
}

/// Returns, for each table, the bytes of lookup tables on each way.
fn assert_all_agree(name: &str, tables: &[PathBuf]) -> Vec<Vec<usize>> {
    let application = application(name);
    let (mut modules, mut walks) = (String::new(), String::new());
    for (index, path) in tables.iter().enumerate() {
        for way in WAYS {
            modules += &format!(
                "table_macro::table!({path:?}, name = {way}{index}, step = {way}, allow(warnings));\n"
            );
            walks += &format!("(|| walk!({way}{index}))();\n");
        }
    }
    application.write("src/rng.rs", include_str!("../../src/rng.rs"));
    application.write(
        "src/main.rs",
        format!("#![allow(dead_code)]{WALK}{modules}fn main() {{\n{walks}}}\n"),
    );
    let printed = application.cargo("run").is_silent();

    let mut walks = printed.split("\n\n").map(|walk| walk.split_once('\n').unwrap());
    let check = |path: &PathBuf| {
        let walks: Vec<_> = walks.by_ref().take(WAYS.len()).collect();
        let steps: Vec<Vec<&str>> =
            walks[0].1.lines().map(|line| line.split(';').collect()).collect();
        assert_agrees(
            &Table::open(path, &Options::new()).unwrap(),
            &steps,
            &path.display().to_string(),
        );
        assert!(
            walks.iter().all(|walk| walk.1 == walks[0].1),
            "the ways differ on {}",
            path.display()
        );
        walks.iter().map(|walk| walk.0.parse().unwrap()).collect()
    };
    tables.iter().map(check).collect()
}

#[test]
#[ignore = "builds an application"]
fn written_tables_step_as_run_does() {
    let mut tables = files(&table(""), &["csv"]);
    // Its names are spelt too differently in Rust to be compared this way.
    tables.retain(|path| !path.ends_with("names.csv"));
    assert_all_agree("written", &tables);
}

#[test]
#[ignore = "builds an application"]
fn random_tables_step_as_run_does() {
    let bytes = assert_all_agree("random", &random_tables("random-tables", 0..8, Features::ALL));
    let on_three_ways = bytes.iter().filter(|bytes| bytes[0] != bytes[1] && bytes[1] != bytes[2]);
    let with_timers = bytes.iter().filter(|bytes| bytes[0] == 0);
    assert!(on_three_ways.count() >= 8 && with_timers.count() >= 2, "{bytes:?}");
}

#[test]
#[ignore = "builds an application"]
fn many_random_tables_step_as_run_does() {
    assert_all_agree("many-random", &random_tables("many-random-tables", 8..50, Features::ALL));
}

#[test]
#[ignore = "builds an application"]
fn random_tables_with_arithmetic_step_as_run_does() {
    let tables = random_tables("arithmetic-tables", 0..scaled(15), Features::ARITHMETIC);
    assert_all_agree("arithmetic", &tables);
}

#[test]
#[ignore = "builds an application"]
fn random_tables_with_memory_step_as_run_does() {
    assert_all_agree("memory", &random_tables("memory-tables", 0..scaled(20), Features::MEMORY));
}

#[test]
fn an_exported_table_keeps_its_fingerprint() {
    for seed in 0..scaled(100) {
        let (name, csv) = &Design::table(seed, Features::ALL).files()[0];
        let table = from_text(name, csv);
        let copy = from_text("copy.csv", &exported(&table, ExportFormat::Csv));
        assert_eq!(fingerprint(&copy), fingerprint(&table), "seed {seed}");
    }
}
