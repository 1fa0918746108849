//! One number for all that a state does, whichever way its rules are written.
//!
//! Each value of each signal has a pseudo-random weight modulo a prime, and a word weighs the
//! product of its values' weights. A state's share is the sum, over all words, of the word's weight
//! times a hash of what it does there. That sum cannot depend on how rows cut up the words or on
//! the order of columns, and splitting on one signal after another finds it without walking words.
//! The weak spot: many overlapping rules on many signals can make the splitting exponential.

use rustc_hash::FxHashMap;

use super::hash::Hash;
use crate::model::{
    Alphabet, Branch, Budget, Cube, Domain, Exhausted, Transition, Value, ValueSet, branches,
};

const PRIME: u64 = (1 << 61) - 1;

/// The steps of splitting that one state may take, and that each of its cubes adds.
const WORK: u64 = 2_000_000;
const WORK_PER_CUBE: u64 = 2_000;

fn plus(a: u64, b: u64) -> u64 {
    (a + b) % PRIME
}

fn minus(a: u64, b: u64) -> u64 {
    (a + PRIME - b) % PRIME
}

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

/// The weights of one signal's values. They add up to 1, so a free signal changes no product.
enum Scale {
    /// Pseudo-random marks between the values, so that an interval's weight is one difference.
    Marks { key: Hash, last: Value },
    /// The running total of weights that go by the names, not by their order.
    Totals(Vec<u64>),
}

impl Scale {
    fn new(key: Hash, domain: &Domain) -> Self {
        let marks = Self::Marks { key, last: domain.last() };
        let Domain::Names(names) = domain else { return marks };
        let mut sorted: Vec<&String> = names.iter().collect();
        sorted.sort_unstable();
        let mut totals = vec![0];
        for name in names {
            let rank = sorted.partition_point(|&other| other < name) as Value;
            totals.push(plus(totals[totals.len() - 1], marks.weight([(rank, rank)])));
        }
        Self::Totals(totals)
    }

    /// The weight of all values below this one.
    fn below(&self, value: u64) -> u64 {
        match *self {
            Self::Totals(ref totals) => totals[value as usize],
            Self::Marks { .. } if value == 0 => 0,
            Self::Marks { last, .. } if value > last.into() => 1,
            Self::Marks { key, .. } => key.number(value).finish() % PRIME,
        }
    }

    fn weight(&self, intervals: impl IntoIterator<Item = (Value, Value)>) -> u64 {
        let weight = |(low, high): (Value, Value)| {
            minus(self.below(u64::from(high) + 1), self.below(low.into()))
        };
        intervals.into_iter().map(weight).fold(0, plus)
    }
}

/// Cubes of which the first that holds a word decides it, each with the hash of its outcome.
/// The last takes all that the others leave.
type Decisions = Vec<(Cube, u64)>;

pub(super) struct Weigher<'a> {
    alphabet: &'a Alphabet,
    scales: Vec<Scale>,
    known: FxHashMap<Decisions, u64>,
}

impl<'a> Weigher<'a> {
    /// Each signal's weights come from its key.
    pub(super) fn new(alphabet: &'a Alphabet, keys: impl Iterator<Item = Hash>) -> Self {
        let scales = keys.zip(alphabet.iter()).map(|(key, signal)| Scale::new(key, &signal.domain));
        Self { alphabet, scales: scales.collect(), known: FxHashMap::default() }
    }

    /// Whether the outcome depends on a signal: only then do its weights change the share.
    pub(super) fn depends_on(
        &mut self,
        signal: usize,
        rules: &[Transition],
        outcome: impl Fn(&Transition) -> u64,
    ) -> bool {
        let share = self.share(rules, &outcome);
        let other = Scale::new(Hash::new(), &self.alphabet[signal].domain);
        let own = std::mem::replace(&mut self.scales[signal], other);
        let differs = self.share(rules, &outcome) != share;
        self.scales[signal] = own;
        differs
    }

    /// The share of a state with these rules.
    pub(super) fn share(
        &mut self,
        rules: &[Transition],
        outcome: impl Fn(&Transition) -> u64,
    ) -> u64 {
        let mut decisions = Decisions::new();
        for rule in rules {
            let outcome = outcome(rule) % PRIME;
            decisions.extend(rule.words.cubes().iter().map(|cube| (cube.clone(), outcome)));
        }
        self.known.clear();
        let mut budget = Budget::new(WORK + WORK_PER_CUBE * decisions.len() as u64);
        self.sum(&decisions, &mut budget).unwrap_or_else(|_| {
            // The rules as written: another layout may then differ, but another behaviour still does.
            let add = |hash: Hash, (cube, outcome): &(Cube, u64)| {
                hash.number(self.cube(cube)).number(*outcome)
            };
            decisions.iter().fold(Hash::new(), add).finish()
        })
    }

    fn cube(&self, cube: &Cube) -> u64 {
        let weights = cube
            .literals()
            .map(|literal| self.scales[literal.signal()].weight(literal.intervals()));
        weights.fold(1, times)
    }

    fn sum(&mut self, decisions: &[(Cube, u64)], budget: &mut Budget) -> Result<u64, Exhausted> {
        let end =
            decisions.iter().position(|(cube, _)| cube.is_all()).unwrap_or(decisions.len() - 1);
        let rest = decisions[end].1;
        // Cubes at the end that decide as the last does need not be told from it.
        let deciding = decisions[..end].iter().rposition(|&(_, outcome)| outcome != rest);
        let Some(deciding) = deciding.map(|last| &decisions[..=last]) else { return Ok(rest) };
        if let [(cube, outcome)] = deciding {
            return Ok(plus(rest, times(self.cube(cube), minus(*outcome, rest))));
        }
        let signal = deciding[0].0.literals().next().map_or(0, |literal| literal.signal());
        let all = ValueSet::between(0, self.alphabet.last_value(signal));
        let (branches, free) =
            branches(deciding.iter().map(|(cube, _)| cube), signal, &all, budget)?;
        let mut sum = 0;
        for Branch { values, mut members } in branches {
            members.extend(&free);
            members.sort_unstable();
            budget.spend(members.iter().map(|&index| deciding[index].0.size()).sum())?;
            let part =
                members.iter().map(|&index| (deciding[index].0.without(signal), deciding[index].1));
            let part: Decisions = part.chain([(Cube::all(), rest)]).collect();
            let weight = self.scales[signal].weight(values.intervals().iter().copied());
            sum = plus(sum, times(weight, self.remembered(part, budget)?));
        }
        Ok(sum)
    }

    /// Rules that test separate signals leave the same remainder again and again.
    fn remembered(&mut self, decisions: Decisions, budget: &mut Budget) -> Result<u64, Exhausted> {
        if decisions.len() <= 3 {
            return self.sum(&decisions, budget);
        }
        if let Some(&sum) = self.known.get(&decisions) {
            return Ok(sum);
        }
        let sum = self.sum(&decisions, budget)?;
        self.known.insert(decisions, sum);
        Ok(sum)
    }
}
