//! What was done to one table, for people.

use std::fmt;

use super::MinimizedTable;
use crate::minimize::Decided;
use crate::model::{Kind, Place, StateId, name};
use crate::read::Sources;
use crate::report::{aligned, cells_text, counted, harmless};

/// The lines of one list that the text shows.
const SHOWN: usize = 30;

pub(super) struct Told<'a> {
    pub(super) sources: &'a Sources,
    pub(super) outcome: &'a MinimizedTable,
}

impl Told<'_> {
    pub(super) fn old_name(&self, state: StateId) -> &str {
        &self.outcome.account.original.state(state).name
    }

    pub(super) fn new_name(&self, state: StateId) -> &str {
        &self.outcome.account.result.state(state).name
    }

    /// The first cell of each original state.
    pub(super) fn places(&self, states: &[StateId]) -> Vec<Place> {
        let table = &self.outcome.account.original;
        states.iter().filter_map(|&state| table.state(state).places.first().copied()).collect()
    }

    pub(super) fn joined(&self) -> impl Iterator<Item = (StateId, &Vec<StateId>)> + Clone {
        let members = self.outcome.account.members.iter().enumerate();
        members
            .filter(|(_, members)| members.len() > 1)
            .map(|(index, it)| (StateId::new(index), it))
    }

    pub(super) fn next_text(&self, decided: &Decided) -> Option<String> {
        decided.next.map(|(next, kind)| match kind {
            Kind::Forbidden => "forbidden".to_owned(),
            Kind::Reenter(_) => "reenter".to_owned(),
            Kind::Goto | Kind::Any => self.new_name(next).to_owned(),
        })
    }

    pub(super) fn outputs<'s>(
        &'s self,
        decided: &'s Decided,
    ) -> impl Iterator<Item = (&'s str, String)> {
        decided.outputs.iter().map(|&(output, value)| {
            let signal = &self.outcome.account.original.outputs[output].signal;
            (signal.name.as_str(), signal.domain.text(value))
        })
    }

    fn verdict(&self) -> String {
        let MinimizedTable { account, lower_bound, .. } = self.outcome;
        let states = account.result.states.len();
        if *lower_bound == states && account.original.outputs.is_empty() {
            "a table without outputs shows its states, so none are joined".to_owned()
        } else if *lower_bound == states {
            "proved to be the fewest".to_owned()
        } else if account.lower_bound == states {
            let table = &account.original;
            let kept = [
                (!table.timers.is_empty()).then_some("timers"),
                (!table.variables.is_empty()).then_some("variables"),
                table.has_boundaries().then_some("entry and exit actions"),
            ];
            let kept = crate::model::name::enumerated(kept.into_iter().flatten().map(String::from));
            format!(
                "no more can be joined with the {kept} as they are; no table has fewer than {lower_bound}"
            )
        } else {
            format!(
                "NOT proved to be the fewest; the search ended with a lower bound of {lower_bound}"
            )
        }
    }

    fn decided_row(&self, decided: &Decided) -> Vec<String> {
        let alphabet = &self.outcome.account.original.alphabet;
        let words = decided.words.as_ref().map(|words| match words.reduced(alphabet).cubes() {
            [] => "on some words".to_owned(),
            cubes => {
                format!("on {}", name::abridged(cubes.iter().map(|it| alphabet.phrase(it)), " or "))
            }
        });
        let next = self.next_text(decided).map(|next| format!("next {next}"));
        let outputs = self.outputs(decided).map(|(output, value)| format!("{output}={value}"));
        let members = &self.outcome.account.members;
        let mut state = self.old_name(decided.state).to_owned();
        if members.iter().filter(|members| members.contains(&decided.state)).count() > 1 {
            state += &format!(" (in {})", self.new_name(decided.joined));
        }
        let cells = cells_text(self.sources, &decided.places);
        vec![
            state,
            words.unwrap_or_default(),
            name::abridged(next.into_iter().chain(outputs), ", "),
            if cells.is_empty() { "otherwise".to_owned() } else { cells },
        ]
    }
}

impl fmt::Display for Told<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let MinimizedTable { instances, account, .. } = self.outcome;
        let joined = self.joined().map(|(state, members)| {
            let names =
                name::abridged(members.iter().map(|&it| self.old_name(it).to_owned()), ", ");
            let cells = cells_text(self.sources, &self.places(members));
            vec![self.new_name(state).to_owned(), format!("= {names}"), cells]
        });
        list(f, "joined", joined, self.joined().count())?;
        let unreachable = account.unreachable.iter().map(|&state| {
            vec![self.old_name(state).to_owned(), cells_text(self.sources, &self.places(&[state]))]
        });
        list(f, "left out, as no input reaches them", unreachable, account.unreachable.len())?;
        let decided = account.decided.iter().map(|decided| self.decided_row(decided));
        list(f, "don't-cares decided", decided, account.decided.len())?;

        let mut title = account.original.name.clone();
        if !instances[0].is_empty() {
            title += &format!(" ({})", name::abridged(instances.iter().cloned(), ", "));
        }
        let (before, now) = (account.original.states.len(), account.result.states.len());
        let change = if now < before { format!(" before, {now} now") } else { String::new() };
        writeln!(
            f,
            "{}: {}{change}; {}",
            harmless(&title),
            counted(before, "state"),
            self.verdict()
        )
    }
}

fn list(
    f: &mut fmt::Formatter<'_>,
    heading: &str,
    rows: impl Iterator<Item = Vec<String>>,
    count: usize,
) -> fmt::Result {
    if count > 0 {
        writeln!(f, "{heading}:")?;
        let rows: Vec<_> = rows.take(SHOWN).collect();
        aligned(&rows).iter().try_for_each(|line| writeln!(f, "  {line}"))?;
    }
    if count > SHOWN {
        writeln!(f, "  and {} more, which `--format json` lists", count - SHOWN)?;
    }
    Ok(())
}
