//! The words on which a transition fires, in the shortest form that is at hand.
//!
//! What earlier transitions leave can have exponentially many parts. Each subtraction gets a small
//! budget, and where that runs out the transition is kept as "these words, but for those".

use crate::model::{Budget, Exhausted, StateId, StateTable, WordSet, overlaps};

/// Steps of work for one subtraction.
const EFFORT: u64 = 100_000;

/// When one transition fires.
#[derive(Debug, Clone)]
pub(crate) enum Firing {
    /// On exactly these words, of which there may be none.
    On(WordSet),
    /// On the words as written, but for those of the earlier transitions.
    Unless { written: WordSet, earlier: WordSet },
}

/// One entry for each of a state's transitions. Those that `is_wanted` refuses are left as written.
pub(crate) fn firings(
    table: &StateTable,
    state: StateId,
    is_wanted: impl Fn(usize) -> bool,
    budget: &mut Budget,
) -> Result<Vec<Firing>, Exhausted> {
    let transitions = &table.state(state).transitions;
    let written: Vec<&WordSet> = transitions.iter().map(|transition| &transition.words).collect();
    let mut earlier = vec![Vec::new(); written.len()];
    for (first, second) in overlaps(&written, &table.alphabet, budget)? {
        earlier[second].push(written[first]);
    }
    let firing = |(index, (&written, earlier)): (usize, (&&WordSet, Vec<&WordSet>))| {
        if earlier.is_empty() || !is_wanted(index) {
            return Firing::On(written.clone());
        }
        let exact = written.minus(&earlier, &table.alphabet, &mut Budget::new(EFFORT));
        let earlier = WordSet::union(earlier);
        match exact.map(|exact| exact.reduced(&table.alphabet)) {
            Ok(exact) if exact.cubes().len() <= written.cubes().len() + earlier.cubes().len() => {
                Firing::On(exact)
            }
            _ => Firing::Unless { written: written.clone(), earlier },
        }
    };
    Ok(written.iter().zip(earlier).enumerate().map(firing).collect())
}
