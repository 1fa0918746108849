//! What the fingerprint makes of variables. A table without any hashes as if there were no such thing.

use super::hash::{StableHash, set_hash};
use super::{predicates, signal_hash};
use crate::model::{Assigned, Command, Domain, Expr, Program, Register, StateTable, Variable};

/// Each variable with its range and its value at the start.
pub(super) fn declarations(table: &StateTable) -> u64 {
    let start = Program::of(table).variables_at(table.initial).0;
    set_hash(start.iter().enumerate().map(|(variable, &value)| {
        let hash = StableHash::new().number(signal_hash(table.variable(variable)));
        numbering(hash, &table.variable(variable).domain).number(value.into()).finish()
    }))
}

/// What a rule leaves in each variable that it changes, in terms of the values before the step.
pub(super) fn assignments(table: &StateTable, rule: &Command) -> Option<u64> {
    let changed = (0..table.assignable()).filter_map(|variable| {
        let hash = StableHash::new().text(&table.variable(variable).name);
        let number = match rule.assigned(Register::Variable(variable)) {
            Assigned::Constant(value) => return Some(hash.number(value.into()).finish()),
            Assigned::Computed(number) => number,
        };
        let own = table.alphabet.variable(table.variable_signal(variable));
        let named = number.substituted(&|&Variable { signal, low, last }| {
            Expr::Variable(Variable { signal: table.alphabet[signal].name.as_str(), low, last })
        });
        let hash =
            number.signals().fold(hash, |hash, it| numbering(hash, &table.alphabet[it].domain));
        (*number != Expr::Variable(own)).then(|| predicates::expr(hash, &named).finish())
    });
    (table.assignable() > 0).then(|| set_hash(changed))
}

/// Arithmetic knows a name by its place among the values, so their order counts.
fn numbering(hash: StableHash, domain: &Domain) -> StableHash {
    let Domain::Names(names) = domain else { return hash };
    names.iter().fold(hash, |hash, name| hash.text(name))
}
