//! Makes the random tables and systems.

use super::arithmetic::Generator;
use super::interpret::LONGEST_TIMER;
use super::{
    Allowed, Design, Features, Guard, Instance, Kind, Next, OutputCell, Rule, Signal, Source,
    State, Table, words,
};
use crate::rng::Rng;

fn signal(name: &str, kind: Kind, values: &[&str], is_moore: bool) -> Signal {
    Signal {
        name: name.to_owned(),
        kind,
        values: values.iter().map(|&value| value.to_owned()).collect(),
        is_moore,
    }
}

fn bit(name: &str, is_moore: bool) -> Signal {
    signal(name, Kind::Bit, &["0", "1"], is_moore)
}

pub(super) fn actions() -> Signal {
    signal("Action", Kind::Actions, &["", "ring", "log", "ring, log", "log, ring"], false)
}

const COLOURS: [&str; 3] = ["red", "amber", "green"];
const LEVELS: [&str; 4] = ["-1", "0", "1", "2"];

/// Few, so that an output often fits another table's input.
const RANGES: [(i64, i64); 6] = [(-3, 2), (-5, -2), (-7, 4), (0, 3), (0, 7), (2, 12)];

pub(super) fn integer(name: &str, rng: &mut Rng) -> Signal {
    let &(low, high) = rng.pick(&RANGES);
    let values = (low..=high).map(|number| number.to_string()).collect();
    Signal { name: name.to_owned(), kind: Kind::Integer, values, is_moore: false }
}

/// Some of the lowest bits of one of the input's values. At least one is fixed and one is free.
fn pattern(input: &Signal, rng: &mut Rng) -> String {
    let width = input.number(input.values.len() - 1).ilog2() as usize + 1;
    let (length, number) = (2 + rng.below(width - 1), input.number(rng.below(input.values.len())));
    let free = 1 + rng.below((1 << length) - 2);
    let mut pattern = String::new();
    for bit in (0..length).rev() {
        pattern += match ((free >> bit) & 1, (number >> bit) & 1) {
            // Without an `x` before it, a `-` could be a sign or make a range.
            (1, _) if pattern.contains('x') && rng.one_in(3) => "-",
            (1, _) => "x",
            (_, 1) => "1",
            _ => "0",
        };
    }
    // `0x10` is a number.
    if pattern.starts_with("0x") || rng.one_in(4) {
        pattern.insert(1, *rng.pick(&[' ', '_']));
    }
    pattern
}

impl Table {
    /// A table of up to three inputs and seven states.
    pub fn random(rng: &mut Rng, features: Features) -> Self {
        let mut inputs = vec![bit("go", false), bit("halt", false), bit("key", false)];
        let mut outputs = vec![bit("lamp", true), bit("pulse", false)];
        if features.rich {
            inputs.push(signal("Event", Kind::Names, &["coin", "push", "kick"], false));
            inputs.extend([
                signal("aspect", Kind::Names, &COLOURS, false),
                signal("level", Kind::Integer, &LEVELS, false),
            ]);
            outputs.insert(1, signal("shown", Kind::Names, &COLOURS, true));
            outputs.push(signal("gain", Kind::Integer, &LEVELS, false));
            outputs.push(actions());
        }
        for (signals, least) in [(&mut inputs, 1), (&mut outputs, usize::from(!rng.one_in(8)))] {
            let count = least + rng.below(3) * least;
            while signals.len() > count {
                signals.remove(rng.below(signals.len()));
            }
        }
        if features.arithmetic {
            inputs.retain(|input| input.kind != Kind::Integer);
            inputs.drain(..inputs.len().saturating_sub(rng.below(2)));
            let count = *rng.pick(&[1, 2, 2, 2, 3]).min(&(3 - inputs.len()));
            inputs.extend(["speed", "limit", "cw"][..count].iter().map(|name| integer(name, rng)));
            outputs.push(integer("demand", rng));
        }
        let mut table = Self {
            inputs,
            outputs,
            states: Vec::new(),
            value_terms: Vec::new(),
            condition_terms: Vec::new(),
            rules: Vec::new(),
            otherwise: None,
            first_match_wins: true,
            variables: Vec::new(),
            earlier: Vec::new(),
            outer_wins: false,
            self_reenters: false,
            has_idle_event: false,
        };
        if features.arithmetic {
            table.add_terms(rng, features);
        }
        for index in 0..2 + rng.below(6) {
            let state = table.random_state(index, rng, features);
            table.states.push(state);
        }
        for _ in 0..table.states.len() + rng.below(2 * table.states.len()) {
            let rule = table.random_rule(rng, features);
            table.rules.push(rule);
        }
        let goto = Next::Goto(rng.below(table.states.len()));
        let any = if features.dont_cares { Next::Any } else { Next::Stay };
        table.otherwise =
            Some(*rng.pick(&[Next::Stay, Next::Stay, Next::Stay, Next::Forbidden, goto, any]));
        if features.memory {
            table.add_memory(rng, features);
        }
        table
    }

    fn add_terms(&mut self, rng: &mut Rng, features: Features) {
        for _ in 0..rng.below(3) {
            let term = self.generator(rng).expression(1);
            self.value_terms.push(term);
        }
        for _ in 0..rng.below(3) {
            let term = self.random_guard(1, rng, Features { timers: false, ..features });
            self.condition_terms.push(term);
        }
    }

    /// Of expressions over the integer inputs, the value terms and the variables.
    pub(super) fn generator<'a>(&self, rng: &'a mut Rng) -> Generator<'a> {
        let inputs = 0..self.inputs.len();
        let integers = inputs.clone().filter(|&input| self.inputs[input].kind == Kind::Integer);
        let sample = |word: &Vec<usize>| {
            let values = self.variables.iter().map(|it| rng.below(it.signal.values.len()));
            self.numbers(word, &values.collect::<Vec<_>>())
        };
        let words = words(&self.inputs);
        // Enough that the variables, which are drawn for each sample, differ too.
        let count = words.len().max(if self.variables.is_empty() { 0 } else { 24 });
        let samples = words.iter().cycle().take(count).map(sample).collect();
        Generator {
            rng,
            integers: integers
                .chain(inputs.end..inputs.end + self.value_terms.len() + self.variables.len())
                .collect(),
            unsigned: inputs.filter(|&input| self.inputs[input].is_unsigned()).collect(),
            samples,
        }
    }

    fn random_outputs(&self, is_moore: bool, rng: &mut Rng, features: Features) -> Vec<OutputCell> {
        let cell = |output: &Signal| match () {
            () if output.is_moore != is_moore => OutputCell::Blank,
            () if features.dont_cares && rng.one_in(5) => OutputCell::DontCare,
            () => OutputCell::Value(rng.below(output.values.len())),
        };
        self.outputs.iter().map(cell).collect()
    }

    fn random_state(&self, index: usize, rng: &mut Rng, features: Features) -> State {
        let parent = (features.nesting && index > 0 && rng.one_in(2)).then(|| rng.below(index));
        let is_initial = rng.one_in(4)
            && !self.states.iter().any(|other| other.parent == parent && other.is_initial);
        let mut outputs = self.random_outputs(true, rng, features);
        for cell in outputs.iter_mut().filter(|_| parent.is_some() && rng.one_in(2)) {
            *cell = OutputCell::Blank;
        }
        State {
            name: format!("Q{index}"),
            parent,
            is_initial,
            entry: Vec::new(),
            exit: Vec::new(),
            outputs,
        }
    }

    fn random_rule(&self, rng: &mut Rng, features: Features) -> Rule {
        let allowed = |input: &Signal| {
            if features.arithmetic && input.is_unsigned() && rng.one_in(4) {
                return Allowed::Pattern(pattern(input, rng));
            }
            let values: Vec<usize> = (0..input.values.len()).filter(|_| rng.one_in(2)).collect();
            // Most of the choice is left to the guard.
            let is_open = features.arithmetic && !rng.one_in(4);
            if is_open || values.is_empty() || values.len() == input.values.len() {
                Allowed::All
            } else {
                Allowed::Values(values)
            }
        };
        let inputs = self.inputs.iter().map(allowed).collect();
        let is_else = features.rich && rng.one_in(10);
        let guard = ((features.rich || features.timers)
            && !is_else
            && (rng.one_in(2) || features.arithmetic && !rng.one_in(4)))
        .then(|| self.random_guard(2, rng, features));
        let next = match rng.below(14) {
            0 => Next::Stay,
            1 => Next::Forbidden,
            2 if features.dont_cares => Next::Any,
            3 if features.timers => Next::Reenter,
            _ => Next::Goto(rng.below(self.states.len())),
        };
        let state = (!rng.one_in(10)).then(|| rng.below(self.states.len()));
        Rule {
            state,
            inputs,
            guard,
            is_else,
            next,
            priority: None,
            actions: Vec::new(),
            outputs: self.random_outputs(false, rng, features),
        }
    }

    pub(super) fn random_guard(&self, depth: usize, rng: &mut Rng, features: Features) -> Guard {
        let input = rng.below(self.inputs.len());
        let value = rng.below(self.inputs[input].values.len());
        let choice = rng.below(if depth == 0 { 4 } else { 7 });
        if features.arithmetic && choice < 4 && !rng.one_in(4) {
            let terms = self.condition_terms.len();
            return match self.inputs[input].kind {
                _ if terms > 0 && rng.one_in(5) => Guard::Term(rng.below(terms)),
                Kind::Names if rng.one_in(2) => Guard::IsNamed(input, rng.one_in(2), value),
                _ => Guard::Compare(self.generator(rng).comparison()),
            };
        }
        let mut inner = || Box::new(self.random_guard(depth - 1, rng, features));
        match choice {
            4 => Guard::Not(inner()),
            5 => Guard::And(inner(), inner()),
            6 => Guard::Or(inner(), inner()),
            0 | 1 if features.timers => Guard::After(1 + rng.below(LONGEST_TIMER as usize) as u32),
            2 if self.inputs[input].kind == Kind::Integer => Guard::AtLeast(input, value),
            _ => Guard::Is(input, value),
        }
    }
}

impl Design {
    /// A random table by itself, called `table{seed}`.
    pub fn table(seed: u64, features: Features) -> Self {
        Self::of(&format!("table{seed}"), Table::random(&mut Rng(seed), features))
    }

    /// A random system of two or three instances, called `system{seed}`, with at most 72 words.
    pub fn system(seed: u64, features: Features) -> Self {
        let mut rng = Rng(seed);
        loop {
            let design = Self::any_system(format!("system{seed}"), &mut rng, features);
            let words: usize = design.inputs.iter().map(|input| input.values.len()).product();
            if (2..=72).contains(&words) {
                return design;
            }
        }
    }

    fn any_system(name: String, rng: &mut Rng, features: Features) -> Self {
        let tables: Vec<Table> = (0..2).map(|_| Table::random(rng, features)).collect();
        let used: Vec<usize> = [0, 1, rng.below(2)][..2 + rng.below(2)].to_vec();
        // Without delay, an instance reads only instances of a lower rank.
        let ranks: Vec<usize> = used.iter().map(|_| rng.below(100)).collect();
        let mut design = Self { name, tables, instances: Vec::new(), inputs: Vec::new() };
        for (index, &table) in used.iter().enumerate() {
            let mut instance =
                Instance { name: ["a", "b", "c"][index].to_owned(), table, sources: Vec::new() };
            for input in &design.tables[table].inputs {
                let outputs = used.iter().enumerate().flat_map(|(source, &table)| {
                    design.tables[table]
                        .outputs
                        .iter()
                        .enumerate()
                        .map(move |(at, output)| (source, at, output))
                });
                let fitting: Vec<_> =
                    outputs.filter(|(_, _, output)| output.values == input.values).collect();
                instance.sources.push(if fitting.is_empty() || rng.one_in(3) {
                    design
                        .inputs
                        .push(Signal { name: instance.qualified(&input.name), ..input.clone() });
                    Source::Input(design.inputs.len() - 1)
                } else {
                    let &(source, output, _) = rng.pick(&fitting);
                    Source::Output(source, output, ranks[source] >= ranks[index] || rng.one_in(3))
                });
            }
            design.instances.push(instance);
        }
        design
    }
}
