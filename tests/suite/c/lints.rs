//! What compilers and cppcheck's MISRA checks say of the C.

use std::collections::BTreeSet;
use std::process::Command;

use table_tests::root;

use super::{Exported, WARNINGS, call, included, own, random};
use crate::support::Folder;

const MISRA: &str = "/usr/lib/x86_64-linux-gnu/cppcheck/addons/misra.py";

const STANDARD_HEADERS: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale \
    math setjmp signal stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn \
    string threads time uchar wchar wctype";

/// In both compilers, as C and as C++. gcc finds more when it optimizes, and when enums are as
/// small as on a Cortex-M.
pub(super) fn assert_no_warnings(folder: &Folder, all: &[Exported]) {
    std::fs::write(folder.path("all.c"), included(all)).unwrap();
    for compiler in [
        "gcc -std=c99 -ffreestanding -fshort-enums -O1 -S",
        "clang -std=c99 -ffreestanding -fsyntax-only",
        "g++ -xc++ -std=c++11 -fsyntax-only",
        "clang -xc++ -std=c++20 -fsyntax-only",
    ] {
        assert_eq!(call(folder, &format!("{compiler} {WARNINGS} all.c")), "");
    }
}

#[test]
#[ignore = "needs gcc and clang"]
fn no_name_meets_a_macro_of_the_standard_headers() {
    let includes: String =
        STANDARD_HEADERS.split(' ').map(|it| format!("#include <{it}.h>\n")).collect();
    let folder = Folder::new().with("standard.h", includes);
    let defined = call(&folder, "gcc -std=gnu11 -dM -E standard.h");
    let macros = defined.lines().filter_map(|line| line.split([' ', '(']).nth(1));
    let macros = BTreeSet::from_iter(macros.filter(|it| !it.starts_with('_')));

    // A member is in lower case. A constant is a table's name, a signal's and a value's.
    let members = macros.iter().filter(|it| **it == it.to_lowercase());
    let signals: String = members.map(|name| format!("\"\"\"{name}\"\"\",in,\n")).collect();
    let mut tables = vec![("members".to_owned(), signals)];
    let of_iso = call(&folder, "gcc -std=c11 -dM -E standard.h");
    for name in macros.iter().filter(|it| of_iso.contains(&format!("#define {it} "))) {
        if let [table, signal, value] = name.splitn(3, '_').collect::<Vec<_>>()[..] {
            tables.push((table.to_owned(), format!("{signal},in,\"{value}, other\"\n")));
        }
    }
    assert!(tables.len() > 50);
    for (at, (name, signals)) in tables.iter().enumerate() {
        let text = format!(
            "Setting,Value\nname,{name}\n\nSignal,Direction,Values\n{signals}\nState,Guard,Next\nOnly,true,stay\n"
        );
        let path = folder.path(&format!("t{at}.csv"));
        std::fs::write(&path, text).unwrap();
        let header = folder.read(&format!("{}.h", Exported::new(&folder, &path).name));
        let lines = header.lines().filter_map(|line| line.split("/*").next());
        let words = lines.flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let met = words.filter(|it| macros.contains(it) && !["bool", "false"].contains(it));
        // A macro with parameters leaves a member of its name alone.
        let met = Vec::from_iter(met.filter(|it| !defined.contains(&format!("#define {it}("))));
        assert!(met.is_empty(), "{met:?}");
    }
    let hostile = [Exported::new(&folder, &own("int"))];
    assert_no_warnings(&folder, &hostile);
    call(
        &folder,
        &format!("gcc -std=gnu11 {WARNINGS} -fsyntax-only -include standard.h t0.c int.c"),
    );
}

#[test]
#[ignore = "needs cppcheck"]
fn misra_finds_only_the_deviations_that_the_manual_lists() {
    // Faults on purpose show that the checker is at work.
    let folder = Folder::new()
        .with("canary.c", "#define UNUSED 1\nstatic void f(void) { goto end; end: return; }\n");
    let examples = [
        "point-machine.xlsx",
        "axle-counter.csv",
        "drive.csv",
        "emergency-stop.csv",
        "single-line.csv",
    ];
    let paths = examples.map(|it| root().join("tables").join(it)).into_iter();
    let corners = ["names", "plant", "edges"]
        .map(|it| root().join(format!("tests/compiled/tables/{it}.csv")));
    let paths = paths.chain(corners).chain(["door", "int", "overflow", "wide"].map(own));
    let mut all = Vec::from_iter(paths.map(|path| Exported::new(&folder, &path)));
    all.extend(random(&folder, 3));
    let names = Vec::from_iter(all.iter().map(|it| &*it.name).chain(["canary"]));
    let files =
        |extension: &str| Vec::from_iter(names.iter().map(|it| format!("{it}.{extension}")));

    let mut findings =
        call(&folder, &format!("cppcheck --quiet --std=c99 --dump {}", files("c").join(" ")));
    assert_eq!(findings, "");
    // The rules on a whole program are checked on what the first call leaves.
    for extension in ["c.dump", "c.ctu-info"] {
        let mut misra = Command::new("python3");
        misra.args([MISRA, "--cli"]).args(files(extension)).current_dir(folder.path(""));
        findings += &String::from_utf8(misra.output().unwrap().stdout).unwrap();
    }
    let manual = std::fs::read_to_string(root().join("docs/targets.md")).unwrap();
    let (canary, ours): (Vec<_>, Vec<_>) = findings.lines().partition(|it| it.contains("canary.c"));
    for rule in ["c2012-15.1", "c2012-2.5"] {
        assert!(canary.iter().any(|it| it.contains(rule)), "{findings}");
    }
    let is_listed = |line: &&str| {
        let rule = line.split_once("c2012-").and_then(|it| it.1.split('"').next());
        rule.is_some_and(|rule| manual.contains(&format!("| {rule} (")))
    };
    let unlisted = Vec::from_iter(ours.into_iter().filter(|it| !is_listed(it)));
    assert!(unlisted.is_empty(), "{}", unlisted.join("\n"));
}
