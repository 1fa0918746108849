//! Removes the parents that no state is left in, and their timers.

use crate::model::{Cube, Kind, ParentId, Reentry, StateTable, Timer, WordSet};

/// The same machine. Only states inside a parent read its timer, so no rule loses a condition.
pub(super) fn without_empty_parents(mut table: StateTable) -> StateTable {
    let mut is_held = vec![false; table.parents.len()];
    for parent in table.state_ids().flat_map(|state| table.ancestors(state)) {
        is_held[parent.index()] = true;
    }
    for timer in (0..table.timers.len()).rev() {
        if matches!(table.timers[timer], Timer::Parent(parent) if !is_held[parent.index()]) {
            remove_timer(&mut table, timer);
        }
    }
    let mut held = 0;
    let ids: Vec<ParentId> = (is_held.iter())
        .map(|&is_held| {
            held += usize::from(is_held);
            ParentId::new(held.saturating_sub(1))
        })
        .collect();
    let mut is_kept = is_held.iter();
    table.parents.retain(|_| is_kept.next() == Some(&true));
    let of_states = table.states.iter_mut().filter_map(|state| state.parent.as_mut());
    let of_parents = table.parents.iter_mut().filter_map(|parent| parent.parent.as_mut());
    let of_timers = table.timers.iter_mut().filter_map(|timer| match timer {
        Timer::Parent(parent) => Some(parent),
        Timer::State => None,
    });
    of_states.chain(of_parents).chain(of_timers).for_each(|parent| *parent = ids[parent.index()]);
    for rule in table.states.iter_mut().flat_map(|state| &mut state.transitions) {
        if let Some(Reentry::Parent(parent)) = &mut rule.update.reentry {
            *parent = ids[parent.index()];
        }
    }
    table
}

fn remove_timer(table: &mut StateTable, timer: usize) {
    let gone = table.timer_signal(timer);
    table.timers.remove(timer);
    table.alphabet.signals.remove(gone);
    let shifted = |cube: &Cube| {
        cube.literals().try_fold(Cube::all(), |cube, literal| {
            let signal = literal.signal() - usize::from(literal.signal() > gone);
            cube.with(signal, &literal.values(), &table.alphabet)
        })
    };
    for transition in table.states.iter_mut().flat_map(|state| &mut state.transitions) {
        transition.words = transition.words.cubes().iter().filter_map(shifted).collect::<WordSet>();
        if let Kind::Reenter(later) = &mut transition.kind {
            *later -= u16::from(usize::from(*later) > timer);
        }
    }
}
