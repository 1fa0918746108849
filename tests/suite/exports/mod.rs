//! The finished table as CSV, xlsx, Markdown and KISS2, through the command line.
//!
//! The library's own tests hold the round trip on random machines with hostile names.

use table_tests::random::{Design, Features};
use table_tests::{root, scaled, shared};

use crate::files::{convert, sheet, table};
use crate::support::Folder;

const CROSSING: &str = "\
Setting,Value
cycle,500 ms
otherwise,stay

Parameter,Values
hold,\"2 s, 3 s\"

Signal,Direction,Values,Note
Event,in,\"train, clear, stop\",
heat,in,-40..85,=degrees

State,Parent,Initial,lamp
Open,,yes,0
Busy,,,1
Warning,Busy,,
Closed,Busy,,

State,Event,heat,Guard,Next,Action,Note
Open,train,-,,Busy,\"bell, =log\",A train | comes
Warning,-,>0,after hold,Closed,lower,
Busy,clear,-,after 9,Open,raise,
Closed,train,-,,forbidden,,
any,stop,-,,Open,*,

Id,Requirement
opens,always possibly state == Open
";
const STAGE: &str = "State,count,Next,carry\nLow,0,Low,0\nLow,1,High,0\nHigh,0,High,0\nHigh,1,Low,1\n\n\
                     Id,Requirement\nwraps,possibly carry\n";
const COUNTER: &str = "Instance,Table\na,stage.csv\nb,stage.csv\n\nConnect,To,Delay\na.carry,b.count,0\n\n\
                       Id,Requirement\ntogether,if b.carry then a.carry\n";

/// Exports a file, and insists that the copy behaves alike and exports to the same again.
#[track_caller]
fn round_trip(folder: &Folder, name: &str, extension: &str) {
    let (first, second) = (format!("first.{extension}"), format!("second.{extension}"));
    folder.tabletool(&["export", name, "-o", &first]).exits(0);
    folder.tabletool(&["diff", name, &first]).exits(0);
    folder.tabletool(&["export", &first, "-o", &second]).exits(0);
    let bytes = |name: &str| std::fs::read(folder.path(name)).unwrap();
    assert!(bytes(&first) == bytes(&second), "{name} as {extension} changes on the second export");
}

#[test]
fn nesting_timers_and_requirements_are_written_out() {
    let folder = Folder::new().with("crossing.csv", CROSSING);
    for extension in ["csv", "md", "xlsx"] {
        round_trip(&folder, "crossing.csv", extension);
    }
    insta::assert_snapshot!("crossing_csv", folder.read("first.csv"));
    insta::assert_snapshot!("crossing_markdown", folder.read("first.md"));
    assert_eq!(
        sheet(&folder.path("first.xlsx"), "Signals")[2],
        ["heat", "in", "-40..85", "=degrees"]
    );
}

#[test]
fn every_shipped_table_reads_back() {
    let mut exported = 0;
    for entry in std::fs::read_dir(root().join("tables")).unwrap() {
        let path = entry.unwrap().path();
        let (folder, name) = (Folder::new(), path.to_str().unwrap());
        let is_table = path.extension().is_some_and(|it| it == "csv" || it == "xlsx");
        // Drafts have faults on purpose, and proofs are slow and tested elsewhere.
        if is_table && folder.tabletool(&["dot", name]).status == 0 {
            folder.tabletool(&["export", name, "-o", "first.xlsx"]).exits(0);
            folder.tabletool(&["export", "first.xlsx", "-o", "second.xlsx"]).exits(0);
            let bytes = |name: &str| std::fs::read(folder.path(name)).unwrap();
            assert!(bytes("first.xlsx") == bytes("second.xlsx"), "{name}");
            exported += 1;
        }
    }
    assert!(exported > 0);
}

#[test]
fn the_switch_reads_back_from_every_format() {
    let folder = Folder::new().with("switch.xlsx", table("switch.xlsx"));
    for extension in ["csv", "md", "xlsx"] {
        round_trip(&folder, "switch.xlsx", extension);
    }
    folder.tabletool(&["export", "switch.xlsx", "-o", "switch.kiss2"]).exits(0);
    folder.tabletool(&["diff", "switch.xlsx", "switch.kiss2"]).exits(0);
    let kiss2 = folder.read("switch.kiss2");
    let lines = kiss2.lines().filter(|line| !line.starts_with(['.', '#']));
    assert!(lines.clone().all(|line| line.split(' ').count() == 4));
    assert!(kiss2.contains(&format!(".p {}\n.s 15\n", lines.count())));
}

#[test]
fn random_tables_with_arithmetic_or_memory_read_back() {
    for seed in 0..scaled(200) {
        let features = if seed % 2 == 0 { Features::ARITHMETIC } else { Features::MEMORY };
        let table = Design::table(seed, features).tables[0].csv();
        println!("seed {seed}\n{table}");
        let folder = Folder::new().with("table.csv", table);
        folder.tabletool(&["export", "table.csv", "-o", "copy.csv"]).exits(0);
        folder.tabletool(&["diff", "table.csv", "copy.csv"]).exits(0);
    }
}

#[test]
fn kiss2_has_single_words_and_only_bits() {
    let door = "State,push,key,Next,beep\nat rest,1,-,at_rest,1\nat rest,0,1,forbidden,-\n\
                at rest,0,0,any,-\nat_rest,-,-,at rest,-\n";
    let folder = Folder::new().with("door.csv", door).with("crossing.csv", CROSSING);
    insta::assert_snapshot!(
        folder.tabletool(&["export", "door.csv", "--to", "kiss2"]).exits(0).stdout
    );
    let refusal = folder.tabletool(&["export", "crossing.csv", "-o", "crossing.kiss2"]).exits(2);
    assert!(refusal.stderr.contains("KISS2 has only bits, and \"Event\" is not one"));
    assert!(!folder.path("crossing.kiss2").exists());
}

#[test]
fn overlaps_that_would_explode_stay_in_order() {
    let pairs = (0..16).map(|pair| format!("Idle,a{pair} && b{pair},S{pair}\n"));
    let text = format!(
        "Setting,Value\noverlap,first\notherwise,stay\n\nState,Guard,Next\n{}",
        pairs.collect::<String>()
    );
    let folder = Folder::new().with("wide.csv", text);
    round_trip(&folder, "wide.csv", "csv");
    let exported = folder.read("first.csv");
    assert!(
        exported.contains("overlap,first\n") && exported.ends_with("Idle,a15 && b15,S15\n"),
        "{exported}"
    );
}

#[test]
fn a_system_is_one_workbook() {
    let folder = Folder::new().with("stage.csv", STAGE).with("counter.csv", COUNTER).with(
        "two.csv",
        "Instance,Table\nlow,counter.csv\ntop,stage.csv\n\nConnect,To\nlow.b.carry,top.count\n",
    );
    for name in ["counter.csv", "two.csv"] {
        round_trip(&folder, name, "xlsx");
    }
    folder.tabletool(&["export", "counter.csv", "-o", "counter.xlsx"]).exits(0);
    let verdicts = folder.tabletool(&["verify", "counter.xlsx"]).exits(0).stdout;
    assert!(verdicts.contains("together") && verdicts.contains("wraps"), "{verdicts}");
    assert!(
        folder
            .tabletool(&["export", "counter.csv", "--to", "csv"])
            .exits(2)
            .stderr
            .contains("xlsx")
    );
}

#[test]
fn a_requirement_on_a_joined_state_becomes_a_comment() {
    let text = "State,i,Next,o\nA,-,B,1\nB,-,A,1\n\nId,Requirement\nb,possibly state == B\non,possibly o\n";
    let folder = Folder::new().with("twins.csv", text);
    folder.tabletool(&["minimize", "twins.csv", "-o", "one.csv"]).exits(0);
    let verdicts = folder.tabletool(&["verify", "one.csv", "--format", "json"]).exits(0).json();
    assert_eq!(verdicts["requirements"].as_array().unwrap().len(), 1);
    assert!(folder.read("one.csv").contains("Requirement b is left out"));
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_spreadsheet_runs_nothing_in_an_export() {
    let text = "State,Event,Next,Action,Note\n=1+1,@x,+2+2,=3+3,=4+4\n+2+2,@x,=1+1,,-5-5\n";
    let folder = Folder::new().with("hostile.csv", text);
    for name in ["a.csv", "b.xlsx"] {
        folder.tabletool(&["export", "hostile.csv", "-o", name]).exits(0);
        convert(&folder, name, "fods", "");
        let saved = format!("{}.fods", &name[..1]);
        assert!(!folder.read(&saved).contains("table:formula"), "{name}");
        folder.tabletool(&["diff", "hostile.csv", &saved]).exits(0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_benchmark_machines_read_back() {
    for (set, extension, exports) in
        [("lgsynth91", "kiss2", ["kiss2", "csv"]), ("protocols", "dot", ["md", "csv"])]
    {
        let files =
            std::fs::read_dir(shared("data").join(set)).unwrap().map(|entry| entry.unwrap().path());
        for path in files.filter(|path| path.extension().is_some_and(|own| own == extension)) {
            let (folder, name) = (Folder::new(), path.to_str().unwrap());
            for export in exports.map(|extension| format!("copy.{extension}")) {
                folder.tabletool(&["export", name, "-o", &export]).exits(0);
                folder.tabletool(&["diff", name, &export]).exits(0);
            }
        }
    }
}
