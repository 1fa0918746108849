//! The blocks that fix a table's names, their order and their notes.

use super::cell::{self, header, output_cell};
use crate::emit::table::PageBlock;
use crate::model::{Boundary, Domain, Duration, Error, ParentId, Signal, StateTable, Timing};
use crate::read::literal;

pub(super) fn settings(name: &str, cycle: Option<Duration>) -> PageBlock {
    let mut block = PageBlock::with_header(["Setting", "Value"]);
    block.push(["name", &literal(name)]);
    if let Some(cycle) = cycle {
        block.push(["cycle", &cycle.to_string()]);
    }
    block
}

/// The signals that are `wanted`; `None` if there are none.
pub(in crate::emit::table) fn signals(
    table: &StateTable,
    wanted: fn(&Signal) -> bool,
) -> Option<PageBlock> {
    let mut block = PageBlock::with_header(["Signal", "Direction", "Values", "Default", "Note"]);
    let inputs = table.inputs().iter().map(|signal| (signal, "in"));
    let variables = table.declared_variables().map(|it| (table.variable(it), "var"));
    let all = inputs.chain(variables).chain(table.outputs.iter().map(|out| (&out.signal, "out")));
    for (signal, direction) in all.filter(|(signal, _)| wanted(signal)) {
        let default = signal.declared_default.map(|value| cell::value(&signal.domain, value));
        block.push([
            header(signal),
            direction.to_owned(),
            // A variable needs them even as a bit.
            if direction == "var" && signal.domain == Domain::Bit {
                "bit".to_owned()
            } else {
                values(signal)
            },
            default.unwrap_or_default(),
            signal.note.clone().unwrap_or_default(),
        ]);
    }
    (block.rows.len() > 1).then(|| block.without_blank(&["Values", "Default", "Note"]))
}

fn values(signal: &Signal) -> String {
    match &signal.domain {
        Domain::Names(names) | Domain::Actions { names, .. } => cell::list(names),
        Domain::Range { .. } => signal.domain.range_text(),
        Domain::Bit | Domain::Timer { .. } => String::new(),
    }
}

/// The leaves in their order, and the parents in theirs, each before the first leaf inside it.
pub(super) fn states(table: &StateTable) -> Result<PageBlock, Error> {
    let outputs = table.outputs.iter().enumerate();
    let moore: Vec<_> = outputs.filter(|(_, output)| output.timing == Timing::Moore).collect();
    let titles = moore.iter().map(|(_, output)| header(&output.signal));
    let mut block = PageBlock::with_header(
        ["State", "Parent", "Initial"]
            .map(String::from)
            .into_iter()
            .chain(titles)
            .chain(["Entry action", "Exit action", "Note"].map(String::from)),
    );
    let mut push = |name: &str,
                    parent: Option<ParentId>,
                    initial: bool,
                    outputs,
                    boundary: &Boundary,
                    note: &Option<String>| {
        let parent = parent.map(|parent| literal(&table.parents[parent.index()].name));
        let initial = if initial { "yes" } else { "" };
        let head = [literal(name), parent.unwrap_or_default(), initial.into()].map(String::from);
        let [entry, exit] = [&boundary.entry, &boundary.exit].map(|it| cell::actions(table, it));
        block.push(
            [head.to_vec(), outputs, vec![entry, exit, note.clone().unwrap_or_default()]].concat(),
        );
    };
    let mut written = 0;
    for (id, state) in table.state_ids().zip(&table.states) {
        let needed = table.ancestors(id).map(|parent| parent.index() + 1).fold(written, usize::max);
        for (index, parent) in table.parents.iter().enumerate().take(needed).skip(written) {
            let initial = table.is_inside(table.initial, ParentId::new(index));
            push(
                &parent.name,
                parent.parent,
                initial,
                vec![String::new(); moore.len()],
                &parent.boundary,
                &parent.note,
            );
        }
        written = needed;
        let outputs =
            moore.iter().map(|(index, output)| output_cell(&output.signal, state.output[*index]));
        let outputs = outputs.collect::<Result<_, _>>()?;
        push(&state.name, state.parent, id == table.initial, outputs, &state.boundary, &state.note);
    }
    Ok(block.without_blank(&["Parent", "Entry action", "Exit action", "Note"]))
}
