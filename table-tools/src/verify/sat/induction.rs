//! Finds the most candidates that every step keeps, given that all of them held before it (Houdini).

use super::aig::Bit;
use super::facts::Facts;
use super::netlist::Netlist;
use super::recheck::Lemmas;
use super::unrolling::{From, Unrolling};
use crate::verify::meter::{Allowance, Limited, Meter};

/// The candidates must hold at the start. Each may take this much work.
pub(super) fn induct(
    netlist: &Netlist,
    mut pending: Vec<Bit>,
    known: &[Bit],
    meter: &Meter,
    work: u64,
) -> Vec<Lemmas> {
    let mut facts = Facts::new(netlist, &[known, &pending].concat());
    let (mut allowance, mut groups) = (Allowance::new(work), Vec::<Lemmas>::new());
    pending.reverse();
    while !pending.is_empty() {
        let mut solver = Unrolling::new(netlist, From::Anywhere, meter);
        let (mut proved, mut failed) = (Vec::new(), Vec::new());
        while let Some(candidate) = pending.pop_if(|_| !solver.is_crowded()) {
            meter.allow(allowance.next());
            let mut is_broken = || -> Limited<bool> {
                let allowed = solver.lit(netlist, netlist.allowed, 0)?;
                let after = solver.lit(netlist, candidate, 1)?;
                facts.solve(&mut solver, netlist, &[allowed, !after], meter)
            };
            let is_broken = is_broken();
            allowance.note(is_broken.is_err());
            if is_broken == Ok(false) { &mut proved } else { &mut failed }.push(candidate);
        }
        groups.push(Lemmas { proved, given: std::mem::take(&mut facts.used) });
        // What may rest on a candidate that failed is tried again without it.
        failed.iter().for_each(|&candidate| facts.withdraw(candidate));
        let shaken = groups.extract_if(.., |it| it.given.iter().any(|it| failed.contains(it)));
        pending.splice(..0, shaken.flat_map(|group| group.proved.into_iter().rev()));
    }
    groups
}
