//! Which parts of two systems have to be searched.
//!
//! The first difference shows in an instance that only one has, or whose table or wiring has changed.
//! So only those are watched, and only they and what feeds them take part.

use super::signals::part_partners;
use crate::analyze::Automaton;
use crate::system::{Part, Source, System};

/// Groups of parts, of each system, in which a difference can first show.
pub(super) fn suspects(
    systems: [&System; 2],
    is_same_table: impl Fn([&Automaton; 2]) -> bool,
) -> Vec<[Vec<usize>; 2]> {
    let partners = part_partners(systems);
    let only_old = (0..partners.len()).filter(|&part| partners[part].is_none());
    let only_new = (0..systems[1].parts.len()).filter(|&part| !partners.contains(&Some(part)));
    // One group, as these may be the same machine cut into other parts.
    let mut groups = vec![[only_old.collect(), only_new.collect()]];
    let mut verdicts: Vec<([&Automaton; 2], bool)> = Vec::new();
    for (old, new) in partners.iter().enumerate().filter_map(|(old, new)| Some((old, (*new)?))) {
        let parts = [&systems[0].parts[old], &systems[1].parts[new]];
        let tables = parts.map(|part| &part.automaton);
        let known =
            verdicts.iter().find(|(it, _)| it[0].is_same(tables[0]) && it[1].is_same(tables[1]));
        let is_same = known.map(|&(_, verdict)| verdict).unwrap_or_else(|| {
            verdicts.push((tables, is_same_table(tables)));
            verdicts[verdicts.len() - 1].1
        });
        if !is_same || connections(systems[0], parts[0]) != connections(systems[1], parts[1]) {
            groups.push([vec![old], vec![new]]);
        }
    }
    groups
}

/// For each connected input by name: its source, and what that delivers first if it is delayed.
fn connections<'a>(system: &System, part: &'a Part) -> Vec<(&'a str, String, Option<String>)> {
    let inputs = part.automaton.inputs().iter().zip(&part.feeds);
    let mut connections: Vec<_> = inputs
        .filter_map(|(input, feed)| {
            let Source::Output { part, output, delayed } = feed.source else { return None };
            let (source, table) = (&system.parts[part], &system.parts[part].automaton);
            let signal = &table.outputs[output].signal;
            let first =
                delayed.then(|| signal.domain.text(source.at(table.initial).outputs[output]));
            Some((input.name.as_str(), source.qualified(&signal.name), first))
        })
        .collect();
    connections.sort_unstable();
    connections
}

/// For each part, whether it is one of `parts` or can affect them.
pub(super) fn with_sources(system: &System, mut parts: Vec<usize>) -> Vec<bool> {
    let mut is_in = vec![false; system.parts.len()];
    while let Some(part) = parts.pop() {
        if !std::mem::replace(&mut is_in[part], true) {
            parts.extend(system.parts[part].feeds.iter().filter_map(|feed| match feed.source {
                Source::Output { part, .. } => Some(part),
                Source::Input(_) => None,
            }));
        }
    }
    is_in
}
