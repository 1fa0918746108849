//! Which of many sets of words share a word.
//!
//! Splits on signals while that pays and compares the few cubes left pair by pair, so a truth
//! table of n rows costs about n log n.

use super::split::branches;
use super::{Alphabet, Budget, Cube, Exhausted, ValueSet, WordSet};

/// Below this many cubes, comparing all pairs is cheaper than splitting.
const FEW: usize = 12;

/// Every pair of indices, the lower first, whose sets share a word. Sorted.
pub(crate) fn overlaps(
    sets: &[&WordSet],
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Vec<(usize, usize)>, Exhausted> {
    let owned = sets.iter().enumerate();
    let cubes: Vec<(usize, &Cube)> =
        owned.flat_map(|(owner, set)| set.cubes().iter().map(move |cube| (owner, cube))).collect();
    let mut pairs = Vec::new();
    collect(&cubes, &mut vec![false; alphabet.width()], alphabet, budget, &mut pairs)?;
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}

/// For each set, the indices of the earlier sets that share a word with it, rising.
pub(crate) fn earlier_overlaps(
    sets: &[&WordSet],
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Vec<Vec<usize>>, Exhausted> {
    let mut earlier = vec![Vec::new(); sets.len()];
    for (first, second) in overlaps(sets, alphabet, budget)? {
        earlier[second].push(first);
    }
    Ok(earlier)
}

/// Whether two cubes that intersect do so in real words.
fn share_a_word(
    a: &Cube,
    b: &Cube,
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    if !alphabet.has_predicate(a) && !alphabet.has_predicate(b) {
        return Ok(true);
    }
    a.intersection(b).map_or(Ok(false), |both| alphabet.is_possible(&both, budget))
}

fn collect(
    cubes: &[(usize, &Cube)],
    split: &mut [bool],
    alphabet: &Alphabet,
    budget: &mut Budget,
    pairs: &mut Vec<(usize, usize)>,
) -> Result<(), Exhausted> {
    if cubes.len() > FEW {
        budget.spend(cubes.iter().map(|(_, cube)| cube.size()).sum())?;
        for signal in candidates(cubes, split) {
            let all = ValueSet::between(0, alphabet.last_value(signal));
            let (branches, free) =
                branches(cubes.iter().map(|&(_, cube)| cube), signal, &all, budget)?;
            let squares =
                branches.iter().map(|branch| ((branch.members.len() + free.len()) as u64).pow(2));
            if squares.sum::<u64>() * 10 > (cubes.len() as u64).pow(2) * 9 {
                continue;
            }
            split[signal] = true;
            for branch in branches {
                let part: Vec<_> =
                    branch.members.iter().chain(&free).map(|&index| cubes[index]).collect();
                collect(&part, split, alphabet, budget, pairs)?;
            }
            split[signal] = false;
            return Ok(());
        }
    }
    for (index, &(a, ours)) in cubes.iter().enumerate() {
        budget.spend(index)?;
        for &(b, theirs) in &cubes[..index] {
            if a != b && ours.intersects(theirs) && share_a_word(ours, theirs, alphabet, budget)? {
                budget.spend(8)?;
                pairs.push((a.min(b), a.max(b)));
            }
        }
    }
    Ok(())
}

/// Signals worth trying, best first: those that many cubes restrict, and not all in one way.
fn candidates(cubes: &[(usize, &Cube)], split: &[bool]) -> Vec<usize> {
    let mut first = vec![None; split.len()];
    let mut counts = vec![(0u64, 0u64); split.len()];
    for literal in cubes.iter().flat_map(|(_, cube)| cube.literals()) {
        let (same, other) = &mut counts[literal.signal()];
        *if *first[literal.signal()].get_or_insert(literal) == literal { same } else { other } += 1;
    }
    let mut signals: Vec<usize> =
        (0..split.len()).filter(|&signal| !split[signal] && counts[signal].1 > 0).collect();
    signals.sort_by_key(|&signal| {
        let (same, other) = counts[signal];
        std::cmp::Reverse((same + other, same * other))
    });
    signals.truncate(8);
    signals
}
