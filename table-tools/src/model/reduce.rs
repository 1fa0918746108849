//! Rewrites a set of words as a few large cubes, for people to read.
//!
//! Each cube is widened as far as the set allows, then cubes that others cover are dropped. The
//! result is irredundant, not minimal, and a set too large for that is returned part-way.

use super::{Alphabet, Budget, Cube, Domain, Exhausted, ValueSet, WordSet, split};

const EFFORT: u64 = 300_000;

impl WordSet {
    /// The same words, with cubes joined that differ in one signal only. Quick.
    pub(crate) fn joined(&self, alphabet: &Alphabet) -> Self {
        joined(self.cubes().to_vec(), alphabet, &mut Budget::new(EFFORT)).into_iter().collect()
    }

    /// The same words in fewer, simpler cubes.
    pub(crate) fn reduced(&self, alphabet: &Alphabet) -> Self {
        self.reduced_within(alphabet, &mut Budget::new(EFFORT))
    }

    /// As [`Self::reduced`], as far as the budget goes.
    pub(crate) fn reduced_within(&self, alphabet: &Alphabet, budget: &mut Budget) -> Self {
        // One cube is as short as can be, unless one of its predicates follows from the others.
        if self.cubes().len() < 2 && !self.cubes().iter().any(|cube| alphabet.has_predicate(cube)) {
            return self.clone();
        }
        let mut cubes = joined(self.cubes().to_vec(), alphabet, budget);
        // Running out of effort leaves `cubes` the same set, only longer than it might be.
        let _ = tidy(&mut cubes, alphabet, budget);
        cubes.sort_by_cached_key(|cube| (cube.literals().count(), cube.clone()));
        cubes.into_iter().collect()
    }
}

/// Joins the cubes that differ in one signal only, a pass for each signal while the budget lasts.
fn joined(mut cubes: Vec<Cube>, alphabet: &Alphabet, budget: &mut Budget) -> Vec<Cube> {
    let mut signals: Vec<usize> =
        cubes.iter().flat_map(Cube::literals).map(|literal| literal.signal()).collect();
    signals.sort_unstable();
    signals.dedup();
    for &signal in signals.iter().rev() {
        if budget.spend(cubes.iter().map(|cube| cube.size() + 8).sum()).is_err() {
            break;
        }
        let mut keyed: Vec<(Cube, ValueSet)> = cubes
            .iter()
            .map(|cube| (cube.without(signal), cube.values(signal, alphabet)))
            .collect();
        keyed.sort_unstable();
        let join = |group: &[(Cube, ValueSet)]| {
            let values = group.iter().flat_map(|(_, values)| values.intervals()).copied().collect();
            group[0].0.clone().with(signal, &values, alphabet)
        };
        cubes = keyed.chunk_by(|a, b| a.0 == b.0).filter_map(join).collect();
    }
    cubes
}

fn tidy(cubes: &mut Vec<Cube>, alphabet: &Alphabet, budget: &mut Budget) -> Result<(), Exhausted> {
    cubes.sort_by_key(Cube::size);
    let mut index = 0;
    while index < cubes.len() {
        let wide = widened(&cubes[index], &cubes.iter().collect::<Vec<_>>(), alphabet, budget)?;
        budget.spend(cubes.len())?;
        let later = cubes.split_off(index + 1);
        cubes.extend(later.into_iter().filter(|cube| !cube.is_within(&wide)));
        cubes[index] = wide;
        index += 1;
    }
    for index in (0..cubes.len()).rev() {
        let others: Vec<&Cube> = cubes[..index].iter().chain(&cubes[index + 1..]).collect();
        if split::first_uncovered(&cubes[index], &others, alphabet, budget)?.is_none() {
            cubes.remove(index);
        }
    }
    Ok(())
}

fn widened(
    cube: &Cube,
    set: &[&Cube],
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Cube, Exhausted> {
    let mut wide = cube.clone();
    for signal in cube.literals().map(|literal| literal.signal()) {
        let free = wide.without(signal);
        if split::first_uncovered(&free, set, alphabet, budget)?.is_none() {
            wide = free;
        } else if alphabet.get(signal).is_some_and(|signal| signal.domain != Domain::Bit) {
            let outside = split::uncovered(&free, set, alphabet, budget)?;
            let barred: ValueSet = outside
                .iter()
                .flat_map(|cube| cube.values(signal, alphabet).intervals().to_vec())
                .collect();
            // With predicates, a cube outside may list values of ours that none of its words has.
            let (allowed, own) =
                (barred.complement(alphabet.last_value(signal)), wide.values(signal, alphabet));
            let values = allowed.intervals().iter().chain(own.intervals()).copied().collect();
            wide = free.with(signal, &values, alphabet).unwrap_or(wide);
        }
    }
    Ok(wide)
}
