//! The method: merging, gaps, conflicts and completion, against brute force and in its messages.

mod brute_force;
mod messages;
mod scenarios;

use table_tests::random::{Design, Features};

use crate::support::Folder;

/// `run` must print what the plain interpreter expects, and object only to forbidden steps.
pub(crate) fn agrees_with_interpreter(design: &Design, seed: u64) {
    let expected = design.trace(&design.walk(seed, 60));
    let folder = Folder::new().with("trace.csv", &expected);
    let file = design.save(&folder.path(""));
    let outcome = folder.tabletool(&["run", file.to_str().unwrap(), "trace.csv"]);
    let printed: Vec<&str> =
        outcome.stdout.lines().filter_map(|line| Some(line.split_once(',')?.1)).collect();
    assert_eq!(
        printed,
        expected.lines().collect::<Vec<_>>(),
        "seed {seed}\n{}\n{}",
        outcome.stderr,
        design.files()[0].1
    );
}

#[test]
fn random_tables_run_as_the_format_says() {
    for seed in 0..150 {
        agrees_with_interpreter(
            &Design::table(seed, Features { timers: false, nesting: false, ..Features::ALL }),
            seed,
        );
    }
}
