//! A matrix: states along one edge, events or words along the other.

use rustc_hash::FxHashMap;

use super::matrix_cell::Cells;
use super::matrix_lines::{self, Band};
use crate::model::{ACTION, Timing};
use crate::read::block::Block;
use crate::read::cell::alternative::{Alternative, alternatives, possible_targets};
use crate::read::cell::label::without_initial_mark;
use crate::read::cell::{Text, integer};
use crate::read::machine::{Direction, GivesNo, Likeness, Reader, When, WhenNo};
use crate::read::settings::Layout;
use crate::read::spec::{Next, StateNo};
use crate::read::vocabulary::{self, Heading};

/// The signal that an `Output` column makes when nothing names it.
const OUTPUT: &str = "Output";

/// A matrix whose states have been named.
pub(super) struct Matrix<'a> {
    pub(super) block: &'a Block<'a>,
    pub(super) layout: Layout,
    /// The edge with the states that are left; `None` is the any-state.
    pub(super) states: Vec<(Band<'a>, Option<StateNo>)>,
    /// The other edge: events, or in a from-to matrix the states that are entered.
    pub(super) others: Vec<Band<'a>>,
}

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
    /// `lying` is how the matrix before this one lay: a wide one may be printed in two halves.
    pub(super) fn declare(
        block: &'a Block<'a>,
        lying: &mut Option<Layout>,
        reader: &mut Reader<'a>,
    ) -> Option<Self> {
        let frame = block.frame.as_ref()?;
        let layout = *lying.insert(matrix_lines::layout(block, frame, *lying, reader)?);
        let (rows, columns) = matrix_lines::bands(block, frame, reader);
        let (mut states, others) = if matches!(layout, Layout::StatesDown | Layout::FromTo) {
            (rows, columns)
        } else {
            (columns, rows)
        };
        let mut matrix = Self { block, layout, states: Vec::new(), others };
        // With the states across, a last column of notes is about the events.
        if matrix.is_across() {
            states.retain(|band| !matrix.holds_notes(band));
        }
        let initial: Vec<bool> = states
            .iter_mut()
            .map(|band| {
                let (label, is_initial) = without_initial_mark(band.label);
                band.label = label;
                reader.roster.learn_width(label.text);
                is_initial
            })
            .collect();
        matrix_lines::split_numbers(&mut states, || matrix.all_cells());
        for (band, is_initial) in states.into_iter().zip(initial) {
            let state = (!band.label.is_any_state()).then(|| reader.declare_state(band.label));
            if let Some(state) = state {
                reader.roster.marked.extend(is_initial.then_some((state, band.label.place)));
                band.alias.into_iter().for_each(|alias| reader.roster.alias(alias, state));
                reader.roster.note(state, band.note.clone());
            }
            matrix.states.push((band, state));
        }
        Some(matrix)
    }

    fn is_across(&self) -> bool {
        matches!(self.layout, Layout::StatesAcross | Layout::ToFrom)
    }

    /// Whether a column is headed `Note` or the like, and no cell or label means a state by that.
    fn holds_notes(&self, band: &Band) -> bool {
        let is_meant =
            |cell: Text| possible_targets(cell).iter().any(|part| part.text == band.label.text);
        let mut others = self.others.iter().map(|other| other.label);
        vocabulary::header(band.label.text).has(Heading::Note)
            && !others.any(is_meant)
            && !self.all_cells().into_iter().any(is_meant)
    }

    /// The cell where a line of the states' edge meets one of the other edge.
    pub(super) fn cell(&self, state: u32, other: u32) -> Text<'a> {
        let (row, column) = if self.is_across() { (other, state) } else { (state, other) };
        self.block.text(self.block.rows[row as usize], column)
    }

    fn all_cells(&self) -> Vec<Text<'a>> {
        let columns = self.block.frame.iter().flat_map(|frame| &frame.columns);
        let cells = columns
            .flat_map(|line| self.block.rows.iter().map(|&row| self.block.text(row, line.index)));
        cells.filter_map(Text::filled).collect()
    }

    pub(super) fn read(mut self, reader: &mut Reader<'a>) {
        let asides: Vec<Option<Aside>> =
            self.others.iter().map(|band| self.aside(band, reader)).collect();
        for (band, aside) in self.others.iter().zip(&asides) {
            aside.iter().for_each(|&aside| self.read_aside(band, aside, reader));
        }
        reader.limit_nesting();
        let mut asides = asides.into_iter();
        self.others.retain(|_| asides.next().flatten().is_none());
        match self.layout {
            Layout::FromTo | Layout::ToFrom => super::from_to::read(&self, reader),
            _ => self.read_cells(reader),
        }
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
                if aside != Aside::Note
                    && !cell.is_blank()
                    && !crate::read::cell::is_any_value(cell.text)
                {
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
                Aside::Parent => super::states::place(state, cell.filled(), None, reader),
                Aside::Initial => super::states::place(state, None, cell.filled(), reader),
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

    /// The condition of each line of events.
    fn conditions(&self, reader: &mut Reader<'a>) -> Vec<WhenNo> {
        let is_word = |band: &Band| reader.input_words.names.find(&band.label.name()).is_some();
        let has_words = self.others.iter().any(is_word);
        let condition = |band: &Band<'a>| {
            let mut when = When::default();
            if has_words {
                reader.add_word(&mut when, band.label);
            } else if !reader.add_bits(&mut when, band.label) {
                // As a label, `x` is an event like any other.
                let label = match band.label.text {
                    "x" => band.label.part("\"x\""),
                    "X" => band.label.part("\"X\""),
                    _ => band.label,
                };
                reader.add_event(&mut when, label, self.others[0].label);
            }
            reader.when(when)
        };
        self.others.iter().map(condition).collect()
    }

    fn read_cells(&self, reader: &mut Reader<'a>) {
        let conditions = self.conditions(reader);
        let all = || self.all_cells();
        let mut body = Body { cells: Cells::new(None, &all), given: FxHashMap::default() };
        reader.expect_rules(self.states.len() * self.others.len());
        for (own, state) in &self.states {
            for (event, &when) in self.others.iter().zip(&conditions) {
                let (Some(own_line), Some(event_line)) = (own.next, event.next) else {
                    reader.remarks.bad(
                        own.label,
                        format!("\"{}\" has no `Next` cells", own.label.name()),
                        "add them beside its outputs",
                    );
                    continue;
                };
                let beside =
                    own.outputs.iter().map(|&(line, role)| (self.cell(line, event_line), role));
                let beside = beside.chain(
                    event.outputs.iter().map(|&(line, role)| (self.cell(own_line, line), role)),
                );
                body.read(
                    *state,
                    when,
                    self.cell(own_line, event_line),
                    &beside.collect::<Vec<_>>(),
                    reader,
                );
            }
        }
    }
}

/// Reads the cells between the edges.
struct Body<'c, 'a> {
    cells: Cells<'c, 'a>,
    /// The outputs that each text of actions came to; a large matrix has few different ones.
    given: FxHashMap<&'a str, GivesNo>,
}

impl<'a> Body<'_, 'a> {
    /// `beside` are the cells that give this one's outputs.
    fn read(
        &mut self,
        state: Option<StateNo>,
        when: WhenNo,
        cell: Text<'a>,
        beside: &[(Text<'a>, Heading)],
        reader: &mut Reader<'a>,
    ) {
        if cell.is_spoilt() || reader.likeness(cell) != Likeness::None {
            return self.rule(state, when, (cell, None), beside, reader);
        }
        for alternative @ Alternative { guard, .. } in alternatives(cell) {
            let when = guard.map_or(when, |guard| reader.guarded(when, guard));
            let sides = self.cells.sides(alternative, reader);
            self.rule(state, when, sides, beside, reader);
        }
    }

    fn rule(
        &mut self,
        state: Option<StateNo>,
        when: WhenNo,
        (target, actions): (Text<'a>, Option<Text<'a>>),
        beside: &[(Text<'a>, Heading)],
        reader: &mut Reader<'a>,
    ) {
        let next = reader.next(target, state);
        let key = actions.filter(|_| {
            beside.is_empty()
                && matches!(next, Next::State(_) | Next::Stay)
                && !reader.signals.has_block
        });
        let gives = key.and_then(|key| self.given.get(key.text).copied()).unwrap_or_else(|| {
            let mut cells = Vec::new();
            for (cell, role) in actions
                .map(|actions| (actions, Heading::Action))
                .into_iter()
                .chain(beside.iter().copied())
            {
                let more = reader.packed(
                    cell,
                    Timing::Mealy,
                    if role == Heading::Action { ACTION } else { OUTPUT },
                    cell,
                );
                reader.join_outputs(&mut cells, more);
            }
            reader.gives_with(next, cells)
        });
        self.given.extend(key.map(|key| (key.text, gives)));
        reader.rule(state, when, next, gives, target.place);
    }
}
