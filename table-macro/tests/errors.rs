//! Each kind of error, as the compiler shows it. The callers use their modules, and must add no
//! error of their own. `TRYBUILD=overwrite` renews the `.stderr` files.

use std::fs;
use std::path::Path;

#[test]
#[ignore = "builds an application"]
fn errors_name_their_cells() {
    // Paths start at the manifest of the crate that trybuild makes, so the tables go there.
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/table-macro");
    fs::create_dir_all(&project).unwrap();
    let own = fs::read_dir("tests/errors").unwrap().map(|entry| entry.unwrap().path());
    let tables = own.filter(|path| path.extension().is_some_and(|extension| extension == "csv"));
    for table in tables.chain(["examples/door.csv", "../tables/switch-draft.xlsx"].map(Into::into))
    {
        fs::copy(&table, project.join(table.file_name().unwrap())).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/errors/*.rs");
}
