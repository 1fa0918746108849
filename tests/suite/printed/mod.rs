//! Structured Text, PLCopen XML, Lustre and UPPAAL. The tools that read them run in `tests/tools`.

use std::path::PathBuf;
use std::process::Command;

use table_tests::tool::{named, printed};

use crate::support::{Folder, Outcome, tabletool};

const FORMATS: [&str; 4] = ["st", "plcopen", "lustre", "uppaal"];

fn table(name: &str) -> PathBuf {
    table_tests::root().join("tests/suite/printed/tables").join(name)
}

fn export(name: &str, format: &str) -> Outcome {
    tabletool(&["export", table(name).to_str().unwrap(), "--to", format])
}

fn export_text(text: &str, format: &str) -> Outcome {
    Folder::new().with("table.csv", text).tabletool(&["export", "table.csv", "--to", format])
}

#[test]
fn the_outputs_are_those_that_the_tools_confirmed() {
    for (name, formats) in [
        ("site", &["st", "lustre", "uppaal"][..]),
        ("sums", &["st", "lustre"]),
        ("hostile", &FORMATS),
        ("tank", &["uppaal"]),
    ] {
        for format in formats {
            let text = export(&format!("{name}.csv"), format).exits(0).stdout;
            insta::assert_snapshot!(format!("{name}_{format}"), text);
        }
    }
}

#[test]
fn a_model_says_what_it_leaves_out() {
    for (format, expected) in [("lustre", &["ends", "drains", "home"][..]), ("uppaal", &["home"])] {
        let Outcome { stdout, stderr, .. } = export("tank.csv", format).exits(0);
        let after = |text: &str, start: &str, end: char| -> Vec<String> {
            text.split(start).skip(1).map(|it| it.split(end).next().unwrap().to_owned()).collect()
        };
        assert_eq!(after(&stdout, "Left out: ", ':'), expected);
        assert_eq!(after(&stderr, "warning[left-out]: requirement \"", '"'), expected);
        assert!(stdout.contains("no overflow: no overflow"));
    }
}

#[test]
fn a_system_s_model_says_that_it_lacks_the_requirements_of_its_tables() {
    let part = "Parameter,Values\nwait,2\n\nState,Guard,Next\nA,after wait && go,B\nany,else,stay\n\n\
        Id,Requirement\ncalm,assume always go\nkept,always state != B\n";
    let system = "Instance,Table,wait\na,part.csv,2\nb,part.csv,3\n";
    let folder = Folder::new().with("part.csv", part).with("pair.csv", system);
    for format in ["lustre", "uppaal", "smv", "aiger"] {
        let said = folder.tabletool(&["export", "pair.csv", "--to", format, "-o", format]);
        let said = said.exits(0).stderr;
        assert_eq!(said.matches("warning[left-out]").count(), 1, "{said}");
        assert!(said.contains("\"part.kept\" is left out"), "{said}");
    }
    for format in ["lustre", "uppaal"] {
        assert!(folder.read(format).contains("Left out: part.kept: always state != B"));
    }
}

#[test]
fn uppaal_gets_no_query_that_depends_on_fairness() {
    let tank = std::fs::read_to_string(table("tank.csv")).unwrap();
    let fair =
        export_text(&format!("{tank}fair,assume infinitely often order == none\n"), "uppaal");
    assert!(fair.stderr.contains("\"ends\" is left out") && !fair.stdout.contains("--&gt;"));
    assert!(export_text(&tank, "uppaal").stdout.contains("--&gt;"));
}

#[test]
fn only_code_needs_the_requirements_to_hold() {
    let broken = "State,go,Next\nA,-,B\nB,-,A\n\nId,Requirement\nstays,always state == A\n";
    for (format, status) in FORMATS.into_iter().zip([1, 1, 0, 0]) {
        let outcome = export_text(broken, format).exits(status);
        assert_eq!(outcome.stdout.is_empty(), outcome.stderr.contains("\"stays\" fails"));
    }
}

#[test]
fn names_that_clash_in_rust_get_a_number() {
    let table = "State,go,Next\na b,-,aB\naB,-,a b\n";
    assert!(export_text(table, "rust").exits(1).stderr.contains("name-clash"));
    for format in FORMATS {
        assert!(export_text(table, format).exits(0).stdout.contains("TABLE_STATE_A_B_1"));
    }
    assert!(export_text(table, "c").exits(0).stdout.contains("TABLE_STATE_A_B_2"));
}

#[test]
fn a_number_that_is_too_large_is_an_error_at_its_cell() {
    let table = |values: &str, guard: &str, action: &str, sentence: &str| {
        format!(
            "Signal,Direction,Values\na,in,{values}\nb,in,{values}\nn,var,0..9\n\n\
             State,Guard,Next,Action\nA,{guard},stay,{action}\nA,else,stay,\n\n\
             Id,Requirement\nr,{sentence}\n"
        )
    };
    let (plain, sound) = ("a > b", "always n < 10");
    for (text, format, cell) in [
        (table("u32", "a * 0x100000000 > b", "n := 1", sound), "st", "B7"),
        (table("u32", plain, "n := a * 0x100000000 / 0x4000000000000000", sound), "plcopen", "D7"),
        (table("u16", "a * 0x10000 > b", "n := 1", sound), "uppaal", "B7"),
        (table("u32", plain, "n := 1", sound), "uppaal", "A2"),
        (table("u16", plain, "n := 1", "always a * b != 7"), "uppaal", "B11"),
    ] {
        let Outcome { stdout, stderr, .. } = export_text(&text, format).exits(1);
        let first: Vec<&str> = stderr.lines().take(2).collect();
        assert!(
            stdout.is_empty() && first[0].ends_with(" bits") && first[1].ends_with(cell),
            "{stderr}"
        );
        export_text(&text, "lustre").exits(0);
    }
}

#[test]
fn check_tells_a_stale_file() {
    for format in FORMATS {
        let folder = Folder::new().with("table.csv", "State,go,Next\nA,1,B\nB,-,A\nA,0,A\n");
        let call = ["export", "table.csv", "--to", format, "-o", "out", "--check"];
        folder.tabletool(&call[..6]).exits(0);
        folder.tabletool(&call).exits(0);
        let folder = folder.with("table.csv", "State,go,Next\nA,0,B\nB,-,A\nA,1,A\n");
        assert!(folder.tabletool(&call).exits(1).stderr.contains("out of date"));
    }
}

#[test]
#[ignore = "needs blark"]
fn blark_parses_the_structured_text() {
    let text = ["site.csv", "sums.csv", "hostile.csv"].map(|it| export(it, "st").exits(0).stdout);
    let faulty = "FUNCTION_BLOCK b IF x THEN x := TRUE; END_FUNCTION_BLOCK";
    let folder = Folder::new().with("all.st", text.concat()).with("faulty.st", faulty);
    // One process takes both files, as blark is slow to start.
    let script = "import blark\nfor name in ('all.st', 'faulty.st'):\n  \
                  print(str(blark.parse_source_code(open(name, encoding='utf-8').read()).exception)[:400])";
    let mut python = Command::new("python3");
    python.env("PYTHONPATH", named("BLARK")).current_dir(folder.path(""));
    let said = printed(python.args(["-c", script]));
    assert!(said.strip_prefix("None\n").is_some_and(|it| !it.starts_with("None")), "{said}");
}
