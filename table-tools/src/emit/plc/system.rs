//! A system as a function block that holds an instance of each table's and calls them in order.

use std::collections::BTreeMap;

use super::block::{Block, Declaration, INVALID, Pin, Section};
use super::dialect::{StructuredText, assignment};
use crate::emit::printer::{Model, Operand, Printer, lines, probe};
use crate::system::{Probe, Source};

/// `tables` has the block of each unit.
pub(super) fn block(model: &Model, tables: &[Block]) -> Block {
    let system = model.system;
    let table = |part: usize| &tables[model.unit_of[part]];
    let mut block = Block::new(model, &model.name, &system.inputs);
    let (mut instances, mut copies) = (Vec::new(), Vec::new());
    let inputs = block.inputs.iter().cloned().enumerate();
    let mut sources = BTreeMap::from_iter(inputs.map(|(at, it)| (Probe::Input(at), it)));
    for (at, part) in system.parts.iter().enumerate() {
        let instance = block.names.add(&part.name);
        for pin in &table(at).outputs {
            let Operand { name, ty } = pin.operand.clone();
            sources.insert(
                probe(pin.register, at),
                Operand { name: format!("{instance}.{name}"), ty: ty.clone() },
            );
            let operand = Operand { name: part.qualified(&name), ty };
            let own = block.output(Pin { operand, note: part.qualified(&pin.note), ..pin.clone() });
            copies.push(format!("{} := {instance}.{name};", own.name));
        }
        block.declarations.push(Declaration {
            section: Section::Local,
            name: instance.clone(),
            ty: table(at).name.clone(),
            initial: None,
            note: String::new(),
        });
        instances.push(instance);
    }
    let operand = |probe: Probe| sources[&probe].clone();
    let printer = Printer { dialect: &StructuredText, operand: &operand };
    let (mut delays, mut calls) = (Vec::new(), Vec::new());
    for &part in &system.order {
        let mut arguments = Vec::new();
        for (at, input) in table(part).inputs.iter().enumerate() {
            let source = system.parts[part].feeds[at].source;
            let is_delayed = matches!(source, Source::Output { delayed: true, .. });
            let (cases, mut value) = printer.value(&input.ty, &model.fed(part, at));
            if is_delayed || !cases.is_empty() {
                let (label, ty) = (system.parts[part].qualified(&input.name), input.ty.clone());
                let wire = block.declare(Section::Temporary, &label, ty, None, String::new());
                let early_or_late = if is_delayed { &mut delays } else { &mut calls };
                early_or_late.push(assignment(&wire.name, (cases, value)));
                value = wire.name;
            }
            arguments.push(format!("{} := {value}", input.name));
        }
        calls.push(format!("{}({});", instances[part], arguments.join(",\n    ")));
    }
    let faults: Vec<String> = instances.iter().map(|it| format!("{it}.{INVALID}")).collect();
    let check =
        format!("{INVALID} := {};\nIF {INVALID} THEN\n    RETURN;\nEND_IF;", faults.join(" OR "));
    block.begin(&[]);
    block.body += &lines(0, [delays, calls, vec![check], copies].concat());
    block
}
