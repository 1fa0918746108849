//! The exported C, and the suite that tests it.

mod agreement;
mod board;
mod coverage;
mod files;
mod interface;
mod lints;
mod programs;

use std::path::{Path, PathBuf};

use table_tests::random::{Design, Features};
use table_tests::{root, tool};
use table_tools::{Options, Table};

use crate::support::Folder;

const WARNINGS: &str = "-Wall -Wextra -Wconversion -pedantic -Werror";
const SANITIZER: &str = "-fsanitize=undefined -fno-sanitize-recover=all";

/// A table whose C is in a folder, as `name.c` and `name.h`.
struct Exported {
    name: String,
    table: Table,
    /// What made it, if it is random.
    design: Option<Design>,
}

impl Exported {
    #[track_caller]
    fn new(folder: &Folder, path: &Path) -> Self {
        let name = path.file_stem().unwrap().to_str().unwrap().replace('-', "_");
        let table = Table::open(path, &Options::new()).unwrap();
        let files = table.export_c(&format!("{name}.h")).unwrap_or_else(|it| panic!("{it}"));
        for (file, extension) in files.iter().zip(["h", "c"]) {
            std::fs::write(folder.path(&format!("{name}.{extension}")), file.bytes()).unwrap();
        }
        Self { name, table, design: None }
    }
}

#[track_caller]
fn call(folder: &Folder, line: &str) -> String {
    tool::call(&folder.path(""), line)
}

/// A table of this module's own.
fn own(name: &str) -> PathBuf {
    root().join(format!("tests/suite/c/tables/{name}.csv"))
}

/// For each seed and each set of features, a table and a system.
fn random(folder: &Folder, seeds: u64) -> Vec<Exported> {
    let mut all = Vec::new();
    for features in [Features::ALL, Features::ARITHMETIC, Features::MEMORY] {
        for mut design in
            (0..seeds).flat_map(|it| [Design::table(it, features), Design::system(it, features)])
        {
            design.name = format!("random{}", all.len());
            let exported = Exported::new(folder, &design.save(&folder.path("")));
            all.push(Exported { design: Some(design), ..exported });
        }
    }
    all
}

/// One file that includes the sources of all, so that a compiler starts once.
fn included(all: &[Exported]) -> String {
    all.iter().map(|it| format!("#include \"{}.c\"\n", it.name)).collect()
}
