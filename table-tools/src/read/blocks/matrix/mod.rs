//! A matrix: states along one edge, events or words along the other.

mod asides;
mod body;
mod from_to;
mod lines;

use self::body::Body;
use self::lines::Band;
use crate::read::block::Block;
use crate::read::cell::Text;
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::label::without_initial_mark;
use crate::read::machine::{Reader, When, WhenNo};
use crate::read::settings::Layout;
use crate::read::spec::StateNo;
use crate::read::vocabulary::{self, Heading};

/// The signal that an `Output` column makes when nothing names it.
const OUTPUT: &str = "Output";

/// A matrix whose states have been named.
pub(super) struct Matrix<'a> {
    pub(super) block: &'a Block<'a>,
    layout: Layout,
    /// The edge with the states that are left; `None` is the any-state.
    states: Vec<(Band<'a>, Option<StateNo>)>,
    /// The other edge: events, or in a from-to matrix the states that are entered.
    others: Vec<Band<'a>>,
}

impl<'a> Matrix<'a> {
    /// `lying` is how the matrix before this one lay: a wide one may be printed in two halves.
    pub(super) fn declare(
        block: &'a Block<'a>,
        lying: &mut Option<Layout>,
        reader: &mut Reader<'a>,
    ) -> Option<Self> {
        let frame = block.frame.as_ref()?;
        let layout = *lying.insert(lines::layout(block, frame, *lying, reader)?);
        let (rows, columns) = lines::bands(block, frame, reader);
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
        lines::split_numbers(&mut states, || matrix.all_cells());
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
    fn cell(&self, state: u32, other: u32) -> Text<'a> {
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
        self.take_asides(reader);
        match self.layout {
            Layout::FromTo | Layout::ToFrom => from_to::read(&self, reader),
            _ => self.read_cells(reader),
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
        let mut body = Body::new(&all, reader);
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
