//! Minimizing for a person: against the clock, and with an account of what was done.

use std::time::Instant;

use super::decided::{Decided, decided};
use super::machine::Reachable;
use super::search::{CountBounds, Effort};
use super::{checked, fewest};
use crate::analyze::Automaton;
use crate::model::{Error, OutputWord, StateId, StateTable};

/// A minimized table, and how it stands to the original.
#[derive(Debug, Clone)]
pub(crate) struct Account {
    pub(crate) original: Automaton,
    pub(crate) result: Automaton,
    /// For each state of the result, the original states that it stands for.
    pub(crate) members: Vec<Vec<StateId>>,
    pub(crate) unreachable: Vec<StateId>,
    pub(crate) decided: Vec<Decided>,
    /// No table whose timers run as the original's do has fewer states.
    pub(crate) lower_bound: usize,
}

/// The smallest table that is found by the deadline.
pub(crate) fn account(
    original: &Automaton,
    deadline: Option<Instant>,
    watch: &mut dyn FnMut(CountBounds),
) -> Result<Account, Error> {
    let mut machine = Reachable::of(original, original.budget())?;
    let (rebuilt, lower_bound) = fewest(&mut machine, &mut Effort::new(u64::MAX, deadline), watch)?;
    let mut is_reached = vec![false; original.states.len()];
    machine.rows.iter().for_each(|row| is_reached[row.state.index()] = true);
    let mut account = Account {
        original: original.clone(),
        result: original.clone(),
        members: original.state_ids().map(|state| vec![state]).collect(),
        unreachable: original.state_ids().filter(|state| !is_reached[state.index()]).collect(),
        decided: Vec::new(),
        lower_bound,
    };
    if let Some(rebuilt) = rebuilt {
        if machine.has_freedom() {
            machine.refill(&original.budget());
            account.decided = decided(&mut machine, &rebuilt)?;
        }
        account.result = checked(original, rebuilt.table)?;
        account.members = rebuilt.members;
    }
    Ok(account)
}

/// A number of states that no table can go below, however it counts time: some of the `reached`
/// states that differ in what they show.
pub(crate) fn bound_by_outputs(table: &StateTable, reached: &[StateId]) -> usize {
    if table.outputs.is_empty() {
        return reached.len();
    }
    let shown =
        |&state: &StateId| (0..table.outputs.len()).map(|it| table.given_in(state, it)).collect();
    let mut outputs: Vec<OutputWord> = reached.iter().map(shown).collect();
    outputs.sort_by_cached_key(|word| {
        (word.iter().filter(|value| value.is_none()).count(), word.clone())
    });
    outputs.dedup();
    let mut apart = Vec::new();
    for word in outputs {
        if apart.iter().all(|other| word.clashes(other).next().is_some()) {
            apart.push(word);
        }
    }
    apart.len()
}
