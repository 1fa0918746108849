//! The transition list.
//!
//! A state's transitions are ordered, and later ones may overlap earlier ones. Rows that do not
//! overlap can be read one by one and sorted, so the overlaps are cut out where that leaves few
//! rows. Otherwise the rows stay in order, under `overlap` = `first`.

use std::collections::HashSet;

use super::RuleColumns;
use super::cell::{actions, output_cell};
use crate::analyze::tells_stay_from_reenter;
use crate::emit::table::PageBlock;
use crate::model::{
    Budget, Cube, Domain, EVENT, Error, Exhausted, Kind, Reentry, StateId, StateTable, Timing,
    Transition, Update, WordSet, earlier_overlaps,
};
use crate::read::literal;

/// How many times as many rows a state may get for having its overlaps cut out.
const GROWTH: usize = 4;

/// A table's rules, as they will be written.
pub(super) struct Rules<'a> {
    table: &'a StateTable,
    /// The value of the `otherwise` setting, where it says what every state's last resort does.
    otherwise: Option<String>,
    ordered: bool,
    rows: Vec<WrittenRule<'a>>,
}

struct WrittenRule<'a> {
    state: StateId,
    transition: &'a Transition,
    /// `None` is `else`.
    words: Option<WordSet>,
}

impl<'a> Rules<'a> {
    pub(super) fn of(table: &'a StateTable) -> Result<Self, Error> {
        let mut rules =
            Self { table, otherwise: otherwise(table), ordered: false, rows: Vec::new() };
        if !matches!(rules.add_all(), Ok(true)) {
            (rules.ordered, rules.rows) = (true, Vec::new());
            rules.add_all()?;
        }
        Ok(rules)
    }

    pub(super) fn settings(&self) -> impl Iterator<Item = (&'static str, String)> {
        let otherwise = self.otherwise.clone().map(|value| ("otherwise", value));
        let event =
            self.table.inputs().iter().find(|it| self.table.has_idle_event && it.name == EVENT);
        let idle = event.map(|it| ("idle", super::cell::value(&it.domain, it.default())));
        otherwise
            .into_iter()
            .chain(idle)
            .chain(self.ordered.then(|| ("overlap", "first".to_owned())))
    }

    /// False if cutting out the overlaps makes too many rows.
    fn add_all(&mut self) -> Result<bool, Exhausted> {
        let mut budget = self.table.budget();
        for state in self.table.state_ids() {
            if !self.add(state, &mut budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add(&mut self, state: StateId, budget: &mut Budget) -> Result<bool, Exhausted> {
        let alphabet = &self.table.alphabet;
        let mut transitions = &self.table.state(state).transitions[..];
        if self.otherwise.is_some() {
            transitions = &transitions[..transitions.partition_point(|rule| !rule.otherwise)];
        }
        let written: Vec<&WordSet> = transitions.iter().map(|rule| &rule.words).collect();
        let earlier = earlier_overlaps(&written, alphabet, budget)?;
        let mut room = GROWTH * written.iter().map(|words| words.cubes().len()).sum::<usize>();
        for (index, (transition, earlier)) in transitions.iter().zip(earlier).enumerate() {
            let words = &transition.words;
            let is_rest = index + 1 == written.len() && words.cubes().iter().any(Cube::is_all);
            let above: Vec<&WordSet> = earlier.iter().map(|&index| written[index]).collect();
            let rivals = earlier
                .iter()
                .map(|&index| &transitions[index])
                .filter(|rule| !agree(rule, transition));
            let rivals: Vec<&WordSet> = rivals.map(|rule| &rule.words).collect();
            let words = if words.example_outside(&above, alphabet, budget)?.is_none() {
                continue;
            } else if is_rest && !above.is_empty() {
                None
            } else if self.ordered || rivals.is_empty() {
                Some(words.reduced(alphabet))
            } else {
                let own = words.minus(&rivals, alphabet, budget)?.reduced(alphabet);
                let Some(left) = room.checked_sub(own.cubes().len()) else { return Ok(false) };
                room = left;
                Some(own)
            };
            self.rows.push(WrittenRule { state, transition, words });
        }
        Ok(true)
    }

    pub(super) fn block(&self) -> Result<PageBlock, Error> {
        let mut columns = RuleColumns::of(self.table);
        // `!(c for 3)` is read as two cubes, of which one may stand in a row already.
        let (mut written, may_repeat) = (HashSet::new(), !self.table.variables.is_empty());
        for WrittenRule { state, transition, words } in &self.rows {
            let mut outcome = vec![next(self.table, *state, transition)];
            let own = || actions(self.table, &self.table.own_actions(*state, transition));
            for &(index, output) in &columns.outputs {
                let (given, is_list) =
                    (transition.output[index], matches!(output.domain, Domain::Actions { .. }));
                let has_actions = given.is_some() || !transition.update.assignments.is_empty();
                outcome.push(if is_list && has_actions {
                    own()
                } else {
                    output_cell(output, given)?
                });
            }
            outcome.extend(columns.has_bare_assignments.then(own));
            outcome.extend(transition.note.as_deref().cloned());
            let state = &self.table.state(*state).name;
            match words {
                Some(words) => {
                    for cube in words.cubes() {
                        if !may_repeat || written.insert((state, cube, outcome.clone())) {
                            columns.push(state, Some(cube), &outcome);
                        }
                    }
                }
                None => columns.push(state, None, &outcome),
            }
        }
        Ok(columns.finish())
    }
}

/// Rows that say the same may overlap.
fn agree(a: &Transition, b: &Transition) -> bool {
    (a.kind, a.next, &a.output, &a.update, &a.note)
        == (b.kind, b.next, &b.output, &b.update, &b.note)
}

/// A transition's cell under `Next`.
pub(in crate::emit::table) fn next(
    table: &StateTable,
    state: StateId,
    transition: &Transition,
) -> String {
    let is_plain_stay = || transition.otherwise || tells_stay_from_reenter(table, state);
    match (transition.kind, table.reentry(transition)) {
        (Kind::Forbidden, _) => "forbidden".to_owned(),
        (Kind::Any, _) => "any".to_owned(),
        (_, Some(Reentry::State)) => "reenter".to_owned(),
        (_, Some(Reentry::Parent(it))) => {
            format!("reenter {}", literal(&table.parents[it.index()].name))
        }
        _ if transition.next == state && is_plain_stay() => "stay".to_owned(),
        _ => literal(&table.state(transition.next).name).into_owned(),
    }
}

/// The `otherwise` setting that gives these last resorts. A minimizer may have decided them, each
/// in its own way; then there is none.
fn otherwise(table: &StateTable) -> Option<String> {
    let last = |state: StateId| Some((state, table.state(state).transitions.last()?));
    let resorts: Vec<_> =
        table.state_ids().filter_map(last).filter(|(_, rule)| rule.otherwise).collect();
    let (_, first) = resorts.first()?;
    let is_default = |rule: &Transition| {
        table.outputs.iter().zip(rule.output.iter()).all(|(output, &value)| {
            let is_free = output.timing != Timing::Mealy || rule.kind == Kind::Any;
            let has_default = output.signal.declared_default.is_some()
                || !matches!(output.signal.domain, Domain::Names(_));
            if is_free {
                value.is_none()
            } else {
                has_default && value == Some(output.signal.default())
            }
        })
    };
    if !resorts.iter().all(|(_, rule)| {
        rule.kind == first.kind
            && rule.note.is_none()
            && rule.update == Update::default()
            && is_default(rule)
    }) {
        return None;
    }
    match first.kind {
        Kind::Goto if resorts.iter().all(|(state, rule)| rule.next == *state) => {
            Some("stay".to_owned())
        }
        Kind::Goto if resorts.iter().all(|(_, rule)| rule.next == first.next) => {
            Some(format!("goto {}", literal(&table.state(first.next).name)))
        }
        Kind::Forbidden => Some("forbidden".to_owned()),
        Kind::Any => Some("any".to_owned()),
        Kind::Goto | Kind::Reenter(_) => None,
    }
}
