//! The Signals block.

use crate::model::name::Names;
use crate::model::{ACTION, Code, Domain, EVENT, Finding, Value};
use crate::read::cell::declaration::{self, integer_type, is_bit_type, signal_name};
use crate::read::cell::entry::{Entry, looks_numeric, notation_of};
use crate::read::cell::{Text, integer};
use crate::read::layout::{Grid, Role};
use crate::read::machine::{Direction, Reader, Scale};
use crate::sheet::Row;

pub(in crate::read) fn read<'a>(block: &Grid<'a>, reader: &mut Reader<'a>) {
    reader.signals.has_block = true;
    for &row in &block.rows {
        let cell = block.key(row);
        if cell.is_blank() {
            reader.findings.error(
                Code::BlankCell,
                cell,
                "a signal has no name",
                "write one, or remove the row",
            );
            continue;
        }
        let Some(direction) = direction(block, row, reader) else { continue };
        let mut domain = block.under(row, Role::Values).and_then(|values| domain(values, reader));
        let name = signal_name(cell, direction, block.under(row, Role::Values));
        if let Some(first) = reader.signals.exact(&name) {
            let finding = Finding::new(
                Code::Conflict,
                format!("the signal \"{name}\" is declared twice"),
                "keep one row",
            );
            reader.findings.push(finding.at(reader.signals[first].place).at(cell.place));
            continue;
        }
        match (name.as_str(), direction, &mut domain) {
            (ACTION, Direction::Out, Some(Domain::Names(names))) => {
                domain =
                    Some(Domain::Actions { names: std::mem::take(names), lists: vec![Vec::new()] })
            }
            // Their values are the names that the cells use.
            (ACTION, Direction::Out, None) | (EVENT, Direction::In, None) => {}
            (_, Direction::Var, None) => {
                if block.under(row, Role::Values).is_none() {
                    let help =
                        "write a range such as `0..255`, a list of names or `bit` under `Values`";
                    reader.findings.bad(
                        cell,
                        format!("the variable \"{name}\" needs its values"),
                        help,
                    );
                }
                // Any number fits, so that its guards and assignments add no errors of their own.
                domain = Some(Domain::integers(0, Value::MAX.into()));
            }
            (_, _, None) if block.under(row, Role::Values).is_none() => domain = Some(Domain::Bit),
            _ => {}
        }
        let signal = reader.signals.add(&name, direction, cell.place);
        let entry = reader.signals.entry(signal);
        (entry.is_declared, entry.is_literal) = (true, cell.is_quoted());
        entry.scale = domain.map(Scale::from);
        entry.default = block.under(row, Role::Default);
        entry.note = block.note(row);
    }
}

fn direction<'a>(block: &Grid<'a>, row: Row<'a>, reader: &mut Reader<'a>) -> Option<Direction> {
    let Some(column) = block.column(Role::Direction) else {
        let header = Text::plain("", block.place());
        reader.findings.bad(
            header,
            "the Signals block has no `Direction` column",
            "add one, with `in` or `out` for each signal",
        );
        return None;
    };
    let cell = block.text(row, column);
    if let Some(direction) = declaration::direction(cell) {
        return Some(direction);
    }
    let code = if cell.is_blank() { Code::BlankCell } else { Code::BadValue };
    reader.findings.error(
        code,
        cell,
        format!("the direction of \"{}\" is not given", block.key(row).name()),
        "write `in`, `out`, or `var` for a variable",
    );
    None
}

/// `None` after an error.
fn domain(cell: Text, reader: &mut Reader) -> Option<Domain> {
    let entries: Vec<Text> = cell.entries().collect();
    let notation = notation_of(cell.text);
    let range = match entries[..] {
        _ if cell.is_spoilt() || reader.findings.doubts_comma(cell) => return None,
        _ if is_bit_type(cell) => return Some(Domain::Bit),
        [only] => match Entry::in_notation(only, reader.parameters, &notation) {
            Entry::Between(low, high) if integer(only.text).is_none() => Some((low, high)),
            _ => integer_type(only.text),
        },
        _ => None,
    };
    if let Some((low, high)) = range {
        let fits = low <= high && high.abs_diff(low) <= Value::MAX.into();
        if !fits {
            reader.findings.bad(
                cell,
                format!("{} is empty, or past the limit of 2^32 values", cell.text),
                "write the lowest value first, as in `0..255`",
            );
        }
        return fits.then_some(Domain::Range { low, high, notation });
    }
    let names: Names = entries.iter().map(|entry| entry.name()).collect();
    if names.len() < entries.len()
        || names.is_empty()
        || entries.iter().any(|entry| !entry.is_quoted() && looks_numeric(entry.text))
    {
        reader.findings.bad(
            cell,
            format!("the values \"{}\" cannot be read", cell.name()),
            "list each name once, as in `red, green`, or write one range, as in `0..255`",
        );
        return None;
    }
    Some(Domain::Names(names.to_vec()))
}
