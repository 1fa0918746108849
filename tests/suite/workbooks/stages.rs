//! `tabletool derive`.

use super::sheet_names;
use crate::files::{sheet, table};
use crate::support::{Folder, tabletool};

#[test]
fn the_switch_goes_through_the_published_stages() {
    let text = tabletool(&["derive", "tables/switch.xlsx"]).exits(0).stdout;
    let first_words = || text.lines().filter_map(|line| line.split(' ').next());
    let labels = |letter: char| {
        first_words().filter(|word| word.starts_with(letter)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        labels('X'),
        "X1 X2 X17 X18 X21 X22 X25 X26 X33 X34 X37 X38 X41 X42 X65 X66 X81 X82"
    );
    assert_eq!(labels('Y'), "Y0 Y1 Y2 Y4");
    let merges: Vec<_> = first_words().filter(|word| word.contains('+')).collect();
    assert_eq!(merges, ["1+10", "2+11", "4+13", "5+14", "6+16", "7+17", "8+19", "9+20"]);
    assert!(
        text.contains("23 states; 4 cells with more than one") && text.contains("\n15 states\n")
    );
    insta::assert_snapshot!(text);
}

#[test]
fn a_workbook_has_a_sheet_for_each_stage() {
    let folder = Folder::new().with("switch.xlsx", table("switch.xlsx"));
    folder.tabletool(&["derive", "switch.xlsx", "-o", "stages.xlsx"]).exits(0);
    let path = folder.path("stages.xlsx");
    assert_eq!(
        sheet_names(&path),
        ["Words", "Matrix of words", "Primitive table", "Merges", "Finished table"]
    );
    let rows_under_header = |name| sheet(&path, name).len() - 2;
    assert_eq!(
        (rows_under_header("Primitive table"), rows_under_header("Finished table")),
        (23, 15)
    );
    folder.tabletool(&["derive", "switch.xlsx", "-o", "switch.xlsx"]).exits(2);
    folder.tabletool(&["derive", "switch.xlsx", "-o", "stages.pdf"]).exits(2);
}

#[test]
fn a_faulty_table_is_shown_as_far_as_it_goes() {
    let door =
        "State,push,key,Next,Action\nClosed,1,-,Open,beep\nClosed,-,1,Locked,\nOpen,0,-,Closed,\n";
    let outcome = Folder::new().with("door.csv", door).tabletool(&["derive", "door.csv"]).exits(1);
    assert!(outcome.stderr.contains("error[conflict]"));
    insta::assert_snapshot!(outcome.stdout);
    assert!(
        tabletool(&["derive", "tables/switch-draft.xlsx"]).exits(1).stdout.contains("23 states")
    );
}

#[test]
fn wide_tables_and_timers_stay_symbolic() {
    let all: Vec<String> = (0..100).map(|bit| format!("i{bit}")).collect();
    let text = format!("State,Guard,Next\nA,{},B\nB,after 3,A\n", all.join(" && "));
    let folder = Folder::new().with("wide.csv", text);
    let stages =
        folder.tabletool(&["derive", "wide.csv", "--set", "otherwise=stay"]).exits(0).stdout;
    insta::assert_snapshot!(stages.replace(&all.join(" && "), "…"));
}

#[test]
fn a_system_shows_each_table_once() {
    let folder = Folder::new()
        .with("lamp.csv", "State,Event,Next\nOff,press,On\nOn,press,Off\n")
        .with("room.csv", "Instance,Table\na,lamp.csv\nb,lamp.csv\n");
    let stages = folder.tabletool(&["derive", "room.csv"]).exits(0).stdout;
    assert_eq!(stages.matches("== Finished table (lamp) ==").count(), 1, "{stages}");
}
