//! What a file says, before anything is judged.

use std::fmt;

use std::sync::Arc;

use super::Settings;
use crate::model::{
    Alphabet, Assignments, Duration, OutputSignal, OutputWord, Place, Signal, Storage, WordSet,
};

/// One row of a Requirements block. `verify` parses the sentence.
#[derive(Debug, Clone)]
pub(crate) struct Requirement {
    pub(crate) id: String,
    pub(crate) text: String,
    pub(crate) note: Option<String>,
    /// The sentence's cell; `None` for one given on the command line.
    pub(crate) place: Option<Place>,
}

/// A named number.
#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    /// `hold`, or `a.hold` for an instance's.
    pub(crate) name: String,
    /// Those that `verify` tries. Never empty; just one where `--param` or an instance's row gave it.
    pub(crate) values: Vec<Quantity>,
    pub(crate) place: Place,
}

impl Parameter {
    /// The value that the table was read with.
    pub(crate) fn value(&self) -> Quantity {
        self.values[0]
    }
}

/// A name for a condition or a number: one row of a Terms block.
#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub(crate) name: String,
    pub(crate) definition: String,
    /// The definition's cell.
    pub(crate) place: Place,
}

impl Term {
    pub(crate) fn find<'t>(terms: &'t [Self], name: &str) -> Option<&'t Self> {
        let exact = terms.iter().find(|term| term.name == name);
        exact.or_else(|| terms.iter().find(|term| term.name.eq_ignore_ascii_case(name)))
    }
}

/// A parameter's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Number(i64),
    Time(Duration),
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Time(time) => time.fmt(f),
        }
    }
}

/// What a file describes.
#[derive(Debug)]
pub(crate) struct Spec {
    pub(crate) name: String,
    pub(crate) settings: Settings,
    pub(crate) requirements: Vec<Requirement>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) terms: Vec<Term>,
    pub(crate) subject: Subject,
}

/// The behaviour that a file describes.
#[derive(Debug)]
pub(crate) enum Subject {
    Machine(Box<Machine>),
    System(Wiring),
    /// Errors left nothing to go on with.
    Unreadable,
    /// No block gives rules, or those that do name no state.
    Missing {
        has_header: bool,
    },
}

/// One machine's states and rules.
#[derive(Debug)]
pub(crate) struct Machine {
    pub(crate) alphabet: Alphabet,
    /// For each timer, the parent whose steps it counts; `None` for the one that the leaves share.
    pub(crate) timers: Vec<Option<StateNo>>,
    pub(crate) variables: Vec<Storage>,
    pub(crate) has_idle_event: bool,
    pub(crate) outputs: Vec<OutputSignal>,
    /// Parents too, in the order of their first appearance. Never empty.
    pub(crate) states: Vec<WrittenState>,
    pub(crate) initial: StateNo,
    /// From the top of the file down.
    pub(crate) rules: Vec<Rule>,
    pub(crate) conditions: Vec<Activation>,
    /// The input words that a Words block names.
    pub(crate) words: Vec<(String, WordSet)>,
    pub(crate) mealy_words: Vec<OutputWord>,
    /// The assignments that go with each of `mealy_words`.
    pub(crate) assignments: Vec<Assignments>,
    /// What a gap means, and the cell that says so.
    pub(crate) otherwise: Option<(Next, Option<Place>)>,
    /// In KISS2 a `*` line adds to a state's own lines, and don't-cares are the usual thing.
    pub(crate) is_kiss2: bool,
}

impl Machine {
    pub(crate) fn state_numbers(&self) -> impl Iterator<Item = StateNo> + use<> {
        (0..self.states.len() as u32).map(StateNo)
    }

    pub(crate) fn condition(&self, rule: &Rule) -> &Activation {
        &self.conditions[rule.condition as usize]
    }

    /// The state that going to this one enters.
    pub(crate) fn leaf(&self, mut state: StateNo) -> StateNo {
        while let Some(child) = self.states[state.index()].first_child {
            state = child;
        }
        state
    }
}

/// An index into [`Machine::states`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateNo(pub(super) u32);

impl StateNo {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A state as the author wrote it.
#[derive(Debug, Clone, Default)]
pub(crate) struct WrittenState {
    /// `None` for an unnamed row of a scenario.
    pub(crate) name: Option<String>,
    pub(crate) parent: Option<StateNo>,
    /// For a parent, the child that entering it enters.
    pub(crate) first_child: Option<StateNo>,
    /// Its Moore outputs, inherited ones included.
    pub(crate) output: OutputWord,
    /// Its entry and exit actions, as indices into [`Machine::mealy_words`].
    pub(crate) entry: Option<u32>,
    pub(crate) exit: Option<u32>,
    pub(crate) note: Option<String>,
    pub(crate) places: Vec<Place>,
    /// A target that nothing declares. It is kept so that a diagram can show it.
    pub(crate) unknown: bool,
}

/// In this state, for this set of words, go to that state with this output.
#[derive(Debug, Clone)]
pub(crate) struct Rule {
    /// `None` for an any-state row.
    pub(crate) state: Option<StateNo>,
    /// An index into [`Machine::conditions`].
    pub(crate) condition: u32,
    pub(crate) next: Next,
    /// An index into [`Machine::mealy_words`].
    pub(crate) output: u32,
    pub(crate) place: Place,
    pub(crate) note: Option<Arc<String>>,
    /// Scenarios go over the same ground many times, which is no fault.
    pub(crate) in_scenario: bool,
}

/// What a `Next` cell says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Next {
    State(StateNo),
    Stay,
    /// The timer of this parent restarts; with `None`, that of the row's state.
    Reenter(Option<StateNo>),
    Forbidden,
    Any,
    Blank,
    /// The cell has an error.
    Unreadable,
}

/// The words on which a rule fires.
#[derive(Debug, Clone)]
pub(crate) struct Activation {
    pub(crate) words: WordSet,
    /// 0, or higher for an `else`, which takes only what rules of a lower rank leave.
    pub(crate) rank: u8,
    /// The number under `Priority`. The lowest wins, and a rule without one comes last.
    pub(crate) priority: Option<i64>,
    /// The states in which an any-state row does not apply.
    pub(crate) excepted: Vec<StateNo>,
    /// A cell has an error, and `words` holds all that it might mean.
    pub(crate) doubtful: bool,
    /// It names a parameter, so with another value it may fire where it now does not.
    pub(crate) varies: bool,
}

impl Activation {
    /// The rank of the rule that the `idle` setting adds, which yields to all others.
    pub(crate) const IDLE: u8 = u8::MAX;
}

/// A system's Instances and Connections blocks.
#[derive(Debug, Default)]
pub(crate) struct Wiring {
    pub(crate) instances: Vec<Instance>,
    pub(crate) connections: Vec<Connection>,
    /// Inputs that the system declares for itself, to share among its instances.
    pub(crate) inputs: Vec<Signal>,
}

/// A name and its cell.
#[derive(Debug, Clone)]
pub(crate) struct Mention {
    pub(crate) name: String,
    pub(crate) place: Place,
}

/// One row of an Instances block.
#[derive(Debug)]
pub(crate) struct Instance {
    pub(crate) name: Mention,
    pub(crate) table: Mention,
    /// Each of the table's parameters that the row sets, and its values.
    pub(crate) arguments: Vec<(Mention, Vec<Quantity>)>,
}

/// One source and one input of a Connections block.
#[derive(Debug)]
pub(crate) struct Connection {
    pub(crate) from: Mention,
    pub(crate) to: Mention,
    /// `None` where `Delay` is blank.
    pub(crate) delayed: Option<bool>,
}
