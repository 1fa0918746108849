//! Makes the random tables and systems.

use super::interpret::LONGEST_WAIT;
use super::{Design, Features, Feed, Given, Guard, Kind, Next, Part, Rule, Signal, State, Table};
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

const COLOURS: [&str; 3] = ["red", "amber", "green"];
const LEVELS: [&str; 4] = ["-1", "0", "1", "2"];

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
            outputs.push(signal(
                "Action",
                Kind::Actions,
                &["", "ring", "log", "ring, log", "log, ring"],
                false,
            ));
        }
        for (signals, least) in [(&mut inputs, 1), (&mut outputs, usize::from(!rng.one_in(8)))] {
            let count = least + rng.below(3) * least;
            while signals.len() > count {
                signals.remove(rng.below(signals.len()));
            }
        }
        let mut table = Self {
            inputs,
            outputs,
            states: Vec::new(),
            rules: Vec::new(),
            otherwise: None,
            upper_row_wins: true,
        };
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
        table
    }

    fn random_outputs(&self, is_moore: bool, rng: &mut Rng, features: Features) -> Vec<Given> {
        let given = |output: &Signal| match () {
            () if output.is_moore != is_moore => Given::Blank,
            () if features.dont_cares && rng.one_in(5) => Given::DontCare,
            () => Given::Value(rng.below(output.values.len())),
        };
        self.outputs.iter().map(given).collect()
    }

    fn random_state(&self, index: usize, rng: &mut Rng, features: Features) -> State {
        let parent = (features.nesting && index > 0 && rng.one_in(2)).then(|| rng.below(index));
        let is_marked = rng.one_in(4)
            && !self.states.iter().any(|other| other.parent == parent && other.is_marked);
        let mut outputs = self.random_outputs(true, rng, features);
        for given in outputs.iter_mut().filter(|_| parent.is_some() && rng.one_in(2)) {
            *given = Given::Blank;
        }
        State { name: format!("Q{index}"), parent, is_marked, outputs }
    }

    fn random_rule(&self, rng: &mut Rng, features: Features) -> Rule {
        let allowed = |input: &Signal| {
            let values: Vec<usize> = (0..input.values.len()).filter(|_| rng.one_in(2)).collect();
            Some(values).filter(|values| !values.is_empty() && values.len() < input.values.len())
        };
        let inputs = self.inputs.iter().map(allowed).collect();
        let is_else = features.rich && rng.one_in(10);
        let guard = ((features.rich || features.timers) && !is_else && rng.one_in(2))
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
            outputs: self.random_outputs(false, rng, features),
        }
    }

    fn random_guard(&self, depth: usize, rng: &mut Rng, features: Features) -> Guard {
        let input = rng.below(self.inputs.len());
        let value = rng.below(self.inputs[input].values.len());
        let choice = rng.below(if depth == 0 { 4 } else { 7 });
        let mut inner = || Box::new(self.random_guard(depth - 1, rng, features));
        match choice {
            4 => Guard::Not(inner()),
            5 => Guard::And(inner(), inner()),
            6 => Guard::Or(inner(), inner()),
            0 | 1 if features.timers => Guard::After(1 + rng.below(LONGEST_WAIT as usize) as u32),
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
        // Without delay, a part reads only parts of a lower rank.
        let ranks: Vec<usize> = used.iter().map(|_| rng.below(100)).collect();
        let mut design = Self { name, tables, parts: Vec::new(), inputs: Vec::new() };
        for (index, &table) in used.iter().enumerate() {
            let mut part =
                Part { name: ["a", "b", "c"][index].to_owned(), table, feeds: Vec::new() };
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
                part.feeds.push(if fitting.is_empty() || rng.one_in(3) {
                    design
                        .inputs
                        .push(Signal { name: part.qualified(&input.name), ..input.clone() });
                    Feed::Input(design.inputs.len() - 1)
                } else {
                    let &(source, output, _) = rng.pick(&fitting);
                    Feed::Output(source, output, ranks[source] >= ranks[index] || rng.one_in(3))
                });
            }
            design.parts.push(part);
        }
        design
    }
}
