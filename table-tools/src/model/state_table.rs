//! A machine as a flat table: what reading and merging make of the author's rows.

use std::sync::Arc;

use super::{
    Alphabet, Budget, Duration, Exhausted, OutputSignal, OutputWord, Places, Signal, Timing, Value,
    WordSet, earlier_overlaps,
};

/// An index into [`StateTable::states`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(u32);

/// An index into [`StateTable::parents`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ParentId(u32);

impl StateId {
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl ParentId {
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// States and their transitions. It may have gaps and conflicts; an `Automaton` is one that has none.
#[derive(Debug, Clone)]
pub(crate) struct StateTable {
    pub(crate) name: String,
    /// The inputs, then a signal for each of `timers`.
    pub(crate) alphabet: Alphabet,
    pub(crate) outputs: Vec<OutputSignal>,
    /// The states that the machine can be in: of nested states, the leaves. Never empty.
    pub(crate) states: Vec<State>,
    /// States that hold others. Their rules and outputs have been handed down to the leaves.
    pub(crate) parents: Vec<Parent>,
    pub(crate) timers: Vec<Timer>,
    pub(crate) initial: StateId,
    pub(crate) cycle: Option<Duration>,
}

/// A state that the machine can be in.
#[derive(Debug, Clone)]
pub(crate) struct State {
    pub(crate) name: String,
    /// The names of other states that were merged or joined into this one.
    pub(crate) aliases: Vec<String>,
    pub(crate) parent: Option<ParentId>,
    /// Its Moore outputs.
    pub(crate) output: OutputWord,
    /// The first whose words hold the input fires, as in a Rust `match`. Later ones may overlap
    /// earlier ones, which is how `else` and `otherwise` get by without a complement.
    pub(crate) transitions: Vec<Transition>,
    pub(crate) note: Option<String>,
    /// The cells that declare it or give its outputs, else its first mention.
    pub(crate) places: Places,
}

/// A state that holds others.
#[derive(Debug, Clone)]
pub(crate) struct Parent {
    pub(crate) name: String,
    pub(crate) parent: Option<ParentId>,
    pub(crate) note: Option<String>,
    pub(crate) places: Places,
}

/// A count of steps, which transitions read like an input.
///
/// It is 0 at the start. After each step it is 0 again if [`StateTable::restarts`] says so, else
/// one more, up to the last value of its signal, where it stays.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timer {
    /// Steps in the current state; all states share it.
    State,
    /// Steps inside this parent.
    Parent(ParentId),
}

/// What one rule does in one state.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Transition {
    /// As written, before earlier transitions take their share; see [`StateTable::partition`].
    pub(crate) words: WordSet,
    /// Where `step` goes: the state itself unless `kind` is [`Kind::Goto`].
    pub(crate) next: StateId,
    pub(crate) kind: Kind,
    /// Its Mealy outputs.
    pub(crate) output: OutputWord,
    /// It comes from the `otherwise` setting. Then it is the state's last, and its words are all.
    pub(crate) otherwise: bool,
    pub(crate) note: Option<Arc<String>>,
    /// The `Next` or matrix cells; for a scenario, the `State` cells of the rows entered; for
    /// `otherwise`, the setting's cell if it has one.
    pub(crate) places: Places,
}

/// What a transition's `Next` says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    /// Go to `next`; `stay` is a move to the state itself.
    Goto,
    /// No move, and a timer restarts: this index into [`StateTable::timers`].
    Reenter(u16),
    /// Must not happen. `step` stays.
    Forbidden,
    /// Don't care, now and from here on. Until a minimizer decides, `step` stays.
    Any,
}

impl StateTable {
    /// The signals that the caller gives: the alphabet without its timers.
    pub(crate) fn inputs(&self) -> &[Signal] {
        &self.alphabet[..self.alphabet.len() - self.timers.len()]
    }

    /// A timer's place in the alphabet.
    pub(crate) fn timer_signal(&self, timer: usize) -> usize {
        self.inputs().len() + timer
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    pub(crate) fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    pub(crate) fn is_mealy(&self) -> bool {
        self.outputs.iter().any(|output| output.timing == Timing::Mealy)
    }

    /// The parents that hold a state, the nearest first.
    pub(crate) fn ancestors(&self, state: StateId) -> impl Iterator<Item = ParentId> + '_ {
        std::iter::successors(self.state(state).parent, |parent| {
            self.parents[parent.index()].parent
        })
    }

    pub(crate) fn is_inside(&self, state: StateId, parent: ParentId) -> bool {
        self.ancestors(state).any(|ancestor| ancestor == parent)
    }

    /// Whether a timer is 0 after this transition out of `from`.
    pub(crate) fn restarts(&self, timer: usize, from: StateId, transition: &Transition) -> bool {
        transition.kind == Kind::Reenter(timer as u16)
            || match self.timers[timer] {
                Timer::State => transition.next != from,
                Timer::Parent(parent) => {
                    !self.is_inside(from, parent) || !self.is_inside(transition.next, parent)
                }
            }
    }

    /// Whether a timer's value in this state can be read before the timer next restarts.
    pub(crate) fn can_read(&self, state: StateId, timer: usize) -> bool {
        let mut cubes = self.state(state).transitions.iter().flat_map(|it| it.words.cubes());
        match self.timers[timer] {
            Timer::State => cubes.any(|cube| cube.literal(self.timer_signal(timer)).is_some()),
            Timer::Parent(parent) => self.is_inside(state, parent),
        }
    }

    /// The word that a step returns when this transition fires, don't-cares at their defaults.
    pub(crate) fn output_of(&self, transition: &Transition) -> Vec<Value> {
        let entered = &self.state(transition.next).output;
        let value = |(index, output): (usize, &OutputSignal)| {
            transition.output[index].or(entered[index]).unwrap_or(output.signal.default())
        };
        self.outputs.iter().enumerate().map(value).collect()
    }

    /// A state's Moore outputs, and the defaults of all others: what shows before the first step.
    pub(crate) fn output_in(&self, state: StateId) -> Vec<Value> {
        let given = self.outputs.iter().zip(self.state(state).output.iter());
        given.map(|(output, value)| value.unwrap_or(output.signal.default())).collect()
    }

    /// A budget that suits work on every transition.
    pub(crate) fn budget(&self) -> Budget {
        Budget::for_rules(self.states.iter().map(|state| state.transitions.len()).sum())
    }

    /// For each transition of a state, exactly the words on which it fires. The sets are disjoint.
    pub(crate) fn partition(
        &self,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Vec<WordSet>, Exhausted> {
        let written: Vec<&WordSet> =
            self.state(state).transitions.iter().map(|transition| &transition.words).collect();
        let earlier = earlier_overlaps(&written, &self.alphabet, budget)?;
        let exact = |(&words, earlier): (&&WordSet, Vec<usize>)| {
            if earlier.is_empty() {
                return Ok(words.clone());
            }
            let earlier: Vec<&WordSet> = earlier.iter().map(|&index| written[index]).collect();
            words.minus(&earlier, &self.alphabet, budget)
        };
        written.iter().zip(earlier).map(exact).collect()
    }
}
