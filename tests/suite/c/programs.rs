//! Programs on the exported C: a caller, the generated suites, and the example.

use std::process::Command;

use table_tests::root;
use table_tools::TestMethod;

use super::{Exported, SANITIZER, WARNINGS, call, own};
use crate::support::{Folder, TABLETOOL};

#[test]
#[ignore = "needs gcc"]
fn the_interface_serves_c_and_cpp() {
    let folder = Folder::new().with("caller.c", include_str!("caller.c"));
    Exported::new(&folder, &own("door"));
    call(&folder, "gcc -std=c99 -ffreestanding -c door.c");
    assert_eq!(call(&folder, "nm --undefined-only door.o"), "");
    for compiler in ["gcc -std=c99", "g++ -std=c++11"] {
        call(&folder, &format!("{compiler} {WARNINGS} caller.c door.o -o caller"));
        call(&folder, "./caller");
    }
}

#[test]
#[ignore = "needs gcc and clang"]
fn a_suite_passes_on_its_own_code() {
    let corners = ["names", "plant", "edges"]
        .map(|it| root().join(format!("tests/compiled/tables/{it}.csv")));
    for path in corners.into_iter().chain(["door", "int", "overflow"].map(own)) {
        let folder = Folder::new();
        let Exported { name, table, .. } = Exported::new(&folder, &path);
        let suite = table.tests(TestMethod::Tour).unwrap();
        let folder = folder.with("suite.c", suite.to_file("c").unwrap());
        let options = format!("-std=c99 {WARNINGS} -DSUITE_HEADER=\"{name}.h\" suite.c");
        call(&folder, &format!("clang -fsyntax-only {options}"));
        call(&folder, &format!("gcc {SANITIZER} {options} {name}.c -o suite"));
        let numbers =
            |text: &str| text.lines().next().unwrap().replace(|c: char| !c.is_ascii_digit(), "");
        assert_eq!(numbers(&call(&folder, "./suite")), numbers(&suite.to_string()), "{name}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn a_suite_names_what_is_wrong() {
    let folder = Folder::new();
    let table = Exported::new(&folder, &own("door")).table;
    let suite = table.tests(TestMethod::Tour).unwrap().to_file("c").unwrap();
    let (sound, mut folder) = (folder.read("door.c"), folder.with("suite.c", suite));
    for (right, wrong, message) in [
        ("out.bell = true", "out.bell = false", ": bell is wrong"),
        ("[1] = DOOR_ACTION_THANK", "[1] = DOOR_ACTION_UNLOCK", ": Action is wrong"),
        ("next.state = DOOR_STATE_CLOSING", "next.state = DOOR_STATE_OPEN", ": state is wrong"),
        ("next.variables.n + 1", "next.variables.n + 0", ": n is wrong"),
        ("in->speed > 120u", "in->speed > 121u", "the refusal of in.speed out of range is wrong"),
        ("if (trial.refused)", "if (!trial.refused)", ": the verdict of try_step is wrong"),
    ] {
        assert!(sound.contains(right), "{right}");
        folder = folder.with("door.c", sound.replace(right, wrong));
        call(&folder, "gcc suite.c door.c -o suite");
        let output = Command::new(folder.path("suite")).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.code() == Some(1) && printed.contains(message), "{wrong}: {printed}");
    }
}

#[test]
#[ignore = "needs make and a C compiler"]
fn the_example_builds_and_passes_its_suite() {
    let folder = Folder::new();
    let mut make = Command::new("make");
    make.current_dir(root().join("examples/points-c")).args(["run", "test"]);
    make.arg(format!("TABLETOOL={TABLETOOL}"))
        .arg(format!("BUILD={}", folder.path("build").display()));
    let printed = table_tests::tool::printed(&mut make);
    assert!(printed.contains("To minus") && printed.contains("passed: "), "{printed}");
}
