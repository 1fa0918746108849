//! A machine as a flat table: what reading and merging make of the author's rows.

use std::sync::Arc;

use super::{
    Actions, Alphabet, Boundary, Budget, Domain, Duration, Exhausted, OutputSignal, OutputWord,
    Places, Reentry, Signal, Storage, Timing, Update, Value, WordSet, earlier_overlaps,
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
    /// The inputs, then a signal for each of `variables`, then one for each of `timers`.
    pub(crate) alphabet: Alphabet,
    pub(crate) outputs: Vec<OutputSignal>,
    /// The states that the machine can be in: of nested states, the leaves. Never empty.
    pub(crate) states: Vec<State>,
    /// States that hold others. Their rules and outputs have been handed down to the leaves.
    pub(crate) parents: Vec<Parent>,
    pub(crate) timers: Vec<Timer>,
    /// Those that actions assign come first.
    pub(crate) variables: Vec<Storage>,
    /// The default of `Event` is the event of a step in which nothing happened.
    pub(crate) has_idle_event: bool,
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
    /// Its Moore outputs, and the named entry actions that a start in it runs.
    pub(crate) output: OutputWord,
    pub(crate) boundary: Boundary,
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
    pub(crate) boundary: Boundary,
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
    /// Its Mealy outputs. The actions include those of the states that it leaves and enters.
    pub(crate) output: OutputWord,
    pub(crate) update: Update,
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
    /// The signals that the caller gives: the alphabet without its variables and timers.
    pub(crate) fn inputs(&self) -> &[Signal] {
        &self.alphabet[..self.alphabet.len() - self.variables.len() - self.timers.len()]
    }

    /// A variable's place in the alphabet.
    pub(crate) fn variable_signal(&self, variable: usize) -> usize {
        self.inputs().len() + variable
    }

    pub(crate) fn variable(&self, variable: usize) -> &Signal {
        &self.alphabet[self.variable_signal(variable)]
    }

    /// The indices of the variables that a Signals block declares `var`.
    pub(crate) fn declared_variables(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.variables.len()).filter(|&it| self.variables[it] == Storage::Declared)
    }

    /// How many variables actions can assign.
    pub(crate) fn assignable(&self) -> usize {
        self.variables.partition_point(|it| !matches!(it, Storage::History(_)))
    }

    /// A timer's place in the alphabet.
    pub(crate) fn timer_signal(&self, timer: usize) -> usize {
        self.alphabet.len() - self.timers.len() + timer
    }

    /// The index of the output that is a list of actions, and the actions' names.
    pub(crate) fn action_output(&self) -> Option<(usize, &[String])> {
        self.outputs.iter().enumerate().find_map(|(index, it)| match &it.signal.domain {
            Domain::Actions { names, .. } if it.timing == Timing::Mealy => {
                Some((index, &names[..]))
            }
            _ => None,
        })
    }

    /// Whether any state has an entry or an exit action.
    pub(crate) fn has_boundaries(&self) -> bool {
        let states = self.states.iter().map(|it| &it.boundary);
        !states.chain(self.parents.iter().map(|it| &it.boundary)).all(Boundary::is_empty)
    }

    /// What a start in this state runs, from the outside in.
    pub(crate) fn entries(&self, state: StateId) -> Vec<&Actions> {
        self.boundaries(state, |_| true).iter().rev().map(|it| &it.entry).collect()
    }

    /// What a transition runs before and after its own actions, each in order.
    pub(crate) fn exits_and_entries(
        &self,
        from: StateId,
        transition: &Transition,
    ) -> [Vec<&Actions>; 2] {
        let (to, reentry) = (transition.next, transition.update.reentry);
        if to == from && reentry.is_none() {
            return Default::default();
        }
        let crossed = |state: StateId, other: StateId| {
            self.boundaries(state, |parent| match reentry {
                Some(Reentry::Parent(outermost)) => {
                    let mut around =
                        std::iter::successors(Some(parent), |it| self.parents[it.index()].parent);
                    around.any(|it| it == outermost)
                }
                _ => !self.is_inside(other, parent),
            })
        };
        let exits = crossed(from, to).iter().map(|it| &it.exit).collect();
        [exits, crossed(to, from).iter().rev().map(|it| &it.entry).collect()]
    }

    /// A transition's actions without those of the states that it leaves and enters.
    #[cfg(feature = "cli")]
    pub(crate) fn own_actions(&self, from: StateId, transition: &Transition) -> Actions {
        let listed =
            self.action_output().and_then(|(at, _)| match &self.outputs[at].signal.domain {
                Domain::Actions { lists, .. } => Some(&lists[transition.output[at]? as usize][..]),
                _ => None,
            });
        let count = |all: Vec<&Actions>| all.iter().map(|it| it.named.len()).sum::<usize>();
        let [exits, entries] = self.exits_and_entries(from, transition).map(count);
        let named = listed.and_then(|all| all.get(exits..all.len().checked_sub(entries)?));
        Actions {
            named: named.unwrap_or_default().to_vec(),
            assignments: transition.update.assignments.clone(),
        }
    }

    /// What a transition enters again, for the sake of a timer or of its actions.
    #[cfg(feature = "cli")]
    pub(crate) fn reentry(&self, transition: &Transition) -> Option<Reentry> {
        let Kind::Reenter(timer) = transition.kind else { return transition.update.reentry };
        transition.update.reentry.or(Some(match self.timers[usize::from(timer)] {
            Timer::State => Reentry::State,
            Timer::Parent(parent) => Reentry::Parent(parent),
        }))
    }

    /// Those of a state and of some of its parents, from the inside out.
    fn boundaries(&self, state: StateId, is_wanted: impl Fn(ParentId) -> bool) -> Vec<&Boundary> {
        let parents = self.ancestors(state).filter(|&parent| is_wanted(parent));
        let parents = parents.map(|parent| &self.parents[parent.index()].boundary);
        std::iter::once(&self.state(state).boundary).chain(parents).collect()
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

    /// A Moore output's value in a state; `None` for a don't-care and for any other output.
    pub(crate) fn given_in(&self, state: StateId, output: usize) -> Option<Value> {
        self.state(state).output[output].filter(|_| self.outputs[output].timing == Timing::Moore)
    }

    /// The word that a step returns when this transition fires, don't-cares and held outputs at their defaults.
    pub(crate) fn output_of(&self, transition: &Transition) -> Vec<Value> {
        let value = |(index, output): (usize, &OutputSignal)| {
            transition.output[index]
                .or(self.given_in(transition.next, index))
                .unwrap_or(output.signal.default())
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
