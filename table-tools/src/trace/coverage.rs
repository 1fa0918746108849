//! How much of a system some runs have used.

use crate::model::{Kind, Place, Places, Transition};
use crate::system::{Moment, System};

/// For each part and each of its states: whether it was visited, and which transitions fired.
#[derive(Debug, Default)]
pub(crate) struct Coverage(Vec<Vec<StateCoverage>>);

#[derive(Debug)]
struct StateCoverage {
    visited: bool,
    fired: Vec<bool>,
}

/// A share of a whole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fraction {
    pub(crate) used: usize,
    pub(crate) all: usize,
}

impl FromIterator<bool> for Fraction {
    fn from_iter<I: IntoIterator<Item = bool>>(items: I) -> Self {
        let count =
            |share: Self, used| Self { used: share.used + usize::from(used), all: share.all + 1 };
        items.into_iter().fold(Self { used: 0, all: 0 }, count)
    }
}

impl Coverage {
    pub(crate) fn new(system: &System) -> Self {
        let states = system.parts.iter().map(|part| {
            let unused = |rules: usize| StateCoverage { visited: false, fired: vec![false; rules] };
            part.automaton.states.iter().map(|state| unused(state.transitions.len())).collect()
        });
        Self(states.collect())
    }

    pub(crate) fn add(&mut self, moment: &Moment) {
        for (states, moment) in self.0.iter_mut().zip(&moment.parts) {
            states[moment.state.index()].visited = true;
            if let Some((from, transition)) = moment.fired {
                states[from.index()].fired[transition] = true;
            }
        }
    }

    pub(crate) fn states(&self) -> Fraction {
        self.0.iter().flatten().map(|state| state.visited).collect()
    }

    pub(crate) fn transitions(&self, system: &System) -> Fraction {
        self.testable(system).map(|(_, fired)| fired).collect()
    }

    /// The cells of the transitions that never fired, in reading order.
    pub(crate) fn unfired(&self, system: &System) -> Vec<Place> {
        let unfired = self.testable(system).filter(|&(_, fired)| !fired);
        let places = unfired.flat_map(|(transition, _)| transition.places.iter().copied());
        places.collect::<Places>().to_vec()
    }

    /// The transitions that a cell gives and that a test may take, and whether each fired.
    fn testable<'a>(&'a self, system: &'a System) -> impl Iterator<Item = (&'a Transition, bool)> {
        let states = system.parts.iter().flat_map(|part| &part.automaton.states);
        let pairs = states.zip(self.0.iter().flatten());
        let all = pairs
            .flat_map(|(state, used)| state.transitions.iter().zip(used.fired.iter().copied()));
        all.filter(|(transition, _)| {
            !transition.otherwise && matches!(transition.kind, Kind::Goto | Kind::Reenter(_))
        })
    }
}
