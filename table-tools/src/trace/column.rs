//! The columns of a trace that hold the machine's values.

use crate::model::{Signal, Value};
use crate::system::{Moment, System};

/// What a column holds. Parts, signals and timers are given by index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Column {
    Input(usize),
    State {
        part: usize,
    },
    Output {
        part: usize,
        output: usize,
    },
    /// Never one that a held output shows.
    Variable {
        part: usize,
        variable: usize,
    },
    Timer {
        part: usize,
        timer: usize,
    },
}

impl Column {
    /// The columns of every step, in the order that they are written.
    pub(crate) fn usual(system: &System) -> Vec<Self> {
        let parts = || system.parts.iter().enumerate();
        let outputs = parts().flat_map(|(part, of)| {
            (0..of.automaton.outputs.len()).map(move |output| Self::Output { part, output })
        });
        let states = parts().map(|(part, _)| Self::State { part });
        let variables = parts().flat_map(|(part, of)| {
            of.automaton.declared_variables().map(move |variable| Self::Variable { part, variable })
        });
        (0..system.inputs.len())
            .map(Self::Input)
            .chain(states)
            .chain(variables)
            .chain(outputs)
            .collect()
    }

    /// What the machine keeps for `after`, `previous` and `for`. Only a row of step 0 has these.
    pub(crate) fn inner(system: &System) -> impl Iterator<Item = Self> {
        system.parts.iter().enumerate().flat_map(|(part, of)| {
            let history = of.automaton.assignable()..of.automaton.variables.len();
            let timers =
                (0..of.automaton.timers.len()).map(move |timer| Self::Timer { part, timer });
            timers.chain(history.map(move |variable| Self::Variable { part, variable }))
        })
    }

    pub(crate) fn is_inner(self, system: &System) -> bool {
        matches!(self, Self::Timer { .. }) || self.signal(system).is_some_and(|it| it.is_history)
    }

    /// `None` for a state.
    pub(crate) fn signal(self, system: &System) -> Option<&Signal> {
        let table = |part: usize| &system.parts[part].automaton;
        match self {
            Self::Input(input) => Some(&system.inputs[input]),
            Self::State { .. } => None,
            Self::Output { part, output } => Some(&table(part).outputs[output].signal),
            Self::Variable { part, variable } => Some(table(part).variable(variable)),
            Self::Timer { part, timer } => {
                Some(&table(part).alphabet[table(part).timer_signal(timer)])
            }
        }
    }

    pub(crate) fn name(self, system: &System) -> String {
        let own = self.signal(system).map_or("state", |signal| &signal.name);
        self.part().map_or_else(|| own.to_owned(), |part| system.parts[part].qualified(own))
    }

    /// `None` for a state.
    pub(crate) fn value(self, moment: &Moment) -> Option<Value> {
        match self {
            Self::Input(input) => Some(moment.inputs[input]),
            Self::State { .. } => None,
            Self::Output { part, output } => Some(moment.parts[part].outputs[output]),
            Self::Variable { part, variable } => Some(moment.parts[part].variables[variable]),
            Self::Timer { part, timer } => Some(moment.parts[part].timers[timer]),
        }
    }

    /// The column's value at a moment, as messages show it.
    pub(crate) fn text(self, system: &System, moment: &Moment) -> String {
        if let Self::State { part } = self {
            return system.parts[part].automaton.state(moment.parts[part].state).name.clone();
        }
        let given = self.signal(system).zip(self.value(moment));
        given.map(|(signal, value)| signal.domain.text(value)).unwrap_or_default()
    }

    /// The part that gives the value; `None` for an input.
    pub(crate) fn part(self) -> Option<usize> {
        match self {
            Self::Input(_) => None,
            Self::State { part }
            | Self::Output { part, .. }
            | Self::Variable { part, .. }
            | Self::Timer { part, .. } => Some(part),
        }
    }
}
