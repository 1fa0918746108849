//! Cargo and the macro: rebuilding, stale code, missing features, and wide and large tables.

use std::fs::{File, read_to_string};
use std::time::{Duration, SystemTime};

use table_tests::rng::Rng;
use table_tests_compiled::{Application, Matrix};

use crate::support::{application, table};

#[test]
#[ignore = "builds an application"]
fn an_edit_rebuilds_and_an_older_file_fails_the_test() {
    let application = application("rebuild");
    let stage = read_to_string(table("stage.csv")).unwrap();
    let edited = stage.replace("Low,1,High,0", "Low,1,High,1");
    application.write("counter.csv", read_to_string(table("counter.csv")).unwrap());
    application.write("stage.csv", &stage);
    application.write(
        "src/main.rs",
        r#"table_macro::table!("counter.csv");
        fn main() { print!("{}", counter::Machine::new().step(counter::Input { a_count: true }).a_carry); }"#,
    );
    assert_eq!(application.cargo("run").is_silent(), "false");
    application.write("stage.csv", edited);
    assert_eq!(application.cargo("run").is_silent(), "true");
    assert!(application.cargo("test").is_silent().contains("1 passed"));

    application.write("stage.csv", stage);
    let file = File::options().write(true).open(application.path("stage.csv")).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(86_400)).unwrap();
    let outcome = application.cargo("test");
    assert!(!outcome.success, "{outcome:?}");
    assert!(outcome.stdout.contains("stage.csv is not the file that was compiled"), "{outcome:?}");
}

#[test]
#[ignore = "builds an application"]
fn a_missing_feature_is_named() {
    let application = application("bare");
    application.manifest("2024", &Application::macro_dependency(false));
    let light = read_to_string(table("light.csv")).unwrap();
    application.write("proved.csv", format!("{light}\nId,Requirement\nlive,no deadlock\n"));
    application.write("legacy.csv", b"State,Event,Next\nZa\xe8iatok,tick,stay\n");
    let switch = table_tests::root().join("tables/switch.xlsx");
    let calls = [switch.to_str().unwrap(), "proved.csv", "legacy.csv"];
    application
        .write("src/lib.rs", calls.map(|path| format!("table_macro::table!({path:?});")).concat());
    let outcome = application.cargo("check");
    for feature in ["`workbook`", "`verify`", "`code-pages`"] {
        assert!(outcome.stderr.contains(feature), "{feature}: {}", outcome.stderr);
    }
}

/// `Wait` goes on when both inputs of any pair are set; earlier pairs win.
fn pairs(inputs: usize) -> String {
    let mut csv =
        String::from("Setting,Value\noverlap,first\notherwise,stay\n\nState,Guard,Next\n");
    for first in 0..inputs / 2 {
        csv += &format!("Wait,i{first} && i{},Seen{first}\n", first + inputs / 2);
    }
    csv + "any,i0,Wait\n"
}

#[test]
#[ignore = "builds an application"]
fn wide_tables_compile_without_walking_their_words() {
    let application = application("wide");
    application.write("wide64.csv", pairs(64));
    application.write("wide256.csv", pairs(256));
    application.write(
        "src/main.rs",
        r#"table_macro::table!("wide64.csv", allow(warnings));
        table_macro::table!("wide256.csv", allow(warnings));
        fn main() {
            let input = wide64::Input::from_word(u64::MAX >> 1).unwrap();
            assert_eq!((input.i0, input.word()), (false, u64::MAX >> 1));
            print!("{} ", wide64::transition(wide64::State::Wait, input));
            let input = wide256::Input { i0: false, i127: true, i255: true, ..Default::default() };
            let mut machine = wide256::Machine::new();
            machine.step(input);
            print!("{}", machine.state());
        }"#,
    );
    assert_eq!(application.cargo("run").is_silent(), "Seen1 Seen127");
}

#[test]
#[ignore = "builds an application"]
fn a_table_in_pages_has_every_cell() {
    let mut rng = Rng(1);
    let matrix = Matrix::random(2_100, 4, |count| rng.below(count));
    let application = application("paged");
    application.write("large.csv", matrix.csv());
    application.write(
        "src/main.rs",
        r#"table_macro::table!("large.csv", allow(warnings));
        fn main() {
            assert_eq!(large::Machine::TABLE_BYTES, 0);
            for state in large::State::ALL {
                for event in large::Event::ALL {
                    let mut machine = large::Machine::at(state);
                    let code = machine.step(event).code;
                    println!("{:?} {code}", machine.state());
                }
            }
        }"#,
    );
    let cells =
        matrix.next.iter().flatten().map(|&next| format!("S{next} {}\n", matrix.codes[next]));
    assert!(application.cargo("run").is_silent() == cells.collect::<String>());
}

#[test]
#[ignore = "builds an application"]
fn a_cut_or_corrupt_workbook_is_a_plain_error() {
    let application = application("corrupt");
    let samples = table_tests::root().join("table-tools/src/sheet/tests/files");
    let files = ["traps.xls", "traps.xlsb", "traps.ods", "../../../../../tables/switch.xlsx"];
    let (mut rng, mut calls) = (Rng(1), String::new());
    for round in 0..120 {
        // Only xls has no checksums, so most rounds go to it.
        let mut bytes =
            std::fs::read(samples.join(files[if round < 12 { round % 4 } else { 0 }])).unwrap();
        if round < 4 {
            bytes.truncate(bytes.len() / 2);
        }
        for _ in 0..8 {
            let at = rng.below(bytes.len());
            bytes[at] = rng.bits() as u8;
        }
        application.write(&format!("spoilt{round}.xls"), bytes);
        calls += &format!("table_macro::table!(\"spoilt{round}.xls\");\n");
    }
    application.write("src/lib.rs", calls);
    let outcome = application.cargo("check");
    assert!(
        (0..4).all(|round| outcome.stderr.contains(&format!("spoilt{round}.xls: "))),
        "{outcome:?}"
    );
    assert!(!outcome.stderr.contains("panicked"), "{outcome:?}");
}
