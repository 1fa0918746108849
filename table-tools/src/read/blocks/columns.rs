//! The inputs and outputs of a row, in a list, a scenario or a States block.

use crate::model::{ACTION, Code, EVENT, Finding, Timing};
use crate::read::cell::{Text, integer, is_any_value, is_dash, values_in_one_cell};
use crate::read::layout::{BlockKind, Grid, Line, Role};
use crate::read::machine::{Direction, Reader, SignalCell, SignalNo, When};
use crate::sheet::{CellKind, Row};

/// The columns that hold conditions, and those that hold outputs, each with its signals.
pub(super) struct Columns<'g, 'a> {
    block: &'g Grid<'a>,
    inputs: Vec<(&'a Line, Vec<SignalNo>)>,
    outputs: Vec<(&'a Line, Vec<SignalNo>)>,
    timing: Timing,
}

/// The signals that a line gives.
pub(super) fn signal_names(line: &Line) -> Vec<&str> {
    match line.role {
        Role::Event => vec![EVENT],
        Role::Action => vec![ACTION],
        _ => line.signals.iter().map(String::as_str).collect(),
    }
}

/// The block's columns. One that gives the signal of another is reported and left out; only actions
/// may fill several.
pub(super) fn distinct_columns<'a>(block: &Grid<'a>, reader: &mut Reader) -> Vec<&'a Line> {
    let mut first_with = rustc_hash::FxHashMap::default();
    let is_first = |line: &&'a Line| {
        let names = signal_names(line).into_iter().filter(|_| line.role != Role::Action);
        let mut firsts =
            names.filter_map(|name| Some((name, first_with.insert(name, line.heading.place)?)));
        let Some((name, first)) = firsts.next() else { return true };
        let (message, help) = match line.role {
            Role::Event => (
                "two columns hold events".to_owned(),
                "give one the role `guard`, `input` or `note` in `columns`",
            ),
            _ => (
                format!("two columns are headed \"{name}\""),
                "give each a name of its own, in its heading or in `columns`",
            ),
        };
        reader
            .findings
            .push(Finding::new(Code::BadValue, message, help).at(line.heading.place).at(first));
        false
    };
    block.block().columns.iter().filter(is_first).collect()
}

/// A value for each signal, from a cell such as `1|x`, `1 x` or `1x`.
pub(super) fn unpacked<'a>(
    cell: Text<'a>,
    signals: &[SignalNo],
    reader: &mut Reader<'a>,
) -> Vec<SignalCell<'a>> {
    let each = |cell: Text<'a>| signals.iter().map(|&signal| (signal, cell)).collect();
    if signals.len() < 2
        || cell.is_blank()
        || cell.is_spoilt()
        || cell.is_else()
        || (is_any_value(cell.text) && cell.text.len() == 1)
    {
        return each(cell);
    }
    let parts = values_in_one_cell(cell.text).filter(|parts| parts.len() == signals.len());
    let listed = parts
        .map(|parts| signals.iter().zip(parts).map(|(&it, part)| (it, cell.part(part))).collect());
    listed.or_else(|| crate::read::machine::bit_by_bit(cell, signals)).unwrap_or_else(|| {
        let message = format!("\"{}\" does not give {} values", cell.name(), signals.len());
        reader.findings.bad(cell, message, "write one for each signal of the column, as in `1|x`");
        each(Text { kind: CellKind::Error, ..cell })
    })
}

impl<'g, 'a> Columns<'g, 'a> {
    pub(super) fn of(block: &'g Grid<'a>, reader: &mut Reader<'a>) -> Self {
        let timing =
            if block.kind == BlockKind::Transitions { Timing::Mealy } else { Timing::Moore };
        let mut columns = Self { block, inputs: Vec::new(), outputs: Vec::new(), timing };
        for line in distinct_columns(block, reader) {
            let (names, title) = (signal_names(line).into_iter(), line.title());
            match line.role {
                Role::Input => {
                    let signal = |name| {
                        reader.signals.column(name, Direction::In, title, &mut reader.findings)
                    };
                    columns
                        .inputs
                        .extend(names.map(signal).collect::<Option<_>>().map(|it| (line, it)));
                }
                Role::Output | Role::Action => {
                    let signals = names.map(|name| reader.output(name, timing, title));
                    columns.outputs.extend(signals.collect::<Option<_>>().map(|it| (line, it)));
                }
                Role::Event | Role::Guard | Role::InputWord | Role::Priority => {
                    columns.inputs.push((line, Vec::new()))
                }
                Role::OutputWord => columns.outputs.push((line, Vec::new())),
                _ => {}
            }
        }
        reader
            .expect_events(block.columns_of(Role::Event).flat_map(|line| block.cells(line.index)));
        columns
    }

    pub(super) fn has_inputs(&self, row: Row<'a>) -> bool {
        self.inputs.iter().any(|(line, _)| !self.block.text(row, line.index).is_blank())
    }

    pub(super) fn has_outputs(&self, row: Row<'a>) -> bool {
        self.outputs.iter().any(|(line, _)| !self.block.text(row, line.index).is_blank())
    }

    /// A row's condition.
    pub(super) fn when(&self, row: Row<'a>, reader: &mut Reader<'a>) -> When<'a> {
        let mut when = When::default();
        let cell = |line: &Line| self.block.text(row, line.index);
        // Beside `else`, there is nothing for an input to say.
        let is_else =
            self.inputs.iter().any(|(line, _)| line.role != Role::Input && cell(line).is_else());
        let has_guard = |(line, _): &(&Line, _)| {
            let text = cell(line).text;
            line.role == Role::Guard && !text.is_empty() && !is_dash(text) && text != "*"
        };
        for (line, signals) in &self.inputs {
            match (line.role, cell(line)) {
                (Role::Input | Role::InputWord, cell) if cell.is_blank() && is_else => {}
                (Role::Input, cell) if cell.is_else() => {
                    reader.add_event(&mut when, cell, line.title(), true)
                }
                (Role::Input, cell) if signals.len() == 1 => when.add((signals[0], cell)),
                (Role::Input, cell) => {
                    unpacked(cell, signals, reader).into_iter().for_each(|it| when.add(it))
                }
                (Role::Event, cell) if cell.is_blank() && self.inputs.iter().any(has_guard) => {
                    self.doubt_blank_event(row, cell, reader)
                }
                (Role::Event, cell) => reader.add_event(&mut when, cell, line.title(), true),
                (Role::InputWord, cell) => reader.add_word(&mut when, cell),
                (Role::Priority, cell) => when.priority = priority(cell, reader),
                (_, cell) => reader.add_guard(&mut when, cell),
            }
        }
        when
    }

    /// Authors who leave a state blank for "as above" may do the same with the event.
    fn doubt_blank_event(&self, row: Row<'a>, cell: Text, reader: &mut Reader) {
        let above =
            &self.block.rows[..self.block.rows.partition_point(|it| it.number < row.number)];
        let start = above.iter().rposition(|&it| !self.block.key(it).is_blank()).unwrap_or(0);
        let has_event = |&it: &Row<'a>| !self.block.text(it, cell.place.column).is_blank();
        if self.block.key(row).is_blank()
            && reader.settings.blank_is_any != Some(true)
            && above[start..].iter().any(has_event)
        {
            let message = "a blank event is read as every event, but it may mean the event above";
            reader.findings.error(
                Code::Guessed,
                cell,
                message,
                "write the event, or `*` for every event",
            );
        }
    }

    /// A row's output cells.
    pub(super) fn outputs(&self, row: Row<'a>, reader: &mut Reader<'a>) -> Vec<SignalCell<'a>> {
        let mut cells = Vec::with_capacity(self.outputs.len());
        for (line, signals) in &self.outputs {
            let cell = self.block.text(row, line.index);
            let more = match (line.role, &signals[..]) {
                (Role::OutputWord, _) => reader.packed(cell, self.timing, "Output", line.title()),
                (Role::Output, &[signal]) => {
                    cells.push((signal, cell));
                    continue;
                }
                _ => unpacked(cell, signals, reader),
            };
            reader.join_outputs(&mut cells, more);
        }
        cells
    }
}

fn priority(cell: Text, reader: &mut Reader) -> Option<i64> {
    let number = integer(cell.text);
    if number.is_none() && !cell.is_blank() && !is_dash(cell.text) {
        let help =
            "write a whole number, of which the lowest wins; or leave it blank for the last place";
        reader.findings.bad(cell, format!("\"{}\" is no priority", cell.name()), help);
    }
    number
}
