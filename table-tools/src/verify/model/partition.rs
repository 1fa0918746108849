//! A relation kept as a list of factors, whose product is never built.
//!
//! An image takes the factors in turn and sets each variable free after the last that uses it.

use crate::verify::bdd::{Level, Set, Space};
use crate::verify::meter::Limited;

/// Neighbouring factors are joined while they stay below this many nodes.
const CLUSTER: usize = 600;

/// The factor that an image starts with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    First,
    Last,
}

#[derive(Debug)]
pub(super) struct Partition {
    /// Never empty.
    factors: Vec<Set>,
    /// For each level, the first and the last factor that use it.
    users: Vec<Option<(usize, usize)>>,
}

impl Partition {
    pub(super) fn new(space: &Space, mut factors: Vec<Set>) -> Limited<Self> {
        factors.retain(|factor| !factor.is_all());
        // In rounds, so that the largest factors are copied only a few times.
        loop {
            let (count, mut joined) = (factors.len(), Vec::new());
            let mut rest = factors.into_iter().peekable();
            while let Some(factor) = rest.next() {
                let product = match rest.peek() {
                    Some(next) => small_product(space, &factor, next)?,
                    None => None,
                };
                joined.push(product.inspect(|_| drop(rest.next())).unwrap_or(factor));
            }
            factors = joined;
            if factors.len() == count {
                break;
            }
        }
        if factors.is_empty() {
            factors.push(space.constant(true));
        }
        let mut users = vec![None; space.levels()];
        for (index, factor) in factors.iter().enumerate() {
            for level in factor.levels() {
                users[level].get_or_insert((index, index)).1 = index;
            }
        }
        Ok(Self { factors, users })
    }

    pub(super) fn uses(&self, level: Level) -> bool {
        self.users[level].is_some()
    }

    /// The relation with those of the `hidden` variables set free that only one factor uses.
    pub(super) fn hiding_local(
        &self,
        space: &Space,
        hidden: &dyn Fn(Level) -> bool,
    ) -> Limited<Self> {
        let is_local = |level: Level| self.users[level].is_some_and(|(first, last)| first == last);
        let factors =
            self.factors.iter().map(|factor| factor.hiding(&|l| is_local(l) && hidden(l)));
        Self::new(space, factors.collect::<Limited<_>>()?)
    }

    /// The product of the relation and `set`, with the `hidden` variables set free.
    pub(super) fn image(
        &self,
        set: &Set,
        hidden: &dyn Fn(Level) -> bool,
        from: End,
    ) -> Limited<Set> {
        let turn_of = |factor: usize| match from {
            End::First => factor,
            End::Last => self.factors.len() - 1 - factor,
        };
        let last_turn =
            |level: Level| self.users[level].map_or(0, |(a, b)| turn_of(a).max(turn_of(b)));
        let mut product = set.clone();
        for turn in 0..self.factors.len() {
            if product.is_empty() {
                break;
            }
            let factor = &self.factors[turn_of(turn)];
            product =
                product.and_hiding(factor, &|level| last_turn(level) == turn && hidden(level))?;
        }
        Ok(product)
    }
}

fn small_product(space: &Space, first: &Set, second: &Set) -> Limited<Option<Set>> {
    if first.size() + second.size() > CLUSTER {
        return Ok(None);
    }
    let product = space.meter().attempt(16 * CLUSTER as u64, || first.and(second))?;
    Ok(product.filter(|product| product.size() <= CLUSTER))
}
