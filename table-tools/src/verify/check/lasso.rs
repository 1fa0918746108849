//! Ends a walk in a loop that the assumptions allow for ever.
//!
//! It takes the shorter of two: the loop through the present memory, and the way to the nearest
//! memory that can simply rest. If there is neither, it walks on, twice as far each time.

use super::walk::Walk;
use crate::verify::Evidence;
use crate::verify::bdd::Set;
use crate::verify::meter::{Limited, Stop};

/// The most steps that are added to make a loop close in the instances that projection left out.
const UNROLLED: usize = 2_000;

impl Walk<'_> {
    /// `inside` must hold at every moment, and a fair run must be able to stay in `lasting`.
    pub(super) fn stay_for_ever(&mut self, inside: &Set, lasting: &Set) -> Limited<()> {
        let (way, care) = (inside.and(lasting)?, lasting);
        let mut resting = self.model.resting(&way)?.and(care)?;
        for (_, often) in &self.model.fairness {
            resting = resting.and(&self.model.resting(&way.and(often)?)?)?;
        }
        let mut stride = 1;
        loop {
            let mut other = self.clone();
            let is_closed = self.tour(&way, care)?;
            let may_be_shorter = !is_closed || self.steps() > other.steps() + 2;
            if may_be_shorter
                && !other.is_in(&resting)
                && other.go(&way, &way.and(&resting)?, care)?
                && other.tour(&way, care)?
                && (!is_closed || other.steps() < self.steps())
            {
                *self = other;
            }
            if self.turn.is_some() {
                return Ok(());
            }
            self.stay(&way, stride, care)?;
            stride *= 2;
        }
    }

    /// Meets every fairness assumption and comes back to the present memory. False if there is no
    /// way back.
    fn tour(&mut self, way: &Set, care: &Set) -> Limited<bool> {
        let (model, turn) = (self.model, self.steps());
        let home = way.and(&model.memory_of(self.here()))?;
        for (_, often) in &model.fairness {
            let met = (turn + 1..=self.steps())
                .find(|&at| model.layout.contains(often, &self.moments[at]));
            if met.is_none() {
                let at_once = home.and(often)?;
                if self.is_in(&model.before(&at_once, care)?) {
                    self.step_to(&at_once)?;
                } else if !self.go(way, &way.and(often)?, care)? {
                    return Err(Stop::Mismatch);
                }
            }
            let at = met.unwrap_or(self.steps());
            self.needs.push((at..at + 1, often.clone()));
        }
        let is_home = self.steps() > turn && self.is_in(&home) || self.go(way, &home, care)?;
        self.turn = is_home.then_some(turn);
        Ok(is_home)
    }
}

impl Evidence {
    /// Moves the loop's start back while that only rotates it, so that no step is listed needlessly.
    pub(super) fn shorten_loop(&mut self) {
        let steps = &mut self.trace.steps;
        while let Some(earlier) = self.trace.returns_to.and_then(|first| first.checked_sub(1))
            && steps.last() == steps.get(earlier)
        {
            steps.pop();
            if let Some(relevant) = self.matters.pop() {
                self.matters[earlier].add(&relevant);
            }
            self.trace.returns_to = Some(earlier);
        }
    }

    /// Goes round the loop until the whole system repeats itself. What projection left out may take
    /// too long for that; the loop is then that of the instances kept.
    pub(super) fn close_loop(&mut self) {
        let (Some(first), steps) = (self.trace.returns_to, &mut self.trace.steps) else { return };
        let (length, period) = (steps.len(), steps.len() - first);
        for count in length..length + UNROLLED {
            let next = self.system.step(&steps[count - 1], steps[count - period].inputs.clone());
            let mut rounds = (first..=count - period).rev().step_by(period);
            if let Some(again) = rounds.find(|&earlier| steps[earlier] == next) {
                self.trace.returns_to = Some(again);
                return;
            }
            steps.push(next);
            self.matters.extend(self.matters.get(count - period).cloned());
        }
        steps.truncate(length);
        self.matters.truncate(length);
    }
}
