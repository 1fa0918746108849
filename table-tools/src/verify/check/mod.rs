//! Symbolic CTL checking by fixpoints (Clarke, Grumberg and McMillan), with fairness by Emerson and Lei.
//!
//! Whether a moment is reachable is searched forward, only as far as needed, and that search is
//! shared by all requirements of a model. Either direction can explode where the other does not, so a
//! backward search takes turns with it. Other fixpoints go backward inside the reachable memories,
//! and their sets are right only there.
//!
//! Every reachable moment is known to have a fair continuation, so only "for ever" needs fairness.

mod explain;
#[cfg(feature = "cli")]
mod induction;
mod lasso;
mod relevance;
mod series;
mod walk;

use std::collections::HashMap;
use std::rc::Rc;

use series::Series;

use super::Formula;
use super::bdd::Set;
use super::goal::{Goal, not};
use super::meter::{Limited, Stop};
use super::model::{Model, Tense};

/// The work of the forward search before a backward one first joins in.
const FIRST_TURN: u64 = 1_000_000;

#[derive(Debug)]
pub(super) struct Checker<'a> {
    model: &'a Model<'a>,
    starts: Set,
    /// Whether there is more than one start.
    anywhere: bool,
    reach: Series<'a>,
    care: Option<Set>,
    /// By the goal's address, which the goal itself keeps taken.
    known: HashMap<*const Goal, (Rc<Goal>, Set)>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(model: &'a Model<'a>, anywhere: bool) -> Limited<Self> {
        let starts = model.starts(anywhere)?;
        let reach = Series::onward(model, &starts)?;
        Ok(Self { model, starts, anywhere, reach, care: None, known: HashMap::new() })
    }

    /// Frees what was worked out for one requirement.
    pub(super) fn forget(&mut self) {
        self.known.clear();
    }

    fn everything(&self) -> Set {
        self.model.space().constant(true)
    }

    /// Whether the goal holds at some start moment.
    pub(super) fn is_met(&mut self, goal: &Rc<Goal>) -> Limited<bool> {
        if let Some(end) = goal.as_reachability() {
            let end = self.moments(end)?;
            return self.occurs(&end);
        }
        match &**goal {
            Goal::Not(operand) => match &**operand {
                Goal::All(operands) => return self.is_any_met(operands.iter().map(not)),
                _ if !self.anywhere => return Ok(!self.is_met(operand)?),
                _ => {}
            },
            Goal::All(operands) if !self.anywhere => {
                return Ok(!self.is_any_met(operands.iter().map(not))?);
            }
            _ => {}
        }
        self.moments(goal)?.meets(&self.starts)
    }

    fn is_any_met(&mut self, goals: impl Iterator<Item = Rc<Goal>>) -> Limited<bool> {
        for goal in goals {
            if self.is_met(&goal)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether one of these moments is reachable.
    fn occurs(&mut self, moments: &Set) -> Limited<bool> {
        if moments.meets(&self.starts)? {
            return Ok(true);
        }
        let (all, meter) = (self.everything(), self.model.space().meter());
        let mut back = Series::back(self.model, &all, moments, &all)?;
        let (_, before) = back.latest();
        // Many requirements hold from every memory, and then no search is needed.
        if before.is_empty() {
            return Ok(false);
        }
        let mut turn = FIRST_TURN;
        loop {
            let onward =
                meter.ration(turn, || self.reach.reaches(|reached| reached.meets(&before)))?;
            let (_, reached) = self.reach.latest();
            let searched = onward.or_else(|_| {
                meter.ration(turn / 4, || back.reaches(|near| near.meets(&reached)))?
            });
            match searched {
                Err(Stop::Memory) if onward != Err(Stop::Memory) => {}
                Err(Stop::Work) => meter.spend(0)?,
                result => return result,
            }
            turn = turn.saturating_mul(2);
        }
    }

    /// The memories that fixpoints keep to: the reachable ones, unless finding those is the hard part.
    fn care(&mut self) -> Limited<Set> {
        if let Some(care) = &self.care {
            return Ok(care.clone());
        }
        let meter = self.model.space().meter();
        let reach = meter.attempt(meter.left() / 2, || self.reach.limit())?;
        Ok(self.care.insert(reach.unwrap_or_else(|| self.model.space().constant(true))).clone())
    }

    /// The moments at which the goal holds.
    fn moments(&mut self, goal: &Rc<Goal>) -> Limited<Set> {
        if let Some((_, set)) = self.known.get(&Rc::as_ptr(goal)) {
            return Ok(set.clone());
        }
        let set = match &**goal {
            Goal::Condition(condition) => self.model.layout.condition(condition, Tense::Now)?,
            Goal::Not(operand) => self.moments(operand)?.not(),
            Goal::All(operands) => {
                let each = operands.iter().map(|operand| self.moments(operand));
                let each = each.collect::<Limited<_>>()?;
                self.model.space().all_of(each)?
            }
            Goal::Next(operand) => {
                self.model.before(&self.moments(operand)?, &self.everything())?
            }
            Goal::Until(meanwhile, end) => {
                let (meanwhile, end) = (self.moments(meanwhile)?, self.moments(end)?);
                let leading = Series::back(self.model, &meanwhile, &end, &self.care()?)?.limit()?;
                end.or(&meanwhile.and(&leading)?)?
            }
            Goal::Stay(operand, steps) => {
                let (inside, care) = (self.moments(operand)?, self.care()?);
                inside.and(&match steps {
                    Some(steps) => Series::staying(self.model, &inside, &care).term(*steps)?,
                    None => self.lasting(&inside, &care, &self.model.fairness)?,
                })?
            }
        };
        self.known.insert(Rc::as_ptr(goal), (goal.clone(), set.clone()));
        Ok(set)
    }

    /// The memories among `care` from which a fair run stays `inside` for ever.
    fn lasting(&self, inside: &Set, care: &Set, fairness: &[(usize, Set)]) -> Limited<Set> {
        let staying = |care: &Set| Series::staying(self.model, inside, care).limit();
        let mut care = staying(care)?;
        let mut sweep: Vec<&Set> = fairness.iter().map(|(_, often)| often).collect();
        loop {
            let mut is_settled = true;
            for often in &sweep {
                let way = inside.and(&care)?;
                let mut fair = Series::back(self.model, &way, &way.and(often)?, &care)?;
                if !fair.reaches(|fair| care.is_within(fair))? {
                    (care, is_settled) = (staying(&fair.limit()?)?, false);
                }
            }
            if is_settled {
                return Ok(care);
            }
            // What one assumption rules out often lets its neighbour rule out more, on either side.
            sweep.reverse();
        }
    }

    /// The most steps that `response` takes to follow `premise`; `None` if there is no bound.
    pub(super) fn reaction(
        &mut self,
        premise: &Formula,
        response: &Formula,
    ) -> Limited<Option<u64>> {
        let waiting = self.moments(&not(&Goal::new(response)))?;
        let asked = self.moments(&Goal::new(premise))?.and(&waiting)?;
        let mut series = Series::staying(self.model, &waiting, &self.care()?);
        series.first(|late| Ok(!self.occurs(&asked.and(late)?)?))
    }

    /// The reachable moments that have no next step, if there are any.
    pub(super) fn dead_ends(&mut self) -> Limited<Option<Set>> {
        let dead = self.model.before(&self.everything(), &self.everything())?.not();
        let dead = dead.and(&self.model.possible(self.model.memory.iter().copied())?)?;
        Ok(self.occurs(&dead)?.then_some(dead))
    }

    /// The reachable moments from which no run meets all of `fairness`, if there are any.
    pub(super) fn unfair_ends(&mut self, fairness: &[(usize, Set)]) -> Limited<Option<Set>> {
        let reach = self.reach.limit()?;
        let unfair = reach.minus(&self.lasting(&self.everything(), &reach, fairness)?)?;
        Ok((!unfair.is_empty()).then_some(unfair))
    }
}
