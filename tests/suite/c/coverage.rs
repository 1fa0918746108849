//! How much of the C its suite reaches, by gcov.
//!
//! Some branches can never be taken, such as a test that an earlier rule has settled. A program
//! that tries every word on every machine shows which can.

use std::collections::BTreeSet;

use table_tests::root;
use table_tools::TestMethod;

use super::interface::members;
use super::{Exported, call};
use crate::support::Folder;

/// A line, or one of its branches.
type Spot = (usize, Option<usize>);

/// The spots of `name.c` that a program reaches, and those that it does not.
fn spots(folder: &Folder, name: &str, program: &str) -> [BTreeSet<Spot>; 2] {
    call(folder, &format!("gcc --coverage -c {name}.c -o {program}_on.o"));
    call(folder, &format!("gcc {program}.c {program}_on.o -lgcov -o {program}"));
    call(folder, &format!("./{program}"));
    let report =
        call(folder, &format!("gcov --branch-probabilities --json-format --stdout {program}_on.o"));
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    let mut spots = [BTreeSet::new(), BTreeSet::new()];
    for line in report["files"][0]["lines"].as_array().unwrap() {
        let number = line["line_number"].as_u64().unwrap() as usize;
        let branches = line["branches"].as_array().unwrap().iter().enumerate();
        for (branch, it) in branches.map(|(at, it)| (Some(at), it)).chain([(None, line)]) {
            spots[usize::from(it["count"] == 0)].insert((number, branch));
        }
    }
    spots
}

/// A program that takes a step for every value of every input and of every member of the machine.
fn exhaustive(header: &str, name: &str) -> String {
    let (mut loops, mut assignments) = (String::new(), String::new());
    for (owner, ty) in [("m", "machine"), ("in", "input")] {
        for (at, it) in members(header, &format!("{name}_{ty}")).iter().enumerate() {
            let ((low, high), index) = (it.range, format!("{owner}{at}"));
            loops += &format!("for (long {index} = {low}; {index} <= {high}; {index}++)\n");
            assignments += &format!("{owner}.{} = {index};\n", it.path);
        }
    }
    format!(
        "#include \"{name}.h\"\nint main(void) {{\n{name}_machine m; {name}_input in;\n\
        {loops}{{\n{assignments}{name}_step(&m, &in);\n}}\n}}\n"
    )
}

fn assert_is_covered(file: &str) {
    let folder = Folder::new();
    let Exported { name, table, .. } = Exported::new(&folder, &root().join("tables").join(file));
    let suite = table.tests(TestMethod::Complete(0)).unwrap().to_file("c").unwrap();
    let all = exhaustive(&folder.read(&format!("{name}.h")), &name);
    let folder = folder.with("suite.c", suite).with("all.c", all);
    let ([reached, missed], [possible, _]) =
        (spots(&folder, &name, "suite"), spots(&folder, &name, "all"));

    // Only in the `switch` is there anything that cannot be reached.
    let source = folder.read(&format!("{name}.c"));
    let lines = Vec::from_iter([""].into_iter().chain(source.lines().map(str::trim)));
    let line_of = |text| lines.iter().position(|&it| it == text).unwrap();
    let switch = line_of("switch (m->state) {")..line_of("*m = next;");
    let lacking = missed.iter().filter(|it| possible.contains(it) || !switch.contains(&it.0));
    let lacking = Vec::from_iter(
        lacking.map(|&(line, branch)| format!("{line}, {branch:?}: {}", lines[line])),
    );
    let counts = |all: &BTreeSet<Spot>| {
        [false, true].map(|of| all.iter().filter(|it| it.1.is_some() == of).count())
    };
    println!(
        "{name}: lines and branches reached {:?}, missed {:?}",
        counts(&reached),
        counts(&missed)
    );
    assert!(reached.len() > 100 && lacking.is_empty(), "{}", lacking.join("\n"));
}

#[test]
#[ignore = "needs gcc"]
fn the_suite_reaches_all_of_the_point_machine() {
    assert_is_covered("point-machine.xlsx");
}

#[test]
#[ignore = "needs gcc"]
fn the_suite_reaches_all_of_the_axle_counter() {
    assert_is_covered("axle-counter.csv");
}
