//! One table as a function block: a `CASE` over its states, and in each an `IF` over its rules.

use super::block::{Block, INVALID, Pin, Section};
use super::dialect::{SPELLING, StructuredText, assignment, comment};
use crate::emit::printer::{
    Model, Operand, Printer, Slot, Type, Unit, about_rule, about_state, lines,
};
use crate::model::{Command, Domain, Expr, Register, Storage, Value};

/// Where the rules write a register.
enum Target<'a> {
    Whole(Operand),
    /// A bit for each action, and the lists of actions that the register's values stand for.
    Actions(Vec<Operand>, &'a [Vec<u32>]),
}

pub(super) fn block(model: &Model, unit: &Unit) -> Block {
    let table = unit.table;
    let mut block = Block::new(model, &unit.name, table.inputs());
    let mut targets: Vec<Target> =
        unit.slots.iter().map(|it| declare(&mut block, unit, it)).collect();
    // Every rule reads the memory as it was before the step, so its new values wait till the end.
    let (mut word, mut ending) = (block.inputs.clone(), Vec::new());
    for (slot, target) in unit.slots.iter().zip(&mut targets) {
        let (true, Target::Whole(kept)) = (slot.is_read, &*target) else { continue };
        let label = format!("next {}", kept.name);
        let next = block.declare(Section::Temporary, &label, slot.ty.clone(), None, String::new());
        let shown = block.outputs.iter().filter(|it| it.register == slot.register);
        let shown = shown.map(|it| &it.operand).filter(|it| it.name != kept.name);
        ending.extend(
            [kept].into_iter().chain(shown).map(|it| format!("{} := {};", it.name, next.name)),
        );
        word.push(kept.clone());
        *target = Target::Whole(next);
    }
    let printer = Printer { dialect: &StructuredText, operand: &|at: usize| word[at].clone() };
    let statement = |at: usize, number: &Expr<usize>| match &targets[at] {
        Target::Whole(it) => assignment(&it.name, printer.value(&it.ty, number)),
        Target::Actions(bits, lists) => {
            let actions = lists[number.bounds().0 as usize].iter();
            lines(0, actions.map(|&it| format!("{} := TRUE;", bits[it as usize].name)))
        }
    };
    let rule = |(index, rule): (usize, Command)| {
        let cells = comment(&about_rule(model.sources, rule.source));
        let changes = unit.changes(&rule);
        let body = |indent| lines(indent, changes.iter().map(|(at, it)| statement(*at, it)));
        match (index, rule.guard.map(|it| printer.guard(it, &table.alphabet).0)) {
            (0, None) => format!("{cells}\n{}", body(0)),
            (0, Some(guard)) => format!("IF {guard} THEN {cells}\n{}", body(4)),
            (_, Some(guard)) => format!("ELSIF {guard} THEN {cells}\n{}", body(4)),
            (_, None) => format!("ELSE {cells}\n{}END_IF;", body(4)),
        }
    };
    block.begin(&word[table.inputs().len()..]);
    for (at, slot) in unit.slots.iter().enumerate().filter(|it| it.1.is_read) {
        block.write(0, statement(at, &slot.ty.number(&slot.usual)));
    }
    let state = block.outputs[0].operand.clone();
    block.write(0, format!("CASE {} OF", state.name));
    for id in table.state_ids() {
        let label = SPELLING.literal(&state.ty, id.index() as Value);
        block.write(4, format!("{label}: {}", comment(&about_state(table, id))));
        block.body += &lines(8, unit.program.rules(id).enumerate().map(rule));
    }
    block.write(0, format!("ELSE\n    {INVALID} := TRUE;\n    RETURN;\nEND_CASE;"));
    block.body += &lines(0, ending);
    block
}

/// Declares a register as an output, as a variable of the block's own, or as both if it is held.
fn declare<'a>(block: &mut Block, unit: &Unit, slot: &Slot<'a>) -> Target<'a> {
    let note = slot.about();
    let pin = |name: &str, ty: &Type, start, default| Pin {
        operand: Operand { name: name.to_owned(), ty: ty.clone() },
        register: slot.register,
        start,
        default,
        note: note.clone(),
    };
    if let Some(Domain::Actions { names, lists }) = slot.signal.map(|it| &it.domain) {
        let bit = |(action, name): (u32, &String)| {
            let start = lists[slot.start as usize].contains(&action).into();
            block.output(Pin { note: name.clone(), ..pin(name, &Type::Bit, start, Some(0)) })
        };
        return Target::Actions((0..).zip(names).map(bit).collect(), lists);
    }
    let shown = |default| pin(&slot.label, &slot.ty, slot.start, default);
    let default = Some(slot.signal.map_or(0, |it| it.default()));
    let storage = match slot.register {
        Register::State => Some(&Storage::Declared),
        Register::Variable(at) => Some(&unit.table.variables[at]),
        Register::Timer(_) => None,
        _ => return Target::Whole(block.output(shown(default))),
    };
    let label = match storage {
        Some(Storage::Declared) => return Target::Whole(block.output(shown(None))),
        Some(Storage::Held(_)) => format!("held {}", block.output(shown(default)).name),
        _ => slot.label.clone(),
    };
    Target::Whole(block.declare(Section::Local, &label, slot.ty.clone(), Some(slot.start), note))
}
