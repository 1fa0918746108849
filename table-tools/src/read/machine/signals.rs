//! The signals that a file declares or uses, before their domains are all known.

use std::collections::BTreeMap;

use super::{Findings, Scale};
use crate::model::name::Names;
use crate::model::{ACTION, Code, EVENT, Finding, Place, Timing};
use crate::read::cell::Text;
use crate::read::cell::declaration::Direction;

/// An index into [`Signals`], in the order of first appearance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::read) struct SignalNo(u32);

impl SignalNo {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Direction {
    fn noun(self) -> &'static str {
        match self {
            Self::In => "an input",
            Self::Out => "an output",
            Self::Var => "a variable",
        }
    }
}

/// One signal so far.
#[derive(Debug)]
pub(in crate::read) struct SignalDraft<'a> {
    pub(in crate::read) name: String,
    pub(in crate::read) direction: Direction,
    pub(in crate::read) is_declared: bool,
    /// It was declared in quotes, so a bare header or guard with its text keeps its usual meaning.
    pub(in crate::read) is_literal: bool,
    /// It is an output that actions assign.
    pub(super) is_held: bool,
    /// Its declared values.
    pub(in crate::read) scale: Option<Scale>,
    pub(in crate::read) default: Option<Text<'a>>,
    pub(in crate::read) note: Option<String>,
    pub(in crate::read) place: Place,
    /// The header of its first column.
    pub(super) column: Option<Place>,
    /// For an output, whether states or rules give it, and the first cell that does.
    pub(super) timing: Option<(Timing, Place)>,
}

impl SignalDraft<'_> {
    /// Whether a guard can read it.
    pub(super) fn is_readable(&self) -> bool {
        self.direction != Direction::Out || self.is_held
    }
}

/// All signals so far.
#[derive(Default)]
pub(in crate::read) struct Signals<'a> {
    pub(super) names: Names,
    pub(in crate::read) entries: Vec<SignalDraft<'a>>,
    /// There is a Signals block, so a guard cannot make a signal by naming it.
    pub(in crate::read) has_block: bool,
}

impl<'a> std::ops::Index<SignalNo> for Signals<'a> {
    type Output = SignalDraft<'a>;

    fn index(&self, signal: SignalNo) -> &SignalDraft<'a> {
        &self.entries[signal.index()]
    }
}

impl<'a> Signals<'a> {
    pub(in crate::read) fn find(&self, name: &str) -> Option<SignalNo> {
        self.names.find(name).map(|index| SignalNo(index as u32))
    }

    pub(in crate::read) fn exact(&self, name: &str) -> Option<SignalNo> {
        self.names.exact(name).map(|index| SignalNo(index as u32))
    }

    /// The signal that a header means: `At Plus` is the declared `at_plus`.
    fn headed(&self, name: &str) -> Option<SignalNo> {
        let spaced = || self.names.find_spaced(name).map(|index| SignalNo(index as u32));
        self.find(name).or_else(|| spaced().filter(|&signal| self[signal].is_declared))
    }

    /// What a Signals block says that the name is.
    pub(in crate::read) fn declared(&self, name: &str) -> Option<Direction> {
        self.headed(name)
            .map(|signal| &self[signal])
            .filter(|entry| entry.is_declared)
            .map(|entry| entry.direction)
    }

    pub(in crate::read) fn all(&self) -> impl Iterator<Item = SignalNo> + use<> {
        (0..self.entries.len() as u32).map(SignalNo)
    }

    /// The signal of exactly this name, which is added if it is new.
    pub(in crate::read) fn add(
        &mut self,
        name: &str,
        direction: Direction,
        place: Place,
    ) -> SignalNo {
        let index = self.names.add(name);
        if index == self.entries.len() {
            let name = name.to_owned();
            self.entries.push(SignalDraft {
                name,
                direction,
                is_declared: false,
                is_literal: false,
                is_held: false,
                scale: None,
                default: None,
                note: None,
                place,
                column: None,
                timing: None,
            });
        }
        SignalNo(index as u32)
    }

    pub(in crate::read) fn entry(&mut self, signal: SignalNo) -> &mut SignalDraft<'a> {
        &mut self.entries[signal.index()]
    }

    /// The signal of a column; `None`, with an error, if it is known to go the other way.
    pub(in crate::read) fn column(
        &mut self,
        name: &str,
        direction: Direction,
        title: Text,
        findings: &mut Findings,
    ) -> Option<SignalNo> {
        // Columns `a` and `A` of one header are two signals, as are an input `x` and an output `X`.
        let is_other = |entry: &SignalDraft| {
            let beside = entry.column.is_some_and(|first| {
                first.sheet == title.place.sheet && first.row == title.place.row
            });
            entry.name != name
                && (beside
                    || ![direction, Direction::Var].contains(&entry.direction)
                    || [EVENT, ACTION].contains(&name))
        };
        let known = self.headed(name).filter(|&signal| !is_other(&self[signal]));
        let signal = known.unwrap_or_else(|| self.add(name, direction, title.place));
        let entry = self.entry(signal);
        if ![direction, Direction::Var].contains(&entry.direction) {
            let message = format!(
                "\"{name}\" is {} here, but {} elsewhere",
                direction.noun(),
                entry.direction.noun()
            );
            findings.push(
                Finding::new(
                    Code::BadValue,
                    message,
                    "give the input and the output different names",
                )
                .at(title.place)
                .at(entry.place),
            );
            return None;
        }
        findings.spelling(Text::plain(name, title.place), &entry.name);
        entry.column = Some(entry.column.map_or(title.place, |first| first.min(title.place)));
        Some(signal)
    }

    /// Takes note of what gives an output; false, with an error, if states and rules both do.
    pub(in crate::read) fn time(
        &mut self,
        signal: SignalNo,
        timing: Timing,
        cell: Text,
        findings: &mut Findings,
    ) -> bool {
        let entry = self.entry(signal);
        if entry.direction == Direction::Var {
            return true;
        }
        let (known, first) = *entry.timing.get_or_insert((timing, cell.place));
        if known != timing {
            let message = format!("both states and transitions give the output \"{}\"", entry.name);
            let help = "give it in one of the two places, or use two outputs";
            findings.gather(Finding::new(Code::BadValue, message, help).at(first), cell.place);
        }
        known == timing
    }

    /// The inputs or the outputs in the order of their words: one header's columns keep their order, and
    /// otherwise the Signals block gives it.
    pub(super) fn in_order(&self, direction: Direction) -> Vec<SignalNo> {
        let mut order: Vec<SignalNo> =
            self.all().filter(|&signal| self[signal].direction == direction).collect();
        let is_declared = order.iter().all(|&signal| self[signal].is_declared);
        if !is_declared {
            order.sort_by_key(|&signal| self[signal].column.is_none());
        }
        let mut headers: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (slot, &signal) in order.iter().enumerate() {
            if let Some(title) = self[signal].column {
                // Undeclared signals have no order but that of the file.
                headers
                    .entry(is_declared.then_some((title.sheet, title.row)))
                    .or_default()
                    .push(slot);
            }
        }
        for slots in headers.values() {
            let mut columns: Vec<SignalNo> = slots.iter().map(|&slot| order[slot]).collect();
            columns.sort_by_key(|&signal| self[signal].column);
            slots.iter().zip(columns).for_each(|(&slot, signal)| order[slot] = signal);
        }
        order
    }
}
