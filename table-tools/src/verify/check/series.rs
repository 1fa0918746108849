//! Fixpoints as series of sets of memories: term `n` is what `n` steps make of term 0.
//!
//! A timer of an hour at 10 ms makes a series 360,000 terms long. So one that goes on tries
//! *iterative squaring*: the relation of 1 step gives that of 2, 4, 8 steps, and the series leaps.
//! Squaring can explode where stepping does not, so it may spend only a fixed multiple of the work
//! that stepping has spent. The terms are exact either way.

use crate::verify::bdd::Set;
use crate::verify::meter::{Limited, Stop};
use crate::verify::model::{Model, Tense};

/// The terms after which a series tries squaring, and the percentage of the work of stepping that
/// this may take: with a long timer, and without.
const EAGER: (usize, u64) = (24, 400);
const RELUCTANT: (usize, u64) = (200, 25);
/// No bound or distance is counted beyond 2 to this power.
const MOST_POWERS: usize = 56;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Course {
    /// Grows by the memories that follow.
    Onward,
    /// Grows by the memories that lead into it.
    Back,
    /// Shrinks to the memories that can stay in it.
    Staying,
}

#[derive(Debug)]
pub(super) struct Series<'a> {
    model: &'a Model<'a>,
    course: Course,
    /// The moments that steps may lead to.
    through: Set,
    /// The memories that are of interest.
    care: Set,
    /// Those terms that were computed, with their indices. Never empty.
    terms: Vec<(u64, Set)>,
    /// Of a growing series, a set between the last term and what that added.
    frontier: Set,
    settled: bool,
    /// The relations of 1, 2, 4, … steps; in a growing series, of at most that many.
    powers: Vec<Set>,
    /// The work that squaring may still spend, and how much it waits for before it tries.
    credit: u64,
    price: u64,
}

impl<'a> Series<'a> {
    /// Term `n`: the memories at most `n` steps after `starts`.
    pub(super) fn onward(model: &'a Model<'a>, starts: &Set) -> Limited<Self> {
        let all = model.space().constant(true);
        Ok(Self::new(model, Course::Onward, model.memories(starts)?, &all, &all))
    }

    /// Term `n`: the memories from which `goal` is 1 to `n + 1` steps away, by way of `through`.
    pub(super) fn back(
        model: &'a Model<'a>,
        through: &Set,
        goal: &Set,
        care: &Set,
    ) -> Limited<Self> {
        Ok(Self::new(model, Course::Back, model.before(goal, care)?, through, care))
    }

    /// Term `n`: the memories from which `n` steps can all lead to `through`.
    pub(super) fn staying(model: &'a Model<'a>, through: &Set, care: &Set) -> Self {
        Self::new(model, Course::Staying, care.clone(), through, care)
    }

    fn new(model: &'a Model<'a>, course: Course, first: Set, through: &Set, care: &Set) -> Self {
        Self {
            model,
            course,
            through: through.clone(),
            care: care.clone(),
            settled: first.is_empty(),
            frontier: first.clone(),
            terms: vec![(0, first)],
            powers: Vec::new(),
            credit: 0,
            price: 0,
        }
    }

    /// The last term so far, and its index.
    pub(super) fn latest(&self) -> (u64, Set) {
        self.terms[self.terms.len() - 1].clone()
    }

    pub(super) fn limit(&mut self) -> Limited<Set> {
        self.reaches(|_| Ok(false))?;
        Ok(self.latest().1)
    }

    /// Whether a term passes the test, which all later ones must then pass too.
    pub(super) fn reaches(&mut self, mut test: impl FnMut(&Set) -> Limited<bool>) -> Limited<bool> {
        while !test(&self.latest().1)? {
            if self.settled {
                return Ok(false);
            }
            self.advance()?;
        }
        Ok(true)
    }

    /// The index of the first such term.
    pub(super) fn first(
        &mut self,
        mut test: impl FnMut(&Set) -> Limited<bool>,
    ) -> Limited<Option<u64>> {
        if !self.reaches(&mut test)? {
            return Ok(None);
        }
        let (mut low, mut high) = (0, self.latest().0);
        while low < high {
            let middle = low.midpoint(high);
            if test(&self.term(middle)?)? { high = middle } else { low = middle + 1 }
        }
        Ok(Some(low))
    }

    pub(super) fn term(&mut self, index: u64) -> Limited<Set> {
        while !self.settled && self.latest().0 < index {
            self.advance()?;
        }
        if index >= self.latest().0 {
            return Ok(self.latest().1);
        }
        // A gap between terms was made by a leap, so every smaller power is there.
        let place = self.terms.partition_point(|&(at, _)| at <= index);
        let (at, mut term) = self.terms[place - 1].clone();
        for power in (0..self.powers.len()).filter(|power| (index - at) >> power & 1 == 1) {
            term = self.leap(&term, power)?;
        }
        if at < index {
            self.terms.insert(place, (index, term.clone()));
        }
        Ok(term)
    }

    fn advance(&mut self) -> Limited<()> {
        let meter = self.model.space().meter();
        let (patience, percent) = if self.model.has_long_count() { EAGER } else { RELUCTANT };
        if self.terms.len() > patience
            && self.credit > self.price
            && self.powers.len() < MOST_POWERS
        {
            let before = meter.spent();
            let power = meter.attempt(self.credit, || self.next_power())?;
            let cost = meter.spent() - before;
            self.credit = self.credit.saturating_sub(cost);
            self.price = if power.is_some() { cost + cost / 2 } else { 2 * cost };
            self.powers.extend(power);
        }
        let before = meter.spent();
        let (index, last) = self.latest();
        let (stride, next) = match self.powers.len().checked_sub(1) {
            Some(power) => (1 << power, self.leap(&last, power)?),
            None => (1, self.step(&last)?),
        };
        let (smaller, larger) =
            if self.course == Course::Staying { (&next, &last) } else { (&last, &next) };
        let change = larger.minus(smaller)?;
        self.settled = change.is_empty();
        if !self.settled {
            self.frontier = if change.size() < next.size() { change } else { next.clone() };
            self.terms.push((index.checked_add(stride).ok_or(Stop::Work)?, next));
        }
        self.credit += (meter.spent() - before) * percent / 100;
        Ok(())
    }

    fn step(&self, last: &Set) -> Limited<Set> {
        let before = |set: &Set| self.model.before(&self.through.and(set)?, &self.care);
        match self.course {
            Course::Onward => last.or(&self.model.after(&self.frontier)?),
            Course::Back => last.or(&before(&self.frontier)?),
            Course::Staying => before(last),
        }
    }

    fn leap(&self, term: &Set, power: usize) -> Limited<Set> {
        let relation = &self.powers[power];
        if self.course == Course::Onward {
            let next = relation.and_hiding(term, &|level| Tense::Now.has(level))?;
            Ok(Tense::Next.shift(Tense::Now, &next))
        } else {
            let next = Tense::Now.shift(Tense::Next, term);
            relation.and_hiding(&next, &|level| Tense::Next.has(level))
        }
    }

    fn next_power(&self) -> Limited<Set> {
        let Some(half) = self.powers.last() else {
            let step = self.model.relation(&self.through)?;
            let may_rest = self.course != Course::Staying;
            return if may_rest { step.or(&self.model.identity()?)? } else { step }.and(&self.care);
        };
        let (first, second) =
            (Tense::Next.shift(Tense::Between, half), Tense::Now.shift(Tense::Between, half));
        first.and_hiding(&second, &|level| Tense::Between.has(level))
    }
}
