//! The transition list.
//!
//! A state's transitions are ordered, and later ones may overlap earlier ones. Rows that do not
//! overlap can be read one by one and sorted, so the overlaps are cut out where that leaves few
//! rows. Otherwise the rows stay in order, under `overlap` = `first`.

use super::RuleColumns;
use super::cell::output_cell;
use crate::emit::table::PageBlock;
use crate::model::{
    Budget, Cube, Domain, Error, Exhausted, Kind, StateId, StateTable, Timer, Timing, Transition,
    WordSet, earlier_overlaps,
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
        otherwise.into_iter().chain(self.ordered.then(|| ("overlap", "first".to_owned())))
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
        for WrittenRule { state, transition, words } in &self.rows {
            let mut outcome = vec![next(self.table, *state, transition)];
            for &(index, output) in &columns.outputs {
                outcome.push(output_cell(output, transition.output[index])?);
            }
            outcome.extend(transition.note.as_deref().cloned());
            let state = &self.table.state(*state).name;
            match words {
                Some(words) => {
                    words.cubes().iter().for_each(|cube| columns.push(state, Some(cube), &outcome))
                }
                None => columns.push(state, None, &outcome),
            }
        }
        Ok(columns.finish())
    }
}

/// Rows that say the same may overlap.
fn agree(a: &Transition, b: &Transition) -> bool {
    (a.kind, a.next, &a.output, &a.note) == (b.kind, b.next, &b.output, &b.note)
}

/// A transition's cell under `Next`.
pub(in crate::emit::table) fn next(
    table: &StateTable,
    state: StateId,
    transition: &Transition,
) -> String {
    match transition.kind {
        Kind::Goto if transition.next == state && transition.otherwise => "stay".to_owned(),
        Kind::Goto => literal(&table.state(transition.next).name).into_owned(),
        Kind::Forbidden => "forbidden".to_owned(),
        Kind::Any => "any".to_owned(),
        Kind::Reenter(timer) => match table.timers[usize::from(timer)] {
            Timer::State => "reenter".to_owned(),
            Timer::Parent(parent) => {
                format!("reenter {}", literal(&table.parents[parent.index()].name))
            }
        },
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
            let is_free = output.timing == Timing::Moore || rule.kind == Kind::Any;
            let has_default = output.signal.declared_default.is_some()
                || !matches!(output.signal.domain, Domain::Names(_));
            if is_free {
                value.is_none()
            } else {
                has_default && value == Some(output.signal.default())
            }
        })
    };
    if !resorts
        .iter()
        .all(|(_, rule)| rule.kind == first.kind && rule.note.is_none() && is_default(rule))
    {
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
