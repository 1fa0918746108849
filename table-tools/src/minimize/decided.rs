//! The don't-cares that joining states has decided.

use super::machine::Reachable;
use super::rebuild::Rebuilt;
use crate::model::{
    Budget, Exhausted, Kind, OutputWord, Places, StateId, StateTable, Value, WordSet,
};

/// The steps of work for spelling out the words of one state.
const SPELLING_WORK: u64 = 200_000;

/// What a state now does, where its own cells left that open.
#[derive(Debug, Clone)]
pub(crate) struct Decided {
    /// In the original table.
    pub(crate) state: StateId,
    /// In the result.
    pub(crate) joined: StateId,
    /// `None` for Moore outputs. Empty where the words are too intricate to spell out.
    pub(crate) words: Option<WordSet>,
    /// What a `Next` of `any` has become: a state of the result, and how it is entered.
    pub(crate) next: Option<(StateId, Kind)>,
    /// Outputs by index, and their values.
    pub(crate) outputs: Vec<(usize, Value)>,
    /// The cells that left it open.
    pub(crate) places: Places,
}

/// In the order of the original states.
pub(super) fn decided(
    machine: &mut Reachable,
    result: &Rebuilt,
) -> Result<Vec<Decided>, Exhausted> {
    let mut rules_of = vec![None; machine.table.states.len()];
    machine.rows.iter().for_each(|row| rules_of[row.state.index()] = Some(row.rules));
    let mut all = Vec::new();
    for (joined, members) in
        result.table.state_ids().zip(&result.members).filter(|it| it.1.len() > 1)
    {
        let new = result.table.state(joined);
        let sets: Vec<_> = new.transitions.iter().map(|it| it.words.clone()).collect();
        let new_rules = machine.decisions.of_own_rules(&sets)?;
        let mut new_words = None;
        for (state, old_rules) in members.iter().filter_map(|&it| Some((it, rules_of[it.index()]?)))
        {
            let old = machine.table.state(state);
            let (outputs, places) = (filled(&old.output, &new.output), old.places.clone());
            if !outputs.is_empty() {
                all.push(Decided { state, joined, words: None, next: None, outputs, places });
            }
            let mut old_words = None;
            for &(old_rule, new_rule) in machine.decisions.pairs(old_rules, new_rules)?.iter() {
                let (was, is) = (&old.transitions[old_rule], &new.transitions[new_rule]);
                let next =
                    (was.kind == Kind::Any && is.kind != Kind::Any).then_some((is.next, is.kind));
                let outputs = filled(&was.output, &is.output);
                if next.is_some() || !outputs.is_empty() {
                    let ours =
                        &old_words.get_or_insert_with(|| spelt(machine.table, state))[old_rule];
                    let theirs =
                        &new_words.get_or_insert_with(|| spelt(&result.table, joined))[new_rule];
                    let words = ours.intersection(
                        theirs,
                        &machine.table.alphabet,
                        &mut Budget::new(SPELLING_WORK),
                    );
                    let (words, places) = (Some(words.unwrap_or_default()), was.places.clone());
                    all.push(Decided { state, joined, words, next, outputs, places });
                }
            }
        }
    }
    all.sort_by_key(|decided| decided.state);
    Ok(all)
}

/// The words on which each transition fires, or none if that is too much work.
fn spelt(table: &StateTable, state: StateId) -> Vec<WordSet> {
    let unknown = |_| vec![WordSet::default(); table.state(state).transitions.len()];
    table.partition(state, &mut Budget::new(SPELLING_WORK)).unwrap_or_else(unknown)
}

fn filled(old: &OutputWord, new: &OutputWord) -> Vec<(usize, Value)> {
    let outputs = old.iter().zip(new.iter()).enumerate();
    outputs
        .filter_map(|(index, (old, new))| Some((index, new.filter(|_| old.is_none())?)))
        .collect()
}
