//! The Words blocks, which name words for a matrix.

use crate::model::{Code, Finding};
use crate::read::block::Block;
use crate::read::machine::{Direction, Reader};
use crate::read::vocabulary::Heading;

pub(super) fn read<'a>(block: &Block<'a>, reader: &mut Reader<'a>) {
    let direction =
        if block.column(Heading::InputWord).is_some() { Direction::In } else { Direction::Out };
    let mut signals = Vec::new();
    for column in block.columns.iter().filter(|column| column.index() != block.key_column()) {
        if super::roles::is_aside(block, column, reader)
            || super::roles::is_repeated(block, column, reader)
        {
            continue;
        }
        let name = super::roles::signal_name(block, column, reader);
        signals.extend(
            reader
                .signals
                .column(&name, direction, column.title, &mut reader.remarks)
                .map(|signal| (signal, column.index())),
        );
    }
    let mut places = Vec::new();
    let glossary =
        if direction == Direction::In { &mut reader.input_words } else { &mut reader.output_words };
    let earlier = glossary.words.len();
    for &row in &block.rows {
        let name = block.key(row);
        if name.is_blank() {
            reader.remarks.error(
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
            reader.remarks.push(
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
