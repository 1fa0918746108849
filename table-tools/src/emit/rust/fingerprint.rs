//! `FINGERPRINT`: a hash of behaviour and state numbering. `docs/rust.md` defines it, and no release
//! may change it.
//!
//! Each value of each signal has a pseudo-random weight modulo a prime, and a word weighs the
//! product of its values' weights. A state's share is the sum, over all words, of the word's weight
//! times a hash of what it does there. That sum cannot depend on how rows cut up the words or on
//! the order of columns, and splitting on one signal after another finds it without walking words.
//! The weak spot: many overlapping rules on many signals can make the splitting exponential.

use rustc_hash::FxHashMap;

use super::code::{Code, emit};
use crate::model::{
    Branch, Budget, Cube, Domain, Exhausted, Kind, Signal, StateId, StateTable, Timer, Transition,
    Value, ValueSet, branches,
};
use crate::system::{Source, System};

const PRIME: u64 = (1 << 61) - 1;

/// The steps of splitting that one state may take, and that each of its cubes adds.
const WORK: u64 = 2_000_000;
const WORK_PER_CUBE: u64 = 2_000;

pub(super) fn write(code: &mut Code, fingerprint: u64) {
    let [a, b, c, d] = [48, 32, 16, 0].map(|shift| (fingerprint >> shift) as u16);
    emit!(
        code,
        "/// A hash of the behaviour and of the states' numbers, whatever the table's layout.
        /// Keep it beside a stored state, to tell later whether that state belongs to this table.
        pub const FINGERPRINT: u64 = 0x{a:04x}_{b:04x}_{c:04x}_{d:04x};
        "
    );
}

pub(super) fn of_table(table: &StateTable) -> u64 {
    let mut weigher = Weigher::new(table);
    let inputs = table.inputs().iter().map(signal_hash);
    let outputs = table.outputs.iter().map(|output| signal_hash(&output.signal));
    let mut hash = Hash::new().number(total(inputs)).number(total(outputs));
    hash = hash.number(table.initial.index() as u64);
    hash = hash.number(weigher.outputs(&table.output_in(table.initial)));
    for id in table.state_ids() {
        hash = hash.number(weigher.state(id));
        if table.outputs.is_empty() {
            // Such a table is observed through its states.
            hash = hash.text(&table.state(id).name);
        }
    }
    hash.finish()
}

/// `parts` has the fingerprint of each part's automaton.
pub(super) fn of_system(system: &System, parts: &[u64]) -> u64 {
    let source = |source: Source| match source {
        Source::Input(input) => (system.inputs[input].name.clone(), false),
        Source::Output { part, output, delayed } => {
            let part = &system.parts[part];
            (part.qualified(&part.automaton.outputs[output].signal.name), delayed)
        }
    };
    let parts = system.parts.iter().zip(parts).map(|(part, &fingerprint)| {
        let feeds = part.automaton.inputs().iter().zip(&part.feeds).map(|(input, feed)| {
            let (name, delayed) = source(feed.source);
            Hash::new().text(&input.name).text(&name).number(delayed.into()).finish()
        });
        Hash::new().text(&part.name).number(fingerprint).number(total(feeds)).finish()
    });
    Hash::new().number(total(parts)).finish()
}

/// FNV-1a over a sequence of numbers and texts, mixed at the end as SplitMix64 does.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    fn bytes(mut self, bytes: &[u8]) -> Self {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
        self
    }

    fn number(self, number: u64) -> Self {
        self.bytes(&number.to_le_bytes())
    }

    fn text(self, text: &str) -> Self {
        self.number(text.len() as u64).bytes(text.as_bytes())
    }

    fn finish(self) -> u64 {
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }
}

/// The hash of a set: order does not count.
fn total(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}

fn signal_hash(signal: &Signal) -> u64 {
    let hash = Hash::new().text(&signal.name);
    match &signal.domain {
        Domain::Bit => hash.number(0).number(1),
        Domain::Range { low, high } => hash.number(*low as u64).number(*high as u64),
        Domain::Names(names) => {
            hash.number(total(names.iter().map(|name| Hash::new().text(name).finish())))
        }
        Domain::Actions { .. } | Domain::Timer { .. } => hash,
    }
    .finish()
}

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

struct Weigher<'a> {
    table: &'a StateTable,
    scales: Vec<Scale>,
    /// What identifies each timer: the states that it counts in.
    timers: Vec<u64>,
    known: FxHashMap<Decisions, u64>,
}

impl<'a> Weigher<'a> {
    fn new(table: &'a StateTable) -> Self {
        let timer = |timer: &Timer| match *timer {
            Timer::State => Hash::new().finish(),
            Timer::Parent(parent) => {
                let inside = table.state_ids().filter(|&id| table.is_inside(id, parent));
                let depth =
                    std::iter::successors(Some(parent), |id| table.parents[id.index()].parent);
                let hash = Hash::new().number(depth.count() as u64);
                inside.fold(hash, |hash, id| hash.number(id.index() as u64)).finish()
            }
        };
        let timers: Vec<u64> = table.timers.iter().map(timer).collect();
        let keys = table.inputs().iter().map(|input| Hash::new().text(&input.name));
        let keys = keys.chain(timers.iter().map(|&timer| Hash::new().number(timer)));
        let scales =
            keys.zip(table.alphabet.iter()).map(|(key, signal)| Scale::new(key, &signal.domain));
        Self { table, scales: scales.collect(), timers, known: FxHashMap::default() }
    }

    fn outputs(&self, values: &[Value]) -> u64 {
        total(self.table.outputs.iter().zip(values).map(|(output, &value)| {
            let hash = Hash::new().text(&output.signal.name);
            match &output.signal.domain {
                Domain::Names(names) => hash.text(&names[value as usize]),
                Domain::Actions { names, lists } => lists[value as usize]
                    .iter()
                    .fold(hash, |hash, &action| hash.text(&names[action as usize])),
                _ => hash.number(value.into()),
            }
            .finish()
        }))
    }

    fn outcome(&self, rule: &Transition) -> u64 {
        let kind = match rule.kind {
            Kind::Goto | Kind::Any => 0,
            Kind::Forbidden => 1,
            Kind::Reenter(timer) => self.timers.get(usize::from(timer)).copied().unwrap_or(0),
        };
        let outputs = self.outputs(&self.table.output_of(rule));
        Hash::new().number(rule.next.index() as u64).number(kind).number(outputs).finish() % PRIME
    }

    fn state(&mut self, id: StateId) -> u64 {
        let mut decisions = Decisions::new();
        for rule in &self.table.state(id).transitions {
            let outcome = self.outcome(rule);
            decisions.extend(rule.words.cubes().iter().map(|cube| (cube.clone(), outcome)));
        }
        self.known.clear();
        let mut budget = Budget::new(WORK + WORK_PER_CUBE * decisions.len() as u64);
        self.sum(&decisions, &mut budget).unwrap_or_else(|Exhausted| {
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
        let all = ValueSet::between(0, self.table.alphabet.last_value(signal));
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
