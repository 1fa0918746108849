//! Shows why a goal is met, as far as one run can: the counterexample or the witness.

use std::rc::Rc;

use super::cause::{Support, support};
use super::walk::Walk;
use super::{Checker, Goal, not};
use crate::system::Trace;
use crate::verify::bdd::{Limited, Set, Stop};
use crate::verify::model::Tense;
use crate::verify::{Ending, Evidence, Formula, Probe};

/// How a run makes its point.
#[derive(Debug)]
pub(super) struct Point {
    /// What decides the last condition.
    pub(super) subject: Vec<Probe>,
    pub(super) ending: Ending,
}

impl<'a> Checker<'a> {
    /// A run that shows a goal which [`Self::is_met`] has found to be met.
    pub(in crate::verify) fn show(&mut self, goal: &Rc<Goal>) -> Limited<Evidence> {
        let mut starts = self.starts.clone();
        if self.anywhere {
            starts = starts.and(&self.moments(goal)?)?;
            let nearest = starts.and(&self.shown_at_once(goal)?)?;
            starts = if nearest.is_empty() { starts } else { nearest };
        }
        let mut walk = Walk::new(self.model, &starts)?;
        let point = self.follow(&mut walk, goal)?;
        walk.into_run(&point)
    }

    /// Moments from which the goal's run needs no lead-in.
    fn shown_at_once(&mut self, goal: &Rc<Goal>) -> Limited<Set> {
        match &**goal {
            Goal::Not(operand) if let Goal::All(operands) = &**operand => {
                let each = operands.iter().map(|operand| self.shown_at_once(&not(operand)));
                let each = each.collect::<Limited<_>>()?;
                self.model.space().any_of(each)
            }
            Goal::Until(_, end) => self.moments(end),
            Goal::Stay(_, None) => {
                let lasting = self.moments(goal)?;
                lasting.and(&self.model.resting(&lasting)?)
            }
            _ => self.moments(goal),
        }
    }

    /// A shortest run to one of these moments, which are known to be reachable.
    pub(in crate::verify) fn show_way(&mut self, ends: &Set) -> Limited<Evidence> {
        let at_once = ends.and(&self.starts)?;
        let starts = if at_once.is_empty() { &self.starts } else { &at_once };
        let mut walk = Walk::new(self.model, starts)?;
        self.walk_to(&mut walk, &self.everything(), ends)?;
        walk.need(ends)?;
        walk.into_run(&Point { subject: self.model.memory.clone(), ending: Ending::Open })
    }

    fn walk_to(&self, walk: &mut Walk<'a>, through: &Set, end: &Set) -> Limited<()> {
        let from = walk.steps();
        // If the forward search has got to an end, no shortest way leaves what it has seen.
        let arrives = walk.is_in(end)
            || walk.go(through, end, &self.reach.latest().1)?
            || walk.go(through, end, &self.everything())?;
        if !arrives {
            return Err(Stop::Mismatch);
        }
        walk.needs.push((from..walk.steps(), through.clone()));
        Ok(())
    }

    fn holds_here(&mut self, walk: &Walk<'a>, goal: &Rc<Goal>) -> Limited<bool> {
        if walk.steps() == 0 && !self.anywhere {
            self.is_met(goal)
        } else {
            Ok(walk.is_in(&self.moments(goal)?))
        }
    }

    /// Goes on from a moment at which the goal holds.
    fn follow(&mut self, walk: &mut Walk<'a>, goal: &Rc<Goal>) -> Limited<Point> {
        match &**goal {
            Goal::Condition(condition) => walk.meet(condition),
            Goal::All(operands) => self.follow_all(walk, operands),
            Goal::Not(operand) => match &**operand {
                Goal::All(operands) => self.follow_any(walk, operands.iter().map(not).collect()),
                _ => self.rest_on(walk, goal),
            },
            Goal::Next(operand) => {
                walk.step_to(&self.moments(operand)?)?;
                self.follow(walk, operand)
            }
            Goal::Until(meanwhile, end) => {
                let (through, ends) = (self.moments(meanwhile)?, self.moments(end)?);
                self.walk_to(walk, &through, &ends)?;
                self.follow(walk, end)
            }
            Goal::Stay(operand, steps) => {
                let (inside, care, from) = (self.moments(operand)?, self.care()?, walk.steps());
                match *steps {
                    Some(steps) => walk.stay(&inside, steps, &care)?,
                    None => walk.stay_for_ever(
                        &inside,
                        &self.lasting(&inside, &care, &self.model.fairness)?,
                    )?,
                }
                walk.needs.push((from..walk.moments.len(), inside));
                Ok(Point { subject: operand.subject(), ending: Ending::Wait(from) })
            }
        }
    }

    /// Stops at a goal that is about all runs.
    fn rest_on(&mut self, walk: &mut Walk<'a>, goal: &Rc<Goal>) -> Limited<Point> {
        if walk.steps() > 0 {
            walk.need(&self.moments(goal)?)?;
        }
        Ok(Point { subject: goal.subject(), ending: Ending::Open })
    }

    /// One run can follow only one operand: the last that has a run, else the last.
    fn follow_all(&mut self, walk: &mut Walk<'a>, operands: &[Rc<Goal>]) -> Limited<Point> {
        let with_run = operands.iter().rposition(|operand| operand.has_run(true));
        let chosen = with_run.unwrap_or(operands.len() - 1);
        let mut subject = Vec::new();
        for (_, other) in operands.iter().enumerate().filter(|&(index, _)| index != chosen) {
            let follow = if other.has_run(true) { Self::rest_on } else { Self::follow };
            subject = follow(self, walk, other)?.subject;
        }
        let point = self.follow(walk, &operands[chosen])?;
        Ok(if names_part(&point.subject) { point } else { Point { subject, ..point } })
    }

    /// Follows the operand that holds and has the shortest run.
    fn follow_any(&mut self, walk: &mut Walk<'a>, operands: Vec<Rc<Goal>>) -> Limited<Point> {
        let mut best: Option<(Walk<'a>, Point)> = None;
        for operand in operands {
            let is_settled = best.as_ref().is_some_and(|(best, _)| best.steps() == walk.steps());
            if is_settled || !self.holds_here(walk, &operand)? {
                continue;
            }
            let mut trial = walk.clone();
            let point = self.follow(&mut trial, &operand)?;
            if best.as_ref().is_none_or(|(best, _)| trial.steps() < best.steps()) {
                best = Some((trial, point));
            }
        }
        let (best, point) = best.ok_or(Stop::Mismatch)?;
        *walk = best;
        Ok(point)
    }
}

impl Walk<'_> {
    /// Checks on the replayed moment itself that a condition holds, and notes what that rests on.
    pub(super) fn meet(&mut self, condition: &Formula) -> Limited<Point> {
        let layout = &self.model.layout;
        if condition.at(layout.system, self.here()) != Some(true) {
            return Err(Stop::Mismatch);
        }
        let support = support(condition, layout.system, self.here());
        for Support { atom, .. } in &support {
            let set = layout.condition(atom, Tense::Now)?;
            self.need(&if atom.at(layout.system, self.here()) == Some(true) {
                set
            } else {
                set.not()
            })?;
        }
        // A conclusion outranks its premise.
        let probes = |is_premise| -> Vec<Probe> {
            support
                .iter()
                .filter(|each| each.is_premise == is_premise)
                .flat_map(|each| each.atom.probes())
                .collect()
        };
        let subject =
            Some(probes(false)).filter(|probes| names_part(probes)).unwrap_or_else(|| probes(true));
        Ok(Point { subject, ending: Ending::Moment })
    }

    pub(super) fn into_run(mut self, point: &Point) -> Limited<Evidence> {
        let system = self.model.layout.system;
        let culprit = self.culprit(&point.subject);
        let (matters, mut overall) = self.relevance()?;
        overall.parts.extend(point.subject.iter().chain(&culprit).filter_map(|probe| probe.part()));
        overall.parts.sort_unstable();
        overall.parts.dedup();
        let steps = self.moments.split_off(1);
        let trace = Trace { start: self.moments.remove(0), steps, returns_to: self.turn };
        let mut run = Evidence {
            system: system.clone(),
            trace,
            matters,
            overall,
            culprit,
            ending: point.ending,
        };
        run.shorten_loop();
        run.close_loop();
        Ok(run)
    }

    /// Of what decides the outcome, the last that the last step changed; else the last.
    fn culprit(&self, subject: &[Probe]) -> Option<Probe> {
        let system = self.model.layout.system;
        let before = &self.moments[self.steps().saturating_sub(1)];
        let mut answers = subject.iter().copied().rev().filter(|probe| probe.part().is_some());
        let changed = answers
            .clone()
            .find(|probe| probe.read(system, before) != probe.read(system, self.here()));
        changed.or_else(|| answers.next()).or(system.single().map(|_| Probe::State(0)))
    }
}

fn names_part(probes: &[Probe]) -> bool {
    probes.iter().any(|probe| probe.part().is_some())
}
