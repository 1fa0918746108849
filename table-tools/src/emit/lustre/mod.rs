//! A system and its safety requirements in Lustre: a node for each table, an observer for each
//! requirement, and `main`, which wires them and asserts the assumptions.
//!
//! Each instant is a step. An observer must also see the start moment, which comes before any step,
//! so it is shown the moment that the step starts from.

mod dialect;
mod node;
mod table;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::printer::{
    Fields, Model, Namespace, Operand, Printer, Type, heading, lines, probe, sentence,
};
use crate::read::{Parameter, Requirement, Sources};
use crate::system::{Probe, Source, System};
use crate::verify::Assumption;
use crate::verify::observer::Observer;
use dialect::{Lustre, SPELLING, chosen, comment};
use node::Node;

pub(crate) fn write(
    (system, sources, parameters): (&System, &Sources, &[Parameter]),
    assumptions: &[(&Requirement, &Assumption)],
    observers: &[(&Requirement, Observer)],
    left_out: &[&Requirement],
) -> String {
    let (names, dialect) = (Namespace::new(dialect::is_reserved), &Lustre::default());

    let model = Model::new(system, sources, names, "table ");
    let mut nodes: Vec<String> =
        model.units.iter().map(|it| table::node(&model, it, dialect)).collect();

    let mut names = model.names.clone();
    let fields = Fields::new(&model, &mut names);
    let verdicts: Vec<String> = observers.iter().map(|it| names.add(&it.0.id)).collect();
    // Only the values that something asks for are remembered.
    let (names, remembered) = (RefCell::new(names), RefCell::new(BTreeMap::new()));
    let last = |probe: Probe| {
        let Some(now) = fields.0.get(&probe).map(|it| &it.operand) else {
            return fields.operand(probe);
        };
        let name = || names.borrow_mut().add(&format!("last {}", now.name));
        let name: String = remembered.borrow_mut().entry(probe).or_insert_with(name).clone();
        Operand { name, ty: now.ty.clone() }
    };
    let before = Printer { dialect, operand: &last };
    let after = Printer { dialect, operand: &|probe| fields.operand(probe) };

    let mut main = wiring(&model, &fields, [&before, &after]);
    for (row, assumption) in assumptions {
        main.body.push(comment(&sentence(row)));
        let each = assumption.restrictions().iter().map(|it| before.condition(it, &after).0);
        main.body.extend(each.map(|condition| format!("assert {condition};")));
    }
    for ((row, it), verdict) in observers.iter().zip(verdicts) {
        let name = names.borrow_mut().add(&format!("observer {}", row.id));
        let (node, probes) = observer(it, &fields, names.borrow().clone(), dialect);
        nodes.push(format!("{}\n{}", comment(&sentence(row)), node.text(&name)));
        let arguments: Vec<String> = probes.into_iter().map(|it| last(it).name).collect();
        let call = format!("{name}({})", arguments.join(", "));
        main.body.push(format!("{verdict} = {call};\n--%PROPERTY {verdict};"));
        main.outputs.push((Operand { name: verdict, ty: Type::Bit }, row.id.clone()));
    }
    for (probe, name) in remembered.take() {
        let (Operand { name: now, ty }, start) = (fields.operand(probe), fields.0[&probe].start);
        main.body.push(format!("{name} = {} -> pre {now};", SPELLING.literal(&ty, start)));
        main.locals.push((Operand { name, ty }, String::new()));
    }
    nodes.push(main.text("main"));

    let types = model.enumerations.iter().map(|(_, it)| {
        format!("type {} = enum {{\n{}}};\n", it.name, lines(2, [it.literals.join(",\n")]))
    });
    let heading = lines(0, heading(&model, parameters, left_out).iter().map(|it| comment(it)));
    let parts = [heading].into_iter().chain(types).chain(dialect.0.take().into_values());
    parts.chain(nodes).collect::<Vec<_>>().join("\n")
}

/// The main node, as far as it gives each field its value after the step.
fn wiring(model: &Model, fields: &Fields, [before, after]: [&Printer<Probe>; 2]) -> Node {
    let (system, mut main) = (model.system, Node::default());
    main.body.push("--%MAIN;".to_owned());
    for (&probe, field) in &fields.0 {
        let (Operand { name, ty }, declared) =
            (&field.operand, (field.operand.clone(), field.note.clone()));
        let value = match probe {
            Probe::Input(_) => {
                if let Type::Integer(low, high) = ty {
                    main.body.push(format!("assert {low} <= {name} and {name} <= {high};"));
                }
                main.inputs.push(declared);
                continue;
            }
            Probe::Started => "true".to_owned(),
            Probe::Monitor(at) => chosen(before.value(ty, &system.monitors[at].next)),
            Probe::Fed(part, input) => {
                let source = system.parts[part].feeds[input].source;
                let is_delayed = matches!(source, Source::Output { delayed: true, .. });
                chosen(if is_delayed { before } else { after }.value(ty, &model.fed(part, input)))
            }
            _ => {
                main.outputs.push(declared);
                continue;
            }
        };
        main.body.push(format!("{name} = {value};"));
        main.locals.push(declared);
    }
    for &part in &system.order {
        let unit = model.unit(part);
        let results = unit.slots.iter().map(|slot| fields.operand(probe(slot.register, part)).name);
        let arguments = (0..unit.table.inputs().len()).map(|it| fields.input(model, part, it).name);
        let [results, arguments] = [results.collect::<Vec<_>>(), arguments.collect()];
        main.body.push(format!(
            "{} = {}({});",
            results.join(", "),
            unit.name,
            arguments.join(", ")
        ));
    }
    main
}

/// A node that is true until the requirement is broken, and what its inputs stand for.
fn observer(
    observer: &Observer,
    fields: &Fields,
    mut names: Namespace,
    dialect: &Lustre,
) -> (Node, BTreeSet<Probe>) {
    let read = RefCell::new(BTreeSet::new());
    let operand = |probe| {
        read.borrow_mut().extend(fields.0.contains_key(&probe).then_some(probe));
        fields.operand(probe)
    };
    let (printer, mut node) = (Printer { dialect, operand: &operand }, Node::default());
    let counters: Vec<String> = observer.counters.iter().map(|_| names.add("counter")).collect();
    for (counter, name) in observer.counters.iter().zip(&counters) {
        node.body.push(format!("{name} = 0 -> pre {};", printer.count(counter, name, &counters)));
        let ty = Type::Integer(0, counter.last.into());
        node.locals.push((Operand { name: name.clone(), ty }, String::new()));
    }
    let (name, alarm) = (names.add("holds"), printer.watch(&observer.alarm, &counters));
    node.body.push(format!("{name} = {};", SPELLING.not(&alarm).0));
    node.outputs.push((Operand { name, ty: Type::Bit }, String::new()));
    let read = read.take();
    node.inputs.extend(read.iter().map(|&probe| (fields.operand(probe), String::new())));
    (node, read)
}
