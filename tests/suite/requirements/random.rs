//! Random requirements on random tables and systems, held against independent checkers.

use std::collections::{BTreeMap, BTreeSet};

use std::path::PathBuf;

use serde_json::Value;
use table_tests::random::{Design, Features, Guard, Source};
use table_tests::rng::Rng;
use table_tests::scaled;
use table_tools::{Options, Table, VerifyOptions};

use super::explicit::Graph;
use super::replay::Reported;
use super::sentence::{Author, Sentence};
use super::{explore, smv, with_requirements};
use crate::support::Folder;

/// The outermost words that `Author` writes.
const FORMS: usize = 31;

/// A random design with random assumptions and requirements.
pub(super) struct Case {
    pub(super) design: Design,
    pub(super) assumptions: Vec<Sentence>,
    pub(super) claims: Vec<Sentence>,
    pub(super) folder: Folder,
}

impl Case {
    pub(super) fn new(seed: u64, is_system: bool) -> Self {
        let features = if seed.is_multiple_of(3) {
            Features { rich: false, ..Features::ALL }
        } else {
            Features::ALL
        };
        let design =
            if is_system { Design::system(seed, features) } else { Design::table(seed, features) };
        Self::of(design, seed, 5, false)
    }

    /// Every third is a system.
    pub(super) fn with_arithmetic(seed: u64) -> Self {
        let design = if seed % 3 == 2 { Design::system } else { Design::table };
        Self::of(design(seed, Features::ARITHMETIC), seed, 5, true)
    }

    /// Every third is a system.
    pub(super) fn with_memory(seed: u64, overflows: bool) -> Self {
        let design = if seed % 3 == 2 { Design::system } else { Design::table };
        Self::of(design(seed, Features { overflows, ..Features::MEMORY }), seed, 5, true)
    }

    fn of(design: Design, seed: u64, longest_bound: usize, arithmetic: bool) -> Self {
        let mut author = Author {
            rng: &mut Rng(!seed),
            subjects: explore::subjects(&design),
            longest_bound,
            arithmetic,
        };
        let assumptions = (0..author.rng.below(3)).filter_map(|_| author.assumption()).collect();
        let claims = (0..20).map(|_| author.requirement()).collect();
        Self { design, assumptions, claims, folder: Folder::new() }
    }

    /// A small table whose timers are long enough to be leapt over.
    pub(super) fn slow(seed: u64) -> Self {
        let mut design = Design::table(seed, Features { timers: true, ..Features::PLAIN });
        let guards = design.tables[0].rules.iter_mut().filter_map(|rule| rule.guard.as_mut());
        for atom in guards.flat_map(Guard::atoms) {
            if let Guard::After(steps) = atom {
                *steps = 95 + *steps * 9;
            }
        }
        Self::of(design, seed, 150, false)
    }

    /// Writes the files, and returns the one to open.
    pub(super) fn saved(&self) -> PathBuf {
        let path = self.design.save(&self.folder.path(""));
        let assumptions = self.assumptions.iter().map(|assumption| format!("assume {assumption}"));
        let sentences: Vec<String> =
            self.claims.iter().map(Sentence::to_string).chain(assumptions).collect();
        std::fs::write(&path, with_requirements(&self.design.files()[0].1, &sentences)).unwrap();
        path
    }

    pub(super) fn report(&self, options: &VerifyOptions) -> Value {
        let table = Table::open(self.saved(), &Options::new()).unwrap();
        serde_json::from_str(&table.verify(options, |_, _| {}).unwrap().to_json()).unwrap()
    }

    /// The moments under the assumptions. `recovers to` is dropped where it would need too many.
    pub(super) fn graph(&mut self) -> Option<Graph> {
        let is_recovery = |claim: &Sentence| matches!(claim, Sentence::Recovers(..));
        let whole = self
            .claims
            .iter()
            .any(is_recovery)
            .then(|| explore::graph(&self.design, true))
            .flatten();
        self.claims.retain(|claim| whole.is_some() || !is_recovery(claim));
        let mut graph = whole.or_else(|| explore::graph(&self.design, false))?;
        self.assumptions.iter().for_each(|assumption| graph.assume(assumption));
        Some(graph)
    }
}

/// Prints the case that an assertion fails in.
pub(super) struct Context<'a>(pub(super) &'a Case, pub(super) &'a Value);

impl Drop for Context<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let assumptions: Vec<String> =
                self.0.assumptions.iter().map(Sentence::to_string).collect();
            self.0.design.files().iter().for_each(|(name, text)| eprintln!("{name}\n{text}"));
            eprintln!("{assumptions:?}\n{}", self.1);
        }
    }
}

#[derive(Debug, Default)]
struct Tally {
    /// How often each form has held and failed.
    verdicts: BTreeMap<(&'static str, bool), usize>,
    with_arithmetic: usize,
}

impl Tally {
    fn add(&mut self, claim: &Sentence, holds: bool) {
        *self.verdicts.entry((claim.form(), holds)).or_default() += 1;
        self.with_arithmetic += usize::from(claim.has_arithmetic());
    }

    #[track_caller]
    fn assert_at_least(&self, count: u64) {
        let count = count as usize;
        let forms: BTreeSet<&str> = self.verdicts.keys().map(|&(form, _)| form).collect();
        let total = |holds: bool| {
            self.verdicts
                .iter()
                .filter(|(key, _)| key.1 == holds)
                .map(|(_, count)| count)
                .sum::<usize>()
        };
        assert!(
            total(true) + total(false) >= count && total(true).min(total(false)) >= count / 4,
            "{self:?}"
        );
        assert!(forms.len() == FORMS || count < 500, "{forms:?}");
    }

    #[track_caller]
    fn assert_arithmetic_at_least(&self, count: u64) {
        self.assert_at_least(count);
        assert!(self.with_arithmetic as u64 >= count, "{self:?}");
    }
}

fn beside_the_plain_checker(cases: impl Iterator<Item = Case>) -> Tally {
    let mut tally = Tally::default();
    for mut case in cases {
        let Some(graph) = case.graph() else { continue };
        let report = case.report(&VerifyOptions::new());
        let goes_on = [false, true].map(|anywhere| graph.always_goes_on(anywhere));
        for (sentence, result) in case.claims.iter().zip(report["requirements"].as_array().unwrap())
        {
            let _context = Context(&case, result);
            if !goes_on[usize::from(matches!(sentence, Sentence::Recovers(..)))] {
                assert_eq!(result["verdict"], "unknown");
                assert!(
                    report["findings"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .any(|finding| finding["code"] == "bad-value")
                );
                continue;
            }
            let holds = graph.holds(sentence);
            assert_eq!(
                result["verdict"],
                if holds { "holds" } else { "fails" },
                "{}",
                report["findings"]
            );
            Reported { graph: &graph, sentence, result }.check(case.assumptions.is_empty());
            if holds {
                check_reaction(&graph, sentence, result);
                check_vacuity(&graph, sentence, result);
            }
            tally.add(sentence, holds);
        }
    }
    tally
}

fn check_reaction(graph: &Graph, sentence: &Sentence, result: &Value) {
    let within = |steps: usize| match sentence.clone() {
        Sentence::Infix(p, "leads to", q) | Sentence::Within(p, q, _) => {
            Some(graph.holds(&Sentence::Within(p, q, steps)))
        }
        Sentence::Recovers(p, _) => Some(graph.holds(&Sentence::Recovers(p, Some(steps)))),
        _ => None,
    };
    match result["reaction"]["steps"].as_u64().map(|steps| steps as usize) {
        Some(steps) => {
            assert!(within(steps) != Some(false) && (steps == 0 || within(steps - 1) != Some(true)))
        }
        None => assert_ne!(within(200), Some(true)),
    }
}

pub(super) fn check_vacuity(graph: &Graph, sentence: &Sentence, result: &Value) {
    if let Sentence::If(p, q, None) | Sentence::Infix(p, "leads to", q) = sentence {
        let never = graph.holds(&Sentence::Prefix("never", p.clone()));
        let has_no_other_premise = matches!(**q, Sentence::Fact(_));
        let is_only_started = p.to_string().replace(['!', ' '], "").replace("not", "") == "started";
        assert!(result["vacuous"] == never || !never && !has_no_other_premise || is_only_started);
    }
}

#[test]
fn tables_agree_with_the_plain_checker() {
    beside_the_plain_checker((0..scaled(50)).map(|seed| Case::new(seed, false)))
        .assert_at_least(scaled(700));
}

#[test]
fn systems_agree_with_the_plain_checker() {
    beside_the_plain_checker((0..scaled(24)).map(|seed| Case::new(seed, true)))
        .assert_at_least(scaled(200));
}

#[test]
fn long_timers_agree_with_the_plain_checker() {
    let has_timer = |case: &Case| case.design.tables[0].timer_limit() > 0;
    beside_the_plain_checker((0..).map(Case::slow).filter(has_timer).take(scaled(8) as usize))
        .assert_at_least(scaled(100));
}

#[test]
fn arithmetic_agrees_with_the_plain_checker() {
    let has_few_words = |case: &Case| case.design.words().len() <= 48;
    let cases = (0..).map(Case::with_arithmetic).filter(has_few_words).take(scaled(40) as usize);
    beside_the_plain_checker(cases).assert_arithmetic_at_least(scaled(250));
}

#[test]
fn memory_agrees_with_the_plain_checker() {
    let cases = (0..scaled(50)).map(|seed| Case::with_memory(seed, false));
    beside_the_plain_checker(cases).assert_at_least(scaled(300));
}

#[test]
fn so_do_systems_that_hand_on_a_number_within_a_step() {
    let hands_on = |design: &Design| {
        design.instances.iter().flat_map(|it| &it.sources).any(|source| {
            matches!(*source, Source::Output(from, output, false)
                if design.tables[design.instances[from].table].outputs[output].name == "kept")
        })
    };
    let features = Features { overflows: false, ..Features::MEMORY };
    let designs = (0..5000).map(|seed| (Design::system(seed, features), seed));
    let designs = designs.filter(|(design, _)| hands_on(design)).take(scaled(20) as usize);
    let cases = designs.map(|(design, seed)| Case::of(design, seed, 5, true));
    beside_the_plain_checker(cases).assert_at_least(scaled(60));
}

#[test]
fn an_overflow_is_found_exactly_when_and_as_soon_as_the_plain_search_does() {
    let mut verdicts = [0; 2];
    for mut case in (0..scaled(200)).map(|seed| Case::with_memory(seed, true)) {
        (case.claims, case.assumptions) = Default::default();
        let Some(graph) = case.graph() else { continue };
        let distances = graph.distances(&graph.starts(false));
        let overflows = graph.moments.iter().zip(distances).filter(|(moment, _)| moment.overflows);
        let nearest = overflows.filter_map(|(_, steps)| steps).min();
        let folder = &case.folder;
        let path = case.saved();
        let arguments =
            ["verify", path.to_str().unwrap(), "--require", "no overflow", "--format", "json"];
        let result = &folder.tabletool(&arguments).json()["requirements"][0];
        let _context = Context(&case, result);
        assert_eq!(result["verdict"], if nearest.is_some() { "fails" } else { "holds" });
        assert_eq!(result["steps"].as_u64(), nearest.map(|steps| steps as u64));
        verdicts[usize::from(nearest.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= scaled(30)), "{verdicts:?}");
}

/// Sentences about earlier moments, each with a sentence without them that says the same.
fn with_earlier_moments(case: &Case) -> Vec<[String; 2]> {
    let instance = &case.design.instances[0];
    let table = &case.design.tables[instance.table];
    let (name, values) =
        table.declared_variables().next().map(|it| (&it.name, &it.values)).unwrap();
    let p = format!("({} > {})", instance.qualified(name), values[values.len() / 2]);
    let q = format!("({} == Q1)", instance.qualified("state"));
    vec![
        [format!("never started && rising({p}) && {q}"), format!("AG !(!{p} && EX ({p} && {q}))")],
        [format!("never started && previous({q}) && !{p}"), format!("AG !({q} && EX !{p})")],
        [format!("never ({p} for 2) && {q}"), format!("AG !({p} && EX ({p} && EX ({p} && {q})))")],
    ]
}

#[test]
fn earlier_moments_in_requirements_agree_with_plain_ctl() {
    let mut counts = BTreeMap::new();
    for case in (0..scaled(100)).map(|seed| Case::with_memory(seed, false)) {
        let sentences = with_earlier_moments(&case).concat();
        let path = case.design.save(&case.folder.path(""));
        std::fs::write(&path, with_requirements(&case.design.files()[0].1, &sentences)).unwrap();
        let report =
            case.folder.tabletool(&["verify", path.to_str().unwrap(), "--format", "json"]).json();
        let _context = Context(&case, &report);
        for pair in verdicts(&report)[..sentences.len()].chunks(2) {
            assert_eq!(pair[0], pair[1]);
            *counts.entry(pair[0].to_owned()).or_insert(0) += 1;
        }
    }
    assert!(counts.len() == 2 && counts.values().all(|&count| count >= scaled(30)), "{counts:?}");
}

fn verdicts(report: &Value) -> Vec<&str> {
    report["requirements"]
        .as_array()
        .unwrap()
        .iter()
        .map(|result| result["verdict"].as_str().unwrap())
        .collect()
}

#[test]
fn projection_changes_no_verdict() {
    let mut projected = 0;
    for case in (100..100 + scaled(20)).map(|seed| Case::new(seed, true)) {
        let [report, whole] =
            [true, false].map(|projects| case.report(&VerifyOptions::new().projection(projects)));
        let _context = Context(&case, &report);
        assert_eq!(verdicts(&report), verdicts(&whole));
        let is_projected = |result: &&Value| {
            result["verdict"] != "unknown"
                && result["kept"]["instances"].as_array().unwrap().len()
                    < case.design.instances.len()
        };
        projected += report["requirements"].as_array().unwrap().iter().filter(is_projected).count();
    }
    assert!(projected as u64 > scaled(50), "{projected}");
}

fn beside_nusmv(cases: impl Iterator<Item = Case>) -> Tally {
    let mut tally = Tally::default();
    for case in cases {
        let report = case.report(&VerifyOptions::new());
        let verdicts = verdicts(&report);
        // NuSMV would ignore the runs that such assumptions hide; we refuse them.
        if verdicts.contains(&"unknown") {
            assert!(!case.assumptions.is_empty(), "{}", report["findings"]);
        } else {
            // A table that assigns also has `no overflow`.
            let added = smv::assert_nusmv_agrees(&case.saved()) - case.claims.len();
            assert!(added <= usize::from(!case.design.tables[0].variables.is_empty()));
            case.claims
                .iter()
                .zip(verdicts)
                .for_each(|(claim, verdict)| tally.add(claim, verdict == "holds"));
        }
    }
    tally
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_agrees_on_random_requirements() {
    let cases = (1000..1130).map(|seed| Case::new(seed, seed % 2 == 1));
    beside_nusmv(cases.chain((1000..1030).map(Case::slow))).assert_at_least(2_000);
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_agrees_on_random_arithmetic() {
    beside_nusmv((1000..1060).map(Case::with_arithmetic)).assert_arithmetic_at_least(450);
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_agrees_on_random_memory() {
    beside_nusmv((1000..1060).map(|seed| Case::with_memory(seed, seed % 2 == 1)))
        .assert_at_least(450);
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_agrees_on_earlier_moments() {
    for case in (1000..1020).map(|seed| Case::with_memory(seed, false)) {
        let (sentences, path) =
            (with_earlier_moments(&case).concat(), case.design.save(&case.folder.path("")));
        std::fs::write(&path, with_requirements(&case.design.files()[0].1, &sentences)).unwrap();
        assert!(smv::assert_nusmv_agrees(&path) >= sentences.len());
    }
}
