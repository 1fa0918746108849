//! The example tables, for the tests that go through all of them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::root;

/// The files in a folder and below it, in order. The draft, which has faults on purpose, is left out.
pub fn tables_below(folder: &Path) -> Vec<PathBuf> {
    let (mut pending, mut tables) = (vec![folder.to_owned()], Vec::new());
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

/// Copies `tables/` to a folder, to be exported as code, which needs the requirements to hold.
/// The published protocol's fail, so it loses them.
pub fn copied_for_code(folder: &Path) -> Vec<PathBuf> {
    let tables = root().join("tables");
    let copy = |path: PathBuf| {
        let copy = folder.join(path.strip_prefix(&tables).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        if path.ends_with("published.csv") {
            let text = fs::read_to_string(path).unwrap();
            fs::write(&copy, text.split_once("\nId,Requirement").unwrap().0).unwrap();
        } else {
            fs::copy(path, &copy).unwrap();
        }
        copy
    };
    tables_below(&tables).into_iter().map(copy).collect()
}
