//! Automata that step together. A single table is a system of one part, so commands need one path.

mod conversion;
mod link;
mod order;
#[cfg_attr(not(feature = "verify"), expect(dead_code, reason = "only requirements observe"))]
mod probe;
mod step;

pub(crate) use conversion::Conversion;
pub(crate) use link::link;
pub(crate) use probe::Monitor;
#[cfg(feature = "verify")]
pub(crate) use probe::Probe;
pub(crate) use step::{Moment, PartMoment, Trace};

use crate::analyze::Automaton;
use crate::model::{Duration, Places, Signal};

/// Instances of tables and their wiring. Systems inside it have been flattened into its parts.
#[derive(Debug, Clone)]
pub(crate) struct System {
    pub(crate) name: String,
    /// In the order written. Never empty.
    pub(crate) parts: Vec<Part>,
    /// The inputs that nothing inside drives, under their full names (`a.count`).
    pub(crate) inputs: Vec<Signal>,
    /// Indices into `parts`: each steps after those whose outputs it reads without delay.
    pub(crate) order: Vec<usize>,
    pub(crate) cycle: Option<Duration>,
    /// Only a system whose requirements are being proved has any.
    pub(crate) monitors: Vec<Monitor>,
}

/// One instance of a table.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    /// `a`, or `line.a` inside an inner system. Empty for a table by itself.
    pub(crate) name: String,
    pub(crate) automaton: Automaton,
    /// What feeds each of the automaton's inputs.
    pub(crate) feeds: Vec<Feed>,
    /// Its `minimize` setting: the macro, `export` and the proofs use the minimized automaton.
    pub(crate) minimize: bool,
    /// Its row in the Instances block.
    pub(crate) places: Places,
}

/// Where one input of a part comes from.
#[derive(Debug, Clone)]
pub(crate) struct Feed {
    pub(crate) source: Source,
    pub(crate) conversion: Conversion,
    /// Its row in the Connections block, if it has one.
    pub(crate) places: Places,
}

/// A signal that can drive an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    /// An index into [`System::inputs`].
    Input(usize),
    /// A part's output: that of the step before if `delayed`, else of this step.
    Output { part: usize, output: usize, delayed: bool },
}

impl Part {
    /// `a.carry` for `carry`, and `a.state` for `state`; unchanged for a table by itself.
    pub(crate) fn qualified(&self, name: &str) -> String {
        if self.name.is_empty() { name.to_owned() } else { format!("{}.{name}", self.name) }
    }
}

impl System {
    /// A table by itself.
    pub(crate) fn of(automaton: Automaton, minimize: bool) -> Self {
        let inputs = automaton.inputs().to_vec();
        let feed = |input| Feed {
            source: Source::Input(input),
            conversion: Conversion::Offset(0),
            places: Places::default(),
        };
        let feeds = (0..inputs.len()).map(feed).collect();
        Self {
            name: automaton.name.clone(),
            cycle: automaton.cycle,
            parts: vec![Part {
                name: String::new(),
                automaton,
                feeds,
                minimize,
                places: Places::default(),
            }],
            inputs,
            order: vec![0],
            monitors: Vec::new(),
        }
    }

    #[cfg(feature = "verify")]
    pub(crate) fn has_assignments(&self) -> bool {
        self.parts.iter().any(|part| part.automaton.assignable() > 0)
    }

    /// The first part with each table, and for each part the index of its table among those.
    #[cfg(feature = "cli")]
    pub(crate) fn tables(&self) -> (Vec<&Part>, Vec<usize>) {
        let (mut firsts, mut indices) = (Vec::<&Part>::new(), Vec::new());
        for part in &self.parts {
            let known = firsts.iter().position(|it| it.automaton.is_same(&part.automaton));
            indices.push(known.unwrap_or(firsts.len()));
            firsts.extend(known.is_none().then_some(part));
        }
        (firsts, indices)
    }

    /// The automaton, if this is a table by itself.
    pub(crate) fn single(&self) -> Option<&Automaton> {
        self.parts.first().filter(|part| part.name.is_empty()).map(|part| &part.automaton)
    }
}
