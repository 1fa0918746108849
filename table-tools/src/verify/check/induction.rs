//! Whether an invariant is kept by every step, reachable or not, and how to strengthen one that is not.
//!
//! The stronger invariant is the weakest that will do: it only adds that the machine is in no
//! memory from which the invariant can be broken.

use std::collections::BTreeSet;

use super::Checker;

use super::series::Series;
use super::walk::Walk;
use crate::model::{Domain, Signal, Value, ValueSet};
use crate::verify::bdd::Set;
use crate::verify::meter::Limited;
use crate::verify::model::Tense;
use crate::verify::{Formula, Induction, Probe};

/// The most conditions that are added to an invariant, and the most pieces that one may list.
const CLAUSES: usize = 12;
const PIECES: usize = 200;

impl Checker<'_> {
    /// For an invariant that holds.
    pub(in crate::verify) fn induction(&self, invariant: &Formula) -> Limited<Induction> {
        let (model, everything) = (self.model, self.everything());
        let good = model.layout.condition(invariant, Tense::Now)?;
        let possible = good.and(&model.possible(model.layout.variables())?)?;
        let brink = model.before(&good.not(), &possible)?;
        if brink.is_empty() {
            return Ok(Induction::Inductive);
        }
        let mut walk = Walk::new(model, &brink)?;
        walk.step_to(&good.not())?;
        let point = walk.meet(&!invariant.clone())?;
        let step = walk.into_run(&point)?;

        let doomed = Series::back(model, &everything, &good.not(), &everything)?.limit()?;
        let admitted = model.memories(&possible)?;
        let clauses = self.excluding(admitted.and(&doomed)?, &admitted.minus(&doomed)?)?;
        let stronger = clauses
            .map(|clauses| format!("{} && {}", invariant.beside_others(), clauses.join(" && ")));
        Ok(Induction::Broken { step: step.into(), stronger })
    }

    /// Conditions that all of `spared` meets and none of `rest`; `None` if they would be too long.
    fn excluding(&self, mut rest: Set, spared: &Set) -> Limited<Option<Vec<String>>> {
        let (layout, space) = (&self.model.layout, self.model.space());
        let probes: BTreeSet<Probe> =
            spared.levels().chain(rest.levels()).map(|l| layout.bit(l).0).collect();
        let mut clauses = Vec::new();
        while let Some(ones) = rest.member(|_| false) {
            if clauses.len() == CLAUSES {
                return Ok(None);
            }
            // One memory, widened variable by variable as far as it meets nothing that is spared.
            let exactly = |&probe: &Probe| {
                space.cube(
                    layout.levels(probe, Tense::Now).map(|l| (l, ones.contains(&l))).collect(),
                )
            };
            let mut literals: Vec<Set> = probes.iter().map(exactly).collect();
            for (index, &probe) in probes.iter().enumerate().rev() {
                literals[index] = self.everything();
                let barred = space
                    .all_of(literals.clone())?
                    .and_hiding(spared, &|l| layout.bit(l).0 != probe)?;
                literals[index] = barred.not();
            }
            let mut options = Vec::new();
            for (&probe, literal) in
                probes.iter().zip(&literals).filter(|(_, literal)| !literal.is_all())
            {
                let Some(values) = self.values_in(probe, &literal.not())? else { return Ok(None) };
                options.push(self.signal_of(probe).condition(&values));
            }
            clauses.push(if let [only] = &options[..] {
                only.clone()
            } else {
                format!("({})", options.join(" || "))
            });
            rest = rest.minus(&space.all_of(literals)?)?;
        }
        Ok(Some(clauses))
    }

    /// The values of a set over one variable; `None` if they come in too many pieces.
    fn values_in(&self, probe: Probe, set: &Set) -> Limited<Option<ValueSet>> {
        let layout = &self.model.layout;
        let last = probe.last(layout.system);
        let lowest = |set: &Set, from: Value| -> Limited<Option<Value>> {
            let ones = set
                .and(&layout.coded(probe, Tense::Now, &ValueSet::between(from, last))?)?
                .member(|_| false);
            Ok(ones.map(|ones| ones.into_iter().map(|level| 1 << layout.bit(level).1).sum()))
        };
        let (mut pieces, mut from) = (Vec::new(), Some(0));
        while let Some(low) = from.map(|from| lowest(set, from)).transpose()?.flatten() {
            if pieces.len() == PIECES {
                return Ok(None);
            }
            from = lowest(&set.not(), low)?;
            pieces.push((low, from.map_or(last, |beyond| beyond - 1)));
        }
        Ok(Some(pieces.into_iter().collect()))
    }

    /// A variable of the memory as a signal under its full name.
    fn signal_of(&self, probe: Probe) -> Signal {
        let system = self.model.layout.system;
        let domain = match (probe, probe.signal(system)) {
            (Probe::State(part), _) => {
                let states = system.parts[part].automaton.states.iter();
                Domain::Names(states.map(|state| state.name.clone()).collect())
            }
            (_, Some(signal)) if signal.is_history => return signal.clone(),
            (_, Some(Signal { domain: Domain::Timer { last, .. }, .. })) => {
                Domain::integers(0, (*last).into())
            }
            (_, signal) => signal.map_or(Domain::Bit, |signal| signal.domain.clone()),
        };
        Signal::new(probe.name(system), domain)
    }
}
