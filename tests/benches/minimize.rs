//! `tabletool minimize` beside MeMin, whole process against whole process.
//!
//! `MEMIN=/path/to/MeMin cargo bench -p table-tests --bench minimize`. `TIME_LIMIT` gives the seconds
//! for each open instance; it is 60 unless set.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use table_tests::measure::{race, report};
use table_tests::rng::Rng;
use table_tests::shared;

const TABLETOOL: &str = env!("CARGO_BIN_EXE_tabletool-under-test");

/// A row of `expected.tsv`.
struct Machine {
    name: String,
    path: PathBuf,
    fewest: String,
    /// `None` where MeMin did not finish.
    memin_seconds: Option<f64>,
}

fn machines() -> Vec<Machine> {
    let expected = std::fs::read_to_string(shared("data/expected.tsv")).unwrap();
    let machine = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let (name, path) = (cells[0].to_owned(), shared(&format!("data/{}", cells[0])));
        Machine { name, path, fewest: cells[2].to_owned(), memin_seconds: cells[3].parse().ok() }
    };
    expected.lines().skip(1).filter(|line| line.contains(".kiss2")).map(machine).collect()
}

/// The states of the result, the lower bound, and the seconds that it took.
fn minimize(path: &Path, time_limit: &str) -> (u64, u64, f64) {
    let start = Instant::now();
    let mut command = Command::new(TABLETOOL);
    let output = command
        .arg("minimize")
        .arg(path)
        .args(["--format", "json", "--time-limit", time_limit])
        .output();
    let seconds = start.elapsed().as_secs_f64();
    let report: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    (report["states"].as_u64().unwrap(), report["lower_bound"].as_u64().unwrap(), seconds)
}

/// Our seconds and MeMin's, each writing its result. Our count must be the expected one, proved.
fn beside_memin(machine: &Machine, memin: &Path, folder: &Path) -> [f64; 2] {
    let (states, bound, seconds) = minimize(&machine.path, "60");
    assert!(
        states == bound && states.to_string() == machine.fewest,
        "{}: {bound} to {states}",
        machine.name
    );
    let run = |program: &Path, args: &[&str]| {
        let mut command = Command::new(program);
        command
            .current_dir(folder)
            .args(args)
            .arg(&machine.path)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        assert!(command.status().unwrap().success(), "{command:?}");
    };
    let mut ours = || run(Path::new(TABLETOOL), &["minimize", "-o", "ours.kiss2"]);
    let rounds = if seconds < 0.05 { 7 } else { 2 };
    race(rounds, [&mut ours, &mut || run(memin, &[])]).map(|time| time.as_secs_f64())
}

/// A complete matrix of 3,400 states and 78 events, in which each state has a twin.
fn large_table() -> String {
    let (rng, half) = (&mut Rng(1), 1_700);
    let rows: Vec<Vec<(usize, usize)>> =
        (0..half).map(|_| (0..78).map(|_| (rng.below(half), rng.below(2))).collect()).collect();
    let mut csv = (0..78).fold("State".to_owned(), |header, event| format!("{header},e{event}"));
    for state in 0..2 * half {
        write!(csv, "\nQ{state}").unwrap();
        for &(next, action) in &rows[state % half] {
            write!(csv, ",Q{} / a{action}", next + half * rng.below(2)).unwrap();
        }
    }
    csv
}

/// One run of random inputs and outputs, a state for each step, in KISS2.
fn chain(rng: &mut Rng) -> String {
    let steps = 60 + rng.below(21);
    let head = format!(".i 1\n.o 1\n.p {steps}\n.s {}\n.r s0\n", steps + 1);
    let row = |step| format!("{} s{step} s{} {}\n", rng.below(2), step + 1, rng.below(2));
    head + &(0..steps).map(row).collect::<String>()
}

/// Chains on which MeMin needs more than five seconds are drawn again. Our count must be its count.
fn chains(memin: &Path, folder: &Path) {
    let (rng, path, mut redrawn) = (&mut Rng(2), folder.join("chain.kiss2"), 0);
    let mut limited = Command::new("timeout");
    limited.current_dir(folder).arg("5").arg(memin).arg(&path);
    let one = |_| {
        std::fs::write(&path, chain(rng)).unwrap();
        while !limited.output().unwrap().status.success() {
            std::fs::write(&path, chain(rng)).unwrap();
            redrawn += 1;
        }
        let result = std::fs::read_to_string(folder.join("result.kiss")).unwrap();
        let fewest = result.lines().find_map(|line| line.strip_prefix(".s ")).unwrap().to_owned();
        let machine =
            Machine { name: "a chain".into(), path: path.clone(), fewest, memin_seconds: None };
        beside_memin(&machine, memin, folder)
    };
    let mut times: Vec<[f64; 2]> = (0..30).map(one).collect();
    times.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    for (what, [ours, theirs]) in [("best", times[0]), ("median", times[15]), ("worst", times[29])]
    {
        report(&format!("The {what} of 30 chains of 60 to 80 steps"), ours, theirs, "s", 0.2);
    }
    println!("  {redrawn} more were too slow for MeMin");
}

fn main() {
    let memin = std::env::var_os("MEMIN").expect("set MEMIN to the path of MeMin's binary");
    let memin = std::path::absolute(memin).unwrap();
    let time_limit = std::env::var("TIME_LIMIT").unwrap_or_else(|_| "60".to_owned());
    let (machines, folder) = (machines(), tempfile::tempdir().unwrap());

    let standard: Vec<&Machine> =
        machines.iter().filter(|it| it.name.starts_with("lgsynth91")).collect();
    let times = standard.iter().map(|machine| beside_memin(machine, &memin, folder.path()));
    let [ours, theirs] = times.fold([0.0; 2], |sum, time| [sum[0] + time[0], sum[1] + time[1]]);
    let states: u64 = standard.iter().map(|machine| machine.fewest.parse::<u64>().unwrap()).sum();
    report(
        &format!("{} LGSynth91 machines, {states} states, all proved", standard.len()),
        ours,
        theirs,
        "s",
        1.0,
    );

    // These machines are so small that starting the program and writing a file is much of the time.
    let path = folder.path().join("empty.kiss2");
    std::fs::write(&path, ".i 1\n.o 1\n.p 1\n.s 1\n- a a 0\n").unwrap();
    let empty = Machine { name: "one state".into(), path, fewest: "1".into(), memin_seconds: None };
    let fixed = beside_memin(&empty, &memin, folder.path()).map(|it| it * standard.len() as f64);
    println!("  as many runs on a machine of one state: {:.3} / {:.3} s", fixed[0], fixed[1]);

    chains(&memin, folder.path());
    for machine in machines.iter().filter(|machine| machine.name.starts_with("hard")) {
        if let Some(seconds) = machine.memin_seconds {
            let [ours, theirs] = beside_memin(machine, &memin, folder.path());
            report(&machine.name, ours, theirs, "s", if seconds > 0.1 { 0.33 } else { 1.0 });
        } else {
            let (states, bound, seconds) = minimize(&machine.path, &time_limit);
            let verdict = if states == bound { "proved" } else { "NOT proved" };
            println!(
                "{}: {states} states, at least {bound}, {verdict}, {seconds:.3} s (MeMin does not finish)",
                machine.name
            );
        }
    }

    let large = folder.path().join("large.csv");
    std::fs::write(&large, large_table()).unwrap();
    let runs = (0..3)
        .map(|_| minimize(&large, "60"))
        .inspect(|run| assert_eq!((run.0, run.1), (1_700, 1_700)));
    report(
        "3,400 states and 78 events, to 1,700",
        runs.fold(f64::MAX, |best, run| best.min(run.2)),
        1.0,
        "s",
        1.0,
    );
}
