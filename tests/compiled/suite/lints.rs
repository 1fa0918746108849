//! Generated code is `no_std`, and silent in a strict caller.

use std::path::PathBuf;

use table_tests::random::Features;
use table_tests::{root, shared};
use table_tests_compiled::Application;

use crate::support::{application, files, random_tables, rust, table};

const STRICT: &str = "\
//! A strict caller.
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, unreachable_pub, unused, clippy::pedantic)]
// Only a crate's root can allow these, and some tables mix scripts.
#![allow(mixed_script_confusables, confusable_idents, uncommon_codepoints)]
";

/// A library with each table in a public and in a private module, by the macro and exported.
fn caller(name: &str, tables: &[PathBuf]) -> Application {
    let application = application(name);
    let mut source = STRICT.to_owned();
    for (index, path) in tables.iter().enumerate() {
        application.write(&format!("src/exported{index}.rs"), rust(path));
        source += &format!(
            "/// Exported.
            pub mod exported{index};
            mod included{index} {{ include!(\"exported{index}.rs\"); }}
            table_macro::table!({path:?}, name = public{index}, allow(warnings));
            mod private{index} {{ table_macro::table!({path:?}, step = lookup, allow(warnings)); }}\n"
        );
    }
    application.write("src/lib.rs", source);
    application
}

fn own_tables() -> Vec<PathBuf> {
    [files(&table(""), &["csv"]), vec![root().join("tables/switch.xlsx")]].concat()
}

#[test]
#[ignore = "builds an application"]
fn the_compiler_is_silent_in_both_editions() {
    let caller = caller("editions", &own_tables());
    for edition in ["2021", "2024"] {
        caller.manifest(edition, &Application::macro_dependency(true));
        caller.cargo("check").is_silent();
    }
}

#[test]
#[ignore = "needs clippy and rustfmt"]
fn clippy_rustdoc_and_rustfmt_are_silent() {
    let caller = caller(
        "pedantic",
        &[
            own_tables(),
            random_tables("linted-tables", 0..4, Features::ALL),
            random_tables("linted-memory", 4..10, Features::MEMORY),
        ]
        .concat(),
    );
    for edition in ["2021", "2024"] {
        caller.manifest(edition, &Application::macro_dependency(true));
        caller.cargo("clippy").is_silent();
    }
    caller.cargo("clippy --tests").is_silent();
    caller.cargo("doc --no-deps").is_silent();
    caller.cargo("test --doc").is_silent();

    let exported = || std::fs::read_to_string(caller.path("src/exported0.rs")).unwrap();
    let before = exported();
    caller.cargo("fmt").succeeds();
    assert_eq!(exported(), before, "formatting would put the file out of date");
}

#[test]
#[ignore = "needs clippy and ../shared"]
fn every_benchmark_machine_compiles_in_silence() {
    let application = application("benchmark-machines");
    let folders =
        ["lgsynth91", "protocols", "hard"].map(|folder| shared(&format!("data/{folder}")));
    let mut source = STRICT.to_owned();
    for (index, path) in
        folders.iter().flat_map(|folder| files(folder, &["kiss2", "dot"])).enumerate()
    {
        application.write(&format!("src/machine{index}.rs"), rust(&path));
        source += &format!("/// Exported.\npub mod machine{index};\n");
    }
    application.write("src/lib.rs", source);
    application.cargo("clippy").is_silent();
}
