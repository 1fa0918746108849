//! Test suites. Each method is tried from its strongest form down until one fits in a trace table,
//! and the suite says which that was.
//!
//! No suite takes a `forbidden` or `any` cell, as the table promises nothing there.

mod complete;
mod expected;
mod graph;
mod identify;
mod mutants;
mod numbering;
mod plan;
mod supplement;
mod tour;
mod ways;

pub(crate) use expected::Expected;
pub(crate) use graph::Words;

use super::explore::Product;
use crate::model::{Budget, Place, Value};
use crate::system::System;
use complete::Reach;
use graph::{Lettered, ReachableMachine};
use identify::Identifiers;
use plan::Plan;

/// The cells of a suite: fewer than a file may have, so that `run` reads it.
const MOST_CELLS: usize = 4_000_000;
/// Fewer than the rows of a worksheet.
const MOST_STEPS: usize = 1_000_000;
/// The columns beside the signals: `case`, `step` and `covers`.
const OWN_COLUMNS: usize = 3;
/// What is desirable but can be done without may take this part of the limit.
const MODEST_SHARE: usize = 4;
/// The entries of a table of nodes by words.
const MOST_ENTRIES: usize = 2_000_000;
/// The steps of work for unrolling a system, for searching one that is too large for that, and for
/// each rule in either.
const UNROLLING_WORK: u64 = 1_500_000;
const SEARCH_WORK: u64 = 10_000_000;
const WORK_PER_RULE: u64 = 100;

/// Test cases, each from the initial state.
#[derive(Debug, Clone)]
pub(crate) struct Cases {
    pub(crate) words: Vec<Vec<Value>>,
    /// Each a list of indices into `words`.
    pub(crate) cases: Vec<Vec<usize>>,
    pub(crate) strength: Strength,
    pub(crate) choice: Words,
    /// The limit that the suite had to keep to.
    pub(crate) most_steps: usize,
    /// How many words `choice` gave.
    pub(crate) chosen: usize,
    pub(crate) has_thresholds: bool,
    /// The cells of rules that no case fires, although some run may.
    pub(crate) missed_rules: Vec<Place>,
    /// The cells of rules whose threshold could be off by one, and the suite still pass.
    pub(crate) missed_thresholds: Vec<Place>,
}

impl Cases {
    fn new(
        plan: &Plan,
        words: Vec<Vec<Value>>,
        strength: Strength,
        choice: Words,
        most_steps: usize,
    ) -> Self {
        Self {
            chosen: words.len(),
            words,
            cases: plan.cases(),
            strength,
            choice,
            most_steps,
            has_thresholds: false,
            missed_rules: Vec::new(),
            missed_thresholds: Vec::new(),
        }
    }
}

/// What a suite does, on the words that were chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strength {
    /// It fails every wrong implementation with at most `bound` states. The specification has
    /// `states`, a timer's values counted one by one, and `distinct` of them differ.
    Complete { bound: usize, states: usize, distinct: usize },
    /// It takes each transition and identifies its target as far as the table allows.
    Identifying,
    /// It takes each transition.
    Tour,
    /// It takes each rule once.
    Sample,
}

/// A complete suite for so many extra states, or else a tour.
pub(crate) fn cases(system: &System, expected: &Expected, extra_states: Option<usize>) -> Cases {
    let columns = OWN_COLUMNS + system.inputs.len() + expected.columns.len();
    let most_steps = MOST_STEPS.min(MOST_CELLS / columns);
    let states = system.parts.iter().flat_map(|part| &part.automaton.states);
    let rules: usize = states.map(|state| state.transitions.len()).sum();
    let product = |work| Product::of(system, Budget::new(work + WORK_PER_RULE * rules as u64));
    let unrolled = ReachableMachine::of(product(UNROLLING_WORK), expected).ok();
    let mut cases =
        unrolled.and_then(|graph| of_graph(graph, extra_states, most_steps)).unwrap_or_else(|| {
            // This search is good at long chains of states and at counters, and the prover at wide systems.
            let is_single = system.single().is_some();
            let (work, room) = if is_single {
                (SEARCH_WORK, most_steps)
            } else {
                (SEARCH_WORK / MODEST_SHARE as u64, most_steps / MODEST_SHARE)
            };
            let (plan, words) = tour::of_rules(product(work), room);
            Cases::new(&plan, words, Strength::Sample, Words::OfEachRule, most_steps)
        });
    supplement::supplement(system, expected, &mut cases);
    cases
}

/// Makes a suite on some choice of words, if one fits in so many steps.
type Make<'a> = dyn Fn(&Lettered, Words, usize) -> Option<(Plan, Strength)> + 'a;

fn of_graph(
    mut graph: ReachableMachine,
    extra_states: Option<usize>,
    most_steps: usize,
) -> Option<Cases> {
    let choices = choices(&mut graph, most_steps);
    let best = |make: &Make| {
        choices.iter().find_map(|(choice, words, room)| {
            let (plan, strength) = make(&graph.on(*choice, words), *choice, *room)?;
            Some(Cases::new(&plan, words.clone(), strength, *choice, most_steps))
        })
    };
    let thorough = extra_states.and_then(|extra| {
        best(&|graph, choice, room| complete(graph, choice, extra, room))
            .or_else(|| best(&identifying))
    });
    thorough.or_else(|| {
        best(&|graph, _, room| Some((tour::of_graph(graph, room).ok()?, Strength::Tour)))
    })
}

/// The choices of words that could fit, the best first, each with its words and the steps it may take.
fn choices(
    graph: &mut ReachableMachine,
    most_steps: usize,
) -> Vec<(Words, Vec<Vec<Value>>, usize)> {
    let nodes = graph.edges.len();
    let rules = graph.words(Words::OfEachRule, MOST_ENTRIES / nodes);
    // Each node takes each word, unless it is a table of many events of which each state has a few.
    let most_words = (most_steps / nodes).max(2 * rules.as_ref().map_or(0, Vec::len));
    let [every, classes] = [Words::Every, Words::OfEachClass].map(|it| graph.words(it, most_words));
    let classes = classes.filter(|classes| Some(classes) != every.as_ref());
    let for_every = if classes.is_some() { most_steps / MODEST_SHARE } else { most_steps };
    let choices = [
        (Words::Every, every, for_every),
        (Words::OfEachClass, classes, most_steps),
        (Words::OfEachRule, rules, most_steps),
    ];
    choices.into_iter().filter_map(|(choice, words, room)| Some((choice, words?, room))).collect()
}

fn complete(
    graph: &Lettered,
    choice: Words,
    extra: usize,
    room: usize,
) -> Option<(Plan, Strength)> {
    // A word for each rule is no fixed alphabet, so nothing could be guaranteed.
    let identifiers = (choice != Words::OfEachRule).then(|| Identifiers::of(graph, room))?.ok()?;
    let (states, distinct) = (graph.nodes(), identifiers.classes());
    let complete = |own: usize, room| {
        let bound = own.saturating_add(extra);
        let plan = complete::plan(graph, &identifiers, Reach::Bound(bound), room).ok()?;
        Some((plan, Strength::Complete { bound, states, distinct }))
    };
    // An implementation that was written from the table has its redundant states too.
    let as_written = (states > distinct).then(|| complete(states, room / MODEST_SHARE));
    as_written.flatten().or_else(|| complete(distinct, room))
}

fn identifying(graph: &Lettered, _: Words, room: usize) -> Option<(Plan, Strength)> {
    let identifiers = Identifiers::of(graph, room).ok()?;
    Some((complete::plan(graph, &identifiers, Reach::OneWord, room).ok()?, Strength::Identifying))
}
