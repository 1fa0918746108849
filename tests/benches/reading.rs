//! `check` beside only reading with calamine, and how it grows with ten times the rows.
//!
//! Each job runs in a process of its own, which reports its peak memory (Linux).

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use calamine::Reader;
use table_tests::measure::{race, report};
use table_tests::rng::Rng;
use table_tools::{Options, Table};

fn main() {
    let args: Vec<String> = std::env::args().collect();
    if let [_, job, file] = &args[..]
        && !job.starts_with('-')
        && !file.starts_with('-')
    {
        return work(job, file);
    }
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, bytes: Vec<u8>| {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        path
    };
    for (what, has_actions) in [("targets", false), ("targets and actions", true)] {
        let file = save("matrix.xlsx", workbook(&matrix(1000, has_actions)));
        compare(
            &format!("1,000 x 100 workbook of {what}, check / calamine"),
            ("check", &file),
            ("read", &file),
            2.0,
        );
    }
    type Make = fn(usize) -> Vec<u8>;
    let layouts: [(&str, &str, usize, Make); 5] = [
        ("matrix in a workbook", "xlsx", 1000, |rows| workbook(&matrix(rows, true))),
        ("matrix in CSV", "csv", 1000, |rows| matrix(rows, true).into()),
        ("list of events", "csv", 20_000, |rows| list(rows).into()),
        ("truth table of one state", "csv", 10_000, |rows| truth_table(rows).into()),
        ("scenarios", "csv", 10_000, |rows| scenarios(rows).into()),
    ];
    for (what, extension, rows, make) in layouts {
        let (small, large) = (
            save(&format!("small.{extension}"), make(rows)),
            save(&format!("large.{extension}"), make(10 * rows)),
        );
        compare(
            &format!("{what}, {} / {rows} rows", 10 * rows),
            ("check", &large),
            ("check", &small),
            12.0,
        );
    }
}

/// What a child process does.
fn work(job: &str, file: &str) {
    if job == "check" {
        let report = Table::open(file, &Options::new().set("otherwise", "stay"))
            .and_then(|table| table.check())
            .unwrap();
        assert!(!report.has_errors(), "{report}");
    } else {
        let mut workbook = calamine::open_workbook_auto(file).unwrap();
        assert!(workbook.worksheet_range_at(0).unwrap().unwrap().height() > 1);
    }
    let status =
        std::fs::read_to_string("/proc/self/status").expect("peak memory is read from /proc");
    println!("{}", status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap());
}

fn compare(what: &str, ours: (&str, &Path), peer: (&str, &Path), at_most: f64) {
    let megabytes = |(job, file): (&str, &Path)| {
        let output =
            Command::new(std::env::current_exe().unwrap()).arg(job).arg(file).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().trim().parse::<f64>().unwrap() / 1024.0
    };
    let (mut our_memory, mut peer_memory) = (0.0, 0.0);
    let times =
        race(7, [&mut || our_memory = megabytes(ours), &mut || peer_memory = megabytes(peer)]);
    report(&format!("{what}, time"), times[0].as_secs_f64(), times[1].as_secs_f64(), "s", at_most);
    report(&format!("{what}, memory"), our_memory, peer_memory, "MB", at_most);
}

fn matrix(states: usize, has_actions: bool) -> String {
    let mut rng = Rng(1);
    let mut text: String =
        (0..100).fold("State".to_owned(), |header, event| format!("{header},event{event}")) + "\n";
    for state in 0..states {
        write!(text, "state{state}").unwrap();
        for _ in 0..100 {
            write!(text, ",state{}", rng.below(states)).unwrap();
            if has_actions {
                write!(text, " / action{}", rng.below(20)).unwrap();
            }
        }
        text.push('\n');
    }
    text
}

fn list(rows: usize) -> String {
    let mut rng = Rng(2);
    let row = |row: usize| {
        format!(
            "state{},event{},state{},action{}\n",
            row / 20,
            row % 20,
            rng.below(rows / 20),
            rng.below(20)
        )
    };
    "State,Event,Next,Action\n".to_owned() + &(0..rows).map(row).collect::<String>()
}

fn bits(word: usize, width: usize) -> String {
    (0..width).rev().map(|bit| format!(",{}", word >> bit & 1)).collect()
}

fn truth_table(rows: usize) -> String {
    let header: String = (0..17).map(|bit| format!(",i{bit}")).collect();
    let row = |row: usize| format!("Only{},stay,{}\n", bits(row * 40_503 % (1 << 17), 17), row % 2);
    format!("State{header},Next,y\n") + &(0..rows).map(row).collect::<String>()
}

/// Scenarios of ten rows that often begin alike, so that much is merged.
fn scenarios(rows: usize) -> String {
    let mut rng = Rng(3);
    let row = |row: usize| match (row % 10, 1 + rng.below(7)) {
        (0, _) => format!("case {row}{},0,rest\n", bits(0, 3)),
        (_, word) => format!("{},{},\n", bits(word, 3), word & 1),
    };
    ",Inputs,,,Outputs,\nMode,a,b,c,y,State\n".to_owned() + &(0..rows).map(row).collect::<String>()
}

fn workbook(csv: &str) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, line) in (0..).zip(csv.lines()) {
        sheet.write_row(row, 0, line.split(',')).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}
