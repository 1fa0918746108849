//! A machine as the blocks that read back as it: Settings, Signals, States and Transitions.

mod cell;
mod columns;
mod declarations;
mod rules;
mod wiring;

pub(super) use cell::{input_cell, output_cell};
pub(super) use columns::RuleColumns;
pub(super) use declarations::signals;
pub(super) use rules::next;
pub(super) use wiring::system;

use super::{Page, PageBlock};
use crate::load::Design;
use crate::model::{Error, StateTable};
use crate::read::{Requirement, literal};

/// A page for each block of a table and its requirements.
pub(super) fn table(design: &Design, table: &StateTable) -> Result<Vec<Page>, Error> {
    let mut pages = machine(table)?;
    pages.extend(demands(design, &[table]));
    Ok(pages)
}

/// A page for each block of a table.
pub(super) fn machine(table: &StateTable) -> Result<Vec<Page>, Error> {
    let rules = rules::Rules::of(table)?;
    let mut settings = declarations::settings(&table.name, table.cycle);
    rules.settings().for_each(|(key, value)| settings.push([key, &value]));
    let mut pages = vec![Page::of("Settings", settings)];
    pages.extend(signals(table, |_| true).map(|block| Page::of("Signals", block)));
    pages.push(Page::of("States", declarations::states(table)?));
    pages.push(Page::of("Transitions", rules.block()?));
    Ok(pages)
}

/// The requirements, and the parameters and terms that they may name.
fn demands(design: &Design, tables: &[&StateTable]) -> Vec<Page> {
    if design.requirements.is_empty() {
        return Vec::new();
    }
    // The rules were written with one value of each parameter, so only that one still holds.
    let mut parameters = PageBlock::with_header(["Parameter", "Values"]);
    for parameter in design.parameters.iter().filter(|parameter| !parameter.name.contains('.')) {
        parameters.push([literal(&parameter.name).into_owned(), parameter.value().to_string()]);
    }
    let mut terms = PageBlock::with_header(["Term", "Definition"]);
    for term in &design.terms {
        terms.push([&*literal(&term.name), &term.definition]);
    }
    let states = || tables.iter().flat_map(|table| &table.states);
    let lost: Vec<&String> = states().flat_map(|state| &state.aliases).collect();
    let mut requirements = PageBlock::with_header(["Id", "Requirement", "Note"]);
    for Requirement { id, text, note, .. } in &design.requirements {
        match lost.iter().find(|name| mentions(text, name)) {
            Some(name) => requirements.remarks.push(format!(
                "Requirement {id} is left out, as \"{name}\" is no longer a state of its own: {text}"
            )),
            None => requirements.push([id, text, note.as_deref().unwrap_or_default()]),
        }
    }
    let parameters = (parameters.rows.len() > 1).then(|| Page::of("Parameters", parameters));
    let terms = (terms.rows.len() > 1).then(|| Page::of("Terms", terms));
    let requirements = Page::of("Requirements", requirements.without_blank(&["Note"]));
    parameters.into_iter().chain(terms).chain([requirements]).collect()
}

/// Whether a sentence has the name as a word of its own, in any case.
fn mentions(sentence: &str, name: &str) -> bool {
    let (sentence, name) = (sentence.to_lowercase(), name.to_lowercase());
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    sentence.match_indices(&name).any(|(at, _)| {
        !sentence[..at].ends_with(is_letter) && !sentence[at + name.len()..].starts_with(is_letter)
    })
}
