//! A suite fires each rule that can fire, and catches each threshold that is off by one.

use table_tests::random::{Design, Features, Guard, Next};
use table_tests::{scaled, station};
use table_tools::TestMethod;

use super::summary_in;
use crate::diff::properties::opened;
use crate::support::Folder;

/// The design with each `after` and each `>=` of its guards moved by one, either way.
fn moved(design: &Design) -> Vec<Design> {
    let mut all = Vec::new();
    for (at, table) in design.tables.iter().enumerate() {
        for (row, rule) in table.rules.iter().enumerate() {
            let atoms = rule.guard.clone().map_or(0, |mut guard| guard.atoms().len());
            for (atom, shift) in (0..atoms).flat_map(|atom| [(atom, -1), (atom, 1)]) {
                let mut other = design.clone();
                match other.tables[at].rules[row].guard.as_mut().unwrap().atoms().swap_remove(atom)
                {
                    Guard::After(steps) if *steps > 1 => *steps = steps.wrapping_add_signed(shift),
                    Guard::AtLeast(input, value)
                        if (1..table.inputs[*input].values.len() - 1).contains(value) =>
                    {
                        *value = value.wrapping_add_signed(shift as isize);
                    }
                    _ => continue,
                }
                all.push(other);
            }
        }
    }
    all
}

#[test]
fn a_tour_fails_each_random_table_whose_moved_threshold_matters() {
    let mut caught = 0;
    for seed in 0..scaled(100) {
        let features = Features { dont_cares: false, ..Features::ALL };
        let mut design = if seed % 4 == 1 { Design::system } else { Design::table }(seed, features);
        for table in &mut design.tables {
            // `diff` sees what is forbidden, which no test can.
            let targets =
                table.rules.iter_mut().map(|rule| &mut rule.next).chain(&mut table.otherwise);
            targets.filter(|next| **next == Next::Forbidden).for_each(|next| *next = Next::Stay);
        }
        let (table, others) = (opened(&design), moved(&design));
        let Some(suite) = others.first().map(|_| table.tests(TestMethod::Tour).unwrap()) else {
            continue;
        };
        assert!(!suite.to_string().contains("NOT complete"), "seed {seed}: {suite}");
        for other in others.iter().map(opened) {
            let passes = other.run("suite.csv", suite.to_file("csv").unwrap()).unwrap().passed();
            let Ok(diff) = table.diff(&other) else { continue };
            assert_eq!(passes, diff.is_equivalent(), "seed {seed}: {diff}");
            caught += u64::from(!passes);
        }
    }
    assert!(caught > scaled(50), "{caught}");
}

#[test]
fn limits_sums_counters_and_waits_are_tried_on_both_sides() {
    let table = |[limit, margin, count, wait, held]: [i32; 5]| {
        format!(
            "Setting,Value\notherwise,stay\noverlap,first\n\n\
            Signal,Direction,Values\nspeed,in,u16\ntarget,in,u16\npulse,in,\ndoor,in,\nn,var,0..60\n\n\
            State,alarm\nRun,0\nWarn,0\nBrake,1\nRest,0\n\n\
            State,Guard,Next,Action\nRun,speed > {limit},Warn,\nWarn,speed > target + {margin},Brake,\n\
            Warn,after {wait},Run,\nBrake,n >= {count},Rest,n = 0\nBrake,pulse,stay,n = n + 1\n\
            Rest,door for {held},Brake,\n"
        )
    };
    let sound = [900, 5, 40, 300, 20];
    let folder = Folder::new().with("t.csv", table(sound));
    let summary = summary_in(&folder, &[]);
    assert!(summary.contains("it catches each threshold"), "{summary}");
    for (index, shift) in (0..5).flat_map(|index| [(index, -1), (index, 1)]) {
        let mut numbers = sound;
        numbers[index] += shift;
        std::fs::write(folder.path("wrong.csv"), table(numbers)).unwrap();
        assert_eq!(folder.tabletool(&["run", "wrong.csv", "suite.csv"]).status, 1, "{numbers:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_suite_of_a_station_fires_every_rule_and_catches_every_moved_timer() {
    let folder = Folder::new();
    station(2, &folder.path(""), &[]);
    folder.tabletool(&["tests", "station.csv", "-o", "suite.csv"]).exits(0);
    let run = || folder.tabletool(&["run", "station.csv", "suite.csv"]);
    assert!(run().exits(0).stderr.contains("72 of 72 transitions"));
    for route in ["Win1", "Win2", "Wout1", "Wout2", "Ein1", "Ein2", "Eout1", "Eout2"] {
        let (path, sound) =
            (folder.path(&format!("{route}.csv")), folder.read(&format!("{route}.csv")));
        for time in ["119.5 s", "120.5 s"] {
            std::fs::write(&path, sound.replace("120 s", time)).unwrap();
            assert!(run().exits(1).stderr.contains(&format!("{route}.set")), "{route} at {time}");
        }
        std::fs::write(&path, sound).unwrap();
    }
}
