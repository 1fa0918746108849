//! Which probes get variables, and where.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::width;
use super::order::{Net, lined_up};
use crate::model::{Program, Variable};
use crate::system::System;
use crate::verify::cone::{Cone, World};
use crate::verify::{Assumed, Formula, Probe, Proposition};

/// Numbers of more bits than this are interleaved with those that they are compared with or count
/// beside. One after the other, their relation would need a node for each value.
const NARROW: u32 = 5;

/// The variables from the top down. The probes of one group have their bits interleaved.
pub(super) fn groups(world: &World<'_>, cone: &Cone, observed: &[&Formula]) -> Vec<Vec<Probe>> {
    let system = world.system;
    let assumptions = cone.assumptions.iter().map(|&index| world.assumptions[index]);
    let formulas: Vec<&Formula> =
        observed.iter().copied().chain(assumptions.clone().map(|a| &a.formula)).collect();

    // What each part's rules, each observed connection and each assumed condition tie together.
    let mut named: BTreeSet<Probe> = formulas.iter().flat_map(|formula| formula.probes()).collect();
    // A monitor reads only those before it.
    for (index, monitor) in system.monitors.iter().enumerate().rev() {
        if named.contains(&Probe::Monitor(index)) {
            named.extend(monitor.next.signals());
        }
    }
    let mut ties: Vec<Vec<Probe>> = Vec::new();
    for &part in &cone.parts {
        ties.push([Probe::State(part)].into_iter().chain(world.sources(part)).collect());
    }
    let mut compared: Vec<Vec<Probe>> = Vec::new();
    for &probe in &named {
        let sources = match probe {
            Probe::Fed(part, input) => vec![Probe::read_by(part, input, system)],
            Probe::Monitor(monitor) => system.monitors[monitor].next.signals().collect(),
            _ => continue,
        };
        ties.push([vec![probe], sources].concat());
        compared.extend(ties.last().filter(|_| probe.given_values(system).is_none()).cloned());
    }
    for assumption in assumptions {
        if let Assumed::Steps(steps) = &assumption.kind {
            ties.extend(steps.iter().map(|step| step.probes().collect()));
        }
    }

    let mut probes: BTreeSet<Probe> = ties.iter().flatten().copied().chain(named).collect();
    probes.extend(cone.inputs.iter().map(|&input| Probe::Input(input)));
    for &part in &cone.parts {
        let timers = 0..system.parts[part].automaton.timers.len();
        probes.extend(timers.flat_map(|t| [Probe::Timer(part, t), Probe::Restarted(part, t)]));
        compared.extend(add_variables(system, part, &mut probes));
    }
    probes.retain(|probe| !probe.is_moore(system));

    // The probes that each predicate reads, in the formulas and in the rules.
    let atoms = formulas.iter().flat_map(|formula| formula.all());
    let predicates =
        atoms.filter(|formula| matches!(formula, Formula::Atom(Proposition::Holds(_))));
    compared.extend(predicates.map(|atom| atom.probes().collect()));
    for &part in &cone.parts {
        let source = |variable: &Variable<usize>| Probe::read_by(part, variable.signal, system);
        let predicates = system.parts[part].automaton.alphabet.predicates();
        compared.extend(predicates.map(|(it, _)| it.variables().iter().map(source).collect()));
    }
    interleaved(system, in_order(system, probes, &ties), &compared)
}

/// Adds those of a part's variables that its guards read, and those that a needed one is computed
/// from. Returns the probes that each computation ties together.
fn add_variables(system: &System, part: usize, probes: &mut BTreeSet<Probe>) -> Vec<Vec<Probe>> {
    let table = &system.parts[part].automaton;
    if table.variables.is_empty() {
        return Vec::new();
    }
    let probe = |signal| Probe::read_by(part, signal, system);
    let is_own = |it: &Probe| matches!(it, &Probe::Variable(owner, _) if owner == part);
    let cubes = table.states.iter().flat_map(|it| &it.transitions).flat_map(|it| it.words.cubes());
    let guarded =
        cubes.flat_map(|it| it.literals()).flat_map(|it| table.alphabet.behind(it.signal()));
    probes.extend(guarded.map(probe).filter(is_own));
    let (program, mut ties) = (Program::of(table), Vec::new());
    let mut rest = program.computations();
    while let Some(at) = rest.iter().position(|&(it, _)| {
        probes.contains(&Probe::Variable(part, it)) || probes.contains(&Probe::Overflow(part, it))
    }) {
        let (variable, number) = rest.remove(at);
        let mut tie: Vec<Probe> =
            number.signals().map(probe).chain([Probe::Variable(part, variable)]).collect();
        tie.sort_unstable();
        tie.dedup();
        probes.extend(tie.iter().copied().filter(is_own));
        ties.push(tie);
    }
    ties
}

fn in_order(system: &System, probes: BTreeSet<Probe>, ties: &[Vec<Probe>]) -> Vec<Probe> {
    // A probe lies with its part, an input with the first part that reads it, and a monitor with
    // what it watches.
    let mut homes: BTreeMap<Probe, Probe> = BTreeMap::new();
    for tie in ties.iter().filter(|tie| matches!(tie.first(), Some(Probe::State(_)))) {
        for &input in tie.iter().filter(|probe| matches!(probe, Probe::Input(_))) {
            homes.entry(input).or_insert(tie[0]);
        }
    }
    let home_among = |homes: &BTreeMap<Probe, Probe>, probe: Probe| match probe.part() {
        Some(part) => Probe::State(part),
        None => homes.get(&probe).copied().unwrap_or(probe),
    };
    for tie in ties {
        if let [monitor @ Probe::Monitor(_), source, ..] = tie[..] {
            homes.insert(monitor, home_among(&homes, source));
        }
    }
    let home = |probe: Probe| home_among(&homes, probe);
    let mut blocks: BTreeMap<Probe, Vec<Probe>> = BTreeMap::new();
    for probe in probes {
        blocks.entry(home(probe)).or_default().push(probe);
    }
    let keys: Vec<Probe> = blocks.keys().copied().collect();
    let block = |probe: Probe| keys.binary_search(&home(probe)).ok();

    // A signal crosses from its own block to that of each tie's first probe.
    let mut readers: BTreeMap<Probe, BTreeSet<usize>> = BTreeMap::new();
    for tie in ties {
        for &probe in tie.iter().skip(1) {
            readers.entry(probe).or_default().extend(block(probe).into_iter().chain(block(tie[0])));
        }
    }
    let net = |(probe, items): (Probe, BTreeSet<usize>)| {
        let given = probe.given_values(system).map(|values| values.len() as u32 - 1);
        Net { items: Vec::from_iter(items), bits: width(given.unwrap_or(probe.last(system))) }
    };
    let nets: Vec<Net> = readers.into_iter().map(net).collect();

    // The state picks the rules, so it comes first; then the inputs, those of one rule together.
    let mut ranks: BTreeMap<Probe, usize> = BTreeMap::new();
    for (rank, &probe) in ties.iter().flatten().enumerate() {
        ranks.entry(probe).or_insert(rank);
    }
    for block in blocks.values_mut() {
        block.sort_by_key(|probe| match probe {
            Probe::State(_) => (0, None),
            Probe::Input(_) => (1, ranks.get(probe)),
            _ => (2, None),
        });
    }
    lined_up(keys.len(), &nets).into_iter().flat_map(|index| blocks[&keys[index]].clone()).collect()
}

fn interleaved(system: &System, line: Vec<Probe>, compared: &[Vec<Probe>]) -> Vec<Vec<Probe>> {
    let is_wide = |probe: &Probe| width(probe.last(system)) > NARROW;
    let (timers, others): (Vec<Probe>, Vec<Probe>) =
        line.into_iter().partition(|probe| probe.is_clock(system) && is_wide(probe));
    let mut groups: Vec<Vec<Probe>> = others.into_iter().map(|probe| vec![probe]).collect();
    for probes in compared.iter().filter(|probes| probes.iter().any(is_wide) || probes.len() > 2) {
        let is_read = |group: &Vec<Probe>| group.iter().any(|probe| probes.contains(probe));
        let Some(first) = groups.iter().position(is_read) else { continue };
        let later: Vec<Probe> =
            groups.extract_if(first + 1.., |group| is_read(group)).flatten().collect();
        groups[first].extend(later);
    }
    groups.push(timers);
    groups
}
