//! Makes random expressions and comparisons.

use super::{Comparison, Expression};
use crate::rng::Rng;

const RELATIONS: [&str; 8] = ["==", "!=", "<", "<=", ">", ">=", "is", "is not"];
const PREFIXES: [&str; 8] = ["", "", "", "", "0x", "16#", "0b", "2#"];

/// What expressions are made from.
#[derive(Debug)]
pub struct Generator<'a> {
    /// The source of every choice.
    pub rng: &'a mut Rng,
    /// The names that stand for integers. There is at least one.
    pub integers: Vec<usize>,
    /// The signals among them that are never negative. Only these get masks and bits.
    pub unsigned: Vec<usize>,
    /// Values that the names can have together, in which each integer varies.
    pub samples: Vec<Vec<i64>>,
}

impl Generator<'_> {
    /// A comparison that can be true and can be false; now and then, any between two expressions.
    pub fn comparison(&mut self) -> Comparison {
        if self.rng.one_in(10) {
            let sides = vec![self.expression(2), self.expression(2)];
            return Comparison::Chain(sides, vec![*self.rng.pick(&RELATIONS)]);
        }
        loop {
            let comparison = self.candidate();
            let can_be =
                |truth| self.samples.iter().any(|values| comparison.holds(values) == truth);
            if can_be(true) && can_be(false) {
                return comparison;
            }
        }
    }

    fn candidate(&mut self) -> Comparison {
        let (left, relation) = (self.expression(2), *self.rng.pick(&RELATIONS));
        match self.rng.below(9) {
            0 if !self.unsigned.is_empty() => {
                let (signal, width) = self.unsigned_signal();
                Comparison::Bit(signal, self.rng.below(width) as u32)
            }
            1 if !self.unsigned.is_empty() => {
                let masked = self.masked();
                let right = self.value_of(&masked);
                Comparison::Chain(vec![masked, right], vec![*self.rng.pick(&["==", "!="])])
            }
            2 => {
                let [a, b] = [(); 2].map(|()| left.value(self.rng.pick(&self.samples).as_slice()));
                Comparison::InRange(left, a.min(b), a.max(b))
            }
            3 | 4 => {
                let direction = *self.rng.pick(&[["<", "<="], ["<", "<="], [">", ">="]]);
                let relations = vec![*self.rng.pick(&direction), *self.rng.pick(&direction)];
                let [first, last] = [(); 2].map(|()| self.other_side(&left));
                Comparison::Chain(vec![first, left, last], relations)
            }
            _ => {
                let mut sides = vec![self.other_side(&left), left];
                if !self.rng.one_in(4) {
                    sides.reverse();
                }
                Comparison::Chain(sides, vec![relation])
            }
        }
    }

    fn other_side(&mut self, side: &Expression) -> Expression {
        if self.rng.one_in(2) { self.value_of(side) } else { self.expression(1) }
    }

    /// A value that the expression takes. Beside a bare signal it is decimal, since a signal that is
    /// written in hexadecimal is shown so.
    fn value_of(&mut self, expression: &Expression) -> Expression {
        let number = expression.value(self.rng.pick(&self.samples).as_slice());
        let is_bare = matches!(expression, Expression::Name(_));
        let prefix = if is_bare { "" } else { self.prefix() };
        Expression::Constant(number, prefix)
    }

    /// An expression with at least one name in it.
    pub fn expression(&mut self, depth: usize) -> Expression {
        if depth == 0 || self.rng.one_in(5) {
            return Expression::Name(*self.rng.pick(&self.integers));
        }
        let a = Box::new(self.expression(depth - 1));
        match *self
            .rng
            .pick(&["+", "+", "-", "-", "*", "/", "mod", "min", "max", "abs", "sign", "&"])
        {
            "&" if !self.unsigned.is_empty() => self.masked(),
            "&" | "sign" => Expression::Unary("-", a),
            "abs" => Expression::Unary("abs", a),
            operator @ ("/" | "mod") => {
                Expression::Binary(a, operator, self.constant(&[1, 2, 2, 3, 3, 4, 5, -2, -3]))
            }
            operator => {
                let b = if self.rng.one_in(3) {
                    self.constant(&[-3, -1, 0, 1, 2, 3, 4, 10])
                } else {
                    Box::new(self.expression(depth - 1))
                };
                let (a, b) = if self.rng.one_in(3) { (b, a) } else { (a, b) };
                Expression::Binary(a, operator, b)
            }
        }
    }

    fn constant(&mut self, numbers: &[i64]) -> Box<Expression> {
        Box::new(Expression::Constant(*self.rng.pick(numbers), self.prefix()))
    }

    fn prefix(&mut self) -> &'static str {
        PREFIXES[self.rng.below(PREFIXES.len())]
    }

    fn masked(&mut self) -> Expression {
        let (signal, width) = self.unsigned_signal();
        let mask = 1 + self.rng.below((1 << width) - 1) as i64;
        Expression::Binary(Box::new(Expression::Name(signal)), "&", self.constant(&[mask]))
    }

    /// A signal that is never negative, and the number of its bits.
    fn unsigned_signal(&mut self) -> (usize, usize) {
        let signal = *self.rng.pick(&self.unsigned);
        let highest = self.samples.iter().map(|values| values[signal]).max().unwrap_or(1);
        (signal, highest.ilog2() as usize + 1)
    }
}
