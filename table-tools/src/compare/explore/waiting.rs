//! Waiting for a timer in one leap.
//!
//! A step that changes nothing but running timers can be repeated until one of them reaches a
//! threshold. The positions on the way lead nowhere new, unless some other step takes a running
//! timer along: then the moment of leaving matters, and an exact search must try each.

use super::product::{JointFiring, Product};
use crate::model::Value;

/// Where a branch leads, and after how many steps.
pub(super) struct Landing {
    pub(super) position: Vec<Value>,
    pub(super) steps: Value,
    /// The indices of the timers that count on, each with the steps to its next threshold.
    running: Vec<(usize, Value)>,
}

impl Landing {
    fn is_wait(&self, from: &[Value]) -> bool {
        let changed = from.iter().zip(&self.position).filter(|(before, after)| before != after);
        !self.running.is_empty() && changed.count() == self.running.len()
    }

    fn timers(&self) -> impl Iterator<Item = usize> + '_ {
        self.running.iter().map(|&(at, _)| at)
    }
}

impl Product<'_> {
    /// A landing for each branch. Unless `is_exact`, every wait is a leap.
    pub(super) fn landings(
        &self,
        from: &[Value],
        branches: &[JointFiring],
        is_exact: bool,
    ) -> Vec<Landing> {
        let mut landings: Vec<Landing> = branches.iter().map(|it| self.landing(from, it)).collect();
        let Some(wait) = landings.iter().find(|landing| landing.is_wait(from)) else {
            return landings;
        };
        let is_harmless = |other: &Landing| {
            other.timers().all(|timer| wait.timers().all(|running| running != timer))
                || (other.is_wait(from) && other.running == wait.running)
        };
        if !is_exact || landings.iter().all(is_harmless) {
            for landing in landings.iter_mut().filter(|landing| landing.is_wait(from)) {
                landing.steps = landing.running.iter().map(|&(_, left)| left).min().unwrap_or(1);
                for &(at, _) in &landing.running {
                    landing.position[at] = from[at] + landing.steps;
                }
            }
        }
        landings
    }

    fn landing(&self, from: &[Value], branch: &JointFiring) -> Landing {
        let position = self.after(from, branch);
        let mut running = Vec::new();
        for unit in &self.units {
            for timer in 0..unit.thresholds.len() {
                let (at, state) = (unit.at + 1 + timer, unit.state(from));
                if position[at] > from[at] {
                    let next = unit.thresholds(timer, state).iter().find(|&&it| it > from[at]);
                    running
                        .push((at, next.copied().unwrap_or(unit.ceiling(timer, state)) - from[at]));
                }
            }
        }
        Landing { position, steps: 1, running }
    }

    /// The position with each timer at the start of its phase.
    pub(super) fn outline(&self, position: &[Value]) -> Vec<Value> {
        let mut outline = position.to_vec();
        for unit in &self.units {
            for timer in 0..unit.thresholds.len() {
                outline[unit.at + 1 + timer] = unit.phase(timer, position);
            }
        }
        outline
    }
}
