//! Checks an inductive invariant afresh, so that no proof rests on the code that searched for it.
//!
//! It uses a new solver and the plainest encoding, on the netlist itself and not its abstraction.

use batsat::{Lit, SolverInterface};
use rustc_hash::FxHashSet;

use super::aig::{Bit, Node};
use super::netlist::Netlist;
use super::unrolling::{Sat, solve, solver};
use crate::verify::meter::{Limited, Meter};

/// Some lemmas, and those that must hold before a step for them to hold after it.
#[derive(Debug, Clone)]
pub(super) struct Lemmas {
    pub(super) proved: Vec<Bit>,
    pub(super) given: Vec<Bit>,
}

/// Whether `new` and `known` together are an inductive invariant, provided that `known` is one.
pub(super) fn recheck(
    netlist: &Netlist,
    known: &[Bit],
    new: &[Lemmas],
    meter: &Meter,
) -> Limited<bool> {
    let proved = new.iter().flat_map(|lemmas| &lemmas.proved);
    let all: FxHashSet<&Bit> = known.iter().chain(proved).collect();
    let start = netlist.evaluate(&netlist.start(), &[]);
    for Lemmas { proved, given } in new {
        if !(proved.iter().all(|lemma| lemma.truth(&start))
            && given.iter().all(|lemma| all.contains(lemma))
            && follows(netlist, given, proved, meter)?)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether each of `proved` holds after every allowed step before which all of `given` held.
fn follows(netlist: &Netlist, given: &[Bit], proved: &[Bit], meter: &Meter) -> Limited<bool> {
    let (mut sat, read) = (solver(), netlist.aig.cone(proved.iter().copied()));
    let latches = netlist.registers.iter().flat_map(|it| it.now.iter().zip(&it.next));
    let latches: Vec<_> = latches.filter(|(now, _)| read[now.node()]).collect();
    let facts = given.iter().copied().chain([netlist.allowed]);
    let used = netlist.aig.cone(facts.clone().chain(latches.iter().map(|&(_, &next)| next)));

    let before = encode(&mut sat, netlist, &used);
    let after = encode(&mut sat, netlist, &read);
    for (&now, &next) in latches {
        sat.add_clause_reuse(&mut vec![after(now), !before(next)]);
        sat.add_clause_reuse(&mut vec![!after(now), before(next)]);
    }
    for fact in facts {
        sat.add_clause_reuse(&mut vec![before(fact)]);
    }
    for &lemma in proved {
        if solve(&mut sat, &[!after(lemma)], meter)? {
            return Ok(false);
        }
        // It has just been shown to follow, and spares the next lemmas some work.
        sat.add_clause_reuse(&mut vec![after(lemma)]);
    }
    Ok(true)
}

/// Gives each used node a new variable, and each used gate its three clauses.
fn encode(sat: &mut Sat, netlist: &Netlist, used: &[bool]) -> impl Fn(Bit) -> Lit + use<> {
    let mut lits = vec![Lit::UNDEF; used.len()];
    for (index, node) in netlist.aig.nodes.iter().enumerate().filter(|&(index, _)| used[index]) {
        let out = Lit::new(sat.new_var_default(), true);
        lits[index] = out;
        if let Node::And(a, b) = *node {
            let [a, b] = [a, b].map(|bit| lits[bit.node()] ^ bit.is_negated());
            sat.add_clause_reuse(&mut vec![!out, a]);
            sat.add_clause_reuse(&mut vec![!out, b]);
            sat.add_clause_reuse(&mut vec![out, !a, !b]);
        } else if let Node::False = node {
            sat.add_clause_reuse(&mut vec![!out]);
        }
    }
    move |bit| lits[bit.node()] ^ bit.is_negated()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three bits that start at 0. `a` stays, `b` follows it, and `c` is set by the first step.
    #[test]
    fn it_refuses_each_kind_of_wrong_proof() {
        let mut netlist = Netlist::new(0);
        let a = netlist.delayed(Bit::FALSE, false);
        netlist.registers[0].next = vec![a];
        let (b, c) = (netlist.delayed(a, false), netlist.delayed(Bit::TRUE, false));
        let passes = |proved: &[Bit], given: &[Bit]| {
            let lemmas = Lemmas { proved: proved.to_vec(), given: given.to_vec() };
            recheck(&netlist, &[], &[lemmas], &Meter::new(None, u64::MAX)) == Ok(true)
        };
        assert!(passes(&[!a, !b], &[!a]));
        assert!(!passes(&[!b], &[!b]), "true, but not inductive");
        assert!(!passes(&[!b], &[!a]), "it rests on what is not proved");
        assert!(!passes(&[c], &[c]), "false at the start");
        assert!(!passes(&[!c], &[!c]), "false after a step");
    }
}
