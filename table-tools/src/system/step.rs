//! Runs the parts' programs in order. Generated code, proofs and exports are all tested against this.

use super::{Part, Source, System};
use crate::model::{Overflow, Program, StateId, Transition, Value};

/// One row of a trace: the word just read, and where every part is after it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Moment {
    /// A value for each of [`System::inputs`]; their defaults at the start.
    pub(crate) inputs: Vec<Value>,
    pub(crate) parts: Vec<PartMoment>,
    /// A value for each of [`System::monitors`].
    pub(crate) monitors: Vec<Value>,
}

/// One part's share of a moment.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct PartMoment {
    pub(crate) state: StateId,
    pub(crate) timers: Vec<Value>,
    pub(crate) variables: Vec<Value>,
    pub(crate) overflows: Vec<Overflow>,
    /// What its own inputs read in this step.
    pub(crate) inputs: Vec<Value>,
    pub(crate) outputs: Vec<Value>,
    /// The state that it was in and the index of the transition that fired; `None` at the start.
    pub(crate) fired: Option<(StateId, usize)>,
}

/// A run of a system.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Trace {
    pub(crate) start: Moment,
    pub(crate) steps: Vec<Moment>,
    /// For a run that goes on for ever: the index into `steps` of the step that follows the last.
    pub(crate) returns_to: Option<usize>,
}

impl Part {
    /// The part as if it had just been started in this state.
    pub(crate) fn at(&self, state: StateId) -> PartMoment {
        let program = Program::of(&self.automaton);
        let (variables, overflows) = program.variables_at(state);
        PartMoment {
            state,
            variables,
            overflows,
            timers: program.timers().map(|timer| program.start(timer, state)).collect(),
            inputs: self.automaton.inputs().iter().map(|input| input.default()).collect(),
            outputs: program.outputs().map(|output| program.start(output, state)).collect(),
            fired: None,
        }
    }

    /// The transition that led to this moment.
    pub(crate) fn fired(&self, moment: &PartMoment) -> Option<&Transition> {
        moment.fired.map(|(from, index)| &self.automaton.state(from).transitions[index])
    }

    pub(crate) fn step(&self, before: &PartMoment, inputs: Vec<Value>) -> PartMoment {
        let (program, from) = (Program::of(&self.automaton), before.state);
        let word = [&inputs[..], &before.variables, &before.timers].concat();
        let index = program.firing(from, &word);
        let rule = program.rule(from, index);
        let (variables, overflows) = rule.variables_after(&word);
        PartMoment {
            state: rule.next(),
            timers: before
                .timers
                .iter()
                .enumerate()
                .map(|(it, &count)| rule.counted(it, count))
                .collect(),
            outputs: rule.outputs(&variables),
            variables,
            overflows,
            inputs,
            fired: Some((from, index)),
        }
    }
}

impl System {
    /// The moment before the first step.
    pub(crate) fn start(&self) -> Moment {
        let mut start = Moment {
            inputs: self.inputs.iter().map(|input| input.default()).collect(),
            parts: self.parts.iter().map(|part| part.at(part.automaton.initial)).collect(),
            monitors: Vec::new(),
        };
        for monitor in &self.monitors {
            start.monitors.push(monitor.starts_as.map_or(0, |probe| probe.read(self, &start)));
        }
        start
    }

    /// The moment after reading one word.
    pub(crate) fn step(&self, before: &Moment, inputs: Vec<Value>) -> Moment {
        let mut parts = before.parts.clone();
        for &index in &self.order {
            let read = self.parts[index].feeds.iter().map(|feed| {
                feed.conversion.apply(match feed.source {
                    Source::Input(input) => inputs[input],
                    Source::Output { part, output, delayed: true } => {
                        before.parts[part].outputs[output]
                    }
                    Source::Output { part, output, delayed: false } => parts[part].outputs[output],
                })
            });
            parts[index] = self.parts[index].step(&before.parts[index], read.collect());
        }
        let monitors = self.monitors.iter().map(|monitor| {
            (monitor.next.value(|probe| probe.read(self, before))
                - i128::from(monitor.signal.domain.low())) as Value
        });
        Moment { inputs, parts, monitors: monitors.collect() }
    }

    /// The run that these words make.
    pub(crate) fn run(&self, start: Moment, words: impl IntoIterator<Item = Vec<Value>>) -> Trace {
        let mut steps: Vec<Moment> = Vec::new();
        for word in words {
            steps.push(self.step(steps.last().unwrap_or(&start), word));
        }
        Trace { start, steps, returns_to: None }
    }
}
