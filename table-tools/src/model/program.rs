//! A table lowered to registers and guarded assignments: the one definition of what a step does.
//!
//! In a step, the first rule of the current state whose guard holds gives every register its next
//! value. The simulator, the prover, `diff` and each export read that here, and know nothing of
//! `reenter`, parents, entry actions, edges or defaults. Rules are lowered as they are asked for,
//! since a table may have millions.

use std::borrow::Cow;

use super::{
    Assignment, Comparison, Cube, Expr, Kind, Operator, Place, StateId, StateTable, Storage,
    Timing, Transition, Value, Variable, WordSet,
};

/// A value that a machine keeps from one step to the next, or shows after a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Register {
    State,
    /// A delayed connection reads its value from before the step, any other the new one.
    Output(usize),
    Timer(usize),
    Variable(usize),
    /// An assignment in the step left this variable's range.
    Overflow(usize),
    /// The step changed the state.
    Moved,
    /// The step fired a `forbidden` cell.
    Forbidden,
}

/// What a rule gives a register.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Assigned<'p> {
    Constant(Value),
    /// A number within the register's range, from the word that the step reads.
    Computed(Cow<'p, Expr<usize>>),
}

/// An assignment whose number lay outside its variable's range. The variable took the nearest value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Overflow {
    pub(crate) variable: usize,
    pub(crate) number: i128,
    pub(crate) place: Place,
}

#[cfg(feature = "verify")]
impl Overflow {
    /// What happened to the variable that has this name and these values.
    pub(crate) fn text(&self, name: &str, domain: &super::Domain) -> String {
        let (number, range) = (domain.notation().text(self.number), domain.range_text());
        format!("\"{name}\" is assigned {number}, which is outside its range {range}")
    }
}

/// One table's registers and rules. A word has the inputs, then the variables, then the timers.
#[derive(Debug, Clone)]
pub(crate) struct Program<'t> {
    table: &'t StateTable,
    /// For each timer, `min(timer + 1, last)`.
    counts: Vec<Expr<usize>>,
}

/// A rule as a guarded command: a guard, and an assignment to each register.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Command<'p> {
    pub(crate) state: StateId,
    /// `None` for a state's last rule: in a complete table it takes whatever the others leave.
    pub(crate) guard: Option<&'p WordSet>,
    /// What it was lowered from, with its cells and its note.
    pub(crate) source: &'p Transition,
    program: &'p Program<'p>,
}

impl<'t> Program<'t> {
    pub(crate) fn of(table: &'t StateTable) -> Self {
        let count = |timer: usize| {
            Expr::run_length(table.alphabet.variable(table.timer_signal(timer)), Expr::Number(1))
        };
        Self { table, counts: (0..table.timers.len()).map(count).collect() }
    }

    pub(crate) fn outputs(&self) -> impl Iterator<Item = Register> + use<> {
        (0..self.table.outputs.len()).map(Register::Output)
    }

    pub(crate) fn timers(&self) -> impl Iterator<Item = Register> + use<> {
        (0..self.counts.len()).map(Register::Timer)
    }

    /// What every rule that does not restart a timer gives it.
    pub(crate) fn count(&self, timer: usize) -> &Expr<usize> {
        &self.counts[timer]
    }

    /// A variable as a number in the word.
    pub(crate) fn variable(&self, variable: usize) -> Variable<usize> {
        self.table.alphabet.variable(self.table.variable_signal(variable))
    }

    /// A register's value before the first step, for a machine that starts in this state.
    pub(crate) fn start(&self, register: Register, state: StateId) -> Value {
        match register {
            Register::State => state.index() as Value,
            Register::Output(output) => match self.table.outputs[output].timing {
                Timing::Held(variable) => self.start(Register::Variable(variable), state),
                _ => self.table.state(state).output[output]
                    .unwrap_or(self.table.outputs[output].signal.default()),
            },
            Register::Variable(variable) => self.variables_at(state).0[variable],
            Register::Timer(_) | Register::Overflow(_) | Register::Moved | Register::Forbidden => 0,
        }
    }

    /// The variables at a start in this state: its entry actions have run on the defaults.
    pub(crate) fn variables_at(&self, state: StateId) -> (Vec<Value>, Vec<Overflow>) {
        if self.table.variables.is_empty() {
            return Default::default();
        }
        let word = self.table.alphabet.iter().map(|signal| signal.default()).collect();
        self.run(self.table.entries(state).into_iter().flat_map(|it| it.assignments.iter()), word)
    }

    /// The variables after some assignments, each of which reads the results of those before it.
    fn run<'a>(
        &self,
        assignments: impl IntoIterator<Item = &'a Assignment>,
        mut word: Vec<Value>,
    ) -> (Vec<Value>, Vec<Overflow>) {
        let mut overflows = Vec::new();
        for &Assignment { variable, ref value, place, .. } in assignments {
            let (target, number) = (self.variable(variable), value.value(|signal| word[signal]));
            word[target.signal] = target.nearest(number);
            if target.number(word[target.signal]) != number {
                overflows.push(Overflow { variable, number, place });
            }
        }
        (word[self.table.variable_signal(0)..self.table.timer_signal(0)].to_vec(), overflows)
    }

    pub(crate) fn rule(&self, state: StateId, index: usize) -> Command<'_> {
        let transitions = &self.table.state(state).transitions;
        let source = &transitions[index];
        let guard = (index + 1 < transitions.len()).then_some(&source.words);
        Command { state, guard, source, program: self }
    }

    /// What a transition out of this state does, whatever its guard.
    pub(crate) fn effect<'p>(&'p self, state: StateId, source: &'p Transition) -> Command<'p> {
        Command { state, guard: None, source, program: self }
    }

    /// A state's rules in the order in which they are tried.
    pub(crate) fn rules(&self, state: StateId) -> impl Iterator<Item = Command<'_>> {
        (0..self.table.state(state).transitions.len()).map(move |index| self.rule(state, index))
    }

    pub(crate) fn all_rules(&self) -> impl Iterator<Item = Command<'_>> {
        self.table.state_ids().flat_map(|state| self.rules(state))
    }

    /// The index of the rule that fires.
    pub(crate) fn firing(&self, state: StateId, word: &[Value]) -> usize {
        let word = self.table.alphabet.completed(word.to_vec());
        let fails = |rule: &Command| rule.guard.is_some_and(|guard| !guard.contains(&word));
        self.rules(state).take_while(fails).count()
    }

    /// For each rule of a state, its assignments, and whether the guards leave it open that one
    /// overflows. `count + 1` under `count < 9` does not, and needs neither a proof nor a check.
    pub(crate) fn risks(&self, state: StateId) -> Vec<Vec<(&Assignment, bool)>> {
        let exact =
            std::cell::LazyCell::new(|| self.table.partition(state, &mut self.table.budget()).ok());
        let of_rule = |(index, rule): (usize, _)| {
            let rule: Command = rule;
            let risk = |(assignment, number): (&Assignment, &Expr<usize>)| {
                let (low, high) = self.variable(assignment.variable).bounds();
                let is_safe = |cube: &Cube| {
                    let (least, most) = number.bounds_where(&|variable| {
                        let values = cube.values(variable.signal, &self.table.alphabet);
                        (
                            values.intervals()[0].0,
                            values.intervals()[values.intervals().len() - 1].1,
                        )
                    });
                    low <= least && most <= high
                };
                let words = || exact.as_ref().map_or(&rule.source.words, |it| &it[index]);
                !is_safe(&Cube::all()) && !words().cubes().iter().all(is_safe)
            };
            rule.substituted().0.iter().map(|(it, number)| (*it, risk((it, number)))).collect()
        };
        self.rules(state).enumerate().map(of_rule).collect()
    }

    /// The assignments that may overflow as far as [`Self::risks`] can tell, by variable and cell.
    pub(crate) fn at_risk(&self) -> Vec<(usize, Place)> {
        let states = self.table.state_ids().take_while(|_| self.table.assignable() > 0);
        let all = states.flat_map(|state| self.risks(state)).flatten();
        let mut found: Vec<_> =
            all.filter(|it| it.1).map(|(it, _)| (it.variable, it.place)).collect();
        found.extend(
            self.variables_at(self.table.initial).1.iter().map(|it| (it.variable, it.place)),
        );
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Each number that a step computes, with its variable. One may come several times.
    pub(crate) fn computations(&self) -> Vec<(usize, &Expr<usize>)> {
        let rules = self.all_rules().take_while(|_| self.table.assignable() > 0);
        let assigned = rules.flat_map(|rule| rule.assignments()).map(|it| (it.variable, &it.value));
        let history = self.table.variables.iter().enumerate().filter_map(|(variable, storage)| {
            if let Storage::History(next) = storage { Some((variable, next)) } else { None }
        });
        let mut seen = std::collections::HashSet::new();
        assigned.chain(history).filter(|&it| seen.insert(it)).collect()
    }
}

/// Each assignment with its number, and then each variable, in terms of the word before the step.
type Substituted<'p> = (Vec<(&'p Assignment, Expr<usize>)>, Vec<Expr<usize>>);

impl<'p> Command<'p> {
    /// Those of the states left, its own, and those of the states entered, in order.
    pub(crate) fn assignments(&self) -> Vec<&'p Assignment> {
        let table = self.program.table;
        if table.assignable() == 0 {
            return Vec::new();
        }
        let [exits, entries] = table.exits_and_entries(self.state, self.source);
        let [exits, entries] =
            [exits, entries].map(|it| it.into_iter().flat_map(|it| it.assignments.iter()));
        exits.chain(self.source.update.assignments.iter()).chain(entries).collect()
    }

    /// The cell of an assignment that [`Self::substituted`] must not be asked for, as each use of a
    /// variable repeats all that was assigned to it.
    pub(crate) fn first_too_intricate(&self) -> Option<Place> {
        let mut sizes = vec![1; self.program.table.alphabet.len()];
        self.assignments().into_iter().find_map(|it| {
            let size =
                it.value.parts().len() + it.value.signals().map(|it| sizes[it]).sum::<usize>();
            sizes[self.program.table.variable_signal(it.variable)] = size;
            (size > super::limits::OPERATIONS).then_some(it.place)
        })
    }

    fn substituted(&self) -> Substituted<'p> {
        let (program, first) = (self.program, self.program.table.variable_signal(0));
        let mut values: Vec<_> = (0..program.table.assignable())
            .map(|it| Expr::Variable(program.variable(it)))
            .collect();
        let mut numbers = Vec::new();
        for assignment in self.assignments() {
            let mut number = assignment.value.substituted(&|it| {
                let assigned = it.signal.checked_sub(first).and_then(|at| values.get(at));
                assigned.cloned().unwrap_or(Expr::Variable(*it))
            });
            numbers.push((assignment, number.clone()));
            let ((low, high), (least, most)) =
                (program.variable(assignment.variable).bounds(), number.bounds());
            if least == most {
                number = Expr::Number(least);
            }
            if least < low {
                number = number.then(Operator::Max, Expr::Number(low));
            }
            if most > high {
                number = number.then(Operator::Min, Expr::Number(high));
            }
            values[assignment.variable] = number;
        }
        (numbers, values)
    }

    pub(crate) fn assigned(&self, register: Register) -> Assigned<'p> {
        let (program, rule) = (self.program, self.source);
        let computed = |number: Expr<usize>, low: i64| match number {
            Expr::Number(number) => Assigned::Constant((number - i128::from(low)) as Value),
            _ => Assigned::Computed(Cow::Owned(number)),
        };
        Assigned::Constant(match register {
            Register::State => rule.next.index() as Value,
            Register::Output(output) => match program.table.outputs[output].timing {
                Timing::Held(variable) => return self.assigned(Register::Variable(variable)),
                _ => rule.output[output]
                    .or(program.table.given_in(rule.next, output))
                    .unwrap_or(program.table.outputs[output].signal.default()),
            },
            Register::Timer(timer) if program.table.restarts(timer, self.state, rule) => 0,
            Register::Timer(timer) => {
                return Assigned::Computed(Cow::Borrowed(program.count(timer)));
            }
            Register::Variable(variable) => {
                return match &program.table.variables[variable] {
                    Storage::History(next) => Assigned::Computed(Cow::Borrowed(next)),
                    _ => computed(
                        self.substituted().1.swap_remove(variable),
                        program.variable(variable).low,
                    ),
                };
            }
            Register::Overflow(variable) => {
                let (low, high) = program.variable(variable).bounds();
                let own =
                    self.substituted().0.into_iter().filter(|(it, _)| it.variable == variable);
                let tests = own.flat_map(|(_, number)| {
                    [number.clone().is(Comparison::Below, low), number.is(Comparison::Above, high)]
                });
                return computed(Expr::any(tests.filter(|it| it.bounds().1 > 0).collect()), 0);
            }
            Register::Moved => (rule.next != self.state).into(),
            Register::Forbidden => (rule.kind == Kind::Forbidden).into(),
        })
    }

    /// The variables after a step that reads this word.
    pub(crate) fn variables_after(&self, word: &[Value]) -> (Vec<Value>, Vec<Overflow>) {
        let program = self.program;
        if program.table.variables.is_empty() {
            return Default::default();
        }
        let (mut values, overflows) = program.run(self.assignments(), word.to_vec());
        for (variable, storage) in program.table.variables.iter().enumerate() {
            if let Storage::History(next) = storage {
                values[variable] = program.variable(variable).nearest(next.value(|it| word[it]));
            }
        }
        (values, overflows)
    }

    /// A timer's count after the step.
    pub(crate) fn counted(&self, timer: usize, before: Value) -> Value {
        if self.restarts(timer) { 0 } else { self.program.count(timer).value(|_| before) as Value }
    }

    /// The value that it gives a register, unless that depends on the word.
    pub(crate) fn constant(&self, register: Register) -> Option<Value> {
        if let Assigned::Constant(value) = self.assigned(register) { Some(value) } else { None }
    }

    pub(crate) fn next(&self) -> StateId {
        self.source.next
    }

    pub(crate) fn restarts(&self, timer: usize) -> bool {
        self.constant(Register::Timer(timer)).is_some()
    }

    /// One output after the step, given the variables after it.
    pub(crate) fn output(&self, output: usize, variables: &[Value]) -> Value {
        match self.program.table.outputs[output].timing {
            Timing::Held(variable) => variables[variable],
            _ => self.constant(Register::Output(output)).unwrap_or(0),
        }
    }

    /// The word that a step returns, given the variables after it.
    pub(crate) fn outputs(&self, variables: &[Value]) -> Vec<Value> {
        (0..self.program.table.outputs.len()).map(|output| self.output(output, variables)).collect()
    }
}
