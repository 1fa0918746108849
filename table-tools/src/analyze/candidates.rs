//! The rules that apply in a leaf: its own, then its parents', then the any-state rows, then the
//! `else` rows of all these.

use rustc_hash::FxHashMap;

use super::hierarchy::Hierarchy;
use crate::model::{StateId, StateTable, Transition, Update};
use crate::read::{Machine, Next, StateNo};

/// A rule as it applies in one leaf.
pub(super) struct LeafRule {
    /// An index into the machine's rules.
    pub(super) rule: usize,
    pub(super) precedence: Precedence,
    /// It has an error, so it fills gaps and contradicts nothing.
    pub(super) doubtful: bool,
    pub(super) transition: Transition,
}

/// Rules of one precedence must agree where they overlap; otherwise the lower one wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Precedence {
    /// 0, or higher for an `else`.
    pub(super) rank: u8,
    pub(super) priority: i64,
    /// How many parents out the rule stands; under `precedence` = `outer`, how far in.
    /// A priority counts across all levels, so it makes this 0.
    pub(super) level: u8,
}

/// The rules of each written state; the any-state rows have the last list.
pub(super) fn rules_by_state(machine: &Machine) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); machine.states.len() + 1];
    for (index, rule) in (0..).zip(&machine.rules) {
        lists[rule.state.map_or(machine.states.len(), StateNo::index)].push(index);
    }
    lists
}

/// All rules that apply in a leaf, in order of precedence, and apart from them its blank cells.
pub(super) fn candidates(
    hierarchy: &Hierarchy,
    lists: &[Vec<u32>],
    leaf: StateId,
) -> (Vec<LeafRule>, Vec<usize>) {
    let (machine, members) = (hierarchy.machine, hierarchy.members(leaf));
    let parent = |state: &StateNo| machine.states[state.index()].parent;
    let outer = std::iter::successors(parent(&members[0]), parent)
        .map(StateNo::index)
        .chain([machine.states.len()]);
    let owners = members.iter().map(|member| (0, member.index())).chain((1..).zip(outer));
    let (mut candidates, mut blanks) =
        (Vec::with_capacity(lists[members[0].index()].len() + 1), Vec::new());
    for (level, index) in owners
        .flat_map(|(level, owner)| lists[owner].iter().map(move |&index| (level, index as usize)))
    {
        let rule = &machine.rules[index];
        let condition = machine.condition(rule);
        let around = || std::iter::successors(Some(members[0]), parent);
        if condition.excepted.iter().any(|&state| around().any(|own| own == state)) {
            continue;
        }
        if rule.next == Next::Blank {
            blanks.push(index);
            continue;
        }
        let reenters = hierarchy.settings.self_reenters == Some(true) && !rule.in_scenario;
        let (target, row) = match rule.next {
            Next::State(state) if reenters && members.contains(&state) => {
                (Next::Reenter(None), None)
            }
            other => (other, rule.state),
        };
        let (next, kind) = hierarchy.destination(target, row, leaf);
        let assignments = machine.assignments[rule.output as usize].clone();
        let is_lost = matches!(rule.next, Next::State(state) if machine.states[state.index()].unknown)
            || rule.next == Next::Unreadable;
        let output = machine.mealy_words[rule.output as usize].clone();
        let transition = Transition {
            words: condition.words.clone(),
            next,
            kind,
            output,
            update: Update { assignments, reentry: hierarchy.reentry(target, row, leaf) },
            otherwise: false,
            note: rule.note.clone(),
            places: rule.place.into(),
        };
        candidates.push(LeafRule {
            rule: index,
            precedence: Precedence {
                rank: condition.rank,
                priority: condition.priority.unwrap_or(i64::MAX),
                level: match hierarchy.settings.outer_wins {
                    _ if condition.priority.is_some() => 0,
                    Some(true) => u8::MAX - level,
                    _ => level,
                },
            },
            doubtful: condition.doubtful || is_lost,
            transition,
        });
    }
    candidates.sort_by_key(|candidate| (candidate.doubtful, candidate.precedence, candidate.rule));
    (candidates, blanks)
}

/// The primitive table: every rule as it stands, overlaps and all.
pub(super) fn as_written(mut table: StateTable, hierarchy: &Hierarchy) -> StateTable {
    let lists = rules_by_state(hierarchy.machine);
    for leaf in table.state_ids() {
        let (candidates, _) = candidates(hierarchy, &lists, leaf);
        table.states[leaf.index()].transitions = without_repeats(candidates, hierarchy.machine)
            .into_iter()
            .map(|candidate| candidate.transition)
            .collect();
    }
    table
}

/// Scenarios say the same thing again and again; each saying adds its cell to the first.
pub(super) fn without_repeats(candidates: Vec<LeafRule>, machine: &Machine) -> Vec<LeafRule> {
    if !candidates.iter().any(|candidate| machine.rules[candidate.rule].in_scenario) {
        return candidates;
    }
    let mut kept: Vec<(LeafRule, Vec<_>)> = Vec::new();
    let mut first_with = FxHashMap::default();
    for candidate in candidates {
        let Transition { words, next, .. } = &candidate.transition;
        let (rule, key) =
            (&machine.rules[candidate.rule], (words.identity(), *next, candidate.doubtful));
        let first = if rule.in_scenario {
            *first_with.entry(key).or_insert(kept.len())
        } else {
            kept.len()
        };
        match kept.get_mut(first) {
            Some((_, places)) => places.push(rule.place),
            None => kept.push((candidate, vec![rule.place])),
        }
    }
    let placed = |(mut candidate, places): (LeafRule, Vec<_>)| {
        candidate.transition.places = places.into_iter().collect();
        candidate
    };
    kept.into_iter().map(placed).collect()
}
