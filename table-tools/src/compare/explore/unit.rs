//! One part of a system, as a search steps it.

use std::ops::Range;
use std::rc::Rc;

use super::inputs::{SharedInputs, Tap, sources};
use crate::decision::{Decisions, GuardLists};
use crate::model::{
    Assigned, Command, Cube, Expr, Operator, Place, Predicate, Program, Register, StateId,
    StateTable, Timer, Transition, Value, ValueSet, Variable,
};
use crate::system::{Conversion, Part};

/// The halvings that may go into writing a predicate on one signal as ranges.
const HALVINGS: usize = 400;

/// What one signal of a unit's alphabet reads.
#[derive(Debug, Clone)]
pub(super) enum Wire<'a> {
    /// A common signal, which the search leaves open.
    Open(Tap, &'a Conversion),
    /// A common signal that stands for a variable or a timer, and may count further than that does.
    OpenMemory(usize),
    /// An output of an earlier unit in this step.
    Output { unit: usize, output: usize, conversion: &'a Conversion },
    /// An output of the step before, kept at this index of a position.
    Latch { at: usize, conversion: &'a Conversion },
    /// One of the unit's own variables, kept at this index of a position.
    Variable(usize),
    /// One of the unit's own timers.
    Timer(usize),
}

/// A predicate on the common signals, as a diagram can test it.
#[derive(Debug, Clone)]
pub(super) enum Fact {
    Constant(bool),
    /// A signal or a predicate's bit has one of these values.
    Among(usize, ValueSet),
}

impl Fact {
    /// Each value of a variable makes another predicate, so a bit for each would swamp the solver.
    pub(super) fn of(
        predicate: &Predicate<usize>,
        place: Place,
        decisions: &mut Decisions,
    ) -> Self {
        let boxes = (predicate.variables().len() < 2).then(|| predicate.boxes(true, HALVINGS));
        match boxes.flatten().map(|mut boxes| boxes.pop()) {
            Some(None) => Self::Constant(false),
            Some(Some(mut only)) => only
                .pop()
                .map_or(Self::Constant(true), |(signal, values)| Self::Among(signal, values)),
            None => {
                let (bit, holding) = decisions.bit_for(predicate, place);
                Self::Among(bit, ValueSet::one(holding))
            }
        }
    }
}

/// What a unit does in one step.
#[derive(Clone, Copy)]
pub(crate) struct Fired<'s> {
    pub(crate) unit: &'s Unit<'s>,
    pub(crate) rule: Command<'s>,
    /// After the step; none if they are open.
    pub(crate) variables: &'s [Value],
}

impl Fired<'_> {
    pub(crate) fn output(&self, output: usize) -> Value {
        self.rule.output(output, self.variables)
    }
}

/// A part, and where a position keeps its state, its timers and its variables.
#[derive(Debug)]
pub(crate) struct Unit<'a> {
    pub(crate) side: usize,
    /// An index into its system's parts.
    pub(crate) index: usize,
    pub(crate) part: &'a Part,
    pub(super) program: Program<'a>,
    pub(super) shapes: Rc<GuardLists>,
    pub(super) wires: Vec<Wire<'a>>,
    /// The index of its state. The timers that it counts follow, and then its variables.
    pub(super) at: usize,
    /// For each timer that it counts and each shape, the values at which the rules change. Rising.
    pub(super) thresholds: Vec<Vec<Vec<Value>>>,
    /// Its share of the variables that all units keep.
    pub(super) variables: Range<usize>,
}

impl<'a> Unit<'a> {
    pub(crate) fn table(&self) -> &'a StateTable {
        &self.part.automaton
    }

    pub(crate) fn state(&self, position: &[Value]) -> StateId {
        StateId::new(position[self.at] as usize)
    }

    /// The indices of its variables in a position.
    pub(super) fn kept_variables(&self) -> Range<usize> {
        let first = self.at + 1 + self.thresholds.len();
        first..first + self.variables.len()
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

    /// A cube in terms of the common signals, once the other wires have these values. `facts` has
    /// one for each predicate.
    pub(super) fn literals(
        &self,
        cube: &Cube,
        fixed: &[Value],
        facts: &[Fact],
    ) -> Option<Vec<(usize, ValueSet)>> {
        let mut literals = Vec::new();
        for literal in cube.literals() {
            let Some(wire) = self.wires.get(literal.signal()) else {
                let is_wanted = literal.contains(1);
                match &facts[literal.signal() - self.wires.len()] {
                    &Fact::Constant(truth) if truth == is_wanted => {}
                    Fact::Constant(_) => return None,
                    Fact::Among(signal, values) if is_wanted => {
                        literals.push((*signal, values.clone()))
                    }
                    Fact::Among(signal, values) => {
                        literals.push((*signal, values.complement(Value::MAX)))
                    }
                }
                continue;
            };
            match wire {
                Wire::Open(tap, conversion) => {
                    let values = sources(&tap.conversion, &sources(conversion, &literal.values()));
                    literals.push((tap.signal, values));
                }
                &Wire::OpenMemory(signal) => {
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

    /// A signal of its alphabet in terms of the common signals, once the other wires have these values.
    pub(super) fn on_common(
        &self,
        variable: &Variable<usize>,
        fixed: &[Value],
        inputs: &SharedInputs,
    ) -> Expr<usize> {
        let (tap, conversion) = match &self.wires[variable.signal] {
            Wire::Open(tap, conversion) => (tap, conversion),
            &Wire::OpenMemory(signal) => return Expr::Variable(Variable { signal, ..*variable }),
            _ => return Expr::Number(variable.number(fixed[variable.signal])),
        };
        let common = Variable { signal: tap.signal, low: 0, last: inputs.lasts[tap.signal] };
        let value = |value| conversion.apply(tap.conversion.apply(value));
        if let (Conversion::Offset(_), Conversion::Offset(_)) = (&tap.conversion, conversion) {
            return Expr::Variable(Variable { low: variable.number(value(0)) as i64, ..common });
        }
        let values: Vec<Value> = (0..=common.last).map(value).collect();
        Expr::looked_up(common, &values).then(Operator::Add, Expr::Number(variable.low.into()))
    }

    /// A variable's value after a rule, counted from its lowest, as [`Self::on_common`] puts it.
    pub(super) fn assigned(
        &self,
        rule: Command,
        variable: usize,
        fixed: &[Value],
        inputs: &SharedInputs,
    ) -> Expr<usize> {
        match rule.assigned(Register::Variable(variable)) {
            Assigned::Constant(value) => Expr::Number(value.into()),
            Assigned::Computed(number) => {
                let low = Expr::Number(self.program.variable(variable).low.into());
                number
                    .substituted(&|it| self.on_common(it, fixed, inputs))
                    .then(Operator::Subtract, low)
            }
        }
    }

    /// The common signal that a signal of its alphabet reads, if it is left open.
    pub(super) fn open_signal(&self, signal: usize) -> Option<usize> {
        match *self.wires.get(signal)? {
            Wire::Open(Tap { signal, .. }, _) | Wire::OpenMemory(signal) => Some(signal),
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
