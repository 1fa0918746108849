//! The exports for PLCs and for other provers, judged by the tools that read them.
//!
//! No registry has these tools. Each test names the environment variables that it needs.

mod cases;
mod jkind;
mod matiec;
mod uppaal;

// Only some of what these share with the suite is needed here.
#[allow(dead_code)]
#[path = "../suite/requirements/explicit.rs"]
mod explicit;
#[allow(dead_code)]
#[path = "../suite/requirements/explore.rs"]
mod explore;
#[allow(dead_code)]
#[path = "../suite/requirements/peer.rs"]
mod peer;
#[allow(dead_code)]
#[path = "../suite/requirements/sentence.rs"]
mod sentence;
#[allow(dead_code)]
#[path = "../suite/support.rs"]
mod support;

use std::path::PathBuf;

use table_tests::random::{Design, Features};

/// Each sound table in `tables/`, and those that were written to try the printers.
fn tables() -> Vec<PathBuf> {
    let folders = ["tables", "tests/suite/printed/tables"];
    let (mut pending, mut tables) =
        (folders.map(|it| table_tests::root().join(it)).to_vec(), vec![]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if !path.ends_with("switch-draft.xlsx") {
            tables.push(path);
        }
    }
    tables.sort();
    tables
}

/// Tables and systems by turns, of each kind of features.
fn design(seed: u64) -> Design {
    let features = [Features::ALL, Features::ARITHMETIC, Features::MEMORY][seed as usize % 3];
    if seed.is_multiple_of(2) {
        Design::table(seed, features)
    } else {
        Design::system(seed, features)
    }
}
