//! Systems that step side by side. What they remember is concrete, their inputs symbolic.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::inputs::SharedInputs;
use super::unit::{Fact, Fired, Unit, Wire, thresholds};
use crate::decision::{Decisions, GuardLists, Node, Splits, test_order};
use crate::model::{
    Budget, Domain, Exhausted, Kind, Predicate, Program, Register, Signal, Value, WordSet,
};
use crate::system::{Source, System};

/// All that the units remember: states, timers, variables, and outputs that are delivered a step late.
pub(crate) type Configuration = Rc<[Value]>;

/// Words on which every unit fires one transition, and gives its variables the same values.
#[derive(Debug, Clone)]
pub(crate) struct JointFiring {
    pub(crate) words: Node,
    /// For each unit, the index of that transition.
    pub(crate) fired: Vec<u32>,
    /// The variables of all units after the step, unless they are open.
    pub(super) variables: Vec<Value>,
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
    /// The unit and output of each value that a position keeps after those of the units.
    latches: Vec<(usize, usize)>,
    /// By unit, shape and the values of the wires that are not open.
    rules: FxHashMap<(usize, usize, Vec<Value>), Node>,
    pub(super) splits: Splits,
    samples: u64,
}

impl<'a> Product<'a> {
    /// With `open`, a part keeps only its state: its variables and timers are these common signals.
    pub(crate) fn new(
        sides: &[Side<'a>],
        inputs: SharedInputs,
        open: Option<&[usize]>,
        budget: Budget,
    ) -> Self {
        let mut units = Self::units(sides, open.is_none());
        let first_latch = units.last().map_or(0, |unit| unit.kept_variables().end);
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
            let variables = unit.kept_variables().map(Wire::Variable);
            let kept = variables.chain((0..unit.thresholds.len()).map(Wire::Timer));
            unit.wires = feeds
                .chain(kept)
                .chain(open.into_iter().flatten().copied().map(Wire::OpenMemory))
                .collect();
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

    fn units(sides: &[Side<'a>], remembers: bool) -> Vec<Unit<'a>> {
        let (mut units, mut at, mut first_variable) = (Vec::<Unit>::new(), 0, 0);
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
                let [timers, variables] = [table.timers.len(), table.variables.len()]
                    .map(|it| if remembers { it } else { 0 });
                let thresholds = (0..timers).map(of_timer).collect();
                let (program, wires, own) =
                    (Program::of(table), Vec::new(), first_variable..first_variable + variables);
                units.push(Unit {
                    side,
                    index,
                    part,
                    program,
                    shapes,
                    wires,
                    at,
                    thresholds,
                    variables: own,
                });
                at += 1 + timers + variables;
                first_variable += variables;
            }
        }
        units
    }

    pub(crate) fn start(&self) -> Configuration {
        let start = |unit: &Unit, register| unit.program.start(register, unit.table().initial);
        let own = self.units.iter().flat_map(|unit| {
            let timers = unit.program.timers().take(unit.thresholds.len());
            let variables = (0..unit.variables.len()).map(Register::Variable);
            [Register::State]
                .into_iter()
                .chain(timers)
                .chain(variables)
                .map(move |register| start(unit, register))
        });
        let latched = self.latches.iter();
        own.chain(latched.map(|&(unit, output)| start(&self.units[unit], Register::Output(output))))
            .collect()
    }

    /// What each unit does in a step.
    pub(crate) fn fired<'s>(
        &'s self,
        position: &'s [Value],
        branch: &'s JointFiring,
    ) -> impl Iterator<Item = Fired<'s>> {
        (0..self.units.len()).map(|unit| self.fired_by(unit, position, branch))
    }

    fn fired_by<'s>(
        &'s self,
        number: usize,
        position: &[Value],
        branch: &'s JointFiring,
    ) -> Fired<'s> {
        let unit = &self.units[number];
        let rule = unit.rule(position, branch.fired[number]);
        Fired { unit, rule, variables: &branch.variables[unit.variables.clone()] }
    }

    /// The ways in which a step can go. Unless some are left out, their words are a partition.
    pub(crate) fn branches(
        &mut self,
        position: &[Value],
        wanted: Selection,
    ) -> Result<Vec<JointFiring>, Exhausted> {
        let mut branches =
            vec![JointFiring { words: Node::ALL, fired: Vec::new(), variables: Vec::new() }];
        for unit in 0..self.units.len() {
            for earlier in std::mem::take(&mut branches) {
                let fixed = self.fixed(unit, position, &earlier);
                let rules = self.rules(unit, position, fixed.clone())?;
                let shares = self.decisions.split(earlier.words, rules, &mut self.splits)?;
                self.decisions.budget.spend(shares.len() * (2 + unit / 4))?;
                for &(index, words) in shares.iter() {
                    let rule = self.units[unit].rule(position, index as u32);
                    if wanted.specified_only
                        && matches!(rule.source.kind, Kind::Forbidden | Kind::Any)
                    {
                        continue;
                    }
                    let numbers = (0..self.units[unit].variables.len())
                        .map(|it| self.units[unit].assigned(rule, it, &fixed, &self.inputs));
                    for (own, words) in
                        self.settled(words, numbers.collect(), wanted.sample.is_some())?
                    {
                        let fired = [&earlier.fired[..], &[index as u32]].concat();
                        branches.push(JointFiring {
                            words,
                            fired,
                            variables: [&earlier.variables[..], &own].concat(),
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

    /// One of so many choices, by a fixed sequence of chance.
    pub(super) fn pick(&mut self, choices: usize) -> usize {
        self.samples = self.samples.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.samples >> 33) as usize % choices
    }

    fn thin(&mut self, branches: &mut Vec<JointFiring>, most: usize) {
        while branches.len() > most {
            branches.swap_remove(self.pick(branches.len()));
        }
    }

    /// The values of a unit's wires that are not open, given what the earlier units fire.
    fn fixed(&self, number: usize, position: &[Value], earlier: &JointFiring) -> Vec<Value> {
        let unit = &self.units[number];
        let value = |wire: &Wire| match *wire {
            Wire::Open(..) | Wire::OpenMemory(_) => 0,
            Wire::Output { unit, output, conversion } => {
                conversion.apply(self.fired_by(unit, position, earlier).output(output))
            }
            Wire::Latch { at, conversion } => conversion.apply(position[at]),
            Wire::Variable(at) => position[at],
            Wire::Timer(timer) => unit.phase(timer, position),
        };
        unit.wires.iter().map(value).collect()
    }

    /// The diagram of a unit's rules.
    fn rules(
        &mut self,
        number: usize,
        position: &[Value],
        fixed: Vec<Value>,
    ) -> Result<Node, Exhausted> {
        let unit = &self.units[number];
        let key = (number, unit.shapes.index(unit.state(position)), fixed);
        if let Some(&rules) = self.rules.get(&key) {
            return Ok(rules);
        }
        let sets = &unit.shapes.words[key.1];
        self.decisions.budget.spend(sets.len() + key.2.len())?;
        let fact = |(predicate, place): (&Predicate<usize>, _)| {
            let common = predicate.substituted(&|it| unit.on_common(it, &key.2, &self.inputs));
            Fact::of(&common, place, &mut self.decisions)
        };
        let facts: Vec<_> = unit.table().alphabet.predicates().map(fact).collect();
        let rules = self.decisions.of_rules(sets, |cube| unit.literals(cube, &key.2, &facts))?;
        self.rules.insert(key, rules);
        Ok(rules)
    }

    /// Whether two units whose variables are open give each of them the same number.
    pub(crate) fn assign_alike(&self, fired: &[Fired]) -> bool {
        (0..fired[0].unit.table().variables.len()).all(|variable| {
            let number =
                |Fired { unit, rule, .. }: Fired| unit.assigned(rule, variable, &[], &self.inputs);
            number(fired[0]) == number(fired[1])
        })
    }

    /// The position after one step.
    pub(crate) fn after(&self, position: &[Value], branch: &JointFiring) -> Vec<Value> {
        let mut next = Vec::with_capacity(position.len());
        for Fired { unit, rule, variables } in self.fired(position, branch) {
            next.push(rule.next().index() as Value);
            for timer in 0..unit.thresholds.len() {
                let count = rule.counted(timer, position[unit.at + 1 + timer]);
                next.push(count.min(unit.ceiling(timer, rule.next())));
            }
            next.extend(variables);
        }
        let latched = self.latches.iter();
        next.extend(
            latched.map(|&(unit, output)| self.fired_by(unit, position, branch).output(output)),
        );
        next
    }
}
