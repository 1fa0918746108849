//! Checks that assumptions hide nothing: they must leave every run a way on, and every answer free.

use super::check::Checker;
use super::decide::Bench;
use super::goal::{Goal, not};
use super::meter::Limited;
use super::model::{Model, leave_a_word};
use super::{Assumed, Evidence, Ground};

/// The work for showing, without the machine, that assumptions always leave a word.
const SHORTCUT: u64 = 4_000_000;

/// An objection to some assumptions, given by index.
pub(super) struct Fault {
    pub(super) assumptions: Vec<usize>,
    pub(super) ground: Ground,
    pub(super) run: Option<Evidence>,
}

impl Bench<'_> {
    /// What speaks against the cone's assumptions, for runs from the start or from `anywhere`.
    pub(super) fn assumption_check(&self, anywhere: bool) -> Option<Fault> {
        self.meter.allow(self.work);
        self.fault(anywhere).unwrap_or_else(|stop| {
            let assumptions = self.cone.assumptions.iter().copied().collect();
            Some(Fault { assumptions, ground: Ground::Undecided(stop), run: None })
        })
    }

    fn fault(&self, anywhere: bool) -> Limited<Option<Fault>> {
        let all =
            || self.cone.assumptions.iter().map(|&index| (index, self.world.assumptions[index]));
        // This spares a model of the machine, which may be a whole station.
        if all().all(|(_, it)| matches!(it.kind, Assumed::Steps(_)) && !it.speaks_of_answers()) {
            let restrictions: Vec<_> = all().flat_map(|(_, it)| it.restrictions()).collect();
            let check = || leave_a_word(self.world.system, &restrictions, self.meter.clone());
            if self.meter.attempt(SHORTCUT, check)? == Some(true) {
                return Ok(None);
            }
        }
        let model = Model::new(self.world, self.cone, &[], self.meter.clone())?;
        let mut checker = Checker::new(&model, anywhere)?;
        let fault = |assumptions, ground, run: Limited<Evidence>| {
            Ok(Some(Fault { assumptions, ground, run: run.ok() }))
        };

        if let Some(ends) = checker.dead_ends()? {
            let on_steps =
                all().filter(|(_, assumption)| matches!(assumption.kind, Assumed::Steps(_)));
            return fault(
                on_steps.map(|(index, _)| index).collect(),
                Ground::NoStep,
                checker.show_way(&ends),
            );
        }
        // Only the share about words is ever assumed, so what else is said cannot hide anything
        // among the unreachable states.
        for (index, assumption) in all().filter(|(_, a)| !anywhere && a.speaks_of_answers()) {
            let violation = not(&Goal::new(&assumption.formula));
            if checker.is_met(&violation)? {
                return fault(vec![index], Ground::Answer, checker.show(&violation));
            }
        }
        if model.fairness.is_empty() || checker.unfair_ends(&model.fairness)?.is_none() {
            return Ok(None);
        }
        // Blame one by itself where that is enough.
        for fairness in model.fairness.chunks(1).chain([&model.fairness[..]]) {
            if let Some(ends) = checker.unfair_ends(fairness)? {
                let blamed = fairness.iter().map(|&(index, _)| index).collect();
                return fault(blamed, Ground::NoFairRun, checker.show_way(&ends));
            }
        }
        Ok(None)
    }
}
