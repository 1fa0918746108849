//! A hash of all that a state does, whichever way its rules are written: its function of the
//! inputs, as a polynomial evaluated at a pseudo-random point.
//!
//! Each value of each signal has a pseudo-random weight modulo a prime, and a word weighs the
//! product of its values' weights. A state's hash is the sum, over all words, of the word's weight
//! times a hash of what it does there. That sum cannot depend on how rows cut up the words or on
//! the order of columns, and splitting on one signal after another finds it without walking words.
//! The weak spot: many overlapping rules on many signals can make the splitting exponential.

use rustc_hash::FxHashMap;

use super::hash::StableHash;
use super::predicates::Predicates;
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
enum ValueWeights {
    /// Running totals that are hashed on demand, so that a wide range needs no table and an
    /// interval's weight is one difference.
    Hashed { key: StableHash, last: Value },
    /// Stored running totals. A name's weight follows its alphabetical rank, so that the order in
    /// which the table lists the names does not count.
    Stored(Vec<u64>),
}

impl ValueWeights {
    fn new(key: StableHash, domain: &Domain) -> Self {
        let hashed = Self::Hashed { key, last: domain.last() };
        let Domain::Names(names) = domain else { return hashed };
        let mut sorted: Vec<&String> = names.iter().collect();
        sorted.sort_unstable();
        let mut totals = vec![0];
        for name in names {
            let rank = sorted.partition_point(|&other| other < name) as Value;
            totals.push(plus(totals[totals.len() - 1], hashed.weight([(rank, rank)])));
        }
        Self::Stored(totals)
    }

    /// The weight of all values below this one.
    fn below(&self, value: u64) -> u64 {
        match *self {
            Self::Stored(ref totals) => totals[value as usize],
            Self::Hashed { .. } if value == 0 => 0,
            Self::Hashed { last, .. } if value > last.into() => 1,
            Self::Hashed { key, .. } => key.number(value).finish() % PRIME,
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
type DecisionList = Vec<(Cube, u64)>;

pub(super) struct PolynomialHasher<'a> {
    alphabet: &'a Alphabet,
    predicates: Predicates<'a>,
    weights: Vec<ValueWeights>,
    cache: FxHashMap<DecisionList, u64>,
}

impl<'a> PolynomialHasher<'a> {
    /// Each signal's weights come from its key.
    pub(super) fn new(alphabet: &'a Alphabet, keys: impl Iterator<Item = StableHash>) -> Self {
        let predicates = Predicates::of(alphabet);
        let signals = keys.zip(alphabet.iter()).map(|(key, it)| ValueWeights::new(key, &it.domain));
        let bits = predicates.keys.iter().map(|&key| ValueWeights::new(key, &Domain::Bit));
        Self {
            alphabet,
            weights: signals.chain(bits).collect(),
            predicates,
            cache: FxHashMap::default(),
        }
    }

    /// Whether the outcome depends on a signal: only then do its weights change the hash.
    pub(super) fn depends_on(
        &mut self,
        signal: usize,
        rules: &[Transition],
        outcome: impl Fn(&Transition) -> u64,
    ) -> bool {
        let state_hash = self.state_hash(rules, &outcome);
        let other = ValueWeights::new(StableHash::new(), &self.alphabet[signal].domain);
        let own = std::mem::replace(&mut self.weights[signal], other);
        let differs = self.state_hash(rules, &outcome) != state_hash;
        self.weights[signal] = own;
        differs
    }

    /// The hash of a state with these rules.
    pub(super) fn state_hash(
        &mut self,
        rules: &[Transition],
        outcome: impl Fn(&Transition) -> u64,
    ) -> u64 {
        let mut decisions = DecisionList::new();
        for rule in rules {
            let outcome = outcome(rule) % PRIME;
            decisions
                .extend(self.predicates.cubes(&rule.words).into_iter().map(|cube| (cube, outcome)));
        }
        self.cache.clear();
        let mut budget = Budget::new(WORK + WORK_PER_CUBE * decisions.len() as u64);
        self.sum(&decisions, &mut budget).unwrap_or_else(|_| {
            // Hash the rules as written. A change of behaviour still shows, but so may one of layout.
            let add = |hash: StableHash, (cube, outcome): &(Cube, u64)| {
                hash.number(self.cube(cube)).number(*outcome)
            };
            decisions.iter().fold(StableHash::new(), add).finish()
        })
    }

    fn cube(&self, cube: &Cube) -> u64 {
        let weights = cube
            .literals()
            .map(|literal| self.weights[literal.signal()].weight(literal.intervals()));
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
            let part: DecisionList = part.chain([(Cube::all(), rest)]).collect();
            let weight = self.weights[signal].weight(values.intervals().iter().copied());
            sum = plus(sum, times(weight, self.cached_sum(part, budget)?));
        }
        Ok(sum)
    }

    /// [`Self::sum`] with a cache: rules that test separate signals leave the same sublist in many
    /// branches. Short lists are cheaper to sum than to look up.
    fn cached_sum(
        &mut self,
        decisions: DecisionList,
        budget: &mut Budget,
    ) -> Result<u64, Exhausted> {
        if decisions.len() <= 3 {
            return self.sum(&decisions, budget);
        }
        if let Some(&sum) = self.cache.get(&decisions) {
            return Ok(sum);
        }
        let sum = self.sum(&decisions, budget)?;
        self.cache.insert(decisions, sum);
        Ok(sum)
    }
}
