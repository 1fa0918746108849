//! Seeded random tables and systems, as CSV files and as a plain interpreter of the format.
//!
//! The interpreter shares no code with the product. It looks rules up row by row, keeps a counter
//! for every state, and knows nothing of cubes or flattening.

mod csv;
mod generate;
mod interpret;

pub use interpret::{PartSnapshot, Snapshot};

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
}

impl Features {
    /// Bits only.
    pub const PLAIN: Self = Self { rich: false, timers: false, nesting: false, dont_cares: false };
    /// Everything.
    pub const ALL: Self = Self { rich: true, timers: true, nesting: true, dont_cares: true };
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
    pub is_marked: bool,
    /// For each output.
    pub outputs: Vec<Given>,
}

/// An output cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Given {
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
    /// `after N`.
    After(u32),
    /// `!`.
    Not(Box<Guard>),
    /// `&&`.
    And(Box<Guard>, Box<Guard>),
    /// `||`.
    Or(Box<Guard>, Box<Guard>),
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
    /// For each input, the values that it allows; `None` for all.
    pub inputs: Vec<Option<Vec<usize>>>,
    /// Its guard, unless it is an `else` row.
    pub guard: Option<Guard>,
    /// It has `else` under `Guard`.
    pub is_else: bool,
    /// Its target.
    pub next: Next,
    /// For each output.
    pub outputs: Vec<Given>,
}

/// One table. As generated it passes `check`, as `upper_row_wins` and `otherwise` are set.
#[derive(Debug, Clone)]
pub struct Table {
    /// In column order.
    pub inputs: Vec<Signal>,
    /// In the order of the Signals block: those of states first.
    pub outputs: Vec<Signal>,
    /// A parent comes before its children.
    pub states: Vec<State>,
    /// From the top down.
    pub rules: Vec<Rule>,
    /// The `otherwise` setting.
    pub otherwise: Option<Next>,
    /// `overlap` is `first`.
    pub upper_row_wins: bool,
}

/// What drives one input of a part.
#[derive(Debug, Clone, Copy)]
pub enum Feed {
    /// An index into [`Design::inputs`].
    Input(usize),
    /// A part's output, and whether it is that of the step before.
    Output(usize, usize, bool),
}

/// An instance of a table.
#[derive(Debug, Clone)]
pub struct Part {
    /// Empty for a table by itself.
    pub name: String,
    /// An index into [`Design::tables`].
    pub table: usize,
    /// For each of the table's inputs.
    pub feeds: Vec<Feed>,
}

/// A table by itself, or a system.
#[derive(Debug, Clone)]
pub struct Design {
    /// The file to open is `{name}.csv`.
    pub name: String,
    /// The tables that the parts are instances of.
    pub tables: Vec<Table>,
    /// In the order written, which need not be one to step them in.
    pub parts: Vec<Part>,
    /// The inputs that nothing drives, under their full names.
    pub inputs: Vec<Signal>,
}

impl Part {
    /// `a.go` for `go`.
    pub fn qualified(&self, name: &str) -> String {
        if self.name.is_empty() { name.to_owned() } else { format!("{}.{name}", self.name) }
    }
}

impl Design {
    /// A table by itself.
    pub fn of(name: &str, table: Table) -> Self {
        let part = Part {
            name: String::new(),
            table: 0,
            feeds: (0..table.inputs.len()).map(Feed::Input).collect(),
        };
        Self {
            name: name.to_owned(),
            inputs: table.inputs.clone(),
            tables: vec![table],
            parts: vec![part],
        }
    }

    /// Every input word.
    pub fn words(&self) -> Vec<Vec<usize>> {
        self.inputs.iter().fold(vec![Vec::new()], |words, input| {
            words
                .iter()
                .flat_map(|word| {
                    (0..input.values.len()).map(move |value| [&word[..], &[value]].concat())
                })
                .collect()
        })
    }

    /// Random words. Some are held for a few steps, so that timers run out.
    pub fn walk(&self, seed: u64, steps: usize) -> Vec<Vec<usize>> {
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
