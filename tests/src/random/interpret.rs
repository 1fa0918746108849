//! What the format says that a table does, in the plainest way.

use super::memory::{Action, Earlier, named};
use super::{Allowed, Design, Guard, Kind, Next, OutputCell, Rule, Source, Table};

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
    /// For each variable.
    pub variables: Vec<usize>,
    /// For each of [`Table::earlier`], the steps in a row in which it has held, as far as that matters.
    pub streaks: Vec<u32>,
    /// An assignment of the step left its range.
    pub overflows: bool,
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

    /// As if it had just been started in a leaf, with these values of its variables.
    pub fn at(&self, state: usize, variables: Vec<usize>) -> InstanceSnapshot {
        InstanceSnapshot {
            state,
            timers: vec![0; self.states.len()],
            outputs: self.outputs(state, None, &variables, &[]),
            variables,
            streaks: vec![0; self.earlier.len()],
            overflows: false,
            forbidden: false,
        }
    }

    /// Before the first step: every signal has its default, and the initial state is entered.
    fn start(&self) -> InstanceSnapshot {
        let (state, word) = (self.initial_leaf(None), vec![0; self.inputs.len()]);
        let mut now = self.at(state, self.variables.iter().map(|it| it.start).collect());
        for (index, (earlier, guard)) in self.earlier.iter().enumerate() {
            let counts = !matches!(earlier, Earlier::For(_));
            now.streaks[index] = u32::from(counts && self.holds(guard, &now, &word, 0));
        }
        let actions = self.start_actions();
        now.overflows = self.run(&actions, &word, &mut now.variables);
        now.outputs = self.outputs(state, None, &now.variables, &actions);
        now
    }

    pub(super) fn start_actions(&self) -> Vec<Action> {
        let entered = self.with_ancestors(self.initial_leaf(None)).into_iter().rev();
        entered.flat_map(|state| self.states[state].entry.clone()).collect()
    }

    fn outputs(
        &self,
        state: usize,
        rule: Option<&Rule>,
        variables: &[usize],
        actions: &[Action],
    ) -> Vec<usize> {
        let value = |output: usize| {
            if let Some(held) = self.variables.iter().position(|it| it.output == Some(output)) {
                return variables[held];
            }
            let signal = &self.outputs[output];
            if signal.kind == Kind::Actions {
                return signal
                    .values
                    .iter()
                    .position(|it| *it == named(actions))
                    .expect("all lists are values");
            }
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
        let mut owners: Vec<Option<usize>> =
            self.with_ancestors(now.state).into_iter().map(Some).chain([None]).collect();
        if self.outer_wins {
            owners.reverse();
        }
        // The lowest wins. `None` for a rule that does not apply.
        let rank = |rule: &Rule| {
            let owner = owners.iter().position(|&owner| owner == rule.state)?;
            let age = now.timers[rule.state.unwrap_or(now.state)];
            let allows = |input: usize| match &rule.inputs[input] {
                Allowed::All => true,
                Allowed::Values(values) => values.contains(&word[input]),
                Allowed::Pattern(pattern) => fits(pattern, self.inputs[input].number(word[input])),
            };
            let matches = (0..word.len()).all(allows)
                && rule.guard.as_ref().is_none_or(|guard| self.holds(guard, now, word, age + 1));
            matches.then_some((rule.is_else, rule.priority.ok_or(owner)))
        };
        let ranks: Vec<_> = self.rules.iter().map(rank).collect();
        let best = ranks.iter().flatten().min();
        (0..ranks.len()).filter(|&rule| best.is_some() && ranks[rule].as_ref() == best).collect()
    }

    /// The leaf that a step leads to, and the state that it enters anew without a move.
    fn destination(&self, leaf: usize, rule: Option<&Rule>, next: Next) -> (usize, Option<usize>) {
        match next {
            Next::Goto(target) if target == leaf && self.self_reenters && rule.is_some() => {
                (leaf, Some(leaf))
            }
            Next::Goto(target) => (self.initial_leaf(Some(target)), None),
            Next::Reenter => (leaf, rule.and_then(|rule| rule.state).or(Some(leaf))),
            _ => (leaf, None),
        }
    }

    /// All that a step does, in order: exits, the rule's own, entries.
    pub(super) fn actions(&self, leaf: usize, rule: Option<&Rule>, next: Next) -> Vec<Action> {
        let (target, reentered) = self.destination(leaf, rule, next);
        let (before, after) = (self.with_ancestors(leaf), self.with_ancestors(target));
        let changes = |state: &&usize| {
            !(before.contains(state) && after.contains(state))
                || reentered.is_some_and(|outer| self.with_ancestors(**state).contains(&outer))
        };
        let exits =
            before.iter().filter(changes).flat_map(|&state| self.states[state].exit.clone());
        let mut actions: Vec<Action> = exits.collect();
        if let Some(rule) = rule {
            for (output, cell) in self.outputs.iter().zip(&rule.outputs) {
                if let (Kind::Actions, &OutputCell::Value(list)) = (output.kind, cell) {
                    let name = |name| ["ring", "log"].into_iter().find(|&it| it == name);
                    actions.extend(
                        output.values[list].split(", ").filter_map(name).map(Action::Named),
                    );
                }
            }
            actions.extend(rule.actions.clone());
        }
        actions.extend(
            after.iter().rev().filter(changes).flat_map(|&state| self.states[state].entry.clone()),
        );
        actions
    }

    /// Returns whether an assignment left its range. The variable then stops at the range's end.
    fn run(&self, actions: &[Action], word: &[usize], variables: &mut [usize]) -> bool {
        let mut overflows = false;
        for action in actions {
            let (variable, number, is_clamped) = match *action {
                Action::Named(_) => continue,
                Action::Assign(variable, ref value, is_clamped) => {
                    (variable, value.value(&self.numbers(word, variables)), is_clamped)
                }
                Action::Add(variable, amount) => (
                    variable,
                    self.variables[variable].signal.number(variables[variable]) + amount,
                    false,
                ),
            };
            let signal = &self.variables[variable].signal;
            let index = number - signal.number(0);
            variables[variable] = index.clamp(0, signal.values.len() as i64 - 1) as usize;
            overflows |= !is_clamped && index != variables[variable] as i64;
        }
        overflows
    }

    /// One step, in which the upper row wins.
    pub fn step(&self, now: &InstanceSnapshot, word: &[usize]) -> InstanceSnapshot {
        let rule = self.enabled_rules(now, word).first().map(|&rule| &self.rules[rule]);
        let is_idle = self.has_idle_event && self.event().is_some_and(|event| word[event] == 0);
        let otherwise = if is_idle { Some(Next::Stay) } else { self.otherwise };
        let next = rule.map(|rule| rule.next).or(otherwise).expect("the table has no gap");
        let (state, restarted) = self.destination(now.state, rule, next);
        let (before, after) = (self.with_ancestors(now.state), self.with_ancestors(state));
        let age = |state: usize| {
            let goes_on =
                before.contains(&state) && after.contains(&state) && restarted != Some(state);
            if goes_on { (now.timers[state] + 1).min(self.timer_limit()) } else { 0 }
        };
        let streak = |((earlier, guard), streak): (&(Earlier, Guard), &u32)| {
            let longest = if let Earlier::For(steps) = *earlier { steps } else { 1 };
            if self.holds(guard, now, word, 0) { (streak + 1).min(longest) } else { 0 }
        };
        let (actions, mut variables) = (self.actions(now.state, rule, next), now.variables.clone());
        InstanceSnapshot {
            state,
            timers: (0..self.states.len()).map(age).collect(),
            streaks: self.earlier.iter().zip(&now.streaks).map(streak).collect(),
            overflows: self.run(&actions, word, &mut variables),
            outputs: self.outputs(state, rule, &variables, &actions),
            variables,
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
    fn holds(&self, guard: &Guard, now: &InstanceSnapshot, word: &[usize], step: u32) -> bool {
        let holds = |guard: &Guard| self.holds(guard, now, word, step);
        match guard {
            Guard::Is(input, value) => word[*input] == *value,
            Guard::AtLeast(input, value) => word[*input] >= *value,
            Guard::IsNamed(input, is, value) => (word[*input] == *value) == *is,
            Guard::Compare(comparison) => comparison.holds(&self.numbers(word, &now.variables)),
            Guard::Term(term) => holds(&self.condition_terms[*term]),
            Guard::Earlier(index) => match (&self.earlier[*index], now.streaks[*index]) {
                ((Earlier::Previous, _), streak) => streak > 0,
                ((Earlier::Rising(_), guard), streak) => holds(guard) && streak == 0,
                ((Earlier::Falling(_), guard), streak) => !holds(guard) && streak > 0,
                ((Earlier::For(steps), guard), streak) => holds(guard) && streak >= *steps,
            },
            Guard::After(steps) => step >= *steps,
            Guard::Not(inner) => !holds(inner),
            Guard::And(a, b) => holds(a) && holds(b),
            Guard::Or(a, b) => holds(a) || holds(b),
        }
    }

    /// The number of each input, value term and variable.
    pub(super) fn numbers(&self, word: &[usize], variables: &[usize]) -> Vec<i64> {
        let mut numbers: Vec<i64> =
            self.inputs.iter().zip(word).map(|(input, &value)| input.number(value)).collect();
        for term in &self.value_terms {
            numbers.push(term.value(&numbers));
        }
        numbers.extend(
            self.variables.iter().zip(variables).map(|(it, &value)| it.signal.number(value)),
        );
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
        Snapshot { instances: tables.map(Table::start).collect() }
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
