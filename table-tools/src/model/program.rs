//! A table lowered to registers and guarded assignments: the one definition of what a step does.
//!
//! In a step, the first rule of the current state whose guard holds gives every register its next
//! value. The simulator, the prover, `diff` and each export read that here, and know nothing of
//! `reenter`, parents or defaults. Rules are lowered as they are asked for, since a table may have
//! millions.

use super::{Expr, Kind, Operator, StateId, StateTable, Transition, Value, Variable, WordSet};

/// A value that a machine keeps from one step to the next, or shows after a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Register {
    State,
    /// A delayed connection reads its value from before the step, any other the new one.
    Output(usize),
    Timer(usize),
    /// The step changed the state.
    Moved,
    /// The step fired a `forbidden` cell.
    Forbidden,
}

/// What a rule gives a register.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Assigned<'p> {
    Constant(Value),
    /// From the registers' values before the step. It stays within the register's range.
    Computed(&'p Expr<Register>),
}

/// One table's registers and rules.
#[derive(Debug, Clone)]
pub(crate) struct Program<'t> {
    table: &'t StateTable,
    /// For each timer, `min(timer + 1, last)`.
    counts: Vec<Expr<Register>>,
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
            let last = table.alphabet.last_value(table.timer_signal(timer));
            let steps = Expr::Variable(Variable { signal: Register::Timer(timer), low: 0, last });
            let more = Expr::Binary(Operator::Add, steps.into(), Expr::Number(1).into());
            Expr::Binary(Operator::Min, more.into(), Expr::Number(last.into()).into())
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
    pub(crate) fn count(&self, timer: usize) -> &Expr<Register> {
        &self.counts[timer]
    }

    /// A register's value before the first step, for a machine that starts in this state.
    pub(crate) fn start(&self, register: Register, state: StateId) -> Value {
        match register {
            Register::State => state.index() as Value,
            Register::Output(output) => {
                let default = self.table.outputs[output].signal.default();
                self.table.state(state).output[output].unwrap_or(default)
            }
            Register::Timer(_) | Register::Moved | Register::Forbidden => 0,
        }
    }

    pub(crate) fn rule(&self, state: StateId, index: usize) -> Command<'_> {
        let transitions = &self.table.state(state).transitions;
        let source = &transitions[index];
        let guard = (index + 1 < transitions.len()).then_some(&source.words);
        Command { state, guard, source, program: self }
    }

    /// A state's rules in the order in which they are tried.
    pub(crate) fn rules(&self, state: StateId) -> impl Iterator<Item = Command<'_>> {
        (0..self.table.state(state).transitions.len()).map(move |index| self.rule(state, index))
    }

    /// The index of the rule that fires. The word has the inputs, then the timers.
    pub(crate) fn firing(&self, state: StateId, word: Vec<Value>) -> usize {
        let word = self.table.alphabet.completed(word);
        let fails = |rule: &Command| rule.guard.is_some_and(|guard| !guard.contains(&word));
        self.rules(state).take_while(fails).count()
    }
}

impl<'p> Command<'p> {
    pub(crate) fn assigned(&self, register: Register) -> Assigned<'p> {
        let (program, rule) = (self.program, self.source);
        Assigned::Constant(match register {
            Register::State => rule.next.index() as Value,
            Register::Output(output) => {
                rule.output[output].unwrap_or_else(|| program.start(register, rule.next))
            }
            Register::Timer(timer) if program.table.restarts(timer, self.state, rule) => 0,
            Register::Timer(timer) => return Assigned::Computed(program.count(timer)),
            Register::Moved => (rule.next != self.state).into(),
            Register::Forbidden => (rule.kind == Kind::Forbidden).into(),
        })
    }

    /// A register's value after the step; `timers` are their counts before it.
    pub(crate) fn result(&self, register: Register, timers: &[Value]) -> Value {
        let before = |register| match register {
            Register::Timer(timer) => timers[timer],
            _ => self.program.start(register, self.state),
        };
        match self.assigned(register) {
            Assigned::Constant(value) => value,
            Assigned::Computed(expr) => expr.value(before) as Value,
        }
    }

    /// The value that it gives a register, unless that depends on the values before.
    pub(crate) fn constant(&self, register: Register) -> Option<Value> {
        if let Assigned::Constant(value) = self.assigned(register) { Some(value) } else { None }
    }

    pub(crate) fn next(&self) -> StateId {
        self.source.next
    }

    pub(crate) fn restarts(&self, timer: usize) -> bool {
        self.constant(Register::Timer(timer)).is_some()
    }

    /// The word that a step returns.
    pub(crate) fn outputs(&self) -> Vec<Value> {
        self.program.outputs().map(|output| self.result(output, &[])).collect()
    }
}
