//! Variables, entry and exit actions, priorities, edges and idle steps, added to a random table.

use super::arithmetic::Expression;
use super::generate::integer;
use super::{Features, Guard, Kind, Next, OutputCell, Signal, Table};
use crate::rng::Rng;

/// A variable, or an output that holds its value.
#[derive(Debug, Clone)]
pub struct Variable {
    /// Its name and values.
    pub signal: Signal,
    /// Its `Default`.
    pub start: usize,
    /// Its index among the outputs, if it is one.
    pub output: Option<usize>,
}

/// One of a cell's actions.
#[derive(Debug, Clone)]
pub enum Action {
    /// `ring`.
    Named(&'static str),
    /// `n := speed + 1`. With `true`, `min` and `max` keep it within the variable's range.
    Assign(usize, Expression, bool),
    /// `n++`, `n -= 2`.
    Add(usize, i64),
}

/// How a condition's earlier values count.
#[derive(Debug, Clone, Copy)]
pub enum Earlier {
    /// `previous(c)`.
    Previous,
    /// `rising(c)`, in one of its spellings.
    Rising(&'static str),
    /// `falling(c)`, in one of its spellings.
    Falling(&'static str),
    /// `c for N`.
    For(u32),
}

impl Table {
    pub(super) fn add_memory(&mut self, rng: &mut Rng, features: Features) {
        self.add_variables(rng);
        let plain = Features { timers: false, ..features };
        for _ in 0..rng.below(3) {
            let kinds = [
                Earlier::Previous,
                Earlier::Rising(rng.pick::<&str>(&["rising", "R_TRIG", "@T"])),
                Earlier::Falling(rng.pick::<&str>(&["falling", "F_TRIG", "@F"])),
                Earlier::For(1 + rng.below(3) as u32),
            ];
            let earlier = (*rng.pick(&kinds), self.memory_guard(rng, plain));
            self.earlier.push(earlier);
        }
        for state in 0..self.states.len() {
            self.states[state].entry = self.random_actions(rng, features, true);
            self.states[state].exit = self.random_actions(rng, features, true);
        }
        // An output holds its value only if something assigns to it.
        if let Some(held) = self.variables.iter().position(|it| it.output.is_some()) {
            let action = Action::Assign(held, self.generator(rng).expression(1), true);
            let state = *rng.pick(&self.leaves());
            self.states[state].entry.push(action);
        }
        (self.outer_wins, self.self_reenters) = (rng.one_in(3), rng.one_in(3));
        self.has_idle_event = self.event().is_some() && !rng.one_in(3);
        let has_priorities = rng.one_in(2);
        for index in 0..self.rules.len() {
            let mut rule = self.rules[index].clone();
            if !rule.is_else && rng.one_in(2) {
                rule.guard = Some(self.memory_guard(rng, features));
            }
            rule.priority =
                (has_priorities && !rule.is_else && !rng.one_in(3)).then(|| rng.below(3));
            if !matches!(rule.next, Next::Forbidden | Next::Any) {
                rule.actions = [(); 2].map(|()| self.random_actions(rng, features, false)).concat();
            }
            // A parent that names itself is `ambiguous` then.
            let is_parent = |&state: &usize| self.initial_leaf(Some(state)) != state;
            if self.self_reenters && rule.state.filter(is_parent).map(Next::Goto) == Some(rule.next)
            {
                rule.next = Next::Reenter;
            }
            self.rules[index] = rule;
        }
        self.list_actions();
    }

    fn add_variables(&mut self, rng: &mut Rng) {
        for name in &["tally", "mark"][..1 + rng.below(2)] {
            let signal = integer(name, rng);
            self.variables.push(Variable {
                start: rng.below(signal.values.len()),
                signal,
                output: None,
            });
        }
        let mut added = Vec::new();
        if rng.one_in(2) {
            let mut signal = Signal { is_moore: true, ..integer("kept", rng) };
            if rng.one_in(2) {
                // The values of the input `level`, so that a system can connect them.
                signal.values = (-1..=2).map(|number| number.to_string()).collect();
            }
            added.push(signal.clone());
            self.variables.push(Variable { signal, start: 0, output: Some(0) });
        }
        // The held output comes first, as those of states do, and `Action` last.
        self.outputs.splice(0..0, added.clone());
        let has_actions = self.outputs.iter().any(|output| output.kind == Kind::Actions);
        if !has_actions {
            self.outputs.push(super::generate::actions());
        }
        let states = self.states.iter_mut().map(|state| (&mut state.outputs, OutputCell::Blank));
        let rules = self.rules.iter_mut().map(|rule| (&mut rule.outputs, OutputCell::Value(0)));
        for (cells, no_action) in states.chain(rules) {
            cells.splice(0..0, added.iter().map(|_| OutputCell::Blank));
            cells.resize(self.outputs.len(), no_action);
        }
    }

    fn memory_guard(&self, rng: &mut Rng, features: Features) -> Guard {
        let own = match rng.below(3) {
            0 => return self.random_guard(1, rng, features),
            1 if !self.earlier.is_empty() => Guard::Earlier(rng.below(self.earlier.len())),
            _ => Guard::Compare(self.generator(rng).comparison()),
        };
        let other = Box::new(self.random_guard(0, rng, features));
        match rng.below(4) {
            0 => Guard::And(Box::new(own), other),
            1 => Guard::Or(Box::new(own), other),
            _ => own,
        }
    }

    fn random_actions(&self, rng: &mut Rng, features: Features, may_name: bool) -> Vec<Action> {
        let variable = rng.below(self.variables.len());
        match rng.below(6) {
            0 if may_name => vec![Action::Named(rng.pick::<&str>(&["ring", "log"]))],
            1 if features.overflows => vec![Action::Add(variable, *rng.pick(&[-2, -1, 1, 2]))],
            1 | 2 => {
                let is_clamped = !features.overflows || !rng.one_in(6);
                vec![Action::Assign(variable, self.generator(rng).expression(1), is_clamped)]
            }
            _ => Vec::new(),
        }
    }

    /// Gives `Action` a value for each list of named actions that a step can run.
    fn list_actions(&mut self) {
        let output =
            self.outputs.iter().position(|it| it.kind == Kind::Actions).expect("it was added");
        for rule in
            self.rules.iter_mut().filter(|rule| rule.outputs[output] == OutputCell::DontCare)
        {
            rule.outputs[output] = OutputCell::Value(0);
        }
        let mut lists = vec![named(&self.start_actions())];
        for leaf in self.leaves() {
            for rule in self.rules.iter().map(Some).chain([None]) {
                let next = rule.map_or(self.otherwise.expect("it is set"), |rule| rule.next);
                lists.push(named(&self.actions(leaf, rule, next)));
            }
        }
        for list in lists {
            if !self.outputs[output].values.contains(&list) {
                self.outputs[output].values.push(list);
            }
        }
    }
}

/// The named ones, as a trace prints them.
pub(super) fn named(actions: &[Action]) -> String {
    let names = actions.iter().filter_map(|action| match action {
        Action::Named(name) => Some(*name),
        _ => None,
    });
    names.collect::<Vec<_>>().join(", ")
}
