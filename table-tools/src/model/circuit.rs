//! Arithmetic as gates on single bits ("bit-blasting"), for the SAT solver and for decision diagrams.
//!
//! Each number has as many bits as its bounds need, so nothing overflows. Sums and comparisons cost
//! gates in proportion to the width, products and quotients in proportion to its square.

use super::{Comparison, Expr, Operator, Predicate, Variable, signed_bits};

/// Whatever can build Boolean functions. Numbers are in two's complement, the lowest bit first.
pub(crate) trait Circuit: Sized {
    type Signal: Copy + Ord;
    type Bit: Clone;
    /// The work limit was passed.
    type Stop;

    fn constant(&self, truth: bool) -> Self::Bit;

    fn not(&self, bit: &Self::Bit) -> Self::Bit;

    /// `then` where `test` holds, else `otherwise`.
    fn choose(
        &mut self,
        test: &Self::Bit,
        then: &Self::Bit,
        otherwise: &Self::Bit,
    ) -> Result<Self::Bit, Self::Stop>;

    /// The bits of a signal's value, which counts from 0 and has no sign.
    fn value(&mut self, variable: &Variable<Self::Signal>) -> Result<Bits<Self>, Self::Stop>;

    #[cfg(feature = "verify")]
    fn number(&mut self, expr: &Expr<Self::Signal>) -> Result<Bits<Self>, Self::Stop> {
        number(self, expr)
    }

    fn holds(&mut self, predicate: &Predicate<Self::Signal>) -> Result<Self::Bit, Self::Stop> {
        let (left, right) = (number(self, &predicate.left)?, number(self, &predicate.right)?);
        compare(self, &left, predicate.comparison, &right)
    }
}

type Bits<C> = Vec<<C as Circuit>::Bit>;
type Gates<C, T> = Result<T, <C as Circuit>::Stop>;

/// A bit of a number of any width: above its own bits, the sign repeats.
fn bit<B>(number: &[B], place: usize) -> &B {
    &number[place.min(number.len() - 1)]
}

fn constant<C: Circuit>(circuit: &C, number: i128) -> Bits<C> {
    (0..signed_bits((number, number)))
        .map(|place| circuit.constant(number >> place & 1 == 1))
        .collect()
}

fn number<C: Circuit>(circuit: &mut C, expr: &Expr<C::Signal>) -> Gates<C, Bits<C>> {
    let width = signed_bits(expr.bounds()) as usize;
    let mut bits = match expr {
        &Expr::Number(number) => constant(circuit, number),
        Expr::Variable(variable) => {
            let value = [circuit.value(variable)?, constant(circuit, 0)].concat();
            add(circuit, &value, &constant(circuit, variable.low.into()), false, width)?
        }
        Expr::Abs(operand) => {
            let operand = number(circuit, operand)?;
            negated_if(circuit, bit(&operand, usize::MAX), &operand)?
        }
        Expr::Binary(operator, left, right) => {
            let (a, b) = (number(circuit, left)?, number(circuit, right)?);
            binary(circuit, *operator, &a, &b, width)?
        }
    };
    bits.truncate(width);
    Ok(bits)
}

/// The result's lowest `width` bits, or more.
fn binary<C: Circuit>(
    circuit: &mut C,
    operator: Operator,
    a: &[C::Bit],
    b: &[C::Bit],
    width: usize,
) -> Gates<C, Bits<C>> {
    let zero = constant(circuit, 0);
    match operator {
        Operator::Add => add(circuit, a, b, false, width),
        Operator::Subtract => add(circuit, a, b, true, width),
        Operator::Multiply => (0..width).try_fold(zero.clone(), |product, place| {
            let shifted = [vec![zero[0].clone(); place], either(circuit, bit(b, place), a, &zero)?];
            add(circuit, &product, &shifted.concat(), false, width)
        }),
        Operator::Divide | Operator::Remainder => {
            let (sign, other) = (bit(a, usize::MAX), bit(b, usize::MAX));
            let (a, b) = (negated_if(circuit, sign, a)?, negated_if(circuit, other, b)?);
            let (quotient, remainder) = long_division(circuit, &a, &b)?;
            if operator == Operator::Remainder {
                return negated_if(circuit, sign, &remainder);
            }
            let differ = xor(circuit, sign, other)?;
            negated_if(circuit, &differ, &quotient)
        }
        Operator::Min | Operator::Max => {
            let wanted =
                if operator == Operator::Min { Comparison::Below } else { Comparison::Above };
            let is_first = compare(circuit, a, wanted, b)?;
            either(circuit, &is_first, a, b)
        }
        Operator::Test(comparison) => {
            Ok(vec![compare(circuit, a, comparison, b)?, zero[0].clone()])
        }
        Operator::Mask => {
            (0..width).map(|place| circuit.choose(bit(a, place), bit(b, place), &zero[0])).collect()
        }
    }
}

fn xor<C: Circuit>(circuit: &mut C, a: &C::Bit, b: &C::Bit) -> Gates<C, C::Bit> {
    circuit.choose(a, &circuit.not(b), b)
}

fn either<C: Circuit>(
    circuit: &mut C,
    test: &C::Bit,
    a: &[C::Bit],
    b: &[C::Bit],
) -> Gates<C, Bits<C>> {
    (0..a.len().max(b.len()))
        .map(|place| circuit.choose(test, bit(a, place), bit(b, place)))
        .collect()
}

/// A ripple-carry adder. To subtract is to add the complement and 1.
fn add<C: Circuit>(
    circuit: &mut C,
    a: &[C::Bit],
    b: &[C::Bit],
    subtracts: bool,
    width: usize,
) -> Gates<C, Bits<C>> {
    let (mut sum, mut carry) = (Vec::new(), circuit.constant(subtracts));
    for place in 0..width {
        let b = if subtracts { circuit.not(bit(b, place)) } else { bit(b, place).clone() };
        let differ = xor(circuit, bit(a, place), &b)?;
        sum.push(xor(circuit, &differ, &carry)?);
        carry = circuit.choose(&differ, &carry, &b)?;
    }
    Ok(sum)
}

fn negated_if<C: Circuit>(circuit: &mut C, test: &C::Bit, number: &[C::Bit]) -> Gates<C, Bits<C>> {
    let negated = add(circuit, &constant(circuit, 0), number, true, number.len() + 1)?;
    either(circuit, test, &negated, number)
}

/// The quotient and the remainder of two numbers that are not negative.
fn long_division<C: Circuit>(
    circuit: &mut C,
    dividend: &[C::Bit],
    divisor: &[C::Bit],
) -> Gates<C, (Bits<C>, Bits<C>)> {
    let (mut quotient, mut remainder) = (constant(circuit, 0), constant(circuit, 0));
    for next in dividend.iter().rev() {
        remainder.insert(0, next.clone());
        let reduced = add(circuit, &remainder, divisor, true, divisor.len() + 1)?;
        let is_short = bit(&reduced, usize::MAX);
        quotient.insert(0, circuit.not(is_short));
        remainder = either(circuit, is_short, &remainder, &reduced)?;
        remainder.truncate(divisor.len());
    }
    Ok((quotient, remainder))
}

/// The highest bit in which two numbers differ decides; in the sign, 1 is the lower.
fn compare<C: Circuit>(
    circuit: &mut C,
    a: &[C::Bit],
    comparison: Comparison,
    b: &[C::Bit],
) -> Gates<C, C::Bit> {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let width = a.len().max(b.len());
    let [equal, less, greater] =
        [Equal, Less, Greater].map(|it| circuit.constant(comparison.holds(it)));
    (0..width).try_fold(equal, |lower_bits, place| {
        let differ = xor(circuit, bit(a, place), bit(b, place))?;
        let has_one = bit(if place + 1 == width { b } else { a }, place);
        let here = circuit.choose(has_one, &greater, &less)?;
        circuit.choose(&differ, &here, &lower_bits)
    })
}
