//! `tabletool verify` beside NuSMV, on the models that `export --to smv` writes.
//!
//! `NUSMV=/path/to/NuSMV cargo bench -p table-tests --bench verify`
//!
//! Both are timed as whole processes. Ours also reads the table and explains what it finds; NuSMV
//! gets the best of several settings and prints no counterexamples.

#[path = "../suite/requirements/peer.rs"]
mod peer;
#[path = "../suite/requirements/ring.rs"]
mod ring;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use table_tests::measure::{race, report};

const TABLETOOL: &str = env!("CARGO_BIN_EXE_tabletool-under-test");
const SETTINGS: [&[&str]; 4] = [&["-df"], &["-df", "-coi"], &["-coi"], &[]];
/// A run that takes longer is stopped.
const PATIENCE: Duration = Duration::from_secs(10);

fn main() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in ring::files(60) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for table in peer::tables_with_requirements(TABLETOOL)
        .into_iter()
        .chain([folder.path().join("ring.csv")])
    {
        compare(&table, &folder.path().join("model.smv"));
    }
}

fn compare(table: &Path, model: &Path) {
    let name = table.file_name().unwrap().to_string_lossy();
    let export =
        Command::new(TABLETOOL).arg("export").arg(table).arg("-o").arg(model).output().unwrap();
    assert!(export.status.success(), "{}", String::from_utf8_lossy(&export.stderr));

    // The model has the first value of each parameter, so the race is on those.
    let all = peer::report(TABLETOOL, table, &[]);
    let first = peer::first_values(model);
    let ours = |options: &[String]| {
        let mut command = Command::new(TABLETOOL);
        command.arg("verify").arg(table).args(options);
        timed(command, PATIENCE)
    };
    let theirs = |settings: &[&str], patience| {
        let mut command = peer::nusmv();
        command.arg("-dcx").args(settings).arg(model);
        timed(command, patience)
    };
    let mut best = (PATIENCE, SETTINGS[0]);
    for settings in SETTINGS {
        best = best.min((theirs(settings, best.0), settings));
    }
    let rounds = if best.0 < Duration::from_secs(1) { 7 } else { 1 };
    let [our_time, their_time] =
        race(rounds, [&mut || _ = ours(&first), &mut || _ = theirs(best.1, PATIENCE)]);
    let rival = if best.0 < PATIENCE {
        format!("NuSMV {}", best.1.join(" "))
    } else {
        "NuSMV, stopped".to_owned()
    };
    report(
        &format!("{name} beside {}", rival.trim()),
        our_time.as_secs_f64(),
        their_time.as_secs_f64(),
        "s",
        1.0,
    );

    if all["combinations"] != 1 {
        println!("  all {} combinations: {:.3} s", all["combinations"], ours(&[]).as_secs_f64());
    }
    if all["requirements"][0]["kept"]["instances"].as_array().is_some_and(|kept| !kept.is_empty()) {
        report("  beside ten seconds", our_time.as_secs_f64(), 10.0, "s", 1.0);
        let whole = ours(&[&first[..], &["--no-projection".to_owned()]].concat());
        println!(
            "  without projection: {}{:.3} s",
            if whole < PATIENCE { "" } else { "over " },
            whole.as_secs_f64()
        );
    }
}

fn timed(mut command: Command, patience: Duration) -> Duration {
    let start = Instant::now();
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while start.elapsed() < patience {
        if let Some(status) = child.try_wait().unwrap() {
            // Status 1 is ours for a requirement that fails, as some do in the published tables.
            let is_ours = command.get_program() == TABLETOOL;
            assert!(status.success() || is_ours && status.code() == Some(1), "{command:?} failed");
            return start.elapsed();
        }
        std::thread::sleep(start.elapsed() / 200);
    }
    child.kill().unwrap();
    child.wait().unwrap();
    start.elapsed()
}
