//! The export for NuSMV, and NuSMV's verdicts beside ours.

use std::collections::BTreeMap;
use std::path::Path;

use super::{folder, peer};
use crate::support::{Folder, TABLETOOL};

/// Whether each requirement holds, by its name in the model. NuSMV may print them in any order.
pub(super) fn nusmv_verdicts(model: &Path) -> BTreeMap<String, bool> {
    let script = model.with_extension("commands");
    std::fs::write(
        &script,
        "set on_failure_script_quits\ngo\ncheck_ctlspec\nshow_property\nquit\n",
    )
    .unwrap();
    let output =
        peer::nusmv().args(["-dcx", "-df", "-source"]).arg(script).arg(model).output().unwrap();
    let (stdout, stderr) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(
        stdout.contains("PROPERTY LIST"),
        "{}\n{stderr}",
        std::fs::read_to_string(model).unwrap()
    );
    let verdict = |line: &str| {
        let fields: Vec<&str> =
            line.trim().strip_prefix("[CTL")?.strip_suffix(']')?.split_whitespace().collect();
        assert!(["True", "False"].contains(&fields[0]), "{line}\n{stderr}");
        Some((fields[2].to_owned(), fields[0] == "True"))
    };
    stdout.lines().filter_map(verdict).collect()
}

/// Returns how many verdicts were compared.
#[track_caller]
pub(super) fn assert_nusmv_agrees(table: &Path) -> usize {
    let folder = Folder::new();
    folder.tabletool(&["export", table.to_str().unwrap(), "-o", "model.smv"]).exits(0);
    let (text, theirs) = (folder.read("model.smv"), nusmv_verdicts(&folder.path("model.smv")));
    let report = peer::report(TABLETOOL, table, &peer::first_values(&folder.path("model.smv")));
    // The model names the file's own requirements in their order, and those come first in the report.
    let names =
        text.lines().filter_map(|line| line.strip_prefix("CTLSPEC NAME ")?.split(' ').next());
    for (index, name) in names.enumerate() {
        if name == "r_no#overflow" {
            let mut findings = report["findings"].as_array().unwrap().iter();
            assert_eq!(findings.all(|it| it["code"] != "overflow"), theirs[name], "{text}");
            continue;
        }
        let ours = &report["requirements"][index];
        let expected = if theirs[name] { "holds" } else { "fails" };
        assert_eq!(
            ours["verdict"],
            expected,
            "{}: {}\n{text}\n{:#}",
            table.display(),
            ours["text"],
            report["findings"]
        );
    }
    theirs.len()
}

const LINE: &str = "\
Instance,Table
a,stage.csv
b,lamp.csv

Connect,To,Delay
a.carry,b.power,
";

const TIMED_LAMP: &str =
    "State,lit\nOff,0\nOn,1\n\nState,Guard,Next\nOff,power,On\nOn,after 2,Off\nany,else,stay\n";

#[test]
fn a_system_is_written_as_modules() {
    let sentences =
        ["assume infinitely often a.count", "b.power leads to b.lit within 1 step", "no deadlock"];
    let folder = folder(LINE, &sentences).with("lamp.csv", TIMED_LAMP);
    insta::assert_snapshot!(
        folder.tabletool(&["export", "table.csv", "--to", "smv"]).exits(0).stdout
    );
}

#[test]
fn a_sentence_that_cannot_be_read_stops_the_export() {
    let outcome = folder(super::LAMP, &["always lmap"])
        .tabletool(&["export", "table.csv", "--to", "smv"])
        .exits(1);
    assert!(outcome.stdout.is_empty() && outcome.stderr.contains("did you mean \"lamp\""));
}

#[test]
#[should_panic(expected = "exit status: 2")]
#[cfg(unix)]
fn a_table_without_a_report_is_not_passed_over() {
    peer::report(TABLETOOL, Path::new("absent.csv"), &[]);
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_agrees_on_the_project_s_tables() {
    // NuSMV gives no verdict on the zone controller, even with positions of three bits, nor on a
    // station with its timers. ABC judges the station.
    let too_large = ["zone-controller.csv", "passing-loop.csv"];
    let tables = peer::tables_with_requirements(TABLETOOL);
    for table in tables.iter().filter(|it| !too_large.iter().any(|name| it.ends_with(name))) {
        assert_nusmv_agrees(table);
    }
}

#[test]
#[ignore = "needs NuSMV and ../shared"]
fn nusmv_agrees_on_the_published_circuit() {
    assert_eq!(assert_nusmv_agrees(&table_tests::shared("cases/switch/requirements.csv")), 11);
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_reads_hostile_names() {
    let table = r#"State,Event,Next,Action
"""=1+1""","""<img src=x>""","""say """"hi""""\""",esac
"""say """"hi""""\""",TRUE,待機,"""a -- b"""
待機,"""x
MODULE main""",next,
next,TRUE,"""=1+1""",
any,else,stay,
"#;
    let sentences = [
        r#"given state == "=1+1" when event == "<img src=x>" then state == "say ""hi""\""#,
        "if action has \"a -- b\"\nthen state == 待機",
        "never state == next",
    ];
    assert_eq!(assert_nusmv_agrees(&folder(table, &sentences).path("table.csv")), 3);
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_agrees_on_wide_numbers_and_long_timers() {
    let meter = "Signal,Direction,Values\nn,in,-3..3000\nm,in,5..2000\nfew,in,-2..6\nlevel,out,10..5000\n\n\
                 State,level\nLow,10\nHigh,4000\n\n\
                 State,Guard,Next\nLow,n > 2500 && m > 5 && few < 0,High\nHigh,after 1100,Low\nany,else,stay\n";
    let reader = "Signal,Direction,Values\nlevel,in,0..9000\n\nState,Guard,Next\nCalm,level >= 4000,Alarm\nany,else,stay\n";
    let system = "Instance,Table\na,meter.csv\nb,reader.csv\n\nConnect,To\na.level,b.level\n";
    let sentences = [
        "if a.n > a.m then a.n > 5",
        "if a.n >= a.m then a.n > 5",
        "if a.few >= a.m then a.few >= 5",
        "if a.n < a.few then a.n < 5",
        "always a.n <= 3000",
        "if b.level == 4000 then b.state == Alarm",
        "a.state == High leads to a.level == 10 within 1100 steps",
        "a.state == High leads to a.level == 10 within 1099 steps",
    ];
    let folder = folder(system, &sentences).with("meter.csv", meter).with("reader.csv", reader);
    assert_eq!(assert_nusmv_agrees(&folder.path("table.csv")), sentences.len());
}
