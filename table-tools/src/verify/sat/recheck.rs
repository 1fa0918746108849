//! Checks an inductive invariant afresh, so that no proof rests on the code that searched for it.
//!
//! It uses a new solver and the plainest encoding, on the netlist itself and not its abstraction.

use batsat::{Lit, SolverInterface};

use super::aig::{Bit, Node};
use super::netlist::Netlist;
use super::unrolling::{Sat, solve, solver};
use crate::verify::meter::{Limited, Meter};

/// Whether the lemmas hold at the start, hold again after each allowed step, and rule out the targets.
pub(super) fn recheck(
    netlist: &Netlist,
    lemmas: &[Bit],
    targets: &[Bit],
    meter: &Meter,
) -> Limited<bool> {
    let start = netlist.evaluate(&netlist.start(), &[]);
    if !lemmas.iter().all(|lemma| lemma.truth(&start)) {
        return Ok(false);
    }
    let (mut sat, read) = (solver(), netlist.aig.cone(lemmas.iter().copied()));
    let latches = netlist.registers.iter().flat_map(|it| it.now.iter().zip(&it.next));
    let latches: Vec<_> = latches.filter(|(now, _)| read[now.node()]).collect();

    let roots = lemmas.iter().chain(targets).chain(latches.iter().map(|&(_, next)| next));
    let used = netlist.aig.cone(roots.copied().chain([netlist.allowed]));
    let before = encode(&mut sat, netlist, &used);
    let after = encode(&mut sat, netlist, &read);
    for (&now, &next) in latches {
        sat.add_clause_reuse(&mut vec![after(now), !before(next)]);
        sat.add_clause_reuse(&mut vec![!after(now), before(next)]);
    }
    for &lemma in lemmas {
        sat.add_clause_reuse(&mut vec![before(lemma)]);
    }
    for &target in targets {
        if solve(&mut sat, &[before(target)], meter)? {
            return Ok(false);
        }
    }
    sat.add_clause_reuse(&mut vec![before(netlist.allowed)]);
    for &lemma in lemmas {
        if solve(&mut sat, &[!after(lemma)], meter)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Gives each used node a new variable, and each used gate its three clauses.
fn encode(sat: &mut Sat, netlist: &Netlist, used: &[bool]) -> impl Fn(Bit) -> Lit + use<> {
    let mut lits = vec![Lit::UNDEF; used.len()];
    for (index, node) in netlist.aig.nodes.iter().enumerate().filter(|&(index, _)| used[index]) {
        let out = Lit::new(sat.new_var_default(), true);
        lits[index] = out;
        let clauses = match *node {
            Node::False => vec![vec![!out]],
            Node::Input(..) | Node::Latch(..) => Vec::new(),
            Node::And(a, b) => {
                let [a, b] = [a, b].map(|bit| lits[bit.node()] ^ bit.is_negated());
                vec![vec![!out, a], vec![!out, b], vec![out, !a, !b]]
            }
        };
        for mut clause in clauses {
            sat.add_clause_reuse(&mut clause);
        }
    }
    move |bit| lits[bit.node()] ^ bit.is_negated()
}
