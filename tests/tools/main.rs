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

use table_tests::examples::{copied_for_code, tables_below};
use table_tests::random::{Design, Features};
use table_tests::root;

use support::Folder;

/// Each sound table in `tables/`, and those that were written to try the printers.
fn tables() -> Vec<PathBuf> {
    [tables_below(&root().join("tables")), printers_tables()].concat()
}

/// The same tables, as far as they can be exported as code.
fn tables_for_code(folder: &Folder) -> Vec<PathBuf> {
    [copied_for_code(&folder.path("tables")), printers_tables()].concat()
}

fn printers_tables() -> Vec<PathBuf> {
    tables_below(&root().join("tests/suite/printed/tables"))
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
