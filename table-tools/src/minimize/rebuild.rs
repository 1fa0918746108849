//! A closed cover as a state table again, with the names and cells of what was joined.

use rustc_hash::FxHashSet;

use super::join::ClassRule;
use super::machine::state_timer;
use crate::model::{Kind, OutputWord, State, StateId, StateTable, Transition};

/// A table of joined states.
pub(super) struct Rebuilt {
    /// It has all the original's parents and timers, even where no state is left in them.
    pub(super) table: StateTable,
    /// For each state, the original states that it stands for, in the order of the table.
    #[cfg(feature = "cli")]
    pub(super) members: Vec<Vec<StateId>>,
}

/// `classes` has the members and the rules of each class. Those that no run reaches are left out.
pub(super) fn rebuild(
    original: &StateTable,
    classes: Vec<(Vec<StateId>, Vec<ClassRule>)>,
) -> Rebuilt {
    let holds_initial = |(members, _): &(Vec<StateId>, _)| members.contains(&original.initial);
    let initial = classes.iter().position(holds_initial).unwrap_or(0);
    let mut kept = reachable(&classes, initial);
    kept.sort_by_key(|&class| &classes[class].0);
    let mut ids = vec![StateId::new(0); classes.len()];
    kept.iter().enumerate().for_each(|(index, &class)| ids[class] = StateId::new(index));

    let members: Vec<Vec<StateId>> = kept.iter().map(|&class| classes[class].0.clone()).collect();
    let states = kept.iter().zip(names(original, &members)).map(|(&class, name)| {
        let (members, rules) = &classes[class];
        let transition = |rule| transition(original, rule, ids[class], ids[target(rule, class)]);
        joined_state(original, members, name, rules.iter().map(transition).collect())
    });
    let table = StateTable {
        name: original.name.clone(),
        alphabet: original.alphabet.clone(),
        outputs: original.outputs.clone(),
        states: states.collect(),
        parents: original.parents.clone(),
        timers: original.timers.clone(),
        variables: original.variables.clone(),
        has_idle_event: original.has_idle_event,
        initial: ids[initial],
        cycle: original.cycle,
    };
    Rebuilt {
        table,
        #[cfg(feature = "cli")]
        members,
    }
}

/// Of the classes that would do, a class's own is the simplest to read.
fn target(rule: &ClassRule, class: usize) -> usize {
    let others = rule.effect.targets.as_ref().filter(|targets| !targets.contains(&class));
    others.map_or(class, |targets| targets[0])
}

fn reachable(classes: &[(Vec<StateId>, Vec<ClassRule>)], initial: usize) -> Vec<usize> {
    let mut is_seen = vec![false; classes.len()];
    let mut open = vec![initial];
    while let Some(class) = open.pop() {
        if !std::mem::replace(&mut is_seen[class], true) {
            open.extend(classes[class].1.iter().map(|rule| target(rule, class)));
        }
    }
    (0..classes.len()).filter(|&class| is_seen[class]).collect()
}

fn transition(original: &StateTable, rule: &ClassRule, from: StateId, next: StateId) -> Transition {
    let demand = &rule.effect.demand;
    // A move between two members is now a move to the state itself, which restarts no timer unasked.
    let reentered = state_timer(original).filter(|_| demand.restarts == Some(true) && next == from);
    Transition {
        words: rule.words.clone(),
        next,
        kind: reentered.map_or(demand.kind, |timer| Kind::Reenter(timer as u16)),
        output: demand.output.clone(),
        update: demand.update.clone(),
        otherwise: rule.otherwise,
        note: rule.note.clone(),
        places: rule.places.iter().copied().collect(),
    }
}

/// Each class is called after its first member whose name is still free; small classes choose first.
/// Where classes overlap and no name is left, a number tells them apart.
fn names(original: &StateTable, classes: &[Vec<StateId>]) -> Vec<String> {
    let name = |state: StateId| &original.state(state).name;
    let parents = original.parents.iter().map(|parent| &parent.name);
    let mut used: FxHashSet<String> =
        original.state_ids().map(name).chain(parents).map(|name| name.to_lowercase()).collect();
    let mut is_taken = vec![false; original.states.len()];
    let mut order: Vec<usize> = (0..classes.len()).collect();
    order.sort_by_key(|&class| classes[class].len());
    let mut names = vec![String::new(); classes.len()];
    for class in order {
        let members = &classes[class];
        let free = members.iter().find(|it| !std::mem::replace(&mut is_taken[it.index()], true));
        let mut numbered = (2..).map(|number| format!("{} {number}", name(members[0])));
        let own = free.map(|&member| name(member).clone());
        names[class] =
            own.or_else(|| numbered.find(|it| used.insert(it.to_lowercase()))).unwrap_or_default();
    }
    names
}

fn joined_state(
    original: &StateTable,
    members: &[StateId],
    name: String,
    transitions: Vec<Transition>,
) -> State {
    let states = || members.iter().map(|&member| original.state(member));
    let holds_all = |&parent: &_| members.iter().all(|&member| original.is_inside(member, parent));
    // Requirements may call a state by a parent that it has now left.
    let left = members.iter().flat_map(|&member| {
        let parents = original.ancestors(member).take_while(|parent| !holds_all(parent));
        parents.map(|parent| &original.parents[parent.index()].name)
    });
    let mut seen = FxHashSet::from_iter([&name]);
    let names = states().flat_map(|state| std::iter::once(&state.name).chain(&state.aliases));
    let aliases = names.chain(left).filter(|&name| seen.insert(name)).cloned().collect();
    let given = |output: usize| states().find_map(|state| state.output[output]);
    State {
        aliases,
        parent: original.ancestors(members[0]).find(holds_all),
        output: (0..original.outputs.len()).map(given).collect::<OutputWord>(),
        boundary: original.state(members[0]).boundary.clone(),
        transitions,
        note: states().find_map(|state| state.note.clone()),
        places: states().flat_map(|state| state.places.iter().copied()).collect(),
        name,
    }
}
