//! One part of a system, as a search steps it.

use std::rc::Rc;

use super::inputs::{SharedInputs, Tap, sources};
use crate::decision::GuardLists;
use crate::model::{
    Command, Cube, Expr, Operator, Predicate, Program, StateId, StateTable, Timer, Transition,
    Value, ValueSet, Variable,
};
use crate::system::{Conversion, Part};

/// What one signal of a unit's alphabet reads.
#[derive(Debug, Clone)]
pub(super) enum Wire<'a> {
    /// A common signal, which the search leaves open.
    Open(Tap, &'a Conversion),
    /// A common signal that stands for a timer, and may count further than the timer does.
    OpenTimer(usize),
    /// An output of an earlier unit in this step.
    Output { unit: usize, output: usize, conversion: &'a Conversion },
    /// An output of the step before, kept at this index of a position.
    Latch { at: usize, conversion: &'a Conversion },
    /// One of the unit's own timers.
    Timer(usize),
}

/// A part, and where a position keeps its state and its timers.
#[derive(Debug)]
pub(crate) struct Unit<'a> {
    pub(crate) side: usize,
    /// An index into its system's parts.
    pub(crate) index: usize,
    pub(crate) part: &'a Part,
    pub(super) program: Program<'a>,
    pub(super) shapes: Rc<GuardLists>,
    pub(super) wires: Vec<Wire<'a>>,
    /// The index of its state. The timers that it counts follow.
    pub(super) at: usize,
    /// For each timer that it counts and each shape, the values at which the rules change. Rising.
    pub(super) thresholds: Vec<Vec<Vec<Value>>>,
}

impl<'a> Unit<'a> {
    pub(crate) fn table(&self) -> &'a StateTable {
        &self.part.automaton
    }

    pub(crate) fn state(&self, position: &[Value]) -> StateId {
        StateId::new(position[self.at] as usize)
    }

    pub(crate) fn transition(&self, position: &[Value], index: u32) -> &'a Transition {
        &self.table().state(self.state(position)).transitions[index as usize]
    }

    pub(crate) fn rule(&self, position: &[Value], index: u32) -> Command<'_> {
        self.program.rule(self.state(position), index as usize)
    }

    pub(super) fn thresholds(&self, timer: usize, state: StateId) -> &[Value] {
        &self.thresholds[timer][self.shapes.index(state)]
    }

    /// The value beyond which a timer makes no difference in a state.
    pub(super) fn ceiling(&self, timer: usize, state: StateId) -> Value {
        let table = self.table();
        match table.timers[timer] {
            Timer::State => self.thresholds(timer, state).last().copied().unwrap_or(0),
            Timer::Parent(_) => table.alphabet.last_value(table.timer_signal(timer)),
        }
    }

    /// The lowest value that the state's rules treat like the timer's present one.
    pub(super) fn phase(&self, timer: usize, position: &[Value]) -> Value {
        let thresholds = self.thresholds(timer, self.state(position)).iter();
        let passed =
            thresholds.take_while(|&&threshold| threshold <= position[self.at + 1 + timer]);
        passed.last().copied().unwrap_or(0)
    }

    /// A cube in terms of the common signals, once the other wires have these values. `bits` has
    /// the common bit of each predicate, and its value where the predicate holds.
    pub(super) fn literals(
        &self,
        cube: &Cube,
        fixed: &[Value],
        bits: &[(usize, Value)],
    ) -> Option<Vec<(usize, ValueSet)>> {
        let mut literals = Vec::new();
        for literal in cube.literals() {
            let Some(wire) = self.wires.get(literal.signal()) else {
                let (bit, holding) = bits[literal.signal() - self.wires.len()];
                literals.push((bit, ValueSet::one(holding ^ Value::from(literal.contains(0)))));
                continue;
            };
            match wire {
                Wire::Open(tap, conversion) => {
                    let values = sources(&tap.conversion, &sources(conversion, &literal.values()));
                    literals.push((tap.signal, values));
                }
                &Wire::OpenTimer(signal) => {
                    let last = self.table().alphabet.last_value(literal.signal());
                    let open = |(low, high)| (low, if high == last { Value::MAX } else { high });
                    literals.push((signal, literal.intervals().map(open).collect()));
                }
                _ if literal.contains(fixed[literal.signal()]) => {}
                _ => return None,
            }
        }
        Some(literals)
    }

    /// A predicate in terms of the common signals, once the other wires have these values.
    pub(super) fn on_common(
        &self,
        predicate: &Predicate<usize>,
        fixed: &[Value],
        inputs: &SharedInputs,
    ) -> Predicate<usize> {
        predicate.substituted(&|variable| {
            let Wire::Open(tap, conversion) = &self.wires[variable.signal] else {
                return Expr::Number(variable.number(fixed[variable.signal]));
            };
            let number = |value| variable.number(conversion.apply(tap.conversion.apply(value)));
            let (signal, last) = (tap.signal, inputs.lasts[tap.signal]);
            let from = |low: i128| Expr::Variable(Variable { signal, low: low as i64, last });
            if matches!(tap.conversion, Conversion::Offset(_)) {
                return from(number(0));
            }
            // The other table lists some of the numbers as names: add up the rises between them.
            let binary = |operator, a: Expr<usize>, b: Expr<usize>| {
                Expr::Binary(operator, a.into(), b.into())
            };
            (1..=last).fold(Expr::Number(number(0)), |sum, value| {
                let passed = binary(Operator::Max, from(1 - i128::from(value)), Expr::Number(0));
                let is_reached = binary(Operator::Min, passed, Expr::Number(1));
                let rise = Expr::Number(number(value) - number(value - 1));
                binary(Operator::Add, sum, binary(Operator::Multiply, is_reached, rise))
            })
        })
    }

    /// The common signal that a signal of its alphabet reads, if it is left open.
    pub(super) fn open_signal(&self, signal: usize) -> Option<usize> {
        match *self.wires.get(signal)? {
            Wire::Open(Tap { signal, .. }, _) | Wire::OpenTimer(signal) => Some(signal),
            _ => None,
        }
    }
}

/// The values of a timer at which some of these cubes begin or cease to hold. Rising.
pub(crate) fn thresholds<'a>(
    table: &StateTable,
    timer: usize,
    cubes: impl Iterator<Item = &'a Cube>,
) -> Vec<Value> {
    let signal = table.timer_signal(timer);
    let intervals = cubes.filter_map(|cube| cube.literal(signal)).flat_map(|it| it.intervals());
    let mut values: Vec<Value> =
        intervals.flat_map(|(low, high)| [low, high.saturating_add(1)]).collect();
    values.retain(|value| (1..=table.alphabet.last_value(signal)).contains(value));
    values.sort_unstable();
    values.dedup();
    values
}
