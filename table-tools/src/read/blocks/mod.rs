//! What each kind of block says, a file for each.

mod matrix;
pub(super) mod parameters;
pub(super) mod requirements;
mod roles;
mod scenarios;
pub(super) mod settings;
mod sides;
pub(super) mod signals;
pub(super) mod soundness;
mod states;
mod transitions;
pub(super) mod wiring;
mod words;

use super::block::Block;
use super::cell::Text;
use super::machine::Reader;
use super::sources::BlockKind;

/// Reads the blocks of one machine. All states are named before any target is looked up, so the
/// order of the blocks does not matter.
pub(super) fn machine<'a>(blocks: &'a [Block<'a>], reader: &mut Reader<'a>) {
    let of = |kind: BlockKind| blocks.iter().filter(move |block| block.kind == kind);
    of(BlockKind::Signals).for_each(|block| signals::read(block, reader));
    of(BlockKind::Words).for_each(|block| words::read(block, reader));
    states::read(&of(BlockKind::States).collect::<Vec<_>>(), reader);

    for block in of(BlockKind::Connections) {
        let help = "add a block headed `Instance`, `Table`, or remove this one";
        reader.remarks.bad(
            Text::plain("", block.place()),
            "there are connections, but no instances to connect",
            help,
        );
    }

    let mut lying = None;
    let matrices: Vec<_> = of(BlockKind::Matrix)
        .filter_map(|block| matrix::Matrix::declare(block, &mut lying, reader))
        .collect();
    let mut matrices = matrices.into_iter().peekable();
    let mut declared = Vec::new();
    for block in blocks {
        declared.push(match block.kind {
            BlockKind::Transitions => Declared::List(transitions::declare(block, reader)),
            BlockKind::Scenarios => Declared::Scenarios(scenarios::declare(block, reader)),
            _ => matrices
                .next_if(|matrix| std::ptr::eq(matrix.block, block))
                .map_or(Declared::Nothing, Declared::Matrix),
        });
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
enum Declared<'a> {
    List(Vec<transitions::ListRow<'a>>),
    Scenarios(Vec<scenarios::Step<'a>>),
    Matrix(matrix::Matrix<'a>),
    Nothing,
}
