//! Which requirements UPPAAL's queries can state, and how.

use crate::emit::printer::magnitude;
use crate::system::{Probe, System};
use crate::verify::observer::Observer;
use crate::verify::{Claim, Formula, Proposition, Runs};

/// What a requirement asks. The formulas are conditions.
pub(super) enum Query<'a> {
    /// `A[]`: the alarm is never raised.
    Never(Observer),
    /// `E<>`: it can be raised.
    Possibly(Observer),
    /// `A<>`
    Eventually(&'a Formula),
    /// `E[]`
    PossiblyAlways(&'a Formula),
    /// `-->`, from all these premises.
    LeadsTo(Vec<&'a Formula>, &'a Formula),
}

impl<'a> Query<'a> {
    /// UPPAAL knows no fairness, on which the verdicts about endless runs would depend.
    pub(super) fn of(claim: &'a Claim, assumes_fairness: bool) -> Option<Self> {
        if claim.starts_anywhere() {
            return None;
        }
        let never = Observer::against(&claim.formula).map(Self::Never);
        let finite =
            never.or_else(|| Observer::against(&!claim.formula.clone()).map(Self::Possibly));
        finite.or_else(|| Self::endless(&claim.formula).filter(|_| !assumes_fairness))
    }

    fn endless(formula: &'a Formula) -> Option<Self> {
        match formula {
            Formula::Finally(Runs::All, it) if it.is_condition() => Some(Self::Eventually(it)),
            Formula::Globally(Runs::Some, it) if it.is_condition() => {
                Some(Self::PossiblyAlways(it))
            }
            Formula::Globally(Runs::All, body) => {
                let (mut premises, mut rest) = (Vec::new(), &**body);
                while let Formula::Implies(premise, then) = rest {
                    premises.push(premise.is_condition().then_some(&**premise)?);
                    rest = then;
                }
                let Self::Eventually(goal) = Self::endless(rest)? else { return None };
                Some(Self::LeadsTo(premises, goal))
            }
            _ => None,
        }
    }
}

/// The furthest from 0 that a number can be which is computed for a formula.
pub(super) fn largest(formula: &Formula, system: &System) -> i128 {
    let own = formula.all().map(|part| match part {
        Formula::Atom(Proposition::Holds(it)) => magnitude(&it.left).max(magnitude(&it.right)),
        &Formula::Within(steps, _) => i128::from(steps) + 1,
        _ => 0,
    });
    let mut most = own.max().unwrap_or(0);
    // A monitor reads only itself and those before it.
    let mut probes: Vec<Probe> = formula.probes().collect();
    for (at, monitor) in system.monitors.iter().enumerate().rev() {
        if probes.contains(&Probe::Monitor(at)) {
            most = most.max(magnitude(&monitor.next));
            probes.extend(monitor.next.signals());
        }
    }
    most
}
