//! The Instances and Connections blocks of a system.

use super::parameters::quantities;
use crate::model::Code;
use crate::read::cell::{Text, integer, is_dash};
use crate::read::layout::BlockKind;
use crate::read::layout::{Grid, Role};
use crate::read::machine::{Direction, Reader};
use crate::read::spec::{Connection, Instance, Mention, Wiring};
use crate::sheet::Row;

impl From<Text<'_>> for Mention {
    fn from(cell: Text) -> Self {
        Self { name: cell.name().into_owned(), place: cell.place }
    }
}

pub(in crate::read) fn read<'a>(blocks: &[Grid<'a>], reader: &mut Reader<'a>) -> Wiring {
    let mut wiring = Wiring::default();
    for block in blocks {
        match block.kind {
            BlockKind::Instances => wiring
                .instances
                .extend(block.rows.iter().filter_map(|&row| instance(block, row, reader))),
            BlockKind::Connections => wiring
                .connections
                .extend(block.rows.iter().flat_map(|&row| connections(block, row, reader))),
            BlockKind::Signals | BlockKind::Terms => {}
            BlockKind::Settings | BlockKind::Parameters | BlockKind::Requirements => {}
            _ => {
                let help = "move it to a sheet or a file of its own, and name that under `Table`";
                reader.findings.bad(
                    Text::plain("", block.place()),
                    "a system has no states of its own, and no instance uses this block",
                    help,
                );
            }
        }
    }
    if let Some(block) = blocks.iter().find(|block| {
        block.kind == BlockKind::Instances && block.rows.is_empty() && wiring.instances.is_empty()
    }) {
        reader.findings.bad(
            Text::plain("", block.place()),
            "the system has no instance",
            "add a row with a name and a table, or remove the header",
        );
    }
    for signal in reader.signals.all() {
        let entry = &reader.signals[signal];
        match (entry.direction, entry.scale.clone()) {
            (Direction::In, Some(mut scale)) => {
                wiring.inputs.push(reader.signal(signal, &mut scale))
            }
            (Direction::In, None) => reader.findings.bad(
                Text::plain("", entry.place),
                "a system's input needs its values",
                "list them under `Values`",
            ),
            (Direction::Var, _) => reader.findings.bad(
                Text::plain("", entry.place),
                "a system has no variables of its own",
                "declare it in the table whose actions assign to it",
            ),
            (Direction::Out, _) => reader.findings.bad(
                Text::plain("", entry.place),
                "a system's outputs are those of its instances",
                "remove the row",
            ),
        }
    }
    wiring
}

/// The two cells that a row cannot do without.
fn needed<'a>(
    block: &Grid<'a>,
    row: Row<'a>,
    roles: [Role; 2],
    reader: &mut Reader,
) -> Option<[Text<'a>; 2]> {
    let mut is_whole = true;
    let cells = roles.map(|role| {
        let cell = block.text(row, block.column(role).unwrap_or(block.span.start));
        if cell.is_blank() {
            reader.findings.error(
                Code::BlankCell,
                cell,
                format!("`{role:?}` is left blank"),
                "fill it in, or remove the row",
            );
        }
        is_whole &= !cell.is_blank() && !cell.is_spoilt();
        cell
    });
    is_whole.then_some(cells)
}

fn instance<'a>(block: &Grid<'a>, row: Row<'a>, reader: &mut Reader<'a>) -> Option<Instance> {
    let [name, table] = needed(block, row, [Role::Instance, Role::Table], reader)?;
    let mut arguments = Vec::new();
    let mut add = |name: Text, values: Text, reader: &mut Reader| {
        let name = Mention { place: values.place, ..name.into() };
        arguments.push((name, quantities(values, reader.parameters, &mut reader.findings)));
    };
    for line in
        block.columns.iter().filter(|it| matches!(it.role, Role::Parameter | Role::Argument))
    {
        let cell = block.text(row, line.index);
        if cell.is_blank() || is_dash(cell.text) {
            continue;
        }
        if line.role == Role::Argument {
            add(line.title(), cell, reader);
            continue;
        }
        for entry in cell.entries() {
            match entry.text.split_once('=') {
                Some((name, value)) => add(entry.part(name), entry.part(value), reader),
                None => reader.findings.bad(
                    entry,
                    format!("\"{}\" sets no parameter", entry.name()),
                    "write `hold = 5`, or give the parameter a column of its own",
                ),
            }
        }
    }
    Some(Instance { name: name.into(), table: table.into(), arguments })
}

/// One output may go to a list of inputs.
fn connections<'a>(block: &Grid<'a>, row: Row<'a>, reader: &mut Reader<'a>) -> Vec<Connection> {
    let Some([from, to]) = needed(block, row, [Role::Connect, Role::To], reader) else {
        return Vec::new();
    };
    let delayed = block.under(row, Role::Delay).and_then(|cell| {
        let steps = integer(cell.text).filter(|steps| (0..=1).contains(steps));
        if steps.is_none() {
            reader.findings.bad(
                cell,
                format!("a connection cannot have the delay \"{}\"", cell.name()),
                "write 0 for this step, or 1 or nothing for the step before",
            );
        }
        steps.map(|steps| steps == 1)
    });
    to.entries().map(|to| Connection { from: from.into(), to: to.into(), delayed }).collect()
}
