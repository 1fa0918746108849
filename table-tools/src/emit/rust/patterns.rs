//! Sets of words as Rust patterns.

use rustc_hash::FxHashMap;

use super::names::Named;
use crate::model::{Cube, WordSet};

/// What a state's `match` looks at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Signal(usize),
    Input,
    Timers,
    Both,
}

/// The patterns of one table.
pub(super) struct Patterns<'a> {
    named: &'a Named<'a>,
    /// By the identity of the words: cells with one text share their pattern.
    known: FxHashMap<(usize, Subject), String>,
}

impl<'a> Patterns<'a> {
    pub(super) fn new(named: &'a Named<'a>) -> Self {
        Self { named, known: FxHashMap::default() }
    }

    /// The least that holds the tested signals, and its expression.
    pub(super) fn subject(&self, tested: &[usize]) -> Option<(Subject, String)> {
        let inputs = self.named.inputs.len();
        Some(match *tested {
            [] => return None,
            [signal] => {
                let (argument, field) = self.named.read(signal);
                (Subject::Signal(signal), format!("{argument}.{}", field.name))
            }
            [.., last] if last < inputs => (Subject::Input, "input".to_owned()),
            [first, ..] if first >= inputs => (Subject::Timers, "timers".to_owned()),
            _ => (Subject::Both, "(input, timers)".to_owned()),
        })
    }

    pub(super) fn of(&mut self, words: &WordSet, subject: Subject) -> &str {
        let named = self.named;
        self.known.entry((words.identity(), subject)).or_insert_with(|| {
            if words.cubes().iter().any(Cube::is_all) {
                return "_".to_owned();
            }
            let cubes = words.cubes().iter().map(|cube| cube_pattern(named, cube, subject));
            cubes.collect::<Vec<_>>().join(" | ")
        })
    }
}

fn cube_pattern(named: &Named, cube: &Cube, subject: Subject) -> String {
    let of_struct = |argument: &str, name: &str, fields: usize| {
        let mut parts = Vec::new();
        for literal in cube.literals() {
            let (holder, field) = named.read(literal.signal());
            if holder == argument {
                parts.push(format!("{}: {}", field.name, field.rust.pattern(literal.intervals())));
            }
        }
        let rest = if parts.len() < fields { ", .." } else { "" };
        if parts.is_empty() {
            "_".to_owned()
        } else {
            format!("{name} {{ {}{rest} }}", parts.join(", "))
        }
    };
    let input = || of_struct("input", "Input", named.inputs.len());
    let timers = || of_struct("timers", "Timers", named.timers.len());
    match subject {
        Subject::Signal(signal) => named
            .read(signal)
            .1
            .rust
            .pattern(cube.literals().flat_map(|literal| literal.intervals())),
        Subject::Input => input(),
        Subject::Timers => timers(),
        Subject::Both => format!("({}, {})", input(), timers()),
    }
}
