//! One step of generated code, beside rust-fsm, smlang, statig and a `match` written by hand.
//!
//! All rivals need the same table in their own syntax, so this writes a crate that holds them all
//! and runs it. That also keeps the peers out of the workspace.

mod rivals;

use table_tests::rng::Rng;
use table_tests::root;
use table_tests_compiled::{Application, Matrix};

const PEERS: &str = r#"
rust-fsm = "=0.8.0"
smlang = "=0.8.0"
statig = "=0.4.1"
[profile.release]
codegen-units = 1
"#;

const FINISHED: &str = include_str!("../../tables/finished.csv");

fn main() {
    let mut rng = Rng(1);
    let (switch, words) = switch();
    let race = Application::new(env!("CARGO_TARGET_TMPDIR"), "step-race").online();
    race.manifest("2024", &(Application::macro_dependency(true) + PEERS));
    for (name, matrix, with_peers) in [
        ("sparse", &switch, true),
        ("dense", &Matrix::random(15, 18, |count| rng.below(count)), true),
        ("large", &Matrix::random(200, 18, |count| rng.below(count)), false),
    ] {
        race.write(&format!("{name}.csv"), matrix.csv());
        race.write(&format!("src/{name}.rs"), rivals::on_events(name, matrix, with_peers));
    }
    race.write("switch.csv", FINISHED);
    race.write("src/bits.rs", rivals::on_bits(&switch, &words));
    race.write("can.csv", std::fs::read(root().join("tables/can.csv")).unwrap());
    race.write("src/can.rs", include_str!("can.rs"));
    race.write("src/main.rs", include_str!("race.rs"));
    for shared in ["measure", "rng"] {
        let source = std::fs::read(root().join(format!("tests/src/{shared}.rs"))).unwrap();
        race.write(&format!("src/{shared}.rs"), source);
    }
    print!("{}", race.cargo("run --release").succeeds());
}

/// The published point circuit with its 18 words as events, and those words' numbers.
fn switch() -> (Matrix, Vec<usize>) {
    let number = |label: &str| label[1..].parse::<usize>().unwrap();
    let lines = FINISHED.lines().skip_while(|line| !line.starts_with("State,"));
    let mut rows = lines.map(|line| line.split(',').skip(1).collect::<Vec<_>>());
    let words = rows.next().unwrap()[..18].iter().map(|word| number(word)).collect();
    let row = |cells: Vec<&str>| {
        (cells[..18].iter().map(|next| number(next)).collect(), number(cells[18]) as u8)
    };
    let (next, codes) = rows.map(row).unzip();
    (Matrix { next, codes }, words)
}
