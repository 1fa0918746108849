//! What the macro costs a build: cold, after an edit, with requirements, for a large table and a station.

use std::path::Path;
use std::time::Instant;

use table_tests::measure::report;
use table_tests::rng::Rng;
use table_tests::{root, station};
use table_tests_compiled::{Application, Matrix};
use table_tools::{ExportFormat, Options, Table};

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
const EDITS: usize = 10;
const USE: &str =
    "fn main() { println!(\"{:?}\", table::Machine::new().step(table::Input::default())); }";

fn main() {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 5] = [
        ("cold", cold),
        ("edit", edit),
        ("proofs", proofs),
        ("large", large),
        ("station", stations),
    ];
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            part();
        }
    }
}

/// The processor time of a call of Cargo, where the system tells it; else the time that passes.
fn seconds(application: &Application, arguments: &str) -> f64 {
    let children = || {
        let status = std::fs::read_to_string("/proc/self/stat").ok()?;
        let ticks = status.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
        ticks.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum::<Option<f64>>()
    };
    let (start, before) = (Instant::now(), children());
    application.cargo(arguments).succeeds();
    children().zip(before).map_or(start.elapsed().as_secs_f64(), |(after, before)| after - before)
}

fn exported(path: &Path, format: ExportFormat) -> String {
    let export = Table::open(path, &Options::new()).unwrap().export(format).unwrap();
    String::from_utf8(export.bytes().to_vec()).unwrap()
}

fn random(states: usize, events: usize) -> Matrix {
    let mut rng = Rng(1);
    Matrix::random(states, events, |count| rng.below(count))
}

fn with_table(name: &str, matrix: &Matrix) -> Application {
    let application = Application::new(SCRATCH, name);
    application.write("table.csv", matrix.csv());
    application.write("src/main.rs", format!("table_macro::table!(\"table.csv\");\n{USE}"));
    application
}

/// The crates that the macro is specified to use, and that many of its users compile anyway.
const BASELINE: &str = r#"
calamine = "0.40"
csv = "1.4"
quote = "1"
serde = { version = "1", features = ["derive"] }
syn = "2"
"#;

fn cold() {
    let ours = with_table("cold", &random(15, 18)).apart();
    let peer = Application::new(SCRATCH, "cold-baseline").apart();
    peer.manifest("2024", BASELINE);
    peer.write("src/main.rs", "fn main() {}");
    let (ours, peer) = (seconds(&ours, "build"), seconds(&peer, "build"));
    report("Cold build, beside syn, quote, csv, calamine and serde", ours, peer, "s", 1.7);
}

fn edit() {
    let mut matrix = random(200, 18);
    let ours = with_table("edit", &matrix);
    let peer = Application::new(SCRATCH, "edit-exported");
    peer.manifest("2024", "");
    peer.write("src/main.rs", format!("mod table;\n{USE}"));
    let mut best = [f64::MAX; 2];
    for round in 0..=EDITS {
        matrix.next[round][1] = (matrix.next[round][1] + 1) % 200;
        ours.write("table.csv", matrix.csv());
        peer.write("src/table.rs", exported(&ours.path("table.csv"), ExportFormat::Rust));
        let times = [seconds(&ours, "check"), seconds(&peer, "check")];
        best = [best[0].min(times[0]), best[1].min(times[1])];
    }
    report("Check after editing 200 states, beside the exported code", best[0], best[1], "s", 2.0);
}

fn proofs() {
    let proved = exported(&root().join("tables/point-machine.xlsx"), ExportFormat::Csv);
    let blocks = proved.split_inclusive("\n\n");
    let unproved: String = blocks.filter(|block| !block.starts_with("Id,Requirement")).collect();
    assert!(unproved.len() < proved.len(), "the point machine has requirements");
    let application = Application::new(SCRATCH, "proofs");
    application
        .write("src/main.rs", format!("table_macro::table!(\"table.csv\", name = table);\n{USE}"));
    let [with, without] = [proved, unproved].map(|csv| {
        let rebuild = |_| {
            application.write("table.csv", &csv);
            seconds(&application, "build")
        };
        (0..=EDITS / 2).map(rebuild).fold(f64::MAX, f64::min)
    });
    report("What the point machine's requirements add to a rebuild", with - without, 0.5, "s", 1.0);
}

fn large() {
    for (states, events) in [(10_000, 4), (1_000, 100)] {
        let application = with_table("large", &random(15, 18));
        application.cargo("build").succeeds();
        application.write("table.csv", random(states, events).csv());
        println!(
            "Debug build of {states} states and {events} events: {:.1} s",
            seconds(&application, "build")
        );
    }
}

fn stations() {
    for tracks in [2, 10] {
        let application = Application::new(SCRATCH, "station").apart();
        let write = |release| station(tracks, &application.path(""), &["--release", release]);
        application.write(
            "src/main.rs",
            format!("table_macro::table!(\"station.csv\", name = table);\n{USE}"),
        );
        let [cold, warm] = ["120 s", "121 s"].map(|release| {
            write(release);
            seconds(&application, "build")
        });
        println!(
            "Debug build of {} routes: cold {cold:.1} s, after an edit {warm:.1} s",
            4 * tracks
        );
    }
}
