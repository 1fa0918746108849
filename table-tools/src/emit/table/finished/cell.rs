//! Signals and their values, as a cell must hold them.

use crate::model::{ACTION, Actions, Domain, EVENT, Error, Signal, StateTable, Value, ValueSet};
use crate::read::literal;

/// A signal's name in a header or a Signals block.
pub(super) fn header(signal: &Signal) -> String {
    match signal.domain {
        Domain::Names(_) if signal.name == EVENT => EVENT.to_owned(),
        Domain::Actions { .. } if signal.name == ACTION => ACTION.to_owned(),
        _ => literal(&signal.name).into_owned(),
    }
}

pub(super) fn list<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().map(|name| literal(name)).collect::<Vec<_>>().join(", ")
}

pub(super) fn value(domain: &Domain, value: Value) -> String {
    match domain {
        Domain::Names(names) => literal(&names[value as usize]).into_owned(),
        Domain::Actions { names, lists } => {
            list(lists[value as usize].iter().map(|&action| &names[action as usize]))
        }
        _ => domain.text(value),
    }
}

/// A cell of actions: the named ones, then the assignments.
pub(super) fn actions(table: &StateTable, actions: &Actions) -> String {
    let names = table.action_output().map_or(&[][..], |(_, names)| names);
    let named = (!actions.named.is_empty())
        .then(|| list(actions.named.iter().map(|&it| &names[it as usize])));
    named
        .into_iter()
        .chain(actions.assignments.iter().map(|it| it.text.clone()))
        .collect::<Vec<_>>()
        .join("; ")
}

/// A mark for "any value" that is not itself one of the values.
fn free_mark(domain: &Domain) -> Option<&'static str> {
    let (marks, names) = match domain {
        Domain::Names(names) => (&["-", "*", "x"][..], &names[..]),
        // Under `Action`, a dash is the empty list.
        Domain::Actions { .. } => return Some("*"),
        _ => return Some("-"),
    };
    marks.iter().copied().find(|mark| !names.iter().any(|name| name.eq_ignore_ascii_case(mark)))
}

/// `None` is any value.
pub(in crate::emit::table) fn input_cell(domain: &Domain, values: Option<ValueSet>) -> String {
    if values.is_none()
        && let Some(mark) = free_mark(domain)
    {
        return mark.to_owned();
    }
    let values = values.unwrap_or_else(|| ValueSet::between(0, domain.last()));
    match domain {
        Domain::Names(names) => list(values.iter().map(|value| &names[value as usize])),
        _ => domain.listed(&values).join(", "),
    }
}

/// `None` is a don't-care.
pub(in crate::emit::table) fn output_cell(
    signal: &Signal,
    given: Option<Value>,
) -> Result<String, Error> {
    match given {
        Some(given) => Ok(value(&signal.domain, given)),
        None => free_mark(&signal.domain).map(str::to_owned).ok_or_else(|| {
            Error::new(format!(
                "output \"{}\" has `-`, `*` and `x` as values, so no mark is left for its \
                 don't-cares; rename one of them",
                signal.name
            ))
        }),
    }
}
