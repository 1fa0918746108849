//! `tabletool check` on interlockings, beside ABC's `pdr` on our AIGER export.
//!
//! `cargo bench -p table-tests --bench station`. It needs `berkeley-abc`, GNU `time` and `../shared`.
//! Both are whole processes. Ours also reads the tables, checks each of them, and shows that each
//! requirement's premise can occur.

use std::path::Path;
use std::process::Command;

use table_tests::measure::{race, report};
use table_tests::station;

const TABLETOOL: &str = env!("CARGO_BIN_EXE_tabletool-under-test");
/// ABC is stopped after this many seconds.
const PATIENCE: u32 = 60;

fn main() {
    for (tracks, stations) in [(2, 1), (10, 1), (5, 5), (25, 1), (10, 10)] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        station(tracks, folder, &["--stations", &stations.to_string()]);
        run(folder, &[TABLETOOL, "export", "station.csv", "-o", "station.aig"]);

        let (routes, mut memory, mut said) = (4 * tracks * stations, [0.0; 2], String::new());
        let [ours, theirs] = &mut memory;
        let script = format!("read station.aig; fold; pdr -T {PATIENCE}");
        let times = race(
            if routes < 100 { 5 } else { 1 },
            [&mut || *ours = run(folder, &[TABLETOOL, "check", "station.csv"]).1, &mut || {
                (said, *theirs) = run(folder, &["berkeley-abc", "-c", &script])
            }],
        );
        let is_proved = said.contains("Property proved");
        assert!(is_proved || said.contains("timeout"), "{said}");
        let what = format!("{routes} routes, as {stations} x {tracks} tracks");
        let rival = if is_proved { "ABC" } else { "ABC, stopped" };
        let [ours, theirs] = times.map(|time| time.as_secs_f64());
        report(&format!("{what}, beside {rival}"), ours, theirs, "s", 1.0);
        println!("  peak memory: {:.0} / {:.0} MB", memory[0], memory[1]);
    }
}

/// What a command printed, and its peak memory in megabytes. It must succeed.
fn run(folder: &Path, command: &[&str]) -> (String, f64) {
    let output = Command::new("time").args(["-f", "%M"]).args(command).current_dir(folder).output();
    let output = output.expect("this needs GNU time");
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success(), "{command:?}\n{stdout}{stderr}");
    (stdout, stderr.lines().last().unwrap().parse::<f64>().unwrap() / 1024.0)
}
