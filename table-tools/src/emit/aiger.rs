//! A machine and its safety requirements in binary AIGER 1.9, for ABC and other model checkers.

use crate::read::Requirement;
use crate::report::harmless;
use crate::system::System;
use crate::verify::observer::Observer;
use crate::verify::{Assumption, Bit, Encoder, Node, Probe};

pub(crate) fn write(
    system: &System,
    assumptions: &[(&Requirement, &Assumption)],
    observers: &[(&Requirement, Observer)],
    left_out: &[&Requirement],
) -> Vec<u8> {
    let mut encoder = Encoder::new(system, &[]);
    let constraints: Vec<_> =
        assumptions.iter().map(|(row, it)| (row, encoder.assume(it))).collect();
    let alarms: Vec<_> = observers.iter().map(|(row, it)| (row, encoder.observe(it))).collect();
    let netlist = encoder.netlist;

    let (mut inputs, mut latches) = (Vec::new(), Vec::new());
    for (index, input) in netlist.inputs.iter().enumerate() {
        inputs.extend(named(&Probe::Input(index).name(system), &input.bits));
    }
    for (index, register) in netlist.registers.iter().enumerate() {
        let bits = named(&register.name(index, system), &register.now).zip(&register.next);
        let starts = (0..).map(|place| register.start >> place & 1);
        latches
            .extend(bits.zip(starts).map(|(((now, name), &next), start)| (now, name, next, start)));
    }
    let outputs = alarms.iter().chain(&constraints).map(|&(_, bit)| bit);
    let is_used = netlist.aig.cone(latches.iter().map(|it| it.2).chain(outputs.clone()));
    let gates = netlist.aig.nodes.iter().enumerate().filter_map(|(node, gate)| match *gate {
        Node::And(a, b) if is_used[node] => Some((node, a, b)),
        _ => None,
    });
    let gates: Vec<_> = gates.collect();

    // The format numbers the inputs first, then the latches, then the gates.
    let leaves = inputs.iter().map(|it| it.0.node()).chain(latches.iter().map(|it| it.0.node()));
    let mut numbers = vec![0; is_used.len()];
    for (node, number) in leaves.chain(gates.iter().map(|it| it.0)).zip(1..) {
        numbers[node] = 2 * number;
    }
    let literal = |bit: Bit| numbers[bit.node()] + usize::from(bit.is_negated());

    let (i, l, a) = (inputs.len(), latches.len(), gates.len());
    let mut head =
        format!("aig {} {i} {l} 0 {a} {} {}\n", i + l + a, alarms.len(), constraints.len());
    head.extend(latches.iter().map(|&(_, _, next, start)| format!("{} {start}\n", literal(next))));
    head.extend(outputs.map(|bit| format!("{}\n", literal(bit))));
    let mut bytes = head.into_bytes();
    for (node, a, b) in gates {
        let (low, high) = (literal(a).min(literal(b)), literal(a).max(literal(b)));
        for mut delta in [numbers[node] - high, high - low] {
            while delta >= 0x80 {
                bytes.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            bytes.push(delta as u8);
        }
    }

    let mut tail = String::new();
    let symbols: [(char, Vec<&str>); 4] = [
        ('i', inputs.iter().map(|it| &*it.1).collect()),
        ('l', latches.iter().map(|it| &*it.1).collect()),
        ('b', alarms.iter().map(|it| &*it.0.id).collect()),
        ('c', constraints.iter().map(|it| &*it.0.id).collect()),
    ];
    for (kind, names) in symbols {
        tail.extend(
            names.iter().zip(0..).map(|(name, at)| format!("{kind}{at} {}\n", harmless(name))),
        );
    }
    tail += &format!("c\nWritten by tabletool from {}.\n", harmless(&system.name));
    tail.extend(left_out.iter().map(|row| format!("Left out: {}\n", harmless(&row.id))));
    [bytes, tail.into_bytes()].concat()
}

/// Each bit of a number, as `speed[3]`; a single one has the number's name.
fn named<'a>(name: &str, bits: &'a [Bit]) -> impl Iterator<Item = (Bit, String)> + use<'a> {
    let name = name.to_owned();
    let name = move |place| if bits.len() == 1 { name.clone() } else { format!("{name}[{place}]") };
    bits.iter().enumerate().map(move |(place, &bit)| (bit, name(place)))
}
