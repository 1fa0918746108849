//! The fewest states.
//!
//! States that demand the same are joined by partition refinement, which settles a table without
//! don't-cares. With them, the blocks are covered by as few classes as a search can find. Either way
//! the result is checked against the original before anyone gets it.

#[cfg(feature = "cli")]
mod account;
#[cfg(feature = "cli")]
mod decided;
mod freedom;
mod join;
mod machine;
mod meets;
mod rebuild;
mod refine;
mod search;
mod tidy;

#[cfg(feature = "cli")]
pub(crate) use account::{Account, account, bound_by_outputs};
#[cfg(feature = "cli")]
pub(crate) use decided::Decided;
pub(crate) use search::CountBounds;

use crate::analyze::Automaton;
use crate::model::{Budget, Code, Error, Exhausted, Finding, StateId, StateTable, name};
use crate::system::System;
use join::Joined;
use machine::Reachable;
use rebuild::Rebuilt;
use search::Effort;

/// The steps of search that the `minimize` setting allows a table: seconds in an unoptimized macro.
const SETTING_EFFORT: u64 = 30_000_000;
/// The steps on words that looking for redundant states may take: a base, and more for each rule.
const NOTE_WORK: (u64, u64) = (500_000, 200);

/// The `redundant` notes: states that `minimize` would join. Quick enough for every `check`, as it
/// leaves don't-cares undecided and keeps silent where the words are too intricate.
pub(crate) fn redundant(system: &System) -> Vec<Finding> {
    let mut tables: Vec<&Automaton> = Vec::new();
    for part in system.parts.iter().filter(|part| !part.minimize) {
        if !tables.iter().any(|table| table.is_same(&part.automaton)) {
            tables.push(&part.automaton);
        }
    }
    let mut notes: Vec<Finding> = Vec::new();
    for table in tables.into_iter().filter(|table| !table.outputs.is_empty()) {
        let mut new: Vec<_> = (alike_states(table).unwrap_or_default().iter())
            .map(|states| redundant_note(table, states))
            .collect();
        // Instances of one table with other parameters have the same cells.
        new.retain(|note| !notes.contains(note));
        notes.append(&mut new);
    }
    notes
}

/// The groups of two or more reachable states that demand the same.
fn alike_states(table: &StateTable) -> Result<Vec<Vec<StateId>>, Exhausted> {
    let rules: usize = table.states.iter().map(|state| state.transitions.len()).sum();
    let mut machine = Reachable::of(table, Budget::new(NOTE_WORK.0 + NOTE_WORK.1 * rules as u64))?;
    let blocks = refine::equivalent_rows(&mut machine)?;
    let shared = blocks.iter().filter(|rows| rows.len() > 1);
    let mut groups: Vec<Vec<StateId>> = shared.map(|rows| machine.states(rows)).collect();
    groups.sort_unstable();
    Ok(groups)
}

fn redundant_note(table: &StateTable, states: &[StateId]) -> Finding {
    let states = || states.iter().map(|&state| table.state(state));
    let names = name::abridged(states().map(|state| format!("\"{}\"", state.name)), ", ");
    Finding::new(
        Code::Redundant,
        format!("states {names} behave alike"),
        "if they should differ, a rule or an output is missing; else `tabletool minimize` joins them",
    )
    .at_all(states().filter_map(|state| state.places.first().copied()))
}

/// The system with each part minimized whose `minimize` setting asks for it. The budget counts
/// work, so one table always gives one result.
pub(crate) fn as_set(system: &System) -> Result<System, Error> {
    let mut minimized = system.clone();
    let mut done: Vec<(Automaton, Automaton)> = Vec::new();
    for part in minimized.parts.iter_mut().filter(|part| part.minimize) {
        let original = part.automaton.clone();
        if let Some((_, result)) = done.iter().find(|(other, _)| other.is_same(&original)) {
            part.automaton = result.clone();
            continue;
        }
        let mut machine = Reachable::of(&original, original.budget())?;
        let fewest = fewest(&mut machine, &mut Effort::new(SETTING_EFFORT, None), &mut |_| {})?;
        if let (Some(rebuilt), _) = fewest {
            part.automaton = checked(&original, rebuilt.table)?;
        }
        done.push((original, part.automaton.clone()));
    }
    Ok(minimized)
}

/// A table with fewer states, if one was found, and a number of states that no table with the same
/// timers can go below.
fn fewest(
    machine: &mut Reachable,
    effort: &mut Effort,
    watch: &mut dyn FnMut(CountBounds),
) -> Result<(Option<Rebuilt>, usize), Error> {
    let table = machine.table;
    let (cover, lower_bound) = if table.outputs.is_empty() {
        ((0..machine.rows.len()).map(|row| vec![row]).collect(), machine.rows.len())
    } else {
        let blocks = refine::equivalent_rows(machine)?;
        let count = blocks.len();
        if machine.has_freedom() {
            freedom::best_cover(machine, blocks, effort, watch)
        } else {
            (blocks, count)
        }
    };
    if cover.len() == table.states.len() {
        return Ok((None, lower_bound));
    }
    machine.refill(&table.budget());
    let Joined::Closed(rules) = join::join(machine, &cover)? else {
        return Err(meets::fault("joined states that do not belong together"));
    };
    let classes = cover.iter().map(|rows| machine.states(rows)).zip(rules).collect();
    Ok((Some(rebuild::rebuild(table, classes)), lower_bound))
}

/// The only way from a minimized table to an automaton.
fn checked(original: &StateTable, result: StateTable) -> Result<Automaton, Error> {
    meets::check(original, &result)?;
    Automaton::checked(tidy::without_empty_parents(result))
}
