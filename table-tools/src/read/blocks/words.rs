//! The Words blocks, which name words for a matrix.

use super::columns::{distinct_columns, signal_names};
use crate::model::{Code, Finding};
use crate::read::layout::{Grid, Role};
use crate::read::machine::{Direction, Reader};

pub(super) fn read<'a>(block: &Grid<'a>, reader: &mut Reader<'a>) {
    let direction =
        if block.column(Role::InputWord).is_some() { Direction::In } else { Direction::Out };
    let mut signals = Vec::new();
    for line in distinct_columns(block, reader) {
        let Some(name) = signal_names(line).first().copied() else { continue };
        let signal = reader.signals.column(name, direction, line.title(), &mut reader.findings);
        signals.extend(signal.map(|signal| (signal, line.index)));
    }
    let mut places = Vec::new();
    let glossary =
        if direction == Direction::In { &mut reader.input_words } else { &mut reader.output_words };
    let earlier = glossary.words.len();
    for &row in &block.rows {
        let name = block.key(row);
        if name.is_blank() {
            reader.findings.error(
                Code::BlankCell,
                name,
                "a word has no name",
                "write one, such as `X5`",
            );
            continue;
        }
        let index = glossary.names.add(&name.name());
        if index < glossary.words.len() {
            let finding = Finding::new(
                Code::Conflict,
                format!("two words have the name \"{}\"", name.name()),
                "rename one",
            );
            reader.findings.push(
                finding
                    .at(name.place)
                    .at_all(index.checked_sub(earlier).map(|first| places[first])),
            );
            continue;
        }
        places.push(name.place);
        glossary.words.push(
            signals.iter().map(|&(signal, column)| (signal, block.text(row, column))).collect(),
        );
    }
}
