//! What each column of a list is for.

use std::collections::HashSet;

use crate::model::{ACTION, Code, EVENT, Finding, Timing};
use crate::read::block::{Block, Column};
use crate::read::cell::{Text, integer, is_any_value};
use crate::read::detect;
use crate::read::machine::{Assignment, Direction, Reader, SignalNo, When};
use crate::read::sources::BlockKind;
use crate::read::vocabulary::Heading;
use crate::sheet::Row;

/// The columns of a list that hold inputs, outputs and notes.
#[derive(Default)]
pub(super) struct Roles<'a> {
    inputs: Vec<(Input, Text<'a>)>,
    outputs: Vec<(Output, Text<'a>)>,
    pub(super) notes: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Input {
    Signal(SignalNo),
    Event,
    Word,
    Guard,
}

#[derive(Clone, Copy)]
enum Output {
    Signal(SignalNo),
    /// All outputs in one cell.
    Packed(Timing),
}

fn cells<'a>(block: &Block<'a>, column: &Column) -> impl Iterator<Item = Text<'a>> {
    block.rows.iter().filter_map(|&row| block.text(row, column.index()).filled())
}

/// Whether a column holds zeros and ones, and so is a signal whatever its heading is.
fn holds_bits(block: &Block, column: &Column) -> bool {
    let is_bit = |cell: Text| matches!(cell.text, "0" | "1");
    cells(block, column).all(|cell| is_bit(cell) || is_any_value(cell.text))
        && cells(block, column).any(is_bit)
}

/// Whether the column has this heading's meaning, and is not a signal that is called so.
fn means(block: &Block, column: &Column, heading: Heading, reader: &Reader) -> bool {
    let is_usual = [EVENT, ACTION].iter().any(|usual| column.name.eq_ignore_ascii_case(usual));
    column.meanings.has(heading)
        && (is_usual || (!reader.signals.claims(&column.name) && !holds_bits(block, column)))
}

/// Whether a column only numbers the rows.
pub(super) fn is_numbering(block: &Block, column: &Column, reader: &Reader) -> bool {
    let is_first = column.index() == block.span.start;
    let is_distinct = || {
        let mut seen = HashSet::new();
        // Beside the states of a list, distinct numbers may as well be an input's.
        let is_placed = is_first || block.kind == BlockKind::States;
        is_placed
            && cells(block, column).all(|cell| seen.insert(cell.text) && !is_any_value(cell.text))
    };
    let counts_up = || {
        block.rows.len() > 2
            && (1..)
                .zip(&block.rows)
                .all(|(number, &row)| integer(block.text(row, column.index()).text) == Some(number))
    };
    match column.meanings {
        _ if column.title.is_quoted()
            || reader.signals.declared(&column.name).is_some()
            || column.group.is_some() =>
        {
            false
        }
        meanings if meanings.surely(Heading::Number) => is_first || counts_up() || is_distinct(),
        meanings if meanings.has(Heading::Number) => is_first && is_distinct(),
        _ => is_first && counts_up(),
    }
}

/// Whether a column holds notes or row numbers. The numbers are passed over, with a note.
pub(super) fn is_aside(block: &Block, column: &Column, reader: &mut Reader) -> bool {
    let is_numbering = is_numbering(block, column, reader);
    if is_numbering {
        reader.remarks.push(detect::ignored("as a column that numbers the rows", &[column.title]));
    }
    is_numbering || means(block, column, Heading::Note, reader)
}

/// Reports a column that has the name of one further left.
pub(super) fn is_repeated(block: &Block, column: &Column, reader: &mut Reader) -> bool {
    let is_same = |other: &&Column| {
        other.name == column.name
            && other.group == column.group
            && other.meanings == column.meanings
    };
    let first = block.columns.iter().find(is_same).filter(|first| first.index() < column.index());
    if let Some(first) = first {
        let finding = Finding::new(
            Code::BadValue,
            format!("two columns are headed \"{}\"", column.name),
            "give each column a name of its own",
        );
        reader.remarks.push(finding.at(column.title.place).at(first.title.place));
    }
    first.is_some()
}

/// The name of a column's signal: `Event` and `Action` are called so however they are spelt.
pub(super) fn signal_name(block: &Block, column: &Column, reader: &Reader) -> String {
    let usual = [(Heading::Event, EVENT), (Heading::Action, ACTION)]
        .into_iter()
        .find(|&(heading, _)| means(block, column, heading, reader));
    usual.map_or(column.name.as_str(), |(_, name)| name).to_owned()
}

impl<'a> Roles<'a> {
    /// Of all columns but those that are `taken`. `side` is where a signal goes that nothing else places.
    pub(super) fn of(
        block: &Block<'a>,
        taken: &[u32],
        side: impl Fn(u32) -> Option<Direction>,
        reader: &mut Reader<'a>,
    ) -> Self {
        let timing =
            if block.kind == BlockKind::Transitions { Timing::Mealy } else { Timing::Moore };
        let mut roles = Self::default();
        for column in block.columns.iter().filter(|column| !taken.contains(&column.index())) {
            let title = column.title;
            if is_aside(block, column, reader) {
                roles.notes.extend(column.meanings.has(Heading::Note).then_some(column.index()));
                continue;
            }
            let name = signal_name(block, column, reader);
            let is_guard = name != EVENT && means(block, column, Heading::Guard, reader);
            if !is_guard && is_repeated(block, column, reader) {
                continue;
            }
            let direction = if is_guard {
                Some(Direction::In)
            } else {
                direction(column, &name, side(column.index()), reader)
            };
            let names_words =
                |heading| column.meanings.has(heading) && reader.signals.find(&name).is_none();
            match direction {
                Some(Direction::In) if block.kind == BlockKind::States => {
                    let message = format!(
                        "\"{name}\" is an input, but this block gives the outputs of states"
                    );
                    reader.remarks.bad(title, message, "add a `Next` column for a list of transitions, or a `Mode` column for scenarios");
                }
                Some(Direction::In) if is_guard => roles.inputs.push((Input::Guard, title)),
                Some(Direction::In) if name == EVENT => roles.add_events(title, reader),
                Some(Direction::In)
                    if (names_words(Heading::Inputs) || names_words(Heading::InputWord))
                        && !reader.input_words.words.is_empty() =>
                {
                    roles.inputs.push((Input::Word, title))
                }
                Some(Direction::In) => roles.inputs.extend(
                    reader
                        .signals
                        .column(&name, Direction::In, title, &mut reader.remarks)
                        .map(|signal| (Input::Signal(signal), title)),
                ),
                Some(Direction::Out)
                    if (names_words(Heading::Outputs) || names_words(Heading::OutputWord))
                        && !reader.output_words.words.is_empty() =>
                {
                    roles.outputs.push((Output::Packed(timing), title))
                }
                Some(Direction::Out) => roles.add_output(&name, timing, title, reader),
                None => {
                    let help = "put `Inputs` and `Outputs` in a row above the header, or declare the signals in a Signals block";
                    reader.remarks.error(
                        Code::Ambiguous,
                        title,
                        "nothing says whether this column is an input or an output",
                        help,
                    );
                }
            }
        }
        roles
    }

    fn add_events(&mut self, title: Text<'a>, reader: &mut Reader<'a>) {
        if let Some((_, first)) =
            self.inputs.iter().find(|(input, _)| matches!(input, Input::Event))
        {
            let finding = Finding::new(
                Code::BadValue,
                "two columns hold events",
                "rename one, or declare it in a Signals block",
            );
            return reader.remarks.push(finding.at(title.place).at(first.place));
        }
        self.inputs.push((Input::Event, title));
    }

    fn add_output(&mut self, name: &str, timing: Timing, title: Text<'a>, reader: &mut Reader<'a>) {
        let Some(signal) = reader.output(name, timing, title) else { return };
        match self
            .outputs
            .iter()
            .find(|(output, _)| matches!(output, Output::Signal(other) if *other == signal))
        {
            Some((_, first)) => {
                let finding = Finding::new(
                    Code::BadValue,
                    format!("two columns give the output \"{name}\""),
                    "join them, or rename one",
                );
                reader.remarks.push(finding.at(title.place).at(first.place));
            }
            None => self.outputs.push((Output::Signal(signal), title)),
        }
    }

    pub(super) fn has_inputs(&self, row: Row) -> bool {
        self.inputs.iter().any(|(_, title)| row.cell(title.place.column).is_some())
    }

    pub(super) fn has_outputs(&self, row: Row) -> bool {
        self.outputs.iter().any(|(_, title)| row.cell(title.place.column).is_some())
    }

    /// A row's condition.
    pub(super) fn when(
        &self,
        block: &Block<'a>,
        row: Row<'a>,
        reader: &mut Reader<'a>,
    ) -> When<'a> {
        let mut when = When::default();
        let cell = |title: &Text| block.text(row, title.place.column);
        // Beside `else`, there is nothing for an input to say.
        let is_else = self
            .inputs
            .iter()
            .any(|(input, title)| !matches!(input, Input::Signal(_)) && cell(title).is_else());
        for (input, title) in &self.inputs {
            match (input, cell(title)) {
                (Input::Signal(_) | Input::Word, cell) if cell.is_blank() && is_else => {}
                (Input::Signal(_), cell) if cell.is_else() => {
                    reader.add_event(&mut when, cell, *title)
                }
                (Input::Signal(signal), cell) => when.add((*signal, cell)),
                (Input::Event, cell) => reader.add_event(&mut when, cell, *title),
                (Input::Word, cell) => reader.add_word(&mut when, cell),
                (Input::Guard, cell) => reader.add_guard(&mut when, cell),
            }
        }
        when
    }

    /// A row's output cells.
    pub(super) fn outputs(
        &self,
        block: &Block<'a>,
        row: Row<'a>,
        reader: &mut Reader<'a>,
    ) -> Vec<Assignment<'a>> {
        let mut cells = Vec::with_capacity(self.outputs.len());
        for &(output, title) in &self.outputs {
            let cell = block.text(row, title.place.column);
            match output {
                Output::Signal(signal) => cells.push((signal, cell)),
                Output::Packed(timing) => {
                    cells.extend(reader.packed(cell, timing, "Output", title))
                }
            }
        }
        cells
    }
}

/// The label above says most, then the Signals block, then the column's side. Where the first two
/// differ, asking for the signal reports it.
fn direction(
    column: &Column,
    name: &str,
    side: Option<Direction>,
    reader: &Reader,
) -> Option<Direction> {
    let says = |inputs: bool, outputs: bool| {
        (inputs || outputs).then_some(if inputs { Direction::In } else { Direction::Out })
    };
    says(name == EVENT, name == ACTION)
        .or(says(column.group == Some(Heading::Inputs), column.group == Some(Heading::Outputs)))
        .or(reader.signals.declared(name))
        .or(says(
            column.meanings.has_any(&[Heading::Inputs, Heading::InputWord]),
            column.meanings.has_any(&[Heading::Outputs, Heading::OutputWord]),
        ))
        .or(side)
        .or(reader.signals.find(name).map(|signal| reader.signals[signal].direction))
}
