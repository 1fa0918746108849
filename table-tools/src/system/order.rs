//! The order in which a system's parts step.

use std::collections::BTreeSet;

use super::{Feed, Part, Source};
use crate::model::{Code, Finding, name};

/// The part that a feed reads without delay.
fn awaited(feed: &Feed) -> Option<usize> {
    match feed.source {
        Source::Output { part, delayed: false, .. } => Some(part),
        _ => None,
    }
}

/// An order in which to step the parts, as near to the written one as the connections allow.
pub(super) fn order(parts: &[Part]) -> Result<Vec<usize>, Box<Finding>> {
    let mut waits: Vec<usize> =
        parts.iter().map(|part| part.feeds.iter().filter_map(awaited).count()).collect();
    let mut readers = vec![Vec::new(); parts.len()];
    for (reader, part) in parts.iter().enumerate() {
        part.feeds.iter().filter_map(awaited).for_each(|source| readers[source].push(reader));
    }
    let mut ready: BTreeSet<usize> = (0..parts.len()).filter(|&part| waits[part] == 0).collect();
    let mut order = Vec::new();
    while let Some(part) = ready.pop_first() {
        order.push(part);
        for &reader in &readers[part] {
            waits[reader] -= 1;
            ready.extend((waits[reader] == 0).then_some(reader));
        }
    }
    match waits.iter().position(|&waits| waits > 0) {
        Some(stuck) => Err(Box::new(circle(parts, &waits, stuck))),
        None => Ok(order),
    }
}

/// Each part that still waits does so for another that waits, so following them ends in a loop.
fn circle(parts: &[Part], waits: &[usize], mut part: usize) -> Finding {
    let mut path: Vec<(usize, &Feed)> = Vec::new();
    while path.iter().all(|&(seen, _)| seen != part) {
        let Some((source, feed)) = parts[part]
            .feeds
            .iter()
            .find_map(|feed| Some((awaited(feed).filter(|&source| waits[source] > 0)?, feed)))
        else {
            break;
        };
        path.push((part, feed));
        part = source;
    }
    let circle: Vec<_> = path.into_iter().skip_while(|&(seen, _)| seen != part).collect();
    let names = name::enumerated(circle.iter().map(|&(part, _)| name::quoted(&parts[part].name)));
    let finding = Finding::new(
        Code::Conflict,
        format!("the connections without delay make a loop through {names}"),
        "clear the `Delay` of one, so that it delivers the step before",
    );
    finding.at_all(circle.iter().flat_map(|(_, feed)| feed.places.iter().copied()))
}
