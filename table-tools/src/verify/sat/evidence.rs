//! Replays a run that the solver found on the machine itself, and works out what matters to it.

use std::rc::Rc;

use super::aig::{Bit, Node};
use super::netlist::{Netlist, Way};
use crate::system::{Moment, System};
use crate::verify::cause::{Point, actors};
use crate::verify::goal::{Goal, not};
use crate::verify::meter::{Limited, Stop};
use crate::verify::outcome::{LONGEST_EXPLAINED, MOST_MOMENTS, Relevant};
use crate::verify::{Cone, Ending, Evidence, Formula};

/// A run of a system, each moment made by `System::step`.
pub(in crate::verify) struct Replay<'a> {
    system: &'a System,
    moments: Vec<Moment>,
    point: Point,
}

impl<'a> Replay<'a> {
    /// Insists that the run keeps to `restrictions` and meets the goal.
    pub(in crate::verify) fn new(
        system: &'a System,
        restrictions: &[&Formula],
        way: &Way,
        goal: &Rc<Goal>,
    ) -> Limited<Self> {
        if way.steps() >= (MOST_MOMENTS / system.parts.len()) as u64 {
            return Err(Stop::Length);
        }
        let trace = system.run(system.start(), way.words().cloned());
        let moments: Vec<Moment> = std::iter::once(trace.start).chain(trace.steps).collect();
        let mut replay = Self { system, moments, point: Point::open(Vec::new()) };
        let is_allowed = |step: &[Moment]| {
            restrictions.iter().all(|it| it.on_step(system, &step[0], Some(&step[1])) == Some(true))
        };
        if !replay.moments.windows(2).all(is_allowed) || !replay.meets(goal)[0] {
            return Err(Stop::Mismatch);
        }
        let end;
        (end, replay.point) = replay.follow(goal, 0).ok_or(Stop::Mismatch)?;
        replay.moments.truncate(end + 1);
        Ok(replay)
    }

    /// The run of no steps, where the point is about every way on.
    pub(in crate::verify) fn at_start(system: &'a System, goal: &Goal) -> Self {
        Self { system, moments: vec![system.start()], point: Point::open(goal.subject()) }
    }

    /// For each moment, whether the rest of the run meets the goal.
    fn meets(&self, goal: &Rc<Goal>) -> Vec<bool> {
        let joined = |operands: Vec<Rc<Goal>>, unit: bool| {
            operands.iter().fold(vec![unit; self.moments.len()], |all, operand| {
                let each = all.into_iter().zip(self.meets(operand));
                each.map(|(a, b)| if unit { a && b } else { a || b }).collect()
            })
        };
        match &**goal {
            Goal::Condition(it) => {
                self.moments.iter().map(|moment| it.at(self.system, moment) == Some(true)).collect()
            }
            Goal::All(operands) => joined(operands.clone(), true),
            Goal::Not(operand) => joined(alternatives(operand), false),
            Goal::Next(operand) => self.meets(operand).into_iter().skip(1).chain([false]).collect(),
            Goal::Until(meanwhile, end) => {
                let (meanwhile, mut met) = (self.meets(meanwhile), self.meets(end));
                (1..met.len()).rev().for_each(|at| met[at - 1] |= meanwhile[at - 1] && met[at]);
                met
            }
            Goal::Stay(operand, steps) => {
                let (mut met, mut lasts) = (self.meets(operand), 0);
                for met in met.iter_mut().rev() {
                    lasts = if *met { lasts + 1 } else { 0 };
                    *met = steps.is_some_and(|steps| lasts > steps);
                }
                met
            }
        }
    }

    /// From a moment that meets the goal, the moment at which that shows, and how.
    fn follow(&self, goal: &Rc<Goal>, at: usize) -> Option<(usize, Point)> {
        match &**goal {
            Goal::Condition(it) => Some((at, Point::of(it, self.system, &self.moments[at]))),
            Goal::All(operands) => {
                let mut each: Vec<_> =
                    operands.iter().map(|it| self.follow(it, at)).collect::<Option<_>>()?;
                let later = operands.iter().rposition(|it| it.as_condition().is_none());
                let (end, point) = each.remove(later.unwrap_or(each.len() - 1));
                Some((end, point.or_about(each.pop().map(|it| it.1.subject).unwrap_or_default())))
            }
            Goal::Not(operand) => {
                let met = alternatives(operand).into_iter().filter(|it| self.meets(it)[at]);
                met.filter_map(|it| self.follow(&it, at)).min_by_key(|&(end, _)| end)
            }
            Goal::Next(operand) => self.follow(operand, at + 1),
            Goal::Until(_, end) => {
                self.follow(end, at + self.meets(end)[at..].iter().position(|&met| met)?)
            }
            Goal::Stay(operand, steps) => {
                let point = Point { ending: Ending::Wait(at), ..Point::open(operand.subject()) };
                Some((at + (*steps)? as usize, point))
            }
        }
    }

    /// `target` is the alarm of the goal's observer in the netlist.
    pub(in crate::verify) fn into_evidence(
        self,
        netlist: &Netlist,
        target: Bit,
        cone: &Cone,
        is_shortest: bool,
    ) -> Evidence {
        let matters =
            (self.moments.len() <= LONGEST_EXPLAINED).then(|| self.matters(netlist, target));
        Evidence { is_shortest, ..self.point.evidence(self.system, self.moments, matters, cone) }
    }

    /// From the last step back, the inputs and registers that force what the next step needs.
    fn matters(&self, netlist: &Netlist, target: Bit) -> Vec<Relevant> {
        let (aig, mut matters) = (&netlist.aig, Vec::new());
        let truths = netlist.simulate(self.moments[1..].iter().map(|moment| &moment.inputs));
        let mut leaves = aig.justify(&truths[self.moments.len() - 1], vec![target]);
        for (step, pair) in self.moments.windows(2).enumerate().rev() {
            let latches = aig.latches(&leaves);
            let subject = self.point.probes().filter(|_| matters.is_empty());
            let probes =
                subject.chain(latches.iter().filter_map(|it| netlist.registers[it.0].probe));
            let parts = actors(self.system, &pair[0], &pair[1], probes);

            let causes = latches.iter().flat_map(|&(register, mask)| {
                let next = netlist.registers[register].next.iter().enumerate();
                next.filter(move |(place, _)| mask >> place & 1 == 1).map(|it| *it.1)
            });
            let mut roots: Vec<Bit> = causes.collect();
            // In a table by itself, the cell that is shown must be the one that fires.
            let fired = netlist.fires[0].iter().filter(|it| it.truth(&truths[step]));
            roots.extend(fired.filter(|_| self.system.single().is_some()));
            leaves = aig.justify(&truths[step], roots);
            let inputs = leaves.iter().filter_map(|leaf| match aig.nodes[leaf.node()] {
                Node::Input(input, _) => Some(input as usize),
                _ => None,
            });
            matters.push(Relevant { inputs: inputs.collect(), parts });
        }
        matters.reverse();
        matters
    }
}

/// The goals of which one must be met to deny this one.
fn alternatives(goal: &Goal) -> Vec<Rc<Goal>> {
    if let Goal::All(operands) = goal { operands.iter().map(not).collect() } else { Vec::new() }
}
