//! Some steps of a netlist in a SAT solver. Only the gates that a question needs are put in.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

use super::aig::{Aig, Bit, Node};
use super::netlist::Netlist;
use crate::model::Value;
use crate::verify::meter::{Limited, Meter, Stop};

/// The units of work for a gate that is put in, a value that is propagated, and a conflict.
const PER_GATE: u64 = 8;
const PER_PROPAGATION: u64 = 2;
const PER_CONFLICT: u64 = 60;
/// The solver looks at the limits after this many conflicts, and then after ever more.
const FIRST_AUDIT: u64 = 500;
const LAST_AUDIT: u64 = 10_000;
/// A solver may hold this many gates, and this many times those of its largest query.
const ROOM: usize = 2_000;
const CROWD: usize = 3;
/// What a gate holds, counted in nodes of a decision diagram.
const NODES_PER_GATE: usize = 12;

/// The conflicts that the solver may still have.
pub(super) struct Conflicts(pub(super) u64);

impl Callbacks for Conflicts {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0 = self.0.saturating_sub(matches!(kind, ClauseKind::Learnt).into());
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

pub(super) type Sat = batsat::Solver<Conflicts>;

pub(super) fn solver() -> Sat {
    Sat::new(SolverOpts::default(), Conflicts(0))
}

/// Whether the clauses can be met together with `assumed`.
pub(super) fn solve(sat: &mut Sat, assumed: &[Lit], meter: &Meter) -> Limited<bool> {
    let work =
        |sat: &Sat| PER_PROPAGATION * sat.num_propagations() + PER_CONFLICT * sat.num_conflicts();
    let mut audit = FIRST_AUDIT;
    loop {
        let before = work(sat);
        sat.cb_mut().0 = audit;
        let result = sat.solve_limited(assumed);
        meter.spend(work(sat) - before + PER_CONFLICT)?;
        if result != lbool::UNDEF {
            return Ok(result == lbool::TRUE);
        }
        audit = LAST_AUDIT.min(2 * audit);
    }
}

/// Where step 0 of an unrolling begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum From {
    Start,
    /// With any values, unless [`Unrolling::at_start`] is assumed.
    Anywhere,
}

pub(super) struct Unrolling<'m> {
    sat: Sat,
    meter: &'m Meter,
    from: From,
    pub(super) at_start: Lit,
    /// What each register becomes in a step.
    next: Vec<Vec<Bit>>,
    /// The copies of all steps. Start values simplify much of the first few away.
    copies: Aig,
    /// By step and by node of the netlist.
    copy_of: Vec<Vec<Option<Bit>>>,
    /// By node of `copies`: its literal once it is in the solver, and how often it is used.
    lits: Vec<Option<Lit>>,
    uses: Vec<u8>,
    clause: Vec<Lit>,
    /// The most gates that one bit has needed.
    largest: usize,
}

impl<'m> Unrolling<'m> {
    pub(super) fn new(netlist: &Netlist, from: From, meter: &'m Meter) -> Self {
        let next = netlist.registers.iter().map(|register| register.next.clone());
        Self::with_next(next.collect(), from, meter)
    }

    pub(super) fn with_next(next: Vec<Vec<Bit>>, from: From, meter: &'m Meter) -> Self {
        let mut sat = solver();
        let [never, at_start] = [(); 2].map(|()| Lit::new(sat.new_var(lbool::FALSE, true), true));
        sat.add_clause_reuse(&mut vec![!never]);
        meter.hold(NODES_PER_GATE);
        let (copies, copy_of, clause) = (Aig::new(), Vec::new(), Vec::new());
        let (lits, uses) = (vec![Some(never)], vec![0]);
        Self { sat, meter, from, at_start, next, copies, copy_of, lits, uses, clause, largest: 0 }
    }

    /// A literal that is false unless something demands it.
    pub(super) fn switch(&mut self) -> Lit {
        Lit::new(self.sat.new_var(lbool::FALSE, true), true)
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.sat.add_clause_reuse(&mut self.clause);
    }

    pub(super) fn demand(&mut self, netlist: &Netlist, bit: Bit, step: usize) -> Limited<()> {
        let lit = self.lit(netlist, bit, step)?;
        self.add([lit]);
        Ok(())
    }

    /// Whether it holds far more than one query needs. The solver gives a value to all that it
    /// holds, so a new one is then quicker.
    pub(super) fn is_crowded(&self) -> bool {
        self.lits.len() > ROOM + CROWD * self.largest
    }

    pub(super) fn solve(&mut self, assumed: &[Lit]) -> Limited<bool> {
        solve(&mut self.sat, assumed, self.meter)
    }

    /// After a `solve` that failed, whether this assumption had a share in that.
    pub(super) fn is_to_blame(&self, assumed: Lit) -> bool {
        self.sat.unsat_core_contains_lit(!assumed)
    }

    /// The literal for a bit after this many steps.
    pub(super) fn lit(&mut self, netlist: &Netlist, bit: Bit, step: usize) -> Limited<Lit> {
        let known = self.lits.len();
        let copy = self.copy(netlist, bit, step);
        let (added, lit) = (self.lits.len() - known, self.load(copy).ok_or(Stop::Mismatch));
        if added > 0 {
            self.largest = self.largest.max(added);
            self.meter.hold(NODES_PER_GATE * added);
            self.meter.spend(PER_GATE * added as u64)?;
        }
        lit
    }

    fn copy(&mut self, netlist: &Netlist, root: Bit, step: usize) -> Bit {
        self.copy_of.resize(self.copy_of.len().max(step + 1), Vec::new());
        self.copy_of[..=step].iter_mut().for_each(|it| it.resize(netlist.aig.nodes.len(), None));
        let mut pending = vec![(root.node(), step)];
        while let Some(&(node, step)) = pending.last() {
            let mut of = |bit: Bit, step: usize| match self.copy_of[step][bit.node()] {
                Some(copy) => Some(copy.negated_if(bit.is_negated())),
                None => {
                    pending.push((bit.node(), step));
                    None
                }
            };
            let copy = match (self.copy_of[step][node], netlist.aig.nodes[node]) {
                (Some(copy), _) => copy,
                (_, Node::False) => Bit::FALSE,
                (_, Node::And(a, b)) => match of(a, step) {
                    None => continue,
                    Some(Bit::FALSE) => Bit::FALSE,
                    Some(a) => match of(b, step) {
                        None => continue,
                        Some(b) => self.gate(a, b),
                    },
                },
                (_, Node::Latch(register, place)) if step > 0 => {
                    let next = self.next[register as usize][usize::from(place)];
                    let Some(copy) = of(next, step - 1) else { continue };
                    copy
                }
                (_, leaf @ Node::Latch(register, place)) => {
                    let start = netlist.registers[register as usize].start >> place & 1 == 1;
                    match self.from {
                        From::Start => Bit::FALSE.negated_if(start),
                        From::Anywhere => {
                            let (copy, lit) = self.leaf(leaf);
                            self.add([!self.at_start, lit ^ !start]);
                            copy
                        }
                    }
                }
                (_, leaf @ Node::Input(..)) => self.leaf(leaf).0,
            };
            self.copy_of[step][node] = Some(copy);
            pending.pop();
        }
        self.copy_of[step][root.node()].unwrap_or(Bit::FALSE).negated_if(root.is_negated())
    }

    fn leaf(&mut self, node: Node) -> (Bit, Lit) {
        let lit = Lit::new(self.sat.new_var_default(), true);
        self.lits.push(Some(lit));
        self.uses.push(0);
        (self.copies.add(node), lit)
    }

    fn gate(&mut self, a: Bit, b: Bit) -> Bit {
        let gate = self.copies.and(a, b);
        if gate.node() == self.lits.len() {
            self.lits.push(None);
            self.uses.push(0);
            for node in [a.node(), b.node()] {
                self.uses[node] = self.uses[node].saturating_add(1);
            }
        }
        gate
    }

    /// Tseitin's encoding. A tree of gates that nothing else uses becomes one wide gate.
    fn load(&mut self, root: Bit) -> Option<Lit> {
        let (mut pending, mut tree, mut operands) = (Vec::new(), Vec::new(), Vec::new());
        let lit = self.literal(root, &mut pending);
        while let Some(gate) = pending.pop() {
            let (Node::And(a, b), Some(out)) = (self.copies.nodes[gate], self.lits[gate]) else {
                return None;
            };
            tree.extend([a, b]);
            while let Some(bit) = tree.pop() {
                match (self.copies.nodes[bit.node()], self.lits[bit.node()]) {
                    (Node::And(a, b), None) if !bit.is_negated() && self.uses[bit.node()] == 1 => {
                        tree.extend([a, b]);
                    }
                    _ => operands.push(self.literal(bit, &mut pending)),
                }
            }
            operands.iter().for_each(|&operand| self.add([!out, operand]));
            self.add(operands.drain(..).map(|operand| !operand).chain([out]));
        }
        Some(lit)
    }

    /// A gate that gets its literal here is added to `pending`, as it still needs its clauses.
    fn literal(&mut self, bit: Bit, pending: &mut Vec<usize>) -> Lit {
        let lit = self.lits[bit.node()].get_or_insert_with(|| {
            pending.push(bit.node());
            Lit::new(self.sat.new_var_default(), true)
        });
        *lit ^ bit.is_negated()
    }

    /// After a `solve` that succeeded, a number's value. Bits that no clause has are those of `usual`.
    fn value(&self, bits: &[Bit], step: usize, usual: Value) -> Value {
        bits.iter().enumerate().fold(0, |value, (place, bit)| {
            let copy = self.copy_of.get(step).and_then(|copies| *copies.get(bit.node())?);
            let is_set = match copy.and_then(|copy| self.lits[copy.node()]) {
                Some(lit) => self.sat.value_lit(lit) == lbool::TRUE,
                None => usual >> place & 1 == 1,
            };
            value | Value::from(is_set) << place
        })
    }

    /// The word of a step, in the solution that was found.
    pub(super) fn word(&self, netlist: &Netlist, step: usize) -> Vec<Value> {
        let inputs = netlist.inputs.iter();
        let codes = inputs.map(|input| (self.value(&input.bits, step, input.default), input.last));
        codes.map(|(code, last)| if code <= last { code } else { 0 }).collect()
    }

    /// In the solution that was found from anywhere, the latches before step 0 that are enough to
    /// give these bits, each after so many steps, their truths.
    pub(super) fn lift(
        &self,
        state: &[Value],
        word: &[Value],
        roots: &[(Bit, usize)],
    ) -> Limited<Vec<(usize, Value)>> {
        self.meter.spend(self.copies.nodes.len() as u64 / 2)?;
        let roots = roots.iter().filter_map(|&(bit, step)| self.copy_of[step][bit.node()]);
        let leaves = self.copies.justify(&self.copies.evaluate(state, word), roots.collect());
        Ok(self.copies.latches(&leaves))
    }

    /// The registers before step 0, in the solution that was found from anywhere.
    pub(super) fn state(&self, netlist: &Netlist) -> Vec<Value> {
        netlist.registers.iter().map(|it| self.value(&it.now, 0, it.start)).collect()
    }
}

impl Drop for Unrolling<'_> {
    fn drop(&mut self) {
        self.meter.release(NODES_PER_GATE * self.lits.len());
    }
}
