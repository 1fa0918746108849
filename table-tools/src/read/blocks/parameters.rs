//! The Parameters block.

use crate::model::{Code, Duration, Finding};
use crate::read::cell::entry::{Entry, parameter};
use crate::read::cell::{Text, integer};
use crate::read::layout::BlockKind;
use crate::read::layout::{Grid, Role};
use crate::read::machine::Findings;
use crate::read::spec::{Parameter, Quantity};

/// How many values one parameter may have.
const MOST_VALUES: usize = 10_000;

/// `given` overrides the values in the cells.
pub(in crate::read) fn read(
    blocks: &[Grid],
    given: &[(String, Vec<Quantity>)],
    findings: &mut Findings,
) -> Vec<Parameter> {
    let mut parameters: Vec<Parameter> = Vec::new();
    for block in blocks.iter().filter(|block| block.kind == BlockKind::Parameters) {
        let Some(column) = block.column(Role::Values) else { continue };
        for &row in &block.rows {
            let (cell, values) = (block.key(row), block.text(row, column));
            let name = cell.name().into_owned();
            if !name.contains(char::is_alphabetic) {
                findings.bad(cell, "a parameter needs a name", "write one, such as `hold`");
            } else if let Some(first) = parameters.iter().find(|other| other.name == name) {
                let finding = Finding::new(
                    Code::Conflict,
                    format!("the parameter \"{name}\" has two rows"),
                    "list its values in one cell",
                );
                findings.push(finding.at(first.place).at(values.place));
            } else {
                let written = quantities(values, &parameters, findings);
                let given = given.iter().rev().find(|(other, _)| other.eq_ignore_ascii_case(&name));
                parameters.push(Parameter {
                    name,
                    values: given.map_or(written, |(_, values)| values.clone()),
                    place: values.place,
                });
            }
        }
    }
    parameters
}

impl Quantity {
    /// A whole number, or a time.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        integer(text.trim()).map(Self::Number).or_else(|| Duration::parse(text).map(Self::Time))
    }
}

/// A list of numbers, ranges, times and other parameters. Never empty: after an error it is 1.
pub(super) fn quantities(
    cell: Text,
    others: &[Parameter],
    findings: &mut Findings,
) -> Vec<Quantity> {
    if findings.doubts_comma(cell) {
        return vec![Quantity::Number(1)];
    }
    let mut values = Vec::new();
    for entry in cell.entries() {
        match (
            Quantity::parse(entry.text).or_else(|| parameter(entry.text, others)),
            Entry::of(entry, others),
        ) {
            (Some(value), _) => values.push(value),
            (None, Entry::Between(low, high)) if low <= high => {
                values.extend((low..=high).take(MOST_VALUES + 1).map(Quantity::Number))
            }
            _ => {
                findings.bad(
                    entry,
                    format!("\"{}\" is no whole number and no time", entry.name()),
                    "write values such as `2, 3, 5`, `1..10` or `1.5 s`",
                );
                values.push(Quantity::Number(1));
            }
        }
        if values.len() > MOST_VALUES {
            findings.bad(
                cell,
                format!("a parameter has values past the limit of {MOST_VALUES}"),
                "list those at the edges, and a few between",
            );
            values.truncate(1);
            break;
        }
    }
    if values.is_empty() {
        findings.error(Code::BlankCell, cell, "a parameter has no value", "write a number");
        values.push(Quantity::Number(1));
    }
    values
}
