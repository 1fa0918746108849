//! Entry and exit actions, and the doubts about time that only the whole table can raise.

use rustc_hash::FxHashMap;

use super::hierarchy::Hierarchy;
use crate::model::{
    Actions, Code, Domain, EVENT, Finding, OutputWord, Program, StateId, StateTable, Timer, Value,
};
use crate::read::{Next, Rule, Settings};

/// Puts the named exit and entry actions around each rule's own, and gives each state those of a start in it.
pub(super) fn add_named_actions(table: &mut StateTable) {
    let Some((output, _)) = table.action_output().filter(|_| table.has_boundaries()) else {
        return;
    };
    let Domain::Actions { mut lists, names } = table.outputs[output].signal.domain.clone() else {
        return;
    };
    let mut known: FxHashMap<Vec<u32>, Value> = lists.iter().cloned().zip(0..).collect();
    let named =
        |all: Vec<&Actions>| all.iter().flat_map(|it| it.named.clone()).collect::<Vec<u32>>();
    let mut around = |word: &OutputWord, before: Vec<u32>, after: Vec<u32>| -> OutputWord {
        let own = word[output].map_or(&[][..], |list| &lists[list as usize]);
        let list = *known.entry([&before, own, &after].concat()).or_insert_with_key(|list| {
            lists.push(list.clone());
            lists.len() as Value - 1
        });
        word.iter()
            .enumerate()
            .map(|(at, &value)| if at == output { Some(list) } else { value })
            .collect()
    };
    for id in table.state_ids() {
        let state = table.state(id);
        let rules = state.transitions.iter().map(|rule| {
            let [exits, entries] = table.exits_and_entries(id, rule).map(named);
            around(&rule.output, exits, entries)
        });
        let words: Vec<OutputWord> = rules.collect();
        let start = around(&state.output, Vec::new(), named(table.entries(id)));
        let state = &mut table.states[id.index()];
        state.output = start;
        state.transitions.iter_mut().zip(words).for_each(|(rule, word)| rule.output = word);
    }
    table.outputs[output].signal.domain = Domain::Actions { names, lists };
}

/// Whether `stay` and `reenter` differ in this state.
pub(crate) fn tells_stay_from_reenter(table: &StateTable, state: StateId) -> bool {
    let timer = table.timers.iter().position(|&it| it == Timer::State);
    !table.state(state).boundary.is_empty() || timer.is_some_and(|it| table.can_read(state, it))
}

/// The findings on targets that name their own state, where it matters what they mean.
pub(super) fn self_targets(
    table: &StateTable,
    hierarchy: &Hierarchy,
    settings: &Settings,
) -> Vec<Finding> {
    let machine = hierarchy.machine;
    if table.timers.is_empty() && !table.has_boundaries() {
        return Vec::new();
    }
    let (mut leaves, mut parents) = (Vec::new(), Vec::new());
    for rule @ &Rule { next, place, .. } in machine.rules.iter().filter(|rule| !rule.in_scenario) {
        let Next::State(target) = next else { continue };
        let (leaf, written) = (hierarchy.entered(target), &machine.states[target.index()]);
        if written.first_child.is_none() {
            let mut around =
                std::iter::successors(Some(target), |it| machine.states[it.index()].parent);
            let is_own = rule.state.is_none_or(|row| around.any(|it| it == row));
            let fires =
                || table.state(leaf).transitions.iter().any(|it| it.places.contains(&place));
            leaves.extend(
                (is_own && fires() && tells_stay_from_reenter(table, leaf)).then_some(place),
            );
        } else if rule.state == Some(target) {
            let has_actions = written.entry.or(written.exit).is_some();
            let has_timer =
                settings.self_reenters.is_some() && machine.timers.contains(&Some(target));
            parents.extend((has_actions || has_timer).then_some(place));
        }
    }
    let finding = |code, message: &str, help: &str, places: Vec<_>| {
        (!places.is_empty()).then(|| Finding::new(code, message, help).at_all(places))
    };
    match settings.self_reenters {
        None => finding(
            Code::Guessed,
            "a target that names its own state is read as `stay`, which restarts no timer and runs no entry or exit action",
            "write `stay` or `reenter`, or set `self` to one of them",
            [leaves, parents].concat(),
        ),
        Some(true) => finding(
            Code::Ambiguous,
            "a parent that names itself may start over in its first child, or re-enter the present one",
            "name the child, which does not leave the parent, or write `reenter`",
            parents,
        ),
        Some(false) => None,
    }
    .into_iter()
    .collect()
}

/// The warning for a table whose time passes only while events come.
pub(super) fn no_idle(table: &StateTable) -> Option<Finding> {
    let clock = table.alphabet.iter().find(|it| matches!(it.domain, Domain::Timer { .. }))?;
    let has_events =
        table.inputs().iter().any(|it| it.name == EVENT && matches!(it.domain, Domain::Names(_)));
    let finding = Finding::new(
        Code::NoIdle,
        "every step has an event, so time passes only while events come, in the machine and in its proofs",
        "set `idle` to the event of a step in which nothing happens, such as `tick`; it is added if it is new",
    );
    (has_events && !table.has_idle_event).then(|| finding.at_all(clock.places.iter().copied()))
}

/// The error for assignments that build on one another until their arithmetic is past working out.
pub(super) fn too_intricate(table: &StateTable) -> Option<Finding> {
    let program = Program::of(table);
    let mut rules = program.all_rules().take_while(|_| table.assignable() > 0);
    let place = rules.find_map(|rule| rule.first_too_intricate())?;
    let message = format!(
        "the assignments of one step pass the limit of {} operations for a variable",
        crate::model::limits::OPERATIONS
    );
    Some(
        Finding::new(Code::BadValue, message, "simplify them, or spread them over several steps")
            .at(place),
    )
}
