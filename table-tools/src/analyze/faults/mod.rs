//! What flattening finds wrong, and how it is said.

mod conflict;
mod gap;

use std::collections::{BTreeMap, HashSet};

pub(super) use conflict::Clash;
pub(super) use gap::Hole;

use super::hierarchy::Hierarchy;
use super::reach::Ways;
use crate::model::{Budget, Code, Domain, Finding, StateId, StateTable, Timing, limits};
use crate::read::{Activation, Machine, Next, Overlap, Rule};

/// The faults of all states, before they are put into words.
pub(super) struct Faults {
    pub(super) clashes: Vec<Clash>,
    pub(super) holes: Vec<Hole>,
    /// For each rule, whether it fires in some state.
    pub(super) fired: Vec<bool>,
    /// For an outer rule, the inner ones that take its words unawares.
    pub(super) overridden: BTreeMap<usize, Vec<usize>>,
    /// Two rules of different priorities overlap somewhere.
    pub(super) uses_priorities: bool,
    /// The first state whose gap `otherwise` fills.
    pub(super) completed: Option<StateId>,
    /// Some rule has an error.
    pub(super) has_doubt: bool,
    /// The error for arithmetic that passed the work limit. Later states have no transitions.
    pub(super) undecided: Option<Finding>,
}

impl Faults {
    pub(super) fn new(machine: &Machine) -> Self {
        Self {
            clashes: Vec::new(),
            holes: Vec::new(),
            fired: vec![false; machine.rules.len()],
            overridden: BTreeMap::new(),
            uses_priorities: false,
            completed: None,
            has_doubt: false,
            undecided: None,
        }
    }

    pub(super) fn gap_states(&self) -> HashSet<StateId> {
        self.holes.iter().map(|hole| hole.state).collect()
    }

    /// `is_whole` says that no cell had an error, so that a rule which seems idle really is.
    pub(super) fn findings(
        &mut self,
        table: &StateTable,
        hierarchy: &Hierarchy,
        ways: &Ways,
        overlap: Overlap,
        is_whole: bool,
    ) -> Vec<Finding> {
        let machine = hierarchy.machine;
        // Outer rules contradict each other in every state that they apply in; once is enough.
        let mut seen = HashSet::new();
        self.clashes.retain(|clash| seen.insert(clash.rules()));
        let mut findings: Vec<Finding> = self
            .clashes
            .iter()
            .map(|clash| clash.finding(table, hierarchy, ways, overlap))
            .collect();
        findings.extend(self.undecided.take());
        let mut budget = Budget::new(limits::WORK / 4);
        findings.extend(self.holes.iter().map(|hole| hole.finding(table, machine, &mut budget)));
        findings.extend(
            self.overridden
                .iter()
                .map(|(&outer, inner)| overridden(&machine.rules[outer], inner, table, hierarchy)),
        );
        if is_whole {
            let is_idle = |&(rule, &fired): &(&Rule, &bool)| {
                !fired
                    && !rule.in_scenario
                    && !machine.condition(rule).varies
                    && machine.condition(rule).rank != Activation::IDLE
                    && rule.next != Next::Blank
            };
            findings.extend(
                machine
                    .rules
                    .iter()
                    .zip(&self.fired)
                    .filter(is_idle)
                    .map(|(rule, _)| shadowed(rule, table, hierarchy)),
            );
        }
        findings.extend(
            self.completed.map(|state| defaults(state, table, machine)).into_iter().flatten(),
        );
        findings
    }
}

fn row_of(rule: &Rule, table: &StateTable, hierarchy: &Hierarchy) -> String {
    hierarchy
        .row_name(rule, table)
        .map_or_else(|| "for any state".to_owned(), |name| format!("of state \"{name}\""))
}

fn shadowed(rule: &Rule, table: &StateTable, hierarchy: &Hierarchy) -> Finding {
    let words = &hierarchy.machine.condition(rule).words;
    let why = if words.is_empty() {
        "no word meets its condition"
    } else {
        "other rules take all its words"
    };
    let state = rule.state.map_or(table.initial, |state| hierarchy.entered(state));
    let takers = table.state(state).transitions.iter().filter(|other| {
        !other.otherwise && other.words.example_shared(words, &table.alphabet).is_some()
    });
    let message = format!("a rule {} never fires: {why}", row_of(rule, table, hierarchy));
    let finding = Finding::new(
        Code::Shadowed,
        message,
        "remove it, or correct its inputs or those of the rules that come first",
    );
    finding.at(rule.place).at_all(takers.take(8).flat_map(|other| other.places.iter().copied()))
}

fn overridden(outer: &Rule, inner: &[usize], table: &StateTable, hierarchy: &Hierarchy) -> Finding {
    let machine = hierarchy.machine;
    let first = &machine.rules[inner[0]];
    let (ours, theirs) = (&machine.condition(first).words, &machine.condition(outer).words);
    let shared = ours.example_shared(theirs, &table.alphabet);
    let message = format!(
        "a rule {} takes words from the rule {}",
        row_of(first, table, hierarchy),
        row_of(outer, table, hierarchy)
    );
    let help = "if the outer rule must win, as an emergency stop must, set `precedence` to `outer` or give it a `Priority`; if not, set `precedence` to `inner`";
    let finding = Finding::new(Code::Overridden, message, help)
        .at_all(inner.iter().map(|&inner| machine.rules[inner].place))
        .at(outer.place);
    finding.detail(format!(
        "the inner rule fires on {}",
        table.alphabet.phrase_with_witness(&shared.unwrap_or_default())
    ))
}

/// `otherwise` gives Mealy outputs their defaults, which someone should have chosen.
fn defaults(state: StateId, table: &StateTable, machine: &Machine) -> Vec<Finding> {
    let setting = machine.otherwise.and_then(|(_, place)| place);
    let undeclared = table.outputs.iter().filter(|output| {
        output.timing == Timing::Mealy
            && output.signal.declared_default.is_none()
            && !matches!(output.signal.domain, Domain::Actions { .. })
    });
    let finding = |output: &crate::model::OutputSignal| {
        let signal = &output.signal;
        let finding = output.missing_default().unwrap_or_else(|| {
            let message = format!(
                "`otherwise` sets \"{}\" to {}, a default that nobody declared",
                signal.name,
                signal.domain.text(0)
            );
            Finding::new(
                Code::Default,
                message,
                "give it a `Default` in a Signals block, or write rows for the remaining words",
            )
        });
        let detail =
            format!("`otherwise` applies in state \"{}\", for instance", table.state(state).name);
        finding.at_all(signal.places.iter().copied().chain(setting)).detail(detail)
    };
    undeclared.filter(|_| !machine.is_kiss2).map(finding).collect()
}
