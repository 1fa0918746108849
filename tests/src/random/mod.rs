//! Seeded random tables and systems, as CSV files and as a plain interpreter of the format.
//!
//! The interpreter shares no code with the product. It looks rules up row by row, keeps a counter
//! for every state, and knows nothing of cubes or flattening.

pub mod arithmetic;
mod csv;
mod generate;
mod interpret;
mod memory;

use arithmetic::{Comparison, Expression};
pub use interpret::{InstanceSnapshot, Snapshot};
use memory::{Action, Earlier, Variable};

/// What a random table may have, beyond bits, Moore and Mealy outputs and any-state rows.
#[derive(Debug, Clone, Copy)]
pub struct Features {
    /// Events, names, integers, actions, guards and `else`.
    pub rich: bool,
    /// `after` and `reenter`.
    pub timers: bool,
    /// Parents.
    pub nesting: bool,
    /// `any`, and `-` under outputs.
    pub dont_cares: bool,
    /// Integer inputs with expressions over them, bit patterns, `is` and terms.
    pub arithmetic: bool,
    /// Variables, held outputs, entry and exit actions, priorities, edges, `for` and idle steps.
    pub memory: bool,
    /// Assignments that may leave their range.
    pub overflows: bool,
}

impl Features {
    /// Bits only.
    pub const PLAIN: Self = Self {
        rich: false,
        timers: false,
        nesting: false,
        dont_cares: false,
        arithmetic: false,
        memory: false,
        overflows: false,
    };
    /// Everything but arithmetic and memory.
    pub const ALL: Self =
        Self { rich: true, timers: true, nesting: true, dont_cares: true, ..Self::PLAIN };
    /// With arithmetic.
    pub const ARITHMETIC: Self = Self { arithmetic: true, ..Self::ALL };
    /// With memory that cannot overflow.
    pub const MEMORY: Self = Self { memory: true, ..Self::ALL };
}

/// What a signal's values are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// `0` and `1`.
    Bit,
    /// Names; the input `Event` is of this kind.
    Names,
    /// Consecutive whole numbers.
    Integer,
    /// Lists of actions, the first of them empty.
    Actions,
}

/// An input or an output. A value is an index into `values`, and 0 is an output's default.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Signal {
    /// As a trace's header has it: `go`, or `a.go` in a system.
    pub name: String,
    /// What its values are.
    pub kind: Kind,
    /// As a trace prints them.
    pub values: Vec<String>,
    /// An output that states give, not rules.
    pub is_moore: bool,
}

/// A leaf or a parent.
#[derive(Debug, Clone)]
pub struct State {
    /// Its name.
    pub name: String,
    /// The state that holds it.
    pub parent: Option<usize>,
    /// Marked `Initial` among its siblings.
    pub is_initial: bool,
    /// Its `Entry action`.
    pub entry: Vec<Action>,
    /// Its `Exit action`.
    pub exit: Vec<Action>,
    /// For each output.
    pub outputs: Vec<OutputCell>,
}

/// An output cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutputCell {
    /// A value.
    Value(usize),
    /// `-`.
    DontCare,
    /// Inherited, or not of this kind of row.
    Blank,
}

/// A `Guard` cell.
#[derive(Debug, Clone)]
pub enum Guard {
    /// An input has this value.
    Is(usize, usize),
    /// An integer input has this value or a higher one.
    AtLeast(usize, usize),
    /// `aspect is red`, or with `false`, `aspect is not red`.
    IsNamed(usize, bool, usize),
    /// Its names are the table's inputs, its [`Table::value_terms`] and its variables.
    Compare(Comparison),
    /// An index into [`Table::condition_terms`].
    Term(usize),
    /// An index into [`Table::earlier`].
    Earlier(usize),
    /// `after N`.
    After(u32),
    /// `!`.
    Not(Box<Guard>),
    /// `&&`.
    And(Box<Guard>, Box<Guard>),
    /// `||`.
    Or(Box<Guard>, Box<Guard>),
}

/// A cell in an input's column.
#[derive(Debug, Clone)]
pub enum Allowed {
    /// `-`.
    All,
    /// A list of values.
    Values(Vec<usize>),
    /// An integer's lowest bits, such as `x1x0`.
    Pattern(String),
}

/// A `Next` cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Next {
    /// A leaf or a parent.
    Goto(usize),
    /// `stay`.
    Stay,
    /// `reenter`.
    Reenter,
    /// `forbidden`.
    Forbidden,
    /// `any`.
    Any,
}

/// A row of the list of transitions.
#[derive(Debug, Clone)]
pub struct Rule {
    /// `None` for any state.
    pub state: Option<usize>,
    /// For each input.
    pub inputs: Vec<Allowed>,
    /// Its guard, unless it is an `else` row.
    pub guard: Option<Guard>,
    /// It has `else` under `Guard`.
    pub is_else: bool,
    /// Its target.
    pub next: Next,
    /// Its `Priority`.
    pub priority: Option<usize>,
    /// The assignments beside its named actions.
    pub actions: Vec<Action>,
    /// For each output.
    pub outputs: Vec<OutputCell>,
}

/// One table. As generated it passes `check`, as `first_match_wins` and `otherwise` are set.
#[derive(Debug, Clone)]
pub struct Table {
    /// In column order.
    pub inputs: Vec<Signal>,
    /// In the order of the Signals block: those of states first.
    pub outputs: Vec<Signal>,
    /// A parent comes before its children.
    pub states: Vec<State>,
    /// Named numbers. Each may use those before it.
    pub value_terms: Vec<Expression>,
    /// Named conditions, without timers. Each may use those before it.
    pub condition_terms: Vec<Guard>,
    /// From the top down.
    pub rules: Vec<Rule>,
    /// The `otherwise` setting.
    pub otherwise: Option<Next>,
    /// `overlap` is `first`.
    pub first_match_wins: bool,
    /// Held outputs come last.
    pub variables: Vec<Variable>,
    /// The conditions whose earlier values count. Each may use those before it.
    pub earlier: Vec<(Earlier, Guard)>,
    /// `precedence` is `outer`.
    pub outer_wins: bool,
    /// `self` is `reenter`.
    pub self_reenters: bool,
    /// The first event is set as `idle`.
    pub has_idle_event: bool,
}

/// What drives one input of an instance.
#[derive(Debug, Clone, Copy)]
pub enum Source {
    /// An index into [`Design::inputs`].
    Input(usize),
    /// An instance's output, and whether it is that of the step before.
    Output(usize, usize, bool),
}

/// An instance of a table.
#[derive(Debug, Clone)]
pub struct Instance {
    /// Empty for a table by itself.
    pub name: String,
    /// An index into [`Design::tables`].
    pub table: usize,
    /// For each of the table's inputs.
    pub sources: Vec<Source>,
}

/// A table by itself, or a system.
#[derive(Debug, Clone)]
pub struct Design {
    /// The file to open is `{name}.csv`.
    pub name: String,
    /// The tables that the instances are instances of.
    pub tables: Vec<Table>,
    /// In the order written, which need not be one to step them in.
    pub instances: Vec<Instance>,
    /// The inputs that nothing drives, under their full names.
    pub inputs: Vec<Signal>,
}

/// Every word over these inputs.
pub fn words(inputs: &[Signal]) -> Vec<Vec<usize>> {
    inputs.iter().fold(vec![Vec::new()], |words, input| {
        words
            .iter()
            .flat_map(|word| {
                (0..input.values.len()).map(move |value| [&word[..], &[value]].concat())
            })
            .collect()
    })
}

impl Signal {
    /// The number that a value stands for; for a name, its index.
    fn number(&self, value: usize) -> i64 {
        self.values[value].parse().unwrap_or(value as i64)
    }

    fn is_unsigned(&self) -> bool {
        self.kind == Kind::Integer && self.number(0) >= 0
    }
}

impl Guard {
    /// The guards in it that are not made of others.
    pub fn atoms(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Not(inner) => inner.atoms(),
            Self::And(a, b) | Self::Or(a, b) => a.atoms().into_iter().chain(b.atoms()).collect(),
            atom => vec![atom],
        }
    }
}

impl Table {
    /// The index of the input `Event`.
    fn event(&self) -> Option<usize> {
        self.inputs.iter().position(|input| input.name == "Event")
    }

    /// The variables that are no outputs.
    pub fn declared_variables(&self) -> impl Iterator<Item = &Signal> {
        self.variables.iter().filter(|it| it.output.is_none()).map(|it| &it.signal)
    }

    /// The constants in its arithmetic. Each may move away from 0 and leave the table sound.
    pub fn constants(&mut self) -> Vec<&mut i64> {
        let guards = self.rules.iter_mut().filter_map(|rule| rule.guard.as_mut());
        let atoms = guards.chain(&mut self.condition_terms).flat_map(Guard::atoms);
        let compared = atoms.flat_map(|atom| match atom {
            Guard::Compare(comparison) => comparison.constants(),
            _ => Vec::new(),
        });
        compared.chain(self.value_terms.iter_mut().flat_map(Expression::constants)).collect()
    }
}

impl Instance {
    /// `a.go` for `go`.
    pub fn qualified(&self, name: &str) -> String {
        if self.name.is_empty() { name.to_owned() } else { format!("{}.{name}", self.name) }
    }
}

impl Design {
    /// A table by itself.
    pub fn of(name: &str, table: Table) -> Self {
        let instance = Instance {
            name: String::new(),
            table: 0,
            sources: (0..table.inputs.len()).map(Source::Input).collect(),
        };
        Self {
            name: name.to_owned(),
            inputs: table.inputs.clone(),
            tables: vec![table],
            instances: vec![instance],
        }
    }

    /// Every input word.
    pub fn words(&self) -> Vec<Vec<usize>> {
        words(&self.inputs)
    }

    /// Random words. Some are held for a few steps, so that timers run out.
    pub fn random_words(&self, seed: u64, steps: usize) -> Vec<Vec<usize>> {
        let mut rng = crate::rng::Rng(seed);
        let mut words: Vec<Vec<usize>> = Vec::new();
        for _ in 0..steps {
            let held = words.last().filter(|_| rng.one_in(2)).cloned();
            words.push(held.unwrap_or_else(|| {
                self.inputs.iter().map(|input| rng.below(input.values.len())).collect()
            }));
        }
        words
    }
}
