//! `explain`, and the companion files that state a reading.

use std::path::Path;

use rust_xlsxwriter::Workbook;
use table_tests::root;
use table_tools::{Explanation, ExportFormat, Options, Table};

use super::corpus::{CORPUS, cases};
use crate::railway::copy;
use crate::support::Folder;

const CUSTOMER: &str = "Parcel locker\nNo,Phase,Cause,Work,Leads to\n1,Vacant,deposit,lock,Holding\n\
                        2,Holding,right code,unlock,Ajar\n3,Ajar,shut,,Vacant\n";
const COMPANION: &str = "Setting,Value\nsource,in/customer.csv\notherwise,stay\n\
                         columns,\"A ignore, B state, C event, D action, E next\"\n\n\
                         Id,Requirement\nhome,always possibly state == Vacant\n";

fn locker() -> Folder {
    let folder = Folder::new().with("locker.csv", COMPANION);
    std::fs::create_dir(folder.path("in")).unwrap();
    folder.with("in/customer.csv", CUSTOMER)
}

/// A workbook whose sheets have these lines of cells. A name in brackets hides its sheet.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(name.trim_matches(['(', ')'])).unwrap();
        sheet.set_hidden(name.starts_with('('));
        for (row, line) in (0..).zip(text.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

/// Whether the companion states everything. It must be the same machine, whatever it states.
fn reads_alike(file: &Path, options: &Options, what: &str) -> Option<bool> {
    let table =
        Table::open(file, options).ok().filter(|it| it.check().unwrap().states().is_some())?;
    let path = file.with_file_name("companion.csv");
    let bytes = Explanation::open(file, options).unwrap().companion(&path).unwrap();
    std::fs::write(&path, &bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let again = Table::open(&path, &Options::new()).unwrap();
    let difference = table.diff(&again).unwrap_or_else(|error| panic!("{what}\n{text}\n{error}"));
    assert!(difference.is_equivalent(), "{what}\n{text}\n{difference}");
    let fingerprint = |table: &Table| {
        let code =
            String::from_utf8(table.export(ExportFormat::Rust).ok()?.bytes().to_vec()).unwrap();
        code.lines().find(|line| line.contains("const FINGERPRINT")).map(str::to_owned)
    };
    assert_eq!(fingerprint(&table), fingerprint(&again), "{what}\n{text}");
    let report = again.check().unwrap();
    let is_guessed = report.findings().iter().any(|finding| finding.code() == "guessed");
    Some(!text.contains("Not stated") && !is_guessed)
}

#[test]
fn the_companion_of_each_table_of_the_corpus_is_the_same_machine() {
    let (mut count, mut open) = (0, Vec::new());
    for case in CORPUS.into_iter().flat_map(cases).filter(|case| case.name != "trace") {
        let folder = Folder::new().with(case.file, &case.text);
        let pairs = case.settings.iter().chain(&case.mends).filter_map(|it| it.split_once('='));
        let options = pairs.fold(Options::new(), |all, (key, value)| all.set(key, value));
        let is_whole = reads_alike(&folder.path(case.file), &options, case.name);
        count += usize::from(is_whole.is_some());
        open.extend((is_whole == Some(false)).then_some(case.name));
    }
    assert!(count > 120, "only {count} tables were sound");
    // No setting is about a state's name, or about the heading of a Requirements block.
    assert_eq!(
        open,
        [
            "many states in words",
            "one sign for the start and the end",
            "a misspelt heading over requirements"
        ],
        "these companions leave something to detection"
    );
}

#[test]
fn so_is_that_of_each_example() {
    let folder = Folder::new();
    copy(&root().join("tables"), &folder.path("tables"));
    for name in ["switch.xlsx", "point-machine.xlsx", "ppp.md", "tcp.csv", "traffic-light.csv"] {
        let file = folder.path("tables").join(name);
        assert_eq!(reads_alike(&file, &Options::new(), name), Some(true), "{name}");
    }
}

#[test]
fn explain_shows_both_files_and_writes_a_companion_elsewhere() {
    let folder = locker();
    insta::assert_snapshot!(folder.tabletool(&["explain", "locker.csv"]).exits(0).stdout);
    folder.tabletool(&["explain", "locker.csv", "-o", "in/again.csv"]).exits(0);
    insta::assert_snapshot!("written_companion", folder.read("in/again.csv"));
    assert!(
        folder.tabletool(&["verify", "in/again.csv"]).exits(0).stdout.contains("holds    home")
    );
    folder.tabletool(&["explain", "locker.csv", "-o", "in/customer.csv"]).exits(2);
    assert_eq!(folder.read("in/customer.csv"), CUSTOMER);
}

#[test]
fn explain_answers_for_a_file_that_is_not_understood() {
    let folder = locker().with("phones.csv", "Name,Phone,Room\ndesk,12,4\nlab,13,5\n");
    insta::assert_snapshot!(folder.tabletool(&["explain", "in/customer.csv"]).exits(1).stdout);
    let report = folder.tabletool(&["explain", "phones.csv", "--format", "json"]).exits(1);
    assert_eq!(report.findings()[0], "bad-value");
}

#[test]
fn explain_as_json() {
    let json = locker().tabletool(&["explain", "locker.csv", "--format", "json"]).exits(0).json();
    let block = &json["blocks"][2];
    let about = ["file", "range", "kind"].map(|field| block[field].as_str().unwrap());
    assert_eq!(about, ["in/customer.csv", "A2:E5", "list"]);
    let column = serde_json::json!({
        "column": "D", "heading": "Work", "role": "action", "why": "a setting says so", "signals": [],
    });
    assert_eq!(block["columns"][3], column);
    let events = serde_json::json!({
        "name": "Event", "direction": "in", "values": ["deposit", "right code", "shut"], "declared": false,
    });
    assert_eq!(json["signals"][0], events);
}

#[test]
fn findings_name_the_cells_of_each_file() {
    let folder = locker().with("locker.csv", COMPANION.replace("always possibly", "never"));
    let folder = folder.with("in/customer.csv", CUSTOMER.replace("shut,,Vacant", "shut,,Vacnt"));
    let json = folder.tabletool(&["check", "locker.csv", "--format", "json"]).exits(1).json();
    let places =
        json["findings"].as_array().unwrap().iter().flat_map(|it| it["places"].as_array().unwrap());
    let cells: Vec<String> =
        places.map(|it| format!("{} {}", it["file"], it["cell"]).replace('"', "")).collect();
    for cell in ["locker.csv B7", "in/customer.csv E5"] {
        assert!(cells.iter().any(|it| it == cell), "{cell} in {cells:?}");
    }
}

#[test]
fn a_source_that_is_missing_or_circular_is_refused() {
    let companion = |source: &str| format!("Setting,Value\nsource,{source}\n");
    let folder = Folder::new().with("a.csv", companion("b.csv")).with("b.csv", companion("a.csv"));
    let folder = folder.with("c.csv", companion("lost.xlsx"));
    assert!(
        folder.tabletool(&["check", "a.csv"]).exits(2).stderr.contains("a companion of itself")
    );
    let said = folder.tabletool(&["check", "c.csv"]).exits(2).stderr;
    assert!(said.contains("the `source` in B2 cannot be read: lost.xlsx: no such file"), "{said}");
}

#[test]
fn sheets_are_one_machine_only_if_a_setting_says_so() {
    let book = workbook(&[
        ("Up", "State,Event,Next\nLow,up,High"),
        ("Down", "State,Event,Next\nHigh,down,Low"),
        ("(Proofs)", "Id,Requirement\nstays,never state == High"),
    ]);
    let folder = Folder::new().with("t.xlsx", book);
    let check = |more: &[&str]| {
        folder.tabletool(
            &[&["check", "t.xlsx", "--format", "json", "--set", "otherwise=stay"], more].concat(),
        )
    };
    assert_eq!(check(&[]).exits(0).findings(), ["unread A1", "guessed A1 A1"]);
    assert_eq!(check(&["--set", "sheet=Up, Down"]).exits(0).findings(), ["unread A1"]);
    assert_eq!(
        check(&["--set", "sheet=Up, Down, Proofs"]).exits(1).findings(),
        ["requirement C2 B2"]
    );
}

#[test]
fn a_title_that_is_merged_over_a_cover_adds_no_state() {
    let mut book = Workbook::new();
    let (cover, plain) = (book.add_worksheet(), rust_xlsxwriter::Format::new());
    cover.merge_range(0, 0, 0, 1, "Works", &plain).unwrap().write(0, 2, "Issue B").unwrap();
    cover.write(1, 0, "Subject").unwrap().merge_range(1, 1, 1, 3, "Hatch", &plain).unwrap();
    let rows = [["State", "Event", "Next"], ["Shut", "go", "Open"], ["Open", "go", "Shut"]];
    book.add_worksheet().write_row_matrix(0, 0, rows).unwrap();
    let table =
        Table::from_bytes("t.xlsx", book.save_to_buffer().unwrap(), &Options::new()).unwrap();
    assert_eq!(table.check().unwrap().states(), Some(2));
}

#[test]
fn check_keeps_its_notes_for_verbose_and_cuts_long_cells() {
    let quiet = crate::support::tabletool(&["check", "tables/switch.xlsx"]).exits(0).stdout;
    assert!(
        quiet.contains("40 rows, 23 states, 15 after merging, starts in")
            && !quiet.contains("note[")
    );
    let verbose = crate::support::tabletool(&["check", "tables/switch.xlsx", "--verbose"]).stdout;
    assert!(verbose.contains("note[merged]"));
    let table = format!("State,Event,Next\nA,go,{}\n", "a long way ".repeat(200));
    let printed = Folder::new().with("t.csv", table).tabletool(&["check", "t.csv"]).stdout;
    assert!(
        printed.contains("unknown-state") && printed.lines().all(|line| line.len() < 400),
        "{printed}"
    );
}
