//! Shows why a goal is met, as far as one run can: the counterexample or the witness.

use std::rc::Rc;

use super::Checker;
use super::walk::Walk;
use crate::verify::bdd::Set;
use crate::verify::cause::{Point, Support, support};
use crate::verify::goal::{Goal, not};
use crate::verify::meter::{Limited, Stop};
use crate::verify::model::Tense;
use crate::verify::{Ending, Evidence, Formula};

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
        walk.into_run(&Point::open(self.model.memory.clone()))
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
                Ok(Point { ending: Ending::Wait(from), ..Point::open(operand.subject()) })
            }
        }
    }

    /// Stops at a goal that is about all runs.
    fn rest_on(&mut self, walk: &mut Walk<'a>, goal: &Rc<Goal>) -> Limited<Point> {
        if walk.steps() > 0 {
            walk.need(&self.moments(goal)?)?;
        }
        Ok(Point::open(goal.subject()))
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
        Ok(self.follow(walk, &operands[chosen])?.or_about(subject))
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
        for Support { atom, .. } in support(condition, layout.system, self.here()) {
            let set = layout.condition(atom, Tense::Now)?;
            self.need(&if atom.at(layout.system, self.here()) == Some(true) {
                set
            } else {
                set.not()
            })?;
        }
        Ok(Point::of(condition, layout.system, self.here()))
    }

    pub(super) fn into_run(self, point: &Point) -> Limited<Evidence> {
        let (matters, model) = (self.relevance()?, self.model);
        let mut run = point.evidence(model.layout.system, self.moments, matters, &model.cone);
        run.trace.returns_to = self.turn;
        run.shorten_loop();
        run.close_loop();
        Ok(run)
    }
}
