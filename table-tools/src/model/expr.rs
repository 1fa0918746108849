//! Arithmetic and conditions once their names are resolved. `S` identifies a signal: in a table
//! it is a place in the alphabet, in a requirement a probe.
//!
//! Arithmetic is exact: each expression knows the range of its values, and whoever computes it
//! picks a type that holds them all.

use std::collections::BTreeMap;

use super::{Comparison, Domain, Value, ValueSet};

/// The lowest and the highest value, both included.
pub(crate) type Bounds = (i128, i128);

/// No value or partial result may be further from 0. It leaves room in an `i128` to compare two.
const LARGEST: i128 = 1 << 120;

/// A signal whose values stand for the integers from `low` to `low + last`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable<S> {
    pub(crate) signal: S,
    pub(crate) low: i64,
    pub(crate) last: Value,
}

/// An operation on two integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    /// By a constant that is not 0, cutting toward zero.
    Divide,
    /// What [`Self::Divide`] leaves; it has the sign of the dividend.
    Remainder,
    Min,
    Max,
    /// Bit by bit "and", in two's complement.
    Mask,
    /// 1 where the comparison holds, else 0.
    Test(Comparison),
}

/// An integer. A fixed-point number is its count of the smallest step.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Expr<S> {
    Number(i128),
    Variable(Variable<S>),
    Abs(Box<Self>),
    Binary(Operator, Box<Self>, Box<Self>),
}

/// A comparison that no range of a single signal can express, such as `speed > limit + 5`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Predicate<S> {
    pub(crate) left: Expr<S>,
    pub(crate) comparison: Comparison,
    pub(crate) right: Expr<S>,
    /// The two sides as a guard would write them, with the values of parameters and terms filled in.
    pub(crate) texts: [String; 2],
}

/// True or false in one step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Condition<S> {
    Constant(bool),
    Among(S, ValueSet),
    Holds(Predicate<S>),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl Operator {
    /// As a guard writes it.
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "mod",
            Self::Min => "min",
            Self::Max => "max",
            Self::Mask => "&",
            Self::Test(comparison) => comparison.sign(),
        }
    }

    fn apply(self, a: i128, b: i128) -> i128 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a.saturating_mul(b),
            Self::Divide => a / b,
            Self::Remainder => a % b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Mask => a & b,
            Self::Test(comparison) => comparison.holds(a.cmp(&b)).into(),
        }
    }

    /// Bounds on the result. They are exact where both operands are single values.
    fn bounds(self, a: Bounds, b: Bounds) -> Bounds {
        let corners =
            [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(|(a, b)| self.apply(a, b));
        let extremes = corners.iter().fold((i128::MAX, i128::MIN), |(low, high), &corner| {
            (low.min(corner), high.max(corner))
        });
        match self {
            _ if a.0 == a.1 && b.0 == b.1 => extremes,
            Self::Test(comparison) if !comparison.is_ordering() && a.0 <= b.1 && b.0 <= a.1 => {
                (0, 1)
            }
            Self::Remainder if a.0 / b.0 != a.1 / b.0 => {
                let most = b.0.abs() - 1;
                (a.0.clamp(-most, 0), a.1.clamp(0, most))
            }
            Self::Mask if a.0 >= 0 && b.0 >= 0 => (0, a.1.min(b.1)),
            Self::Mask if a.0 >= 0 || b.0 >= 0 => (0, if a.0 >= 0 { a.1 } else { b.1 }),
            Self::Mask => (-(1 << (signed_bits((a.0.min(b.0), 0)) - 1)), a.1.max(b.1)),
            // The others rise or fall steadily with each operand.
            _ => extremes,
        }
    }
}

/// The bits that hold all these values in two's complement.
pub(crate) fn signed_bits((low, high): Bounds) -> u32 {
    let magnitude = |number: i128| if number < 0 { !number } else { number };
    i128::BITS + 1 - magnitude(low).max(magnitude(high)).leading_zeros()
}

impl<S> Variable<S> {
    /// A signal as a number. A name counts as its place in the list of values.
    pub(crate) fn of(signal: S, domain: &Domain) -> Self {
        Self { signal, low: domain.low(), last: domain.last() }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        (self.number(0), self.number(self.last))
    }

    /// The value that is nearest to a number.
    pub(crate) fn nearest(&self, number: i128) -> Value {
        (number - self.number(0)).clamp(0, self.last.into()) as Value
    }

    pub(crate) fn number(&self, value: Value) -> i128 {
        i128::from(self.low) + i128::from(value)
    }
}

impl<S: Copy + Ord> Expr<S> {
    /// `None` if a value could be too large. Two constants are worked out at once.
    pub(crate) fn binary(operator: Operator, left: Self, right: Self) -> Option<Self> {
        let is_constant = matches!((&left, &right), (Self::Number(_), Self::Number(_)));
        let expr = Self::Binary(operator, left.into(), right.into());
        let (low, high) = expr.bounds();
        (-LARGEST <= low && high <= LARGEST).then_some(if is_constant {
            Self::Number(low)
        } else {
            expr
        })
    }

    /// Without the check of [`Self::binary`], for an operation that cannot make much larger values.
    pub(crate) fn then(self, operator: Operator, right: Self) -> Self {
        match (&self, &right) {
            (&Self::Number(a), &Self::Number(b)) => Self::Number(operator.apply(a, b)),
            _ => Self::Binary(operator, self.into(), right.into()),
        }
    }

    /// 1 where it compares so with a number, else 0.
    pub(crate) fn is(self, comparison: Comparison, number: i128) -> Self {
        self.then(Operator::Test(comparison), Self::Number(number))
    }

    /// 1 where any of these truths is 1.
    pub(crate) fn any(truths: Vec<Self>) -> Self {
        let has_several = truths.len() > 1;
        let sum = truths.into_iter().reduce(|sum, it| sum.then(Operator::Add, it));
        let sum = sum.unwrap_or(Self::Number(0));
        if has_several { sum.is(Comparison::Above, 0) } else { sum }
    }

    /// The entry of a list at a signal's value.
    pub(crate) fn looked_up(index: Variable<S>, values: &[Value]) -> Self {
        if (0..).zip(values).all(|(at, &value)| at == value) && index.low == 0 {
            return Self::Variable(index);
        }
        let term = |(at, &value): (Value, &Value)| {
            let is_it = Self::Variable(index).is(Comparison::Equal, index.number(at));
            is_it.then(Operator::Multiply, Self::Number(value.into()))
        };
        // The maximum, unlike the sum, has the bounds of the list.
        let terms = (0..).zip(values).filter(|(_, value)| **value > 0).map(term);
        terms.reduce(|all, it| all.then(Operator::Max, it)).unwrap_or(Self::Number(0))
    }

    /// The next count of the steps in a row in which `truth` is 1. It stops at its last value.
    pub(crate) fn run_length(count: Variable<S>, truth: Self) -> Self {
        let more = Self::Variable(count).then(Operator::Add, Self::Number(1));
        let more = more.then(Operator::Min, Self::Number(count.last.into()));
        if truth == Self::Number(1) { more } else { truth.then(Operator::Multiply, more) }
    }

    /// The signals that it reads, with repeats.
    pub(crate) fn signals(&self) -> impl Iterator<Item = S> {
        let signal =
            |part: &Self| if let Self::Variable(it) = part { Some(it.signal) } else { None };
        self.parts().into_iter().filter_map(signal)
    }

    pub(crate) fn abs(self) -> Self {
        match self {
            Self::Number(number) => Self::Number(number.abs()),
            other => Self::Abs(other.into()),
        }
    }

    pub(crate) fn value(&self, value: impl Fn(S) -> Value) -> i128 {
        self.bounds_where(&|variable| (value(variable.signal), value(variable.signal))).0
    }

    /// Bounds on its value at any input.
    pub(crate) fn bounds(&self) -> Bounds {
        self.bounds_where(&|variable| (0, variable.last))
    }

    /// Bounds on its value while each signal stays between two of its values.
    pub(crate) fn bounds_where(&self, values: &impl Fn(&Variable<S>) -> (Value, Value)) -> Bounds {
        match self {
            &Self::Number(number) => (number, number),
            Self::Variable(variable) => {
                let (low, high) = values(variable);
                (variable.number(low), variable.number(high))
            }
            Self::Abs(operand) => {
                let (low, high) = operand.bounds_where(values);
                (low.max(-high).max(0), high.max(-low))
            }
            Self::Binary(operator, left, right) => {
                operator.bounds(left.bounds_where(values), right.bounds_where(values))
            }
        }
    }

    /// Itself and all expressions inside it, from left to right.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Variable(_) => vec![self],
            Self::Abs(operand) => [vec![self], operand.parts()].concat(),
            Self::Binary(_, left, right) => [vec![self], left.parts(), right.parts()].concat(),
        }
    }

    /// The same arithmetic with something else for each signal, whose values must lie in its range.
    pub(crate) fn substituted<T>(&self, replace: &impl Fn(&Variable<S>) -> Expr<T>) -> Expr<T> {
        match self {
            &Self::Number(number) => Expr::Number(number),
            Self::Variable(variable) => replace(variable),
            Self::Abs(operand) => Expr::Abs(operand.substituted(replace).into()),
            Self::Binary(operator, left, right) => Expr::Binary(
                *operator,
                left.substituted(replace).into(),
                right.substituted(replace).into(),
            ),
        }
    }

    /// Puts something else wherever it has this part.
    #[cfg(feature = "cli")]
    pub(crate) fn replace(&mut self, part: &Self, with: &Self) {
        match self {
            _ if self == part => *self = with.clone(),
            Self::Number(_) | Self::Variable(_) => {}
            Self::Abs(operand) => operand.replace(part, with),
            Self::Binary(_, left, right) => {
                [left, right].into_iter().for_each(|it| it.replace(part, with))
            }
        }
    }

    /// Adds `factor` times itself to a sum, in which a constant is a multiple of `Number(1)`.
    fn add_to(&self, sum: &mut BTreeMap<Self, i128>, factor: i128) {
        match self {
            Self::Number(number) => *sum.entry(Self::Number(1)).or_default() += factor * number,
            Self::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) => {
                left.add_to(sum, factor);
                right.add_to(sum, operator.apply(0, factor));
            }
            _ => *sum.entry(self.clone()).or_default() += factor,
        }
    }
}

/// A predicate as `sum == 0` or `sum <= 0`, so that `a > b` and `b - a >= 0` are seen to be opposites.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct NormalForm<S> {
    /// Each summand with its factor. The first factor that is no constant's is positive.
    pub(crate) sum: BTreeMap<Expr<S>, i128>,
    pub(crate) is_equation: bool,
}

impl<S: Copy + Ord> Predicate<S> {
    pub(crate) fn text(&self, truth: bool) -> String {
        let comparison = if truth { self.comparison } else { self.comparison.negated() };
        format!("{} {} {}", self.texts[0], comparison.sign(), self.texts[1])
    }

    /// The signals that it reads, each once, as they first appear.
    pub(crate) fn variables(&self) -> Vec<Variable<S>> {
        let mut variables = Vec::new();
        for part in self.parts() {
            match part {
                Expr::Variable(variable) if !variables.contains(variable) => {
                    variables.push(*variable)
                }
                _ => {}
            }
        }
        variables
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = &Expr<S>> {
        self.left.parts().into_iter().chain(self.right.parts())
    }

    pub(crate) fn holds(&self, value: impl Fn(S) -> Value) -> bool {
        self.truth_where(&|variable| (value(variable.signal), value(variable.signal))) == Some(true)
    }

    /// Its truth while each signal stays between two of its values; `None` if the bounds leave it open.
    pub(super) fn truth_where(
        &self,
        values: &impl Fn(&Variable<S>) -> (Value, Value),
    ) -> Option<bool> {
        let sides = [&self.left, &self.right].map(|side| side.bounds_where(values));
        let (low, high) = Operator::Subtract.bounds(sides[0], sides[1]);
        let truths = [low, 0.clamp(low, high), high].map(|it| self.comparison.holds(it.cmp(&0)));
        (truths[0] == truths[1] && truths[1] == truths[2]).then_some(truths[0])
    }

    pub(crate) fn substituted<T>(
        &self,
        replace: &impl Fn(&Variable<S>) -> Expr<T>,
    ) -> Predicate<T> {
        Predicate {
            left: self.left.substituted(replace),
            comparison: self.comparison,
            right: self.right.substituted(replace),
            texts: self.texts.clone(),
        }
    }

    /// Its normal form, and whether it says that (`true`) or the opposite.
    pub(crate) fn normal_form(&self) -> (NormalForm<S>, bool) {
        use Comparison::{Above, AtLeast, AtMost, Below, Equal, Unequal};
        let mut sum = BTreeMap::from([(Expr::Number(1), 0)]);
        self.left.add_to(&mut sum, 1);
        self.right.add_to(&mut sum, -1);
        let mut comparison = self.comparison;
        // The constant sorts first.
        if sum.values().skip(1).find(|&&factor| factor != 0).is_some_and(|&factor| factor < 0) {
            sum.values_mut().for_each(|factor| *factor = -*factor);
            comparison = comparison.mirrored();
        }
        // Between integers, `x < 0` is `x + 1 <= 0`.
        *sum.entry(Expr::Number(1)).or_default() +=
            i128::from(matches!(comparison, Below | AtLeast));
        sum.retain(|_, factor| *factor != 0);
        let truth = match comparison {
            Equal | Below | AtMost => true,
            Unequal | AtLeast | Above => false,
        };
        (NormalForm { sum, is_equation: !comparison.is_ordering() }, truth)
    }
}

impl<S: Copy + Ord> Condition<S> {
    /// 1 where it holds, else 0.
    pub(crate) fn as_number(&self, variable: &impl Fn(S) -> Variable<S>) -> Expr<S> {
        let each = |parts: &[Self]| parts.iter().map(|it| it.as_number(variable)).collect();
        let all = |truths: Vec<Expr<S>>| {
            let product = truths.into_iter().reduce(|all, it| all.then(Operator::Multiply, it));
            product.unwrap_or(Expr::Number(1))
        };
        match self {
            &Self::Constant(truth) => Expr::Number(truth.into()),
            Self::Among(signal, values) => {
                let variable = variable(*signal);
                let is = |comparison, value| {
                    Expr::Variable(variable).is(comparison, variable.number(value))
                };
                let interval = |&(low, high): &(Value, Value)| match (low, high) {
                    (1, 1) if variable.bounds() == (0, 1) => Expr::Variable(variable),
                    _ if low == high => is(Comparison::Equal, low),
                    _ => {
                        let from = (low > 0).then(|| is(Comparison::AtLeast, low));
                        let to = (high < variable.last).then(|| is(Comparison::AtMost, high));
                        all(from.into_iter().chain(to).collect())
                    }
                };
                Expr::any(values.intervals().iter().map(interval).collect())
            }
            Self::Holds(it) => {
                it.left.clone().then(Operator::Test(it.comparison), it.right.clone())
            }
            Self::Not(operand) => operand.as_number(variable).is(Comparison::Equal, 0),
            Self::All(parts) => all(each(parts)),
            Self::Any(parts) => Expr::any(each(parts)),
        }
    }
}

impl<S> std::ops::Not for Condition<S> {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(self.into())
    }
}
