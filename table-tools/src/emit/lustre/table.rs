//! One table as a node: which rule fires, and from that each register.

use std::collections::BTreeMap;

use super::dialect::{Lustre, SPELLING, chosen, comment};
use super::node::Node;
use crate::emit::printer::{Model, Operand, Printer, Type, Unit, about, about_rule, about_state};
use crate::model::{Expr, Value};

/// Its outputs are the unit's slots.
pub(super) fn node(model: &Model, unit: &Unit, dialect: &Lustre) -> String {
    let (table, mut names, mut node) = (unit.table, model.names.clone(), Node::default());
    let mut variable = |label: &str, ty| Operand { name: names.add(label), ty };
    for signal in table.inputs() {
        node.inputs.push((variable(&signal.name, model.type_of(&signal.domain)), about(signal)));
    }
    node.outputs
        .extend(unit.slots.iter().map(|it| (variable(&it.label, it.ty.clone()), it.about())));
    for (at, (slot, (now, _))) in unit.slots.iter().zip(&node.outputs).enumerate() {
        if at == 0 || slot.is_read {
            let last = variable(&format!("last {}", now.name), now.ty.clone());
            let start = SPELLING.literal(&now.ty, slot.start);
            node.body.push(format!("{} = {start} -> pre {};", last.name, now.name));
            node.locals.push((last, String::new()));
        }
    }
    let state = node.locals[0].0.clone();
    let word = Vec::from_iter(node.inputs.iter().chain(&node.locals[1..]).map(|it| it.0.clone()));
    let printer = Printer { dialect, operand: &|at: usize| word[at].clone() };
    let fired = variable("rule", Type::Integer(0, 0));

    // For each slot, the tests for the rules that give it each number.
    let mut changes = vec![BTreeMap::<Expr<usize>, Vec<String>>::new(); unit.slots.len()];
    let mut numbers = 1usize..;
    node.body.push(format!("{} =", fired.name));
    for id in table.state_ids() {
        let is_last = id.index() + 1 == table.states.len();
        let literal = SPELLING.literal(&state.ty, id.index() as Value);
        let (word, note) =
            (if id.index() > 0 { "else " } else { "" }, comment(&about_state(table, id)));
        let test =
            if is_last { String::new() } else { format!("if {} = {literal} then ", state.name) };
        node.body.push(format!("  {word}{test}( {note}"));
        for ((index, rule), number) in unit.program.rules(id).enumerate().zip(&mut numbers) {
            let guard = rule.guard.map(|it| printer.guard(it, &table.alphabet).0);
            let test = guard.map(|it| format!("if {it} then ")).unwrap_or_default();
            let word = if index > 0 { "else " } else { "" };
            node.body.push(format!(
                "    {word}{test}{number} {}",
                comment(&about_rule(model.sources, rule.source))
            ));
            for (at, value) in unit.changes(&rule).into_iter().skip((rule.next() == id).into()) {
                changes[at].entry(value).or_default().push(format!("{} = {number}", fired.name));
            }
        }
        node.body.push(format!("  ){}", if is_last { ";" } else { "" }));
    }
    for (at, (slot, (now, _))) in unit.slots.iter().zip(&node.outputs).enumerate() {
        let value = |number: &Expr<usize>| chosen(printer.value(&slot.ty, number));
        let arms = changes[at].iter().map(|(number, rules)| {
            format!("if {} then {}\n  else ", rules.join(" or "), value(number))
        });
        let usual = if at == 0 { state.name.clone() } else { value(&slot.ty.number(&slot.usual)) };
        node.body.push(format!("{} = {}{usual};", now.name, arms.collect::<String>()));
    }
    node.locals.push((fired, "the rule that fires".to_owned()));
    node.text(&unit.name)
}
