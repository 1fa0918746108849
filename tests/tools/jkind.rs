//! JKind's verdicts on the Lustre, beside ours. `JKIND` names its launcher, and it needs a z3 that is newer than 4.8.

use std::path::Path;
use std::process::Command;

use table_tests::tool::{named, printed};

use crate::cases::{self, exported, our_verdicts};
use crate::support::Folder;
use crate::tables;

/// How many requirements fail and hold for both, and which JKind leaves open in half a minute.
#[derive(Debug, Default)]
struct Tally {
    models: usize,
    agreed: [usize; 2],
    open: Vec<String>,
}

impl Tally {
    fn add(&mut self, table: &Path) {
        let model = exported(table, "lustre");
        let Some(ours) = our_verdicts(table, &model) else { return };
        let folder = Folder::new().with("model.lus", &model);
        let mut jkind = Command::new(named("JKIND"));
        jkind.args(["-solver", "z3", "-xml_to_stdout", "-timeout", "30"]);
        let report = printed(jkind.arg(folder.path("model.lus")));
        // It exits 0 whatever happens.
        assert!(report.contains("</Results>") && !report.contains("Error"), "{report}\n{model}");
        let lines: Vec<&str> = model.lines().collect();
        let observers = lines.windows(2).filter(|it| it[1].starts_with("node observer_"));
        let ids = observers.map(|it| it[0][3..].split(": ").next().unwrap());
        let names =
            lines.iter().filter_map(|it| it.strip_prefix("  --%PROPERTY ")?.strip_suffix(';'));
        for (id, name) in ids.zip(names) {
            let answer = report.split_once(&format!("<Property name=\"{name}\">"));
            let answer = answer.and_then(|it| it.1.split_once("</Answer>")?.0.rsplit('>').next());
            match answer.unwrap_or_else(|| panic!("{name}\n{report}")) {
                "unknown" => self.open.push(format!("{}: {id}", table.display())),
                theirs => {
                    assert_eq!(theirs == "valid", ours[id], "{}: {id}\n{model}", table.display());
                    self.agreed[usize::from(ours[id])] += 1;
                }
            }
        }
        self.models += 1;
    }
}

#[test]
fn jkind_agrees_on_the_project_s_tables() {
    let mut tally = Tally::default();
    for table in tables() {
        tally.add(&table);
    }
    println!("{tally:#?}");
    assert!(tally.models == tables().len() && tally.agreed[1] >= 60);
}

#[test]
fn jkind_agrees_on_random_requirements() {
    let mut tally = Tally::default();
    for seed in 0..60 {
        let folder = Folder::new();
        tally.add(&cases::random(seed, &folder, |_| true).1);
    }
    println!("{tally:#?}");
    assert!(tally.agreed.iter().all(|&count| count >= 100));
}
