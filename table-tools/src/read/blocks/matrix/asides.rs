//! The lines of a matrix that hold no targets: Moore outputs, parents and notes.

use super::lines::Band;
use super::{Matrix, OUTPUT};
use crate::model::{ACTION, Timing};
use crate::read::blocks::states;
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::{Text, integer, is_any_value};
use crate::read::machine::{Direction, Likeness, Reader};
use crate::read::settings::Layout;
use crate::read::vocabulary::{self, Heading};

/// A line that says something about each state, and holds no targets.
#[derive(Clone, Copy, PartialEq)]
enum Aside {
    Note,
    Parent,
    Initial,
    /// One Moore output, named by the line's label.
    Signal,
    /// All Moore outputs.
    Word,
    Actions,
}

impl<'a> Matrix<'a> {
    /// Reads them, and leaves only the lines of targets.
    pub(super) fn take_asides(&mut self, reader: &mut Reader<'a>) {
        let asides: Vec<Option<Aside>> =
            self.others.iter().map(|band| self.aside(band, reader)).collect();
        for (band, aside) in self.others.iter().zip(&asides) {
            aside.iter().for_each(|&aside| self.read_aside(band, aside, reader));
        }
        reader.limit_nesting();
        let mut asides = asides.into_iter();
        self.others.retain(|_| asides.next().flatten().is_none());
    }

    fn aside(&self, band: &Band<'a>, reader: &Reader<'a>) -> Option<Aside> {
        if matches!(self.layout, Layout::FromTo | Layout::ToFrom)
            && reader.roster.find(band.label).is_some()
        {
            return None;
        }
        let Some(line) = band.next else {
            return Some(
                if band.outputs[0].1 == Heading::Action
                    && vocabulary::header(band.label.text).has(Heading::Action)
                {
                    Aside::Actions
                } else {
                    Aside::Signal
                },
            );
        };
        let meanings = vocabulary::header(band.label.text);
        let headings = [
            (Heading::Note, Aside::Note),
            (Heading::Outputs, Aside::Word),
            (Heading::OutputWord, Aside::Word),
            (Heading::Action, Aside::Actions),
            (Heading::Parent, Aside::Parent),
            (Heading::Initial, Aside::Initial),
        ];
        let aside = match reader.signals.declared(&band.label.name()) {
            Some(Direction::Out) if !meanings.has(Heading::Action) => return Some(Aside::Signal),
            Some(Direction::In) => return None,
            None if meanings.is_plain() && self.holds_bits(line, reader) => {
                return Some(Aside::Signal);
            }
            _ => headings.into_iter().find(|&(heading, _)| meanings.has(heading))?.1,
        };
        // An event may be called `comment` or `out`; its cells then hold targets.
        let cells =
            self.states.iter().filter_map(|(state, _)| self.cell(state.next?, line).filled());
        let is_target = |&cell: &Text<'a>| {
            integer(cell.text).is_none()
                && possible_targets(cell)
                    .iter()
                    .any(|&part| reader.likeness(part) == Likeness::Exact)
        };
        let is_usual =
            ["output", "outputs", "parent"].contains(&band.label.text.to_lowercase().as_str());
        (is_usual || cells.clone().filter(is_target).count() * 2 <= cells.count()).then_some(aside)
    }

    /// Whether a line has only zeros and ones, where those can be neither states nor marks.
    fn holds_bits(&self, line: u32, reader: &Reader<'a>) -> bool {
        let mut cells = self
            .states
            .iter()
            .filter(|(_, state)| state.is_some())
            .filter_map(|(state, _)| Some(self.cell(state.next?, line)));
        let is_bit = |cell: Text| {
            matches!(cell.text, "0" | "1")
                && reader.likeness(cell) <= Likeness::Mark
                && reader.settings.mark(cell.text).is_none()
        };
        let follows_events =
            self.others.iter().any(|other| other.next.is_some_and(|other| other < line));
        follows_events && cells.clone().all(is_bit) && cells.any(|cell| cell.text == "1")
    }

    fn read_aside(&self, band: &Band<'a>, aside: Aside, reader: &mut Reader<'a>) {
        let line = band.next.unwrap_or_else(|| band.outputs[0].0);
        let name = if aside == Aside::Actions { ACTION.into() } else { band.label.name() };
        let signal = matches!(aside, Aside::Signal | Aside::Actions)
            .then(|| reader.output(&name, Timing::Moore, band.label))
            .flatten();
        for (own, state) in &self.states {
            let Some(cell) = own.next.map(|own| self.cell(own, line)) else { continue };
            let Some(state) = *state else {
                if aside != Aside::Note && !cell.is_blank() && !is_any_value(cell.text) {
                    reader.remarks.bad(
                        cell,
                        "the any-state line cannot say this for all states",
                        "leave the cell blank",
                    );
                }
                continue;
            };
            match aside {
                Aside::Note => {
                    reader.roster.note(state, cell.filled().map(|note| note.text.to_owned()))
                }
                Aside::Parent => states::place(state, cell.filled(), None, reader),
                Aside::Initial => states::place(state, None, cell.filled(), reader),
                Aside::Signal | Aside::Actions => {
                    reader.shows(state, signal.map(|signal| (signal, cell)).into_iter().collect())
                }
                Aside::Word => {
                    let outputs = reader.packed(cell, Timing::Moore, OUTPUT, band.label);
                    reader.shows(state, outputs);
                }
            }
        }
    }
}
