//! Rules that many states share, which are drawn once: from "any state", from a parent or a frame
//! around the states, or from a box that lists them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::choice::{Applies, Choice, Rival};
use super::faults::DrawnFaults;
use super::graph::{Cluster, Graph, Outline, Vertex};
use super::label;
use crate::model::{Kind, ParentId, StateId, StateTable};

/// States that only happen to agree must be this many to be "any state".
const ALL: usize = 3;
/// A frame needs this many states and a third of all, unless one row names most states.
const FRAMED: usize = 4;

/// One rule, as several states have it.
pub(super) struct SharedRule {
    /// `None` where each stays.
    pub(super) to: Option<StateId>,
    /// The index of its transition in each state.
    pub(super) members: BTreeMap<StateId, usize>,
    owner: Owner,
}

/// Whose arrow it is.
enum Owner {
    AnyState,
    AnyOtherState,
    Parent(ParentId),
    Several,
}

/// The shared rules, those of most states first. A faulty transition keeps its own arrow.
pub(super) fn shared_rules(table: &StateTable, faults: &DrawnFaults) -> Vec<SharedRule> {
    let mut groups = BTreeMap::<_, BTreeMap<StateId, usize>>::new();
    for (id, state) in table.state_ids().zip(&table.states) {
        let faulty = faults.transitions_of(id);
        for (index, it) in state.transitions.iter().enumerate() {
            if it.otherwise
                || faulty.contains(&index)
                || matches!(it.kind, Kind::Forbidden | Kind::Any)
            {
                continue;
            }
            let effects = label::effects(table, id, it);
            let stay = (it.next == id && !effects.is_empty()).then_some(None);
            for to in std::iter::once(Some(it.next)).chain(stay) {
                groups
                    .entry((to, &it.words, effects.clone()))
                    .or_default()
                    .entry(id)
                    .or_insert(index);
            }
        }
    }
    let mut rules: Vec<_> = groups
        .into_iter()
        .filter_map(|((to, ..), members)| SharedRule::of(table, to, members))
        .collect();
    rules.sort_by_key(|rule| std::cmp::Reverse(rule.members.len()));
    // A loop can count both as staying and as going to its state.
    let mut taken = BTreeSet::new();
    rules.retain(|rule| rule.members.iter().all(|(&state, &index)| taken.insert((state, index))));
    rules
}

impl SharedRule {
    fn of(
        table: &StateTable,
        to: Option<StateId>,
        mut members: BTreeMap<StateId, usize>,
    ) -> Option<Self> {
        let places =
            |(&state, &index): (&StateId, &usize)| &table.state(state).transitions[index].places;
        let others = members.keys().filter(|&&it| Some(it) != to).count();
        let is_one_row =
            members.iter().all(|it| Some(places(it)) == members.iter().next().map(places));
        if others < 2 {
            return None;
        }
        let is_row_for_most = is_one_row && others >= ALL.max(table.states.len() / 2 + 1);
        let is_whole = |parent: &ParentId| {
            table.state_ids().all(|it| {
                Some(it) == to || table.is_inside(it, *parent) == members.contains_key(&it)
            }) && to.is_none_or(|to| {
                !table.is_inside(to, *parent) || (is_one_row && members.contains_key(&to))
            })
        };
        let first = members.keys().copied().find(|&it| Some(it) != to)?;
        let owner = match table.ancestors(first).filter(is_whole).last() {
            _ if members.len() == table.states.len() && (is_one_row || others >= ALL) => {
                Owner::AnyState
            }
            Some(parent) if to.is_some() || is_one_row => Owner::Parent(parent),
            _ if to.is_some() && others + 1 == table.states.len() && others >= ALL => {
                Owner::AnyOtherState
            }
            _ if to.is_some()
                && (others >= FRAMED.max(table.states.len() / 3) || is_row_for_most) =>
            {
                Owner::Several
            }
            _ => return None,
        };
        let has_target = match owner {
            Owner::AnyState => true,
            Owner::Parent(parent) => to.is_none_or(|to| table.is_inside(to, parent)),
            Owner::AnyOtherState | Owner::Several => false,
        };
        members.retain(|&state, _| has_target || Some(state) != to);
        Some(Self { to, members, owner })
    }

    /// Takes this rule's choice, which has `number`, from each state where one label can stand for
    /// it. Returns that label's state and choice. If other rules win over it in only some states, it
    /// gets a star; else its number joins `unstarred`.
    pub(super) fn take<'a>(
        &self,
        number: usize,
        choices: &mut [Vec<Choice<'a>>],
        unstarred: &mut BTreeSet<usize>,
    ) -> Option<(StateId, Choice<'a>)> {
        let position = |all: &[Choice]| all.iter().position(|it| it.shared == Some(number));
        let own = self.members.keys().filter_map(|&state| {
            Some((state, &choices[state.index()][position(&choices[state.index()])?]))
        });
        let is_numbered = |it: &Choice| matches!(it.when, Applies::InTurn(..));
        let (state, widest) =
            own.clone().min_by_key(|(_, it)| (it.rivals.len(), is_numbered(it)))?;
        let mut widest = widest.clone();
        let is_alike = |own: &Choice| {
            own.rivals == widest.rivals && (widest.rivals.is_empty() || own.when == widest.when)
        };
        let has_star = own.filter(|(_, it)| is_alike(it)).count() < self.members.len();
        match &widest.when {
            Applies::Else => return None,
            Applies::InTurn(_, words) if has_star || widest.rivals.is_empty() => {
                (widest.when, widest.rivals) = (Applies::Exactly(words.clone()), Vec::new());
            }
            _ => {}
        }
        // A starred arrow yields to all arrows without a star, and to nothing else.
        let star_stands_for = |own: &Choice, all: &[Choice]| {
            let is_shown = |it: &Rival| it.shared.is_none_or(|rule| unstarred.contains(&rule));
            let beats = |other: &Choice| {
                is_numbered(other) && other.rivals.iter().any(|it| it.shared == Some(number))
            };
            !matches!(own.when, Applies::Else)
                && !all.iter().any(beats)
                && widest.rivals.iter().all(|it| own.rivals.contains(it))
                && own.rivals.iter().all(|it| is_shown(it) || widest.rivals.contains(it))
        };
        let replaced = self.members.keys().filter_map(|state| {
            let all = &choices[state.index()];
            let at = position(all).filter(|&at| !has_star || star_stands_for(&all[at], all))?;
            Some((state.index(), at))
        });
        let replaced: Vec<(usize, usize)> = replaced.collect();
        if replaced.len() < 2 {
            return None;
        }
        replaced.into_iter().for_each(|(state, at)| drop(choices[state].remove(at)));
        unstarred.extend((!has_star).then_some(number));
        Some((state, widest))
    }
}

/// The boxes that stand for several states, by what they say.
#[derive(Default)]
pub(super) struct GroupNodes(HashMap<Vec<String>, usize>);

impl GroupNodes {
    /// The node at which a rule's arrow starts, and the cluster from whose border it is drawn.
    pub(super) fn of(&mut self, rule: &SharedRule, graph: &mut Graph) -> (usize, Option<usize>) {
        let states: BTreeSet<usize> = rule.members.keys().map(|it| it.index()).collect();
        let leaves = rule.to.is_some_and(|to| !rule.members.contains_key(&to));
        let cluster = match rule.owner {
            Owner::AnyState => return (self.node(vec!["any state".to_owned()], graph), None),
            Owner::AnyOtherState => {
                return (self.node(vec!["any other state".to_owned()], graph), None);
            }
            Owner::Parent(parent) => Some(parent.index()),
            Owner::Several => graph.frame(&states),
        };
        match (cluster.filter(|_| leaves), states.first()) {
            (Some(cluster), Some(&first)) => (first, Some(cluster)),
            _ => (self.node(graph.described(cluster, states), graph), None),
        }
    }

    pub(super) fn node(&mut self, text: Vec<String>, graph: &mut Graph) -> usize {
        *self.0.entry(text).or_insert_with_key(|text| {
            graph.add(Vertex {
                lines: text[1..].to_vec(),
                ..Vertex::new(&text[0], Outline::Several)
            })
        })
    }
}

impl Graph {
    /// The title and lines of a box that stands for some states, which may be those of a cluster.
    pub(super) fn described(
        &self,
        cluster: Option<usize>,
        states: impl IntoIterator<Item = usize>,
    ) -> Vec<String> {
        match cluster.map(|it| &self.clusters[it].title).filter(|title| !title.is_empty()) {
            Some(title) => vec![format!("any state in {title}")],
            None => {
                let names = label::listed(
                    states.into_iter().map(|it| self.nodes[it].title.clone()).collect(),
                );
                [vec!["any of".to_owned()], label::abridged(label::wrapped(&names))].concat()
            }
        }
    }

    /// The cluster of just these states, which is added if it cuts through no other.
    fn frame(&mut self, states: &BTreeSet<usize>) -> Option<usize> {
        let inside: Vec<BTreeSet<usize>> =
            (0..self.clusters.len()).map(|it| self.states_in(it).collect()).collect();
        if let Some(same) = inside.iter().position(|it| it == states) {
            return Some(same);
        }
        if !inside
            .iter()
            .all(|it| it.is_subset(states) || it.is_superset(states) || it.is_disjoint(states))
        {
            return None;
        }
        let around =
            self.clusters_around(*states.first()?).find(|&it| inside[it].is_superset(states));
        let frame = self.clusters.len();
        let clusters = self.clusters.iter_mut().zip(&inside).filter(|(_, it)| it.is_subset(states));
        let nodes = self.nodes.iter_mut().enumerate().filter(|(index, _)| states.contains(index));
        for holder in
            clusters.map(|(it, _)| &mut it.parent).chain(nodes.map(|(_, it)| &mut it.cluster))
        {
            *holder = if *holder == around { Some(frame) } else { *holder };
        }
        self.clusters.push(Cluster { parent: around, ..Cluster::default() });
        Some(frame)
    }
}
