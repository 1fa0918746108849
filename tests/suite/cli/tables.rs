//! Small tables that several tests share.

use table_tests::random::{Design, Features};
use table_tests::rng::Rng;
use table_tests::scaled;

use super::formula::Values;
use super::{command, fed, rows};
use crate::support::Folder;

const DOOR: &str = "\
State,push,key,Next,bell
Closed,1,0,Open,1
Closed,0,0,stay,0
Closed,-,1,Locked,0
Open,1,-,Closed,0
Open,0,-,stay,0
Locked,-,1,Closed,0
Locked,1,0,forbidden,0
Locked,0,0,stay,0
";

/// A conflict in `Closed`, and a gap in `Locked`.
const DRAFT: &str = "\
State,push,key,Next
Open,1,-,Closed
Open,0,-,stay
Closed,1,-,Open
Closed,0,0,stay
Locked,-,1,Closed
Closed,-,1,Locked
";

const GATE: &str = "\
Setting,Value
otherwise,goto Fault

State,Event,Next,Action
Shut,coin,Free,\"unlock, thank\"
Shut,push,stay,alarm
Free,push,Shut,lock
Fault,coin,stay,refund
Fault,reset,Shut,
";

/// Nested states, a timer, a parameter and an integer.
const LAMP: &str = "\
Setting,Value
otherwise,stay
cycle,500 ms

Parameter,Values
hold,\"3, 5\"

Signal,Direction,Values,Default
Event,in,\"power, up, tick\",
level,in,-5..20,
lit,out,,
colour,out,\"none, warm, cold\",none

State,Parent,Initial,lit,colour
Off,,yes,0,none
On,,,1,warm
Dim,On,yes,,
Bright,On,,,cold

State,Event,Guard,Next
Off,power,level > 0,On
On,power,,Off
Dim,up,,Bright
Bright,up,,reenter
Bright,tick,after hold,Dim
";

const STAGE: &str = "\
State,count,Next,carry
Low,1,High,0
High,1,Low,1
Low,0,stay,0
High,0,stay,0
";

/// One connection of this step, one of the step before, and a requirement that fails.
const COUNTER: &str = "\
Instance,Table
a,stage.csv
b,stage.csv
c,stage.csv

Connect,To,Delay
a.carry,b.count,0
b.carry,c.count,

Id,Requirement
calm,never c.state == High
";

/// Names that are code in some output format or other.
pub(crate) const HOSTILE_NAMES: [&str; 8] = [
    "=1+1",
    "<img src=x onerror=alert(1)>",
    "say \"hi\"\\",
    "</script><!--",
    "&amp; &nbsp; \\N",
    "a; b: {c} #35; direction LR",
    "**待機** `x` [*]",
    "-->]]>",
];

/// The CSV field of a cell that holds the name in quotes.
pub(crate) fn literal(name: &str) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    quoted(&quoted(name))
}

/// A ring of states with those names, each left on the event and with the action of its name.
fn hostile() -> String {
    let cells = HOSTILE_NAMES.map(literal);
    let row = |at: usize| format!("{0},{0},{1},{0}\n", cells[at], cells[(at + 1) % cells.len()]);
    let rows: String = (0..cells.len()).map(row).collect();
    format!("Setting,Value\notherwise,stay\n\nState,Event,Next,Action\n{rows}")
}

/// A folder with all of them.
pub(crate) fn folder() -> Folder {
    Folder::new()
        .with("door.csv", DOOR)
        .with("draft.csv", DRAFT)
        .with("gate.csv", GATE)
        .with("lamp.csv", LAMP)
        .with("stage.csv", STAGE)
        .with("counter.csv", COUNTER)
        .with("hostile.csv", hostile())
}

/// A trace of random words, for a table that has this many.
pub(crate) fn random_trace(seed: u64, words: usize, steps: usize) -> String {
    let mut rng = Rng(seed);
    (0..steps).fold("word\n".to_owned(), |trace, _| format!("{trace}{}\n", rng.below(words)))
}

/// The sound tables, each with its number of words.
pub(crate) const SOUND: [(&str, usize); 5] =
    [("door.csv", 4), ("gate.csv", 3), ("lamp.csv", 78), ("counter.csv", 2), ("hostile.csv", 8)];

/// A random design's files, the name of the one to open, and a trace with what it should do.
pub(crate) fn saved(design: &Design, seed: u64) -> (Folder, String, String) {
    let folder = Folder::new();
    let table = design.save(&folder.path("")).display().to_string();
    (folder, table, design.trace(&design.random_words(seed, 80)))
}

/// Calls `check` with single tables of every kind, each with the steps of a random run of it.
pub(crate) fn for_each_run(check: impl Fn(&Folder, &str, &[Values])) {
    let run = |folder: &Folder, table: &str, trace: &str| {
        let printed = rows(&fed(&mut command(folder, &["run", table, "-"]), trace).exits(0).stdout);
        let step =
            |row: &Vec<String>| printed[0].iter().cloned().zip(row.iter().cloned()).collect();
        check(folder, table, &printed[1..].iter().map(step).collect::<Vec<Values>>());
    };
    for (table, words) in &SOUND[..3] {
        run(&folder(), table, &random_trace(0, *words, 400));
    }
    for seed in 0..scaled(60) {
        let (folder, table, trace) = saved(&Design::table(seed, Features::ALL), seed);
        run(&folder, &table, &trace);
    }
}
