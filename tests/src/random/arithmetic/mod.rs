//! Integer expressions and their comparisons, for guards and requirements alike.

mod evaluate;
mod generate;
mod text;

pub use generate::Generator;

/// A whole number that depends on signals.
#[derive(Debug, Clone)]
pub enum Expression {
    /// A number, and the prefix that it is written with: none, `0x`, `16#`, `0b` or `2#`.
    Constant(i64, &'static str),
    /// A signal or a term, as an index into the caller's list of names or of values.
    Name(usize),
    /// `-` or `abs`.
    Unary(&'static str, Box<Self>),
    /// `+`, `-`, `*`, `min` or `max`; or `/`, `mod` or `&` with a constant on the right.
    Binary(Box<Self>, &'static str, Box<Self>),
}

/// A condition on numbers.
#[derive(Debug, Clone)]
pub enum Comparison {
    /// `a < b` or `a < x <= b`: the expressions, and the relations between neighbours.
    Chain(Vec<Expression>, Vec<&'static str>),
    /// `x in 3..7`, both ends included.
    InRange(Expression, i64, i64),
    /// `x.2`: a signal and the number of a bit.
    Bit(usize, u32),
}

impl Expression {
    pub(super) fn constants(&mut self) -> Vec<&mut i64> {
        match self {
            Self::Constant(number, _) => vec![number],
            Self::Name(_) => Vec::new(),
            Self::Unary(_, a) => a.constants(),
            Self::Binary(a, _, b) => a.constants().into_iter().chain(b.constants()).collect(),
        }
    }
}

impl Comparison {
    /// The constants that may change: one that a bare signal is compared with must stay in its range.
    pub(super) fn constants(&mut self) -> Vec<&mut i64> {
        match self {
            Self::Chain(sides, _) => {
                let has_name = sides.iter().any(|side| matches!(side, Expression::Name(_)));
                let may_change = |side: &&mut Expression| {
                    !(has_name && matches!(side, Expression::Constant(..)))
                };
                sides.iter_mut().filter(may_change).flat_map(Expression::constants).collect()
            }
            Self::InRange(expression, ..) => expression.constants(),
            Self::Bit(..) => Vec::new(),
        }
    }
}
