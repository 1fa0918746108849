//! Systems that step side by side. Their states and timers are concrete, their inputs symbolic.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::inputs::SharedInputs;
use super::unit::{Unit, Wire, thresholds};
use crate::decision::{Decisions, GuardLists, Node, Splits, test_order};
use crate::model::{
    Budget, Domain, Exhausted, Kind, Program, Register, Signal, Transition, Value, WordSet,
};
use crate::system::{Source, System};

/// All that the units remember: states, timers, and outputs that are delivered a step late.
pub(crate) type Configuration = Rc<[Value]>;

/// Words on which every unit fires one transition.
#[derive(Debug, Clone)]
pub(crate) struct JointFiring {
    pub(crate) words: Node,
    /// For each unit, the index of that transition.
    pub(crate) fired: Vec<u32>,
}

/// A system, and which of its parts take part. They read no output of the others.
pub(crate) type Side<'a> = (&'a System, Vec<bool>);

/// Which branches a search wants.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Selection {
    /// Leave out those on which a unit fires a `forbidden` or `any` cell.
    pub(crate) specified_only: bool,
    /// Of more than this many in a system, keep a sample.
    pub(crate) sample: Option<usize>,
}

/// The parts of one or two systems, in the order in which they step.
pub(crate) struct Product<'a> {
    pub(crate) units: Vec<Unit<'a>>,
    pub(crate) inputs: SharedInputs,
    pub(crate) decisions: Decisions,
    /// The unit and output of each value that a position keeps after the states and timers.
    latches: Vec<(usize, usize)>,
    /// By unit, shape and the values of the wires that are not open.
    rules: FxHashMap<(usize, usize, Vec<Value>), Node>,
    splits: Splits,
    samples: u64,
}

impl<'a> Product<'a> {
    /// With `open_timers`, timer n of every part is no count but the common signal at that index.
    pub(crate) fn new(
        sides: &[Side<'a>],
        inputs: SharedInputs,
        open_timers: Option<&[usize]>,
        budget: Budget,
    ) -> Self {
        let mut units = Self::units(sides, open_timers.is_none());
        let first_latch = units.last().map_or(0, |unit| unit.at + 1 + unit.thresholds.len());
        let unit_of: FxHashMap<(usize, usize), usize> = units
            .iter()
            .enumerate()
            .map(|(number, unit)| ((unit.side, unit.index), number))
            .collect();
        let mut latches = Vec::new();
        for unit in &mut units {
            let feeds = unit.part.feeds.iter().map(|feed| {
                let conversion = &feed.conversion;
                match feed.source {
                    Source::Input(input) => {
                        Wire::Open(inputs.taps[unit.side][input].clone(), conversion)
                    }
                    Source::Output { part, output, delayed: false } => {
                        Wire::Output { unit: unit_of[&(unit.side, part)], output, conversion }
                    }
                    Source::Output { part, output, delayed: true } => {
                        latches.push((unit_of[&(unit.side, part)], output));
                        Wire::Latch { at: first_latch + latches.len() - 1, conversion }
                    }
                }
            });
            let timer =
                |timer| open_timers.map_or(Wire::Timer(timer), |it| Wire::OpenTimer(it[timer]));
            unit.wires = feeds.chain((0..unit.table().timers.len()).map(timer)).collect();
        }
        let ties = units.iter().flat_map(|unit| {
            unit.shapes.ties().map(|signals| signals.filter_map(|signal| unit.open_signal(signal)))
        });
        let common =
            inputs.lasts.iter().map(|&last| Signal::new("", Domain::integers(0, last.into())));
        let decisions = Decisions::new(
            Vec::from_iter(common).into(),
            test_order(inputs.lasts.len(), ties),
            budget,
        );
        let (rules, splits) = Default::default();
        Self { units, inputs, decisions, latches, rules, splits, samples: 0 }
    }

    /// One whole system.
    pub(crate) fn of(system: &'a System, budget: Budget) -> Self {
        let side = (system, vec![true; system.parts.len()]);
        Self::new(&[side], SharedInputs::of(&system.inputs), None, budget)
    }

    fn units(sides: &[Side<'a>], counts_time: bool) -> Vec<Unit<'a>> {
        let (mut units, mut at) = (Vec::<Unit>::new(), 0);
        for (side, (system, is_in)) in sides.iter().enumerate() {
            for &index in system.order.iter().filter(|&&index| is_in[index]) {
                let (part, table) = (&system.parts[index], &system.parts[index].automaton);
                let twin = units.iter().find(|unit| unit.part.automaton.is_same(table));
                let shapes =
                    twin.map_or_else(|| Rc::new(GuardLists::of(table)), |it| it.shapes.clone());
                let of_timer = |timer| {
                    let cubes =
                        shapes.words.iter().map(|sets| sets.iter().flat_map(WordSet::cubes));
                    cubes.map(|cubes| thresholds(table, timer, cubes)).collect()
                };
                let timers = if counts_time { table.timers.len() } else { 0 };
                let thresholds = (0..timers).map(of_timer).collect();
                let (program, wires) = (Program::of(table), Vec::new());
                units.push(Unit { side, index, part, program, shapes, wires, at, thresholds });
                at += 1 + timers;
            }
        }
        units
    }

    pub(crate) fn start(&self) -> Configuration {
        let start = |unit: &Unit, register| unit.program.start(register, unit.table().initial);
        let own = self.units.iter().flat_map(|unit| {
            let timers = unit.program.timers().take(unit.thresholds.len());
            [Register::State].into_iter().chain(timers).map(move |register| start(unit, register))
        });
        let latched = self.latches.iter();
        own.chain(latched.map(|&(unit, output)| start(&self.units[unit], Register::Output(output))))
            .collect()
    }

    /// Each unit with the transition that it fires.
    pub(crate) fn fired<'s>(
        &'s self,
        position: &'s [Value],
        branch: &'s JointFiring,
    ) -> impl Iterator<Item = (&'s Unit<'a>, &'a Transition)> {
        let units = self.units.iter().zip(&branch.fired);
        units.map(|(unit, &index)| (unit, unit.transition(position, index)))
    }

    fn output(&self, position: &[Value], fired: &[u32], unit: usize, output: usize) -> Value {
        self.units[unit].rule(position, fired[unit]).result(Register::Output(output), &[])
    }

    /// The ways in which a step can go. Unless some are left out, their words are a partition.
    pub(crate) fn branches(
        &mut self,
        position: &[Value],
        wanted: Selection,
    ) -> Result<Vec<JointFiring>, Exhausted> {
        let mut branches = vec![JointFiring { words: Node::ALL, fired: Vec::new() }];
        for unit in 0..self.units.len() {
            for JointFiring { words, fired } in std::mem::take(&mut branches) {
                let rules = self.rules(unit, position, &fired)?;
                let shares = self.decisions.split(words, rules, &mut self.splits)?;
                self.decisions.budget.spend(shares.len() * (2 + unit / 4))?;
                for &(index, words) in shares.iter() {
                    let kind = self.units[unit].transition(position, index as u32).kind;
                    if !(wanted.specified_only && matches!(kind, Kind::Forbidden | Kind::Any)) {
                        branches.push(JointFiring {
                            words,
                            fired: [&fired[..], &[index as u32]].concat(),
                        });
                    }
                }
            }
            if let Some(most) = wanted.sample.filter(|_| unit + 1 < self.units.len()) {
                self.thin(&mut branches, most);
            }
        }
        Ok(branches)
    }

    /// Drops branches by a fixed sequence of chance.
    fn thin(&mut self, branches: &mut Vec<JointFiring>, most: usize) {
        while branches.len() > most {
            self.samples = self.samples.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            branches.swap_remove((self.samples >> 33) as usize % branches.len());
        }
    }

    /// The diagram of a unit's rules, given what the earlier units fire.
    fn rules(
        &mut self,
        number: usize,
        position: &[Value],
        fired: &[u32],
    ) -> Result<Node, Exhausted> {
        let unit = &self.units[number];
        let fixed = unit.wires.iter().map(|wire| match *wire {
            Wire::Open(..) | Wire::OpenTimer(_) => 0,
            Wire::Output { unit, output, conversion } => {
                conversion.apply(self.output(position, fired, unit, output))
            }
            Wire::Latch { at, conversion } => conversion.apply(position[at]),
            Wire::Timer(timer) => unit.phase(timer, position),
        });
        let key = (number, unit.shapes.index(unit.state(position)), fixed.collect::<Vec<_>>());
        if let Some(&rules) = self.rules.get(&key) {
            return Ok(rules);
        }
        let sets = &unit.shapes.words[key.1];
        self.decisions.budget.spend(sets.len() + key.2.len())?;
        let predicates = unit.table().alphabet.predicates();
        let common = |(predicate, place)| (unit.on_common(predicate, &key.2, &self.inputs), place);
        let bits: Vec<_> =
            predicates.map(common).map(|(it, place)| self.decisions.bit_for(&it, place)).collect();
        let rules = self.decisions.of_rules(sets, |cube| unit.literals(cube, &key.2, &bits))?;
        self.rules.insert(key, rules);
        Ok(rules)
    }

    /// The position after one step.
    pub(crate) fn after(&self, position: &[Value], branch: &JointFiring) -> Vec<Value> {
        let mut next = Vec::with_capacity(position.len());
        for (unit, &index) in self.units.iter().zip(&branch.fired) {
            let (rule, timers) = (unit.rule(position, index), &position[unit.at + 1..]);
            next.push(rule.result(Register::State, timers));
            for timer in 0..unit.thresholds.len() {
                let count = rule.result(Register::Timer(timer), timers);
                next.push(count.min(unit.ceiling(timer, rule.next())));
            }
        }
        let latched = self.latches.iter();
        next.extend(
            latched.map(|&(unit, output)| self.output(position, &branch.fired, unit, output)),
        );
        next
    }
}
