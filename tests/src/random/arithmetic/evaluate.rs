//! The value of an expression, by Rust's own operators.

use super::{Comparison, Expression};

impl Expression {
    /// `values` has a number for each name.
    pub fn value(&self, values: &[i64]) -> i64 {
        match self {
            Self::Constant(number, _) => *number,
            Self::Name(index) => values[*index],
            Self::Unary("abs", a) => a.value(values).abs(),
            Self::Unary(_, a) => -a.value(values),
            Self::Binary(a, operator, b) => {
                let (a, b) = (a.value(values), b.value(values));
                match *operator {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "/" => a / b,
                    "mod" => a % b,
                    "&" => a & b,
                    "min" => a.min(b),
                    "max" => a.max(b),
                    other => unreachable!("{other}"),
                }
            }
        }
    }
}

impl Comparison {
    /// `values` has a number for each name.
    pub fn holds(&self, values: &[i64]) -> bool {
        match self {
            Self::Chain(sides, relations) => {
                sides.windows(2).zip(relations).all(|(pair, relation)| {
                    Self::related(pair[0].value(values), relation, pair[1].value(values))
                })
            }
            Self::InRange(expression, low, high) => {
                (*low..=*high).contains(&expression.value(values))
            }
            Self::Bit(index, bit) => (values[*index] >> bit) & 1 == 1,
        }
    }

    /// Whether two numbers stand in a relation such as `<=`.
    pub fn related(a: i64, relation: &str, b: i64) -> bool {
        match relation {
            "==" | "is" => a == b,
            "!=" | "is not" => a != b,
            "<" => a < b,
            "<=" => a <= b,
            ">" => a > b,
            ">=" => a >= b,
            other => unreachable!("{other}"),
        }
    }
}
