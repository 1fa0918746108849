//! The method: merging, gaps, conflicts and completion, against brute force and in its messages.

mod brute_force;
mod messages;
mod scenarios;

use table_tests::random::{Design, Features};
use table_tests::scaled;

use crate::support::Folder;

/// `run` must print what the plain interpreter expects, and object only to forbidden steps.
pub(crate) fn agrees_with_interpreter(design: &Design, seed: u64) {
    let expected = design.trace(&design.random_words(seed, 60));
    let folder = Folder::new().with("trace.csv", &expected);
    let file = design.save(&folder.path(""));
    let outcome = folder.tabletool(&["run", file.to_str().unwrap(), "trace.csv"]);
    let printed: Vec<&str> =
        outcome.stdout.lines().filter_map(|line| Some(line.split_once(',')?.1)).collect();
    assert!(
        printed == expected.lines().collect::<Vec<_>>(),
        "seed {seed}\n{:#?}\n{}\n{}",
        printed.iter().zip(expected.lines()).enumerate().find(|(_, (a, b))| *a != b),
        outcome.stderr,
        design.files().into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n")
    );
}

#[test]
fn random_tables_run_as_the_format_says() {
    for seed in 0..scaled(150) {
        agrees_with_interpreter(
            &Design::table(seed, Features { timers: false, nesting: false, ..Features::ALL }),
            seed,
        );
    }
}

#[test]
fn tables_and_systems_with_arithmetic_run_as_the_format_says() {
    let tables = (0..scaled(250)).map(|seed| (Design::table(seed, Features::ARITHMETIC), seed));
    let systems = (0..scaled(60)).map(|seed| (Design::system(seed, Features::ARITHMETIC), seed));
    let mut written = String::new();
    for (design, seed) in tables.chain(systems) {
        agrees_with_interpreter(&design, seed);
        written.extend(design.files().into_iter().map(|(_, text)| text));
    }
    let forms = " + ; - ; * ; / ; mod ; / -;-(;-speed;min(;max(;abs(; == ; != ; < ; <= ; > ; >= ; in ;\
                 aspect is ; is not ; 0x; 16#; 0b; 2#; & ;speed.1;,x1;,1x;_x;margin ;(safe);else;after ";
    for form in forms.split(';') {
        assert!(written.matches(form).count() >= 2, "too few tables have {form:?}");
    }
}

#[test]
fn tables_and_systems_with_memory_run_as_the_format_says() {
    let features = |seed: u64| Features {
        arithmetic: seed % 3 == 1,
        overflows: seed % 2 == 1,
        ..Features::MEMORY
    };
    let tables = (0..scaled(400)).map(|seed| (Design::table(seed, features(seed)), seed));
    let systems = (0..scaled(80)).map(|seed| (Design::system(seed, features(seed)), seed));
    let mut written = String::new();
    for (design, seed) in tables.chain(systems) {
        agrees_with_interpreter(&design, seed);
        written.extend(design.files().into_iter().map(|(_, text)| text));
    }
    let forms = "kept := ;tally = ;++;--; += ; -= ;previous(;rising(;R_TRIG(;@F(;) for ;idle,;,outer;self,reenter";
    for form in forms.split(';') {
        assert!(written.matches(form).count() >= 2, "too few tables have {form:?}");
    }
}

#[test]
fn a_priority_column_that_cannot_rank_the_rows_is_a_signal_with_a_warning() {
    let output = "State,Event,Next,Priority\nOk,smoke,Alarm,3\nOk,ack,Ok,0\nAlarm,smoke,Alarm,2\nAlarm,ack,Ok,0\n";
    let input = "State,Priority,Next\nLow,1,Low\nLow,2,High\nHigh,1,Low\nHigh,2,High\n";
    for (table, role) in [(output, "output"), (input, "input")] {
        let outcome = Folder::new().with("t.csv", table).tabletool(&["check", "t.csv"]).exits(0);
        let said = outcome.stdout + &outcome.stderr;
        assert!(said.contains(&format!("\"Priority\" was read as an {role}")), "{said}");
    }
}
