//! What each kind of block says, a file for each.

mod columns;
mod matrix;
pub(super) mod parameters;
pub(super) mod requirements;
mod scenarios;
pub(super) mod settings;
mod sides;
pub(super) mod signals;
pub(super) mod soundness;
mod states;
mod terms;
mod transitions;
pub(super) mod wiring;
mod words;

use super::cell::Text;
use super::layout::{BlockKind, Grid};
use super::machine::Reader;

/// Reads the blocks that tables and systems have alike.
pub(super) fn declarations<'a>(blocks: &[Grid<'a>], reader: &mut Reader<'a>) {
    let of = |kind: BlockKind| blocks.iter().filter(move |block| block.kind == kind);
    of(BlockKind::Signals).for_each(|block| signals::read(block, reader));
    terms::read(of(BlockKind::Terms), reader);
}

/// Reads the other blocks of one machine. All states are named before any target is looked up, so the
/// order of the blocks does not matter.
pub(super) fn machine<'a>(blocks: &[Grid<'a>], reader: &mut Reader<'a>) {
    let of = |kind: BlockKind| blocks.iter().filter(move |block| block.kind == kind);
    of(BlockKind::Words).for_each(|block| words::read(block, reader));
    states::read(&of(BlockKind::States).collect::<Vec<_>>(), reader);

    for block in of(BlockKind::Connections) {
        let help = "add a block headed `Instance`, `Table`, or remove this one";
        reader.findings.bad(
            Text::plain("", block.place()),
            "there are connections, but no instances to connect",
            help,
        );
    }

    // A matrix declares its states, so a list beside it can only name those.
    let mut declared: Vec<Declared> = (blocks.iter())
        .map(|block| {
            if block.kind.is_matrix() {
                Declared::Matrix(matrix::Matrix::declare(block, reader))
            } else {
                Declared::Nothing
            }
        })
        .collect();
    for (block, declared) in blocks.iter().zip(&mut declared) {
        match block.kind {
            BlockKind::Transitions => {
                *declared = Declared::List(transitions::declare(block, reader))
            }
            BlockKind::Scenarios => {
                *declared = Declared::Scenarios(scenarios::declare(block, reader))
            }
            _ => {}
        }
    }
    for (block, declared) in blocks.iter().zip(declared) {
        match declared {
            Declared::List(rows) => transitions::read(block, &rows, reader),
            Declared::Scenarios(rows) => scenarios::read(block, &rows, reader),
            Declared::Matrix(matrix) => matrix.read(reader),
            Declared::Nothing => {}
        }
    }
}

/// A block whose states have been named.
enum Declared<'g, 'a> {
    List(Vec<transitions::ListRow<'a>>),
    Scenarios(Vec<scenarios::ScenarioRow<'a>>),
    Matrix(matrix::Matrix<'g, 'a>),
    Nothing,
}
