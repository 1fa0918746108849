//! What the format says that a table does, in the plainest way.

use super::{Design, Feed, Given, Guard, Next, Rule, Table};

/// No random guard waits longer, so counting can stop here.
pub(super) const LONGEST_WAIT: u32 = 4;

/// One moment of a design.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Snapshot {
    /// One for each part.
    pub parts: Vec<PartSnapshot>,
}

/// One moment of a table.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PartSnapshot {
    /// The leaf, as an index into the table's states.
    pub state: usize,
    /// For each state that the machine is in, the steps since it was entered; 0 for all others.
    pub ages: Vec<u32>,
    /// The outputs returned.
    pub outputs: Vec<usize>,
    /// The step was into a `forbidden` cell.
    pub forbidden: bool,
}

impl Table {
    /// A state and the parents around it, from the inside out.
    pub fn around(&self, state: usize) -> Vec<usize> {
        std::iter::successors(Some(state), |&state| self.states[state].parent).collect()
    }

    /// The leaf that entering a state enters; with `None`, the initial one.
    pub fn entered(&self, state: Option<usize>) -> usize {
        let children: Vec<usize> =
            (0..self.states.len()).filter(|&child| self.states[child].parent == state).collect();
        match children.iter().find(|&&child| self.states[child].is_marked).or(children.first()) {
            Some(&child) => self.entered(Some(child)),
            None => state.expect("a table has states"),
        }
    }

    /// The states that hold no others.
    pub fn leaves(&self) -> Vec<usize> {
        (0..self.states.len()).filter(|&state| self.entered(Some(state)) == state).collect()
    }

    /// As if it had just been started in a leaf.
    pub fn at(&self, state: usize) -> PartSnapshot {
        PartSnapshot {
            state,
            ages: vec![0; self.states.len()],
            outputs: self.outputs(state, None),
            forbidden: false,
        }
    }

    fn outputs(&self, state: usize, rule: Option<&Rule>) -> Vec<usize> {
        let value = |output: usize| {
            let cells =
                self.around(state).into_iter().map(|state| self.states[state].outputs[output]);
            match cells
                .chain(rule.map(|rule| rule.outputs[output]))
                .find(|&given| given != Given::Blank)
            {
                Some(Given::Value(value)) => value,
                _ => 0,
            }
        };
        (0..self.outputs.len()).map(value).collect()
    }

    /// The rules with the best claim to a word, from the top down. None is a gap.
    pub fn claiming(&self, now: &PartSnapshot, word: &[usize]) -> Vec<usize> {
        let owners: Vec<Option<usize>> =
            self.around(now.state).into_iter().map(Some).chain([None]).collect();
        let matches = |rule: &Rule| {
            let age = now.ages[rule.state.unwrap_or(now.state)];
            let allows = rule.inputs.iter().zip(word).all(|(allowed, value)| {
                allowed.as_ref().is_none_or(|allowed| allowed.contains(value))
            });
            allows && rule.guard.as_ref().is_none_or(|guard| guard.holds(word, age + 1))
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
        let mut claims = [false, true]
            .into_iter()
            .flat_map(|is_else| owners.iter().map(move |&owner| (is_else, owner)));
        claims
            .find_map(|(is_else, owner)| Some(of(is_else, owner)).filter(|rules| !rules.is_empty()))
            .unwrap_or_default()
    }

    /// One step, in which the upper row wins.
    pub fn step(&self, now: &PartSnapshot, word: &[usize]) -> PartSnapshot {
        let rule = self.claiming(now, word).first().map(|&rule| &self.rules[rule]);
        let next = rule.map(|rule| rule.next).or(self.otherwise).expect("the table has no gap");
        let state =
            if let Next::Goto(target) = next { self.entered(Some(target)) } else { now.state };
        let restarted =
            rule.filter(|_| next == Next::Reenter).map(|rule| rule.state.unwrap_or(now.state));
        let (before, after) = (self.around(now.state), self.around(state));
        let age = |state: usize| {
            let goes_on =
                before.contains(&state) && after.contains(&state) && restarted != Some(state);
            if goes_on { (now.ages[state] + 1).min(self.longest_wait()) } else { 0 }
        };
        PartSnapshot {
            state,
            ages: (0..self.states.len()).map(age).collect(),
            outputs: self.outputs(state, rule),
            forbidden: next == Next::Forbidden,
        }
    }

    /// The highest age that a guard can tell from the one before.
    pub fn longest_wait(&self) -> u32 {
        self.rules
            .iter()
            .filter_map(|rule| rule.guard.as_ref())
            .map(Guard::longest_wait)
            .max()
            .unwrap_or(0)
    }
}

impl Guard {
    /// `step` counts the steps since the row's state was entered, this one included.
    fn holds(&self, word: &[usize], step: u32) -> bool {
        match self {
            Self::Is(input, value) => word[*input] == *value,
            Self::AtLeast(input, value) => word[*input] >= *value,
            Self::After(steps) => step >= *steps,
            Self::Not(inner) => !inner.holds(word, step),
            Self::And(a, b) => a.holds(word, step) && b.holds(word, step),
            Self::Or(a, b) => a.holds(word, step) || b.holds(word, step),
        }
    }

    fn longest_wait(&self) -> u32 {
        match self {
            Self::Is(..) | Self::AtLeast(..) => 0,
            Self::After(steps) => steps - 1,
            Self::Not(inner) => inner.longest_wait(),
            Self::And(a, b) | Self::Or(a, b) => a.longest_wait().max(b.longest_wait()),
        }
    }
}

impl Design {
    /// The moment before the first step.
    pub fn start(&self) -> Snapshot {
        let tables = self.parts.iter().map(|part| &self.tables[part.table]);
        Snapshot { parts: tables.map(|table| table.at(table.entered(None))).collect() }
    }

    /// The moment after one word.
    pub fn step(&self, now: &Snapshot, word: &[usize]) -> Snapshot {
        Snapshot {
            parts: (0..self.parts.len()).map(|part| self.step_part(part, now, word)).collect(),
        }
    }

    /// What a part's own inputs read in the step from `now`.
    pub fn read_by(&self, part: usize, now: &Snapshot, word: &[usize]) -> Vec<usize> {
        let read = |feed: &Feed| match *feed {
            Feed::Input(input) => word[input],
            Feed::Output(source, output, true) => now.parts[source].outputs[output],
            Feed::Output(source, output, false) => {
                self.step_part(source, now, word).outputs[output]
            }
        };
        self.parts[part].feeds.iter().map(read).collect()
    }

    fn step_part(&self, part: usize, now: &Snapshot, word: &[usize]) -> PartSnapshot {
        self.tables[self.parts[part].table].step(&now.parts[part], &self.read_by(part, now, word))
    }
}
