//! What the format says that a table does, in the plainest way.

use super::{Allowed, Design, Guard, Next, OutputCell, Rule, Source, Table};

/// No random guard waits longer, so counting can stop here.
pub(super) const LONGEST_TIMER: u32 = 4;

/// All that a design holds between two steps.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Snapshot {
    /// One for each instance.
    pub instances: Vec<InstanceSnapshot>,
}

/// All that one instance holds between two steps.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceSnapshot {
    /// The leaf, as an index into the table's states.
    pub state: usize,
    /// For each state that the machine is in, the steps since it was entered; 0 for all others.
    pub timers: Vec<u32>,
    /// The outputs returned.
    pub outputs: Vec<usize>,
    /// The step was into a `forbidden` cell.
    pub forbidden: bool,
}

impl Table {
    /// A state and the parents around it, from the inside out.
    pub fn with_ancestors(&self, state: usize) -> Vec<usize> {
        std::iter::successors(Some(state), |&state| self.states[state].parent).collect()
    }

    /// The leaf that entering a state enters; with `None`, the initial one.
    pub fn initial_leaf(&self, state: Option<usize>) -> usize {
        let children: Vec<usize> =
            (0..self.states.len()).filter(|&child| self.states[child].parent == state).collect();
        match children.iter().find(|&&child| self.states[child].is_initial).or(children.first()) {
            Some(&child) => self.initial_leaf(Some(child)),
            None => state.expect("a table has states"),
        }
    }

    /// The states that hold no others.
    pub fn leaves(&self) -> Vec<usize> {
        (0..self.states.len()).filter(|&state| self.initial_leaf(Some(state)) == state).collect()
    }

    /// As if it had just been started in a leaf.
    pub fn at(&self, state: usize) -> InstanceSnapshot {
        InstanceSnapshot {
            state,
            timers: vec![0; self.states.len()],
            outputs: self.outputs(state, None),
            forbidden: false,
        }
    }

    fn outputs(&self, state: usize, rule: Option<&Rule>) -> Vec<usize> {
        let value = |output: usize| {
            let cells = self
                .with_ancestors(state)
                .into_iter()
                .map(|state| self.states[state].outputs[output]);
            match cells
                .chain(rule.map(|rule| rule.outputs[output]))
                .find(|&cell| cell != OutputCell::Blank)
            {
                Some(OutputCell::Value(value)) => value,
                _ => 0,
            }
        };
        (0..self.outputs.len()).map(value).collect()
    }

    /// The rules of the highest priority that match a word, from the top down. None is a gap.
    pub fn enabled_rules(&self, now: &InstanceSnapshot, word: &[usize]) -> Vec<usize> {
        let owners: Vec<Option<usize>> =
            self.with_ancestors(now.state).into_iter().map(Some).chain([None]).collect();
        let matches = |rule: &Rule| {
            let age = now.timers[rule.state.unwrap_or(now.state)];
            let allows = |input: usize| match &rule.inputs[input] {
                Allowed::All => true,
                Allowed::Values(values) => values.contains(&word[input]),
                Allowed::Pattern(pattern) => fits(pattern, self.inputs[input].number(word[input])),
            };
            (0..word.len()).all(allows)
                && rule.guard.as_ref().is_none_or(|guard| self.holds(guard, word, age + 1))
        };
        let of = |is_else: bool, owner: Option<usize>| -> Vec<usize> {
            (0..self.rules.len())
                .filter(|&at| {
                    self.rules[at].state == owner
                        && self.rules[at].is_else == is_else
                        && matches(&self.rules[at])
                })
                .collect()
        };
        let mut priorities = [false, true]
            .into_iter()
            .flat_map(|is_else| owners.iter().map(move |&owner| (is_else, owner)));
        priorities
            .find_map(|(is_else, owner)| Some(of(is_else, owner)).filter(|rules| !rules.is_empty()))
            .unwrap_or_default()
    }

    /// One step, in which the upper row wins.
    pub fn step(&self, now: &InstanceSnapshot, word: &[usize]) -> InstanceSnapshot {
        let rule = self.enabled_rules(now, word).first().map(|&rule| &self.rules[rule]);
        let next = rule.map(|rule| rule.next).or(self.otherwise).expect("the table has no gap");
        let state =
            if let Next::Goto(target) = next { self.initial_leaf(Some(target)) } else { now.state };
        let restarted =
            rule.filter(|_| next == Next::Reenter).map(|rule| rule.state.unwrap_or(now.state));
        let (before, after) = (self.with_ancestors(now.state), self.with_ancestors(state));
        let age = |state: usize| {
            let goes_on =
                before.contains(&state) && after.contains(&state) && restarted != Some(state);
            if goes_on { (now.timers[state] + 1).min(self.timer_limit()) } else { 0 }
        };
        InstanceSnapshot {
            state,
            timers: (0..self.states.len()).map(age).collect(),
            outputs: self.outputs(state, rule),
            forbidden: next == Next::Forbidden,
        }
    }

    /// The highest age that a guard can tell from the one before.
    pub fn timer_limit(&self) -> u32 {
        self.rules
            .iter()
            .filter_map(|rule| rule.guard.as_ref())
            .map(Guard::timer_limit)
            .max()
            .unwrap_or(0)
    }

    /// `step` counts the steps since the row's state was entered, this one included.
    fn holds(&self, guard: &Guard, word: &[usize], step: u32) -> bool {
        let holds = |guard: &Guard| self.holds(guard, word, step);
        match guard {
            Guard::Is(input, value) => word[*input] == *value,
            Guard::AtLeast(input, value) => word[*input] >= *value,
            Guard::IsNamed(input, is, value) => (word[*input] == *value) == *is,
            Guard::Compare(comparison) => comparison.holds(&self.numbers(word)),
            Guard::Term(term) => holds(&self.condition_terms[*term]),
            Guard::After(steps) => step >= *steps,
            Guard::Not(inner) => !holds(inner),
            Guard::And(a, b) => holds(a) && holds(b),
            Guard::Or(a, b) => holds(a) || holds(b),
        }
    }

    /// The number of each input, then that of each value term.
    pub(super) fn numbers(&self, word: &[usize]) -> Vec<i64> {
        let mut numbers: Vec<i64> =
            self.inputs.iter().zip(word).map(|(input, &value)| input.number(value)).collect();
        for term in &self.value_terms {
            numbers.push(term.value(&numbers));
        }
        numbers
    }
}

/// Whether a number's lowest bits are those of a pattern.
fn fits(pattern: &str, number: i64) -> bool {
    let digits = pattern.chars().rev().filter(|digit| !" _".contains(*digit));
    digits.enumerate().all(|(bit, digit)| match digit {
        '0' => (number >> bit) & 1 == 0,
        '1' => (number >> bit) & 1 == 1,
        _ => true,
    })
}

impl Guard {
    fn timer_limit(&self) -> u32 {
        match self {
            Self::After(steps) => steps - 1,
            Self::Not(inner) => inner.timer_limit(),
            Self::And(a, b) | Self::Or(a, b) => a.timer_limit().max(b.timer_limit()),
            _ => 0,
        }
    }
}

impl Design {
    /// Before the first step.
    pub fn start(&self) -> Snapshot {
        let tables = self.instances.iter().map(|instance| &self.tables[instance.table]);
        Snapshot { instances: tables.map(|table| table.at(table.initial_leaf(None))).collect() }
    }

    /// After one word.
    pub fn step(&self, now: &Snapshot, word: &[usize]) -> Snapshot {
        Snapshot {
            instances: (0..self.instances.len())
                .map(|instance| self.step_instance(instance, now, word))
                .collect(),
        }
    }

    /// What an instance's own inputs read in the step from `now`.
    pub fn inputs_of(&self, instance: usize, now: &Snapshot, word: &[usize]) -> Vec<usize> {
        let read = |source: &Source| match *source {
            Source::Input(input) => word[input],
            Source::Output(source, output, true) => now.instances[source].outputs[output],
            Source::Output(source, output, false) => {
                self.step_instance(source, now, word).outputs[output]
            }
        };
        self.instances[instance].sources.iter().map(read).collect()
    }

    fn step_instance(&self, instance: usize, now: &Snapshot, word: &[usize]) -> InstanceSnapshot {
        self.tables[self.instances[instance].table]
            .step(&now.instances[instance], &self.inputs_of(instance, now, word))
    }
}
