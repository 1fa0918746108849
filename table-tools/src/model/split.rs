//! What a list of cubes leaves uncovered, found by splitting on one signal after another.
//!
//! Near linear for tables as people write them. The complement of n cubes on separate signals has
//! exponentially many parts, hence the budget; finding just one part stays cheap even then.

use std::collections::HashMap;

use super::{Alphabet, Budget, Cube, Exhausted, Value, ValueSet};

/// The words of `within` that no cube of `cover` holds, as disjoint cubes.
pub(super) fn uncovered(
    within: &Cube,
    cover: &[&Cube],
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Vec<Cube>, Exhausted> {
    Splitting::run(within, cover, alphabet, budget, false)
}

/// One cube of such words.
pub(super) fn first_uncovered(
    within: &Cube,
    cover: &[&Cube],
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Option<Cube>, Exhausted> {
    Ok(Splitting::run(within, cover, alphabet, budget, true)?.pop())
}

/// Some values of a signal, and the cubes that restrict the signal and allow just these alike.
pub(crate) struct Branch {
    pub(crate) values: ValueSet,
    pub(crate) members: Vec<usize>,
}

/// Divides `allowed` by which of `cubes` hold each value. Cubes that leave the signal free belong
/// to every branch, and are returned apart.
pub(crate) fn branches<'a>(
    cubes: impl Iterator<Item = &'a Cube> + Clone,
    signal: usize,
    allowed: &ValueSet,
    budget: &mut Budget,
) -> Result<(Vec<Branch>, Vec<usize>), Exhausted> {
    let restricted = cubes.clone().filter_map(|cube| cube.literal(signal));
    let intervals = restricted
        .flat_map(|literal| literal.intervals())
        .chain(allowed.intervals().iter().copied());
    let mut cuts: Vec<u64> =
        intervals.flat_map(|(low, high)| [u64::from(low), u64::from(high) + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let pieces = |(low, high): (Value, Value)| {
        cuts.partition_point(|&cut| cut < u64::from(low))
            ..cuts.partition_point(|&cut| cut <= u64::from(high))
    };

    let mut members = vec![Vec::new(); cuts.len()];
    let mut free = Vec::new();
    for (index, cube) in cubes.enumerate() {
        let Some(literal) = cube.literal(signal) else {
            free.push(index);
            continue;
        };
        for range in literal.intervals().map(pieces) {
            budget.spend(range.len())?;
            members[range].iter_mut().for_each(|members| members.push(index));
        }
    }

    let mut groups: Vec<(usize, Vec<(Value, Value)>)> = Vec::new();
    let mut group_of: HashMap<&[usize], usize> = HashMap::new();
    for piece in allowed.intervals().iter().copied().flat_map(pieces) {
        let group = *group_of.entry(&members[piece]).or_insert(groups.len());
        if group == groups.len() {
            groups.push((piece, Vec::new()));
        }
        groups[group].1.push((cuts[piece] as Value, (cuts[piece + 1] - 1) as Value));
    }
    let branch = |(piece, values): (usize, Vec<_>)| Branch {
        values: values.into_iter().collect(),
        members: std::mem::take(&mut members[piece]),
    };
    Ok((groups.into_iter().map(branch).collect(), free))
}

/// A cube that meets the current path, and how many of its signals the path has not split yet.
#[derive(Clone, Copy)]
struct Open<'a> {
    cube: &'a Cube,
    left: usize,
}

struct Splitting<'a> {
    alphabet: &'a Alphabet,
    budget: &'a mut Budget,
    first_only: bool,
    split: Vec<bool>,
    found: Vec<Cube>,
}

impl Splitting<'_> {
    fn run(
        within: &Cube,
        cover: &[&Cube],
        alphabet: &Alphabet,
        budget: &mut Budget,
        first_only: bool,
    ) -> Result<Vec<Cube>, Exhausted> {
        budget.spend(cover.len() + within.size())?;
        let meeting = cover.iter().filter(|cube| cube.intersects(within));
        let open: Vec<Open> =
            meeting.map(|&cube| Open { cube, left: cube.literals().count() }).collect();
        if open.iter().any(|open| within.is_within(open.cube)) {
            return Ok(Vec::new());
        }
        let mut search = Splitting {
            alphabet,
            budget,
            first_only,
            split: vec![false; alphabet.width()],
            found: Vec::new(),
        };
        search.descend(within, &open)?;
        Ok(search.found)
    }

    fn descend(&mut self, path: &Cube, open: &[Open]) -> Result<(), Exhausted> {
        self.budget
            .spend(8 + path.size() + open.iter().map(|open| open.cube.size()).sum::<usize>())?;
        if open.iter().any(|open| open.left == 0)
            || !self.alphabet.is_possible(path, self.budget)?
        {
            return Ok(());
        }
        let Some(signal) = self.busiest_signal(open) else {
            self.found.push(path.clone());
            return Ok(());
        };
        let allowed = path.values(signal, self.alphabet);
        let (mut branches, free) =
            branches(open.iter().map(|open| open.cube), signal, &allowed, self.budget)?;
        // Values that no cube asks for are the least covered: if they are covered, all are.
        // That fails where predicates tie this signal to others.
        let is_independent = self.alphabet.is_independent(signal);
        if self.first_only && is_independent && branches.iter().any(|it| it.members.is_empty()) {
            branches.retain(|branch| branch.members.is_empty());
        }
        self.split[signal] = true;
        for Branch { values, members } in branches {
            if members.iter().any(|&index| open[index].left == 1) {
                continue;
            }
            let members =
                members.iter().map(|&index| Open { left: open[index].left - 1, ..open[index] });
            let rest: Vec<Open> = members.chain(free.iter().map(|&index| open[index])).collect();
            if let Some(path) = path.clone().with(signal, &values, self.alphabet) {
                self.descend(&path, &rest)?;
            }
            if self.first_only && !self.found.is_empty() {
                break;
            }
        }
        self.split[signal] = false;
        Ok(())
    }

    /// The signal that settles most, counting short cubes higher; the leftmost among equals.
    fn busiest_signal(&self, open: &[Open]) -> Option<usize> {
        let mut weights = vec![0u64; self.split.len()];
        for open in open {
            for literal in open.cube.literals().filter(|literal| !self.split[literal.signal()]) {
                weights[literal.signal()] += 1 << 24usize.saturating_sub(open.left);
            }
        }
        let (signal, &weight) =
            weights.iter().enumerate().rev().max_by_key(|&(_, weight)| weight)?;
        (weight > 0).then_some(signal)
    }
}
