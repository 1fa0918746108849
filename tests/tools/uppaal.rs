//! The UPPAAL models, checked by the libutap installed under `UTAP`, and explored by TChecker's
//! `TCK_REACH` after the translator `UTOT`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use table_tests::tool::{named, printed};

use crate::cases::{self, exported, our_verdicts};
use crate::support::Folder;
use crate::tables;

/// What stands between each pair of these.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|it| it.split_once(end).unwrap().0).collect()
}

#[test]
fn libutap_accepts_the_models_and_their_queries() {
    let (folder, utap) =
        (Folder::new().with("queries.cpp", include_str!("queries.cpp")), named("UTAP"));
    let mut compiler = Command::new("c++");
    compiler.current_dir(folder.path("")).args([
        "-std=c++20",
        "queries.cpp",
        "-lUTAP",
        "-lxml2",
        "-ldl",
    ]);
    printed(compiler.env("CPATH", utap.join("include")).env("LIBRARY_PATH", utap.join("lib")));
    let judged = |model: &str| {
        std::fs::write(folder.path("model.xml"), model).unwrap();
        let mut checker = Command::new(folder.path("a.out"));
        printed(checker.env("LD_LIBRARY_PATH", utap.join("lib")).arg(folder.path("model.xml")))
    };
    let (mut models, mut queries) = (0, 0);
    for table in
        tables().into_iter().chain((0..120).map(|seed| cases::random(seed, &folder, |_| true).1))
    {
        let model = exported(&table, "uppaal");
        let count = between(&model, "<formula>", "</formula>").len();
        assert_eq!(judged(&model), format!("{count} queries\n"), "{}\n{model}", table.display());
        if count > 0 {
            assert!(judged(&model.replacen("step.moment", "step.absent", 1)).contains("absent"));
        }
        (models, queries) = (models + 1, queries + count);
    }
    println!("{models} models, {queries} queries");
    assert!(queries > 1000);
}

/// The translator nests conditions freely, in full parentheses, but TChecker reads only flat
/// conjunctions. This makes each condition a number, which may stand anywhere.
fn with_truths_as_numbers(text: &str) -> String {
    // For each open parenthesis: the text so far, and whether that is a condition.
    let mut open = vec![(String::new(), false)];
    for c in text.lines().filter(|it| !it.starts_with('#')).flat_map(|it| it.chars().chain(['\n']))
    {
        if c == '(' {
            open.push((String::new(), false));
        } else if c == ')' {
            let (inner, is_condition) = open.pop().unwrap();
            let outer = &mut open.last_mut().unwrap().0;
            let number = if is_condition {
                format!("(if {inner} then 1 else 0)")
            } else {
                format!("({inner})")
            };
            if outer.ends_with('!') {
                outer.pop();
                *outer += &format!("(if {number} == 0 then 1 else 0)");
            } else {
                *outer += &number;
            }
        } else {
            let (text, is_condition) = open.last_mut().unwrap();
            text.push(c);
            *is_condition |= "<>=&".contains(c);
        }
    }
    open.remove(0).0
}

/// All states that TChecker reaches, by their numbers.
struct Graph {
    successors: BTreeMap<usize, Vec<usize>>,
    /// For each condition, the moments at which it holds.
    meeting: Vec<BTreeSet<usize>>,
    initial: usize,
}

impl Graph {
    /// The translator takes no queries, so each condition becomes the guard of an edge from
    /// `moment` to a location of its own. `None` if the model has an operator that it lacks.
    fn of(model: &str, conditions: &[String]) -> Option<Self> {
        let (mut locations, mut edges) = (String::new(), String::new());
        for (at, condition) in conditions.iter().enumerate() {
            locations += &format!("<location id=\"met{at}\"><name>Met{at}</name></location>");
            edges += &format!(
                "<transition><source ref=\"id0\"/><target ref=\"met{at}\"/>\
                 <label kind=\"guard\">{}</label></transition>",
                condition.replace("step.moment", "true")
            );
        }
        let start = "<init ref=\"id0\"/>";
        let model = model.replacen(start, &format!("{locations}{start}{edges}"), 1);
        // The translator does not steer clear of TChecker's keywords.
        let words = model.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').map(|word| {
            let is_keyword = |it: &&str| word.strip_prefix(it).is_some_and(|rest| rest.len() == 1);
            if ["edge", "end", "event", "local", "nop", "then"].iter().any(is_keyword) {
                format!("Our{word}")
            } else {
                word.to_owned()
            }
        });
        let folder = Folder::new().with("model.xml", words.collect::<String>());
        let mut utot = Command::new(named("UTOT"));
        let output =
            utot.current_dir(folder.path("")).args(["model.xml", "model.tck"]).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        if ["&", "min", "max"].iter().any(|it| said.contains(&format!("'{it}' is not supported"))) {
            return None;
        }
        assert!(output.status.success(), "{said}\n{model}");
        let translated = with_truths_as_numbers(&folder.read("model.tck"));
        let folder = folder.with("model.tck", translated);
        let mut reach = Command::new(named("TCK_REACH"));
        let text =
            printed(reach.args(["-a", "reach", "-C", "graph"]).arg(folder.path("model.tck")));
        let mut graph = Self {
            successors: BTreeMap::new(),
            meeting: vec![BTreeSet::new(); conditions.len()],
            initial: 0,
        };
        let mut ends = BTreeMap::new();
        for line in text.lines().filter(|it| it.starts_with("  ")) {
            let words: Vec<&str> = line.split_whitespace().collect();
            let from: usize = words[0].parse().unwrap();
            if words[1] == "->" {
                let to: usize = words[2].parse().unwrap();
                match ends.get(&to) {
                    Some(&condition) => drop(BTreeSet::insert(&mut graph.meeting[condition], from)),
                    None => graph.successors.entry(from).or_default().push(to),
                }
            } else if let [condition] = between(line, "vloc=\"<Met", ",")[..] {
                ends.insert(from, condition.parse::<usize>().unwrap());
            } else {
                graph.initial =
                    if line.contains("initial=\"true\"") { from } else { graph.initial };
                graph.successors.insert(from, Vec::new());
            }
        }
        assert!(graph.successors.values().all(|it| !it.is_empty()), "a deadlock\n{model}");
        Some(graph)
    }

    /// The states from which some run never meets a condition.
    fn avoiding(&self, condition: usize) -> BTreeSet<usize> {
        let all: BTreeSet<usize> = self.successors.keys().copied().collect();
        let mut kept = &all - &self.meeting[condition];
        loop {
            let goes_on = |state: &usize| self.successors[state].iter().any(|it| kept.contains(it));
            let rest: BTreeSet<usize> = kept.iter().copied().filter(goes_on).collect();
            if rest.len() == kept.len() {
                return kept;
            }
            kept = rest;
        }
    }
}

/// The verdicts that agree, by the kind of query and whether it holds.
#[derive(Debug, Default)]
struct Tally {
    models: usize,
    untranslated: usize,
    agreed: BTreeMap<(String, bool), usize>,
}

impl Tally {
    fn add(&mut self, table: &Path) {
        let model = exported(table, "uppaal");
        let Some(ours) = our_verdicts(table, &model) else { return };
        // Each query has two conditions, which can hold at moments only.
        let queries = between(&model, "<formula>", "</formula>").into_iter().map(|query| {
            match (query.split_once(" --&gt; "), query.split_once(' ').unwrap()) {
                (Some((premise, goal)), _) => ("-->", [premise.into(), goal.into()]),
                (_, (kind @ ("A[]" | "E[]"), kept)) => {
                    (kind, [format!("!({kept})"), "false".into()])
                }
                (_, (kind, goal)) => (kind, [goal.into(), "false".into()]),
            }
        });
        let (kinds, conditions): (Vec<&str>, Vec<[String; 2]>) = queries.unzip();
        let Some(graph) = Graph::of(&model, conditions.as_flattened()) else {
            return self.untranslated += 1;
        };
        for ((kind, row), at) in
            kinds.iter().zip(between(&model, "<comment>", ": ")).zip((0..).step_by(2))
        {
            let kind = kind.replace("&lt;&gt;", "<>");
            let theirs = match &*kind {
                "A[]" => graph.meeting[at].is_empty(),
                "E<>" => !graph.meeting[at].is_empty(),
                "A<>" => !graph.avoiding(at).contains(&graph.initial),
                "E[]" => graph.avoiding(at).contains(&graph.initial),
                _ => graph.avoiding(at + 1).is_disjoint(&graph.meeting[at]),
            };
            assert_eq!(theirs, ours[row], "{}: {row}\n{model}", table.display());
            *self.agreed.entry((kind, theirs)).or_default() += 1;
        }
        self.models += 1;
    }
}

#[test]
fn tchecker_agrees_on_the_project_s_tables() {
    // These have too many words or states to be listed one by one.
    let large = [
        "zone-controller",
        "axle",
        "drive",
        "can.csv",
        "emergency",
        "point-machine",
        "single-line.csv",
        "published.csv",
        "passing-loop",
    ];
    let mut tally = Tally::default();
    for table in
        tables().iter().filter(|it| !large.iter().any(|name| it.to_str().unwrap().contains(name)))
    {
        tally.add(table);
    }
    println!("{tally:?}");
    assert!(tally.agreed.values().sum::<usize>() >= 25);
}

#[test]
fn tchecker_agrees_on_random_requirements() {
    // One mask, as in `x & 3` or `x.1`, would keep the whole model from the translator.
    let has_no_mask = |text: &String| {
        !text.contains(" & ") && !text.split('.').skip(1).any(|it| it.starts_with(char::is_numeric))
    };
    let mut tally = Tally::default();
    for seed in 0..120 {
        let folder = Folder::new();
        let (design, table) = cases::random(seed, &folder, has_no_mask);
        if design.words().len() <= 24 {
            tally.add(&table);
        }
    }
    println!("{tally:?}");
    assert!(tally.agreed.len() == 10 && tally.agreed.values().sum::<usize>() >= 400);
}
