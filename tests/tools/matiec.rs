//! Structured Text, compiled to C by the matiec in the folder `MATIEC`, beside `run`.

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;
use std::process::Command;

use table_tests::rng::Rng;
use table_tests::tool::{named, printed};

use crate::support::Folder;
use crate::{design, tables_for_code};

/// An input or an output of a block.
struct Pin {
    identifier: String,
    /// Its comment, which starts with its name in the table.
    note: String,
    /// The table's names for the literals of its type, if that is an enumeration.
    values: Vec<String>,
}

/// The last block of an export, compiled.
struct Plc {
    folder: Folder,
    inputs: Vec<Pin>,
    outputs: Vec<Pin>,
}

/// A name as it stands in a comment.
fn commented(name: &str) -> String {
    name.replace("(*", "( *").replace("*)", "* )")
}

fn comment(line: &str) -> Option<&str> {
    Some(line.split_once("(* ")?.1.rsplit_once(" *)")?.0)
}

impl Pin {
    fn is_called(&self, name: &str) -> bool {
        let rest = self.note.to_lowercase();
        let rest = rest.strip_prefix(&commented(name).to_lowercase());
        rest.is_some_and(|it| it.is_empty() || it.starts_with([',', ':']))
    }

    fn number(&self, cell: &str) -> i64 {
        let named = self.values.iter().position(|it| *it == commented(cell));
        let number = || match cell.strip_prefix("0x") {
            Some(digits) => i64::from_str_radix(digits, 16),
            None => cell.replace('.', "").parse(),
        };
        named.map_or_else(|| number().unwrap_or_else(|_| panic!("{cell}")), |it| it as i64)
    }

    /// Any value, as a trace has it. Numbers are often near an end, so that they meet.
    fn random(&self, rng: &mut Rng) -> String {
        let Some((low, high)) = self.note.split([' ', ':']).find_map(|it| it.split_once(".."))
        else {
            let named = self.values.get(rng.below(self.values.len().max(1)));
            return named.cloned().unwrap_or_else(|| rng.below(2).to_string());
        };
        let decimals = low.split_once('.').map_or(0, |it| it.1.len());
        let (low, high) = (self.number(low), self.number(high));
        let count = (high - low + 1) as usize;
        let near = rng.below(count.min(8)) as i64;
        let number = [low + near, high - near, low + rng.below(count) as i64][rng.below(3)];
        format!("{:.decimals$}", number as f64 / 10f64.powi(decimals as i32))
    }
}

impl Plc {
    fn of(table: &Path) -> Self {
        let folder = Folder::new();
        folder.tabletool(&["export", table.to_str().unwrap(), "-o", "table.st"]).exits(0);
        let text = folder.read("table.st");
        let types: HashMap<&str, Vec<String>> = (text.split("\nTYPE ").skip(1))
            .map(|it| {
                let values = it.lines().skip(1).map_while(comment).map(str::to_owned);
                (it.split(' ').next().unwrap(), values.collect())
            })
            .collect();
        let block = text.rsplit_once("\nFUNCTION_BLOCK ").unwrap().1;
        let pin = |line: &str| {
            let words: Vec<&str> = line.trim().split([' ', ';']).collect();
            let note = comment(line).unwrap_or(words[0]).to_owned();
            let values = types.get(words[2]).cloned().unwrap_or_default();
            Pin { identifier: words[0].to_uppercase(), note, values }
        };
        let [inputs, outputs] = ["VAR_INPUT", "VAR_OUTPUT"].map(|section| {
            let lines = block.lines().skip_while(|&it| it != section).skip(1);
            lines.take_while(|&it| it != "END_VAR").map(pin).collect()
        });
        let plc = Self { folder, inputs, outputs };
        plc.compile(&block.lines().next().unwrap().to_uppercase());
        plc
    }

    /// The program reads `-1` to restart, `-2` to scan, or a pin's index and a value for it.
    fn compile(&self, block: &str) {
        let pins = self.inputs.iter().chain(&self.outputs).enumerate();
        let set = |(at, pin): (usize, &Pin)| {
            format!("case {at}: scanf(\"%lld\", &n); m.{}.value = n; break;\n", pin.identifier)
        };
        let show =
            |pin: &Pin| format!("printf(\"%lld \", (long long) m.{}.value);\n", pin.identifier);
        let main = format!(
            "#include \"POUS.h\"\n#include \"POUS.c\"\nTIME __CURRENT_TIME;\n\
             int main(void) {{ static {block} m; long long n; while (scanf(\"%lld\", &n) == 1) switch (n) {{\n\
             {}case -1: {block}_init__(&m, 0); break;\n\
             case -2: {block}_body__(&m);\n{}puts(\"\"); }} }}\n",
            pins.map(set).collect::<String>(),
            self.outputs.iter().map(show).collect::<String>(),
        );
        std::fs::write(self.folder.path("main.c"), main).unwrap();
        let (matiec, folder) = (named("MATIEC"), self.folder.path(""));
        let mut iec2c = Command::new(matiec.join("iec2c"));
        printed(iec2c.current_dir(&folder).arg("-I").arg(matiec.join("lib")).arg("table.st"));
        let flags = ["-w", "-fsanitize=undefined", "-fno-sanitize-recover", "main.c", "-lm", "-I"];
        printed(Command::new("cc").current_dir(&folder).args(flags).arg(matiec.join("lib/C")));
    }

    /// The outputs after each scan.
    fn scans(&self, commands: &str) -> Vec<Vec<i64>> {
        std::fs::write(self.folder.path("commands"), commands).unwrap();
        let commands = File::open(self.folder.path("commands")).unwrap();
        let text = printed(Command::new(self.folder.path("a.out")).stdin(commands));
        text.lines().map(|it| it.split_whitespace().map(|n| n.parse().unwrap()).collect()).collect()
    }

    /// A trace of inputs only. Each is held for a while, so that timers run out.
    fn random_trace(&self, steps: usize) -> String {
        let (mut rng, mut trace) = (Rng(7), csv::Writer::from_writer(Vec::new()));
        let names = self.inputs.iter().map(|it| it.note.split([',', ':']).next().unwrap());
        trace.write_record(["case", "step"].into_iter().chain(names)).unwrap();
        let mut word: Vec<String> = self.inputs.iter().map(|it| it.random(&mut rng)).collect();
        for step in 0..steps {
            let case = step / 500;
            for (value, pin) in word.iter_mut().zip(&self.inputs) {
                if rng.one_in([1, 3, 10, 40][case % 4]) {
                    *value = pin.random(&mut rng);
                }
            }
            trace
                .write_record([case, step % 500 + 1].map(|it| it.to_string()).iter().chain(&word))
                .unwrap();
        }
        String::from_utf8(trace.into_inner().unwrap()).unwrap()
    }

    /// Compares every column that `run` prints for a trace, and returns the outputs of each scan.
    fn assert_same_steps(&self, table: &Path, trace: &str) -> Vec<Vec<i64>> {
        std::fs::write(self.folder.path("trace.csv"), trace).unwrap();
        let run = self.folder.tabletool(&["run", table.to_str().unwrap(), "trace.csv"]).exits(0);
        let mut run = csv::Reader::from_reader(run.stdout.as_bytes());
        let header = run.headers().unwrap().clone();
        let rows: Vec<_> = run.records().map(Result::unwrap).collect();
        let first = header.iter().position(|it| it == "step").unwrap() + 1;
        let mut commands = String::new();
        for row in &rows {
            commands += if &row[first - 1] == "1" { "-1 " } else { "" };
            for (at, pin) in self.inputs.iter().enumerate() {
                commands += &format!("{at} {} ", pin.number(&row[first + at]));
            }
            commands += "-2\n";
        }
        let scans = self.scans(&commands);
        assert_eq!(scans.len(), rows.len());
        let columns = header.iter().enumerate().skip(first + self.inputs.len());
        let (actions, values): (Vec<_>, Vec<_>) =
            columns.partition(|it| it.1.rsplit('.').next() == Some("Action"));
        let values: Vec<_> = values.into_iter().map(|(at, name)| (at, self.output(name))).collect();
        for (row, scan) in rows.iter().zip(&scans) {
            let mut expected = vec![0; scan.len()];
            for &(column, pin) in &values {
                expected[pin] = self.outputs[pin].number(&row[column]);
            }
            for &(column, name) in &actions {
                for action in row[column].split(", ").filter(|it| !it.is_empty()) {
                    expected[self.output(&name.replace("Action", action.trim_matches('"')))] = 1;
                }
            }
            // No column has these flags.
            for (at, pin) in self.outputs.iter().enumerate() {
                if pin.note.ends_with("forbidden") || pin.note.ends_with(" overflow") {
                    expected[at] = scan[at];
                }
            }
            assert_eq!(scan, &expected, "{header:?}\n{row:?}\n{}", self.folder.read("table.st"));
        }
        scans
    }

    #[track_caller]
    fn output(&self, name: &str) -> usize {
        let found = self.outputs.iter().position(|it| it.is_called(name));
        found.unwrap_or_else(|| panic!("{name}\n{}", self.folder.read("table.st")))
    }
}

#[test]
fn the_project_s_tables_take_the_steps_of_run() {
    let (folder, mut count, mut steps) = (Folder::new(), 0, 0);
    for table in &tables_for_code(&folder) {
        let plc = Plc::of(table);
        steps += plc.assert_same_steps(table, &plc.random_trace(4000)).len();
        // Without optimization, the search for a tour of these takes too long.
        let slow = "can drive emergency-stop obstacle passing-loop ppp-counter published search \
            single-line tank zone-controller";
        if !slow.split(' ').any(|it| table.file_stem().unwrap() == it) {
            let tour = plc.folder.tabletool(&["tests", table.to_str().unwrap(), "--method=tour"]);
            steps += plc.assert_same_steps(table, &tour.exits(0).stdout).len();
        }
        count += 1;
    }
    println!("{count} tables, {steps} steps");
    assert!(count >= 30);
}

#[test]
fn random_tables_and_systems_take_the_steps_of_run() {
    let (seeds, mut steps, mut forbidden) = (0..120, 0, 0);
    for seed in seeds.clone() {
        let (design, folder) = (design(seed), Folder::new());
        let (table, words) = (design.save(&folder.path("")), design.random_words(seed, 400));
        let (plc, mut now) = (Plc::of(&table), design.start());
        for (scan, word) in plc.assert_same_steps(&table, &design.trace(&words)).iter().zip(&words)
        {
            now = design.step(&now, word);
            for (instance, now) in design.instances.iter().zip(&now.instances) {
                let flag =
                    plc.outputs.iter().position(|it| it.note == instance.qualified("forbidden"));
                assert_eq!(flag.is_some_and(|at| scan[at] == 1), now.forbidden, "seed {seed}");
                forbidden += usize::from(now.forbidden);
            }
            steps += 1;
        }
    }
    println!("{} designs, {steps} steps, {forbidden} of them forbidden", seeds.end);
    assert!(steps == 48_000 && forbidden > 100);
}

#[test]
fn numbers_of_every_width_and_a_table_without_inputs_take_the_steps_of_run() {
    let wide = "Signal,Direction,Values\na,in,u32\nb,in,i32\nc,in,u16\nd,in,i16\n\
        far,in,5000000000..5000000009\nhalf,out,u32\nlow,out,u16\nbits,out,u32\nsign,out,i32\n\
        farther,out,5000000000..5000000020\n\n\
        State,Guard,Next,Action\n\
        A,a + b > 4294967295 || c * 2 < d - 1,B,\"half := a / 2, low := a mod 65536, bits := b & a\"\n\
        A,else,stay,\"sign := d * 65535, farther := far + abs(b mod 11)\"\n\
        B,abs(b) > a || b / -1 > far - 4000000000,A,low := c & d\n\
        B,else,stay,\"sign := max(b, -c), half := abs(d)\"\n";
    let clock = "State,lamp\nOff,0\nOn,1\n\nState,Guard,Next\nOff,after 3,On\nOn,always,Off\nOff,else,stay\n";
    for text in [wide, clock] {
        let folder = Folder::new().with("table.csv", text);
        let (table, steps) = (folder.path("table.csv"), 4000);
        let plc = Plc::of(&table);
        assert_eq!(plc.assert_same_steps(&table, &plc.random_trace(steps)).len(), steps);
    }
}

fn printers_table(name: &str) -> Plc {
    Plc::of(&table_tests::root().join("tests/suite/printed/tables").join(name))
}

#[test]
fn a_value_out_of_range_takes_no_step_and_gives_the_defaults() {
    let plc = printers_table("tank.csv");
    let shown = ["state", "valve", "mark", "fills", "No step was taken"].map(|it| plc.output(it));
    let [state, _, _, fills, _] = shown.map(|it| it + plc.inputs.len());
    let scans = plc.scans(&format!(
        "-1 0 7 1 1 -2  0 21 -2  0 7 1 3 -2  1 0 -2  {fills} 4 -2  {fills} 1 {state} 3 -2  {state} 1 -2"
    ));
    let (filling, refused) = ([1, 1, 7, 1, 0], [1, 0, 0, 1, 1]);
    assert_eq!(
        Vec::from_iter(scans.iter().map(|scan| shown.map(|at| scan[at]))),
        [filling, refused, refused, filling, [1, 0, 0, 4, 1], [3, 0, 0, 1, 1], filling]
    );
    let plc = printers_table("site.csv");
    let shown = ["tank.state", "tank.start", "No step was taken"].map(|it| plc.output(it));
    // The panel's order is on its way to the tank while the level is out of range.
    let scans = plc.scans("-1 1 1 -2  0 -6 1 0 -2  0 0 -2");
    let scans = Vec::from_iter(scans.iter().map(|scan| shown.map(|at| scan[at])));
    assert_eq!(scans, [[0, 0, 0], [0, 0, 1], [2, 1, 0]]);
}

#[test]
fn a_broken_assumption_stops_a_variable_at_its_end_and_says_so() {
    let plc = printers_table("tank.csv");
    let shown = ["fills", "fills overflow"].map(|it| plc.output(it));
    let scans = plc.scans(&format!("-1 1 1 {}", "0 0 -2 0 9 -2 ".repeat(4)));
    let scans = Vec::from_iter(scans.iter().map(|scan| shown.map(|at| scan[at])));
    assert_eq!(scans[4..], [[3, 0], [3, 0], [3, 1], [3, 0]]);
}

/// `PLCOPEN_XSD` names the schema of version 2.01, and xmllint must be installed.
#[test]
fn plcopen_meets_its_schema() {
    let folder = Folder::new();
    let random = (0..30).map(|seed| design(seed).save(&folder.path("")));
    let mut count = 0;
    for table in tables_for_code(&folder).into_iter().chain(random) {
        let arguments = ["export", table.to_str().unwrap(), "--to=plcopen", "-o", "table.xml"];
        folder.tabletool(&arguments).exits(0);
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--noout", "--schema"]).arg(named("PLCOPEN_XSD"));
        printed(xmllint.arg(folder.path("table.xml")));
        count += 1;
    }
    println!("{count} projects");
    assert!(count >= 60);
}
