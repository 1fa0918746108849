//! What a requirement can observe at a moment.

use std::collections::BTreeSet;

use super::{Moment, Source, System};
use crate::model::{Command, Domain, Expr, Program, Register, Signal, Timing, Value, Variable};

/// One observable value. Parts, signals and timers are given by index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Probe {
    /// False at the start moment only.
    Started,
    /// An input of the whole system.
    Input(usize),
    State(usize),
    /// A part's input that another part drives.
    Fed(usize, usize),
    /// Never a held output, which is observed as its variable.
    Output(usize, usize),
    Variable(usize, usize),
    /// An assignment to this variable left its range in the step.
    Overflow(usize, usize),
    Timer(usize, usize),
    /// The step restarted this timer.
    Restarted(usize, usize),
    /// The step changed the part's state.
    Moved(usize),
    /// The step fired a `forbidden` cell.
    Forbidden(usize),
    Monitor(usize),
}

/// What `previous` or `for` in a requirement needs to know of earlier moments.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Monitor {
    pub(crate) signal: Signal,
    /// It begins with this probe's value, else with 0.
    pub(crate) starts_as: Option<Probe>,
    /// Its number at the next moment.
    pub(crate) next: Expr<Probe>,
}

impl Probe {
    /// The signal at the far end of a connection.
    pub(crate) fn of(source: Source, system: &System) -> Self {
        match source {
            Source::Input(input) => Self::Input(input),
            Source::Output { part, output, .. } => {
                match system.parts[part].automaton.outputs[output].timing {
                    Timing::Held(variable) => Self::Variable(part, variable),
                    Timing::Moore | Timing::Mealy => Self::Output(part, output),
                }
            }
        }
    }

    /// What a part's rules read at this place of their alphabet, which is no predicate's.
    pub(crate) fn read_by(part: usize, signal: usize, system: &System) -> Self {
        let table = &system.parts[part].automaton;
        match system.parts[part].feeds.get(signal) {
            Some(feed) => Self::of(feed.source, system),
            None if signal < table.timer_signal(0) => {
                Self::Variable(part, signal - table.variable_signal(0))
            }
            None => Self::Timer(part, signal - table.timer_signal(0)),
        }
    }

    /// It as a number.
    pub(crate) fn variable(self, system: &System) -> Variable<Self> {
        let low = self.signal(system).map_or(0, |signal| signal.domain.low());
        Variable { signal: self, low, last: self.last(system) }
    }

    /// The part whose behaviour this shows; `None` for what the environment decides.
    pub(crate) fn part(self) -> Option<usize> {
        match self {
            Self::Started | Self::Input(_) | Self::Monitor(_) => None,
            Self::Variable(part, _) | Self::Overflow(part, _) => Some(part),
            Self::State(part) | Self::Moved(part) | Self::Forbidden(part) => Some(part),
            Self::Fed(part, _) | Self::Output(part, _) => Some(part),
            Self::Timer(part, _) | Self::Restarted(part, _) => Some(part),
        }
    }

    pub(crate) fn signal(self, system: &System) -> Option<&Signal> {
        let table = |part: usize| &system.parts[part].automaton;
        match self {
            Self::Input(input) => Some(&system.inputs[input]),
            Self::Fed(part, input) => Some(&table(part).alphabet[input]),
            Self::Output(part, output) => Some(&table(part).outputs[output].signal),
            Self::Variable(part, variable) => Some(table(part).variable(variable)),
            Self::Monitor(monitor) => Some(&system.monitors[monitor].signal),
            Self::Timer(part, timer) => {
                Some(&table(part).alphabet[table(part).timer_signal(timer)])
            }
            _ => None,
        }
    }

    /// Its full name, for people.
    pub(crate) fn name(self, system: &System) -> String {
        let signal = self.signal(system);
        let own = match (self, signal.map(|signal| &signal.domain)) {
            (Self::Timer(..), Some(Domain::Timer { parent: Some(parent), .. })) => {
                &format!("timer of {parent}")
            }
            (Self::Timer(..), _) => "timer",
            (Self::State(_), _) => "state",
            (Self::Started, _) => "started",
            (Self::Moved(_), _) => "moved",
            (Self::Forbidden(_), _) => "forbidden",
            (Self::Restarted(..), _) => "restarted",
            (Self::Overflow(part, variable), _) => {
                return format!("overflow of {}", Self::Variable(part, variable).name(system));
            }
            _ => signal.map_or("", |signal| &signal.name),
        };
        self.part().map_or(own.to_owned(), |part| system.parts[part].qualified(own))
    }

    /// The highest value of its domain.
    pub(crate) fn last(self, system: &System) -> Value {
        match self {
            Self::State(part) => system.parts[part].automaton.states.len() as Value - 1,
            _ => self.signal(system).map_or(1, |signal| signal.domain.last()),
        }
    }

    /// Whether it counts steps, as a timer and `for` do.
    pub(crate) fn is_clock(self, system: &System) -> bool {
        self.signal(system).is_some_and(|it| matches!(it.domain, Domain::Timer { .. }))
    }

    /// Whether it is an output that the state alone decides.
    pub(crate) fn is_moore(self, system: &System) -> bool {
        matches!(self, Self::Output(part, output)
            if system.parts[part].automaton.outputs[output].timing == Timing::Moore)
    }

    /// The values that the cells can give an output or a driven input: few, however wide its
    /// domain. `None` for any other probe.
    pub(crate) fn given_values(self, system: &System) -> Option<BTreeSet<Value>> {
        let default = self.signal(system)?.default();
        let mut values: BTreeSet<Value> = match self {
            Self::Output(part, output) => {
                let states = system.parts[part].automaton.states.iter();
                let words = states.flat_map(|state| {
                    state.transitions.iter().map(|rule| &rule.output).chain([&state.output])
                });
                words.filter_map(|word| word[output]).collect()
            }
            Self::Fed(part, input) => {
                let feed = &system.parts[part].feeds[input];
                let sent = Self::of(feed.source, system).given_values(system)?;
                sent.into_iter().map(|value| feed.conversion.apply(value)).collect()
            }
            _ => return None,
        };
        values.insert(default);
        Some(values)
    }

    pub(crate) fn read(self, system: &System, moment: &Moment) -> Value {
        let assigned = |part: usize| {
            let (from, index) = moment.parts[part].fired?;
            self.set_by(&Program::of(&system.parts[part].automaton).rule(from, index))
        };
        match self {
            Self::Started => moment.parts[0].fired.is_some().into(),
            Self::Input(input) => moment.inputs[input],
            Self::State(part) => moment.parts[part].state.index() as Value,
            Self::Fed(part, input) => moment.parts[part].inputs[input],
            Self::Output(part, output) => moment.parts[part].outputs[output],
            Self::Variable(part, variable) => moment.parts[part].variables[variable],
            Self::Overflow(part, variable) => {
                moment.parts[part].overflows.iter().any(|it| it.variable == variable).into()
            }
            Self::Monitor(monitor) => moment.monitors[monitor],
            Self::Timer(part, timer) => moment.parts[part].timers[timer],
            Self::Restarted(part, _) | Self::Moved(part) | Self::Forbidden(part) => {
                assigned(part).unwrap_or(0)
            }
        }
    }

    /// The constant that a rule of its part gives it; `None` for what is computed, or is no register.
    pub(crate) fn set_by(self, rule: &Command) -> Option<Value> {
        rule.constant(match self {
            Self::State(_) => Register::State,
            Self::Output(_, output) => Register::Output(output),
            Self::Moved(_) => Register::Moved,
            Self::Forbidden(_) => Register::Forbidden,
            Self::Restarted(_, timer) => return Some(rule.restarts(timer).into()),
            _ => return None,
        })
    }
}
