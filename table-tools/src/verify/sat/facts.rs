//! What a query may assume of the state before a step. A fact goes into the solver only once a
//! solution breaks it, so a query about one route of a station stays near that route.

use batsat::Lit;

use super::aig::{Aig, Bit};
use super::netlist::Netlist;
use super::unrolling::Unrolling;
use crate::verify::meter::{Limited, Meter};

pub(super) struct Facts {
    /// Their gates alone, so that trying them on a state is quick.
    gates: Aig,
    /// Each in the netlist, and in `gates`.
    all: Vec<(Bit, Bit)>,
    /// Those that are in the solver.
    pub(super) used: Vec<Bit>,
}

impl Facts {
    pub(super) fn new(netlist: &Netlist, facts: &[Bit]) -> Self {
        let (gates, copies) = netlist.aig.extract(facts);
        Self { gates, all: facts.iter().copied().zip(copies).collect(), used: Vec::new() }
    }

    pub(super) fn withdraw(&mut self, fact: Bit) {
        self.all.retain(|it| it.0 != fact);
    }

    /// Whether there is a solution that meets all facts.
    pub(super) fn solve(
        &mut self,
        solver: &mut Unrolling,
        netlist: &Netlist,
        assumed: &[Lit],
        meter: &Meter,
    ) -> Limited<bool> {
        while solver.solve(assumed)? {
            let state = solver.state(netlist);
            meter.spend((state.len() + self.all.len() + self.gates.nodes.len() / 8) as u64)?;
            let (truths, known) = (self.gates.evaluate(&state, &[]), self.used.len());
            self.used.extend(self.all.iter().filter(|it| !it.1.truth(&truths)).map(|it| it.0));
            if self.used.len() == known {
                return Ok(true);
            }
            self.used[known..].iter().try_for_each(|&fact| solver.demand(netlist, fact, 0))?;
        }
        Ok(false)
    }
}
