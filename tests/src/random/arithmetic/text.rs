//! Expressions as a cell has them, with few parentheses, so that precedence is tested too.

use super::{Comparison, Expression};

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Product,
    Sign,
    Atom,
}

impl Expression {
    /// `names` has a text for each name.
    pub fn text(&self, names: &[&str]) -> String {
        self.operand(names, Precedence::Sum)
    }

    /// The text, in parentheses if it binds less tightly than `least`.
    fn operand(&self, names: &[&str], least: Precedence) -> String {
        use Precedence::{Atom, Product, Sign, Sum};
        let (text, precedence) = match self {
            Self::Constant(number, _) if *number < 0 => (number.to_string(), Sign),
            Self::Constant(number, prefix @ ("0x" | "16#")) => {
                (format!("{prefix}{number:X}"), Atom)
            }
            Self::Constant(number, prefix @ ("0b" | "2#")) => (format!("{prefix}{number:b}"), Atom),
            Self::Constant(number, _) => (number.to_string(), Atom),
            Self::Name(index) => (names[*index].to_owned(), Atom),
            Self::Unary("abs", a) => (format!("abs({})", a.text(names)), Atom),
            Self::Unary(_, a) => (format!("-{}", a.operand(names, Atom)), Sign),
            Self::Binary(a, function @ ("min" | "max"), b) => {
                (format!("{function}({}, {})", a.text(names), b.text(names)), Atom)
            }
            Self::Binary(a, "&", b) => (format!("({} & {})", a.text(names), b.text(names)), Atom),
            Self::Binary(a, operator, b) => {
                let (own, right) =
                    if matches!(*operator, "+" | "-") { (Sum, Product) } else { (Product, Sign) };
                (format!("{} {operator} {}", a.operand(names, own), b.operand(names, right)), own)
            }
        };
        if precedence < least { format!("({text})") } else { text }
    }
}

impl Comparison {
    /// `names` has a text for each name.
    pub fn text(&self, names: &[&str]) -> String {
        match self {
            Self::Chain(sides, relations) => {
                let rest = relations.iter().zip(&sides[1..]);
                rest.fold(sides[0].text(names), |text, (relation, side)| {
                    format!("{text} {relation} {}", side.text(names))
                })
            }
            Self::InRange(expression, low, high) => {
                format!("{} in {low}..{high}", expression.text(names))
            }
            Self::Bit(index, bit) => format!("{}.{bit}", names[*index]),
        }
    }
}
