//! The parts' programs as one netlist: the twin of `System::step` in gates.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::aig::{Bit, Node, width};
use super::netlist::{Kind, Netlist};
use crate::model::{
    Assigned, Circuit, Command, Domain, Expr, Operator, Program, Register, Value, ValueSet,
    Variable, WordSet,
};
use crate::system::{Conversion, Moment, Source, System};
use crate::verify::observer::{Observer, Watch};
use crate::verify::{Assumption, Formula, Probe, Proposition};

/// The moment before a step, or the one after it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Tense {
    Now,
    Next,
}

/// Builds the netlist of a system, and of what is asked about it.
#[derive(Debug)]
pub(crate) struct Encoder<'a> {
    system: &'a System,
    start: Moment,
    pub(crate) netlist: Netlist,
    values: FxHashMap<(Probe, Tense), Vec<Bit>>,
    registers: FxHashMap<Probe, usize>,
    /// For each part, whether it is in each state.
    states: Vec<Vec<Bit>>,
    /// The registers before this index have their `next`.
    defined: usize,
    latched: FxHashMap<(Bit, bool), Bit>,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(system: &'a System, assumptions: &[&Assumption]) -> Self {
        let mut encoder = Self::sharing(system, system.start(), &[]);
        assumptions.iter().for_each(|assumption| _ = encoder.assume(assumption));
        encoder
    }

    /// The second probe of each pair reads the register of the first, and has none of its own.
    pub(crate) fn sharing(system: &'a System, start: Moment, pairs: &[[Probe; 2]]) -> Self {
        let mut encoder = Self {
            system,
            start,
            netlist: Netlist::new(system.parts.len()),
            values: FxHashMap::default(),
            registers: FxHashMap::default(),
            states: Vec::new(),
            defined: 0,
            latched: FxHashMap::default(),
        };
        for (input, signal) in system.inputs.iter().enumerate() {
            let read = encoder.netlist.add_input(signal.domain.last(), signal.default());
            encoder.values.insert((Probe::Input(input), Tense::Next), read);
        }
        for &[owner, reader] in pairs {
            let bits = encoder.bits(owner, Tense::Now);
            encoder.values.insert((reader, Tense::Now), bits);
            encoder.registers.insert(reader, encoder.registers[&owner]);
        }
        for part in 0..system.parts.len() {
            let code = encoder.bits(Probe::State(part), Tense::Now);
            let states = 0..=Probe::State(part).last(system);
            encoder.states.push(states.map(|it| encoder.netlist.aig.equals(&code, it)).collect());
        }
        // In this order, so that no chain of connections is followed by recursion.
        system.order.iter().for_each(|&part| encoder.add_part(part));
        encoder.define_registers();
        encoder
    }

    /// Allows only the steps that an assumption does, and gives the bit that says which.
    pub(crate) fn assume(&mut self, assumption: &Assumption) -> Bit {
        let each: Vec<Bit> = assumption.restrictions().iter().map(|it| self.on_step(it)).collect();
        let holds = self.netlist.aig.all(each);
        self.netlist.allowed = self.netlist.aig.and(self.netlist.allowed, holds);
        self.define_registers();
        holds
    }

    /// Adds an observer, and gives its alarm, which depends on registers only.
    pub(crate) fn observe(&mut self, observer: &Observer) -> Bit {
        let first = self.netlist.registers.len();
        for counter in &observer.counters {
            self.netlist.add_register(None, Kind::Clock([counter.last].into()), counter.last, 0);
        }
        for (index, counter) in (first..).zip(&observer.counters) {
            let during = self.watch(&counter.during, first);
            self.netlist.registers[index].next = self.counted(index, during);
        }
        let alarm = self.watch(&observer.alarm, first);
        self.define_registers();
        alarm
    }

    /// A clock's register after a step: one more if it `counts`, and else 0.
    fn counted(&mut self, register: usize, counts: Bit) -> Vec<Bit> {
        let (aig, clock) = (&mut self.netlist.aig, &self.netlist.registers[register]);
        let count = aig.variable(clock.now.clone(), 0, clock.last);
        let more = aig.bits(&Expr::run_length(count, Expr::Number(1)), width(clock.last));
        more.into_iter().map(|bit| aig.and(counts, bit)).collect()
    }

    /// Whether two probes differ at this moment.
    #[cfg(feature = "cli")]
    pub(crate) fn differ(&mut self, probes: [Probe; 2], tense: Tense) -> Bit {
        let [a, b] = probes.map(|probe| self.bits(probe, tense));
        self.define_registers();
        !self.netlist.aig.same(&a, &b)
    }

    fn define_registers(&mut self) {
        while let Some(register) = self.netlist.registers.get(self.defined) {
            if let Some(probe) = register.probe {
                self.netlist.registers[self.defined].next = self.bits(probe, Tense::Next);
            }
            self.defined += 1;
        }
    }

    fn add_part(&mut self, part: usize) {
        let table = &self.system.parts[part].automaton;
        let (program, mut guards) = (Program::of(table), FxHashMap::default());
        for state in table.state_ids() {
            let mut is_open = self.states[part][state.index()];
            for rule in program.rules(state) {
                let guard = rule.guard.map_or(Bit::TRUE, |words| {
                    *guards.entry(words.identity()).or_insert_with(|| self.words(part, words))
                });
                self.netlist.fires[part].push(self.netlist.aig.and(is_open, guard));
                is_open = self.netlist.aig.and(is_open, !guard);
            }
        }
        for variable in 0..table.variables.len() {
            self.bits(Probe::Variable(part, variable), Tense::Now);
            self.bits(Probe::Variable(part, variable), Tense::Next);
        }
    }

    /// The steps in which a part reads one of these words.
    fn words(&mut self, part: usize, words: &WordSet) -> Bit {
        let (system, mut any) = (self.system, Bit::FALSE);
        let alphabet = &system.parts[part].automaton.alphabet;
        for cube in words.cubes() {
            let mut all = Bit::TRUE;
            for literal in cube.literals() {
                let (signal, values) = (literal.signal(), literal.values());
                let holds = if let Some(predicate) = alphabet.predicate(signal) {
                    let read = self.numbers(predicate.variables(), |own, it| own.read(part, it));
                    let Ok(holds) = self.netlist.aig.holds(&predicate.substituted(&read));
                    holds.negated_if(!literal.contains(1))
                } else if signal < system.parts[part].feeds.len() {
                    self.among(Probe::Fed(part, signal), Tense::Next, &values)
                } else {
                    self.among(Probe::read_by(part, signal, system), Tense::Now, &values)
                };
                all = self.netlist.aig.and(all, holds);
            }
            any = self.netlist.aig.or(any, all);
        }
        any
    }

    /// The bits that a part reads at a place of its alphabet.
    fn read(&mut self, part: usize, signal: usize) -> Vec<Bit> {
        if signal < self.system.parts[part].feeds.len() {
            self.bits(Probe::Fed(part, signal), Tense::Next)
        } else {
            self.bits(Probe::read_by(part, signal, self.system), Tense::Now)
        }
    }

    /// A substitution that puts bits in the place of these variables.
    fn numbers<S: Copy + Ord, F: Fn(&mut Self, S) -> Vec<Bit>>(
        &mut self,
        variables: Vec<Variable<S>>,
        bits: F,
    ) -> impl Fn(&Variable<S>) -> Expr<usize> + use<S, F> {
        let mut numbers = BTreeMap::new();
        for variable in variables {
            let bits = bits(self, variable.signal);
            numbers.insert(variable, self.netlist.aig.variable(bits, variable.low, variable.last));
        }
        move |variable| Expr::Variable(numbers[variable])
    }

    /// The bits with which a probe shows a number.
    fn computed<S: Copy + Ord>(
        &mut self,
        probe: Probe,
        number: &Expr<S>,
        bits: impl Fn(&mut Self, S) -> Vec<Bit>,
    ) -> Vec<Bit> {
        if let (Expr::Variable(source), true) = (number, probe.is_clock(self.system)) {
            // `previous` of a clock is a clock that runs a step behind. Only as one can it leap.
            let source = bits(self, source.signal);
            self.mark_threshold(&source, 0);
            let counts = self.netlist.aig.any(source);
            self.bits(probe, Tense::Now);
            return self.counted(self.registers[&probe], counts);
        }
        for part in number.parts() {
            if let Expr::Binary(Operator::Test(_), left, right) = part
                && let (Expr::Variable(count), Expr::Number(limit)) = (&**left, &**right)
                && let Ok(limit) = Value::try_from(*limit)
            {
                let count = bits(self, count.signal);
                self.mark_threshold(&count, limit);
            }
        }
        let Variable { low, last, .. } = probe.variable(self.system);
        let variables = number.parts().into_iter().filter_map(|part| match part {
            Expr::Variable(variable) => Some(*variable),
            _ => None,
        });
        let number = number.substituted(&self.numbers(variables.collect(), bits));
        let code = number.then(Operator::Subtract, Expr::Number(low.into()));
        self.netlist.aig.bits(&code, width(last))
    }

    /// If these bits are a clock, no exact leap passes this value, with which it is compared.
    fn mark_threshold(&mut self, bits: &[Bit], limit: Value) {
        if let Some(Node::Latch(register, _)) =
            bits.first().map(|it| self.netlist.aig.nodes[it.node()])
            && let Kind::Clock(thresholds) = &mut self.netlist.registers[register as usize].kind
        {
            thresholds.extend([limit, limit.saturating_add(1)]);
        }
    }

    fn among(&mut self, probe: Probe, tense: Tense, values: &ValueSet) -> Bit {
        let bits = self.bits(probe, tense);
        if probe.is_clock(self.system) {
            self.bits(probe, Tense::Now);
            let register = &mut self.netlist.registers[self.registers[&probe]];
            if let Kind::Clock(thresholds) = &mut register.kind {
                let ends = values.intervals().iter().flat_map(|it| [it.0, it.1.saturating_add(1)]);
                let earlier = Value::from(tense == Tense::Next);
                thresholds.extend(ends.flat_map(|end| [end, end.saturating_sub(earlier)]));
            }
        }
        self.netlist.aig.among(&bits, probe.last(self.system), values)
    }

    fn bits(&mut self, probe: Probe, tense: Tense) -> Vec<Bit> {
        if let Some(bits) = self.values.get(&(probe, tense)) {
            return bits.clone();
        }
        let bits = if tense == Tense::Now { self.now(probe) } else { self.next(probe) };
        self.values.insert((probe, tense), bits.clone());
        bits
    }

    fn now(&mut self, probe: Probe) -> Vec<Bit> {
        let (system, last) = (self.system, probe.last(self.system));
        if let (Probe::Output(part, output), true) = (probe, probe.is_moore(system)) {
            let table = &system.parts[part].automaton;
            let program = Program::of(table);
            let shown = table.state_ids().map(|it| program.start(Register::Output(output), it));
            return self.one_of(last, self.states[part].clone().into_iter().zip(shown).collect());
        }
        let kind = match probe.signal(system).map(|signal| &signal.domain) {
            Some(Domain::Timer { .. }) => Kind::Clock([last].into()),
            Some(Domain::Range { .. }) => Kind::Number,
            _ => Kind::Names,
        };
        let start = probe.read(system, &self.start);
        let index = self.netlist.add_register(Some(probe), kind, last, start);
        self.registers.insert(probe, index);
        self.netlist.registers[index].now.clone()
    }

    /// The value of whichever case holds.
    fn one_of(&mut self, last: Value, cases: Vec<(Bit, Value)>) -> Vec<Bit> {
        let having = |place| cases.iter().filter(move |it| it.1 >> place & 1 == 1).map(|it| it.0);
        (0..width(last)).map(|place| self.netlist.aig.any(having(place))).collect()
    }

    fn next(&mut self, probe: Probe) -> Vec<Bit> {
        let system = self.system;
        match (probe, probe.part()) {
            (Probe::Monitor(monitor), _) => {
                let next = &system.monitors[monitor].next;
                self.computed(probe, next, |own, it| own.bits(it, Tense::Now))
            }
            (Probe::Fed(part, input), _) => self.fed(part, input),
            (_, Some(part)) => {
                let table = &system.parts[part].automaton;
                let program = Program::of(table);
                self.by_rules(part, probe, &program, |rule| match probe {
                    Probe::Variable(_, variable) => rule.assigned(Register::Variable(variable)),
                    Probe::Overflow(_, variable) => rule.assigned(Register::Overflow(variable)),
                    Probe::Timer(_, timer) if table.can_read(rule.next(), timer) => {
                        rule.assigned(Register::Timer(timer))
                    }
                    // A timer that nothing reads before it restarts stays 0, and so ends no leap.
                    _ => Assigned::Constant(probe.set_by(rule).unwrap_or(0)),
                })
            }
            // The inputs are known from the beginning, which leaves `started`.
            (_, None) => vec![Bit::TRUE],
        }
    }

    fn fed(&mut self, part: usize, input: usize) -> Vec<Bit> {
        let (feed, probe) = (&self.system.parts[part].feeds[input], Probe::Fed(part, input));
        let is_delayed = matches!(feed.source, Source::Output { delayed: true, .. });
        let source = Probe::of(feed.source, self.system);
        let mut sent = self.bits(source, if is_delayed { Tense::Now } else { Tense::Next });
        let Variable { low, last, .. } = probe.variable(self.system);
        match &feed.conversion {
            Conversion::Offset(0) => {
                sent.resize(width(last).into(), Bit::FALSE);
                sent
            }
            Conversion::Offset(_) => {
                let number = feed.conversion.number(source.variable(self.system), low);
                self.computed(probe, &number, |_, _| sent.clone())
            }
            Conversion::Names(values) => {
                let case = |(code, &value)| (self.netlist.aig.equals(&sent, code), value);
                let cases = (0..).zip(values).map(case).collect();
                self.one_of(last, cases)
            }
        }
    }

    /// What the rule that fires gives a probe.
    fn by_rules<'p>(
        &mut self,
        part: usize,
        probe: Probe,
        program: &'p Program,
        assigned: impl Fn(&Command<'p>) -> Assigned<'p>,
    ) -> Vec<Bit> {
        let (mut constants, mut numbers) = (Vec::new(), BTreeMap::new());
        for (rule, &fires) in program.all_rules().zip(&self.netlist.fires[part]) {
            match assigned(&rule) {
                Assigned::Constant(value) => constants.push((fires, value)),
                Assigned::Computed(number) => {
                    let any = numbers.entry(number).or_insert(Bit::FALSE);
                    *any = self.netlist.aig.or(*any, fires);
                }
            }
        }
        let mut bits = self.one_of(probe.last(self.system), constants);
        for (number, fires) in numbers {
            let computed = self.computed(probe, &number, |own, signal| own.read(part, signal));
            for (bit, computed) in bits.iter_mut().zip(computed) {
                let given = self.netlist.aig.and(fires, computed);
                *bit = self.netlist.aig.or(*bit, given);
            }
        }
        bits
    }

    /// A condition in which `next` speaks of the moment after the step.
    fn on_step(&mut self, formula: &Formula) -> Bit {
        match formula {
            _ if formula.is_condition() => self.at_moment(formula),
            Formula::Next(_, operand) => self.condition(operand, Tense::Next),
            _ => self.connected(formula, Self::on_step),
        }
    }

    /// A condition as a function of registers. One that reads the word is kept in a bit of its
    /// own, which is less than the word.
    fn at_moment(&mut self, condition: &Formula) -> Bit {
        let is_kept = |probe: Probe| match probe {
            Probe::Started | Probe::State(_) | Probe::Variable(..) | Probe::Monitor(_) => true,
            _ => probe.is_moore(self.system),
        };
        if condition.probes().all(is_kept) {
            return self.condition(condition, Tense::Now);
        }
        let next = self.condition(condition, Tense::Next);
        let start = condition.at(self.system, &self.start) == Some(true);
        *self.latched.entry((next, start)).or_insert_with(|| self.netlist.delayed(next, start))
    }

    fn condition(&mut self, formula: &Formula, tense: Tense) -> Bit {
        match formula {
            Formula::Constant(truth) => self.netlist.aig.constant(*truth),
            Formula::Atom(Proposition::Among(probe, values)) => self.among(*probe, tense, values),
            Formula::Atom(Proposition::Holds(predicate)) => {
                let read = self.numbers(predicate.variables(), |own, it| own.bits(it, tense));
                let Ok(holds) = self.netlist.aig.holds(&predicate.substituted(&read));
                holds
            }
            _ => self.connected(formula, |own, operand| own.condition(operand, tense)),
        }
    }

    /// The formula's outermost connective on what `each` makes of its operands.
    fn connected(&mut self, formula: &Formula, each: impl Fn(&mut Self, &Formula) -> Bit) -> Bit {
        let operands: Vec<Bit> = formula.operands().map(|it| each(self, it)).collect();
        match formula {
            Formula::Not(_) => !operands[0],
            Formula::Implies(..) => self.netlist.aig.or(!operands[0], operands[1]),
            Formula::Or(_) => self.netlist.aig.any(operands),
            _ => self.netlist.aig.all(operands),
        }
    }

    /// `first` is the register of the observer's first counter.
    fn watch(&mut self, watch: &Watch, first: usize) -> Bit {
        match watch {
            Watch::Condition(condition) => self.at_moment(condition),
            &Watch::AtLeast(counter, least) => {
                let register = &mut self.netlist.registers[first + counter];
                if let Kind::Clock(thresholds) = &mut register.kind {
                    thresholds.insert(least);
                }
                self.netlist.aig.at_least(&register.now, least.into())
            }
            Watch::All(operands) | Watch::Any(operands) => {
                let each: Vec<Bit> = operands.iter().map(|it| self.watch(it, first)).collect();
                let aig = &mut self.netlist.aig;
                if matches!(watch, Watch::All(_)) { aig.all(each) } else { aig.any(each) }
            }
        }
    }
}
